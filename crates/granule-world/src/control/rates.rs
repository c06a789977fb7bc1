//! What the typical contact has done over the last few steps, and how long a step that allows.

use super::{Bound, StepLimit};
use crate::stored;
use crate::survey::Survey;

/// How far the sides of a typical active contact may move against each other in a step, in diameters.
const TRAVEL: f64 = 0.05;

/// How far a typical load could throw its particles in a step if nothing balanced it, in diameters. The step is then a
/// share of the inertial time `d √(ρ/P)`.
const THROW: f64 = 2.0;

/// How far the normal of a typical contact at a wall, or a loaded rigid body, may turn in a step, in rad.
const TURN: f64 = 0.1;

/// The share of the contacts' loads times their speeds that may go into bonds which should have broken earlier in the step.
const BOND_EXCESS: f64 = 0.05;

/// The share of the means that is kept from one step to the next.
const MEMORY: f64 = 0.7;

/// A weighted mean over the last few steps.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Mean {
    sum: f64,
    weight: f64,
}

stored!(Mean { "sum" => sum, "weight" => weight });

impl Mean {
    fn add(&mut self, sum: f64, weight: f64) {
        // Sums that have faded are dropped before they become subnormal numbers, which are slow.
        let kept = if self.weight > 1e-200 { MEMORY } else { 0.0 };
        (self.sum, self.weight) = (kept * self.sum + sum, kept * self.weight + weight);
    }

    pub fn value(self) -> f64 {
        self.sum / (self.weight + f64::MIN_POSITIVE)
    }
}

/// The means that bound the step, each in a form that does not depend on the step's length.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Rates {
    /// Relative speed over diameter, in 1/s.
    shear: Mean,
    /// Force over `m*` and diameter, in 1/s².
    stress: Mean,
    /// The rate at which loaded wall contacts and rigid bodies turn, in rad/s.
    turning: Mean,
    /// The share of the contacts' work that went into bonds after they should have broken, for each second of step.
    bond_excess: Mean,
    /// The force on a loaded contact, in N.
    pub force: Mean,
    /// The work that closing contacts take, divided by the work that turning all normals a whole step ahead would give.
    pub lag: Mean,
}

stored!(Rates {
    "shear" => shear, "stress" => stress, "turning" => turning, "bond_excess" => bond_excess,
    "force" => force, "lag" => lag
});

impl Rates {
    pub fn add(&mut self, survey: &Survey) {
        let (step, time) = (survey.times.step, survey.times.impulse);
        self.shear.add(survey.shear, survey.activity);
        self.stress.add(survey.stress / time, survey.load);
        self.turning.add(survey.turning, survey.wall_load);
        // A bond that only pulls bears no load, so it adds nothing to the activity of which its excess is a share.
        let work = survey.activity.max(survey.bond_excess);
        self.bond_excess.add(survey.bond_excess / step, work);
        if survey.count > 0.0 || !survey.is_load_held {
            self.force.add(survey.load / time, survey.count);
        }
        self.lag
            .add(survey.closing_loss.max(0.0), survey.turning_gain);
        if survey.count == 0.0 && survey.wall_load == 0.0 {
            // Contacts that a reduction holds come back as loaded as they were, and must be as stiff as they were.
            let force = if survey.is_load_held {
                self.force
            } else {
                Mean::default()
            };
            *self = Self {
                force,
                ..Self::default()
            };
        }
    }
    /// The longest step that these means allow, at a [`Settings::accuracy`](crate::Settings::accuracy).
    pub fn bound(&self, accuracy: f64) -> Bound {
        let allowed = |limit: f64, rate: Mean| accuracy.recip() * limit / rate.value();
        let (step, cause) = (f64::INFINITY, StepLimit::Longest);
        Bound { step, cause }
            .least(allowed(TRAVEL, self.shear), StepLimit::RelativeSpeed)
            .least(allowed(THROW, self.stress).sqrt(), StepLimit::Stress)
            .least(allowed(TURN, self.turning), StepLimit::Curvature)
            .least(allowed(BOND_EXCESS, self.bond_excess), StepLimit::Cohesion)
    }
}
