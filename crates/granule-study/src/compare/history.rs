//! Comparing the series. The two runs need not have their rows at the same times.

use std::collections::BTreeMap;

use glam::DVec3;
use granule_results::names::{flow_column, force_columns};

use super::results::{Comparison, Difference, Pair, ratio};
use super::saved::{CENTRE, SavedRun, column};

pub(super) fn compare(runs: [&SavedRun; 2], comparison: &mut Comparison) {
    let (from, until) = (comparison.from, comparison.until);
    comparison.greatest_centre_of_mass_error = greatest_centre_error(runs, until);
    if comparison.greatest_centre_of_mass_error.is_none() {
        comparison.note(
            "the centres of mass are not followed: at no output time do both runs have particles",
        );
    }
    if until <= from {
        let note = "flows, forces and speed are not compared: one of the runs took no steps";
        return comparison.note(note);
    }

    let means = |name: &str| runs.map(|run| run.mean(name, from, until));
    let force = |run: &SavedRun, body: &str| {
        DVec3::from(force_columns(body).map(|name| run.mean(&name, from, until)))
    };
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
    let [reference, other] = means("reduction_level");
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

/// The greatest distance between the runs' centres of mass, in m. It is taken at the rows of the sparser series, so
/// that only the denser one is interpolated.
fn greatest_centre_error(runs: [&SavedRun; 2], until: f64) -> Option<f64> {
    let rows = |run: &SavedRun| run.times().partition_point(|&time| time <= until);
    let sparser = runs[usize::from(rows(runs[1]) < rows(runs[0]))];
    let distance = |&time: &f64| {
        let [reference, other] = runs.map(|run| DVec3::from(CENTRE.map(|name| run.at(name, time))));
        Some(reference.distance(other)).filter(|distance| !distance.is_nan())
    };
    (sparser.times()[..rows(sparser)].iter().chain([&until]))
        .filter_map(distance)
        .reduce(f64::max)
}

impl SavedRun {
    fn times(&self) -> &[f64] {
        column(&self.series, "time")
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

    /// The time average of a column whose rows are themselves means over the time since the row before.
    fn mean(&self, name: &str, from: f64, until: f64) -> f64 {
        let values = &column(&self.series, name)[1..];
        let rows = self.times().windows(2).zip(values);
        let integral = rows.fold(0.0, |sum, (ends, value)| {
            sum + value * (ends[1].min(until) - ends[0].max(from)).max(0.0)
        });
        integral / (until - from)
    }
}
