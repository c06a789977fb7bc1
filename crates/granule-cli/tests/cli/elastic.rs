//! Elastic bodies: `run`, `train` and `compare`.

mod coupled;

use std::fmt::Write;

use granule_io::read_polydata;
use serde_json::Value;

use crate::{Desk, assert_close, number};

/// A user's own particles: a slender, irregular rod in a spreadsheet, bonded and swayed at one end.
const ROD: &str = r#"Scene(
    duration: 0.4,
    gravity: (0, 0, 0),
    materials: {"resin": (density: 1200)},
    particles: [File(path: "rod.csv", material: "resin")],
    elastic: (
        potential: Bonds(stiffness: 2e4, reach: 0.018),
        supports: {
            "grip": (
                region: Box(min: (-1, -1, -1), max: (1, 1, 0.015)),
                drive: Sine(amplitude: (0.002, 0, 0), frequency: 5),
            ),
        },
    ),
    output: (every: 0.04),
    // More keys go here.
)
"#;

fn desk() -> Desk {
    let (desk, mut table) = (
        Desk::new(),
        String::from("x [mm];y [mm];z [mm];diameter [mm]\n"),
    );
    for index in 0..9 * 24 {
        let site = [index % 3, index / 3 % 3, index / 9];
        let [x, y, z] = [0, 1, 2].map(|axis| 100 * site[axis] + (index * 7 + axis * 5) % 9);
        writeln!(
            table,
            "{},{};{},{};{},{};10",
            x / 10,
            x % 10,
            y / 10,
            y % 10,
            z / 10,
            z % 10
        )
        .unwrap();
    }
    desk.write("rod.csv", table);
    desk.write("rod.ron", ROD);
    desk
}

fn trained(options: &str) -> Desk {
    let desk = desk();
    assert_eq!(
        desk.succeed("run rod.ron --out full --quiet", &[]).stderr,
        ""
    );
    assert_eq!(
        desk.succeed(&format!("train full --quiet {options}"), &[])
            .stderr,
        ""
    );
    desk
}

fn error_of(desk: &Desk, run: &str, reference: &str) -> f64 {
    let comparison: Value = serde_json::from_str(
        &desk
            .succeed(&format!("compare {reference} {run} --json"), &[])
            .stdout,
    )
    .unwrap();
    number(&comparison["motion"]["relative"])
}

#[test]
fn a_users_own_particles_are_run_trained_reduced_and_compared() {
    let desk = trained("");
    assert_eq!(
        desk.succeed("run full/reduced.ron --out hybrid --quiet", &[])
            .stderr,
        ""
    );
    let (error, model) = (
        error_of(&desk, "hybrid", "full"),
        serde_json::from_str::<Value>(&desk.read("full/model.json")).unwrap(),
    );
    assert!(error < 0.02 && error_of(&desk, "full", "full") == 0.0);
    assert_close(error, number(&model["runs"][0]["error"]), 0.2);
    let summary = desk.summary("hybrid");
    assert_eq!(summary["hybrid"]["degrees_of_freedom"][0], 648);
    assert!(
        number(&summary["reduction_level"]) > 0.8 && summary["hybrid"]["trusted_until"].is_null()
    );
    for file in [
        "final.csv",
        "series.csv",
        "frames.pvd",
        "report.html",
        "checkpoint.gcp",
        "scene.ron",
    ] {
        assert!(desk.path("hybrid").join(file).exists(), "{file}");
    }
    assert!(
        desk.succeed("compare full hybrid", &[])
            .stdout
            .contains("displacements (rms), m")
    );

    // The first mode bends the rod along x, most at its free end.
    let modes = read_polydata(desk.path("full/modes.vtp")).unwrap();
    let (first, roles) = (
        modes.vectors("mode_01").unwrap(),
        modes.integers("role").unwrap(),
    );
    assert!(first[215].x.abs() > 0.95 && first[0].length() == 0.0);
    assert_eq!([roles[0], roles[18], roles[215]], [3, 2, 1]);
}

#[test]
fn the_monitor_warns_of_a_drive_that_the_model_has_not_seen() {
    let desk = trained("--modes 4");
    let drive = ["elastic.supports.grip.drive=Sine(amplitude: (0, 0.002, 0), frequency: 5)"];
    desk.succeed("run rod.ron --out other", &drive);
    let reply = desk.succeed("run full/reduced.ron --out hybrid", &drive);
    assert!(
        reply.stderr.contains("the model is not to be trusted from"),
        "{}",
        reply.stderr
    );
    assert!(error_of(&desk, "hybrid", "other") > 0.1);
}

#[test]
fn a_run_with_a_snapshot_at_every_step_does_not_differ_from_itself() {
    let desk = desk();
    desk.succeed("run rod.ron --out full", &["duration=0.002"]);
    assert_eq!(error_of(&desk, "full", "full"), 0.0);
}

#[test]
fn snapshots_do_not_all_meet_the_drive_in_one_phase() {
    let desk = desk();
    desk.succeed(
        "run rod.ron --out full",
        &["elastic.supports.grip.drive.frequency=250"],
    );
    let mut snapshots = granule_io::NpyReader::open(desk.path("full/snapshots.npy")).unwrap();
    let grips = std::iter::from_fn(|| snapshots.next_row().unwrap()).map(|row| row[0]);
    assert!(grips.fold(0.0, f64::max) > 0.0019);
}

