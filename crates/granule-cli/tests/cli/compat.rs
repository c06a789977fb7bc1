//! The files that each release saved in `fixtures/compat/` still open, and mean what they meant.
//!
//! Nothing that is simulated is compared bit for bit, since a release may change the solver and the random numbers.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::{Desk, assert_close, number};

const COMPAT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../fixtures/compat");

fn copy(from: &Path, to: &Path) {
    if from.is_file() {
        fs::copy(from, to).unwrap();
        return;
    }
    fs::create_dir_all(to).unwrap();
    for name in names(from) {
        copy(&from.join(&name), &to.join(&name));
    }
}

fn names(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).unwrap();
    let names =
        Vec::from_iter(entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()));
    assert!(!names.is_empty(), "{} is empty", folder.display());
    names
}

/// A copy of each release's folder.
fn releases() -> impl Iterator<Item = Desk> {
    let compat = Path::new(COMPAT);
    let is_version = |name: &String| name.starts_with(|first: char| first.is_ascii_digit());
    (names(compat).into_iter().filter(is_version)).map(move |version| {
        println!("release {version}");
        let desk = Desk::new();
        copy(&compat.join(version), &desk.path(""));
        desk
    })
}

/// The names of the runs that have checkpoints.
fn runs(desk: &Desk) -> impl Iterator<Item = String> {
    (names(&desk.path("runs")).into_iter()).inspect(|name| println!("run {name}"))
}

fn compare(desk: &Desk, reference: &str, other: &str) -> Value {
    let words = format!("compare {reference} {other} --json --out compared");
    serde_json::from_str(&desk.succeed(&words, &[]).stdout).unwrap()
}

fn motion_error(desk: &Desk, reference: &str, other: &str) -> f64 {
    number(&compare(desk, reference, other)["motion"]["relative"])
}

/// Goes on from a saved run's checkpoint, in a copy called `longer`.
fn resume(desk: &Desk, name: &str, duration: f64) -> Value {
    let _ = fs::remove_dir_all(desk.path("longer"));
    copy(&desk.path(&format!("runs/{name}")), &desk.path("longer"));
    // Without this file, even a run that has reached its duration writes its state again.
    fs::remove_file(desk.path("longer/final.csv")).unwrap();
    let words = format!("run runs/{name}/scene.ron --out longer --resume --threads 1");
    let said = desk
        .succeed(&words, &[&format!("duration={duration}")])
        .stderr;
    // The velocity fields of release 0.1.0 know nothing of their outlets' intake, and say so.
    let is_unexpected = |line: &str| line.contains("warning") && !line.contains("has not learned");
    assert!(
        said.contains("checkpoint") && !said.lines().any(is_unexpected),
        "{said}"
    );
    desk.summary("longer")
}

fn series(desk: &Desk, folder: &str, title: &str) -> Vec<f64> {
    desk.column(&format!("{folder}/series.csv"), title)
}

/// How fast the centre of mass sank between the last two rows, in m/s.
fn sinking(desk: &Desk, folder: &str) -> f64 {
    let change = |title| {
        let [before, after] = *series(desk, folder, title).last_chunk().unwrap();
        after - before
    };
    -change("com_z") / change("time")
}

#[test]
fn scenes_give_the_motion_that_they_gave() {
    for desk in releases() {
        for name in runs(&desk) {
            let saved = format!("runs/{name}");
            // A run of a model has only the scene that it saved, with every default filled in.
            let scenes = [format!("{name}.ron"), format!("{saved}/scene.ron")];
            for scene in scenes.iter().filter(|scene| desk.path(scene).exists()) {
                desk.succeed(&format!("check {scene}"), &[]);
                desk.succeed(&format!("run {scene} --out again --force --threads 1"), &[]);
                let (then, now) = (desk.summary(&saved), desk.summary("again"));
                assert_close(number(&now["particles"]), number(&then["particles"]), 0.05);
                let level = |summary: &Value| number(&summary["reduction_level"]);
                assert!((level(&now) - level(&then)).abs() < 0.25, "{now}");
                for (body, pose) in then["body_poses"].as_object().into_iter().flatten() {
                    for axis in 0..3 {
                        let place = |pose: &Value| number(&pose["position"][axis]);
                        assert!(
                            (place(&now["body_poses"][body]) - place(pose)).abs() < 0.002,
                            "{body}"
                        );
                    }
                }
                // Other random numbers would move the centre of these few particles by a fraction of a diameter.
                let diameter = desk.column::<f64>("again/final.csv", "diameter")[0];
                let comparison = compare(&desk, &saved, "again");
                assert!(
                    number(&comparison["greatest_centre_of_mass_error"]) < diameter,
                    "{comparison}"
                );
            }
            if desk.path(&format!("{saved}/snapshots.npy")).exists() {
                assert!(motion_error(&desk, &saved, "again") < 1e-3);
            }
        }
    }
}

