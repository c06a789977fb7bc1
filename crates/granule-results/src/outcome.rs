//! How a run or a packing ended, and how its `summary.json` says so.

/// The `status` in the summary of work that reached its end.
pub const FINISHED: &str = "finished";
/// The `status` in the summary of work that could not go on.
pub const FAILED: &str = "failed";

/// How a run ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// It reached the scene's duration.
    Finished,
    /// The caller stopped it.
    Interrupted,
    /// It could not go on, for this reason.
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
