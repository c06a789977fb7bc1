//! The `joints` key.

use serde::{Deserialize, Serialize};

use super::{Timed, Vector};

#[derive(Debug, PartialEq, Deserialize, Serialize)]
pub(crate) enum Joint {
    Hinge {
        body: String,
        #[serde(skip_serializing_if = "Option::is_none")]
        base: Option<String>,
        point: Vector,
        axis: Vector,
        #[serde(skip_serializing_if = "Option::is_none")]
        limits: Option<[f64; 2]>,
        #[serde(default)]
        compliance: f64,
        #[serde(default)]
        angular_compliance: f64,
        #[serde(skip_serializing_if = "Option::is_none")]
        motor: Option<Motor>,
    },
    Slider {
        body: String,
        #[serde(skip_serializing_if = "Option::is_none")]
        base: Option<String>,
        axis: Vector,
        #[serde(skip_serializing_if = "Option::is_none")]
        limits: Option<[f64; 2]>,
        #[serde(default)]
        compliance: f64,
        #[serde(default)]
        angular_compliance: f64,
        #[serde(skip_serializing_if = "Option::is_none")]
        motor: Option<Motor>,
    },
    Lock {
        body: String,
        #[serde(skip_serializing_if = "Option::is_none")]
        base: Option<String>,
        #[serde(default)]
        compliance: f64,
        #[serde(default)]
        angular_compliance: f64,
    },
}

#[derive(Debug, PartialEq, Deserialize, Serialize)]
pub(crate) enum Motor {
    Speed {
        speed: Timed<f64>,
        #[serde(skip_serializing_if = "Option::is_none")]
        force_limit: Option<f64>,
    },
    Position {
        position: Timed<f64>,
        #[serde(skip_serializing_if = "Option::is_none")]
        force_limit: Option<f64>,
    },
}

/// What the kinds of joint have in common. A lock has no axis, limits or motor.
pub(crate) struct Parts<'a> {
    pub body: &'a str,
    pub base: Option<&'a str>,
    pub compliance: f64,
    pub angular_compliance: f64,
    pub axis: Option<Vector>,
    pub limits: Option<[f64; 2]>,
    pub motor: Option<&'a Motor>,
}

impl Joint {
    pub fn motor_mut(&mut self) -> Option<&mut Motor> {
        match self {
            Self::Hinge { motor, .. } | Self::Slider { motor, .. } => motor.as_mut(),
            Self::Lock { .. } => None,
        }
    }

    pub fn parts(&self) -> Parts<'_> {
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
        Parts {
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
    pub fn force_limit(&self) -> Option<f64> {
        let (Self::Speed { force_limit, .. } | Self::Position { force_limit, .. }) = self;
        *force_limit
    }
}
