//! What a caller says about a joint, and reads from it.

use glam::DVec3;
use granule_geom::Schedule;
use granule_state::stored;

use crate::constraint::Constraint;
use crate::error::{require, require_direction};
use crate::motion::along_x;
use crate::{MachineError, Machines, Moment};

/// Holds a free body to another body or to the ground (Servin and Wang, Eq. 5). It acts while both exist,
/// and takes hold of them where they are when that begins.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Joint {
    /// The number of a free body.
    pub body: usize,
    /// The number of any other body, or `None` for the ground.
    pub base: Option<usize>,
    /// The motion that the joint leaves free.
    pub kind: JointKind,
    /// The least and greatest position, in rad or m. The position is zero when the joint is added.
    pub limits: [f64; 2],
    /// The compliance along the directions that it holds, in m/N.
    pub compliance: f64,
    /// The compliance about the axes that it holds, in rad/(N m).
    pub angular_compliance: f64,
    /// What drives the free direction.
    pub motor: Option<Motor>,
}

/// What a joint leaves free. Points and axes are given in the world's coordinates when the joint is added.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum JointKind {
    /// No motion is free.
    Lock,
    /// The body may turn about an axis. Angles are right-handed.
    Hinge {
        /// A point on the axis.
        point: DVec3,
        /// The axis's direction, of any length.
        axis: DVec3,
    },
    /// The body may slide along an axis.
    Slider {
        /// The direction, of any length.
        axis: DVec3,
    },
}

/// Drives a hinge or a slider.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Motor {
    /// The speed or position that the motor aims at.
    pub goal: Goal,
    /// The greatest torque or force that it gives in either direction, in N m or N.
    pub force_limit: f64,
}

/// What a motor aims at.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Goal {
    /// A speed, in rad/s or m/s. Travel that is lost while the motor stalls is not made up.
    Speed(Schedule<f64>),
    /// A position, in rad or m. After a stall the motor catches up, no faster than it could brake.
    Position(Schedule<f64>),
}

/// A joint after the last step. Forces are means over that step, and act on [`Joint::body`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct JointReading {
    /// The position along the free direction, in rad or m.
    pub position: f64,
    /// The speed along the free direction, in rad/s or m/s.
    pub speed: f64,
    /// The whole force that the joint transmits, motor and limits included, in N.
    pub force: DVec3,
    /// The whole torque that it transmits, about a hinge's point or else the body's centre of mass, in N m.
    pub torque: DVec3,
    /// The motor's share along the free direction, in N m or N.
    pub motor_force: f64,
    /// The work that the motor has done so far, in J. Braking counts against it.
    pub motor_work: f64,
}

stored!(JointReading {
    "position" => position, "speed" => speed, "force" => force, "torque" => torque, "motor_force" => motor_force,
    "motor_work" => motor_work
});

impl Joint {
    /// A rigid joint to the ground, with no limits and no motor.
    pub fn new(body: usize, kind: JointKind) -> Self {
        Self {
            body,
            base: None,
            kind,
            limits: [f64::NEG_INFINITY, f64::INFINITY],
            compliance: 0.0,
            angular_compliance: 0.0,
            motor: None,
        }
    }
    /// The numbers of its body and, unless that is the ground, of its base.
    pub fn sides(&self) -> impl Iterator<Item = usize> + use<> {
        self.base.into_iter().chain([self.body])
    }

    pub(crate) fn validate(&self) -> Result<(), MachineError> {
        let [low, high] = self.limits;
        match self.kind {
            JointKind::Lock => {
                let is_bare = self.motor.is_none() && low.is_infinite() && high.is_infinite();
                let rule = "without a motor or limits, as it leaves nothing free";
                require(is_bare, "a lock", rule)?;
            }
            JointKind::Hinge { point, axis } => {
                require(point.is_finite(), "a hinge's point", "finite")?;
                require_direction(axis, "a hinge's axis")?;
            }
            JointKind::Slider { axis } => require_direction(axis, "a slider's axis")?,
        }
        let is_pair = self.base != Some(self.body);
        require(is_pair, "a joint's base", "another body than its own")?;
        let rule = "on either side of zero, which is where it starts";
        require(low <= 0.0 && high >= 0.0, "a joint's limits", rule)?;
        for compliance in [self.compliance, self.angular_compliance] {
            let is_valid = compliance >= 0.0 && compliance.is_finite();
            require(is_valid, "a joint's compliance", "zero or more")?;
        }
        let Some(Motor { goal, force_limit }) = &self.motor else {
            return Ok(());
        };
        require(*force_limit >= 0.0, "a motor's force limit", "zero or more")?;
        goal.validate()
    }
}

impl Motor {
    /// A motor of unlimited strength.
    pub fn new(goal: Goal) -> Self {
        let force_limit = f64::INFINITY;
        Self { goal, force_limit }
    }
}

impl Goal {
    /// The times and values of its table, each value as the x of a vector.
    pub fn table(&self) -> Vec<(f64, DVec3)> {
        let (Self::Speed(table) | Self::Position(table)) = self;
        along_x(table)
    }

    pub(crate) fn validate(&self) -> Result<(), MachineError> {
        let is_finite = self.table().iter().all(|row| row.1.is_finite());
        require(is_finite, "a motor's goal", "finite")
    }
}

impl Machines {
    /// Adds a joint between bodies as they are now, and returns its number.
    pub fn add_joint(&mut self, joint: Joint, now: &Moment) -> Result<usize, MachineError> {
        if let Some(unknown) = joint.sides().find(|&number| number >= self.list.len()) {
            return Err(MachineError::UnknownBody(unknown));
        }
        joint.validate()?;
        require(self.is_free(joint.body), "a joint's body", "a free one")?;
        if let Some(Motor {
            goal: Goal::Position(position),
            force_limit: f64::INFINITY,
        }) = &joint.motor
        {
            let start = (joint.sides()).fold(now.time, |time, side| time.max(self.list[side].from));
            require(
                position.at(start) == 0.0,
                "the position of a motor with no force limit",
                "zero when its joint starts to act, or it would get there in one step",
            )?;
        }
        if let Some(base) = joint.base {
            self.carried[base].push(joint.body);
        }
        self.joints.push(self.constraints.len());
        self.constraints.push(Constraint::new(self, joint, now));
        Ok(self.joints.len() - 1)
    }
}
