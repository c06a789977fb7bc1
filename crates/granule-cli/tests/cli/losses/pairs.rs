//! Random pairs of commands into one folder, with kills, leave only whole and true results.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::thread::sleep;
use std::time::{Duration, Instant};

use serde_json::Value;

use super::{Background, tree};
use crate::Desk;

const HEAP: &str = r#"Fill(region: Box(min: (0, 0, 0), max: (0.05, 0.05, 0.08)), count: 60, sizes: Single(0.01), material: "ore")"#;

const COMMANDS: [&str; 12] = [
    "run heap.ron --set output.checkpoint_every=0.005",
    "run heap.ron --set seed=2",
    "pack --dim 2 --count 500 --fraction 0.87",
    "pack --dim 3 --count 300 --fraction 0.66 --seed 4",
    "shear --dim 2 --count 100 --fraction 0.88 --points 12",
    "shear --dim 2 --count 100 --fraction 0.88 --points 5 --soft 3000",
    "sweep long.ron",
    "sweep short.ron",
    "sweep long.ron --shard 0/2",
    "sweep long.ron --shard 1/2",
    "compare alone0 alone1",
    "report",
];

type Files = BTreeMap<PathBuf, Vec<u8>>;

/// A linear congruential generator.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = (self.0.wrapping_mul(6_364_136_223_846_793_005))
            .wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }
}

fn json(path: &Path) -> Option<Value> {
    Some(serde_json::from_slice(&fs::read(path).ok()?).expect("the JSON is whole"))
}

/// The rows of a table, without the times on the clock.
fn rows(table: &[u8]) -> Vec<String> {
    let text = str::from_utf8(table).unwrap();
    let titles = Vec::from_iter(text.lines().next().unwrap().split(','));
    let row = |line: &str| {
        let cells =
            (titles.iter().zip(line.split(','))).filter(|(title, _)| !title.ends_with("_seconds"));
        Vec::from_iter(cells.map(|(_, cell)| cell)).join(",")
    };
    text.lines().map(row).collect()
}

/// The files that must have the same bytes whenever the same work is done.
fn results(folder: &Path) -> Files {
    let mut files = tree(folder);
    let kept = ["final.csv", "series.csv", "frames.pvd", "frames"];
    files.retain(|path, _| kept.iter().any(|name| path.starts_with(name)));
    if let Some(series) = files.get_mut(Path::new("series.csv")) {
        *series = rows(series).join("\n").into();
    }
    files
}

fn jobs(campaign: &Path) -> impl Iterator<Item = PathBuf> {
    let entries = ["states", "runs"]
        .into_iter()
        .flat_map(|stage| campaign.join(stage).read_dir())
        .flatten();
    Vec::from_iter(entries.map(|entry| entry.unwrap().path())).into_iter()
}

/// What each command gives when it has a folder to itself.
#[derive(Default)]
struct Truth {
    /// The results of each run or packing, by the scene or the flags that its folder claims them for.
    by_claim: BTreeMap<String, Files>,
    /// The results of each job of a campaign, by the fingerprint that its record claims them for.
    by_fingerprint: BTreeMap<String, Files>,
    table_rows: Vec<String>,
}

/// What a folder says that its results are of, if it says that they are finished.
fn claim(folder: &Path) -> Option<String> {
    let summary =
        json(&folder.join("summary.json")).filter(|summary| summary["status"] == "finished")?;
    Some(
        fs::read_to_string(folder.join("scene.ron"))
            .unwrap_or_else(|_| summary["flags"].to_string()),
    )
}

fn fingerprint(job: &Path) -> Option<String> {
    let record = json(&job.join("sweep.json")).filter(|record| record["status"] == "finished")?;
    Some(record["inputs"].to_string())
}

impl Truth {
    fn learn(&mut self, folder: &Path) {
        self.by_claim
            .extend(claim(folder).map(|claim| (claim, results(folder))));
        (self.by_fingerprint)
            .extend(jobs(folder).filter_map(|job| Some((fingerprint(&job)?, results(&job)))));
        (self.table_rows).extend(
            fs::read(folder.join("results.csv"))
                .iter()
                .flat_map(|table| rows(table)),
        );
    }

    fn check(&self, folder: &Path, history: &str) {
        if let Some(claim) = claim(folder) {
            assert!(
                self.by_claim.get(&claim) == Some(&results(folder)),
                "{history}"
            );
        }
        for job in jobs(folder) {
            let is_true = |inputs| self.by_fingerprint.get(&inputs) == Some(&results(&job));
            assert!(fingerprint(&job).is_none_or(is_true), "{job:?}: {history}");
        }
        for row in fs::read(folder.join("results.csv"))
            .iter()
            .flat_map(|table| rows(table))
        {
            assert!(
                row.contains(",pending,")
                    || row.starts_with("run,")
                    || self.table_rows.contains(&row),
                "{row}: {history}"
            );
        }
        if let Ok(page) = fs::read_to_string(folder.join("report.html")) {
            assert!(
                page.ends_with("</html>\n") && page.matches("</html>\n").count() == 1,
                "{history}"
            );
        }
        json(&folder.join("comparison.json"));
    }
}

