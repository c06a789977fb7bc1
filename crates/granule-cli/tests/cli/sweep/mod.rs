//! `granule sweep`: what it runs, and the table that it gathers.

mod errors;
mod folder;
mod ways;

use crate::Desk;

/// Two small heaps, each run four ways.
const STUDY: &str = r#"Campaign(
    scene: "ball.ron",
    states: (
        set: {
            "duration": 0.1,
            "particles.0": Fill(region: Box(min: (0, 0, 0), max: (0.04, 0.04, 0.06)), count: 30, sizes: Single(0.01), material: "ore"),
        },
        vary: [List({"seed": [1, 2]})],
    ),
    runs: (
        set: {"duration": 0.1, "output.frames": false},
        vary: [
            Grid({"materials.steel.friction": [0.1, 0.5]}),
            LatinHypercube(count: 2, ranges: {"materials.ore.friction": (0.2, 0.8)}),
        ],
    ),
)"#;

fn study() -> Desk {
    let desk = Desk::new();
    desk.write("study.ron", STUDY);
    desk
}

/// A desk whose `study.ron` varies the ball's scene with these keys.
fn campaign(keys: &str) -> Desk {
    let desk = Desk::new();
    desk.write(
        "study.ron",
        format!("Campaign(scene: \"ball.ron\", {keys})"),
    );
    desk
}

#[track_caller]
fn cells(desk: &Desk, title: &str) -> Vec<String> {
    desk.column("runs/study/results.csv", title)
}

#[test]
fn lists_go_together_and_grids_multiply() {
    let desk = campaign(
        r#"runs: (set: {"duration": 0.01, "sinks.bin": Sphere(centre: (0, 0, 0), radius: 1)}, vary: [
            List({"seed": [1, 2], "bodies.floor.material": ["ore", "steel"]}),
            Grid({"time_step": [0.001, 0.002], "materials.ore.stiffness": [Linear(10), Linear( 20 /* N/m */ )]}),
        ])"#,
    );
    assert_eq!(desk.succeed("sweep study.ron --quiet", &[]).stderr, "");
    let column = |title| cells(&desk, title).join(" ");
    assert_eq!(column("seed"), "1 1 1 1 2 2 2 2");
    assert_eq!(column("steps"), "10 10 5 5 10 10 5 5");
    assert_eq!(column("sink_bin_particles"), "1 1 1 1 1 1 1 1");
    assert!(column("bodies.floor.material").ends_with("ore steel steel steel steel"));
    assert!(column("materials.ore.stiffness").starts_with("Linear(10) Linear(20) Linear(10)"));
    assert!(
        desk.read("runs/study/runs/0007/scene.ron")
            .contains("Linear(20.0)")
    );
}

#[test]
fn names_in_the_table_cannot_become_formulas() {
    let desk = campaign(
        r#"states: Files(["@bed.csv"]), runs: (set: {"duration": 0, "gravity": (0, 0, 0)},
            vary: [List({"bodies.floor.material": ["=1+1"], "gravity.2": [-5]})])"#,
    );
    desk.write("ball.ron", crate::BALL.replace("steel", "=1+1"));
    desk.write("@bed.csv", "x,y,z,diameter,material\n0,0,0.005,0.01,ore\n");
    desk.succeed("sweep study.ron", &[]);
    assert_eq!(cells(&desk, "bodies.floor.material"), ["'=1+1"]);
    assert_eq!(cells(&desk, "state.file"), ["'@bed.csv"]);
    assert_eq!(cells(&desk, "gravity.2"), ["-5"]);
}

#[test]
fn a_hypercube_takes_one_value_from_each_part_of_each_range() {
    let draw = |seed| {
        let desk = campaign(&format!(
            r#"seed: {seed}, runs: (set: {{"duration": 0}}, vary: [LatinHypercube(count: 10,
                ranges: {{"materials.ore.friction": (0, 1), "particles.0.items.0.position.2": (1, 2)}})])"#
        ));
        desk.succeed("sweep study.ron", &[]);
        ["materials.ore.friction", "com_z"].map(|title| {
            let values: Vec<f64> = desk.column("runs/study/results.csv", title);
            Vec::from_iter(values.iter().map(|value| (value.fract() * 10.0) as usize))
        })
    };
    let parts = draw(0);
    assert!(parts[0] != parts[1] && parts != draw(1));
    for mut parts in parts {
        parts.sort_unstable();
        assert_eq!(parts, Vec::from_iter(0..10));
    }
}

#[test]
fn a_state_replaces_all_sources_but_emitters() {
    let desk = campaign(
        r#"states: Files(["one.csv", "two.csv"]), pairing: InTurn, runs: (
            set: {"duration": 0.25, "particles.1": Emit(region: Sphere(centre: (1, 0, 0.1), radius: 0.1),
                rate: PerSecond(10), sizes: Single(0.01), material: "ore")},
            vary: [List({"seed": [1, 2, 3]})])"#,
    );
    desk.write("one.csv", "x,y,z,diameter\n0,0,0.005,0.01\n");
    desk.write(
        "two.csv",
        "x,y,z,diameter\n0,0,0.005,0.01\n0,1,0.005,0.01\n",
    );
    desk.succeed("sweep study.ron", &[]);
    assert_eq!(
        cells(&desk, "state.file"),
        ["one.csv", "two.csv", "one.csv"]
    );
    assert_eq!(cells(&desk, "particles"), ["3", "4", "3"]);
}

#[test]
fn each_folder_is_an_ordinary_run() {
    let desk = study();
    desk.succeed("sweep study.ron", &["gravity=(0, 0, -5)"]);
    assert_eq!(cells(&desk, "state.seed").join(" "), "1 1 1 1 2 2 2 2");
    for folder in ["runs/study/states/0001", "runs/study/runs/0005"] {
        desk.succeed(&format!("run {folder}/scene.ron --out again --force"), &[]);
        assert!(desk.read("again/final.csv") == desk.read(&format!("{folder}/final.csv")));
        assert!(desk.read("again/scene.ron").contains("-5.0"));
    }
    assert!(desk.read("again/scene.ron").contains("0001"));
}

#[test]
fn a_failed_state_fails_its_runs_and_no_others() {
    for shard in ["", "--shard 0/2"] {
        let desk = study();
        let counts = r#"states.vary.0=List({"particles.0.count": [3000, 30]})"#;
        let reply = desk.attempt(&format!("sweep study.ron --quiet {shard}"), &[counts]);
        assert_eq!(reply.status, 1);
        for part in [
            "states/0000 failed: --set:1: 3000",
            "runs/0003 failed: it needs states/0000",
        ] {
            assert!(reply.stderr.contains(part), "{}", reply.stderr);
        }
        if !shard.is_empty() {
            desk.succeed("sweep study.ron --shard 1/2", &[counts]);
        }
        assert_eq!(
            cells(&desk, "status"),
            [["failed"; 4], ["finished"; 4]].concat()
        );
    }
}

#[test]
fn the_built_in_campaign_and_the_manual_run() {
    let desk = Desk::new();
    assert!(
        desk.succeed("example", &[])
            .stdout
            .contains("\ncalibration ")
    );
    let manual = include_str!("../../../../../docs/campaigns.md");
    let block = manual.split("```ron").nth(1).unwrap();
    desk.write("manual.ron", block.split("```").next().unwrap());
    desk.write(
        "printed.ron",
        desk.succeed("example calibration", &[]).stdout,
    );
    for name in ["calibration", "printed.ron", "manual.ron"] {
        desk.succeed(&format!("sweep {name}"), &["duration=0.002"]);
    }
}
