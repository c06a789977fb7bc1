//! The bounds on a step, by their causes.

use crate::stored;

/// What kept a step from being longer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum StepLimit {
    /// No limit applied, so the step is [`Settings::time_step`](crate::Settings::time_step).
    #[default]
    Longest,
    /// The speed at which touching particles move against each other.
    RelativeSpeed,
    /// The load on the contacts.
    Stress,
    /// Cohesive bonds that break.
    Cohesion,
    /// Particles that follow a curved or turning wall, or loaded bodies and clumps that turn.
    Curvature,
    /// A drive that swings to and fro.
    Frequency,
    /// The hardest impact on any one particle.
    Impact,
}

impl StepLimit {
    /// Every cause, with its name in lower case.
    pub const NAMED: &[(Self, &str)] = &[
        (Self::Longest, "longest"),
        (Self::RelativeSpeed, "relative_speed"),
        (Self::Stress, "stress"),
        (Self::Cohesion, "cohesion"),
        (Self::Curvature, "curvature"),
        (Self::Frequency, "frequency"),
        (Self::Impact, "impact"),
    ];
}

stored!(StepLimit as u8: |&limit| limit as u8, |number| Some(StepLimit::NAMED.get(usize::from(number))?.0));

/// The longest step that something allows, in s, with that cause.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Bound {
    pub step: f64,
    pub cause: StepLimit,
}

stored!(Bound { "step" => step, "cause" => cause });

impl Bound {
    pub fn least(self, step: f64, cause: StepLimit) -> Self {
        if step < self.step {
            Self { step, cause }
        } else {
            self
        }
    }
}
