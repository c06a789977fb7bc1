//! Fitting a reduced model to the results of runs, and testing one against others.

mod assess;
mod elastic;
mod files;
mod hybrid_files;
mod reduced;
mod replay;
mod runs;
mod velocity_field;

use std::path::Path;

use granule_format::SceneError;

pub use assess::{Assessment, Errors, LoadErrors, RunErrors, TimeSeries};
pub use elastic::{ElasticRuns, HybridRequest};
pub use hybrid_files::TrainedHybrid;
pub use runs::TrainingRuns;
pub use velocity_field::{Fit, TrainedField};

/// A model could not be trained or tested.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum TrainError {
    /// The runs, the model or the place for the results cannot be used.
    #[error(transparent)]
    Input(#[from] SceneError),
    /// A result could not be written.
    #[error(transparent)]
    Write(Box<dyn std::error::Error + Send + Sync>),
}

impl TrainError {
    fn write(cause: impl std::error::Error + Send + Sync + 'static) -> Self {
        Self::Write(Box::new(cause))
    }
}

/// The error for a file or folder that cannot be used. Its cause is the `path`, followed by the `fault`.
fn refuse(path: &Path, fault: &str, fix: &str) -> SceneError {
    SceneError::new(format!("{} {fault}", path.display()), fix)
}
