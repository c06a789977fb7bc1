//! `report.html`: a folder of results as one page.
//!
//! The Rust code reads, thins and packs the data. All that is shown is laid out by the viewer, whose source is in
//! `viewer/`; `viewer/src/data.ts` mirrors the structures that are serialised here.

mod comparison;
mod error;
mod error_bars;
mod page;
mod replay;
mod results;
mod scene;
mod series;
mod stretches;
mod surfaces;

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use serde::Serialize;

use self::comparison::{Comparison, Figures};
pub use self::error::ReportError;
pub use self::error_bars::{ErrorBars, ErrorBarsPage};
use self::results::Results;

const REPORT: &str = "report.html";

/// The budget for a page's data, in bytes. The rest of the promised 50 MB is for its notes and markup.
const PAGE_BYTES: usize = 48_000_000;

/// A report that has been written.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// The file.
    pub path: PathBuf,
    /// A message for each file that could not be read, and so was left out. The page shows the same messages.
    pub warnings: Vec<String>,
}

/// All that the viewer is given, besides the packed frames and meshes.
#[derive(Serialize)]
struct Content {
    title: String,
    version: &'static str,
    comparison: Option<Figures>,
    runs: Vec<Results>,
}

/// Writes `report.html` into the folder of a run, a packing or a comparison, from the files that
/// are there. The work need not have ended. The page is under 50 MB, and needs no network.
///
/// ```
/// let folder = tempfile::tempdir()?;
/// std::fs::write(folder.path().join("final.csv"), "x,y,z,diameter\n0,0,0,0.01\n")?;
/// let report = granule_report::write_report(folder.path())?;
/// assert!(report.path.ends_with("report.html") && report.warnings.is_empty());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// If the folder holds no results that this version can read, the runs of a comparison have
/// changed, or the page cannot be written. An earlier report is then left as it was.
pub fn write_report(folder: impl AsRef<Path>) -> Result<Report, ReportError> {
    let folder = folder.as_ref();
    let mut has_lost_a_draft = false;
    loop {
        // Other work may own the folder. If it ends or starts anew meanwhile, this page must not stand for its results.
        let before = dates_of_results(folder);
        match write_once(folder) {
            Ok(report) if dates_of_results(folder) != before => drop(fs::remove_file(report.path)),
            // Work that clears the folder takes the page's draft with it.
            Err(ReportError::Write { cause, .. })
                if cause.kind() == ErrorKind::NotFound && !has_lost_a_draft =>
            {
                has_lost_a_draft = true;
            }
            written => return written,
        }
    }
}

/// When each file was written that changes only as work begins or ends.
fn dates_of_results(folder: &Path) -> [Option<SystemTime>; 3] {
    let date = |name| fs::metadata(folder.join(name)).ok()?.modified().ok();
    ["scene.ron", "summary.json", "comparison.json"].map(date)
}

fn write_once(folder: &Path) -> Result<Report, ReportError> {
    let mut content = read(folder)?;
    let room = PAGE_BYTES.saturating_sub(page::size(&content)) / content.runs.len();
    for run in &mut content.runs {
        run.add_replay(room);
    }
    let path = folder.join(REPORT);
    if let Err(cause) = page::write(&path, &content) {
        return Err(ReportError::Write { path, cause });
    }
    let warnings = (content.runs.into_iter().flat_map(|run| run.problems)).collect();
    Ok(Report { path, warnings })
}

fn read(folder: &Path) -> Result<Content, ReportError> {
    let (runs, comparison) = if results::are_in(folder) || !comparison::is_in(folder) {
        // The folder may have been given as `.`.
        let full = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
        let name = full.file_name().unwrap_or_default().display().to_string();
        (vec![Results::read(folder, name)?], None)
    } else {
        let comparison = Comparison::read(folder)?;
        (comparison.runs(folder)?, Some(comparison.figures))
    };
    let names = Vec::from_iter(runs.iter().rev().map(|run| run.name.as_str()));
    Ok(Content {
        title: names.join(" against "),
        version: env!("CARGO_PKG_VERSION"),
        comparison,
        runs,
    })
}
