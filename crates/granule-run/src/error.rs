//! The errors of stepping, reading, steering and saving a simulation.

use granule_format::{SceneError, shorten, suggest};
use granule_io::WriteError;
use granule_results::RunError;

/// A simulation could not do what was asked of it. Unless a step failed, the simulation is as it was before the call.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SimulationError {
    /// The scene has no control, body, joint or material of this name.
    #[error("there is no {kind} `{}`; {fix}", shorten(name))]
    #[non_exhaustive]
    UnknownName {
        /// `"control"`, `"body"`, `"joint"` or `"material"`.
        kind: &'static str,
        /// The name that was given.
        name: String,
        /// The name that was probably meant, or a list of the names.
        fix: String,
    },
    /// No particle has this id.
    #[error(
        "there is no particle with the id {0}; read the ids again after each step, since sinks remove particles"
    )]
    UnknownParticle(u64),
    /// A value or a request was refused.
    #[error("{cause}; {fix}")]
    #[non_exhaustive]
    Refused {
        /// What is wrong with it.
        cause: String,
        /// What is likely to mend it.
        fix: String,
    },
    /// The simulation cannot go on, for this reason. It can still be read.
    #[error("{0}")]
    Failed(String),
    /// A file could not be read or written, or does not fit the simulation.
    #[error(transparent)]
    Files(#[from] RunError),
}

impl SimulationError {
    pub(crate) fn refused(cause: impl Into<String>, fix: impl Into<String>) -> Self {
        let (cause, fix) = (cause.into(), fix.into());
        Self::Refused { cause, fix }
    }
}

impl From<WriteError> for SimulationError {
    fn from(error: WriteError) -> Self {
        Self::Files(error.into())
    }
}

impl From<SceneError> for SimulationError {
    fn from(error: SceneError) -> Self {
        Self::Files(error.into())
    }
}

/// The position of `name` among the scene's `names` of one kind, which is the number that the world knows it by.
pub(crate) fn number_of<'a>(
    kind: &'static str,
    name: &str,
    names: impl Iterator<Item = &'a String> + Clone,
) -> Result<usize, SimulationError> {
    (names.clone().position(|known| known == name)).ok_or_else(|| SimulationError::UnknownName {
        kind,
        name: name.to_owned(),
        fix: match names.clone().next() {
            Some(_) => suggest(name, names.map(String::as_str)),
            None => "the scene has none, so add one to it".to_owned(),
        },
    })
}
