//! The folder of a comparison, and its `comparison.json`, from which the report is made.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Context;
use granule_format::SceneError;
use granule_study::Comparison;
use serde_json::{Value, json};

const FILE: &str = "comparison.json";

/// A quantity, its value in each run, the error, and the relative error.
pub type Row = [String; 5];

/// A part of the comparison's table: a title, and the rows under it.
pub type Section = (String, Vec<Row>);

/// Refuses a folder that holds the results or the report of anything but a comparison. An earlier comparison may be
/// replaced, since it can be made again from its runs.
pub fn require_free(folder: &Path) -> Result<(), SceneError> {
    let has = |name: &str| folder.join(name).exists();
    let results = ["summary.json", "series.csv", "frames.pvd", "final.csv"];
    if results.into_iter().any(has) || (has("report.html") && !has(FILE)) {
        let folder = folder.display();
        let cause = format!("`{folder}` holds results other than a comparison");
        return Err(SceneError::new(cause, "choose another folder with `--out`"));
    }
    Ok(())
}

/// Writes `comparison.json` for the two `given` runs into `out` or a default folder, and returns that folder.
pub fn save(
    given: [&Path; 2],
    out: Option<PathBuf>,
    comparison: &Comparison,
    sections: &[Section],
) -> anyhow::Result<PathBuf> {
    let runs = [given[0].canonicalize()?, given[1].canonicalize()?];
    let [reference, other] =
        (runs.each_ref()).map(|run| run.file_name().unwrap_or_default().display());
    let folder = out.unwrap_or_else(|| Path::new("runs").join(format!("{other}-vs-{reference}")));
    require_free(&folder)?;
    let here = (fs::create_dir_all(&folder).and_then(|()| folder.canonicalize()))
        .with_context(|| format!("cannot make the folder `{}`", folder.display()))?;

    let mut content = serde_json::to_value(comparison)?;
    content["version"] = json!(1);
    content["runs"] = Value::from_iter(given.iter().zip(&runs).map(|(name, run)| {
        json!({
            "name": name.display().to_string(),
            "folder": route(&here, run).display().to_string(),
            "summary": summary(run),
        })
    }));
    let section = |(title, rows): &Section| json!({"title": title, "rows": rows});
    content["table"] = sections.iter().map(section).collect();
    let path = folder.join(FILE);
    fs::write(&path, format!("{content:#}\n"))
        .with_context(|| format!("cannot write `{}`", path.display()))?;
    Ok(folder)
}

/// A run's summary, unless an editor has saved it in another encoding.
fn summary(run: &Path) -> Option<Value> {
    serde_json::from_slice(&fs::read(run.join("summary.json")).ok()?).ok()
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