#[test]
fn checkpoints_restore_the_state_that_was_saved() {
    for desk in releases() {
        for name in runs(&desk) {
            let saved = format!("runs/{name}");
            let then = desk.summary(&saved);
            let now = resume(&desk, &name, number(&then["simulated_seconds"]));
            for key in ["steps", "particles", "emitters", "sinks", "reduction_level"] {
                assert_eq!(now[key], then[key], "{key}");
            }
            for title in "id x y z diameter vx vy vz wx wy wz".split(' ') {
                let [then, now] = [&saved, "longer"]
                    .map(|folder| desk.column::<f64>(&format!("{folder}/final.csv"), title));
                assert_eq!(now.len(), then.len());
                assert!(
                    now.iter()
                        .zip(then)
                        .all(|(now, then)| (now - then).abs() < 1e-9),
                    "{title}"
                );
            }
        }
    }
}

#[test]
fn checkpoints_carry_on() {
    for desk in releases() {
        // The emitter gives 50 a second, the block rides the belt at 0.1 m/s, and the pit has had its one ball.
        let grains = resume(&desk, "grains", 0.6);
        assert_close(
            number(&grains["emitters"][0]["emitted"]["particles"]),
            30.0,
            0.04,
        );
        let block = |summary: &Value| number(&summary["body_poses"]["block"]["position"][0]);
        assert_close(
            block(&grains) - block(&desk.summary("runs/grains")),
            0.02,
            0.01,
        );
        assert_eq!(number(&grains["measures"]["trip"]["count"]), 1.0);
        assert!(series(&desk, "longer", "com_x").starts_with(&series(
            &desk,
            "runs/grains",
            "com_x"
        )));
        assert!(desk.path("longer/fields/fields_00002.vti").exists());

        // The motors keep to 0.3 rad/s and 0.05 m/s, and the stamp holds its 2 N.
        let machines = resume(&desk, "machines", 0.6);
        assert_close(
            number(&machines["joints"]["shoulder"]["position"]),
            0.18,
            0.02,
        );
        assert_close(number(&machines["joints"]["reach"]["position"]), 0.03, 0.02);
        assert_close(number(&machines["body_forces"]["stamp"][2]), 2.0, 0.02);

        // The bed stays merged, rides at 0.05 m/s, and weighs on the belt as it did.
        let (then, bed) = (desk.summary("runs/bed"), resume(&desk, "bed", 1.6));
        assert!(number(&then["reduction_level"]) > 0.9 && number(&bed["reduction_level"]) > 0.9);
        let load = |summary: &Value| number(&summary["body_forces"]["belt"][2]);
        assert_close(load(&bed), load(&then), 0.01);
        for speed in desk.column("longer/final.csv", "vx") {
            assert_close(speed, 0.05, 0.01);
        }

        for name in ["adaptive", "carried"] {
            assert!(number(&resume(&desk, name, 0.8)["reduction_level"]) > 0.5);
            assert_close(sinking(&desk, "longer"), 0.03, 0.1);
        }

        // Elastic motion is not chaotic, so it equals that of a run which never stopped.
        for (name, duration) in [("beam", 0.15), ("hybrid", 0.15), ("crystal", 1.5)] {
            resume(&desk, name, duration);
            desk.succeed("run longer/scene.ron --out unbroken --force", &[]);
            assert!(motion_error(&desk, "unbroken", "longer") < 1e-3, "{name}");
        }
    }
}

#[test]
fn models_predict_and_their_runs_still_train() {
    for desk in releases() {
        desk.succeed("train study --out field/model.gvf", &[]);
        for folder in ["study", "field"] {
            // Neither run of the training had this speed.
            let words = format!("run {folder}/reduced.ron --out out --force");
            desk.succeed(
                &words,
                &[
                    "controls.draw=0.05",
                    "reduction.resolved=None",
                    "duration=0.3",
                ],
            );
            assert_close(sinking(&desk, "out"), 0.05, 0.1);
        }
        desk.succeed("train runs/beam --out modes/model.gkl", &[]);
        for folder in ["beam-model", "modes"] {
            desk.succeed(&format!("run {folder}/reduced.ron --out out --force"), &[]);
            assert!(number(&desk.summary("out")["reduction_level"]) > 0.5);
            assert!(motion_error(&desk, "runs/beam", "out") < 0.02);
        }
    }
}

#[test]
fn a_campaign_keeps_its_results_and_its_variations() {
    for desk in releases() {
        // This holds timings, which a repeated run would change.
        let timings = || desk.column::<f64>("study/results.csv", "wall_seconds");
        let before = timings();
        desk.succeed("sweep study.ron --out study", &[]);
        assert_eq!(timings(), before);

        desk.succeed("sweep study.ron --out again", &[]);
        for title in ["controls.draw", "duration"] {
            let values = |folder| desk.column::<f64>(&format!("{folder}/results.csv"), title);
            assert_eq!(values("again"), values("study"));
        }
        assert_close(sinking(&desk, "again/runs/0001"), 0.06, 0.05);
    }
}

