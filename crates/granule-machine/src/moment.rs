//! The time step as rigid bodies see it, and the half step between a leapfrog's velocities and its positions.
//!
//! A leapfrog's velocities belong to the middles of the steps, which makes it second order for the price of first. Between
//! steps they are extrapolated to the end of the step. That is exact in free flight. Anything else goes on gaining or
//! losing speed as it did, within what gravity can account for, so an impact is not extrapolated.

use glam::DVec3;
use granule_geom::StepTimes;
use granule_geom::quick::{larger, positive_part, smaller};
use granule_mcp::Twist;
use granule_state::stored;

/// The step that is being taken, or between steps the last one.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Moment {
    /// The time that the poses belong to, in s.
    pub time: f64,
    /// The lengths of the step and of the one before.
    pub times: StepTimes,
    /// The longest step of the run, in s. Remembered impulses are scaled to it.
    pub longest: f64,
    /// A body exists for the step if this time, in s, lies between its `from` and its `until`.
    pub presence_time: f64,
    /// The acceleration of gravity, in m/s².
    pub gravity: DVec3,
    /// Whether velocities belong to the middles of the steps. If not, a midpoint scheme solves at the middle poses.
    pub is_leapfrog: bool,
    /// Whether contacts start each solve from their last impulses.
    pub warm_start: bool,
}

impl Moment {
    /// A leapfrog's step from a time, in a run whose steps are all of this length.
    pub fn new(time: f64, step: f64, gravity: DVec3) -> Self {
        Self {
            time,
            times: StepTimes {
                step,
                previous: step,
                impulse: step,
            },
            longest: step,
            presence_time: time + 0.5 * step,
            gravity,
            is_leapfrog: true,
            warm_start: true,
        }
    }

    /// The second half of a step of this length. It is empty under a midpoint scheme, whose velocities need no conversion.
    pub fn half_of(&self, step: f64) -> HalfStep {
        let half = if self.is_leapfrog { 0.5 * step } else { 0.0 };
        HalfStep {
            half,
            fall: self.gravity * half,
            reach: half / self.times.impulse,
        }
    }
}

/// What was done to a mid-step velocity to show it at the end of the step.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Extrapolation {
    /// Half a step of free fall was added.
    Falling,
    /// The velocity and the spin were multiplied by this factor.
    Supported(f32),
}

impl Default for Extrapolation {
    /// The velocity was left as it is.
    fn default() -> Self {
        Self::Supported(1.0)
    }
}

stored!(Extrapolation as f32: |how| if let Extrapolation::Supported(factor) = *how { factor } else { 0.0 }, |factor| match factor {
    0.0 => Some(Extrapolation::Falling),
    0.25..=2.0 => Some(Extrapolation::Supported(factor)),
    _ => None,
});

/// The instant to which a velocity is converted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Toward {
    /// The middle of the step, as the next step needs it.
    MidStep,
    /// The end of the step, as it is shown.
    EndOfStep,
}

/// The second half of a step, across which velocities are extrapolated.
#[derive(Clone, Copy, Debug)]
pub struct HalfStep {
    /// Its length in s, and the velocity that gravity adds in it.
    half: f64,
    fall: DVec3,
    /// Its length divided by the time between the last two mid-step velocities.
    reach: f64,
}

impl HalfStep {
    /// Converts the twist of something to which an outside force may give an acceleration.
    #[inline(always)]
    pub fn convert(
        self,
        toward: Toward,
        how: Extrapolation,
        mut twist: Twist,
        outside: Option<DVec3>,
    ) -> Twist {
        let fall = outside.map_or(self.fall, |rate| self.fall + rate * self.half);
        match (how, toward) {
            (Extrapolation::Falling, _) if fall == DVec3::ZERO => {}
            (Extrapolation::Falling, Toward::MidStep) => twist.linear -= fall,
            (Extrapolation::Falling, Toward::EndOfStep) => twist.linear += fall,
            (Extrapolation::Supported(factor), Toward::MidStep) => {
                twist = twist * f64::from(factor).recip()
            }
            (Extrapolation::Supported(factor), Toward::EndOfStep) => {
                twist = twist * f64::from(factor)
            }
        }
        twist
    }

    /// How to extrapolate a velocity, given the kinetic energy for each unit of mass before and after the solve.
    #[inline(always)]
    pub fn extrapolation(
        self,
        is_supported: bool,
        velocity: DVec3,
        [before, after]: [f64; 2],
    ) -> Extrapolation {
        let work = self.fall.dot(velocity);
        if !is_supported {
            return Extrapolation::Falling;
        } else if work == 0.0 || after < f64::MIN_POSITIVE {
            return Extrapolation::default();
        }
        let most = work + positive_part(smaller(0.5 * self.fall.length_squared(), 0.5 * work));
        // The factor is held between 1 and what gravity's work would give. The two square roots can be taken in parallel.
        let per_after = after.recip();
        let factor = 1.0 + self.reach * (1.0 - (before * per_after).sqrt());
        let limit = positive_part(1.0 + most * per_after).sqrt();
        let factor = larger(smaller(factor, larger(limit, 1.0)), smaller(limit, 1.0));
        Extrapolation::Supported(smaller(larger(factor, 0.5), 2.0) as f32)
    }
}
