//! What a second sweep keeps, repeats and refuses.

use std::fs;

use super::{campaign, cells};
use crate::Desk;

const SEEDS: &str = r#"runs: (set: {"duration": 0.01}, vary: [List({"seed": [1, 2, 3]})])"#;

/// It holds the run's timings, so it changes if the run is repeated.
fn summary(desk: &Desk, run: usize) -> String {
    desk.read(&format!("runs/study/runs/{run:04}/summary.json"))
}

#[test]
fn only_new_changed_and_lost_runs_are_done() {
    let desk = campaign(SEEDS);
    desk.succeed("sweep study.ron", &[]);
    let before = [0, 1, 2].map(|run| summary(&desk, run));
    fs::remove_file(desk.path("runs/study/runs/0002/final.csv")).unwrap();
    desk.write("ball.ron", format!("// A remark.\n{}", crate::BALL));
    desk.succeed("sweep study.ron", &["runs.vary.0.0.seed=[1, 2, 3, 4]"]);
    assert_eq!(cells(&desk, "status"), ["finished"; 4]);
    assert!(summary(&desk, 1) == before[1] && summary(&desk, 2) != before[2]);

    desk.write("runs/study/runs/0003/notes.txt", "mine");
    for other in [
        "runs.vary.0.0.seed=[1, 2]",
        "runs.vary.0.0.seed=[1, 9, 3, 4]",
    ] {
        let reply = desk.attempt("sweep study.ron", &[other]);
        assert!(reply.status == 2 && reply.stderr.contains("--force"));
    }
    desk.succeed("sweep study.ron --force", &["runs.vary.0.0.seed=[1, 9]"]);
    assert!(summary(&desk, 0) == before[0] && summary(&desk, 1) != before[1]);
    assert!(!desk.path("runs/study/runs/0002").exists());
    assert_eq!(desk.read("runs/study/runs/0003/notes.txt"), "mine");
}

#[test]
fn a_changed_file_is_a_changed_input() {
    let desk = campaign(&format!("states: Files([\"bed.csv\"]), {SEEDS}"));
    for (height, status) in [(1, 0), (1, 0), (2, 2)] {
        desk.write("bed.csv", format!("x,y,z,diameter\n0,0,{height},0.01\n"));
        assert_eq!(desk.attempt("sweep study.ron", &[]).status, status);
    }
}

#[test]
fn other_results_and_its_own_inputs_are_left_alone() {
    let desk = campaign(SEEDS);
    desk.write("table/results.csv", "mine");
    assert_eq!(desk.attempt("sweep study.ron --out table", &[]).status, 2);
    desk.succeed("run ball.ron --out out/runs/0000", &[]);
    assert_eq!(desk.attempt("sweep study.ron --out out", &[]).status, 2);
    let own = r#"states=Files(["out/runs/0000/final.csv"])"#;
    let reply = desk.attempt("sweep study.ron --out out --force", &[own]);
    assert!(reply.status == 2 && reply.stderr.contains("might replace it"));
}

#[cfg(unix)]
#[test]
fn a_stopped_sweep_goes_on_without_force() {
    use std::process::Command;
    use std::time::{Duration, Instant};

    for (signal, status) in [("INT", Some(130)), ("KILL", None)] {
        let desk = campaign(r#"runs: (vary: [List({"duration": [0.01, 1e5, 0.01]})])"#);
        let mut first = String::new();
        for _ in 0..2 {
            let series = desk.path("runs/study/runs/0001/series.csv");
            let _ = fs::remove_file(&series);
            let mut command = desk.command("sweep study.ron --threads 1 --quiet", &[]);
            let (mut child, start) = (command.spawn().unwrap(), Instant::now());
            while !series.exists() && start.elapsed().as_secs() < 60 {
                std::thread::sleep(Duration::from_millis(10));
            }
            let kill = format!("kill -{signal} {}", child.id());
            Command::new("sh").args(["-c", &kill]).status().unwrap();
            assert_eq!(child.wait().unwrap().code(), status);
            assert!(first.is_empty() || first == summary(&desk, 0));
            first = summary(&desk, 0);
        }
        desk.succeed("sweep study.ron --shard 2/3", &[]);
        assert_eq!(cells(&desk, "status"), ["finished", "pending", "finished"]);
    }
}
