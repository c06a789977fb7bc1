//! The errors for a request that cannot be met.

use granule_format::{AXES, SceneError, figure};
use granule_quasistatic::PackingError;

pub(crate) fn require(holds: bool, cause: impl Into<String>, fix: &str) -> Result<(), SceneError> {
    (holds.then_some(())).ok_or_else(|| SceneError::new(cause, fix))
}

/// Turns the minimiser's refusal of the input into an error with advice, which is `fix` unless there is better.
pub(crate) fn refusal(error: &PackingError, fix: &str) -> SceneError {
    match *error {
        PackingError::CellTooSmall {
            axis,
            length,
            needed,
            ..
        } => {
            let (axis, length, needed) = (AXES[axis], figure(length), figure(needed));
            let cause = format!(
                "the cell is {length} long along {axis}, but its largest particle needs over {needed}"
            );
            SceneError::new(cause, "use more particles or a larger cell")
        }
        _ => SceneError::new(error.to_string(), fix),
    }
}
