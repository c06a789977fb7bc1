//! The quantities of one run that are verified, from its summary and its series.

use std::collections::BTreeSet;
use std::path::Path;

use granule_format::SceneError;
use granule_io::{read_all_columns, read_columns};
use granule_results::names::{FINAL, SERIES, SUMMARY, force_columns, measure_column};
use granule_results::saved_summary;
use serde_json::Value;

use crate::campaign::Job;

/// A row counts as beginning with the means if no more than this share of it lies before them.
const EARLY: f64 = 0.02;

pub(super) struct Readings {
    pub values: Vec<Reading>,
    warnings: Vec<String>,
}

pub(super) struct Reading {
    pub name: String,
    /// It is NaN if the run has none.
    value: f64,
    pub unit: &'static str,
    pub is_main: bool,
    /// For a position, how far it ranges over the run, in m.
    pub travel: Option<f64>,
}

/// What a column of the series holds.
#[derive(Clone, Copy)]
enum Column {
    /// Means since the row before.
    Rate,
    /// Values at the row's own time.
    Level,
}

/// The kind and unit of a column that is a result, and whether it is a main one. Measures are left to the summary.
fn describe(title: &str, supports: &[String]) -> Option<(Column, &'static str, bool)> {
    let (kind, axis_dropped) = (
        title.split('_').next()?,
        title.trim_end_matches(['x', 'y', 'z']),
    );
    Some(match kind {
        "force"
            if supports
                .iter()
                .flat_map(|name| force_columns(name))
                .any(|own| own == title) =>
        {
            (Column::Level, "N", true)
        }
        "force" => (Column::Rate, "N", true),
        "flow" => (Column::Rate, "kg/s", true),
        "com" | "position" => (Column::Level, "m", true),
        "kinetic" => (Column::Level, "J", false),
        "joint" if title.ends_with("_motor_force") => (Column::Rate, "N or N m", true),
        "joint" if title.ends_with("_motor_work") => (Column::Level, "J", true),
        "joint" if title.ends_with("_position") => (Column::Level, "m or rad", false),
        "joint" if axis_dropped.ends_with("_force_") => (Column::Rate, "N", false),
        "joint" if axis_dropped.ends_with("_torque_") => (Column::Rate, "N m", false),
        _ => return None,
    })
}

impl Readings {
    /// Reads a finished run. Means are taken from the time `from` on, in s. `supports` are the names of an elastic body's.
    pub fn of_run(folder: &Path, from: f64, supports: &[String]) -> Result<Self, SceneError> {
        let damaged = |name| {
            SceneError::in_file(
                &folder.join(name),
                None,
                "it is missing or damaged",
                "verify the scene again",
            )
        };
        let summary = saved_summary(folder).ok_or_else(|| damaged(SUMMARY))?;
        let (series, None) = read_all_columns(folder.join(SERIES))? else {
            return Err(damaged(SERIES));
        };
        let times = series
            .get("time")
            .filter(|times| !times.is_empty())
            .ok_or_else(|| damaged(SERIES))?;

        let (mut values, mut levels) = (Vec::new(), Vec::new());
        let mut add = |name: String, value, unit, is_main| {
            values.push(Reading {
                name,
                value,
                unit,
                is_main,
                travel: None,
            })
        };
        for (measure, quantities) in summary["measures"].as_object().into_iter().flatten() {
            let quantities = quantities.as_object().into_iter().flatten();
            for (key, value) in quantities.filter(|entry| !entry.0.ends_with("_error")) {
                let name = measure_column(measure, key);
                levels.extend(series.get(&name).map(|column| (name.clone(), column, "")));
                add(name, value.as_f64().unwrap_or(f64::NAN), "", true);
            }
        }
        for (title, column) in series.iter() {
            match describe(title, supports) {
                Some((Column::Rate, unit, is_main)) => add(
                    title.to_owned(),
                    mean(times, column, Column::Rate, from),
                    unit,
                    is_main,
                ),
                Some((Column::Level, unit, is_main)) => {
                    add(title.to_owned(), column[column.len() - 1], unit, is_main);
                    levels.push((title.to_owned(), column, unit));
                }
                None => {}
            }
        }
        for (title, column, unit) in &levels {
            add(
                format!("mean_{title}"),
                mean(times, column, Column::Level, from),
                unit,
                false,
            );
        }
        for (title, column, unit) in &levels {
            add(
                format!("change_{title}"),
                column[column.len() - 1] - level_at(times, column, from),
                unit,
                false,
            );
        }
        for reading in values.iter_mut().filter(|reading| reading.unit == "m") {
            reading.travel = series.get(&reading.name).map(travel);
        }
        let warnings =
            (summary["warnings"].as_array().into_iter().flatten()).filter_map(Value::as_str);
        Ok(Self {
            values,
            warnings: warnings.map(str::to_owned).collect(),
        })
    }

