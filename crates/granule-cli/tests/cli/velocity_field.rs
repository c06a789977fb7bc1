//! Controls, outlets and fields, and from runs through `granule train` to a reduced run.

use std::f64::consts::PI;
use std::fs;

use granule_io::NpyReader;
use serde_json::Value;

use crate::{Desk, assert_close, number};

/// A thin bin whose content sinks through a feeder as wide as itself.
const BIN: &str = r#"Scene(
    duration: 1.0,
    controls: {"outflow": 0.04},
    materials: {"ore": (density: 2000, stiffness: Linear(3000), restitution: 0.1, friction: 0.3)},
    bodies: {
        "left": (shape: Plane(point: (0, 0, 0), normal: (1, 0, 0)), material: "ore"),
        "right": (shape: Plane(point: (0.06, 0, 0), normal: (-1, 0, 0)), material: "ore"),
    },
    periodic: (y: (0, 0.03)),
    particles: [Fill(region: Box(min: (0, 0, 0), max: (0.06, 0.03, 0.14)), count: 230, sizes: Single(0.01), material: "ore")],
    outlets: {"feeder": (
        region: Box(min: (-1, -1, -1), max: (1, 1, 0.02)),
        velocity: Control(name: "outflow", times: (0, 0, -1)),
    )},
    fields: (min: (0, 0, -0.1), max: (0.06, 0.03, 0.16), voxels: (2, 1, 13), every: 0.05, from: 0.3, loads: ["left"]),
    output: (frames: false),
)"#;

impl Desk {
    fn with_bin() -> Self {
        let desk = Self::new();
        desk.write("bin.ron", BIN);
        desk
    }

    /// With a campaign's folder `study`, and a model trained on it.
    pub(crate) fn trained() -> Self {
        let desk = Self::with_bin();
        for (run, outflow) in [0.02, 0.06, 0.04].into_iter().enumerate() {
            let words = format!("run bin.ron --out study/runs/{run:04}");
            desk.succeed(&words, &[&format!("controls.outflow={outflow}")]);
        }
        desk.write("study/runs/0003/scene.ron", "");
        let said = desk.succeed("train study", &[]).stderr;
        for part in [
            "1 of the 4 runs",
            "λ = ",
            "R² = ",
            "a model that ignores",
            "reduced.ron",
        ] {
            assert!(said.contains(part), "{said}");
        }
        desk
    }

    fn rows(&self, array: &str) -> Vec<Vec<f64>> {
        let mut reader = NpyReader::open(self.path(array)).unwrap();
        std::iter::from_fn(|| reader.next_row().unwrap()).collect()
    }
}

#[test]
fn fields_hold_the_particles_mass_and_leave_the_motion_alone() {
    let desk = Desk::with_bin();
    for reduction in ["reduction=None", "reduction=Aggregates()"] {
        let more = [reduction, "fields.stress=true", "output.frames=true"];
        desk.succeed("run bin.ron --out out --force", &more);
        let densities = desk.rows("out/fields/density.npy");
        assert_eq!(densities.len(), 14);
        for density in densities {
            let mass = density.iter().sum::<f64>() * 0.03 * 0.03 * 0.02;
            assert_close(mass, 230.0 * 2000.0 * PI / 6.0 * 1e-6, 2e-3);
        }
        assert_eq!(desk.rows("out/fields/controls.npy")[0], [0.04]);
        assert!(desk.rows("out/fields/loads.npy")[0][0] < 0.0);
        assert!(
            desk.read("out/fields/fields.pvd")
                .contains("fields_00013.vti")
        );
        desk.assert_repeats();

        desk.succeed(
            "run bin.ron --out again --force",
            &[reduction, "fields=None"],
        );
        assert!(desk.read("out/final.csv") == desk.read("again/final.csv"));
        assert!(!desk.path("again/fields").exists());
    }
}

