//! The gauntlet's results, as a table by family and as files.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use serde::Serialize;
use serde_json::{Value, json};

use super::verdict::Verdict;
use crate::statistics::{greatest, mean, median};

/// The result of one scene. Values are in SI units, and errors are shares of the reference.
#[derive(Default, Serialize)]
pub struct Outcome {
    pub family: &'static str,
    pub scene: PathBuf,
    pub description: String,
    pub quantity: &'static str,
    pub verdict: Verdict,
    /// Whether the first run is right by itself, without the mean over other arrangements.
    pub is_first_right: bool,
    pub value: Option<f64>,
    pub reference: f64,
    pub error: Option<f64>,
    pub scatter: Option<f64>,
    pub steps: Option<u64>,
    pub granule_seconds: Option<f64>,
    pub lammps_seconds: Option<f64>,
    /// The run's warnings, or why it failed.
    pub messages: Vec<String>,
}

impl Outcome {
    fn speed_ratio(&self) -> Option<f64> {
        Some(self.lammps_seconds? / self.granule_seconds?)
    }

    /// The verdict and its figures, on one line.
    pub fn line(&self) -> String {
        let mut line = format!("{}: {:?}", self.scene.display(), self.verdict);
        if let (Some(error), Some(steps), Some(seconds)) =
            (self.error, self.steps, self.granule_seconds)
        {
            let percent = 100.0 * error;
            line += &format!(", {percent:+.1}% in {steps} steps and {seconds:.2} s");
        }
        if let Some(scatter) = self.scatter {
            line += &format!(", scatter {:.1}%", 100.0 * scatter);
        }
        if let Some(seconds) = self.lammps_seconds {
            line += &format!(", LAMMPS {seconds:.2} s");
        }
        line
    }
}

/// A row of the table.
#[derive(Serialize)]
struct Tally {
    family: &'static str,
    scenes: usize,
    right: usize,
    right_in_one_run: usize,
    warned: usize,
    wrong: usize,
    failed: usize,
    /// The errors and the speed ratio cover every run that finished, whether or not it was right.
    median_error: f64,
    worst_error: f64,
    /// The geometric mean of LAMMPS's time over Granule's.
    speed_ratio: f64,
}

impl Tally {
    fn new(family: &'static str, outcomes: &[&Outcome]) -> Self {
        let count = |verdict| outcomes.iter().filter(|it| it.verdict == verdict).count();
        // `min` turns an error that is NaN into infinity, so that it counts as the worst.
        let errors = || (outcomes.iter()).filter_map(|it| Some(it.error?.abs().min(f64::INFINITY)));
        let ratios = outcomes.iter().filter_map(|outcome| outcome.speed_ratio());
        Self {
            family,
            scenes: outcomes.len(),
            right: count(Verdict::Right),
            right_in_one_run: outcomes.iter().filter(|it| it.is_first_right).count(),
            warned: count(Verdict::Warned),
            wrong: count(Verdict::Wrong),
            failed: count(Verdict::Failed),
            median_error: median(errors()),
            worst_error: greatest(errors()),
            speed_ratio: mean(ratios.map(f64::ln)).exp(),
        }
    }

    fn row(&self) -> String {
        let figure = |value: f64, unit: &str| match value.is_nan() {
            true => "-".into(),
            false => format!("{value:.1}{unit}"),
        };
        format!(
            "| {:<7} | {:>6} | {:>5} | {:>10} | {:>6} | {:>5} | {:>6} | {:>12} | {:>11} | {:>12} |",
            self.family,
            self.scenes,
            self.right,
            self.right_in_one_run,
            self.warned,
            self.wrong,
            self.failed,
            figure(100.0 * self.median_error, "%"),
            figure(100.0 * self.worst_error, "%"),
            figure(self.speed_ratio, "×"),
        )
    }
}

/// Prints the table and the scenes that are not right, and writes `results.json` and `results.csv`.
pub fn publish(outcomes: &[Outcome], seed: u64, folder: &Path) -> Result<()> {
    let mut names = Vec::new();
    for outcome in outcomes {
        if !names.contains(&outcome.family) {
            names.push(outcome.family);
        }
    }
    let families = Vec::from_iter(names.into_iter().map(|family| {
        let own = Vec::from_iter(outcomes.iter().filter(|it| it.family == family));
        Tally::new(family, &own)
    }));
    let all = Tally::new("all", &Vec::from_iter(outcomes));

    println!(
        "| Family  | Scenes | Right | In one run | Warned | Wrong | Failed | Median error | Worst error | Speed/LAMMPS |\n\
         |---------|-------:|------:|-----------:|-------:|------:|-------:|-------------:|------------:|-------------:|"
    );
    for tally in families.iter().chain([&all]) {
        println!("{}", tally.row());
    }
    let percent = 100.0 * all.right as f64 / all.scenes as f64;
    println!("\n{percent:.1}% of the scenes of seed {seed} are right.");
    for outcome in outcomes.iter().filter(|it| it.verdict != Verdict::Right) {
        println!("\n{}\n    {}", outcome.line(), outcome.description);
        for message in &outcome.messages {
            println!("    {}", message.lines().next().unwrap_or_default());
        }
    }

    let results = json!({"seed": seed, "all": all, "families": families, "scenes": outcomes});
    fs::write(folder.join("results.json"), format!("{results:#}\n"))?;
    fs::write(folder.join("results.csv"), table(&results["scenes"]))?;
    Ok(())
}

/// The text of a CSV file with a row for each object in a list.
fn table(objects: &Value) -> String {
    let cell = |value: &Value| match value {
        Value::Null => String::new(),
        Value::Number(number) => number.to_string(),
        Value::String(text) => format!("\"{}\"", text.replace('"', "\"\"")),
        list => format!("\"{}\"", list.to_string().replace('"', "\"\"")),
    };
    let mut lines = Vec::new();
    let objects = objects.as_array().into_iter().flatten();
    for object in objects.filter_map(Value::as_object) {
        if lines.is_empty() {
            lines.push(Vec::from_iter(object.keys().cloned()).join(","));
        }
        lines.push(Vec::from_iter(object.values().map(cell)).join(","));
    }
    lines.join("\n") + "\n"
}
