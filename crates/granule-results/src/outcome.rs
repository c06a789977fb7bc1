//! How a run or a packing ended, and how its `summary.json` says so.

/// The `status` in the summary of work that reached its end.
pub const FINISHED: &str = "finished";
/// The `status` in the summary of work that could not go on.
pub const FAILED: &str = "failed";

/// How a run, or the work on a packing, ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// The work reached its end, which for a run is the scene's duration.
    Finished,
    /// The caller stopped the work.
    Interrupted,
    /// The work could not go on, for this reason.
    Failed(String),
}

impl Outcome {
    /// The values of the keys `status` and `error` in a summary.
    pub fn status_and_error(&self) -> (&'static str, Option<&str>) {
        match self {
            Self::Finished => (FINISHED, None),
            Self::Interrupted => ("interrupted", None),
            Self::Failed(reason) => (FAILED, Some(reason)),
        }
    }
}
