//! The errors of one run against another, from the folders that they wrote.

mod error;
mod history;
mod measures;
mod motion;
mod results;
mod rows;
mod saved;
mod state;

use std::path::Path;

use granule_format::figure;
use granule_results::FINISHED;
use granule_results::names::SERIES;

pub use error::CompareError;
pub use results::{Comparison, Difference, MotionError, Pair, PositionErrors, SurfaceError};
pub(crate) use saved::SavedRun;
pub(crate) use state::surface_error;

/// Compares the run in `other` with that in `reference`. Time averages and the speed-up cover the
/// simulated time from `from`, in s, to the end of the shorter run. Where the runs wrote their rows at
/// different times, that span is moved to rows that both have.
///
/// # Errors
///
/// If a folder does not hold a run that can be read, or `from` is outside the runs. What merely
/// cannot be compared is left out, and explained in [`Comparison::notes`].
pub fn compare(
    reference: impl AsRef<Path>,
    other: impl AsRef<Path>,
    from: f64,
) -> Result<Comparison, CompareError> {
    let reference = SavedRun::read(reference.as_ref())?;
    let runs = [&reference, &SavedRun::read(other.as_ref())?];
    let ends = runs.map(|run| run.summary.simulated_seconds);
    let until = ends[0].min(ends[1]);
    if from != 0.0 && !(0.0..until).contains(&from) {
        return Err(CompareError::Window { from, until });
    }
    let mut comparison = Comparison {
        from,
        until,
        ..Comparison::default()
    };
    for run in runs.iter().filter(|run| run.summary.status != FINISHED) {
        let (name, time) = (run.folder.display(), figure(run.summary.simulated_seconds));
        comparison.note(format!("{name} did not finish, but stopped at {time} s"));
    }
    for run in runs {
        if let Some(doubt) = run.series.warning() {
            comparison.note(doubt.in_file(&run.folder.join(SERIES)));
        }
    }
    let shared_rows = rows::shared_rows(runs);
    rows::fit_window(runs, &shared_rows, &mut comparison);
    if runs.iter().any(|run| run.scene.elastic.is_some()) {
        motion::compare(runs, &mut comparison)?;
    }
    if !runs.iter().any(|run| run.scene.is_lone_elastic_body()) {
        state::compare(runs, &mut comparison);
    }
    history::compare(runs, &shared_rows, &mut comparison);
    measures::compare(runs, &mut comparison);
    Ok(comparison)
}
