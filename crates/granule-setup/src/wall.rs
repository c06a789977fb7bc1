//! The bodies at one moment, as a particle meets them.

use glam::DVec3;
use granule_geom::{Aabb, BoxTree, Pose, Shape};
use granule_world::{Body, Motion, World};

/// Discs ignore a surface whose unit normal has a larger y part than this, as they do in the world's step.
const FACE_ON: f64 = 0.9;

#[derive(Clone, Copy)]
pub(crate) struct Wall<'a> {
    /// The body's number.
    pub index: usize,
    pub body: &'a Body,
    pub pose: Pose,
    is_planar: bool,
}

impl<'a> Wall<'a> {
    /// Every body and periodic image in its pose at `time`, whether it exists then or not. Free bodies and presses are where they start.
    pub fn all_at(world: &'a World, time: f64) -> impl Iterator<Item = Self> {
        let pose = move |(index, body): (usize, &Body)| (index, body.pose(time.max(body.from)));
        Self::in_poses(world, world.bodies().iter().enumerate().map(pose))
    }

    /// Every body that exists for the coming step, and its periodic images, where they are now.
    pub fn all_now(world: &'a World) -> impl Iterator<Item = Self> {
        let poses =
            (0..world.bodies().len()).filter_map(|index| Some((index, world.body_pose(index)?)));
        Self::in_poses(world, poses)
    }

    fn in_poses(
        world: &'a World,
        poses: impl Iterator<Item = (usize, Pose)>,
    ) -> impl Iterator<Item = Self> {
        poses.flat_map(move |(index, pose)| {
            let body = &world.bodies()[index];
            let shifts = body.image_shifts(pose, &world.settings().cell);
            shifts.into_iter().map(move |shift| Self {
                index,
                body,
                pose: Pose {
                    translation: pose.translation + shift,
                    ..pose
                },
                is_planar: world.settings().disc_thickness.is_some(),
            })
        })
    }

    /// Whether a point is inside the body, if that is a solid or a closed mesh.
    pub fn encloses(&self, point: DVec3) -> bool {
        self.body.shape.encloses(self.pose.undo(point))
    }

    /// Whether the body is free and takes its mass from its volume, so that the scene treats it as a solid.
    pub fn has_volume(&self) -> bool {
        matches!(self.body.motion, Motion::Free(free) if free.mass.is_none())
    }

    /// A box around the body, unless it is a plane.
    pub fn bounds(&self) -> Option<Aabb> {
        self.body.shape.bounds_in(self.pose)
    }

    /// Whether a sphere may reach into the body.
    pub fn is_near(&self, centre: DVec3, radius: f64) -> bool {
        self.body.shape.is_near(self.pose.undo(centre), radius)
    }

    /// If a sphere reaches into the body: the unit direction out of it, and the depth of the overlap in m.
    pub fn overlap(&self, centre: DVec3, radius: f64) -> Option<(DVec3, f64)> {
        if !self.is_near(centre, radius) {
            return None;
        }
        let touches = self.body.shape.touches(self.pose.undo(centre), radius);
        (touches.into_iter())
            .map(|touch| (self.pose.rotation * touch.normal, radius - touch.distance))
            .find(|(normal, _)| !self.is_planar || normal.y.abs() <= FACE_ON)
    }

    /// The body's outward unit normal, if it is a plane.
    pub fn plane_normal(&self) -> Option<DVec3> {
        match self.body.shape {
            Shape::Plane { normal, .. } => Some(self.pose.rotation * normal.normalize()),
            _ => None,
        }
    }

    /// Advice for particles that lie inside the body: `otherwise`, and what is often mistaken about this kind of shape.
    pub fn advice(&self, otherwise: &str) -> String {
        match self.body.shape {
            Shape::Plane { .. } => format!(
                "{otherwise}, or reverse the plane's `normal`, which must point toward the particles"
            ),
            Shape::Cylinder { hollow: false, .. } => {
                format!("{otherwise}, or add `hollow: true` if the cylinder is to hold particles")
            }
            Shape::Box { .. } | Shape::Sphere { .. } => {
                format!(
                    "{otherwise}; this shape is solid, so build a container of planes or a mesh"
                )
            }
            _ => otherwise.to_owned(),
        }
    }
}

/// Walls in the order of their bodies, with a search tree.
pub(crate) struct Walls<'a> {
    pub all: Vec<Wall<'a>>,
    tree: BoxTree,
}

impl<'a> Walls<'a> {
    pub fn new(walls: impl Iterator<Item = Wall<'a>>) -> Self {
        let all = Vec::from_iter(walls);
        let tree = BoxTree::new(all.iter().map(Wall::bounds));
        Self { all, tree }
    }

    /// The bodies that exist in the first step.
    pub fn at_start(world: &'a World) -> Self {
        Self::new(Wall::all_at(world, 0.0).filter(|wall| world.body_pose(wall.index).is_some()))
    }

    /// The walls that a sphere may reach into, in order.
    pub fn near(&self, centre: DVec3, radius: f64) -> impl Iterator<Item = &Wall<'a>> {
        let mut places = Vec::new();
        self.tree.near(centre, radius, &mut places);
        let walls = places.into_iter().map(|place| &self.all[place]);
        walls.filter(move |wall| wall.is_near(centre, radius))
    }
}