#[test]
fn the_recorded_intake_is_the_mass_that_came_into_the_outlet() {
    let desk = Desk::with_bin();
    let drawn = |overrides: &[&str]| {
        desk.succeed("run bin.ron --out out --force", overrides);
        let heights = desk.column::<f64>("out/final.csv", "z");
        heights.iter().filter(|&&height| height <= 0.02).count() as f64 * 2000.0 * PI / 6.0 * 1e-6
    };
    let before = drawn(&["time_step=0.002", "duration=0.3"]);
    let after = drawn(&["time_step=0.002"]);
    let rows = desk.rows("out/fields/intake.npy");
    assert_close(
        rows.iter().map(|row| row[0] * 0.05).sum(),
        after - before,
        1e-9,
    );
    rows.iter().for_each(|row| assert_close(row[1], 0.04, 1e-9));
}

#[test]
fn a_test_run_whose_control_nears_zero_has_no_huge_error() {
    let desk = Desk::trained();
    let ramp = "controls.outflow=Table([(0.5, 0.04), (0.6, 1e-6)])";
    desk.succeed("run bin.ron --out ramp", &[ramp]);
    let test = desk
        .succeed("train ramp --test study/model.gvf", &[])
        .stdout;
    let test: Value = serde_json::from_str(&test).unwrap();
    assert_eq!(test["all"]["samples"], 14);
    assert!(
        number(&test["all"]["velocity_error"]["mean"]) < 0.25,
        "{test}"
    );
}

#[test]
fn a_run_is_warned_of_what_its_model_never_saw() {
    let desk = Desk::trained();
    let ball = |x: f64| {
        format!(
            r#"bodies.insert=(shape: Sphere(centre: ({x}, 0, 0.15), radius: 0.005), material: "ore")"#
        )
    };
    let outlet = "outlets.side=(region: Box(min: (1, 0, 0), max: (2, 1, 1)), velocity: (1, 0, 0))";
    let said = |change: &str| desk.succeed("check study/reduced.ron", &[change]).stderr;
    assert!(said(&ball(0.03)).contains("not trained with the body `insert`"));
    assert!(!said(&ball(1.0)).contains("not trained with"));
    assert!(said(outlet).contains("has not learned what the outlet `side` takes"));
    assert!(!said("seed=1").contains("does not follow"));
    for change in ["motion=Belt(velocity: (0, 0, 0.1))", "until=0.5"] {
        let said = said(&format!("bodies.left.{change}"));
        assert!(
            said.contains("the motion of `left` was Fixed in training"),
            "{said}"
        );
    }
    let lumps = r#"particles.1=Emit(region: Box(min: (0, -1, 1), max: (1, 1, 2)), rate: PerSecond(1), sizes: Single(0.0145), material: "ore")"#;
    assert!(said(lumps).contains("the greatest particle diameter was"));
    assert!(said(lumps).contains("the feed was absent in training"));
    let ledge =
        r#"bodies.ledge=(shape: Box(min: (-1, -1, 0.03), max: (0.015, 1, 0.04)), material: "ore")"#;
    assert!(!said("seed=1").contains("can arch"));
    assert!(said(ledge).contains("only 4.5 of the largest particles wide"));

    // The held-out run is the third, and here its feeder goes at three times what the control says.
    let faster = ["outlets.feeder.velocity.times=(0, 0, -3)"];
    desk.succeed("run bin.ron --out study/runs/0002 --force", &faster);
    for words in ["train study --force --quiet", "check study/reduced.ron"] {
        let said = desk.succeed(words, &[]).stderr;
        assert!(said.contains("the velocity field is poor"), "{said}");
    }
}

