//! Making a folder ready for a run, without harming anything that a run did not write.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use granule_format::{Description, Scene, SceneError};
use granule_io::read_text;

use crate::error::RunError;
use crate::fields;
use crate::files::{PARTIAL, remove, save};
use crate::names::{
    AGGREGATES, CHECKPOINT, COLLECTION, FINAL, FRAMES, NEXT_CHECKPOINT, NEXT_SCENE,
    PREVIOUS_CHECKPOINT, REPORT, SCENE, SERIES, SNAPSHOT_TIMES, SNAPSHOTS, SUMMARY, frame_number,
};

/// The files that a run writes, in the order in which they are removed. If the process is killed on the way, no summary
/// outlives its results, and no checkpoint outlives the rows that it counts.
const RESULTS: [&str; 13] = [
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
    NEXT_SCENE,
    SCENE,
];

/// The name that an earlier `final.csv` is given when the new run starts from it.
const PREVIOUS_FINAL: &str = "previous-final.csv";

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

/// A lock on a folder of results. No other run can claim the folder until this is dropped or its process ends.
#[derive(Debug)]
pub struct Claim {
    path: PathBuf,
    /// The folder's canonical path: absolute, and without links.
    full: PathBuf,
    _lock: Option<File>,
}

impl Claim {
    /// Locks the folder, after making it if there is none. It is an error if another run holds it.
    pub fn new(folder: &Path) -> Result<Self, RunError> {
        fs::create_dir_all(folder).map_err(RunError::folder(folder))?;
        // Locking the folder itself leaves no file behind, but Windows cannot open one.
        let lock = match cfg!(windows) {
            true => File::create(folder.join(".lock")).ok(),
            false => File::open(folder).ok(),
        };
        // Some network file systems have no locks, which is no reason not to run.
        if let Some(Err(TryLockError::WouldBlock)) = lock.as_ref().map(File::try_lock) {
            let cause = io::Error::other("another run is writing it");
            return Err(RunError::folder(folder)(cause));
        }
        Ok(Self {
            path: folder.to_owned(),
            full: fs::canonicalize(folder).map_err(RunError::folder(folder))?,
            _lock: lock,
        })
    }

    /// The folder, as it was given.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Clears the folder for a run from time zero, and saves the scene in it. The scene's paths are relative to `base`,
    /// and are [anchored](Self::anchor). It is an error if the folder holds results that are to be kept.
    pub fn prepare(
        &self,
        existing: Existing,
        scene: &mut Description,
        base: &Path,
    ) -> Result<(), RunError> {
        let saved = self.own_scene()?;
        let mut results = results_in(&self.path);
        self.require_room(existing, &results)?;
        let continues = self.anchor(scene, base)?;
        // The scene is replaced last and never removed, since it may be the one that is running.
        let next = self.path.join(NEXT_SCENE);
        results.retain(|path| *path != saved && *path != next);
        write_scene(&next, scene)?;
        clear(&self.path, &results, continues)?;
        make_frames_folder(&self.path, scene.output.frames)?;
        fs::rename(&next, &saved).map_err(RunError::folder(&saved))
    }

    fn require_room(&self, existing: Existing, results: &[PathBuf]) -> Result<(), RunError> {
        if existing == Existing::Keep && !results.is_empty() {
            return Err(RunError::Occupied(self.path.clone()));
        }
        Ok(())
    }

    /// Rewrites the scene's paths, now relative to `base`, so that they resolve from this folder. Returns whether the
    /// scene reads this folder's own `final.csv`, which must then be kept under another name.
    pub fn anchor(&self, scene: &mut Description, base: &Path) -> Result<bool, RunError> {
        let states = [FINAL, PREVIOUS_FINAL].map(|name| self.full.join(name));
        let mut continues = false;
        for path in scene.paths_mut() {
            let given = base.join(&*path);
            let absolute = fs::canonicalize(&given).map_err(RunError::folder(&given))?;
            continues |= absolute == states[0];
            *path = if states.contains(&absolute) {
                PREVIOUS_FINAL.into()
            } else {
                absolute.display().to_string()
            };
        }
        Ok(continues)
    }

    /// If the run in this folder started from the folder's earlier `final.csv`, points the scene at the renamed file.
    pub fn follow_renamed_input(&self, scene: &mut Description, base: &Path) {
        let reads_it = |name| {
            fs::read_to_string(self.path.join(name)).is_ok_and(|text| text.contains(PREVIOUS_FINAL))
        };
        let is_renamed =
            reads_it(SCENE) || (reads_it(NEXT_SCENE) && !self.path.join(FINAL).exists());
        if !is_renamed {
            return;
        }
        for path in scene.paths_mut() {
            let given = Path::new(".").join(base).join(&*path);
            let place = given.parent().and_then(|it| fs::canonicalize(it).ok());
            if given.ends_with(FINAL) && place.as_ref() == Some(&self.full) {
                *path = self.full.join(PREVIOUS_FINAL).display().to_string();
            }
        }
    }

    /// The path of the folder's `scene.ron`. It is an error if a file is there that no run wrote.
    pub fn own_scene(&self) -> Result<PathBuf, RunError> {
        match self.path.join(SCENE) {
            saved if is_foreign(&saved) => Err(RunError::ForeignScene(saved)),
            saved => Ok(saved),
        }
    }

