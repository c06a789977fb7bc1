//! What the docs and the examples show works.

use crate::{Desk, PLATE};

const SCENES: &str = include_str!("../../../../docs/scenes.md");
pub const COMMANDS: &str = include_str!("../../../../docs/commands.md");

#[test]
fn every_scene_in_the_reference_runs() {
    let required = [
        ("duration:", "0.1"),
        (
            "materials:",
            r#"{"ore": (density: 3700, stiffness: Linear(3000), restitution: 0.2, friction: 0.9)}"#,
        ),
        (
            "particles:",
            r#"[List(material: "ore", items: [(position: (0, 0, 1), diameter: 0.01)])]"#,
        ),
    ];
    let desk = Desk::new();
    desk.write("chute.stl", PLATE);
    desk.write("bed.csv", "x,y,z,diameter\n0,0,0,0.002\n0,0,1,0.004\n");
    let blocks: Vec<_> = SCENES
        .split("```ron")
        .skip(1)
        .map(|rest| rest.split("```").next().unwrap())
        .collect();
    assert!(blocks.len() > 5);
    for block in blocks {
        // A block that shows only some keys gets the required ones that it lacks.
        let absent = required.iter().filter(|(key, _)| !block.contains(key));
        let rest: String = absent
            .map(|(key, value)| format!("{key} {value},"))
            .collect();
        desk.write(
            "block.ron",
            if block.contains("Scene(") {
                block.into()
            } else {
                format!("Scene({block}{rest})")
            },
        );
        assert_eq!(
            desk.succeed("run block.ron --force --quiet", &["duration=0.02"])
                .stderr,
            "",
            "{block}"
        );
    }
}

#[test]
fn the_reference_gives_the_true_defaults() {
    let desk = Desk::new();
    desk.succeed(
        "run ball.ron --out out",
        &["duration=0", "reduction=Aggregates()"],
    );
    let saved = desk.read("out/scene.ron");
    for key in [
        "tolerance",
        "max_iterations",
        "steps",
        "depth",
        "iterations",
        "force",
    ] {
        let number = |text: &str, before: String, after| -> f64 {
            text.split(&before)
                .nth(1)
                .unwrap()
                .split(after)
                .next()
                .unwrap()
                .trim()
                .parse()
                .unwrap()
        };
        assert_eq!(
            number(SCENES, format!("| `{key}` |"), '|'),
            number(&saved, format!(" {key}:"), ','),
            "{key}"
        );
    }
}

#[test]
fn every_key_of_the_summary_is_described() {
    let desk = Desk::new();
    desk.succeed("run ball.ron --out out", &[]);
    let summary = desk.summary("out");
    for part in [&summary, &summary["solver"], &summary["phase_seconds"]] {
        for key in part.as_object().unwrap().keys() {
            assert!(
                [format!("{key}`"), format!("`{key}.")]
                    .iter()
                    .any(|form| COMMANDS.contains(form)),
                "{key}"
            );
        }
    }
}

#[test]
fn every_example_runs_by_name_and_as_printed() {
    let desk = Desk::new();
    let list = desk.succeed("example", &[]).stdout;
    let names: Vec<_> = list
        .lines()
        .take_while(|line| !line.is_empty())
        .map(|line| line.split(' ').next().unwrap())
        .collect();
    assert_eq!(
        names,
        [
            "bulldozer",
            "collapse",
            "conveyor",
            "drum",
            "excavator",
            "funnel",
            "pile-discharge",
            "powder-spreading",
            "shear-cell",
            "silo"
        ]
    );
    for name in names {
        desk.write(
            "printed.ron",
            desk.succeed(&format!("example {name}"), &[]).stdout,
        );
        let duration = match name {
            "pile-discharge" => "duration=0.3",
            "powder-spreading" => "duration=0.002",
            _ => "duration=0.03",
        };
        desk.succeed(&format!("run {name}"), &[duration]);
        desk.succeed("run printed.ron --force", &[duration]);
        let state = desk.read(&format!("runs/{name}/final.csv"));
        assert!(
            state.lines().count() > 10 && state == desk.read("runs/printed/final.csv"),
            "{name}"
        );
    }
}
