//! Where the time of a run goes.

use anyhow::Result;
use serde_json::{Map, Value};

use super::Row;
use crate::granule::Run;
use crate::results::Results;

/// A phase gets no row if it takes less than this percentage of the process's time.
const LEAST_SHARE: f64 = 0.1;

/// The share of the process that each phase takes, and how much work the solver had.
pub fn rows(name: &str, run: &Run) -> Result<Vec<Row>> {
    let whole = run.process.seconds;
    let mut rows = Vec::new();
    for (phase, seconds) in split(run, whole)? {
        let share = 100.0 * seconds / whole;
        if share >= LEAST_SHARE {
            rows.push(Row::new(phase).granule(seconds, "s").result(share, "%"));
        }
    }
    rows.extend([
        Row::new("steps").granule(run.summary("/steps")?, ""),
        Row::new("contacts in a step").granule(run.summary("/solver/mean_contacts")?, ""),
        Row::new("sweeps in a step").granule(run.summary("/solver/mean_iterations")?, ""),
        Row::new("one sweep of one contact").granule(sweep_nanoseconds(run)?, "ns"),
    ]);
    Ok(rows.into_iter().map(|row| row.of(name)).collect())
}

/// The time that one solver sweep spends on one contact, in ns.
pub fn sweep_nanoseconds(run: &Results) -> Result<f64> {
    let seconds: f64 = run.summary("/solver/sweep_seconds")?;
    Ok(1e9 * seconds / run.summary::<f64>("/solver/contact_sweeps")?)
}

/// Named times that sum to `whole`, s. The summary times the sweeps of both stages together, so
/// the stages are divided into sweeps and the rest, and not into contacts and impacts.
fn split(run: &Results, whole: f64) -> Result<Vec<(String, f64)>> {
    let phases: Map<String, Value> = run.summary("/phase_seconds")?;
    let (mut parts, mut solving, mut rest) = (Vec::new(), 0.0, whole);
    for (phase, seconds) in phases {
        let seconds: f64 = serde_json::from_value(seconds)?;
        rest -= seconds;
        match phase.as_str() {
            "contacts" | "impacts" => solving += seconds,
            _ => parts.push((format!("`{phase}`"), seconds)),
        }
    }
    let sweeps: f64 = run.summary("/solver/sweep_seconds")?;
    parts.extend([
        ("sweeps of both stages".into(), sweeps),
        ("assembly and read-out of both".into(), solving - sweeps),
        ("start, report and exit".into(), rest),
    ]);
    Ok(parts)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sweeps_are_counted_once() {
        let scratch = tempfile::tempdir().unwrap();
        let results = Results::at(scratch.path().to_owned());
        let summary = r#"{
            "phase_seconds": {"detect": 1, "contacts": 8, "impacts": 2},
            "solver": {"sweep_seconds": 7}
        }"#;
        std::fs::write(results.file("summary.json"), summary).unwrap();
        let parts = split(&results, 16.0).unwrap();
        let seconds = Vec::from_iter(parts.iter().map(|part| part.1));
        assert_eq!(seconds, [1.0, 7.0, 3.0, 5.0]);
    }
}
