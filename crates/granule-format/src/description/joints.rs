//! The `joints` key.

use serde::{Deserialize, Serialize};

use super::{Timed, Vector};

/// Holds a free body to another body or to the ground. The joint's position is 0 where the scene puts the bodies.
#[derive(Debug, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub enum Joint {
    /// Allows a right-handed turn about an axis. The position is in rad.
    #[non_exhaustive]
    Hinge {
        /// The name of the free body that is held.
        body: String,
        /// The name of the body that it is held to, unless that is the ground.
        #[serde(skip_serializing_if = "Option::is_none")]
        base: Option<String>,
        /// A point on the axis.
        point: Vector,
        /// The direction of the axis.
        axis: Vector,
        /// The least and greatest position.
        #[serde(skip_serializing_if = "Option::is_none")]
        limits: Option<[f64; 2]>,
        /// How far the joint gives in the directions that it holds, in m/N.
        #[serde(default)]
        compliance: f64,
        /// How far the joint gives in the turns that it holds, in rad/(N m).
        #[serde(default)]
        angular_compliance: f64,
        /// The motor that drives the joint.
        #[serde(skip_serializing_if = "Option::is_none")]
        motor: Option<Motor>,
    },
    /// Allows a shift along an axis. The position is in m.
    #[non_exhaustive]
    Slider {
        /// The name of the free body that is held.
        body: String,
        /// The name of the body that it is held to, unless that is the ground.
        #[serde(skip_serializing_if = "Option::is_none")]
        base: Option<String>,
        /// The direction of the axis.
        axis: Vector,
        /// The least and greatest position.
        #[serde(skip_serializing_if = "Option::is_none")]
        limits: Option<[f64; 2]>,
        /// How far the joint gives in the directions that it holds, in m/N.
        #[serde(default)]
        compliance: f64,
        /// How far the joint gives in the turns that it holds, in rad/(N m).
        #[serde(default)]
        angular_compliance: f64,
        /// The motor that drives the joint.
        #[serde(skip_serializing_if = "Option::is_none")]
        motor: Option<Motor>,
    },
    /// Allows no relative motion.
    #[non_exhaustive]
    Lock {
        /// The name of the free body that is held.
        body: String,
        /// The name of the body that it is held to, unless that is the ground.
        #[serde(skip_serializing_if = "Option::is_none")]
        base: Option<String>,
        /// How far the joint gives in the directions that it holds, in m/N.
        #[serde(default)]
        compliance: f64,
        /// How far the joint gives in the turns that it holds, in rad/(N m).
        #[serde(default)]
        angular_compliance: f64,
    },
}

/// Drives a joint. Its units are rad and N m on a hinge, and m and N on a slider.
#[derive(Debug, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub enum Motor {
    /// Holds a speed, and does not make up for the time that it stalls.
    #[non_exhaustive]
    Speed {
        /// The rate of change of the joint's position.
        speed: Timed<f64>,
        /// The force beyond which the motor stalls or gives way, if there is one.
        #[serde(skip_serializing_if = "Option::is_none")]
        force_limit: Option<f64>,
    },
    /// Follows a position, and catches up after a stall.
    #[non_exhaustive]
    Position {
        /// The joint's position.
        position: Timed<f64>,
        /// The force beyond which the motor stalls or gives way, if there is one.
        #[serde(skip_serializing_if = "Option::is_none")]
        force_limit: Option<f64>,
    },
}

/// The keys that all kinds of [`Joint`] share. A lock has no axis, limits or motor.
#[non_exhaustive]
pub struct JointParts<'a> {
    /// The name of the free body that is held.
    pub body: &'a str,
    /// The name of the body that it is held to, unless that is the ground.
    pub base: Option<&'a str>,
    /// How far the joint gives in the directions that it holds, in m/N.
    pub compliance: f64,
    /// How far the joint gives in the turns that it holds, in rad/(N m).
    pub angular_compliance: f64,
    /// The direction of the axis.
    pub axis: Option<Vector>,
    /// The least and greatest position.
    pub limits: Option<[f64; 2]>,
    /// The motor that drives the joint.
    pub motor: Option<&'a Motor>,
}

impl Joint {
    pub(crate) fn motor_mut(&mut self) -> Option<&mut Motor> {
        match self {
            Self::Hinge { motor, .. } | Self::Slider { motor, .. } => motor.as_mut(),
            Self::Lock { .. } => None,
        }
    }

    /// The keys that all kinds of joint share.
    pub fn parts(&self) -> JointParts<'_> {
        let (Self::Hinge {
            body,
            base,
            compliance,
            angular_compliance,
            ..
        }
        | Self::Slider {
            body,
            base,
            compliance,
            angular_compliance,
            ..
        }
        | Self::Lock {
            body,
            base,
            compliance,
            angular_compliance,
        }) = self;
        let (axis, limits, motor) = match self {
            Self::Hinge {
                axis,
                limits,
                motor,
                ..
            }
            | Self::Slider {
                axis,
                limits,
                motor,
                ..
            } => (Some(*axis), *limits, motor.as_ref()),
            Self::Lock { .. } => (None, None, None),
        };
        JointParts {
            body,
            base: base.as_deref(),
            compliance: *compliance,
            angular_compliance: *angular_compliance,
            axis,
            limits,
            motor,
        }
    }
}

impl Motor {
    /// The force beyond which the motor stalls or gives way, if there is one.
    pub fn force_limit(&self) -> Option<f64> {
        let (Self::Speed { force_limit, .. } | Self::Position { force_limit, .. }) = self;
        *force_limit
    }
}
