//! What a plug must stay clear of, besides the walls that it slides along.

use granule_geom::{Aabb, Shape};
use granule_world::Seam;

use crate::Settings;
use crate::drive::Drive;
use crate::geometry::{overlap, part_behind};
use crate::watch::unmerged_regions_and_outlets;

/// For each moving body, sink, sensor or outlet that reaches into a box, a box around the part that does.
pub(super) fn within<'a>(
    world: &'a Seam,
    settings: &'a Settings,
    column: Aabb,
) -> impl Iterator<Item = Aabb> {
    let moving = (0..world.bodies().len())
        .filter(|&body| Drive::of_surface(world, body) != Some(Drive::STILL));
    let reached = move |body: usize| {
        let shape = &world.bodies()[body].shape;
        let part = |pose: granule_geom::Pose| match *shape {
            Shape::Plane { point, normal } => {
                let (point, normal) = (pose.apply(point), pose.rotation * normal.normalize());
                let is_behind = |corner: &glam::DVec3| normal.dot(corner - point) <= 0.0;
                (column.corners().iter().any(is_behind))
                    .then(|| part_behind(column, point, normal, 0.0))
            }
            _ => overlap(shape.bounds_in(pose)?, column),
        };
        world
            .body_path(body)?
            .into_iter()
            .filter_map(part)
            .reduce(Aabb::union)
    };
    let regions = unmerged_regions_and_outlets(world, settings);
    (moving.filter_map(reached))
        .chain(regions.filter_map(move |region| overlap(region.bounds(), column)))
}
