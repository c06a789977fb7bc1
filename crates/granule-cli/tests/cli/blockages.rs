//! The measure `Blockage`, in a flat bin with a slot.

use serde_json::Value;

use crate::{Desk, number};

const BIN: &str = r#"Scene(
    duration: 3,
    materials: {"ore": (density: 2600, stiffness: Hertz(young: 1e9, poisson: 0.3), restitution: 0.2, friction: 0.7, rolling: 0.3)},
    periodic: (y: (0, 0.03)),
    bodies: {
        "back": (shape: Plane(point: (-0.1, 0, 0), normal: (1, 0, 0)), material: "ore"),
        "front": (shape: Plane(point: (0.1, 0, 0), normal: (-1, 0, 0)), material: "ore"),
        "left": (shape: Box(min: (-0.2, -1, -0.005), max: (0, 1, 0)), material: "ore"),
        "right": (shape: Box(min: (0.06, -1, -0.005), max: (0.2, 1, 0)), material: "ore"),
    },
    particles: [Fill(region: Box(min: (-0.1, 0, 0), max: (0.1, 0.03, 0.2)), count: 800, sizes: Uniform(min: 0.009, max: 0.011), material: "ore")],
    sinks: {"out": Box(min: (-1, -1, -1), max: (1, 1, -0.1))},
    measures: {"slot": Blockage()},
    output: (frames: false),
)"#;

const FEED: &str = "particles=[Emit(region: Box(min: (-0.05, 0, 0.2), max: (0.05, 0.03, 0.25)), rate: KilogramsPerSecond(0.3), sizes: Uniform(min: 0.009, max: 0.011), material: ore)]";

/// The measure at the end, and whether the run warned of a blockage.
fn judged(overrides: &[&str]) -> (Value, bool) {
    let desk = Desk::new();
    desk.write("ball.ron", BIN);
    let reply = desk.succeed("run ball.ron --out out --quiet", overrides);
    (
        desk.summary("out")["measures"]["slot"].take(),
        reply.stderr.contains("finds a blockage"),
    )
}

#[test]
fn dead_zones_are_no_blockage() {
    for overrides in [
        &[][..],
        &[FEED, "duration=5"],
        &[FEED, "particles.0.until=3", "duration=5"],
    ] {
        let (slot, has_warned) = judged(overrides);
        assert!(
            number(&slot["slow_mass"]) > 0.1 && slot["blocked"] == 0.0 && !has_warned,
            "{slot}"
        );
    }
}

#[test]
fn an_arch_is_found_over_its_slot() {
    let (slot, has_warned) = judged(&["bodies.right.shape.min=(0.016, -1, -0.005)"]);
    assert!(
        has_warned && number(&slot["since"]) < 1.0 && number(&slot["place_z"]) < 0.02,
        "{slot}"
    );
}

#[test]
fn a_gate_that_shuts_under_a_feed_is_timed_and_the_measure_resumes() {
    let gate = "bodies.gate=(shape: Box(min: (-0.1, -1, -0.02), max: (0.1, 1, -0.01)), material: ore, from: 3)";
    let (slot, has_warned) = judged(&[FEED, gate, "duration=5"]);
    assert!(
        has_warned && (number(&slot["since"]) - 3.1).abs() < 0.25,
        "{slot}"
    );
    let desk = Desk::new();
    desk.write("ball.ron", BIN);
    desk.assert_resumes(
        "ball.ron",
        &[FEED, gate, "bodies.gate.from=0.5", "output.every=0.1"],
        &[0.9, 2.0],
    );
}

#[test]
fn an_arch_is_found_beside_an_outlet_that_runs_and_compare_says_so() {
    let desk = Desk::new();
    desk.write("ball.ron", BIN);
    let twin = [
        "bodies.left.shape.min=(-0.012, -1, -0.005)",
        "bodies.far=(shape: Box(min: (-0.2, -1, -0.005), max: (-0.027, 1, 0)), material: ore)",
        "bodies.wall=(shape: Box(min: (-0.001, -1, 0), max: (0, 1, 0.3)), material: ore)",
    ];
    desk.succeed("run ball.ron --out twin", &twin);
    desk.succeed("run ball.ron --out free", &[]);
    let slot = &desk.summary("twin")["measures"]["slot"];
    assert!((number(&slot["place_x"]) + 0.02).abs() < 0.015, "{slot}");
    let table = desk.succeed("compare free twin", &[]).stdout;
    assert!(
        table.contains("Measure slot") && table.contains("twin ended blocked"),
        "{table}"
    );
}

#[test]
fn a_load_that_rides_on_a_slow_belt_is_no_blockage() {
    let belt = "bodies={\"belt\": (shape: Plane(point: (0, 0, 0.15), normal: (0, 0, 1)), material: ore, motion: Belt(velocity: (0.15, 0, 0)))}";
    let (slot, has_warned) = judged(&[FEED, belt]);
    assert!(slot["blocked"] == 0.0 && !has_warned, "{slot}");
}
