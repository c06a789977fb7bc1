//! Results are never lost: not to another run, an interruption or a failure.

use crate::{BALL, Desk};

#[test]
fn results_are_replaced_only_by_force_and_nothing_else_is() {
    let desk = Desk::new();
    desk.write("out/notes.txt", "mine");
    desk.write("out/frames/clip_00001.vtp", "mine");
    desk.succeed("run ball.ron --out out", &["output.contacts=true"]);
    let first = desk.read("out/final.csv");

    let again = desk.attempt("run ball.ron --out out", &["duration=0.01"]);
    assert!(again.status == 2 && again.stderr.contains("--force"));
    assert_eq!(
        desk.attempt(
            "run ball.ron --out out --force",
            &["particles.0=File(path: \"absent.csv\")"]
        )
        .status,
        2
    );
    assert_eq!(desk.read("out/final.csv"), first);

    desk.succeed(
        "run ball.ron --out out --force",
        &["duration=0.01", "output.frames=false"],
    );
    assert_ne!(desk.read("out/final.csv"), first);
    assert!(!desk.path("out/frames.pvd").exists());
    assert_eq!(desk.path("out/frames").read_dir().unwrap().count(), 1);
    assert_eq!(
        desk.read("out/notes.txt") + &desk.read("out/frames/clip_00001.vtp"),
        "minemine"
    );
}

#[test]
fn a_users_own_scene_is_not_replaced_even_by_force() {
    let desk = Desk::new();
    desk.write("scene.ron", BALL);
    assert_eq!(desk.attempt("run scene.ron --out . --force", &[]).status, 2);
    assert_eq!(desk.read("scene.ron"), BALL);
}

#[test]
fn a_run_can_go_on_from_its_own_folder_and_still_be_repeated() {
    let desk = Desk::new();
    desk.succeed("run ball.ron --out out", &["duration=0.02"]);
    let first = desk.read("out/final.csv");
    desk.succeed(
        "run ball.ron --out out --force",
        &["duration=0.02", "particles.0=File(path: \"out/final.csv\")"],
    );
    let second = desk.read("out/final.csv");
    assert_ne!(second, first);
    assert_eq!(desk.read("out/previous-final.csv"), first);
    desk.succeed("run out/scene.ron --out out --force", &[]);
    assert_eq!(desk.read("out/final.csv"), second);
}

/// Starts a run that would last for hours, disturbs it once it is under way, and returns its exit status.
fn disturbed(desk: &Desk, disturb: impl FnOnce(u32)) -> Option<i32> {
    let mut command = desk.command(
        "run ball.ron --out out --quiet",
        &["duration=1e6", "output.every=100"],
    );
    let mut child = command.stderr(std::process::Stdio::null()).spawn().unwrap();
    while !desk.path("out/frames/particles_00001.vtp").exists()
        && child.try_wait().unwrap().is_none()
    {
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    disturb(child.id());
    child.wait().unwrap().code()
}

#[cfg(unix)]
#[test]
fn an_interrupted_run_saves_the_state_that_it_reached() {
    let desk = Desk::new();
    let interrupt = |process: u32| {
        std::process::Command::new("sh")
            .args(["-c", &format!("kill -INT {process}")])
            .status()
            .unwrap();
    };
    assert_eq!(disturbed(&desk, interrupt), Some(130));
    let summary = desk.summary("out");
    assert_eq!(summary["status"], "interrupted");
    assert_eq!(
        desk.column::<f64>("out/series.csv", "time").pop(),
        summary["simulated_seconds"].as_f64()
    );
    assert_eq!(desk.column::<u64>("out/final.csv", "id"), [0]);
}

#[test]
fn a_run_that_cannot_write_a_frame_saves_the_state_that_it_reached() {
    let desk = Desk::new();
    let remove_frames =
        |_| std::fs::rename(desk.path("out/frames"), desk.path("out/moved")).unwrap();
    assert_eq!(disturbed(&desk, remove_frames), Some(1));
    let summary = desk.summary("out");
    assert!(
        summary["status"] == "failed"
            && summary["error"].as_str().unwrap().contains("cannot write")
    );
    assert_eq!(desk.column::<u64>("out/final.csv", "id"), [0]);
}

#[test]
fn a_step_that_fails_leaves_the_last_good_state() {
    let desk = Desk::new();
    let reply = desk.attempt(
        "run ball.ron --out out",
        &["gravity=(0, 0, 1e30)", "time_step=1e20", "duration=1e21"],
    );
    assert!(
        reply.status == 1 && reply.stderr.contains("step 1 failed"),
        "{}",
        reply.stderr
    );
    assert_eq!(desk.summary("out")["status"], "failed");
    assert_eq!(desk.column::<f64>("out/final.csv", "z"), [0.02]);
}
