//! Building, stepping, steering, saving and recording simulations through the public API.

mod editing;
mod errors;
mod lone_body;
mod new_reduction;
mod recording;
mod saving;
mod steering;
mod stepping;
mod text;

use std::fs;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use granule_run::glam::DVec3;
use granule_run::{Existing, Outcome, Scene, SimdLevel, Simulation};
use tempfile::TempDir;

/// A fixed step whose multiples are exact, so that a time in a scene can equal one that is reached by stepping.
const STEP: f64 = 1.0 / 256.0;
const FIXED_STEP: &str = "time_step=0.00390625";

/// A bed in a periodic cell, on a gate above a floor.
const BED: &str = r#"Scene(
    duration: 0.5,
    controls: {"drive": 0},
    periodic: (x: (0, 0.05), y: (0, 0.04)),
    materials: {"ore": (density: 2000, stiffness: Linear(5000), restitution: 0.1, friction: 0.5, rolling: 0.2)},
    bodies: {
        "gate": (shape: Plane(point: (0, 0, 0), normal: (0, 0, 1)), material: "ore"),
        "floor": (shape: Plane(point: (0, 0, -0.03), normal: (0, 0, 1)), material: "ore"),
    },
    particles: [Fill(region: Box(min: (0, 0, 0), max: (0.05, 0.04, 0.09)), count: 80, sizes: Single(0.01), material: "ore")],
    output: (every: 0.05, frames: false),
)"#;

/// One of everything that can follow a control, far enough apart not to touch, and without gravity.
const WORKS: &str = r#"Scene(
    duration: 0.5,
    gravity: (0, 0, 0),
    controls: {"drive": 0, "place": 0},
    materials: {"ore": (density: 2000, stiffness: Linear(5000), restitution: 0.1, friction: 0.5)},
    bodies: {
        "post": (shape: Box(min: (0, 1, 0), max: (0.1, 1.1, 0.1)), material: "ore"),
        "ram": (
            shape: Box(min: (0, 2, 0), max: (0.1, 2.1, 0.1)), material: "ore",
            motion: Slide(velocity: Control(name: "drive", times: (1, 0, 0))),
        ),
        "rotor": (
            shape: Box(min: (0, 3, 0), max: (0.1, 3.1, 0.1)), material: "ore",
            motion: Spin(centre: (0, 3, 0), axis: (0, 0, 1), speed: Control(name: "drive", times: 2)),
        ),
        "lift": (
            shape: Box(min: (0, 4, 0), max: (0.1, 4.1, 0.1)), material: "ore",
            motion: Path(shift: Control(name: "place", times: (0, 0, 1))),
        ),
        "cart": (shape: Box(min: (0, 5, 0), max: (0.1, 5.1, 0.1)), material: "ore", motion: Free(mass: 1)),
        "buoy": (shape: Sphere(centre: (0, 6, 0), radius: 0.05), material: "ore", motion: Free(mass: 2)),
    },
    joints: {"rail": Slider(body: "cart", axis: (1, 0, 0), motor: Speed(speed: Control(name: "drive")))},
    particles: [
        List(material: "ore", items: [(position: (0, -1, 0), diameter: 0.01), (position: (0, -2, 0), diameter: 0.01)]),
        Emit(
            region: Box(min: (0, -4, 0), max: (0.3, -3.7, 0.3)), rate: PerSecond(Control(name: "drive", times: 128)),
            sizes: Single(0.01), material: "ore",
        ),
    ],
    outlets: {"draw": (region: Box(min: (-9, -1.5, -9), max: (9, -0.5, 9)), velocity: Control(name: "drive", times: (0, 0, -1)))},
    output: (every: 0.05, frames: false),
)"#;

const BEAM: &str = r#"Scene(
    duration: 0.02,
    materials: {"resin": (density: 1200)},
    particles: [Lattice(cell: (0.01, 0.01, 0.01), repeats: (6, 2, 2), diameter: 0.01, material: "resin")],
    elastic: (
        potential: Bonds(stiffness: 2e4, reach: 0.015),
        supports: {"grip": (region: Box(min: (-1, -1, -1), max: (0.005, 1, 1)), drive: Sine(amplitude: (0, 0, 0.001), frequency: 20))},
    ),
    output: (frames: false),
)"#;

const AGGREGATES: &str = "reduction=Aggregates(economise: false)";

fn scene(text: &str, overrides: &[&str]) -> Scene {
    Scene::parse("test", text, "", overrides).unwrap()
}

fn build(text: &str, overrides: &[&str]) -> Simulation {
    Simulation::new(scene(text, overrides), SimdLevel::best()).unwrap()
}

/// The folder of a run that release 0.1.0 saved.
fn released_run(name: &str) -> PathBuf {
    let runs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures/compat/0.1.0/runs");
    runs.join(name)
}

/// Runs to the scene's duration as the command does, and gives the folder.
fn run(simulation: Simulation) -> TempDir {
    let folder = TempDir::new().unwrap();
    let summary = simulation.run(&folder, Existing::Keep, |_| ControlFlow::Continue(()));
    assert_eq!(summary.unwrap().outcome, Outcome::Finished);
    folder
}

fn final_csv(folder: &TempDir) -> String {
    fs::read_to_string(folder.path().join("final.csv")).unwrap()
}

/// Every particle, body and joint, with all the digits of each number.
fn state(simulation: &mut Simulation) -> String {
    let particles = simulation.particles();
    let bodies = Vec::from_iter(
        simulation
            .body_names()
            .map(|name| simulation.body(name).unwrap()),
    );
    let joints = Vec::from_iter(
        simulation
            .joint_names()
            .map(|name| simulation.joint(name).unwrap()),
    );
    format!(
        "{:?} {particles:?} {bodies:?} {joints:?}",
        simulation.progress()
    )
}

/// How far a body has been shifted from where the scene gives it.
fn shift(simulation: &Simulation, body: &str) -> DVec3 {
    simulation.body(body).unwrap().pose.unwrap().translation
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance,
        "{found} is not within {tolerance} of {expected}"
    );
}