/// Whether the folder holds all that the command gave in the folder that it had `alone`.
fn has_results_of(folder: &Path, alone: &Path) -> bool {
    let has_job = |job: PathBuf| {
        fingerprint(&folder.join(job.strip_prefix(alone).unwrap())) == fingerprint(&job)
    };
    claim(alone).is_none_or(|own| claim(folder) == Some(own)) && jobs(alone).all(has_job)
}

fn into(words: &str, folder: &str) -> String {
    match words.split(' ').next() {
        Some("report") => format!("report {folder}"),
        Some("compare") => format!("{words} --out {folder}"),
        _ => format!("{words} --out {folder} --threads 1"),
    }
}

fn try_pairs(pairs: usize, seed: u64) {
    let desk = Desk::new();
    let ball = r#"List(material: "ore", items: [(position: (0, 0, 0.02), diameter: 0.01)])"#;
    desk.write(
        "heap.ron",
        crate::BALL.replace(ball, HEAP).replace("0.5,", "0.2,"),
    );
    for (name, frictions) in [
        ("long.ron", "[0.1, 0.3, 0.5, 0.7]"),
        ("short.ron", "[0.2, 0.3]"),
    ] {
        let set = r#"set: {"duration": 0.05, "output.every": 0.025}"#;
        let runs =
            format!(r#"runs: ({set}, vary: [List({{"materials.steel.friction": {frictions}}})])"#);
        desk.write(
            name,
            format!(r#"Campaign(scene: "heap.ron", states: ({set}), {runs})"#),
        );
    }
    let (mut truth, mut lengths) = (Truth::default(), Vec::new());
    for (index, words) in COMMANDS.iter().enumerate() {
        let (start, folder) = (
            Instant::now(),
            format!("alone{}", if *words == "report" { 0 } else { index }),
        );
        desk.succeed(&into(words, &folder), &[]);
        lengths.push(start.elapsed().as_micros() as usize);
        truth.learn(&desk.path(&folder));
    }

    let (mut random, out, mut endings) = (Random(seed), desk.path("out"), BTreeMap::new());
    for pair in 0..pairs {
        if random.below(3) == 0 {
            let _ = fs::remove_dir_all(&out);
        }
        let chosen = [0, 1].map(|_| random.below(COMMANDS.len()));
        let words = chosen.map(|index| {
            let flags: &[&str] = match COMMANDS[index].split(' ').next() {
                Some("compare" | "report") => &[""],
                Some("sweep") => &["", "--force", "--force"],
                _ => &["", "--resume", "--force", "--force"],
            };
            format!(
                "{} {}",
                into(COMMANDS[index], "out"),
                flags[random.below(flags.len())]
            )
        });
        let mut pause = |index: usize| {
            sleep(Duration::from_micros(
                random.below(lengths[index] / 2) as u64
            ))
        };
        let first = Background::start(desk.command(&words[0], &[]));
        pause(chosen[0]);
        let mut both = [first, Background::start(desk.command(&words[1], &[]))];
        pause(chosen[1]);
        let signals = [0, 1].map(|_| ["KILL", "TERM", "CONT", "CONT"][random.below(4)]);
        (both.iter().zip(signals)).for_each(|(child, signal)| child.signal(&[signal]));
        let statuses = both.each_mut().map(Background::wait);
        let history = format!("pair {pair}: {words:?} with {signals:?} ended with {statuses:?}");
        truth.check(&out, &history);

        let alone = |own: usize| desk.path(&format!("alone{}", chosen[own]));
        for own in [0, 1] {
            *endings.entry(statuses[own]).or_insert(0) += 1;
            assert!(
                matches!(statuses[own], None | Some(0 | 2 | 130)),
                "{history}"
            );
            // Only a rival that was told to may have replaced finished work, and only if it got in.
            let may_be_replaced =
                words[1 - own].contains("--force") && statuses[1 - own] != Some(2);
            assert!(
                statuses[own] != Some(0) || may_be_replaced || has_results_of(&out, &alone(own)),
                "{history}"
            );
        }
        // Whatever is left, the same work can be finished, or is refused until it is forced.
        if claim(&alone(0)).is_some() || jobs(&alone(0)).next().is_some() {
            let again = into(COMMANDS[chosen[0]], "out");
            let flag = if again.starts_with("sweep") {
                ""
            } else {
                "--resume"
            };
            let reply = desk.attempt(&format!("{again} {flag}"), &[]);
            if reply.status != 0 {
                // A forced shard leaves other inputs' results in the runs of other shards, so it can be refused again.
                let had_finished = statuses == [Some(0), Some(2)] && !again.contains("--shard");
                assert!(
                    reply.status == 2 && !had_finished,
                    "{history}: {}",
                    reply.stderr
                );
                truth.check(&out, &history);
                desk.succeed(&format!("{again} --force"), &[]);
            }
            truth.check(&out, &history);
            assert!(has_results_of(&out, &alone(0)), "{history}");
        }
    }
    println!("commands by exit status: {endings:?}");
    assert!(
        [Some(0), Some(2)]
            .iter()
            .all(|status| endings.contains_key(status))
    );
}

#[test]
fn a_few_pairs_leave_whole_and_true_results() {
    try_pairs(25, 1);
}

#[test]
#[ignore = "it takes a minute"]
fn two_hundred_pairs_leave_whole_and_true_results() {
    try_pairs(200, 2);
}
