//! Runs that were killed or stopped, and checkpoints that were damaged.

use std::fs;
use std::thread::sleep;
use std::time::Duration;

use serde_json::Value;

use super::{CHECKPOINT, RESUME, RESUME_BALL};
use crate::{Desk, number};

#[test]
fn a_run_that_is_killed_twenty_times_ends_as_if_it_never_was() {
    let desk = Desk::with_works();
    let long = ["duration=4", "output.checkpoint_every=0.002"];
    desk.succeed("run works.ron --out whole --threads 1", &long[..1]);
    let summary = desk.summary("whole");
    assert!(
        number(&summary["mean_reduction_level"]) > 0.3
            && number(&summary["sinks"]["bin"]["particles"]) > 50.0
    );
    let mut random = 8_u64;
    for kill in 0..20 {
        random = random
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        let mut child = desk.under_way(RESUME, &long, 2 * kill + (random >> 63) as usize);
        sleep(Duration::from_micros((random >> 32) % 4000));
        child.kill().unwrap();
        assert!(!child.wait().unwrap().success() && !desk.path("out/summary.json").exists());
    }
    desk.assert_says(RESUME, &long[..1], 0, "going on from the checkpoint");
    desk.assert_same_results("whole", "out");
}

#[test]
fn results_without_a_checkpoint_are_kept_unless_they_are_unfinished() {
    let (desk, words) = (Desk::new(), "run ball.ron --out out --resume");
    desk.succeed("run ball.ron --out whole", &[]);
    desk.succeed(words, &[]);
    fs::remove_file(desk.path("out/checkpoint.gcp")).unwrap();
    desk.assert_says(words, &[], 2, "no checkpoint to go on from");
    fs::remove_file(desk.path("out/summary.json")).unwrap();
    desk.assert_says(words, &[], 0, "starts from the beginning");
    desk.assert_same_results("whole", "out");
}

#[test]
fn a_run_that_stopped_while_it_cleared_its_folder_begins_again() {
    let desk = Desk::new();
    desk.succeed(RESUME_BALL, &["duration=0.02"]);
    let first = desk.read("out/final.csv");
    let own = ["particles.0=File(path: \"out/final.csv\")", "duration=0.02"];
    // It cannot be removed, so the clearing stops half way.
    let obstacle = desk.path("out/aggregates.csv");
    fs::create_dir(&obstacle).unwrap();
    desk.assert_says("run ball.ron --out out --force", &own, 2, "aggregates.csv");
    fs::remove_dir(obstacle).unwrap();
    desk.assert_kept(&[own[0], "seed=7"], "`seed` is 7");
    desk.assert_says(RESUME_BALL, &own, 0, "starts from the beginning");
    assert_eq!(desk.read("out/previous-final.csv"), first);
    desk.assert_repeats();
}

#[test]
fn a_run_whose_series_is_cut_no_longer_counts_as_finished() {
    let desk = Desk::new();
    let short = ["time_step=0.004", "output.every=0.1", "duration=0.14"];
    desk.succeed(RESUME_BALL, &short);
    let (times, scene) = (desk.series("time"), desk.read("out/scene.ron"));
    // The collection cannot be written, so the run stops just after the cut.
    let obstacle = desk.path("out/frames.pvd.partial");
    fs::create_dir(&obstacle).unwrap();
    assert_ne!(desk.attempt(RESUME_BALL, &short[..2]).status, 0);
    assert!(desk.series("time").len() < times.len() && !desk.path("out/summary.json").exists());
    assert_eq!(desk.read("out/scene.ron"), scene);
    fs::remove_dir(obstacle).unwrap();
    desk.succeed(RESUME_BALL, &short);
    assert_eq!(desk.series("time"), times);
}

#[test]
fn a_damaged_checkpoint_gives_way_to_the_one_before() {
    let desk = Desk::with_works();
    desk.succeed("run works.ron --out whole --threads 1", &["duration=0.4"]);
    desk.succeed(RESUME, &["duration=0.13"]);
    let (latest, previous) = (
        desk.path("out/checkpoint.gcp"),
        desk.path("out/previous-checkpoint.gcp"),
    );
    let cut_short = || fs::write(&latest, &fs::read(&latest).unwrap()[..5000]).unwrap();
    let at_odds = || {
        let (header, payload): (Value, _) = CHECKPOINT.read(&latest).unwrap();
        CHECKPOINT
            .write(&latest, &header, &vec![255; payload.len()])
            .unwrap();
    };
    let missing = || fs::remove_file(&latest).unwrap();
    desk.succeed(RESUME, &["duration=0.4"]);
    for (damage, cause) in [
        (&cut_short as &dyn Fn(), "damaged"),
        (&at_odds, "at odds"),
        (&missing, "is missing"),
    ] {
        damage();
        let said = desk.succeed(RESUME, &["duration=0.4"]).stderr;
        assert!(
            said.contains(cause) && said.contains("the checkpoint before it, at 0.132 s"),
            "{said}"
        );
        desk.assert_same_results("whole", "out");
    }
    cut_short();
    fs::write(previous, "").unwrap();
    desk.assert_says(RESUME, &[], 2, "no checkpoint can be used");
    desk.assert_same_results("whole", "out");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_reported_and_leaves_the_last_checkpoint() {
    let desk = Desk::with_works();
    desk.succeed("run works.ron --out whole --threads 1", &["duration=0.4"]);
    desk.succeed(RESUME, &["duration=0.13"]);
    let good = fs::read(desk.path("out/checkpoint.gcp")).unwrap();
    std::os::unix::fs::symlink("/dev/full", desk.path("out/next-checkpoint.gcp.partial")).unwrap();
    desk.assert_says(
        RESUME,
        &["output.checkpoint_every=0"],
        1,
        "checkpoint.gcp: cannot write it: No space left",
    );
    assert_eq!(desk.summary("out")["status"], "failed");
    assert!(fs::read(desk.path("out/checkpoint.gcp")).unwrap() == good);
    desk.succeed(RESUME, &["duration=0.4"]);
    desk.assert_same_results("whole", "out");
}

#[cfg(unix)]
#[test]
fn a_run_has_its_folder_to_itself_and_goes_on_after_a_signal() {
    let desk = Desk::with_works();
    let mut child = desk.under_way(RESUME, &["duration=400"], 4);
    let signal = |name: &str| {
        let script = format!("kill -{name} {}", child.id());
        assert!(
            std::process::Command::new("sh")
                .args(["-c", &script])
                .status()
                .unwrap()
                .success()
        );
    };
    signal("STOP");
    let others = [RESUME, "run ball.ron --out out --force"].map(|words| desk.attempt(words, &[]));
    ["TERM", "CONT"].into_iter().for_each(signal);
    assert_eq!(child.wait().unwrap().code(), Some(130));
    for other in others {
        assert!(
            other.status == 2 && other.stderr.contains("another run is writing it"),
            "{}",
            other.stderr
        );
    }
    let duration = format!(
        "duration={}",
        number(&desk.summary("out")["simulated_seconds"]) + 0.2
    );
    desk.assert_says(RESUME, &[&duration], 0, "going on");
    desk.succeed("run works.ron --out whole --threads 1", &[&duration]);
    desk.assert_same_results("whole", "out");
}