    /// The value of a quantity, if this run has one.
    pub fn value(&self, name: &str) -> Option<f64> {
        let found = self.values.iter().find(|reading| reading.name == name);
        found
            .map(|reading| reading.value)
            .filter(|value| value.is_finite())
    }
}

/// The least diameter at the end of a run, in m, or zero if it has no particles.
pub(super) fn least_diameter(folder: &Path) -> Result<f64, SceneError> {
    let table = read_columns(folder.join(FINAL), &["diameter"], &[])?;
    Ok((table.get("diameter").into_iter().flatten().copied())
        .reduce(f64::min)
        .unwrap_or(0.0))
}

/// The runs' warnings, each with how many runs gave it and the first of those. Those that differ only in their figures
/// count as one.
pub(super) fn distinct_warnings(runs: &[Readings]) -> Vec<String> {
    // Names stand between backticks, and keep their digits.
    let kind = |text: &str| {
        let parts = text.split('`').enumerate();
        String::from_iter(parts.flat_map(|(index, part)| {
            part.chars()
                .filter(move |letter| index % 2 == 1 || letter.is_alphabetic())
        }))
    };
    let (mut seen, mut distinct) = (BTreeSet::new(), Vec::new());
    for (number, run) in runs.iter().enumerate() {
        for text in run.warnings.iter().filter(|text| seen.insert(kind(text))) {
            let has_it =
                |other: &&Readings| other.warnings.iter().any(|own| kind(own) == kind(text));
            let (count, all, first) = (
                runs.iter().filter(has_it).count(),
                runs.len(),
                Job::run(number),
            );
            distinct.push(format!("in {count} of {all} runs, such as {first}: {text}"));
        }
    }
    distinct
}

/// The difference between the greatest and the least of a column's values.
fn travel(column: &[f64]) -> f64 {
    let extreme = |pick| column.iter().copied().fold(f64::NAN, pick);
    extreme(f64::max as fn(f64, f64) -> f64) - extreme(f64::min)
}

/// A level at a time between two rows.
fn level_at(times: &[f64], column: &[f64], time: f64) -> f64 {
    let after = times
        .partition_point(|&row| row < time)
        .min(times.len() - 1);
    if after == 0 {
        return column[0];
    }
    let share = (times[after] - time) / (times[after] - times[after - 1]);
    column[after] + share * (column[after - 1] - column[after])
}

/// The mean over time of a column, from the time `from` on.
fn mean(times: &[f64], column: &[f64], kind: Column, from: f64) -> f64 {
    let (mut integral, mut span) = (0.0, 0.0);
    for row in (1..times.len()).filter(|&row| times[row] > from) {
        let start = times[row - 1].max(from);
        // A row's mean cannot be divided, so one that began notably earlier is left out.
        if matches!(kind, Column::Rate)
            && start - times[row - 1] > EARLY * (times[row] - times[row - 1])
        {
            continue;
        }
        let value = match kind {
            Column::Rate => column[row],
            Column::Level => column[row].midpoint(level_at(times, column, start)),
        };
        integral += value * (times[row] - start);
        span += times[row] - start;
    }
    integral / span
}

#[test]
fn a_mean_may_start_between_uneven_rows() {
    let (times, column) = ([0.0, 2.0, 5.0], [0.0, 4.0, 10.0]);
    assert_eq!(mean(&times, &column, Column::Level, 1.0), 6.0);
    assert_eq!(mean(&times, &column, Column::Rate, 1.0), 10.0);
    assert_eq!(mean(&times, &column, Column::Rate, 0.0), 7.6);
    assert_eq!(
        [0.0, 1.0, 5.0].map(|time| level_at(&times, &column, time)),
        [0.0, 2.0, 10.0]
    );
}
