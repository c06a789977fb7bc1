//! The state of a body that contacts can move.

use glam::{DMat3, DVec3};
use granule_geom::{GeomError, MassProperties, Pose, Shape};
use granule_mcp::Twist;
use granule_state::stored;

use crate::error::{require, require_positive};
use crate::{Body, EngineTypes, Extrapolation, Free, MachineError, Motion, RigidState};

/// The state of a free body or a press.
#[derive(Clone, Copy, Debug)]
pub struct BodyState {
    /// Its mass, centre of mass and inertia in the pose in which its shape was given.
    pub own: MassProperties,
    /// The pose that the step works with.
    pub pose: Pose,
    /// The velocity of its own centre of mass, and its spin.
    pub twist: Twist,
    pub(crate) extrapolation: Extrapolation,
    /// The pose that is forecast for the end of the step.
    pub(crate) next: Pose,
    /// How far contacts may push any of its points off that forecast, in m.
    pub deflection: f64,
    /// The distance from the centre of mass to the farthest point of the shape, in m, or zero for a plane.
    pub(crate) radius: f64,
    /// Its pose at the end of a step, under a scheme that works at the steps' midpoints.
    pub shown: Option<Pose>,
}

stored!(via EngineTypes: BodyState {
    "own" => own, "pose" => pose, "twist" => twist, "next" => next, "swerve" => deflection, "radius" => radius,
    "shown" => shown; "lead" => extrapolation
});

impl BodyState {
    /// The first state of a body, or `None` if its motion is prescribed.
    pub(crate) fn new(
        body: &Body,
        density: Option<f64>,
        time_step: f64,
    ) -> Result<Option<Self>, MachineError> {
        let mut twist = Twist::ZERO;
        let own = match &body.motion {
            Motion::Free(free) => {
                (twist.linear, twist.angular) = (free.velocity, free.spin);
                mass_properties(&body.shape, free, density)?
            }
            Motion::Press { force, speed, .. } => {
                // Until a press touches particles, it is light enough to get up to speed at once. It never turns.
                let greatest = (force.rows().iter()).fold(0.0, |most, row| row.1.max(most));
                let unit = MassProperties {
                    mass: 1.0,
                    centre: body.middle(),
                    inertia: DMat3::IDENTITY * 1e15,
                };
                unit.with_mass(0.01 * greatest * time_step / speed)
            }
            _ => return Ok(None),
        };
        let corners = (body.shape.bounds().into_iter()).flat_map(|bounds| bounds.corners());
        Ok(Some(Self {
            own,
            pose: Pose::IDENTITY,
            twist,
            extrapolation: Extrapolation::default(),
            next: Pose::IDENTITY,
            deflection: 0.0,
            radius: corners.fold(0.0, |most, corner| corner.distance(own.centre).max(most)),
            shown: None,
        }))
    }

    /// Its centre of mass, in m.
    pub fn centre(&self) -> DVec3 {
        self.pose.apply(self.own.centre)
    }

    /// Its mass, place and motion, without its attachments.
    pub fn rigid(&self) -> RigidState {
        let (own, rotation) = (self.own, self.pose.rotation);
        RigidState::new(own.mass, own.inertia, self.centre(), rotation, self.twist)
    }

    /// The shape's pose after the whole that it forms with its attachments has moved from one state to another.
    pub(crate) fn pose_after(&self, from: &RigidState, to: &RigidState) -> Pose {
        Pose {
            rotation: to.rotation,
            translation: to.centre - to.rotation * self.pose.undo(from.centre),
        }
    }

    /// The shape's pose after the whole that it forms with its attachments has kept its velocity for so many seconds.
    pub fn coasted(&self, whole: &RigidState, seconds: f64) -> Pose {
        self.pose_after(whole, &whole.advanced([whole.twist; 2], seconds))
    }

    /// Moves with the whole that it forms with its attachments.
    pub(crate) fn follow(&mut self, from: &RigidState, to: &RigidState) {
        self.pose = self.pose_after(from, to);
        (self.next, self.twist) = (self.pose, to.twist.at(self.centre() - to.centre));
    }
}

fn mass_properties(
    shape: &Shape,
    free: &Free,
    density: Option<f64>,
) -> Result<MassProperties, MachineError> {
    shape.bounds().ok_or(GeomError::Unbounded)?;
    let mut properties = match (shape.solid(), free.mass) {
        (Ok(solid), Some(mass)) => solid.with_mass(mass),
        (Ok(solid), None) => solid.with_mass(solid.mass * density.ok_or(MachineError::NoMass)?),
        (Err(_), Some(mass)) => shape.shell()?.with_mass(mass),
        (Err(error), None) => return Err(error.into()),
    };
    require_positive(properties.mass, "a free body's mass")?;
    properties.centre = free.centre.unwrap_or(properties.centre);
    properties.inertia = free.inertia.unwrap_or(properties.inertia);
    let DMat3 { x_axis, y_axis, .. } = properties.inertia;
    let minors = [
        x_axis.x,
        x_axis.x * y_axis.y - x_axis.y * y_axis.x,
        properties.inertia.determinant(),
    ];
    let is_symmetric = properties
        .inertia
        .abs_diff_eq(properties.inertia.transpose(), 1e-6 * (x_axis.x + y_axis.y));
    require(
        is_symmetric && minors.iter().all(|minor| minor.is_normal() && *minor > 0.0),
        "a free body's inertia",
        "symmetric, and above zero about every axis",
    )?;
    Ok(properties)
}