#[test]
fn a_press_keeps_the_speed_that_it_had_in_training() {
    let desk = Desk::with_bin();
    let lid = r#"bodies.lid=(shape: Plane(point: (0, 0, 0.15), normal: (0, 0, -1)), material: "ore", until: 9, motion: Press(direction: (0, 0, -1), force: 0.1))"#;
    for run in ["first", "second"] {
        desk.succeed(&format!("run bin.ron --out {run}"), &[lid, "duration=0.5"]);
    }
    desk.succeed("train first second", &[]);
    let reduction = r#"reduction=VelocityField(model: "first/model.gvf", resolved: None)"#;
    let said = |lid: &str| desk.succeed("check bin.ron", &[lid, reduction]).stderr;
    assert!(!said(lid).contains("the motion of `lid`"), "{}", said(lid));
    assert!(said(&lid.replace("0.1))", "0.1, speed: 0.001))")).contains("the motion of `lid`"));
}

#[test]
fn training_says_in_which_mode_a_model_fails_to_repeat_its_runs() {
    let desk = Desk::with_bin();
    desk.succeed(
        "run bin.ron --out settled",
        &["controls.outflow=0", "duration=0.4"],
    );
    // The grid leaves out the upper half of the bed, which a fully reduced run then leaves hanging.
    let low = [
        "fields.max=(0.06, 0.03, 0.06)",
        "fields.voxels=(2, 1, 8)",
        "fields.loads=[]",
    ];
    let start = r#"particles.0=File(path: "settled/final.csv")"#;
    for run in ["first", "second"] {
        desk.succeed(
            &format!("run bin.ron --out {run}"),
            &[&low[..], &[start]].concat(),
        );
    }
    let fault = "with `resolved: None`, the model does not repeat its own training";
    let said = desk.succeed("train first second", &[]).stderr;
    assert!(
        said.contains(fault) && said.contains("the final surface is off"),
        "{said}"
    );
    let check = |more: &[&str]| desk.succeed("check first/reduced.ron", more).stderr;
    assert!(check(&["reduction.resolved=None"]).contains(fault));
    assert!(!check(&[]).contains("does not repeat"), "{}", check(&[]));
}

#[test]
fn a_grid_follows_a_body_that_a_control_drives() {
    let desk = Desk::new();
    let scene = |speed| {
        [
            speed,
            r#"bodies.floor.motion=Slide(velocity: Control(name: "speed", times: (2, 0, 0)))"#,
            r#"fields=(min: (0, 0, 0), max: (1, 1, 1), voxels: (1, 1, 1), every: 0.1, follows: "floor")"#,
        ]
    };
    let slow = desk.run(&scene("controls.speed=0.1"));
    let fast = desk.run(&scene("controls.speed=Table([(0, 4), (1, 4)])"));
    assert!(number(&fast["time_step"]) < 0.2 * number(&slow["time_step"]));
    assert_close(desk.rows("out/fields/times.npy")[4][0], 0.45, 1e-3);
    assert_close(desk.rows("out/fields/shifts.npy")[4][0], 8.0 * 0.45, 1e-3);
    desk.assert_repeats();
}

#[test]
fn a_trained_model_carries_the_bin() {
    let desk = Desk::trained();
    let scene = desk.read("study/reduced.ron");
    assert!(
        ["time_step", "solver", "fields"]
            .iter()
            .all(|key| !scene.contains(key)),
        "{scene}"
    );
    desk.succeed("run bin.ron --out unseen", &["controls.outflow=0.05"]);
    let test = desk
        .succeed("train unseen --test study/model.gvf", &[])
        .stdout;
    let test: Value = serde_json::from_str(&test).unwrap();
    assert!(
        number(&test["all"]["velocity_error"]["mean"]) < 0.25,
        "{test}"
    );
    assert!(test["runs"][0]["loads"]["left"]["predicted"]["series"][13][5].is_f64());

    let reduced = |overrides: &[&str]| {
        desk.succeed("run study/reduced.ron --out out --force --quiet", overrides)
            .stderr
    };
    reduced(&["controls.outflow=0.05"]);
    assert!(desk.read("out/scene.ron").contains("max_iterations: 24"));
    assert!(desk.last("reduction_level") > 0.3);
    assert!(
        desk.column::<i64>("out/aggregates.csv", "aggregate")
            .contains(&0)
    );
    desk.assert_repeats();
    desk.succeed("compare unseen out", &[]);

    // Nothing settles in a fully reduced run, so the loose fill stands higher than any bed of training.
    let said = reduced(&["reduction.resolved=None", "controls.outflow=0.05"]);
    assert!(
        said.lines().count() == 1 && said.contains("lay where training never had so much"),
        "{said}"
    );
    assert!(number(&desk.summary("out")["steps"]) < 20.0);
    assert_close(desk.series("com_z")[0] - desk.last("com_z"), 0.05, 0.3);
    desk.assert_repeats();

    assert_eq!(
        reduced(&["reduction.resolved=None", "controls.outflow=0"]),
        ""
    );
    assert_eq!(desk.series("com_z")[0], desk.last("com_z"));
    assert!(reduced(&["controls.outflow=0.1"]).contains("trained from 0.02 to 0.06"));
}

