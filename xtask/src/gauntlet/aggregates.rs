//! `gauntlet --aggregates`: each scene with `Aggregates()` against the same scene resolved.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use glam::DVec3;
use serde::Serialize;

use super::cases::{self, Case};
use super::trial::Candidate;
use super::verdict::{SEEDS, TOLERANCE, Verdict};
use crate::results::Results;
use crate::statistics::{greatest, mean};

/// While a value or the cost is in doubt, the means are taken over more arrangements. With five, one value in nine would fail by chance.
const ARRANGEMENTS: [u64; 3] = [1, SEEDS, 3 * SEEDS];

/// A body's load is compared with at least this share of the greatest load on any body.
const LEAST_LOAD: f64 = 0.02;

/// A reduced run may cost this many times the resolved one.
const MOST_COST: f64 = 1.1;

#[derive(Serialize)]
struct Outcome {
    family: &'static str,
    name: String,
    description: String,
    verdict: Verdict,
    arrangements: usize,
    /// The value that is furthest beyond what it is allowed.
    worst: Difference,
    /// The reduced runs' time over the resolved ones', and their mean reduction level.
    cost: f64,
    level: f64,
    /// The warnings that only the reduced run gave, or why it failed.
    messages: Vec<String>,
}

/// How the reduced runs' mean of one value differs from the resolved ones', as shares of the latter.
#[derive(Clone, Default, Serialize)]
struct Difference {
    of: String,
    error: f64,
    /// The standard deviation of the resolved runs.
    scatter: f64,
}

impl Difference {
    /// Compares the reduced and the resolved value of each arrangement. Sizes below `least` count as that.
    fn new(of: &str, pairs: &[[DVec3; 2]], least: f64) -> Self {
        let count = pairs.len() as f64;
        let [value, reference] =
            [0, 1].map(|side| pairs.iter().map(|pair| pair[side]).sum::<DVec3>() / count);
        let squares: f64 = (pairs.iter().map(|pair| pair[1].distance_squared(reference))).sum();
        let size = reference.length().max(least).max(f64::MIN_POSITIVE);
        Self {
            of: of.to_owned(),
            error: value.distance(reference) / size,
            scatter: (squares / (count - 1.0).max(1.0)).sqrt() / size,
        }
    }

    /// The error over what is allowed. One that is not a number counts as infinite.
    fn excess(&self) -> f64 {
        (self.error / TOLERANCE.max(self.scatter)).min(f64::INFINITY)
    }
}

/// What one run gave: the bulk quantity as the x of the first vector, and then the load on each body.
struct Reading {
    values: Vec<DVec3>,
    seconds: f64,
    level: f64,
    warnings: Vec<String>,
}

/// Runs an arrangement with aggregates and resolved.
fn run_pair(
    case: &Case,
    arrangement: u64,
    candidate: &Candidate,
    out: &Path,
) -> Result<[Reading; 2]> {
    let scene = case.arranged(arrangement);
    let file = out.join(format!("{}-{arrangement}.ron", case.name()));
    crate::write(&file, &scene.text)?;
    let run = |kind: &str, setting: &str| {
        let results = Results::at(out.join(format!("{}-{arrangement}-{kind}", case.name())));
        let seconds = candidate.time(&file, &[setting], &results)?;
        let mut values = vec![DVec3::X * scene.bulk(&results)?];
        for body in &scene.bodies {
            values.push(scene.load(&results, body)?);
        }
        anyhow::Ok(Reading {
            values,
            seconds,
            level: results.summary("/mean_reduction_level")?,
            warnings: results.summary("/warnings")?,
        })
    };
    Ok([
        run("merged", "reduction=Aggregates()")?,
        run("resolved", "reduction=None")?,
    ])
}

fn worst_difference(case: &Case, pairs: &[[Reading; 2]]) -> Difference {
    let scene = case.arranged(0);
    let heaviest = greatest(pairs[0][1].values[1..].iter().map(|load| load.length()));
    let names = [scene.quantity.name].into_iter().chain(scene.bodies);
    let differences = names.enumerate().map(|(index, name)| {
        let values = pairs
            .iter()
            .map(|pair| pair.each_ref().map(|run| run.values[index]));
        let least = if index == 0 {
            0.0
        } else {
            LEAST_LOAD * heaviest
        };
        Difference::new(name, &Vec::from_iter(values), least)
    });
    (differences.max_by(|a, b| a.excess().total_cmp(&b.excess()))).unwrap_or_default()
}

/// The reduced runs' time over the resolved ones'.
fn cost(pairs: &[[Reading; 2]]) -> f64 {
    let [reduced, resolved] = [0, 1].map(|side| mean(pairs.iter().map(|pair| pair[side].seconds)));
    reduced / resolved
}

