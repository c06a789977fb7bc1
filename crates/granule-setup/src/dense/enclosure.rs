//! A fill's region and obstacles in the minimiser's frame, whose cell starts at the origin and whose discs lie in x-y.

use std::array::from_fn;

use glam::{DQuat, DVec3, Vec3Swizzles};
use granule_format::{AXES, Place, SceneError};
use granule_geom::{Aabb, GeomError, Mesh, Pose, Region, Shape};
use granule_quasistatic::{Packing, PackingError, Wall};
use granule_world::{Particle, World};

/// The most earlier particles that may reach into the region. Each is a wall that every new particle is tested against.
const MOST_NEIGHBOURS: usize = 200;

/// The relative tolerance within which two lengths count as equal.
const LENGTH_TOLERANCE: f64 = 1e-9;

pub(super) struct Enclosure {
    /// The earlier particles that reach into the region.
    pub neighbours: Vec<Particle>,
    /// The minimiser's cell, in the scene's coordinates.
    cell: Aabb,
    /// Whether the minimiser's cell is periodic, for each of the scene's axes.
    periodic: [bool; 3],
    is_planar: bool,
    /// The fill's region, extended along periodic axes so that its ends there do not confine the particles.
    region: Region,
    /// The shapes and poses of the bodies and of the earlier particles.
    obstacles: Vec<(Shape, Pose)>,
}

impl Enclosure {
    /// The enclosure of a fill of `region` in this world. `widest` is the greatest diameter to be placed, in m.
    pub fn new(
        world: &World,
        mut region: Region,
        widest: f64,
        at: Place<'_>,
    ) -> Result<Self, SceneError> {
        let repeats = world.settings().cell;
        let is_planar = world.settings().disc_thickness.is_some();
        let (mut cell, mut periodic) = (region.bounds(), [false; 3]);
        if is_planar {
            (cell.min.y, cell.max.y) = (0.0, 0.0);
            if let Region::Sphere { centre, radius }
            | Region::Cylinder {
                from: centre,
                radius,
                ..
            } = region
            {
                let centre = centre.with_y(0.0);
                region = Region::Sphere { centre, radius };
            }
            extend_along(&mut region, 1, (-widest, widest));
        }
        for axis in 0..3 {
            let Some((min, max)) = repeats.span(axis) else {
                continue;
            };
            let period = max - min;
            periodic[axis] = cell.size()[axis] >= period * (1.0 - LENGTH_TOLERANCE)
                && extend_along(&mut region, axis, (min - period, max + period));
            if periodic[axis] {
                (cell.min[axis], cell.max[axis]) = (min, max);
            }
            at.key("region").require(
                cell.min[axis] >= min - LENGTH_TOLERANCE * period
                    && cell.max[axis] <= max + LENGTH_TOLERANCE * period,
                &format!(
                    "this dense fill crosses a periodic face along {} without spanning the cell",
                    AXES[axis]
                ),
                "keep the region inside the cell, or make it as long as the cell",
            )?;
        }
        let bodies = world.bodies().iter().enumerate();
        let mut obstacles = Vec::from_iter(
            bodies.filter_map(|(index, body)| Some((body.shape.clone(), world.body_pose(index)?))),
        );
        let mut neighbours = Vec::new();
        for particle in world.particles() {
            let (centre, radius, known) = (particle.position, particle.radius(), obstacles.len());
            let images = (repeats.shifts(Aabb::around([centre]).grown(radius), cell.grown(widest)))
                .map(|shift| centre + shift);
            let inside =
                images.filter(|&image| region.depth(image) > -radius * (1.0 - LENGTH_TOLERANCE));
            obstacles
                .extend(inside.map(|centre| (Shape::Sphere { centre, radius }, Pose::IDENTITY)));
            neighbours.extend((obstacles.len() > known).then_some(*particle));
        }
        at.key("region").require(
            neighbours.len() <= MOST_NEIGHBOURS,
            &format!("{} earlier particles reach into this region, and a dense fill can keep clear of at most {MOST_NEIGHBOURS}", neighbours.len()),
            "give each fill a region of its own, or mix sizes in one fill with `ByNumber` or `ByMass`",
        )?;
        Ok(Self {
            neighbours,
            cell,
            periodic,
            is_planar,
            region,
            obstacles,
        })
    }