#[test]
fn models_and_runs_that_do_not_fit_are_refused() {
    let desk = Desk::trained();
    for (change, cause) in [
        ("gravity=(0, 0, -1.6)", "gravity was"),
        ("materials.ore.friction=0.5", "the material `ore`"),
        ("bodies.right.shape.point=(0.07, 0, 0)", "the body `right`"),
        ("bodies={}", "needs a body `left`"),
        ("outlets={}", "the outlet `feeder`"),
        ("particles.0.sizes=Single(0.007)", "mean particle diameter"),
        ("controls.other=1", "has the controls"),
        ("reduction.model=modle.gvf", "did you mean `model.gvf`"),
        ("reduction.model=model.json", "it is not a"),
    ] {
        desk.refuse("check study/reduced.ron", &[change], cause);
    }
    desk.succeed(
        "check study/reduced.ron",
        &["particles.0.sizes=Single(0.009)"],
    );

    desk.refuse("train study", &[], "--force");
    desk.refuse("train study/runs/0000", &[], "at least two runs");
    desk.refuse("train study study/runs/0000 --force", &[], "given twice");
    desk.refuse("train nowhere", &[], "is not a folder");
    for (change, cause) in [
        ("fields.voxels=(1, 1, 13)", "has the grid"),
        ("fields=None", "holds no fields"),
        (
            r#"reduction=VelocityField(model: "study/model.gvf")"#,
            "itself reduced",
        ),
    ] {
        desk.succeed("run bin.ron --out odd --force", &[change, "duration=0.4"]);
        desk.refuse("train study odd --force", &[], cause);
    }
    for (file, words) in [
        ("study/model.gvf", "check study/reduced.ron"),
        ("study/runs/0001/fields/velocity.npy", "train study --force"),
    ] {
        let bytes = fs::read(desk.path(file)).unwrap();
        desk.write(file, &bytes[..bytes.len() - 8]);
        desk.refuse(words, &[], "cut short");
    }
}

#[test]
fn bad_keys_are_refused() {
    let desk = Desk::with_bin();
    for (change, cause) in [
        (
            "outlets.feeder.velocity.name=outflo",
            "did you mean `outflow`",
        ),
        ("outlets.feeder.velocity.times=None", "is a vector"),
        (
            r#"controls.other=Control(name: "outflow")"#,
            "cannot follow another",
        ),
        ("fields.voxels=(0, 1, 1)", "from 1 to a million"),
        ("fields.voxels=(1e6, 1e6, 1e6)", "fewer voxels"),
        ("fields.max=(0, 1, 1)", "max - min"),
        ("fields.kernel=Gaussian(width: 9)", "about a diameter"),
        ("fields.follows=lfet", "did you mean `left`"),
        (r#"fields.loads=["left", "left"]"#, "listed twice"),
        (
            r#"reduction=VelocityField(model: "m", interval: 0)"#,
            "above zero",
        ),
    ] {
        desk.refuse("check bin.ron", &[change], cause);
    }
}
