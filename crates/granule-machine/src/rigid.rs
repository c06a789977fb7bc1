//! The state and free motion of one rigid body, and the loads on it.

use std::ops::{Add, Mul};

use glam::{DMat3, DQuat, DVec3};
use granule_geom::Pose;
use granule_mcp::{RigidBody, Twist};
use granule_state::stored;

use crate::EngineTypes;

/// Free rotation is integrated in substeps that turn by at most this angle, in rad, and in at most this many.
const GREATEST_TURN: f64 = 0.25;
const MOST_SUBSTEPS: f64 = 64.0;

/// A force, and a torque about some point.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Wrench {
    /// The force, in N.
    pub force: DVec3,
    /// The torque, in N m.
    pub torque: DVec3,
}

stored!(Wrench { "linear" => force, "angular" => torque });

impl Wrench {
    /// A wrench with these fields.
    pub fn new(force: DVec3, torque: DVec3) -> Self {
        Self { force, torque }
    }

    /// A force that acts at the end of a lever, with its torque about the lever's start.
    pub fn at(force: DVec3, lever: DVec3) -> Self {
        Self::new(force, lever.cross(force))
    }
}

impl Add for Wrench {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::new(self.force + other.force, self.torque + other.torque)
    }
}

impl Mul<f64> for Wrench {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self::new(self.force * factor, self.torque * factor)
    }
}

/// A rigid body at one moment.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RigidState {
    /// Its mass, in kg.
    pub mass: f64,
    /// Its inertia tensor about the centre of mass, before the rotation, in kg m².
    pub inertia: DMat3,
    /// Its centre of mass, in m.
    pub centre: DVec3,
    /// The rotation from its own axes to the world's.
    pub rotation: DQuat,
    /// The velocity of its centre of mass, and its spin.
    pub twist: Twist,
}

stored!(via EngineTypes: RigidState {
    "mass" => mass, "inertia" => inertia, "centre" => centre, "rotation" => rotation, "twist" => twist
});

impl RigidState {
    /// A body with these fields.
    pub fn new(mass: f64, inertia: DMat3, centre: DVec3, rotation: DQuat, twist: Twist) -> Self {
        Self {
            mass,
            inertia,
            centre,
            rotation,
            twist,
        }
    }

    /// The body as the solver takes it: with its inertia along the world's axes, and `fall` added to its velocity.
    pub fn falling(&self, fall: DVec3) -> RigidBody {
        let mut velocity = self.twist;
        velocity.linear += fall;
        RigidBody::new(self.mass, turned(self.inertia, self.rotation), velocity)
    }

    /// The body after a step through which it moves with the twist `moving`, and which it ends with the twist `last`.
    ///
    /// The angular momentum is what stays constant while the body turns, which is the gyroscopic term of Servin and
    /// Wang's Eq. 1. Turning about the mean of the spins before and after keeps the energy as well (Simo and Wong,
    /// "Unconditionally stable algorithms for rigid body dynamics that exactly preserve energy and momentum").
    pub fn advanced(&self, [moving, last]: [Twist; 2], time_step: f64) -> Self {
        let inverse = self.inertia.inverse();
        let own_momentum = |spin: DVec3| self.inertia * (self.rotation.conjugate() * spin);
        let turn = coasted(own_momentum(moving.angular), &inverse, time_step);
        let (rotation, momentum) = (
            (self.rotation * turn).normalize(),
            own_momentum(last.angular),
        );
        // The final angular momentum is fixed in the body in the pose that turning with the final spin would give. In
        // any other pose it would have another energy, and a rod would spin up about its own axis.
        let own_turn = match last.angular == moving.angular {
            true => turn,
            false => coasted(momentum, &inverse, time_step),
        };
        Self {
            centre: self.centre + moving.linear * time_step,
            rotation,
            twist: Twist {
                linear: last.linear,
                angular: rotation * (inverse * (own_turn.conjugate() * momentum)),
            },
            ..*self
        }
    }

    /// Its kinetic energy, in J.
    pub fn kinetic_energy(&self) -> f64 {
        let spin = self.rotation.conjugate() * self.twist.angular;
        0.5 * (self.mass * self.twist.linear.length_squared() + spin.dot(self.inertia * spin))
    }

    /// This body and another as one, which has their momentum and angular momentum, and this one's rotation.
    pub(crate) fn joined(&self, other: &Self) -> Self {
        let mass = self.mass + other.mass;
        let centre = self.centre + (other.centre - self.centre) * (other.mass / mass);
        let (mut inertia, mut momentum) = (DMat3::ZERO, Twist::ZERO);
        for part in [self, other] {
            let (own, offset) = (turned(part.inertia, part.rotation), part.centre - centre);
            let across = DMat3::from_cols(offset * offset.x, offset * offset.y, offset * offset.z);
            inertia += own + (DMat3::IDENTITY * offset.length_squared() - across) * part.mass;
            let linear = part.twist.linear * part.mass;
            momentum = momentum
                + Twist {
                    linear,
                    angular: own * part.twist.angular + offset.cross(linear),
                };
        }
        Self {
            mass,
            inertia: turned(inertia, self.rotation.conjugate()),
            centre,
            rotation: self.rotation,
            twist: Twist {
                linear: momentum.linear / mass,
                angular: inertia.inverse() * momentum.angular,
            },
        }
    }
}

/// How a free body turns in a time, given its angular momentum and inverse inertia. All are along its axes at the start.
fn coasted(momentum: DVec3, inverse: &DMat3, time: f64) -> DQuat {
    let own_spin = |turn: DQuat| *inverse * (turn.conjugate() * momentum);
    let substeps = ((*inverse * momentum).length() * time / GREATEST_TURN)
        .ceil()
        .min(MOST_SUBSTEPS);
    let mut turn = DQuat::IDENTITY;
    for _ in 0..substeps as u32 {
        let (start, first) = (turn, own_spin(turn));
        let mut mean = first;
        for _ in 0..20 {
            turn = start * turn_by(mean * (time / substeps));
            let last = std::mem::replace(&mut mean, first.midpoint(own_spin(turn)));
            if last.distance_squared(mean) <= 1e-16 * mean.length_squared() {
                break;
            }
        }
    }
    turn
}

/// The rotation by a rotation vector. Up to twice the greatest turn, the series of the sine and cosine are exact to rounding.
#[inline(always)]
fn turn_by(turn: DVec3) -> DQuat {
    let square = 0.25 * turn.length_squared();
    if square > GREATEST_TURN * GREATEST_TURN {
        return Pose::turned(DVec3::ZERO, turn).rotation;
    }
    let series =
        |ratios: [f64; 5]| (ratios.iter()).fold(1.0, |sum, ratio| 1.0 - square * ratio * sum);
    let sine_over_angle = series([110.0, 72.0, 42.0, 20.0, 6.0].map(f64::recip));
    let cosine = series([90.0, 56.0, 30.0, 12.0, 2.0].map(f64::recip));
    DQuat::from_vec4((turn * (0.5 * sine_over_angle)).extend(cosine))
}

/// A tensor after a rotation.
fn turned(tensor: DMat3, rotation: DQuat) -> DMat3 {
    let rotation = DMat3::from_quat(rotation);
    rotation * tensor * rotation.transpose()
}
