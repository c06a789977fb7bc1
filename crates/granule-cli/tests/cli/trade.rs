//! Results in the trade's terms: drive power, size splits, bulk density and steady means.

use std::f64::consts::PI;

use crate::{Desk, assert_close, number};

/// Ore is fed on to a rising belt, which throws it into a pit.
const BELT: &str = r#"Scene(
    duration: 4,
    gravity: (-1.5, 0, -9.7),
    materials: {
        "ore": (density: 3000, stiffness: Linear(1e5), restitution: 0.2, friction: 0.8, rolling: 0.5),
        "coke": (density: 1000, stiffness: Linear(1e5), restitution: 0.2, friction: 0.8, rolling: 0.5),
    },
    periodic: (y: (0, 0.08)),
    bodies: {"belt": (shape: Box(min: (-0.2, -1, -0.02), max: (1, 1, 0)), material: "ore", motion: Belt(velocity: (0.6, 0, 0)))},
    particles: [
        Emit(region: Box(min: (0, 0, 0.05), max: (0.1, 0.08, 0.1)), rate: KilogramsPerSecond(1), sizes: Uniform(min: 0.01, max: 0.014), material: "ore"),
        Emit(region: Box(min: (0.1, 0, 0.05), max: (0.2, 0.08, 0.1)), rate: KilogramsPerSecond(0.05), sizes: Single(0.008), material: "coke"),
    ],
    sinks: {"pit": Box(min: (-1, -1, -1), max: (2, 1, -0.1))},
    measures: {
        "belt": Load(body: "belt"),
        "end": Flow(point: (0.9, 0, 0), normal: (1, 0, 0)),
        "passed": Sizes(flow: "end"),
        "taken": Sizes(sink: "pit"),
    },
    output: (frames: false, steady_from: 2.2),
)"#;

fn belt() -> Desk {
    let desk = Desk::new();
    desk.write("ball.ron", BELT);
    desk
}

#[test]
fn a_belts_power_is_its_pull_times_its_speed_also_under_merged_ore() {
    let desk = belt();
    for reduction in ["reduction=None", "reduction=Aggregates()"] {
        let summary = desk.run(&[reduction]);
        let load = &summary["measures"]["belt"];
        assert_close(
            number(&load["mean_power"]),
            -0.6 * number(&load["mean_force_x"]),
            0.02,
        );
        // It speeds the feed up, and lifts it over the 0.95 m or so from where it lands.
        assert_close(
            number(&load["mean_power"]),
            1.05 * (0.6 * 0.6 + 1.5 * 0.95 + 0.6 * 1.5 * 0.12),
            0.1,
        );
        assert!(reduction.ends_with("None") || number(&summary["reduction_level"]) > 0.3);
    }
}

#[test]
fn the_power_of_a_spin_a_press_and_a_shaker_is_the_work_that_they_put_in() {
    let desk = Desk::new();
    for motion in [
        "Spin(centre: (0.1, 0, 0), axis: (0, 0, 1), speed: 3)",
        "Vibrate(amplitude: (0.002, 0, 0.002), frequency: 16)",
        "Press(direction: (0, 0, 1), force: 1, speed: 0.1)",
    ] {
        let summary = desk.run(&[
            &format!("bodies.floor.motion={motion}"),
            "measures={\"drive\": Load(body: floor)}",
            "sinks={}",
        ]);
        let work = 0.5 * number(&summary["measures"]["drive"]["mean_power"]);
        assert!(work > 1e-5, "{motion}");
        assert_close(work, desk.last("work_in"), 0.02);
    }
}

#[test]
fn steady_means_leave_out_the_start_and_depend_on_neither_rows_nor_stops() {
    let desk = belt();
    let end = desk.run(&[])["measures"]["end"].clone();
    let (flow, error) = (number(&end["mean_flow"]), number(&end["mean_flow_error"]));
    assert!((flow - 1.05).abs() < 3.0 * error && error < 0.05, "{end}");
    desk.succeed(
        "run ball.ron --out broken",
        &["duration=3", "output.every=0.37"],
    );
    let refused = desk.attempt(
        "run ball.ron --out broken --resume",
        &["output.steady_from=1"],
    );
    assert!(
        refused.status == 2 && refused.stderr.contains("`output.steady_from` is 1"),
        "{}",
        refused.stderr
    );
    desk.succeed("run ball.ron --out broken --resume", &[]);
    assert_eq!(
        desk.summary("broken")["measures"],
        desk.summary("out")["measures"]
    );
    assert_eq!(
        desk.read("broken/sizes/taken.csv"),
        desk.read("out/sizes/taken.csv")
    );
    let short = desk.succeed("run ball.ron --out short", &["duration=1"]);
    assert!(
        short.stderr.contains("nothing was counted")
            && desk.summary("short")["measures"]["end"]["mean_flow"].is_null()
    );
}

