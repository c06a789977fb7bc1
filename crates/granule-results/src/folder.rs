//! Which files of a folder are a run's, and clearing them without harming any other.

use std::fs;
use std::path::{Path, PathBuf};

use granule_format::{Description, Scene, SceneError};
use granule_io::{read_text, sync_folder};

use crate::damage::is_blank;
use crate::error::RunError;
use crate::files::{PARTIAL, remove, save};
use crate::names::{
    ABSENT_PART, AGGREGATES, CHECKPOINT, COLLECTION, FINAL, FRAMES, NEXT_CHECKPOINT, NEXT_PACKING,
    NEXT_SCENE, PREVIOUS_CHECKPOINT, PREVIOUS_FINAL, REPORT, SCENE, SERIES, SNAPSHOT_TIMES,
    SNAPSHOTS, SUMMARY, frame_number,
};
use crate::{fields, measures};

/// The files that a run writes, in the order in which they are removed. If the process is killed on the way, no summary
/// outlives its results, and no checkpoint outlives the rows that it counts.
const RESULTS: [&str; 15] = [
    SUMMARY,
    REPORT,
    NEXT_CHECKPOINT,
    PREVIOUS_CHECKPOINT,
    CHECKPOINT,
    FINAL,
    AGGREGATES,
    SERIES,
    SNAPSHOTS,
    SNAPSHOT_TIMES,
    COLLECTION,
    ABSENT_PART,
    NEXT_PACKING,
    NEXT_SCENE,
    SCENE,
];

/// The first line of every `scene.ron` that a run writes. Only a file that begins with it may be replaced.
const HEADING: &str =
    "// Written by `granule run`, with every default filled in. Running it repeats the run.";

/// What to do with a folder that already holds results.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Existing {
    /// Leave the results, and refuse to run.
    Keep,
    /// Remove the files that a run writes, and no others.
    Replace,
}

/// Whether `folder` holds any file that a run writes.
pub fn has_results(folder: &Path) -> bool {
    !results_in(folder).is_empty()
}

/// Removes the files that a run wrote, and no others.
pub fn remove_results(folder: &Path) -> Result<(), RunError> {
    clear(folder, &own_results_in(folder), false)?;
    make_frames_folder(folder, false)
}

/// Moves a run's files `from` one folder over those in `folder`, each atomically, and removes the other old results.
pub fn move_results(from: &Path, folder: &Path) -> Result<(), RunError> {
    if is_foreign(&folder.join(SCENE)) {
        return Err(RunError::ForeignScene(folder.join(SCENE)));
    }
    let mut old: std::collections::HashSet<_> = results_in(folder).into_iter().collect();
    for source in results_in(from) {
        let target = folder.join(source.strip_prefix(from).unwrap_or(&source));
        fs::create_dir_all(target.parent().unwrap_or(folder))
            .and_then(|()| fs::rename(&source, &target))
            .map_err(RunError::folder(&target))?;
        old.remove(&target);
    }
    for path in old {
        // On a file system without locks, another process that moves the same run here may have removed it.
        let _ = fs::remove_file(path);
    }
    sync_folder(folder);
    Ok(())
}

pub(crate) fn write_scene(path: &Path, scene: &Description) -> Result<(), RunError> {
    save(path, &format!("{HEADING}\n{}", scene.to_text()))
}

/// Whether a file is at this path that lacks the heading of a scene that a run saved. One that is [blank](is_blank) has
/// nothing to lose.
pub(crate) fn is_foreign(scene: &Path) -> bool {
    fs::read(scene).is_ok_and(|bytes| !bytes.starts_with(HEADING.as_bytes())) && !is_blank(scene)
}

/// Removes `results`, but keeps `final.csv` under another name if the new work `continues` from it.
pub(crate) fn clear(folder: &Path, results: &[PathBuf], continues: bool) -> Result<(), RunError> {
    if continues {
        remove(&folder.join(SUMMARY))?;
        let last_state = folder.join(FINAL);
        fs::rename(&last_state, folder.join(PREVIOUS_FINAL))
            .map_err(RunError::folder(&last_state))?;
    }
    results.iter().try_for_each(|path| remove(path))?;
    let is_draft = |name: &str| {
        let of = |result| {
            Some(
                name.strip_prefix(result)?
                    .strip_prefix('.')?
                    .starts_with(PARTIAL),
            )
        };
        RESULTS.into_iter().any(|result| of(result) == Some(true))
    };
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        // A killed run may have left a partial file. If it cannot be removed, the next write reports that.
        if entry.file_name().to_str().is_some_and(is_draft) {
            let _ = fs::remove_file(entry.path());
        }
    }
    // This fails, as it should, if the folder holds anything of the user's.
    let _ = [fields::FOLDER, measures::SURFACES, measures::SIZES]
        .map(|name| fs::remove_dir(folder.join(name)));
    // After a power cut, the old summary must not come back beside new results.
    sync_folder(folder);
    Ok(())
}

pub(crate) fn make_frames_folder(folder: &Path, has_frames: bool) -> Result<(), RunError> {
    let frames = folder.join(FRAMES);
    if has_frames {
        fs::create_dir_all(&frames).map_err(RunError::folder(&frames))?;
    } else {
        let _ = fs::remove_dir(&frames);
    }
    Ok(())
}

/// The files in `folder` that a run writes.
pub(crate) fn results_in(folder: &Path) -> Vec<PathBuf> {
    (RESULTS.map(|name| folder.join(name)).into_iter())
        .filter(|path| path.symlink_metadata().is_ok())
        .chain(frames_in(folder, 0))
        .chain(fields::files_in(folder))
        .chain(measures::files_in(folder))
        .collect()
}

/// The files in `folder` that a run writes, without a `scene.ron` that is the user's own.
pub(crate) fn own_results_in(folder: &Path) -> Vec<PathBuf> {
    let mut results = results_in(folder);
    results.retain(|path| !(path.ends_with(SCENE) && is_foreign(path)));
    results
}

/// The files of all frames whose number is at least `first`.
pub(crate) fn frames_in(folder: &Path, first: usize) -> impl Iterator<Item = PathBuf> {
    let listing = fs::read_dir(folder.join(FRAMES));
    (listing.into_iter().flatten().flatten())
        .filter(move |entry| entry.file_name().to_str().and_then(frame_number) >= Some(first))
        .map(|entry| entry.path())
}

/// Reads the scene that a run saved in its `folder`.
pub fn saved_scene(folder: &Path) -> Result<Scene, SceneError> {
    let path = folder.join(SCENE);
    Scene::parse(&path.display().to_string(), &read_text(&path)?, folder, &[])
}
