//! Comparing the series. The two runs need not have their rows at the same times.

use std::collections::BTreeMap;

use glam::DVec3;
use granule_format::Scheme;
use granule_results::names::{flow_column, force_columns};

use super::results::{Comparison, Difference, Pair, ratio};
use super::saved::{CENTRE, SavedRun, column};

/// `shared_rows` are the indices of the rows that both runs wrote at the same time.
pub(super) fn compare(
    runs: [&SavedRun; 2],
    shared_rows: &[[usize; 2]],
    comparison: &mut Comparison,
) {
    let (from, until) = (comparison.from, comparison.until);
    comparison.greatest_centre_of_mass_error = greatest_centre_error(runs, shared_rows);
    let rows = runs.map(|run| run.times().partition_point(|&time| time <= until));
    if shared_rows.len() + 1 < rows[0].min(rows[1]) {
        comparison.note(format!(
            "the centres of mass are followed only at the {} times at which both series have a row",
            shared_rows.len()
        ));
    }
    if comparison.greatest_centre_of_mass_error.is_none() {
        comparison.note(
            "the centres of mass are not followed: at no output time do both runs have particles",
        );
    }
    if until <= from {
        let note = "flows, forces and speed are not compared: one of the runs took no steps";
        return comparison.note(note);
    }

    let means = |name: &str| runs.map(|run| run.mean(name, [from, until], 0.0));
    let force = |run: &SavedRun, body: &str| run.mean_force(body, [from, until]);
    let difference = |forces: [DVec3; 2]| Difference::of_vectors(forces, forces[0].length());
    let sinks = runs.map(|run| &run.scene.sinks);
    for sink in shared("sink", runs, sinks, &mut comparison.notes) {
        let flows = Difference::of_numbers(means(&flow_column(sink)));
        comparison.flows.insert(sink.clone(), flows);
    }
    let bodies = runs.map(|run| &run.scene.bodies);
    for body in shared("body", runs, bodies, &mut comparison.notes) {
        let forces = difference(runs.map(|run| force(run, body)));
        comparison.forces.insert(body.clone(), forces);
    }
    if runs.iter().any(|run| !run.scene.bodies.is_empty()) {
        let total = |run: &SavedRun| run.scene.bodies.keys().map(|body| force(run, body)).sum();
        comparison.total_force = Some(difference(runs.map(total)));
    }
    let [reference, other] = reduction_levels(runs, shared_rows, [from, until]);
    comparison.reduction_level = Some(Pair { reference, other });
    speed(runs, comparison);
}

/// The names of the sinks or bodies that both runs have. Adds a note for each that only one run has.
fn shared<'a, T>(
    kind: &str,
    runs: [&SavedRun; 2],
    named: [&'a BTreeMap<String, T>; 2],
    notes: &mut Vec<String>,
) -> impl Iterator<Item = &'a String> + use<'a, T> {
    for (own, others) in [(0, 1), (1, 0)] {
        let folder = runs[own].folder.display();
        let is_alone = |name: &&String| !named[others].contains_key(*name);
        let note = |name| format!("the {kind} `{name}` is not compared: only {folder} has it");
        notes.extend(named[own].keys().filter(is_alone).map(note));
    }
    (named[0].keys()).filter(move |name| named[1].contains_key(*name))
}

fn speed(runs: [&SavedRun; 2], comparison: &mut Comparison) {
    let is_untimed = |run: &&SavedRun| run.series.get("wall_seconds").is_none();
    if let Some(run) = runs.into_iter().find(is_untimed) {
        let folder = run.folder.display();
        let reason = format!("the series of {folder} has no `wall_seconds`");
        return comparison.note(format!("speed is not compared: {reason}"));
    }
    let [reference, other] = runs.map(|run| {
        run.at("wall_seconds", comparison.until) - run.at("wall_seconds", comparison.from)
    });
    comparison.wall_seconds = Some(Pair { reference, other });
    comparison.speed_up = ratio(reference, other);
    let [first, second] = (runs.map(|run| &run.summary))
        .map(|summary| format!("`threads` {} and `simd` {}", summary.threads, summary.simd));
    if first != second {
        let reason = format!("the reference ran with {first}, and the other with {second}");
        comparison.note(format!("the speed-up is not like for like: {reason}"));
    }
}

