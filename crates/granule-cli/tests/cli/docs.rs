//! What the docs and the examples show works.

use std::fs;
use std::path::{Path, PathBuf};

use crate::{Desk, PLATE};

const SCENES: &str = include_str!("../../../../docs/scenes.md");
pub const COMMANDS: &str = include_str!("../../../../docs/commands.md");
const TUTORIAL: &str = include_str!("../../../../docs/tutorial.md");

/// What a block that shows only some keys of a scene gets, where it lacks them.
const REQUIRED: [(&str, &str); 3] = [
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

/// A desk with the files that the docs' scenes read, and the paths of the README and of every page.
fn manual() -> (Desk, Vec<PathBuf>) {
    let (desk, root) = (
        Desk::new(),
        Path::new(env!("CARGO_MANIFEST_DIR")).join("../.."),
    );
    desk.write("chute.stl", PLATE);
    desk.write("bed.csv", "x,y,z,diameter\n0,0,0,0.002\n0,0,1,0.004\n");
    let mut pages = vec![root.join("README.md")];
    for entry in fs::read_dir(root.join("docs")).unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_some_and(|ending| ending == "md") {
            pages.push(path);
        } else if path.is_file() {
            fs::copy(&path, desk.path("").join(path.file_name().unwrap())).unwrap();
        }
    }
    (desk, pages)
}

fn blocks(page: &str) -> impl Iterator<Item = &str> {
    let starts = page.split("```ron").skip(1);
    starts.map(|rest| rest.split("```").next().unwrap().trim_start())
}

#[test]
fn every_scene_and_campaign_in_the_manual_runs() {
    let (desk, pages) = manual();
    let mut counts = [0; 3];
    for page in pages {
        for block in blocks(&fs::read_to_string(&page).unwrap()) {
            let assert_quiet = |words: &str, overrides: &[&str]| {
                let reply = desk.attempt(words, overrides);
                assert_eq!(
                    (reply.status, &*reply.stderr),
                    (0, ""),
                    "{}\n{block}",
                    page.display()
                );
            };
            desk.write("block.ron", block);
            if block.contains("Campaign(") {
                assert_quiet("sweep block.ron --force --quiet", &["duration=0.005"]);
                counts[0] += 1;
                continue;
            }
            if block.contains("Scene(") {
                // Some warnings need the whole duration.
                assert_quiet("check block.ron", &[]);
                counts[1] += 1;
            } else {
                let absent = REQUIRED.iter().filter(|(key, _)| !block.contains(key));
                let rest = String::from_iter(absent.map(|(key, value)| format!("{key} {value},")));
                desk.write("block.ron", format!("Scene({block}{rest})"));
                counts[2] += 1;
            }
            assert_quiet("run block.ron --force --quiet", &["duration=0.02"]);
        }
    }
    assert!(counts.iter().all(|&count| count > 1), "{counts:?}");
}

#[test]
fn the_tutorial_quotes_what_check_prints() {
    let (desk, _) = manual();
    let scene = blocks(TUTORIAL).next().unwrap();
    desk.write("hopper.ron", scene);
    let overview = desk.succeed("check hopper.ron", &[]).stdout;
    desk.write("hopper.ron", scene.replace(", scale: 0.001", ""));
    let warning = desk.succeed("check hopper.ron", &[]).stderr;
    assert!(warning.contains("millimetres"), "{warning}");
    for line in crate::without_memory(&overview)
        .lines()
        .chain(warning.lines())
    {
        assert!(TUTORIAL.contains(line), "{line}");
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
            "cantilever",
            "collapse",
            "conveyor",
            "drum",
            "excavator",
            "funnel",
            "mat",
            "mill",
            "pile-discharge",
            "powder-spreading",
            "screen",
            "screw-feeder",
            "shear-cell",
            "silo",
            "transfer-chute"
        ]
    );
    for name in names {
        desk.write(
            "printed.ron",
            desk.succeed(&format!("example {name}"), &[]).stdout,
        );
        let duration = match name {
            "pile-discharge" | "screen" => "duration=0.3",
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