#[test]
fn a_collision_at_too_long_a_step_is_reported() {
    let (desk, balls) = (
        desk(),
        r#"particles=[List(material: "resin", items: [(position: (0, 0, 0), diameter: 1, velocity: (0.004, 0, 0)), (position: (3, 0, 0), diameter: 1)])]"#,
    );
    let scene = [
        balls,
        "elastic=(potential: LennardJones(epsilon: 1, sigma: 1))",
        "duration=2000",
        "output.every=100",
    ];
    assert_eq!(
        desk.succeed("run rod.ron --out fine --quiet", &scene)
            .stderr,
        ""
    );
    let reply = desk.succeed(
        "run rod.ron --out coarse",
        &[&scene[..], &["time_step=2.5"]].concat(),
    );
    assert!(
        reply
            .stderr
            .contains("nothing drives the body, and yet it gained"),
        "{}",
        reply.stderr
    );
}

#[test]
fn the_grip_bears_the_weight_of_a_relaxed_body() {
    let desk = desk();
    let overrides = [
        "gravity=(-9.81, 0, 0)",
        "elastic.relax=Loaded",
        "elastic.supports.grip.drive=Clamped",
        "duration=0.01",
    ];
    desk.succeed("run rod.ron --out out", &overrides);
    let weight = 198.0 * 1200.0 * std::f64::consts::PI / 6.0 * 1e-6 * 9.81;
    assert_close(
        number(&desk.summary("out")["body_forces"]["grip"][0]),
        -weight,
        1e-4,
    );
    assert!(desk.last("kinetic_energy") < 1e-14);
}

#[test]
fn a_run_that_is_lengthened_equals_one_that_was_long() {
    let desk = trained("--modes 6 --cluster Kinetic(1)");
    for scene in ["rod.ron", "full/reduced.ron"] {
        let run = |words: &str, duration| {
            desk.succeed(
                &format!("run {scene} --quiet {words}"),
                &[duration, "elastic.snapshot_every=0.002"],
            )
        };
        run("--out long --force --threads 1", "duration=0.2");
        run("--out broken --force", "duration=0.07");
        run("--out broken --resume", "duration=0.2");
        for file in [
            "final.csv",
            "snapshots.npy",
            "snapshot-times.npy",
            "frames.pvd",
        ] {
            let [long, broken] = ["long", "broken"]
                .map(|folder| std::fs::read(desk.path(folder).join(file)).unwrap());
            assert!(long == broken, "{scene}: {file}");
        }
    }
}