#[test]
fn a_split_by_size_has_all_that_was_taken_in_its_own_class_and_material() {
    let desk = belt();
    let summary = desk.run(&[]);
    let measures = &summary["measures"];
    assert_close(
        number(&measures["taken"]["total"]),
        number(&summary["sinks"]["pit"]["mass"]),
        1e-9,
    );
    assert_close(
        number(&measures["passed"]["total"]),
        number(&measures["end"]["total"]),
        1e-9,
    );
    let [sizes, coke, ore, passing]: [Vec<f64>; 4] =
        ["diameter", "mass_coke", "mass_ore", "share_passing"]
            .map(|title| desk.column("out/sizes/taken.csv", title));
    assert_close(sizes[0], 0.008, 1e-9);
    assert_close(passing[0], 0.05 / 1.05, 0.15);
    assert!(ore[0] == 0.0 && coke[1..].iter().all(|mass| *mass == 0.0) && sizes[1] >= 0.01);
    // Diameters are uniform by number, so the mass below d grows as its fourth power.
    let share: f64 = (0.5 - passing[0]) / (1.0 - passing[0]);
    let median = (1e4 + share * (14_f64.powi(4) - 1e4)).powf(0.25);
    assert_close(number(&measures["taken"]["d50"]), 1e-3 * median, 0.025);
}

#[test]
fn a_clumps_size_is_that_of_the_sphere_with_its_volume() {
    let desk = belt();
    desk.run(&[
        "clumps={\"pair\": [(position: (0, 0, 0), diameter: 1), (position: (1, 0, 0), diameter: 1)]}",
        "particles=[Fill(region: Box(min: (1.2, 0, 0), max: (1.4, 0.08, 0.1)), count: 5, sizes: Single(0.01), material: ore, clump: pair)]",
        "duration=0.5",
"output.steady_from=0",
    ]);
    let [sizes, masses]: [Vec<f64>; 2] =
        ["diameter", "mass"].map(|title| desk.column("out/sizes/taken.csv", title));
    assert_eq!(sizes.len(), 1);
    assert_close(masses[0], 5.0 * 3000.0 * PI / 6.0 * sizes[0].powi(3), 1e-6);
}

#[test]
fn a_cubic_lattice_has_the_bulk_density_of_one_also_across_a_periodic_face() {
    let summary = Desk::new().run(&[
        "particles=[Lattice(cell: (0.01, 0.01, 0.01), repeats: (6, 6, 6), diameter: 0.01, material: ore)]",
        "bodies={}",
        "gravity=(0, 0, 0)",
        "periodic=(x: (-0.005, 0.055))",
        "measures={\"bed\": Bulk(region: Box(min: (0.035, 0.005, 0.005), max: (0.075, 0.045, 0.045)))}",
    ]);
    assert_close(
        number(&summary["measures"]["bed"]["solid_fraction"]),
        PI / 6.0,
        1e-9,
    );
    assert_close(
        number(&summary["measures"]["bed"]["density"]),
        3700.0 * PI / 6.0,
        1e-9,
    );
}

#[test]
fn mistakes_are_named() {
    let desk = belt();
    for (setting, cause) in [
        ("measures.taken=Sizes()", "either a `sink` or a `flow`"),
        ("measures.taken.sink=pot", "pit"),
        ("measures.passed.flow=belt", "not a `Flow`"),
        (
            "measures.bed=Bulk(region: Box(min: (0, -1, 0), max: (1, 1, 1)))",
            "wider than the periodic cell",
        ),
        ("output.steady_from=-1", "steady_from"),
    ] {
        let reply = desk.attempt("run ball.ron --out out", &[setting]);
        assert!(
            reply.status == 2 && reply.stderr.contains(cause),
            "{setting}: {}",
            reply.stderr
        );
    }
}