fn judge(case: &Case, candidate: &Candidate, out: &Path) -> Result<Outcome> {
    let (mut pairs, mut worst) = (Vec::new(), Difference::default());
    for count in ARRANGEMENTS {
        for arrangement in pairs.len() as u64..count {
            pairs.push(run_pair(case, arrangement, candidate, out)?);
        }
        worst = worst_difference(case, &pairs);
        if worst.excess() <= 1.0 && cost(&pairs) <= MOST_COST {
            break;
        }
    }

    // Two warnings of one kind begin alike, and differ in their figures.
    let kind = |warning: &str| {
        warning
            .chars()
            .take_while(|c| !c.is_ascii_digit())
            .collect::<String>()
    };
    let [reduced, resolved] = &pairs[0];
    let mut messages = reduced.warnings.clone();
    messages.retain(|own| {
        resolved
            .warnings
            .iter()
            .all(|other| kind(other) != kind(own))
    });
    Ok(Outcome {
        family: case.family(),
        name: case.name(),
        description: case.arranged(0).description,
        verdict: match (worst.excess() <= 1.0, messages.is_empty()) {
            (true, _) => Verdict::Right,
            (false, false) => Verdict::Warned,
            (false, true) => Verdict::Wrong,
        },
        arrangements: pairs.len(),
        worst,
        cost: cost(&pairs),
        level: mean(pairs.iter().map(|pair| pair[0].level)),
        messages,
    })
}

impl Outcome {
    fn failed(case: &Case, failure: &anyhow::Error) -> Self {
        Self {
            family: case.family(),
            name: case.name(),
            description: case.arranged(0).description,
            verdict: Verdict::Failed,
            arrangements: 0,
            worst: Difference::default(),
            cost: f64::NAN,
            level: f64::NAN,
            messages: vec![format!("{failure:#}")],
        }
    }

    fn line(&self) -> String {
        format!(
            "{}: {:?}, `{}` off by {:.1}% with a scatter of {:.1}% in {} runs; level {:.0}%, cost {:.2}",
            self.name,
            self.verdict,
            self.worst.of,
            100.0 * self.worst.error,
            100.0 * self.worst.scatter,
            self.arrangements,
            100.0 * self.level,
            self.cost
        )
    }
}

/// Judges the cases, prints a table by family and those that miss, and writes `results.json`.
pub fn run(cases: &[Case], candidate: &Candidate, out: &Path) -> Result<()> {
    let mut outcomes = Vec::new();
    for case in cases {
        let outcome =
            judge(case, candidate, out).unwrap_or_else(|failure| Outcome::failed(case, &failure));
        eprintln!("{}", outcome.line());
        outcomes.push(outcome);
    }
    println!(
        "| Family | Scenes | Right | Warned | Wrong | Failed | Mean level | Mean cost | Worst cost |"
    );
    println!("|---|---|---|---|---|---|---|---|---|");
    for family in cases::family_names().into_iter().chain(["all"]) {
        let own = Vec::from_iter(
            outcomes
                .iter()
                .filter(|it| [it.family, "all"].contains(&family)),
        );
        let [right, warned, wrong, failed] = [
            Verdict::Right,
            Verdict::Warned,
            Verdict::Wrong,
            Verdict::Failed,
        ]
        .map(|verdict| own.iter().filter(|it| it.verdict == verdict).count());
        let finished = || own.iter().filter(|it| it.verdict != Verdict::Failed);
        if !own.is_empty() {
            println!(
                "| {family} | {} | {right} | {warned} | {wrong} | {failed} | {:.0}% | {:.2} | {:.2} |",
                own.len(),
                100.0 * mean(finished().map(|it| it.level)),
                mean(finished().map(|it| it.cost.ln())).exp(),
                greatest(finished().map(|it| it.cost)),
            );
        }
    }
    for outcome in outcomes
        .iter()
        .filter(|it| it.verdict != Verdict::Right || it.cost > MOST_COST)
    {
        println!("\n{}\n    {}", outcome.line(), outcome.description);
        outcome
            .messages
            .iter()
            .for_each(|message| println!("    {message}"));
    }
    let path = out.join("results.json");
    fs::write(&path, serde_json::to_string_pretty(&outcomes)?)
        .with_context(|| format!("cannot write {}", path.display()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_load_is_judged_as_a_vector_against_the_tolerance_or_the_scatter() {
        let excess = |pairs: &[[DVec3; 2]], least| Difference::new("", pairs, least).excess();
        let load = DVec3::Z * 100.0;
        assert!(excess(&[[load + DVec3::X * 4.0, load]], 0.0) < 1.0);
        assert!(excess(&[[load + DVec3::X * 6.0, load]], 0.0) > 1.0);
        assert!(excess(&[[DVec3::X, DVec3::ZERO]], 100.0) < 1.0);
        assert_eq!(excess(&[[DVec3::NAN, load]], 0.0), f64::INFINITY);
        let scattered = |value: f64| [1.0, 0.92, 1.08].map(|share| [load * value, load * share]);
        assert!(excess(&scattered(1.07), 0.0) < 1.0 && excess(&scattered(1.09), 0.0) > 1.0);
    }
}
