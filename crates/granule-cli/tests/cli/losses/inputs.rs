//! Files that are edited while a campaign reads them.

use std::ops::ControlFlow;

use granule_run::{Existing, Outcome, SimdLevel};
use granule_study::{Campaign, Job, Shard, Stage, Sweep};

use crate::{Desk, PLATE};

const SEEDS: &str = r#"runs: (set: {"duration": 0}, vary: [List({"seed": [1, 2]})])"#;

fn open(desk: &Desk) -> Sweep {
    let campaign = Campaign::load(desk.path("study.ron"), &[]).unwrap();
    Sweep::open(campaign, desk.path("out"), Shard::WHOLE, Existing::Keep).unwrap()
}

fn execute(sweep: &Sweep, job: Job) -> Outcome {
    let report = sweep.execute(job, SimdLevel::best(), |_| ControlFlow::Continue(()));
    report.unwrap().outcome
}

/// Edits `file` between a campaign's two runs, and returns the text that it had.
#[track_caller]
fn assert_edit_fails_the_second_run(desk: &Desk, file: &str, [old, new]: [&str; 2]) -> String {
    let sweep = open(desk);
    let (states, runs) = (sweep.jobs(Stage::States), sweep.jobs(Stage::Runs));
    for job in states.into_iter().chain([runs[0]]) {
        assert_eq!(execute(&sweep, job), Outcome::Finished);
    }
    let text = desk.read(file);
    assert!(text.contains(old), "{text}");
    desk.write(file, text.replace(old, new));
    let outcome = execute(&sweep, runs[1]);
    let names_it = |cause: &str| cause.contains(&format!("{file}` has changed"));
    assert!(
        matches!(&outcome, Outcome::Failed(cause) if names_it(cause)),
        "{outcome:?}"
    );
    text
}

#[test]
fn a_run_never_has_the_fingerprint_of_a_file_that_it_did_not_read() {
    let desk = Desk::new();
    desk.write("bed.csv", "x,y,z,diameter\n0,0,1,0.01\n");
    desk.write_campaign(
        "study.ron",
        &format!("states: Files([\"bed.csv\"]), {SEEDS}"),
    );
    let old = assert_edit_fails_the_second_run(&desk, "bed.csv", [",1,", ",2,"]);
    let heights = || desk.column::<f64>("out/results.csv", "com_z");
    let new = desk.read("bed.csv");
    desk.write("bed.csv", old);
    desk.succeed("sweep study.ron --out out", &[]);
    assert_eq!(heights(), [1.0, 1.0]);
    desk.write("bed.csv", new);
    desk.succeed("sweep study.ron --out out --force", &[]);
    assert_eq!(heights(), [2.0, 2.0]);
}

#[test]
fn an_edited_mesh_is_noticed() {
    let desk = Desk::new();
    desk.write("plate.stl", PLATE);
    let plane = "Plane(point: (0, 0, 0), normal: (0, 0, 1))";
    desk.write(
        "ball.ron",
        crate::BALL.replace(plane, "Mesh(path: \"plate.stl\", scale: 0.001)"),
    );
    desk.write_campaign("study.ron", SEEDS);
    assert_edit_fails_the_second_run(&desk, "plate.stl", ["100", "200"]);
}

#[test]
fn an_edited_state_is_noticed_and_simulated_again() {
    let desk = Desk::new();
    desk.write_campaign(
        "study.ron",
        &format!("states: (set: {{\"duration\": 0}}), {SEEDS}"),
    );
    assert_edit_fails_the_second_run(&desk, "out/states/0000/final.csv", ["0.02", "0.03"]);
    desk.succeed("sweep study.ron --out out", &[]);
    assert_eq!(desk.column::<f64>("out/results.csv", "com_z"), [0.02, 0.02]);
}
