//! Why two runs cannot be compared at all.

use std::path::PathBuf;

use granule_format::{SceneError, figure};

/// A folder cannot be read as a run, or the request does not fit the runs.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CompareError {
    /// Nothing is at this path, or something other than a folder.
    #[error("there is no folder `{}`", .0.display())]
    NoFolder(PathBuf),
    /// A file that every run writes is not there.
    #[error("there is no file `{}`", .0.display())]
    NoFile(PathBuf),
    /// The results are in a format that this version does not know.
    #[error("`{}` holds results of version {version}", folder.display())]
    #[non_exhaustive]
    Version {
        /// The run's folder.
        folder: PathBuf,
        /// The version that the run's summary gives.
        version: u64,
    },
    /// A file is unreadable, malformed, or at odds with the others.
    #[error(transparent)]
    Damaged(#[from] SceneError),
    /// The averages would start outside the time that both runs cover.
    #[error("the averages cannot start at {} s", figure(*from))]
    #[non_exhaustive]
    Window {
        /// The start that was asked for, in s.
        from: f64,
        /// The end of the shorter run, in s.
        until: f64,
    },
}

impl CompareError {
    /// The change that is likely to correct the error.
    pub fn fix(&self) -> String {
        match self {
            Self::NoFolder(_) => "give the folder that `granule run` wrote its results into".into(),
            Self::NoFile(_) => {
                "give the folder of a run that has ended; if it was killed, run it again".into()
            }
            Self::Version { .. } => format!(
                "this Granule reads version {}; later results need a later Granule",
                granule_results::SUMMARY_VERSION
            ),
            Self::Damaged(error) => error.fix.clone(),
            Self::Window { until, .. } => format!(
                "give a time from 0 to below {} s, which both runs reach",
                figure(*until)
            ),
        }
    }
}
