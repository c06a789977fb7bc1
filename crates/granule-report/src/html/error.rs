//! The errors of writing a report.

use std::io;
use std::path::PathBuf;

/// A report could not be made. Each message ends with the likely fix.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReportError {
    /// There is no such folder, or it has none of the files that a report shows.
    #[error(
        "`{}` is not a folder of results; give one that `run`, `pack`, `shear` or `compare` wrote",
        .0.display()
    )]
    NoResults(PathBuf),
    /// The results are in a format that this version does not know.
    #[error("`{}` is of version {version}; later results need a later Granule", path.display())]
    #[non_exhaustive]
    Version {
        /// The file.
        path: PathBuf,
        /// The version that the file states.
        version: u64,
    },
    /// The file of a comparison is unreadable or malformed.
    #[error("{cause}; compare the runs again")]
    #[non_exhaustive]
    Comparison {
        /// What is wrong, and in which file and line.
        cause: String,
    },
    /// A run has been moved, removed or replaced since it was compared.
    #[error("`{}` no longer holds the run that was compared; compare the runs again", .0.display())]
    Stale(PathBuf),
    /// The operating system could not write the report.
    #[error(
        "{}: cannot write it: {cause}; check that its folder is writable and has room",
        path.display()
    )]
    #[non_exhaustive]
    Write {
        /// The report.
        path: PathBuf,
        /// The system's reason.
        cause: io::Error,
    },
}
