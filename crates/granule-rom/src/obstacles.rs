//! Keeping carried particles out of walls, whose shapes are finer than the grid's voxels.

use glam::{DQuat, DVec3};
use granule_geom::{Aabb, Patch, Pose, Shape};
use granule_measure::Grid;

use crate::mesh_cache::MeshCache;

/// The distance, in radii, within which a particle searches for a shape that is no mesh. It then need not search again
/// until it has travelled as far.
const SHAPE_RANGE: f64 = 12.0;

/// A wall during one step.
#[derive(Clone, Debug)]
pub(crate) struct Obstacle {
    pub shape: Shape,
    /// The wall's poses at the start and at the end of the step, or `None` while the wall does not exist.
    pub path: Option<[Pose; 2]>,
    triangles: MeshCache,
}

impl Obstacle {
    /// Makes a wall for particles that are carried on this grid.
    pub fn new(shape: Shape, path: Option<[Pose; 2]>, grid: &Grid) -> Self {
        Self {
            triangles: MeshCache::new(&shape, grid.spacing().min_element()),
            shape,
            path,
        }
    }

    /// The displacement of a point of the wall during the step, in m.
    pub fn travel(&self, point: DVec3) -> DVec3 {
        let moving = self.path.filter(|[start, end]| start != end);
        moving.map_or(DVec3::ZERO, |[start, end]| {
            end.apply(start.undo(point)) - point
        })
    }
}

/// A plane that does not turn during the step, in the world's coordinates.
struct FlatWall {
    normal: DVec3,
    /// The plane's distance from the origin along its normal, and how much that grows during the step, in m.
    offset: f64,
    advance: f64,
}

/// Any other wall that exists during the step.
struct ShapedWall<'a> {
    obstacle: &'a Obstacle,
    start: Pose,
    is_turned: bool,
    /// The displacement of every point of the wall, in m, unless it turns during the step.
    travel: Option<DVec3>,
    /// The box around the wall at the start of the step, in the world's coordinates.
    bounds: Aabb,
}

/// The walls of one step, with all that is the same for every particle worked out.
pub(crate) struct Walls<'a> {
    flat: Vec<FlatWall>,
    shaped: Vec<ShapedWall<'a>>,
}

impl<'a> Walls<'a> {
    pub fn new(obstacles: &'a [Obstacle]) -> Self {
        let (mut flat, mut shaped) = (Vec::new(), Vec::new());
        for obstacle in obstacles {
            let Some([start, end]) = obstacle.path else {
                continue;
            };
            let travel =
                (start.rotation == end.rotation).then(|| end.translation - start.translation);
            if let (&Shape::Plane { point, normal }, Some(travel)) = (&obstacle.shape, travel) {
                let normal = start.rotation * normal.normalize();
                flat.push(FlatWall {
                    normal,
                    offset: normal.dot(start.apply(point)),
                    advance: normal.dot(travel),
                });
                continue;
            }
            shaped.push(ShapedWall {
                obstacle,
                start,
                is_turned: start.rotation != DQuat::IDENTITY,
                travel,
                bounds: obstacle.shape.bounds_in(start).unwrap_or(Aabb {
                    min: DVec3::NEG_INFINITY,
                    max: DVec3::INFINITY,
                }),
            });
        }
        Self { flat, shaped }
    }

    /// Removes from a sphere's displacement the part that would take it into a wall, or deeper into one. Returns the
    /// remaining displacement, and a lower bound on the sphere's gap to all walls before it moves.
    pub fn deflect(
        &self,
        centre: DVec3,
        radius: f64,
        mut travel: DVec3,
        patch: &mut Patch,
    ) -> (DVec3, f64) {
        let mut clearance = f64::INFINITY;
        for wall in &self.flat {
            let gap = wall.normal.dot(centre) - wall.offset - radius;
            hold_back(&mut travel, wall.normal, gap, wall.advance);
            clearance = lesser(clearance, gap);
        }
        for wall in &self.shaped {
            clearance = lesser(clearance, wall.deflect(centre, radius, &mut travel, patch));
        }
        (travel, clearance)
    }
}

impl ShapedWall<'_> {
    /// Does for this wall what [`Walls::deflect`] does for all, and returns the lower bound on the gap.
    #[inline(always)]
    fn deflect(&self, centre: DVec3, radius: f64, travel: &mut DVec3, patch: &mut Patch) -> f64 {
        let shape = &self.obstacle.shape;
        let own = self.travel.unwrap_or_else(|| self.obstacle.travel(centre));
        let closing = travel.distance(own);
        let outside = (self.bounds.min - centre).max(centre - self.bounds.max);
        let least_gap = outside.max(DVec3::ZERO).length() - radius;
        if least_gap > closing {
            return least_gap;
        }
        let local = match self.is_turned {
            true => self.start.undo(centre),
            false => centre - self.start.translation,
        };
        let mut range = closing;
        if let Shape::Mesh(_) = shape {
            if let Some(distance) =
                (self.obstacle.triangles).select(shape, local, radius + closing, patch)
            {
                return distance - radius;
            }
        } else {
            range = range.max(SHAPE_RANGE * radius);
            patch.select(shape, local, radius + range);
        }
        for touch in patch.touches(shape, local, radius + range) {
            let normal = match self.is_turned {
                true => self.start.rotation * touch.normal,
                false => touch.normal,
            };
            hold_back(travel, normal, touch.distance - radius, normal.dot(own));
            range = lesser(range, touch.distance - radius);
        }
        range
    }
}

/// Shortens a displacement so that it closes no more than the gap to a wall, which itself moves by `advance` along its
/// normal.
#[inline(always)]
fn hold_back(travel: &mut DVec3, normal: DVec3, gap: f64, advance: f64) {
    let excess = advance - normal.dot(*travel) + lesser(-gap, 0.0);
    if excess > 0.0 {
        *travel += normal * excess;
    }
}

/// Unlike `f64::min`, a plain comparison is one instruction.
#[inline(always)]
fn lesser(first: f64, second: f64) -> f64 {
    if first < second { first } else { second }
}
