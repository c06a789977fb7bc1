//! `granule report`, and the report that other commands end with.

use std::path::{Path, PathBuf};

use granule_report::{ReportError, write_report};
use granule_results::has_content;
use granule_results::names::REPORT;

use crate::{Status, messages};

pub fn report(folder: &Path) -> anyhow::Result<Status> {
    messages::note(&format!("the report is {}", write(folder)?.display()));
    Ok(Status::Done)
}

/// Writes the report of work that has just ended. Its results stand without one, so a failure is a warning.
pub fn write_or_warn(folder: &Path) {
    if let Err(error) = write(folder) {
        warn(&error);
    }
}

/// Writes the report of work that had finished before, if the process was killed or the power cut before it was whole.
pub fn write_if_lost(folder: &Path) {
    if !has_content(&folder.join(REPORT)) {
        write_or_warn(folder);
    }
}

pub fn warn(error: &anyhow::Error) {
    messages::warnings(&[format!("no report was written: {error:#}")]);
}

pub fn is_bad_input(error: &anyhow::Error) -> bool {
    (error.downcast_ref()).is_some_and(|error| !matches!(error, ReportError::Write { .. }))
}

fn write(folder: &Path) -> anyhow::Result<PathBuf> {
    let report = write_report(folder)?;
    for warning in report.warnings {
        messages::warnings(&[format!("the report is incomplete: {warning}")]);
    }
    Ok(report.path)
}
