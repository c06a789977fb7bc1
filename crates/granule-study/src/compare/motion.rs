//! Comparing the motions of an elastic body, from its snapshots.

use granule_format::SceneError;
use granule_run::{SavedSnapshots, Snapshot};

use super::results::{Comparison, MotionError, ratio};
use super::saved::SavedRun;

pub(super) fn compare(runs: [&SavedRun; 2], comparison: &mut Comparison) -> Result<(), SceneError> {
    let open = |run: &SavedRun| match run.scene.is_lone_elastic_body() {
        true => SavedSnapshots::open(&run.folder, run.summary.particles),
        false => SavedSnapshots::of_any_body(&run.folder),
    };
    let both = match runs.iter().all(|run| run.scene.elastic.is_some()) {
        true => Some([open(runs[0])?, open(runs[1])?]),
        false => None,
    };
    let Some([mut references, mut others]) =
        both.filter(|[first, second]| first.particles() == second.particles())
    else {
        comparison.note("the motions are not compared: the runs are not of one elastic body");
        return Ok(());
    };
    let count = references.particles();
    // Each run takes a snapshot at the step nearest to its time, so two that match can be half a step of each apart.
    // The other run's displacements are extrapolated over that gap with its velocities.
    let near = 0.5 * (runs[0].summary.time_step + runs[1].summary.time_step) * (1.0 + 1e-6);
    let (mut other, mut next, mut shared) = (others.read()?, others.read()?, 0.0);
    let (mut squared, mut size, mut summed) = (0.0, 0.0, 0.0);
    while let Some(reference) = references.read()? {
        let offset = |snapshot: &Snapshot| (snapshot.time - reference.time).abs();
        let gap = |snapshot: &Option<Snapshot>| snapshot.as_ref().map_or(f64::INFINITY, offset);
        while gap(&next) < gap(&other) {
            other = std::mem::replace(&mut next, others.read()?);
        }
        let is_wanted =
            reference.time > comparison.from && reference.time <= comparison.until + near;
        let Some(other) = other.as_ref().filter(|it| is_wanted && offset(it) <= near) else {
            continue;
        };
        let found = (other.displacements.iter().zip(&other.velocities))
            .map(|(shift, velocity)| shift + velocity * (reference.time - other.time));
        let wanted = || reference.displacements.iter();
        let errors = (found.zip(wanted())).map(|(found, wanted)| found.distance_squared(*wanted));
        let error: f64 = errors.sum();
        size += wanted().map(|shift| shift.length_squared()).sum::<f64>();
        (squared, summed, shared) = (squared + error, summed + error.sqrt(), shared + 1.0);
    }
    if (runs[0].scene.elastic.iter()).any(|elastic| !elastic.supports.is_empty()) {
        comparison.note("the forces on supports are not averaged, as the series has only their values at its rows; the report draws both");
    }
    if shared == 0.0 {
        comparison
            .note("the motions are not compared: the runs have no snapshots at the same time");
        return Ok(());
    }
    comparison.motion = Some(MotionError {
        error: (squared / (shared * count as f64)).sqrt(),
        relative: ratio(squared.sqrt(), size.sqrt()),
        functional: summed / (shared * count as f64) * runs[0].summary.time_step,
    });
    Ok(())
}
