//! The figures that `results.csv` gives for a run.

use std::path::Path;
use std::{fs, io};

use granule_results::names::{SERIES, SUMMARY, measure_column};
use serde_json::Value;

/// Pairs of a column's title and the text of its cell.
pub(super) type Figures = Vec<(String, String)>;

/// The last row of a run's series, and then the totals of its summary.
pub(super) fn read(folder: &Path) -> io::Result<Figures> {
    let mut series = csv::Reader::from_path(folder.join(SERIES))?;
    let last = series.records().last().transpose()?.unwrap_or_default();
    let row = series.headers()?.iter().zip(&last);
    // The summary has a `wall_seconds` too, which includes setup and output.
    let figure = |(title, cell): (&str, &str)| match title {
        "wall_seconds" => ("step_seconds".to_owned(), cell.to_owned()),
        _ => (title.to_owned(), cell.to_owned()),
    };
    let mut figures: Figures = row.map(figure).collect();

    let summary: Value = serde_json::from_slice(&fs::read(folder.join(SUMMARY))?)?;
    for (name, quantities) in summary["measures"].as_object().into_iter().flatten() {
        for (quantity, value) in quantities.as_object().into_iter().flatten() {
            // The series' last row already gave every quantity, other than the means over the whole run.
            let title = measure_column(name, quantity);
            if figures.iter().all(|figure| figure.0 != title) {
                figures.push((title, value.as_f64().unwrap_or(f64::NAN).to_string()));
            }
        }
    }
    let sinks = (summary["sinks"].as_object().into_iter().flatten())
        .map(|(name, amount)| (format!("sink_{name}"), amount));
    for (name, amount) in sinks.chain([("lost".to_owned(), &summary["lost"])]) {
        let figure = |key| (format!("{name}_{key}"), amount[key].to_string());
        figures.extend(["particles", "mass"].map(figure));
    }
    let warnings = summary["warnings"].as_array().map_or(0, Vec::len);
    figures.push(("warnings".to_owned(), warnings.to_string()));
    let totals = ["steps", "time_step", "mean_reduction_level", "wall_seconds"];
    figures.extend(totals.map(|key| (key.to_owned(), summary[key].to_string())));
    Ok(figures)
}
