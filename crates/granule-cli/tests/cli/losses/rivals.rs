//! A command that finds another at work in its folder.

use super::tree;
use crate::Desk;

/// The second run never ends.
const ENDLESS: &str =
    r#"runs: (set: {"output.frames": false}, vary: [List({"duration": [0.01, 1e5, 0.02, 0.03]})])"#;
const OTHER: &str = r#"runs: (set: {"duration": 0.01}, vary: [List({"seed": [7]})])"#;

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write_campaign("endless.ron", ENDLESS);
    desk.write_campaign("other.ron", OTHER);
    desk
}

#[track_caller]
fn assert_kept_out(desk: &Desk, rivals: &[&str]) {
    let before = tree(&desk.path("out"));
    for words in rivals {
        let reply = desk.attempt(words, &[]);
        let is_refused = reply.status == 2 && reply.stderr.contains("another run is writing it");
        assert!(is_refused, "{words}: {}", reply.stderr);
        assert!(
            tree(&desk.path("out")) == before,
            "{words} changed the folder"
        );
    }
}

#[test]
fn every_command_that_writes_a_folder_keeps_all_others_out() {
    let desk = desk();
    desk.succeed("run ball.ron --out a", &["duration=0.01"]);
    desk.succeed(
        "run cantilever --out beam",
        &["duration=0.01", "output.frames=false"],
    );
    for (owner, sign) in [
        ("sweep endless.ron --threads 1", "out/runs/0001/series.csv"),
        (
            "shear --dim 2 --count 200 --fraction 0.88 --points 1000000",
            "out/frames.pvd",
        ),
        (
            "pack --dim 3 --count 30000 --fraction 0.645 --threads 1",
            "out/frames",
        ),
        ("run ball.ron --set duration=1e5", "out/series.csv"),
    ] {
        let _ = std::fs::remove_dir_all(desk.path("out"));
        let child = desk.start_until(desk.command(&format!("{owner} --out out"), &[]), sign);
        child.suspend();
        assert_kept_out(
            &desk,
            &[
                "sweep other.ron --out out --force",
                "sweep endless.ron --out out",
                "sweep endless.ron --out out --shard 1/2",
                "pack --dim 2 --count 40 --fraction 0.88 --out out --force",
                "shear --dim 2 --count 40 --fraction 0.88 --points 2 --out out --resume",
                "run ball.ron --out out --force",
                "compare a a --out out",
                "train beam --out out/model.gkl --force",
            ],
        );
        // A killed owner's lock does not count, and its file is tidied away.
        drop(child);
        desk.succeed(
            "pack --dim 2 --count 40 --fraction 0.88 --out out --force",
            &[],
        );
        assert!(
            !tree(&desk.path("out"))
                .keys()
                .any(|path| path.to_string_lossy().starts_with('.'))
        );
    }
}

#[test]
fn only_other_shards_of_the_same_campaign_share_a_folder() {
    let desk = desk();
    let first = desk.command("sweep endless.ron --out out --shard 0/2 --threads 1", &[]);
    let first = desk.start_until(first, "out/runs/0001/series.csv");
    first.suspend();
    assert_kept_out(
        &desk,
        &[
            "sweep endless.ron --out out --shard 0/2",
            "sweep endless.ron --out out",
            "sweep endless.ron --out out --shard 1/2 --force --set seed=5",
            "run ball.ron --out out/runs/0001 --force",
        ],
    );
    desk.succeed("sweep endless.ron --out out --shard 1/2", &[]);
    let statuses: Vec<String> = desk.column("out/results.csv", "status");
    assert_eq!(statuses, ["finished", "pending", "finished", "finished"]);
    // This shard of another division has only the run that the first is doing.
    let before = tree(&desk.path("out"));
    let reply = desk.attempt("sweep endless.ron --out out --shard 1/4", &[]);
    assert!(reply.status == 1 && reply.stderr.contains("another run is writing it"));
    assert!(tree(&desk.path("out")) == before);
}

#[test]
fn a_campaign_does_not_take_a_run_that_replaced_its_own_for_its_own() {
    let desk = desk();
    desk.succeed("sweep other.ron --out out", &[]);
    let own = desk.read("out/runs/0000/final.csv");
    desk.succeed(
        "run ball.ron --out out/runs/0000 --force",
        &["duration=0.03"],
    );
    assert_eq!(desk.attempt("sweep other.ron --out out", &[]).status, 2);
    desk.succeed("sweep other.ron --out out --force", &[]);
    assert_eq!(desk.read("out/runs/0000/final.csv"), own);
}
