//! Keeping carried particles out of walls, whose shapes are finer than the grid's voxels.

use glam::DVec3;
use granule_geom::{Patch, Pose, Shape};

/// The distance, in radii, within which a particle searches for walls when it has used up its clearance: first for
/// meshes, then for other shapes, where a longer search costs no more.
const SEARCH_RADII: [f64; 2] = [6.0, 1e4];

/// A wall during one step.
#[derive(Clone, Debug)]
pub(crate) struct Obstacle {
    pub shape: Shape,
    /// The wall's poses at the start and at the end of the step, or `None` while the wall does not exist.
    pub path: Option<[Pose; 2]>,
}

impl Obstacle {
    /// The displacement of a point of the wall during the step, in m.
    pub fn travel(&self, point: DVec3) -> DVec3 {
        self.path.map_or(DVec3::ZERO, |[start, end]| {
            end.apply(start.undo(point)) - point
        })
    }
}

/// Removes from a sphere's displacement the part that would take it into a wall, or deeper into one. Returns the
/// remaining displacement, and a lower bound on the sphere's gap to all walls before it moves.
pub(crate) fn deflect(
    obstacles: &[Obstacle],
    centre: DVec3,
    radius: f64,
    mut travel: DVec3,
    patch: &mut Patch,
) -> (DVec3, f64) {
    let mut clearance = f64::INFINITY;
    for obstacle in obstacles {
        let Some([start, _]) = obstacle.path else {
            continue;
        };
        let (local, own) = (start.undo(centre), obstacle.travel(centre));
        let range = radius * SEARCH_RADII[usize::from(!matches!(obstacle.shape, Shape::Mesh(_)))];
        let reach = radius + range.max(travel.distance(own));
        clearance = clearance.min(range);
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