/// The mean reduction level of each run over a span of time. The series has only its value at each row.
fn reduction_levels(runs: [&SavedRun; 2], shared_rows: &[[usize; 2]], span: [f64; 2]) -> [f64; 2] {
    let are_both_reduced = runs.iter().all(|run| run.scene.reduction.is_some());
    let covers_span =
        |rows: &[usize; 2]| runs[0].times()[rows[0]] + runs[0].summary.time_step >= span[1];
    [0, 1].map(|index| {
        let run = runs[index];
        let is_whole_run = span == [0.0, run.summary.simulated_seconds];
        if let Some(level) = run.summary.mean_reduction_level.filter(|_| is_whole_run) {
            level
        } else if are_both_reduced && shared_rows.last().is_some_and(covers_span) {
            let (times, levels) = (run.times(), column(&run.series, "reduction_level"));
            let rows = shared_rows.iter().map(|rows| rows[index]);
            mean(rows.map(|row| (times[row], levels[row])), span)
        } else {
            run.mean("reduction_level", span, 0.0)
        }
    })
}

/// The greatest distance between the runs' centres of mass at the rows that both have, in m.
fn greatest_centre_error(runs: [&SavedRun; 2], shared_rows: &[[usize; 2]]) -> Option<f64> {
    let distance = |rows: &[usize; 2]| {
        // The two rows can be part of a step apart.
        let time = runs[0].times()[rows[0]];
        let [reference, other] = runs.map(|run| DVec3::from(CENTRE.map(|name| run.at(name, time))));
        Some(reference.distance(other)).filter(|distance| !distance.is_nan())
    };
    shared_rows.iter().filter_map(distance).reduce(f64::max)
}

/// The time average over a span of values that each hold from the time before until their own.
fn mean(rows: impl Iterator<Item = (f64, f64)>, [from, until]: [f64; 2]) -> f64 {
    let (mut before, mut integral) = (0.0_f64, 0.0);
    for (time, value) in rows {
        integral += value * (time.min(until) - before.max(from)).max(0.0);
        before = time;
    }
    integral / (until - from)
}

impl SavedRun {
    /// The mean force on a body over a span of time, in N.
    pub(crate) fn mean_force(&self, body: &str, span: [f64; 2]) -> DVec3 {
        DVec3::from(force_columns(body).map(|name| self.mean(&name, span, self.force_lag())))
    }

    /// A column's value at any time of the run, interpolated linearly between the rows.
    fn at(&self, name: &str, time: f64) -> f64 {
        let (times, values) = (self.times(), column(&self.series, name));
        let next = (times.partition_point(|&row| row < time)).min(times.len() - 1);
        if next == 0 || times[next] <= time {
            return values[next];
        }
        let share = (time - times[next - 1]) / (times[next] - times[next - 1]);
        values[next - 1] + share * (values[next] - values[next - 1])
    }

    /// The time average of a column whose rows are themselves means since the row before, over times that `lag`
    /// behind those of the rows.
    pub(crate) fn mean(&self, name: &str, span: [f64; 2], lag: f64) -> f64 {
        let lagged = |time: f64| (time - lag).max(0.0);
        let times = self.times().iter().copied().map(lagged);
        mean(
            times.zip(column(&self.series, name).iter().copied()),
            span.map(lagged),
        )
    }

    /// How far the time that the forces stand for lags behind the rows, in s. The default scheme begins with half a
    /// step's impulse. Release 0.1.0, whose series has no `time_step`, counted that as a whole step.
    fn force_lag(&self) -> f64 {
        let lags =
            self.scene.solver.scheme == Scheme::Spook && self.series.get("time_step").is_some();
        // A run that adapts its step can be over before half of the longest has passed.
        let step = self.summary.time_step.min(self.summary.simulated_seconds);
        if lags { 0.5 * step } else { 0.0 }
    }
}
