//! The tables that drive each part of a scene, in a form that can be continued and saved.
//!
//! The names of the variants and fields here are part of the format of checkpoints.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use glam::DVec3;
use granule_format::{self as format, Source, Vector};
use granule_world::{Body, Goal, Motion};
use serde::{Deserialize, Serialize};

use super::table::Table;
use crate::model::Setup;

/// A part of a scene that tables drive, by the world's number for it or by its name.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
pub(super) enum Target {
    Body(usize),
    Joint(usize),
    Emitter(usize),
    Outlet(usize),
    Wind,
    /// The control itself, as recorded fields and a velocity field read it.
    Control(String),
}

/// How a [`Target`] is driven.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub(super) enum Drive {
    Fixed,
    Spin {
        centre: Vector,
        axis: Vector,
        speed: Table,
    },
    Slide(Table),
    Belt(Table),
    Conveyor {
        axis: Vector,
        speed: Table,
    },
    Vibrate {
        amplitude: Vector,
        frequency: f64,
        phase: Vector,
    },
    Both(Vec<Drive>),
    Path {
        centre: Vector,
        shift: Table,
        turn: Table,
    },
    Press {
        direction: Vector,
        force: Table,
        speed: f64,
    },
    MotorSpeed(Table),
    MotorPosition(Table),
    Emitter {
        is_by_mass: bool,
        rate: Table,
        velocity: Table,
    },
    Outlet(Table),
    Wind(Table),
    Control(Table),
}

/// Every drive of a scene, as the scene gives it. Free bodies and joints without a motor have none.
pub(super) fn drives_of(setup: &Setup) -> BTreeMap<Target, Drive> {
    let scene = &setup.scene;
    let bodies = (setup.bodies().enumerate()).filter_map(|(number, (_, body))| {
        Some((Target::Body(number), Drive::of_scene(&body.motion)?))
    });
    let motors = (scene.joints.values().enumerate()).filter_map(|(number, joint)| {
        let drive = match joint.parts().motor? {
            format::Motor::Speed { speed, .. } => Drive::MotorSpeed(speed.into()),
            format::Motor::Position { position, .. } => Drive::MotorPosition(position.into()),
            _ => return None,
        };
        Some((Target::Joint(number), drive))
    });
    let emitters = scene.particles.iter().filter_map(|source| match source {
        Source::Emit { rate, velocity, .. } => Some(Drive::Emitter {
            is_by_mass: matches!(rate, format::Rate::KilogramsPerSecond(_)),
            rate: rate.amount().into(),
            velocity: velocity.into(),
        }),
        _ => None,
    });
    let outlets = (scene.outlets.values()).map(|outlet| Drive::Outlet((&outlet.velocity).into()));
    let controls = scene.controls.iter().map(|(name, given)| {
        let mut table = Table::from(given);
        table.control = Some((name.clone(), DVec3::X.into()));
        (Target::Control(name.clone()), Drive::Control(table))
    });
    (bodies.chain(motors))
        .chain((0..).map(Target::Emitter).zip(emitters))
        .chain((0..).map(Target::Outlet).zip(outlets))
        .chain((scene.air.iter()).map(|air| (Target::Wind, Drive::Wind((&air.wind).into()))))
        .chain(controls)
        .collect()
}

impl Drive {
    /// The drive of the motion that setting up gives a body, with tables that know the controls that they follow.
    pub fn of_scene(given: &format::Motion) -> Option<Self> {
        use format::Motion::{Belt, Both, Conveyor, Path, Press, Slide, Spin};
        let tables: Vec<Table> = match given {
            Both(parts) => {
                return parts
                    .iter()
                    .map(Self::of_scene)
                    .collect::<Option<_>>()
                    .map(Self::Both);
            }
            Spin { speed: number, .. }
            | Conveyor { speed: number, .. }
            | Press { force: number, .. } => vec![number.into()],
            Slide { velocity, .. } | Belt { velocity, .. } => vec![velocity.into()],
            Path { shift, turn, .. } => vec![shift.into(), turn.into()],
            _ => Vec::new(),
        };
        let mut drive = Self::of_motion(granule_setup::body_motion(given))?;
        (drive.tables_mut().into_iter().zip(tables)).for_each(|(own, linked)| *own = linked);
        Some(drive)
    }

    /// The drive that gives a motion, unless no table drives that motion.
    pub fn of_motion(motion: Motion) -> Option<Self> {
        Some(match motion {
            Motion::Fixed => Self::Fixed,
            Motion::Spin {
                centre,
                axis,
                speed,
            } => Self::Spin {
                centre: centre.into(),
                axis: axis.into(),
                speed: (&speed).into(),
            },
            Motion::Slide { velocity } => Self::Slide(velocity.into()),
            Motion::Belt { velocity } => Self::Belt(velocity.into()),
            Motion::Conveyor { axis, speed } => Self::Conveyor {
                axis: axis.into(),
                speed: (&speed).into(),
            },
            Motion::Vibrate {
                amplitude,
                frequency,
                phase,
            } => Self::Vibrate {
                amplitude: amplitude.into(),
                frequency,
                phase: phase.into(),
            },
            Motion::Both(parts) => Self::Both(
                parts
                    .into_iter()
                    .map(Self::of_motion)
                    .collect::<Option<_>>()?,
            ),
            Motion::Path {
                centre,
                shift,
                turn,
            } => Self::Path {
                centre: centre.into(),
                shift: shift.into(),
                turn: turn.into(),
            },
            Motion::Press {
                direction,
                force,
                speed,
            } => Self::Press {
                direction: direction.into(),
                force: (&force).into(),
                speed,
            },
            _ => return None,
        })
    }

