//! The times at which both runs' series have a row.
//!
//! A series says nothing of what happened between two rows. A figure that needed a time between one run's rows would
//! depend on its `output.every`, and two identical runs would seem to differ.

use granule_format::figure;

use super::results::Comparison;
use super::saved::SavedRun;

/// Times that differ by less than this share of a step are equal but for rounding.
const ROUNDING: f64 = 1e-6;

/// A row is written at the step nearest to its time. A step that adapts can be several times its mean, so a row is
/// allowed to be this many mean steps from its time.
const STEPS_OFF: f64 = 4.0;

/// The indices, in each run's series, of the rows that both wrote at the same time. The first are those for time zero.
pub(super) fn shared_rows(runs: [&SavedRun; 2]) -> Vec<[usize; 2]> {
    let pair = |(row, &time): (usize, &f64)| {
        let rows = [row, runs[1].nearest_row(time)];
        let is_mutual = runs[0].nearest_row(runs[1].times()[rows[1]]) == row;
        (is_mutual && are_simultaneous(runs, rows)).then_some(rows)
    };
    Vec::from_iter(runs[0].times().iter().enumerate().filter_map(pair))
}

/// Whether two rows were written at the same time, or were due at the same time.
fn are_simultaneous(runs: [&SavedRun; 2], rows: [usize; 2]) -> bool {
    let gap = (runs[0].times()[rows[0]] - runs[1].times()[rows[1]]).abs();
    let step = longer_step(runs);
    match [0, 1].map(|run| runs[run].due_time(rows[run])) {
        _ if gap <= ROUNDING * step => true,
        [Some(first), Some(second)] => {
            (first - second).abs() <= ROUNDING * step && gap <= STEPS_OFF * step
        }
        _ => gap <= 0.5 * step,
    }
}

fn longer_step(runs: [&SavedRun; 2]) -> f64 {
    runs[0].summary.time_step.max(runs[1].summary.time_step)
}

/// Moves the comparison's `from` and `until` to times at which the two series can be compared, and notes any change.
pub(super) fn fit_window(runs: [&SavedRun; 2], shared: &[[usize; 2]], comparison: &mut Comparison) {
    let asked = [comparison.from, comparison.until];
    if asked[1] <= asked[0] {
        return;
    }
    let is_shared = |rows: [usize; 2]| shared.binary_search(&rows).is_ok();
    let times = || shared.iter().map(|rows| runs[0].times()[rows[0]]);
    // The time itself, or that of a shared row that was due then, unless the two series cannot be compared there.
    let fair = |time: f64| {
        let after = runs.map(|run| run.times().partition_point(|&row| row < time));
        let nearest = runs.map(|run| run.nearest_row(time));
        let row_time = runs[0].times()[nearest[0]];
        let is_now = |other: f64| (other - time).abs() <= ROUNDING * longer_step(runs);
        // If both runs have the rows before and after, they are interpolated alike.
        let is_between = is_shared(after) && is_shared(after.map(|row| row.saturating_sub(1)));
        if is_between || (is_shared(nearest) && is_now(row_time)) {
            return Some(time);
        }
        let is_due = |run: usize| runs[run].due_time(nearest[run]).is_some_and(is_now);
        (is_shared(nearest) && (is_due(0) || is_due(1))).then_some(row_time)
    };
    let until = (fair(asked[1]).map(|time| time.min(asked[1])))
        .or_else(|| times().rfind(|&time| time <= asked[1]));
    let Some(until) = until.filter(|&until| until > asked[0]) else {
        return comparison.note(format!(
            "the means are approximate: the two series have no row at the same time after {} s; give both runs the same `output.every`",
            figure(asked[0])
        ));
    };
    // A later start keeps out what `from` was meant to, so it is preferred unless it loses most of the time.
    let distance = |time: &f64| (time - asked[0]).abs();
    let from = fair(asked[0])
        .filter(|&time| time < until)
        .or_else(|| times().find(|time| (asked[0]..=asked[0].midpoint(until)).contains(time)))
        .or_else(|| {
            (times().filter(|&time| time < until))
                .min_by(|a, b| distance(a).total_cmp(&distance(b)))
        })
        .unwrap_or(0.0);
    (comparison.from, comparison.until) = (from, until);
    if asked.map(fair).contains(&None) {
        let ([from, until], [start, end]) = ([from, until].map(figure), asked.map(figure));
        comparison.note(format!(
            "the means are from {from} to {until} s, not from {start} to {end} s, since both series have rows at those times; give both runs the same `output.every` to choose freely"
        ));
    }
}

impl SavedRun {
    /// The time for which a row was written, unless there is a row for every step.
    fn due_time(&self, row: usize) -> Option<f64> {
        let every = (self.scene.output.every).filter(|&every| every > self.summary.time_step)?;
        let (time, is_last) = (self.times()[row], row + 1 == self.times().len());
        Some(if is_last {
            time
        } else {
            (time / every).round() * every
        })
    }

    fn nearest_row(&self, time: f64) -> usize {
        let times = self.times();
        let next = (times.partition_point(|&row| row < time)).min(times.len() - 1);
        next - usize::from(next > 0 && time - times[next - 1] < times[next] - time)
    }
}
