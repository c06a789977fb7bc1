//! Particles that are shut inside a closed mesh.
//!
//! A mesh is only a surface, and a closed one may be a drum as well as a screw. Being inside is surely wrong only if
//! the scene treats the mesh as a solid, or if the same source also has particles outside.

use granule_geom::Shape;
use granule_world::{Particle, World};

use super::{Inspection, format_point};
use crate::wall::Walls;

pub(super) fn warnings(
    inspection: &Inspection<'_>,
    world: &World,
    samples: &[Vec<Particle>],
) -> Vec<String> {
    let stated = Vec::from_iter(inspection.scene.bodies.values().map(|body| body.solid));
    let warnings = Walls::at_start(world).all.into_iter().filter_map(|wall| {
        if !matches!(wall.body.shape, Shape::Mesh(_)) || stated[wall.index] == Some(false) {
            return None;
        }
        let is_solid = stated[wall.index].unwrap_or(wall.has_volume());
        let (source, shut) = (inspection.sources.iter().zip(samples)).find_map(|(source, own)| {
            let on = |is_inside: bool| {
                let is_clear = |it: &Particle| wall.overlap(it.position, 0.5 * it.radius()).is_none();
                own.iter().find(|it| wall.encloses(it.position) == is_inside && is_clear(it))
            };
            let shut = on(true)?;
            (is_solid || on(false).is_some()).then_some((source, shut))
        })?;
        let (name, point) = (inspection.body_name(wall.index), format_point(shut.position, shut.diameter));
        let others = if is_solid { "" } else { ", and others outside it" };
        Some(source.at.warning(
            format!("some of these particles start inside the closed mesh `{name}`, as at {point}{others}"),
            "keep the whole source on one side of it; a `Fill` or an `Emit` does so with `inside`, or if the body has `solid: true`",
        ))
    });
    warnings.collect()
}
