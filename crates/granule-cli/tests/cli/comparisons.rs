//! A comparison must not depend on what is in flight, on when rows were written, or on what the folders are called.

use std::fmt::Write;
use std::fs;

use serde_json::Value;

use crate::{Desk, assert_close, number};

#[track_caller]
fn compare(desk: &Desk, words: &str) -> Value {
    serde_json::from_str(&desk.succeed(&format!("compare {words} --json"), &[]).stdout).unwrap()
}

#[test]
fn a_stream_changes_neither_a_piles_height_nor_its_angle() {
    let desk = Desk::new();
    // Stairs of 45°, with or without a solid stream that lands on their lower half at 1 m/s.
    for (folder, top) in [("bare", 0), ("fed", 30)] {
        let mut file = "x,y,z,diameter,vx,vy,vz\n".to_owned();
        for (x, y) in (0..12).flat_map(|x| (0..4).map(move |y| (x, y))) {
            for z in 0..(x + 2).max(if x < 6 { top } else { 0 }) {
                let [east, north, up] = [x, y, z].map(|site| 0.01 * (f64::from(site) + 0.5));
                writeln!(
                    file,
                    "{east},{north},{up},0.01,0,0,{}",
                    -i32::from(z >= x + 2)
                )
                .unwrap();
            }
        }
        desk.write("pile.csv", file);
        let source = r#"particles=[File(path: "pile.csv", material: "ore")]"#;
        let overrides = [
            source,
            "duration=0",
            "measures.side=Repose(along: (1, 0, 0))",
        ];
        desk.succeed(&format!("run ball.ron --out {folder}"), &overrides);
        assert_close(
            number(&desk.summary(folder)["measures"]["side"]["angle"]),
            45.0,
            1e-9,
        );
    }
    let comparison = compare(&desk, "bare fed");
    assert_close(number(&comparison["pile_height"]["other"]), 0.125, 1e-9);
    assert_close(number(&comparison["slope_degrees"]["other"]), 45.0, 1e-9);
    assert_eq!(comparison["surface_height"]["error"], 0.0);
}

#[test]
fn identical_runs_do_not_differ_whenever_they_wrote_their_rows() {
    let desk = Desk::new();
    let run = |folder: &str, every: f64, duration: f64| {
        let overrides = [
            "particles.1=Emit(region: Box(min: (-0.05, -0.02, 0.03), max: (0.05, 0.02, 0.06)), rate: KilogramsPerSecond(0.5), sizes: Single(0.01), material: ore)",
            "particles.2=Fill(region: Box(min: (-0.55, 0, 0), max: (-0.5, 0.05, 0.04)), count: 20, sizes: Single(0.012), material: ore)",
            "materials.ore.rolling=0.3",
            "materials.steel.rolling=0.3",
            "sinks.bin=Box(min: (0.01, -1, -1), max: (1, 1, 0.02))",
            "reduction=Aggregates(economise: false)",
            "time_step=0.002",
            &format!("output=(every: {every}, frames: false)"),
            &format!("duration={duration}"),
        ];
        desk.succeed(
            &format!("run ball.ron --out {folder} --force --threads 1"),
            &overrides,
        );
    };
    run("a", 0.03, 1.0);
    // The other run's interval and duration, the start that is asked for, and the span that the means then cover.
    for (every, duration, asked, span) in [
        (0.07, 1.0, 0.0, [0.0, 1.0]),
        (0.07, 1.0, 0.25, [0.42, 1.0]),
        (0.07, 0.92, 0.25, [0.42, 0.84]),
        (0.12, 1.0, 0.3, [0.36, 1.0]),
        (0.1117, 1.0, 0.3, [0.0, 1.0]),
        (0.03, 1.0, 0.25, [0.25, 1.0]),
    ] {
        run("b", every, duration);
        let found = compare(&desk, &format!("a b --from {asked}"));
        assert!(number(&found["flows"]["bin"]["reference"]) > 0.1, "{found}");
        for error in [
            "/flows/bin/error",
            "/forces/floor/error",
            "/greatest_centre_of_mass_error",
        ] {
            assert_eq!(found.pointer(error).unwrap(), 0.0, "{error} of {found}");
        }
        let level = &found["reduction_level"];
        assert!(
            number(&level["other"]) > 0.0 && level["other"] == level["reference"],
            "{found}"
        );
        assert_close(number(&found["from"]), span[0], 1e-9);
        assert_close(number(&found["until"]), span[1], 1e-9);
        let is_explained = found["notes"].to_string().contains("the means are from");
        assert_eq!(is_explained, span != [asked, duration], "{found}");
    }
}

#[test]
fn folders_with_the_same_last_names_get_comparisons_of_their_own() {
    let desk = Desk::new();
    for folder in ["dry/a", "dry/b", "wet/a", "wet/b"] {
        desk.succeed(&format!("run ball.ron --out {folder}"), &["duration=0.01"]);
    }
    let folder_of = |words: &str| {
        let said = desk
            .succeed(&format!("compare {words}"), &[])
            .stderr
            .replace('\\', "/");
        said.split('/').nth(1).unwrap().to_owned()
    };
    assert_eq!(folder_of("dry/a dry/b"), "b-vs-a");
    assert_eq!(folder_of("wet/a wet/b"), "b-vs-a-2");
    assert_eq!(folder_of("dry/a wet/b"), "b-vs-a-3");
    assert!(!desk.read("runs/b-vs-a/comparison.json").contains("wet"));
    assert_eq!(folder_of("./dry/a/ wet/../dry/b"), "b-vs-a");
    fs::remove_dir_all(desk.path("runs/b-vs-a")).unwrap();
    assert_eq!(folder_of("wet/a wet/b"), "b-vs-a-2");
}

