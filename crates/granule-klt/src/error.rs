//! The crate's error type.

use granule_contact::PotentialError;
use granule_io::ArchiveError;

/// Why a body cannot be simulated or reduced.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum KltError {
    /// The potential has no physical meaning.
    #[error(transparent)]
    Potential(#[from] PotentialError),
    /// A value of the body or of the settings cannot be used.
    #[error("{0}")]
    Invalid(String),
    /// Two particles are at one place.
    #[error("particles {0} and {1} are at the same place")]
    Coincident(usize, usize),
    /// The potential reaches so far that the lists of neighbours would not fit in memory.
    #[error("a particle has about {0} others within the potential's range")]
    Crowded(usize),
    /// The integrator would amplify the fastest vibration.
    #[error("a step of {step:e} s is unstable; the largest stable one is {largest:.3e} s")]
    #[non_exhaustive]
    Unstable {
        /// The step that was asked for, in s.
        step: f64,
        /// The largest stable step, in s.
        largest: f64,
    },
    /// The motion has become too fast for the step.
    #[error("the motion has diverged")]
    Diverged,
    /// A model was trained on another body. The text says how the two differ.
    #[error("the model was trained on a body with {0}")]
    OtherBody(&'static str),
    /// The runs leave nothing to reduce, for this reason.
    #[error("{0}")]
    NothingToReduce(&'static str),
    /// A model's file cannot be used.
    #[error(transparent)]
    File(#[from] ArchiveError),
}

/// Fails with [`KltError::Invalid`] and this message unless the condition holds.
pub(crate) fn require(holds: bool, cause: &str) -> Result<(), KltError> {
    holds
        .then_some(())
        .ok_or_else(|| KltError::Invalid(cause.to_owned()))
}
