//! What a power cut leaves, and the flushes that keep it from happening.

use std::collections::HashSet;
use std::fs;
use std::process::Command;

use crate::Desk;

const RESUME: &str = "run ball.ron --out out --resume";
const SEEDS: &str = r#"runs: (set: {"duration": 0.01}, vary: [List({"seed": [1, 2]})])"#;

type Damage = fn(&[u8]) -> Vec<u8>;

/// What may be left of a file: nothing, or its length in zeros.
const DAMAGES: [Damage; 2] = [|_| Vec::new(), |bytes| vec![0; bytes.len()]];

#[test]
fn a_finished_run_gets_back_what_its_checkpoint_can_give() {
    let desk = Desk::new();
    desk.succeed(RESUME, &[]);
    let half = |bytes: &[u8]| bytes[..bytes.len() - 9].to_vec();
    let all = ["final.csv", "scene.ron", "frames.pvd"]
        .into_iter()
        .flat_map(|name| DAMAGES.map(|damage| (name, damage)));
    for (name, damage) in all.chain([("final.csv", half as _)]) {
        let (file, whole) = (format!("out/{name}"), desk.read(&format!("out/{name}")));
        desk.write(&file, damage(whole.as_bytes()));
        desk.succeed(RESUME, &[]);
        assert!(desk.read(&file) == whole, "{name}");
    }
    for name in ["out/summary.json", "out/report.html"] {
        desk.write(name, "");
        desk.succeed(RESUME, &[]);
        assert!(desk.read(name).contains("finished"), "{name}");
    }
    let series = desk.read("out/series.csv");
    for kept in [series.len() / 2, 0] {
        desk.write("out/series.csv", &series[..kept]);
        let reply = desk.attempt(RESUME, &[]);
        assert!(reply.status == 2 && reply.stderr.contains("series.csv no longer holds"));
    }
}

#[test]
fn an_empty_scene_blocks_neither_resume_nor_force() {
    for (flag, damage) in ["--resume", "--force"]
        .into_iter()
        .flat_map(|flag| DAMAGES.map(|damage| (flag, damage)))
    {
        let desk = Desk::new();
        desk.write("out/scene.ron", damage(b"// Written by"));
        desk.write("out/series.csv", "");
        desk.succeed(&format!("run ball.ron --out out {flag}"), &[]);
        desk.assert_repeats();
    }
}

#[test]
fn a_campaign_repeats_a_run_whose_files_are_lost() {
    let desk = Desk::new();
    desk.write_campaign("study.ron", SEEDS);
    desk.succeed("sweep study.ron --out out", &[]);
    let [kept, state] =
        ["0000/summary.json", "0001/final.csv"].map(|name| desk.read(&format!("out/runs/{name}")));
    for (name, damage) in [
        "final.csv",
        "summary.json",
        "series.csv",
        "scene.ron",
        "frames.pvd",
        "sweep.json",
    ]
    .into_iter()
    .flat_map(|name| DAMAGES.map(|damage| (name, damage)))
    {
        let file = format!("out/runs/0001/{name}");
        desk.write(&file, damage(desk.read(&file).as_bytes()));
        assert!(
            desk.succeed("sweep study.ron --out out", &[])
                .stderr
                .contains("1 of 2 runs to do"),
            "{name}"
        );
        assert_eq!(desk.read("out/runs/0001/final.csv"), state);
    }
    let series = desk.read("out/runs/0001/series.csv");
    desk.write("out/runs/0001/series.csv", &series[..series.len() / 2]);
    assert!(
        desk.succeed("sweep study.ron --out out", &[])
            .stderr
            .contains("1 of 2 runs to do")
    );
    assert_eq!(desk.read("out/runs/0000/summary.json"), kept);
}

#[test]
#[ignore = "it needs strace"]
fn every_file_is_flushed_before_it_is_renamed_and_the_tables_before_the_summary() {
    let desk = Desk::new();
    desk.write_campaign("study.ron", SEEDS);
    for words in [
        "run ball.ron --out a",
        "run cantilever --out beam --set duration=0.01",
        "sweep study.ron --threads 1",
        "pack --dim 2 --count 40 --fraction 0.88",
        "shear --from runs/pack --points 3",
        "compare a a",
        "train beam",
    ] {
        let mut strace = Command::new("strace");
        strace.args("-f -y -s 0 -o calls -e trace=write,fsync,fdatasync,/^rename".split(' '));
        strace
            .arg(env!("CARGO_BIN_EXE_granule"))
            .args(words.split(' '));
        assert!(
            strace
                .current_dir(desk.path(""))
                .output()
                .unwrap()
                .status
                .success(),
            "{words}"
        );
        let root = fs::canonicalize(desk.path("")).unwrap();
        let (mut unflushed, mut renames) = (HashSet::new(), 0);
        for call in desk.read("calls").lines() {
            let open_file = call.split(['<', '>']).nth(1).map(|path| root.join(path));
            if call.contains(" write(") {
                unflushed
                    .extend(open_file.filter(|path| path.is_file() || path.extension().is_some()));
            } else if call.contains("sync(") {
                unflushed.remove(&open_file.unwrap());
            } else if call.contains(" rename") && call.contains('"') {
                let names = Vec::from_iter(call.split('"').skip(1).step_by(2));
                assert!(!unflushed.contains(&root.join(names[0])), "{words}: {call}");
                let is_frame =
                    |path: &std::path::PathBuf| path.extension().is_some_and(|it| it == "vtp");
                assert!(
                    !names[1].ends_with("summary.json") || unflushed.iter().all(is_frame),
                    "{words}: {unflushed:?}"
                );
                renames += 1;
            }
        }
        assert!(renames > 1, "{words}");
    }
}
