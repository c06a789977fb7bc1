//! The errors of training and using a model.

use granule_io::ArchiveError;

/// Why a model cannot be made or used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum RomError {
    /// The samples or a setting cannot be used. The text says why.
    #[error("{0}")]
    Invalid(String),
    /// A run's samples could not be read.
    #[error(transparent)]
    Samples(Box<dyn std::error::Error + Send + Sync>),
    /// A model's file could not be read or written.
    #[error(transparent)]
    File(#[from] ArchiveError),
}

pub(crate) fn require(valid: bool, cause: &str) -> Result<(), RomError> {
    valid
        .then_some(())
        .ok_or_else(|| RomError::Invalid(cause.into()))
}