    /// The minimiser's problem for these `balls`, each a centre in the scene's coordinates and a radius.
    pub fn packing<const D: usize>(
        &self,
        balls: impl Iterator<Item = (DVec3, f64)>,
    ) -> Result<Packing<D>, PackingError> {
        let narrowed = |point: DVec3| from_fn(|axis| point[axis]);
        let (positions, radii) = balls
            .map(|(centre, radius)| (narrowed(self.in_cell(centre)), radius))
            .unzip();
        let mut packing = Packing::new(positions, radii, narrowed(self.in_cell(self.cell.max)));
        packing.periodic =
            from_fn(|axis| self.periodic[if self.is_planar { 2 * axis } else { axis }]);
        // A box needs no wall of its own, since the cell's walls are at its faces.
        packing.walls.extend(match self.region {
            Region::Sphere { centre, radius } => Some(Wall::Around(Region::Sphere {
                centre: self.in_cell(centre),
                radius,
            })),
            Region::Cylinder { from, to, radius } => Some(Wall::Around(Region::Cylinder {
                from: self.in_cell(from),
                to: self.in_cell(to),
                radius,
            })),
            _ => None,
        });
        for (shape, pose) in &self.obstacles {
            let obstacle = Wall::Obstacle(self.placed(shape, *pose)?);
            packing.walls.push(obstacle);
        }
        Ok(packing)
    }

    pub fn in_scene(&self, position: &[f64]) -> DVec3 {
        let padded = from_fn(|axis| position.get(axis).copied().unwrap_or(0.0));
        self.cell.min + self.swapped(DVec3::from_array(padded))
    }

    fn in_cell(&self, point: DVec3) -> DVec3 {
        self.swapped(point - self.cell.min)
    }

    /// Swaps y and z in a planar scene, whose discs lie in x-z while the minimiser's lie in x-y.
    fn swapped(&self, vector: DVec3) -> DVec3 {
        if self.is_planar { vector.xzy() } else { vector }
    }

    fn placed(&self, shape: &Shape, pose: Pose) -> Result<Shape, GeomError> {
        let place = |point| self.in_cell(pose.apply(point));
        Ok(match *shape {
            Shape::Plane { point, normal } => Shape::Plane {
                point: place(point),
                normal: self.swapped(pose.rotation * normal),
            },
            Shape::Sphere { centre, radius } => Shape::Sphere {
                centre: place(centre),
                radius,
            },
            Shape::Cylinder {
                from,
                to,
                radius,
                hollow,
            } => Shape::Cylinder {
                from: place(from),
                to: place(to),
                radius,
                hollow,
            },
            Shape::Box { min, max } if pose.rotation == DQuat::IDENTITY => Shape::Box {
                min: place(min),
                max: place(max),
            },
            _ => {
                let triangles = shape.triangles(self.cell).into_iter();
                let placed = Vec::from_iter(triangles.map(|corners| corners.map(place)));
                Shape::Mesh(Mesh::new(&placed)?)
            }
        })
    }
}

/// Moves a region's two ends along `axis` to `ends`. Returns false, and changes nothing, unless they are flat.
fn extend_along(region: &mut Region, axis: usize, ends: (f64, f64)) -> bool {
    match region {
        Region::Box { min, max } => (min[axis], max[axis]) = ends,
        Region::Cylinder { from, to, .. }
            if (0..3).all(|other| other == axis || from[other] == to[other]) =>
        {
            (from[axis], to[axis]) = ends
        }
        _ => return false,
    }
    true
}
