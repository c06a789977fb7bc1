//! A body at one moment, as a particle meets it.

use glam::DVec3;
use granule_geom::{Pose, Shape};
use granule_world::{Body, World};

/// Discs do not feel a surface whose normal is further along y than this, as in the engine.
const FACE_ON: f64 = 0.9;

#[derive(Clone, Copy)]
pub(super) struct Wall<'a> {
    /// The body's number.
    pub index: usize,
    pub body: &'a Body,
    pub pose: Pose,
    is_planar: bool,
}

impl<'a> Wall<'a> {
    /// Every body, whether it exists then or not. One that only the run can move is where it starts.
    pub fn all_at(world: &'a World, time: f64) -> impl Iterator<Item = Self> {
        (world.bodies().iter().enumerate()).map(move |(index, body)| Self {
            index,
            body,
            pose: body.pose(time.max(body.from)),
            is_planar: world.settings().disc_thickness.is_some(),
        })
    }

    /// The bodies that exist in the first step.
    pub fn at_start(world: &'a World) -> Vec<Self> {
        let exists = |wall: &Self| world.body_pose(wall.index).is_some();
        Self::all_at(world, 0.0).filter(exists).collect()
    }

    /// Whether a ball may reach into it.
    pub fn is_near(&self, centre: DVec3, radius: f64) -> bool {
        self.body.shape.is_near(self.pose.undo(centre), radius)
    }

    /// The way out for a ball that reaches into it, and how far that is.
    pub fn overlap(&self, centre: DVec3, radius: f64) -> Option<(DVec3, f64)> {
        if !self.is_near(centre, radius) {
            return None;
        }
        let touches = self.body.shape.touches(self.pose.undo(centre), radius);
        (touches.into_iter())
            .map(|touch| (self.pose.rotation * touch.normal, radius - touch.distance))
            .find(|(normal, _)| !self.is_planar || normal.y.abs() <= FACE_ON)
    }

    /// The direction out of it, if it is a plane.
    pub fn plane_normal(&self) -> Option<DVec3> {
        match self.body.shape {
            Shape::Plane { normal, .. } => Some(self.pose.rotation * normal.normalize()),
            _ => None,
        }
    }

    /// Advice for something that lies inside it, where `otherwise` is all that can be said of most shapes.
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
