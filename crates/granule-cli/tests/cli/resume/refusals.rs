//! What `--resume` refuses, and that it then changes nothing.

use std::fs;

use super::RESUME_BALL;
use crate::{Desk, PLATE};

#[test]
fn another_scene_or_file_is_refused_by_its_key() {
    let desk = Desk::new();
    desk.write("floor.stl", PLATE);
    let scene = [
        "bodies.floor.shape=Mesh(path: \"floor.stl\")",
        "time_step=0.004",
    ];
    desk.succeed("run ball.ron --out out", &scene);
    let (words, before) = ("run ball.ron --out out --resume", desk.results("out"));
    let longer = |change| [&scene[..], &["duration=1", change]].concat();
    for (change, cause) in [
        (
            "materials.ore.friction=0.4",
            "`materials.ore.friction` is 0.4, and the run in out had 0.9",
        ),
        (
            "particles.0.items.0.diameter=0.02",
            "`particles.0.items.0.diameter` is 0.02",
        ),
        ("time_step=None", "`time_step`"),
        ("reduction=Aggregates()", "`reduction` is not"),
        (
            "sinks.Bin=Sphere(centre: (1, 1, 1), radius: 1)",
            "`sinks.Bin` is not",
        ),
    ] {
        desk.assert_says(words, &longer(change), 2, cause);
    }
    desk.write("floor.stl", PLATE.replace("100", "200"));
    desk.assert_says(
        words,
        &longer("seed=0"),
        2,
        "the file at `bodies.floor.shape.path`",
    );
    assert!(desk.results("out") == before);

    desk.write("moved.stl", PLATE);
    let harmless = [
        "bodies.floor.shape.path=moved.stl",
        "output=(every: 0.25, frames: false)",
    ];
    desk.succeed(words, &[&longer("seed=0")[..], &harmless].concat());
    assert_eq!(desk.series("time").len(), 50 + 3);
}

#[test]
fn only_the_same_scene_begins_again_and_only_if_little_is_lost() {
    let desk = Desk::new();
    desk.write("floor.stl", PLATE);
    let floor = "bodies.floor.shape=Mesh(path: \"floor.stl\")";
    desk.succeed(RESUME_BALL, &[floor]);
    desk.remove(&["checkpoint.gcp", "summary.json"]);
    desk.assert_kept(&[floor, "seed=7"], "`seed` is 7");
    desk.assert_kept(&[], "`bodies.floor.shape` is not");

    let series = desk.read("out/series.csv");
    let header = series.lines().next().unwrap();
    let row = |seconds| vec![seconds; header.split(',').count()].join(",");
    desk.write("out/series.csv", format!("{series}{}\n0.7,1", row("2.1")));
    desk.assert_kept(&[floor], "no checkpoint to go on from");
    desk.write("out/summary.json", r#"{"status": "failed"}"#);
    desk.assert_kept(
        &[floor, "output.checkpoint_every=600"],
        "no checkpoint to go on from",
    );
    desk.remove(&["series.csv"]);
    desk.assert_kept(&[floor], "no checkpoint to go on from");

    desk.write("out/series.csv", format!("{series}{}\n0.7,1", row("1.9")));
    let other = [floor, "duration=0.033", "output.frames=false"];
    desk.assert_says(RESUME_BALL, &other, 0, "starts from the beginning");
    // As a kill before the first row leaves it.
    desk.remove(&["checkpoint.gcp", "summary.json", "final.csv", "series.csv"]);
    desk.assert_says(RESUME_BALL, &other, 0, "starts from the beginning");
}

#[test]
fn a_resume_that_is_refused_changes_nothing() {
    let desk = Desk::new();
    let fields = "fields=(min: (-1, -1, 0), max: (1, 1, 1), voxels: (1, 1, 1), every: 0.1)";
    desk.succeed(RESUME_BALL, &[fields]);
    for (name, cause) in [
        ("series.csv", "series.csv no longer holds"),
        ("fields/density.npy", "density.npy no longer holds"),
        ("scene.ron", "scene.ron"),
    ] {
        let name = format!("out/{name}");
        let good = fs::read(desk.path(&name)).unwrap();
        desk.write(&name, "time\n");
        desk.assert_kept(&[fields, "duration=1"], cause);
        desk.write(&name, good);
    }
    desk.succeed(RESUME_BALL, &[fields, "duration=1"]);
    desk.write("out/checkpoint.gcp", "damaged");
    desk.write("out/series.csv", "time\n");
    desk.assert_kept(&[fields, "duration=2"], "series.csv no longer holds");
}

#[test]
fn an_array_that_has_lost_rows_leaves_the_others_uncut() {
    let desk = Desk::new();
    let fields = "fields=(min: (-1, -1, 0), max: (1, 1, 1), voxels: (1, 1, 1), every: 0.1)";
    for duration in ["duration=0.5", "duration=1"] {
        desk.succeed(RESUME_BALL, &[fields, duration]);
    }
    // The arrays now reach beyond the checkpoint that is left, and the one that is opened last is lost.
    desk.remove(&["checkpoint.gcp", "fields/times.npy"]);
    desk.assert_kept(&[fields, "duration=2"], "times.npy no longer holds");
}