#[test]
fn a_campaign_of_drives_trains_one_model() {
    let desk = desk();
    desk.write("drives.ron", r#"Campaign(scene: "rod.ron", runs: (vary: [List({"elastic.supports.grip.drive.frequency": [3, 9]})]))"#);
    desk.succeed("sweep drives.ron --out drives", &[]);
    let reply = desk.succeed("train drives --share 0.9999999", &[]);
    assert_eq!(
        reply.stderr.matches("rms error").count(),
        2,
        "{}",
        reply.stderr
    );
    desk.succeed("run rod.ron --out full", &[]);
    desk.succeed(
        "run rod.ron --out hybrid",
        &[r#"reduction=KarhunenLoeve(model: "drives/model.gkl")"#],
    );
    assert!(error_of(&desk, "hybrid", "full") < 0.05);
}

#[test]
fn a_lattice_fills_its_cells_along_x_first() {
    let desk = Desk::new();
    let lattice = r#"particles.0=Lattice(origin: (0, 0, 1), cell: (0.1, 0.2, 0.4), basis: [(0, 0, 0), (0.5, 0.5, 0.5)], repeats: (2, 1, 3), diameter: 0.01, material: "ore")"#;
    desk.run(&[lattice, "duration=0"]);
    let [x, y, z] = ["x", "y", "z"].map(|axis| desk.column::<f64>("out/final.csv", axis));
    assert_eq!((x.len(), x[2], y[1], z[4]), (12, 0.1, 0.1, 1.4));
}

#[test]
fn atoms_in_si_units_move_as_in_reduced_ones() {
    let desk = Desk::new();
    // Argon's σ, ε and mass, and then ones.
    let ends = [[3.4e-10, 1.65e-21, 6.6e-26], [1.0; 3]].map(|[sigma, epsilon, mass]: [f64; 3]| {
        let (side, time) = (4.0 * sigma, sigma * (mass / epsilon).sqrt());
        let (density, width) = (mass / sigma.powi(3), 1.1 * sigma);
        let text = format!(
            r#"Scene(
                duration: {time:e}, time_step: {:e}, gravity: (0, 0, 0),
                materials: {{"argon": (density: {density:e})}},
                particles: [Fill(region: Box(min: (0, 0, 0), max: ({side:e}, {side:e}, {side:e})), count: 12, sizes: Single({width:e}), material: "argon")],
                elastic: (potential: LennardJones(epsilon: {epsilon:e}, sigma: {sigma:e})),
            )"#,
            time / 500.0
        );
        desk.write("atoms.ron", text);
        desk.succeed("run atoms.ron --out out --force", &[]);
        desk.last("kinetic_energy") / epsilon
    });
    assert!(ends[1] > 0.1);
    assert_close(ends[0], ends[1], 1e-6);
}

#[test]
fn mistakes_are_named() {
    let desk = trained("--modes 2");
    let hybrid = r#"reduction=KarhunenLoeve(model: "full/model.gkl")"#;
    desk.succeed(
        "run rod.ron --out heavy",
        &["materials.resin.density=2400", "duration=0.01"],
    );
    let cases: [(&str, &[&str]); 17] = [
        ("check rod.ron", &["time_step=0.001"]),
        (
            "check rod.ron",
            &["elastic.supports.grip.region.min=(0.9, -1, -1)"],
        ),
        (
            "check rod.ron",
            &["elastic.supports.all=(region: Sphere(centre: (0, 0, 0), radius: 1))"],
        ),
        (
            "check rod.ron",
            &["elastic.supports.grip.drive=Table([(0, (1, 0, 0))])"],
        ),
        (
            "check rod.ron",
            &["elastic.potential=LennardJones(epsilon: 1, sigma: 0.01, exponents: (6, 12))"],
        ),
        ("check rod.ron", &["elastic.potential.reach=0.001"]),
        (
            "check rod.ron",
            &[r#"particles.1=File(path: "rod.csv", material: "resin")"#],
        ),
        (
            "check rod.ron",
            &["sinks.out=Sphere(centre: (0, 0, 0), radius: 1)"],
        ),
        ("check rod.ron", &["reduction=Aggregates()"]),
        (
            "check rod.ron",
            &[hybrid, "elastic.potential.stiffness=1e4"],
        ),
        (
            "check rod.ron",
            &[r#"reduction=KarhunenLoeve(model: "full/checkpoint.gcp")"#],
        ),
        ("check ball.ron", &[hybrid]),
        ("check ball.ron", &["materials.ore=(density: 1000)"]),
        ("train full heavy --force", &[]),
        ("train full --force --cluster Kinetc(1)", &[]),
        ("train full --force --cluster Kinetic(1e-9)", &[]),
        ("train full", &[]),
    ];
    let mut text = String::new();
    for (words, overrides) in cases {
        let reply = desk.attempt(words, overrides);
        writeln!(
            text,
            "$ {words} {overrides:?}: {}\n{}",
            reply.status, reply.stderr
        )
        .unwrap();
    }
    insta::assert_snapshot!(text);
}

#[test]
fn a_lengthened_hybrid_is_monitored_as_a_long_one_is() {
    let desk = trained("--modes 6");
    for (words, duration) in [
        ("--out long", "duration=0.1"),
        ("--out broken", "duration=0.06"),
        ("--out broken --resume", "duration=0.1"),
    ] {
        desk.succeed(
            &format!("run full/reduced.ron {words}"),
            &[duration, "elastic.snapshot_every=0.0002"],
        );
    }
    let [long, broken] = ["long", "broken"].map(|run| desk.summary(run)["hybrid"].clone());
    assert!(long == broken && number(&long["outside_basis"]) > 0.0);
}

#[test]
fn a_hybrid_that_saves_no_time_is_not_offered_in_silence() {
    let desk = trained("");
    let speed_up = || {
        number(&serde_json::from_str::<Value>(&desk.read("full/model.json")).unwrap()["speed_up"])
    };
    assert!(speed_up() > 2.0);
    let reply = desk.succeed("train full --force --quiet --modes 60", &[]);
    assert!(
        speed_up() < 1.0 && reply.stderr.contains("no faster than the full model"),
        "{}",
        reply.stderr
    );
}

#[test]
fn a_sample_that_would_exhaust_the_memory_is_refused() {
    let desk = desk();
    desk.succeed("run rod.ron --out full", &["duration=0.002"]);
    let reply = desk.attempt("train full --modes 300", &[]);
    assert!(
        reply.status == 2 && reply.stderr.contains("at most 256 modes"),
        "{}",
        reply.stderr
    );
}

#[test]
fn a_hybrid_that_rings_against_its_grip_says_so_and_a_damped_one_does_not() {
    for (damping, rings) in [("elastic.damping=0", true), ("elastic.damping=300", false)] {
        let desk = Desk::new();
        let overrides = [damping, "duration=0.5", "output.every=0.002"];
        desk.succeed("run cantilever --out full --quiet", &overrides);
        desk.succeed("train full --modes 24", &[]);
        let run = desk.succeed("run full/reduced.ron --out hybrid --quiet", &[]);
        let [full, hybrid] = ["full", "hybrid"].map(|folder| {
            let forces: Vec<f64> = desk.column(&format!("{folder}/series.csv"), "force_head_x");
            forces.iter().map(|force| force * force).sum::<f64>().sqrt()
        });
        assert_eq!(hybrid > 1.5 * full, rings, "{hybrid} {full}");
        assert_eq!(run.stderr.contains("rang against its supports"), rings);
    }
}
