//! Runs with rigid aggregates.

use std::fs;

use crate::{Desk, assert_close};

/// 400 pellets that settle behind a gate, which stays.
pub const BED: [&str; 4] = [
    "duration=1",
    "particles.0.count=400",
    "particles.0.region.max=(0.1, 0.15, 0.07)",
    "bodies.gate=(shape: Plane(point: (0.1, 0, 0), normal: (-1, 0, 0)), material: glass)",
];

pub const REDUCED: &str = "reduction=Aggregates()";

fn run(desk: &Desk, options: &str, overrides: &[&str]) -> String {
    let overrides = [&BED[..], overrides].concat();
    desk.succeed(&format!("run collapse --force {options}"), &overrides)
        .stderr
}

/// Whether a frame holds these integers in a row. Its arrays are raw little-endian bytes.
fn frame_holds(desk: &Desk, file: &str, values: &[i64]) -> bool {
    let bytes: Vec<u8> = values
        .iter()
        .flat_map(|value| value.to_le_bytes())
        .collect();
    (fs::read(desk.path(file)).unwrap().windows(bytes.len())).any(|window| window == bytes)
}

#[test]
fn a_bed_merges_and_every_output_says_so() {
    let desk = Desk::new();
    let messages = run(
        &desk,
        "--out out --threads 1",
        &[REDUCED, "output=(every: 0.25, contacts: true)"],
    );
    let summary = desk.summary("out");
    let [level, mean] =
        ["reduction_level", "mean_reduction_level"].map(|key| summary[key].as_f64().unwrap());
    assert!(level > 0.9 && 0.0 < mean && mean < level, "{level} {mean}");
    assert!(messages.contains(&format!("400 particles, h = {level:.3}")));
    let series = |title| desk.column::<f64>("out/series.csv", title);
    assert_eq!(
        (series("reduction_level")[0], series("reduction_level")[4]),
        (0.0, level)
    );

    let ids = |file| desk.column::<u64>(file, "id");
    assert_eq!(ids("out/aggregates.csv"), ids("out/final.csv"));
    let labels = desk.column::<i64>("out/aggregates.csv", "aggregate");
    assert!(labels.iter().filter(|label| **label >= 0).count() > 360);
    assert!(frame_holds(
        &desk,
        "out/frames/particles_00000.vtp",
        &[-1; 400]
    ));
    assert!(!frame_holds(
        &desk,
        "out/frames/particles_00004.vtp",
        &[-1; 400]
    ));
    assert!(frame_holds(
        &desk,
        "out/frames/particles_00004.vtp",
        &labels
    ));

    // Frozen contacts are drawn, and still carry the weight to the floor.
    let frame = fs::read(desk.path("out/frames/contacts_00004.vtp")).unwrap();
    assert!(frame.len() > 400 * 9 * 8, "{}", frame.len());
    let volume = |diameter: &f64| std::f64::consts::FRAC_PI_6 * diameter.powi(3);
    let volume: f64 = desk
        .column("out/final.csv", "diameter")
        .iter()
        .map(volume)
        .sum();
    assert_close(series("force_floor_z")[4], -9.81 * 3700.0 * volume, 0.01);

    run(
        &desk,
        "--out out --threads 1",
        &[REDUCED, "reduction=None", "duration=0.01"],
    );
    assert!(!desk.path("out/aggregates.csv").exists());
    assert_eq!(desk.summary("out")["mean_reduction_level"], 0.0);
}

#[test]
fn merged_particles_are_written_where_their_belt_has_taken_them() {
    let desk = Desk::new();
    let overrides = [
        "reduction=Aggregates(economise: false)",
        "bodies.floor.motion=Belt(velocity: (0.1, 0, 0))",
        "particles.0.items.0.velocity=(0.1, 0, 0)",
    ];
    desk.succeed("run ball.ron --out out", &overrides);
    assert_ne!(desk.column::<i64>("out/aggregates.csv", "aggregate"), [-1]);
    let [times, places] =
        ["time", "com_x"].map(|title| desk.column::<f64>("out/series.csv", title));
    times
        .iter()
        .zip(places)
        .for_each(|(time, x)| assert_close(x, 0.1 * time, 1e-3));
    assert_close(desk.column("out/final.csv", "x")[0], 0.05, 1e-3);
}

#[test]
fn threads_output_and_the_saved_scene_give_the_same_bytes() {
    let desk = Desk::new();
    // The bed merges, is split when the gate goes, and is struck by a feed.
    let eventful = [
        REDUCED,
        "duration=1.3",
        "bodies.gate.until=1",
        "particles.1=Emit(region: Sphere(centre: (0.03, 0.07, 0.2), radius: 0.02), rate: PerSecond(50), \
         sizes: Single(0.012), material: ore, from: 0.9)",
    ];
    let state = |folder: &str| {
        ["final", "aggregates"].map(|file| desk.read(&format!("{folder}/{file}.csv")))
    };
    run(&desk, "--out first --threads 1", &eventful);
    let levels = desk.column::<f64>("first/series.csv", "reduction_level");
    assert!(levels.iter().any(|level| *level > 0.9));
    assert!(levels.windows(2).any(|pair| pair[1] < pair[0]));
    for (threads, output) in [
        (2, "output=(every: 9, frames: false)"),
        (5, "output=(every: 0.013, contacts: true)"),
    ] {
        run(
            &desk,
            &format!("--out out --threads {threads}"),
            &[&eventful[..], &[output]].concat(),
        );
        assert!(state("out") == state("first"), "{output}");
    }
    desk.succeed("run first/scene.ron --out again --threads 1", &[]);
    assert!(state("again") == state("first"));
}

