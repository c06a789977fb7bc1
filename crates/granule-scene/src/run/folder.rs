//! Making a folder ready for a run, without harming anything that a run did not write.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::frames::is_frame;
use crate::error::RunError;
use crate::fields;
use crate::format::Description;

pub(crate) const FINAL: &str = "final.csv";
pub(crate) const AGGREGATES: &str = "aggregates.csv";
pub(crate) const SUMMARY: &str = "summary.json";
pub(crate) const SERIES: &str = "series.csv";
pub(crate) const COLLECTION: &str = "frames.pvd";
pub(super) const FRAMES: &str = "frames";
pub(crate) const SCENE: &str = "scene.ron";

/// Where an earlier `final.csv` goes when the new run starts from it.
const PREVIOUS_FINAL: &str = "previous-final.csv";

/// The first line of a `scene.ron` that a run wrote, and that another may therefore replace.
const HEADING: &str =
    "// Written by `granule run`, with every default filled in. Running it repeats the run.";

/// What to do with a folder that already holds results.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Existing {
    /// Leave them, and refuse to run.
    Keep,
    /// Remove the files that a run writes, and no others.
    Replace,
}

/// Clears `folder` and saves the scene in it, with its paths, now relative to `base`, made to resolve from there.
pub(super) fn prepare(
    folder: &Path,
    existing: Existing,
    scene: &mut Description,
    base: &Path,
) -> Result<(), RunError> {
    let saved = folder.join(SCENE);
    if is_foreign(&saved) {
        return Err(RunError::ForeignScene(saved));
    }
    let mut results = results_in(folder);
    let last_state = claim(folder, existing, &results)?;
    let mut continues = false;
    for path in scene.paths_mut() {
        let given = base.join(&*path);
        let absolute = fs::canonicalize(&given).map_err(failure(&given))?;
        continues |= absolute == last_state;
        *path = if absolute == last_state {
            PREVIOUS_FINAL.into()
        } else {
            absolute.display().to_string()
        };
    }
    // The scene is replaced last and never removed, since it may be the one that is running.
    results.retain(|path| *path != saved);
    clear(folder, &results, continues, scene.output.frames)?;
    save(
        &saved,
        scene
            .to_text()
            .map(|text| format!("{HEADING}\n{text}"))
            .map_err(io::Error::other),
    )
}

/// Clears `folder` for a packing, which was read from `source` if from anywhere.
pub(crate) fn prepare_for_packing(
    folder: &Path,
    existing: Existing,
    source: Option<&Path>,
    has_frames: bool,
) -> Result<(), RunError> {
    let mut results = results_in(folder);
    results.retain(|path| !(path.ends_with(SCENE) && is_foreign(path)));
    let last_state = claim(folder, existing, &results)?;
    let continues = source.and_then(|path| fs::canonicalize(path).ok()) == Some(last_state);
    clear(folder, &results, continues, has_frames)
}

pub(crate) fn has_results(folder: &Path) -> bool {
    !results_in(folder).is_empty()
}

/// Removes the files that a run wrote, and no others.
pub(crate) fn remove_results(folder: &Path) -> Result<(), RunError> {
    let mut results = results_in(folder);
    results.retain(|path| !(path.ends_with(SCENE) && is_foreign(path)));
    clear(folder, &results, false, false)
}

/// Moves a run's files over those in `folder`, each in one move, and removes the old results that remain.
pub(crate) fn move_results(from: &Path, folder: &Path) -> Result<(), RunError> {
    if is_foreign(&folder.join(SCENE)) {
        return Err(RunError::ForeignScene(folder.join(SCENE)));
    }
    let mut old: std::collections::HashSet<_> = results_in(folder).into_iter().collect();
    for source in results_in(from) {
        let target = folder.join(source.strip_prefix(from).unwrap_or(&source));
        fs::create_dir_all(target.parent().unwrap_or(folder))
            .and_then(|()| fs::rename(&source, &target))
            .map_err(failure(&target))?;
        old.remove(&target);
    }
    for path in old {
        // Another process that moves the same run here may have removed it.
        let _ = fs::remove_file(path);
    }
    Ok(())
}

fn is_foreign(scene: &Path) -> bool {
    fs::read(scene).is_ok_and(|bytes| !bytes.starts_with(HEADING.as_bytes()))
}

/// Makes the folder unless its results are to be kept, and returns the full path of its `final.csv`.
fn claim(folder: &Path, existing: Existing, results: &[PathBuf]) -> Result<PathBuf, RunError> {
    if existing == Existing::Keep && !results.is_empty() {
        return Err(RunError::Occupied(folder.to_owned()));
    }
    fs::create_dir_all(folder).map_err(failure(folder))?;
    Ok(fs::canonicalize(folder)
        .map_err(failure(folder))?
        .join(FINAL))
}

/// Removes results, but keeps the last state under another name if the new work `continues` from it.
fn clear(
    folder: &Path,
    results: &[PathBuf],
    continues: bool,
    has_frames: bool,
) -> Result<(), RunError> {
    if continues {
        let last_state = folder.join(FINAL);
        fs::rename(&last_state, folder.join(PREVIOUS_FINAL)).map_err(failure(&last_state))?;
    }
    for path in results {
        match fs::remove_file(path) {
            Err(cause) if cause.kind() != ErrorKind::NotFound => return Err(failure(path)(cause)),
            _ => {}
        }
    }
    // This fails, as it should, if the folder holds anything of the user's.
    let _ = fs::remove_dir(folder.join(fields::FOLDER));
    let frames = folder.join(FRAMES);
    if has_frames {
        fs::create_dir_all(&frames).map_err(failure(&frames))?;
    } else {
        let _ = fs::remove_dir(&frames);
    }
    Ok(())
}

pub(crate) fn save(path: &Path, text: io::Result<String>) -> Result<(), RunError> {
    text.and_then(|text| fs::write(path, text))
        .map_err(|cause| RunError::Save {
            path: path.to_owned(),
            cause,
        })
}

pub(crate) fn failure(path: &Path) -> impl FnOnce(io::Error) -> RunError {
    move |cause| RunError::Folder {
        path: path.to_owned(),
        cause,
    }
}

/// The files in `folder` that a run writes.
fn results_in(folder: &Path) -> Vec<PathBuf> {
    let files =
        [FINAL, AGGREGATES, SUMMARY, SERIES, COLLECTION, SCENE].map(|name| folder.join(name));
    let entries = fs::read_dir(folder.join(FRAMES))
        .into_iter()
        .flatten()
        .flatten();
    let frames = entries
        .filter(|entry| entry.file_name().to_str().is_some_and(is_frame))
        .map(|entry| entry.path());
    files
        .into_iter()
        .filter(|path| path.symlink_metadata().is_ok())
        .chain(frames)
        .chain(fields::files_in(folder))
        .collect()
}
