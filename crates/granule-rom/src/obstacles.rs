//! Keeping carried particles out of walls, whose shapes are finer than the grid's voxels.

use glam::DVec3;
use granule_geom::{Patch, Pose, Shape};

/// The distances, in radii, within which a particle that touches no triangle of a mesh looks for one. It then need not
/// search again until it has travelled as far.
const MESH_RANGES: [f64; 2] = [6.0, 1.5];

/// The distance, in radii, within which a particle searches for other shapes, where a longer search costs no more.
const SHAPE_RANGE: f64 = 1e4;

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
        let moving = self.path.filter(|[start, end]| start != end);
        moving.map_or(DVec3::ZERO, |[start, end]| {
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
        let closing = travel.distance(own);
        let range = match &obstacle.shape {
            Shape::Mesh(mesh) => {
                let bounds = mesh.bounds();
                let gap = local.distance(local.clamp(bounds.min, bounds.max)) - radius;
                if gap > closing.max(MESH_RANGES[1] * radius) {
                    clearance = clearance.min(gap);
                    continue;
                }
                closing
            }
            _ => closing.max(SHAPE_RANGE * radius),
        };
        let reach = radius + range;
        if !patch.select(&obstacle.shape, local, reach) {
            let mut wider = MESH_RANGES.into_iter().map(|radii| radii * radius);
            let clear =
                wider.find(|&gap| gap > range && !obstacle.shape.is_near(local, radius + gap));
            clearance = clearance.min(clear.unwrap_or(range));
            continue;
        }
        clearance = clearance.min(range);
        for touch in patch.touches(&obstacle.shape, local, reach) {
            let (normal, gap) = (start.rotation * touch.normal, touch.distance - radius);
            travel += normal * (-gap.max(0.0) - normal.dot(travel - own)).max(0.0);
            clearance = clearance.min(gap);
        }
    }
    (travel, clearance)
}