#[test]
fn packings_keep_their_cell_and_their_springs() {
    for desk in releases() {
        for folder in ["packing", "sheared"] {
            desk.succeed(&format!("pack --from {folder} --out again --force"), &[]);
            for key in ["energy", "pressure", "coordination"] {
                assert_close(
                    number(&desk.summary("again")[key]),
                    number(&desk.summary(folder)[key]),
                    1e-6,
                );
            }
        }
    }
}

#[test]
fn every_folder_gives_a_whole_report() {
    for desk in releases() {
        let others = ["study/runs/0000", "packing", "sheared", "comparison"].map(String::from);
        for folder in runs(&desk).map(|name| format!("runs/{name}")).chain(others) {
            let said = desk.succeed(&format!("report {folder}"), &[]).stderr;
            assert_eq!(said.lines().count(), 1, "{said}");
            assert!(desk.path(&format!("{folder}/report.html")).exists());
        }
    }
}

#[test]
fn a_velocity_field_of_version_2_predicts() {
    let desk = Desk::new();
    copy(&Path::new(COMPAT).join("0.1.0"), &desk.path(""));
    let sample = Path::new(COMPAT).join("velocity-field-2/model.gvf");
    copy(&sample, &desk.path("study/model.gvf"));
    let overrides = [
        "controls.draw=0.05",
        "reduction.resolved=None",
        "duration=0.3",
    ];
    let said = desk
        .succeed("run study/reduced.ron --out out", &overrides)
        .stderr;
    assert!(!said.contains("has not learned"), "{said}");
    assert_close(sinking(&desk, "out"), 0.05, 0.1);
}

#[test]
fn a_later_version_of_any_format_is_refused() {
    const RESUME: &str = "run bed.ron --out runs/bed --resume";
    let desk = releases().next().unwrap();
    for (file, words) in [
        ("runs/bed/scene.ron", "check runs/bed/scene.ron"),
        ("study.ron", "sweep study.ron"),
        ("runs/bed/checkpoint.gcp", RESUME),
        ("study/model.gvf", "check study/reduced.ron"),
        ("beam-model/model.gkl", "check beam-model/reduced.ron"),
        ("runs/bed/summary.json", RESUME),
        ("runs/bed/summary.json", "report runs/bed"),
        ("runs/beam/summary.json", "compare runs/beam runs/hybrid"),
        ("runs/beam/summary.json", "train runs/beam"),
        ("study/runs/0001/summary.json", "train study --force"),
        ("study/runs/0001/fields/fields.json", "train study --force"),
        (
            "study/runs/0001/sweep.json",
            "sweep study.ron --out study --force",
        ),
        ("packing/summary.json", "shear --from packing"),
        ("comparison/comparison.json", "report comparison"),
    ] {
        // Each has nothing but its version in common with what is known.
        let saved = fs::read(desk.path(file)).unwrap();
        let text = String::from_utf8_lossy(&saved);
        let later = match file.rsplit_once('.').unwrap().1 {
            "json" => r#"{"version": 99, "novel": true}"#.to_owned(),
            "ron" => text.replace("version: 1", "version: 99, novel: true"),
            _ => format!("granule {} 99\nnovel", text.split(' ').nth(1).unwrap()),
        };
        desk.write(file, later);
        let reply = desk.attempt(words, &[]);
        let is_clear = ["version", "99", "a later Granule"]
            .iter()
            .all(|part| reply.stderr.contains(part));
        assert!(
            reply.status == 2 && is_clear,
            "{file}, {words}: {}",
            reply.stderr
        );
        desk.write(file, saved);
    }
}

#[test]
fn stopped_packings_go_on_from_their_checkpoints() {
    let desk = Desk::new();
    copy(&Path::new(COMPAT).join("stopped-packings"), &desk.path(""));
    for (name, words) in [
        ("lbfgs", "shear --strain 0.002 --points 2 --frames 0"),
        (
            "soft",
            "shear --strain 0.002 --points 2 --frames 0 --soft 400",
        ),
        ("trust-region", "pack --method trust-region --pressure 0.01"),
    ] {
        let words = format!("{words} --dim 2 --count 40 --fraction 0.9 --seed 1 --out");
        let said = desk
            .succeed(&format!("{words} {name} --resume"), &[])
            .stderr;
        assert!(said.contains("going on from the checkpoint"), "{said}");
        let summary = desk.summary(name);
        assert_eq!(summary["jammed"], true);
        if name == "trust-region" {
            assert_close(number(&summary["pressure"]), 0.01, 1e-4);
        } else {
            assert_eq!(series(&desk, name, "strain"), [0.0, 0.001, 0.002]);
            desk.succeed(&format!("{words} fresh --force"), &[]);
            let pressure = |folder| number(&desk.summary(folder)["pressure"]);
            assert_close(pressure(name), pressure("fresh"), 1e-3);
        }
    }
}
