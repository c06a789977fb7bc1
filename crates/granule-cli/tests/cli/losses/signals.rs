//! Hang-ups, and signals that come twice.

use std::process::Command;

use super::wait_until;
use crate::Desk;

const ENDLESS: &str =
    "run ball.ron --out out --set duration=1e6 --set output=(every:1,frames:false)";

#[test]
fn a_hang_up_is_ignored_under_nohup_and_otherwise_saves_the_run() {
    let desk = Desk::new();
    let mut nohup = Command::new("nohup");
    (nohup
        .current_dir(desk.path(""))
        .arg(env!("CARGO_BIN_EXE_granule")))
    .args(ENDLESS.split(' '));
    let mut child = desk.start_until(nohup, "out/series.csv");
    child.signal(&["HUP"]);
    let rows = || desk.read("out/series.csv").lines().count();
    let later = rows() + 200;
    wait_until(|| rows() > later || child.0.try_wait().unwrap().is_some());
    assert!(child.0.try_wait().unwrap().is_none());
    drop(child);

    // The tests themselves may have been started under `nohup`.
    let probe = Command::new("sh")
        .args(["-c", "kill -HUP $$"])
        .status()
        .unwrap();
    if !probe.success() {
        let desk = Desk::new();
        let mut child = desk.start_until(desk.command(ENDLESS, &[]), "out/series.csv");
        child.signal(&["HUP"]);
        assert_eq!(child.wait(), Some(130));
        assert_eq!(desk.summary("out")["status"], "interrupted");
    }
}

#[test]
fn a_signal_that_comes_twice_does_not_skip_the_last_save() {
    // Two different signals are both delivered, where two of one kind may be merged into one.
    for words in [
        ENDLESS,
        "shear --dim 2 --count 200 --fraction 0.88 --points 1000000 --out out",
    ] {
        let desk = Desk::new();
        let mut child = desk.start_until(desk.command(words, &[]), "out/series.csv");
        child.suspend();
        child.signal(&["TERM", "INT", "CONT"]);
        assert_eq!(child.wait(), Some(130));
        assert_eq!(desk.summary("out")["status"], "interrupted");
        assert!(desk.path("out/checkpoint.gcp").exists() && desk.path("out/report.html").exists());
    }
}