    /// Hides the summary while `cut` shortens the results, so that a killed process leaves no summary beside results
    /// that it does not describe. The summary is put back only if `cut` refuses with [`RunError::Input`].
    pub fn drop_summary(&self, cut: impl FnOnce() -> Result<(), RunError>) -> Result<(), RunError> {
        let summary = self.path.join(SUMMARY);
        if !summary.exists() {
            return cut();
        }
        let aside = summary.with_added_extension(PARTIAL);
        fs::rename(&summary, &aside).map_err(RunError::folder(&summary))?;
        let outcome = cut();
        match outcome {
            Err(RunError::Input(_)) => {
                fs::rename(&aside, &summary).map_err(RunError::folder(&summary))?
            }
            _ => remove(&aside)?,
        }
        outcome
    }

    /// Saves the scene of a resumed run, and removes the final state at which the run had ended. If the scene
    /// `reads_final`, that state is kept under another name.
    pub fn reopen(&self, scene: &Description, reads_final: bool) -> Result<(), RunError> {
        if reads_final {
            let kept = self.path.join(PREVIOUS_FINAL);
            fs::copy(self.path.join(FINAL), &kept).map_err(RunError::folder(&kept))?;
        }
        write_scene(&self.own_scene()?, scene)?;
        ([FINAL, AGGREGATES].iter()).try_for_each(|name| remove(&self.path.join(name)))
    }

    /// Removes the report, any scene of a run that never began, and all but the first `frames` frames.
    pub fn cut_back(&self, frames: usize, has_frames: bool) -> Result<(), RunError> {
        let collection = (frames == 0).then_some(COLLECTION);
        let ended = [REPORT, NEXT_SCENE].into_iter().chain(collection);
        (ended.map(|name| self.path.join(name)))
            .chain(frames_in(&self.path, frames))
            .try_for_each(|path| remove(&path))?;
        make_frames_folder(&self.path, has_frames)
    }
}

/// Clears `folder` for a packing. If `source`, the packing's input, is the folder's own `final.csv`, that file is kept
/// under another name. It is an error if the folder is in use, or holds results that are to be kept.
pub fn prepare_for_packing(
    folder: &Path,
    existing: Existing,
    source: Option<&Path>,
    has_frames: bool,
) -> Result<(), RunError> {
    let (claim, results) = (Claim::new(folder)?, own_results_in(folder));
    claim.require_room(existing, &results)?;
    let last_state = claim.full.join(FINAL);
    let continues = source.and_then(|path| fs::canonicalize(path).ok()) == Some(last_state);
    clear(folder, &results, continues)?;
    make_frames_folder(folder, has_frames)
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
        // Another process that moves the same run here may have removed it.
        let _ = fs::remove_file(path);
    }
    Ok(())
}

fn write_scene(path: &Path, scene: &Description) -> Result<(), RunError> {
    save(path, &format!("{HEADING}\n{}", scene.to_text()))
}

/// Whether a file is at this path that lacks the heading of a scene that a run saved.
fn is_foreign(scene: &Path) -> bool {
    fs::read(scene).is_ok_and(|bytes| !bytes.starts_with(HEADING.as_bytes()))
}

/// Removes `results`, but keeps `final.csv` under another name if the new work `continues` from it.
fn clear(folder: &Path, results: &[PathBuf], continues: bool) -> Result<(), RunError> {
    if continues {
        let last_state = folder.join(FINAL);
        fs::rename(&last_state, folder.join(PREVIOUS_FINAL))
            .map_err(RunError::folder(&last_state))?;
    }
    results.iter().try_for_each(|path| remove(path))?;
    for name in RESULTS {
        // A killed run may have left a partial file. If it cannot be removed, the next write reports that.
        let _ = fs::remove_file(folder.join(name).with_added_extension(PARTIAL));
    }
    // This fails, as it should, if the folder holds anything of the user's.
    let _ = fs::remove_dir(folder.join(fields::FOLDER));
    Ok(())
}

fn make_frames_folder(folder: &Path, has_frames: bool) -> Result<(), RunError> {
    let frames = folder.join(FRAMES);
    if has_frames {
        fs::create_dir_all(&frames).map_err(RunError::folder(&frames))?;
    } else {
        let _ = fs::remove_dir(&frames);
    }
    Ok(())
}

/// The files in `folder` that a run writes.
fn results_in(folder: &Path) -> Vec<PathBuf> {
    (RESULTS.map(|name| folder.join(name)).into_iter())
        .filter(|path| path.symlink_metadata().is_ok())
        .chain(frames_in(folder, 0))
        .chain(fields::files_in(folder))
        .collect()
}

/// The files in `folder` that a run writes, without a `scene.ron` that is the user's own.
fn own_results_in(folder: &Path) -> Vec<PathBuf> {
    let mut results = results_in(folder);
    results.retain(|path| !(path.ends_with(SCENE) && is_foreign(path)));
    results
}

/// The files of all frames whose number is at least `first`.
fn frames_in(folder: &Path, first: usize) -> impl Iterator<Item = PathBuf> {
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
