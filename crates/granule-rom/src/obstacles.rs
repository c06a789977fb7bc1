//! Keeping carried particles out of walls, which a grid's voxels cannot follow.

use glam::DVec3;
use granule_geom::{Patch, Pose, Shape};

/// How far a particle looks when it has used up its clearance: so many radii among triangles, and so many among other
/// shapes, for which looking further costs no more.
const SIGHT: [f64; 2] = [6.0, 1e4];

/// A wall during one step.
#[derive(Clone, Debug)]
pub(crate) struct Obstacle {
    pub shape: Shape,
    /// At the start and at the end. `None` while it does not exist.
    pub path: Option<[Pose; 2]>,
}

impl Obstacle {
    /// How far a point of it moves.
    pub fn travel(&self, point: DVec3) -> DVec3 {
        self.path.map_or(DVec3::ZERO, |[start, end]| {
            end.apply(start.undo(point)) - point
        })
    }
}

/// Takes out of a sphere's travel what would bring it into a wall, or deeper into one. Returns the travel, and a
/// distance that the walls are sure to be from the sphere at its start.
pub(crate) fn deflect(
    obstacles: &[Obstacle],
    centre: DVec3,
    radius: f64,
    mut travel: DVec3,
    patch: &mut Patch,
) -> (DVec3, f64) {
    let mut clearance = f64::INFINITY;
    for (obstacle, [start, _]) in obstacles
        .iter()
        .filter_map(|obstacle| Some((obstacle, obstacle.path?)))
    {
        let (local, own) = (start.undo(centre), obstacle.travel(centre));
        let sight = radius * SIGHT[usize::from(!matches!(obstacle.shape, Shape::Mesh(_)))];
        let reach = radius + sight.max(travel.distance(own));
        clearance = clearance.min(sight);
        if !patch.select(&obstacle.shape, local, reach) {
            continue;
        }
        for touch in patch.touches(&obstacle.shape, local, reach) {
            let (normal, gap) = (start.rotation * touch.normal, touch.distance - radius);
            travel += normal * (-gap.max(0.0) - normal.dot(travel - own)).max(0.0);
            clearance = clearance.min(gap);
        }
    }
    (travel, clearance)
}
