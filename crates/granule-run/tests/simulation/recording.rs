//! Recording a simulation that is stepped and steered by hand.

use granule_run::{Run, SavedFields, Start};

use super::saving::add_aggregates;
use super::*;

const FIELDS: &str = "fields=(min: (-1, -2, -1), max: (1, 0, 1), voxels: (1, 1, 1), every: 0.0625)";

fn record(simulation: Simulation) -> (Run, TempDir) {
    let folder = TempDir::new().unwrap();
    (simulation.record(&folder, Existing::Keep).unwrap(), folder)
}

/// The rows of `series.csv`, without the wall time.
fn series(folder: &TempDir) -> Vec<Vec<String>> {
    let text = fs::read_to_string(folder.path().join("series.csv")).unwrap();
    let mut rows = Vec::from_iter(
        text.lines()
            .map(|line| Vec::from_iter(line.split(',').map(str::to_owned))),
    );
    let column = rows[0]
        .iter()
        .position(|title| title == "wall_seconds")
        .unwrap();
    rows.iter_mut().for_each(|row| drop(row.remove(column)));
    rows
}

/// Sets the control to the number of the step, in hundredths, at every step until a time.
fn steer_until(run: &mut Run, time: f64) {
    while run.simulation().time() < time {
        let value = 0.01 * run.simulation().progress().steps as f64;
        run.simulation_mut().set_control("drive", value).unwrap();
        run.step().unwrap();
    }
}

fn recorded_controls(folder: &TempDir) -> Vec<f64> {
    let mut means = Vec::new();
    let fields = SavedFields::open(folder.path()).unwrap();
    fields
        .visit(|_, sample| means.push(sample.controls[0]))
        .unwrap();
    means
}

#[test]
fn stepping_a_run_by_hand_writes_what_the_command_does() {
    for (text, overrides) in [(BED, &[AGGREGATES][..]), (BEAM, &[])] {
        let (mut by_hand, folder) = record(build(text, overrides));
        by_hand.advance(0.3 * by_hand.overview().duration).unwrap();
        while !by_hand.simulation().is_finished() {
            by_hand.simulation_mut().particles();
            by_hand.step().unwrap();
        }
        assert_eq!(by_hand.close().unwrap().outcome, Outcome::Finished);
        let whole = run(build(text, overrides));
        assert_eq!(
            (final_csv(&folder), series(&folder)),
            (final_csv(&whole), series(&whole))
        );
    }
}

#[test]
fn a_steered_run_resumes_and_records_the_means_of_its_controls() {
    let overrides = [FIXED_STEP, FIELDS, "output.checkpoint_every=0"];
    let (mut whole, whole_folder) = record(build(WORKS, &overrides[..2]));
    steer_until(&mut whole, 0.5);
    whole.close().unwrap();
    let means = recorded_controls(&whole_folder);
    assert_eq!(means.len(), 8);
    for (window, mean) in (0..).zip(&means) {
        assert_near(*mean, 0.01 * (16.0 * f64::from(window) + 7.5), 1e-12);
    }
    let summary = fs::read_to_string(whole_folder.path().join("summary.json")).unwrap();
    assert!(summary.contains(r#""steered": true"#));

    let (mut first, folder) = record(build(WORKS, &overrides[..2]));
    steer_until(&mut first, 0.15);
    assert_eq!(first.close().unwrap().outcome, Outcome::Interrupted);
    let resume =
        |overrides| Run::resume(scene(WORKS, overrides), SimdLevel::best(), &folder).unwrap();
    // This one is dropped without being closed, as if it were killed.
    steer_until(&mut resume(&overrides), 0.17);
    let mut last = resume(&overrides[..2]);
    assert!(matches!(last.start(), Start::Checkpoint(from) if from.time > 0.16));
    steer_until(&mut last, 0.5);
    last.close().unwrap();
    assert_eq!(
        (final_csv(&folder), series(&folder)),
        (final_csv(&whole_folder), series(&whole_folder))
    );
    assert_eq!(recorded_controls(&folder), means);
}

#[test]
fn steering_without_a_further_step_reaches_the_last_checkpoint() {
    let (mut first, folder) = record(build(WORKS, &[]));
    first.advance(0.1).unwrap();
    first.close().unwrap();
    let resume = || Run::resume(scene(WORKS, &[]), SimdLevel::best(), &folder).unwrap();
    let mut second = resume();
    second.simulation_mut().set_control("drive", 0.3).unwrap();
    second.close().unwrap();
    assert_eq!(resume().simulation().control("drive").unwrap(), 0.3);
}

#[test]
fn a_run_with_an_added_reduction_resumes_only_with_it() {
    let reduced = || {
        let mut simulation = build(BED, &["duration=1"]);
        add_aggregates(&mut simulation).unwrap();
        simulation
    };
    let (mut first, folder) = record(reduced());
    first.advance(0.8).unwrap();
    first.close().unwrap();
    let given = || scene(BED, &["duration=1"]);
    let error = Run::resume(given(), SimdLevel::best(), &folder).unwrap_err();
    assert!(error.to_string().contains("resume_with"), "{error}");
    let resumed = Run::resume_with(given(), SimdLevel::best(), &folder, add_aggregates).unwrap();
    resumed.finish(|_| ControlFlow::Continue(())).unwrap();
    assert_eq!(final_csv(&folder), final_csv(&run(reduced())));
}

#[test]
fn a_stepped_simulation_is_recorded_from_its_present_time() {
    let mut simulation = build(BED, &[FIXED_STEP]);
    simulation.advance(0.125).unwrap();
    let (mut late, folder) = record(simulation);
    late.step().unwrap();
    drop(late);
    let resumed = Run::resume(scene(BED, &[FIXED_STEP]), SimdLevel::best(), &folder).unwrap();
    resumed.finish(|_| ControlFlow::Continue(())).unwrap();
    let whole = run(build(BED, &[FIXED_STEP]));
    let (rows, all_rows) = (series(&folder), series(&whole));
    assert_eq!(rows[1][0], "0.125");
    assert_eq!(rows[3..], all_rows[5..]);
    assert_eq!(final_csv(&folder), final_csv(&whole));

    let mut simulation = build(WORKS, &[FIELDS]);
    simulation.step().unwrap();
    let error = simulation.record(&folder, Existing::Replace).unwrap_err();
    assert!(
        error
            .to_string()
            .contains("past the start of the scene's `fields`")
    );
    assert_eq!(final_csv(&folder), final_csv(&whole));
}

#[test]
fn a_run_fails_if_its_simulation_is_stepped_without_it() {
    let (mut run, _folder) = record(build(WORKS, &[]));
    run.simulation_mut().step().unwrap();
    assert!(run.step().unwrap_err().to_string().contains("`Run::step`"));
    assert!(matches!(run.close().unwrap().outcome, Outcome::Failed(_)));
}

#[test]
fn a_finished_run_keeps_the_steering_that_it_is_given_before_it_is_closed() {
    let folder = run(build(BED, &[FIXED_STEP]));
    let resume = |duration| {
        Run::resume(
            scene(BED, &[FIXED_STEP, duration]),
            SimdLevel::best(),
            &folder,
        )
        .unwrap()
    };
    let mut finished = resume("duration=0.5");
    assert_eq!(finished.start(), Start::Finished);
    finished.simulation_mut().remove_body("gate").unwrap();
    assert_eq!(finished.close().unwrap().outcome, Outcome::Finished);
    let mut longer = resume("duration=1");
    longer.advance(0.5).unwrap();
    assert!(
        longer
            .simulation_mut()
            .particles()
            .iter()
            .any(|particle| particle.position.z < -0.02)
    );
}