    pub fn of_goal(goal: &Goal) -> Option<Self> {
        match goal {
            Goal::Speed(speed) => Some(Self::MotorSpeed(speed.into())),
            Goal::Position(position) => Some(Self::MotorPosition(position.into())),
            _ => None,
        }
    }

    /// The world's form of a body's drive.
    pub fn motion(&self) -> Option<Motion> {
        Some(match *self {
            Self::Fixed => Motion::Fixed,
            Self::Spin {
                centre,
                axis,
                ref speed,
            } => Motion::Spin {
                centre: centre.into(),
                axis: axis.into(),
                speed: speed.numbers(),
            },
            Self::Slide(ref velocity) => Motion::Slide {
                velocity: velocity.vectors(),
            },
            Self::Belt(ref velocity) => Motion::Belt {
                velocity: velocity.vectors(),
            },
            Self::Conveyor { axis, ref speed } => Motion::Conveyor {
                axis: axis.into(),
                speed: speed.numbers(),
            },
            Self::Vibrate {
                amplitude,
                frequency,
                phase,
            } => Motion::Vibrate {
                amplitude: amplitude.into(),
                frequency,
                phase: phase.into(),
            },
            Self::Both(ref parts) => {
                Motion::Both(parts.iter().map(Self::motion).collect::<Option<_>>()?)
            }
            Self::Path {
                centre,
                ref shift,
                ref turn,
            } => Motion::Path {
                centre: centre.into(),
                shift: shift.vectors(),
                turn: turn.vectors(),
            },
            Self::Press {
                direction,
                ref force,
                speed,
            } => Motion::Press {
                direction: direction.into(),
                force: force.numbers(),
                speed,
            },
            _ => return None,
        })
    }

    /// Whether the tables give positions, which must not jump, and not rates, which may.
    pub fn is_position(&self) -> bool {
        matches!(self, Self::Path { .. } | Self::MotorPosition(_))
    }

    /// The drives that it is made of.
    pub fn parts_mut(&mut self) -> &mut [Self] {
        match self {
            Self::Both(parts) => parts,
            single => std::slice::from_mut(single),
        }
    }

    /// The drive that holds a body where this one has brought it at a moment. A belt stands still.
    pub fn halted(&self, time: f64) -> Self {
        let mut halted = self.clone();
        for part in halted.parts_mut() {
            if let Self::Vibrate { .. } = part
                && let Some(motion) = part.motion()
            {
                *part = Self::Path {
                    centre: [0.0; 3],
                    shift: Table::constant(motion.pose(0.0, time).translation),
                    turn: Table::constant(DVec3::ZERO),
                };
            }
            let is_position = part.is_position();
            for table in part.tables_mut() {
                let place = is_position.then(|| table.values.at(time));
                *table = Table::constant(place.unwrap_or_default());
            }
        }
        halted
    }

    /// If this is a vibration that would make the `body` jump at a `time`, the same one begun there and then: its phase counts
    /// from that time, and it is carried by a path that holds the rest of the body's pose.
    pub fn vibration_from(&self, body: &Body, time: f64) -> Option<Self> {
        let &Self::Vibrate {
            amplitude,
            frequency,
            phase,
        } = self
        else {
            return None;
        };
        let (pose, as_given) = (body.pose(time), self.motion()?.pose(body.from, time));
        let jump = pose.translation.distance(as_given.translation);
        if time == 0.0 || time < body.from || (pose.rotation == as_given.rotation && jump <= 1e-12)
        {
            return None;
        }
        let phase = phase.map(|angle| angle - TAU * (frequency * time).fract());
        let vibration = Self::Vibrate {
            amplitude,
            frequency,
            phase,
        };
        let start = vibration.motion()?.pose(body.from, time).translation;
        let place = Self::Path {
            centre: [0.0; 3],
            shift: Table::constant(pose.translation - start),
            turn: Table::constant(pose.rotation.to_scaled_axis()),
        };
        // The place comes first, so that the stroke keeps its direction however the body is turned.
        Some(Self::Both(vec![place, vibration]))
    }

    pub fn tables_mut(&mut self) -> Vec<&mut Table> {
        match self {
            Self::Fixed | Self::Vibrate { .. } => Vec::new(),
            Self::Both(parts) => parts.iter_mut().flat_map(Self::tables_mut).collect(),
            Self::Conveyor { speed: table, .. }
            | Self::Spin { speed: table, .. }
            | Self::Press { force: table, .. }
            | Self::Slide(table)
            | Self::Belt(table)
            | Self::MotorSpeed(table)
            | Self::MotorPosition(table)
            | Self::Outlet(table)
            | Self::Wind(table)
            | Self::Control(table) => vec![table],
            Self::Path { shift, turn, .. } => vec![shift, turn],
            Self::Emitter { rate, velocity, .. } => vec![rate, velocity],
        }
    }

    /// The axis times the angle through which a body that appeared at the time `from` is turned from its place in the
    /// scene, in rad. Unlike the body's pose, it counts whole revolutions.
    pub fn turn(&self, from: f64, time: f64) -> DVec3 {
        match self {
            Self::Spin { axis, speed, .. } => {
                DVec3::from(*axis).normalize() * speed.values.integral(from, time).x
            }
            Self::Path { turn, .. } => turn.values.at(time),
            _ => DVec3::ZERO,
        }
    }
}