#[test]
fn runs_with_one_interval_share_all_rows_whatever_their_steps() {
    let desk = Desk::new();
    let drop = "particles.0.items.0.position=(0, 0, 0.5)";
    desk.succeed("run ball.ron --out a", &[drop]);
    desk.succeed("run ball.ron --out b", &[drop, "solver.accuracy=1.37"]);
    for from in [0.1, 0.105, 0.33] {
        let found = compare(&desk, &format!("a b --from {from}"));
        assert!(!found["notes"].to_string().contains("row"), "{found}");
        assert!((number(&found["from"]) - from).abs() < 0.005, "{found}");
    }
}

#[test]
fn a_series_that_is_cut_within_its_last_number_is_noted() {
    let desk = Desk::new();
    desk.succeed("run ball.ron --out a", &[]);
    assert!(
        !desk
            .succeed("compare a a", &[])
            .stdout
            .contains("series.csv")
    );
    // The floor's force becomes the last column, and loses its last digits.
    let series = desk.read("a/series.csv");
    let last = series
        .split(',')
        .position(|title| title == "force_floor_z")
        .unwrap();
    let rows = series
        .lines()
        .map(|row| Vec::from_iter(row.split(',').take(last + 1)).join(","));
    let whole = Vec::from_iter(rows).join("\n");
    desk.write("a/series.csv", &whole[..whole.len() - 12]);
    assert!(
        desk.succeed("compare a a", &[])
            .stdout
            .contains("series.csv")
    );
}

const ROCK: &str = r#"materials={"ore": (density: 2500, stiffness: Linear(1e5), restitution: 0.2, friction: 0.25),
    "steel": (stiffness: Linear(1e5), restitution: 0.2, friction: 0.25)}"#;
const SLICE: &str = "periodic=(y: (0, 0.04))";

#[test]
fn a_stream_that_is_thrown_upward_is_no_pile() {
    let desk = Desk::new();
    let sling = r#"particles=[Emit(region: Box(min: (0, 0, 0.3), max: (0.05, 0.04, 0.33)), rate: PerSecond(1200),
        velocity: (1.5, 0, 1.5), sizes: Single(0.01), material: "ore")]"#;
    let flags = [
        ROCK,
        SLICE,
        sling,
        "duration=0.3",
        r#"measures={"heap": Repose()}"#,
    ];
    desk.succeed("run ball.ron --out out", &flags);
    assert_eq!(desk.last("force_floor_z"), 0.0);
    assert!(
        desk.series("measure_heap_angle")
            .iter()
            .all(|angle| angle.is_nan())
    );
    assert!(compare(&desk, "out out")["pile_height"].is_null());
}

#[test]
fn the_load_of_a_steep_smooth_chute_is_not_in_flight() {
    let desk = Desk::new();
    // A layer slides down a slope of 58°, and gains speed at over two thirds of gravity.
    let (sine, cosine) = 58_f64.to_radians().sin_cos();
    let chute = format!("bodies.floor.shape.normal=({sine}, 0, {cosine})");
    let feed = r#"particles=[Emit(region: Box(min: (0, 0, 0), max: (0.06, 0.04, 0.06)), rate: PerSecond(1500),
        velocity: (0, 0, -0.5), sizes: Uniform(min: 0.009, max: 0.011), material: "ore")]"#;
    let measure = r#"measures={"load": Repose(along: (1, 0, 0), region: Box(min: (-1, -1, -9), max: (9, 1, -0.12)))}"#;
    desk.succeed(
        "run ball.ron --out out",
        &[ROCK, SLICE, &chute, feed, measure],
    );
    for angle in desk.series("measure_load_angle").iter().rev().take(10) {
        assert_close(*angle, -58.0, 0.05);
    }
    assert_close(
        number(&compare(&desk, "out out")["slope_degrees"]["reference"]),
        58.0,
        0.05,
    );
}

#[test]
fn the_contents_of_a_hopper_in_mass_flow_are_not_in_flight() {
    let desk = Desk::new();
    let wall = |name: &str, side: f64| {
        let (low, high) = (0.05 * side, 0.12 * side);
        format!(
            r#"bodies.{name}=(material: "steel", shape: Triangles(faces: [(0, 1, 2), (0, 2, 3)],
            points: [({low}, -1, 0), ({low}, 1, 0), ({high}, 1, 0.4), ({high}, -1, 0.4)]))"#
        )
    };
    let fill = r#"particles=[Fill(region: Box(min: (-0.12, 0, 0), max: (0.12, 0.04, 0.4)), count: 1800,
        sizes: Uniform(min: 0.009, max: 0.011), material: "ore")]"#;
    let flags = [
        ROCK,
        SLICE,
        &wall("left", -1.0),
        &wall("right", 1.0),
        fill,
        "bodies.floor.until=0.25",
        "duration=0.42",
    ];
    desk.succeed("run ball.ron --out out", &flags);
    // What is above the outlet is the pile, without its loose top.
    let mut heights: Vec<f64> = desk.column("out/final.csv", "z");
    heights.retain(|&z| z > 0.0);
    heights.sort_by(f64::total_cmp);
    let level = heights[heights.len() * 97 / 100];
    assert!(level > 0.1, "{level}");
    assert_close(
        number(&compare(&desk, "out out")["pile_height"]["reference"]),
        level,
        0.15,
    );
}