#[test]
fn the_clock_in_the_series_leaves_out_the_output() {
    let desk = Desk::new();
    desk.succeed("run ball.ron --out out", &[]);
    let clock = desk.column::<f64>("out/series.csv", "wall_seconds");
    assert!(clock[0] == 0.0 && clock.windows(2).all(|pair| pair[0] < pair[1]));
    let summary = desk.summary("out");
    let [total, output] = [
        &summary["wall_seconds"],
        &summary["phase_seconds"]["output"],
    ]
    .map(|seconds| seconds.as_f64().unwrap());
    assert!(clock[50] + output <= total);
}

#[test]
fn a_blade_that_starts_abruptly_in_a_stiff_bed_jams_nothing_against_merged_material() {
    let desk = Desk::new();
    let scene = r#"Scene(
        duration: 0.6,
        materials: {"rock": (density: 2600, stiffness: Hertz(young: 1e11, poisson: 0.3), restitution: 0.3, friction: 0.6, rolling: 0.3)},
        periodic: (y: (0, 0.06)),
        bodies: {
            "back": (material: "rock", shape: Plane(point: (0, 0, 0), normal: (1, 0, 0))),
            "blade": (material: "rock", shape: Box(min: (0.077, -0.04, 0.03), max: (0.09, 0.1, 0.18)), motion: Free(mass: 0.2)),
            "floor": (material: "rock", shape: Plane(point: (0, 0, 0), normal: (0, 0, 1))),
            "front": (material: "rock", shape: Plane(point: (0.3, 0, 0), normal: (-1, 0, 0))),
        },
        joints: {"ram": Slider(body: "blade", axis: (1, 0, 0), motor: Speed(speed: Table([(0.55, 0), (0.55, 0.027)])))},
        particles: [Fill(region: Box(min: (0, 0, 0), max: (0.3, 0.06, 0.115)), count: 700, sizes: Uniform(min: 0.01, max: 0.016), material: "rock")],
        reduction: Aggregates(),
        output: (every: 0.01, frames: false),
    )"#;
    desk.write("ball.ron", scene);
    for seed in 0..4 {
        desk.succeed("run ball.ron --out out --force", &[&format!("seed={seed}")]);
        assert!(desk.series("reduction_level")[54] > 0.8);
        // The bed weighs 21 N, and a wall can only be pushed.
        let pushes = desk.series("force_back_x");
        assert!(
            pushes[40..].iter().all(|push| (-10.0..1.0).contains(push)),
            "{pushes:?}"
        );
    }
}

#[test]
fn a_tall_fill_springs_back_from_its_landing_before_it_merges() {
    let desk = Desk::new();
    let scene = r#"Scene(
        duration: 0.7,
        materials: {
            "grain": (density: 2500, stiffness: Hertz(young: 1e8, poisson: 0.3), restitution: 0.3, friction: 0.45, rolling: 0.05),
            "steel": (stiffness: Hertz(young: 2e11, poisson: 0.3), restitution: 0.3, friction: 0.2, rolling: 0.02),
        },
        bodies: {
            "east": (material: "steel", shape: Plane(point: (0.04, 0, 0), normal: (-1, 0, 0))),
            "west": (material: "steel", shape: Plane(point: (-0.04, 0, 0), normal: (1, 0, 0))),
            "north": (material: "steel", shape: Plane(point: (0, 0.04, 0), normal: (0, -1, 0))),
            "south": (material: "steel", shape: Plane(point: (0, -0.04, 0), normal: (0, 1, 0))),
            "floor": (material: "steel", shape: Plane(point: (0, 0, 0), normal: (0, 0, 1))),
        },
        particles: [Fill(region: Box(min: (-0.04, -0.04, 0), max: (0.04, 0.04, 0.9)), count: 3800, sizes: Uniform(min: 0.009, max: 0.011), material: "grain")],
        output: (frames: false),
    )"#;
    desk.write("ball.ron", scene);
    let [resolved, merged] = ["reduction=None", "reduction=Aggregates()"].map(|reduction| {
        let load = |seed: &str| {
            desk.succeed("run ball.ron --out out --force", &[reduction, seed]);
            desk.last("force_east_x")
        };
        load("seed=1") + load("seed=2")
    });
    assert!(desk.last("reduction_level") > 0.9);
    assert_close(merged, resolved, 0.05);
}
