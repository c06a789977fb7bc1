//! The folder of a comparison, and its `comparison.json`, from which the report is made.

use std::fs;
use std::path::{Path, PathBuf};

use granule_format::SceneError;
use granule_results::names::{COLLECTION, FINAL, REPORT, SERIES, SUMMARY};
use granule_results::{Claim, RunError, remove, save_json, saved_summary};
use granule_study::Comparison;
use serde_json::{Value, json};

const FILE: &str = "comparison.json";

/// A quantity, its value in each run, the error, and the relative error.
pub type Row = [String; 5];

/// A part of the comparison's table: a title, and the rows under it.
pub type Section = (String, Vec<Row>);

/// Refuses a folder that holds the results or the report of anything but a comparison. An earlier comparison may be
/// replaced, since it can be made again from its runs.
fn require_free(folder: &Path) -> Result<(), SceneError> {
    let has = |name: &str| folder.join(name).exists();
    let results = [SUMMARY, SERIES, COLLECTION, FINAL];
    if results.into_iter().any(has) || (has(REPORT) && !has(FILE)) {
        let folder = folder.display();
        let cause = format!("`{folder}` holds results other than a comparison");
        return Err(SceneError::new(cause, "choose another folder with `--out`"));
    }
    Ok(())
}

/// Owns a folder for a comparison.
pub fn claim(folder: &Path) -> Result<Claim, RunError> {
    let claim = Claim::new(folder)?;
    require_free(folder)?;
    Ok(claim)
}

/// Owns the [default folder](default_folder) for a comparison of the two `given` runs.
pub fn claim_default(given: [&Path; 2]) -> anyhow::Result<Claim> {
    let runs = [given[0].canonicalize()?, given[1].canonicalize()?];
    loop {
        let claim = claim(&default_folder(&runs))?;
        // Another comparison may have taken the name between its choice and its claim.
        if compares(claim.path(), &runs) != Some(false) {
            return Ok(claim);
        }
    }
}

/// Writes `comparison.json` for the two `given` runs.
pub fn save(
    given: [&Path; 2],
    claim: &Claim,
    comparison: &Comparison,
    sections: &[Section],
    verdict: Option<String>,
) -> anyhow::Result<()> {
    let runs = [given[0].canonicalize()?, given[1].canonicalize()?];
    let here = claim.path().canonicalize()?;
    let mut content = serde_json::to_value(comparison)?;
    content["version"] = json!(1);
    content["runs"] = Value::from_iter(given.iter().zip(&runs).map(|(name, run)| {
        json!({
            "name": name.display().to_string(),
            "folder": route(&here, run).display().to_string(),
            "summary": saved_summary(run),
        })
    }));
    let section = |(title, rows): &Section| json!({"title": title, "rows": rows});
    content["table"] = sections.iter().map(section).collect();
    content["verdict"] = json!(verdict);
    // An earlier comparison's page must not outlive its figures.
    remove(&claim.path().join(REPORT))?;
    Ok(save_json(&claim.path().join(FILE), &content)?)
}

/// `runs/OTHER-vs-REFERENCE` for two runs with these full paths. If that holds a comparison of other folders with the
/// same last names, a number is added. A comparison that is made again goes where it was.
fn default_folder(runs: &[PathBuf; 2]) -> PathBuf {
    let [reference, other] =
        (runs.each_ref()).map(|run| run.file_name().unwrap_or_default().display());
    let (parent, plain) = (Path::new("runs"), format!("{other}-vs-{reference}"));
    let numbered = |number: usize| match number {
        1 => parent.join(&plain),
        _ => parent.join(format!("{plain}-{number}")),
    };
    let number_of = |entry: fs::DirEntry| match entry.file_name().to_str()?.strip_prefix(&plain)? {
        "" => Some(1),
        rest => rest.strip_prefix('-')?.parse().ok(),
    };
    let entries = fs::read_dir(parent).into_iter().flatten().flatten();
    let earlier = (entries.filter_map(number_of))
        .filter(|&number| compares(&numbered(number), runs) == Some(true))
        .min();
    let mut number = earlier.unwrap_or(1);
    while compares(&numbered(number), runs) == Some(false) {
        number += 1;
    }
    numbered(number)
}

/// Whether the comparison in a folder is of these runs, or `None` if it holds none that can be read.
fn compares(folder: &Path, runs: &[PathBuf; 2]) -> Option<bool> {
    let content: Value = serde_json::from_slice(&fs::read(folder.join(FILE)).ok()?).ok()?;
    let is_same = |index: usize| {
        let saved = folder.join(content["runs"][index]["folder"].as_str()?);
        Some(saved.canonicalize().is_ok_and(|saved| saved == runs[index]))
    };
    Some(is_same(0)? && is_same(1)?)
}

/// The relative path from one absolute path to another, which stays valid when both are moved together.
fn route(from: &Path, to: &Path) -> PathBuf {
    let up = (from.ancestors().enumerate())
        .find_map(|(steps, ancestor)| Some((steps, to.strip_prefix(ancestor).ok()?)));
    match up {
        Some((steps, down)) => PathBuf::from_iter(std::iter::repeat_n("..", steps)).join(down),
        None => to.to_owned(),
    }
}
