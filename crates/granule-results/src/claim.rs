//! Owning a folder, and making it ready for a run or a packing.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

use granule_format::Description;
use granule_io::{replace_file, sync_folder};

use crate::error::RunError;
use crate::files::{PARTIAL, remove};
use crate::folder::{
    Existing, clear, frames_in, is_foreign, make_frames_folder, own_results_in, results_in,
    write_scene,
};
use crate::lock::{Lock, Taken};
use crate::names::{
    ABSENT_PART, AGGREGATES, CHECKPOINT, COLLECTION, FINAL, NEXT_PACKING, NEXT_SCENE,
    PREVIOUS_FINAL, REPORT, SCENE, SUMMARY, SWEEP_RECORD,
};

/// The ownership of a folder of results. Nothing else can claim the folder until this and its clones are dropped, or
/// their process ends.
#[derive(Clone, Debug)]
pub struct Claim {
    path: PathBuf,
    /// The folder's canonical path: absolute, and without links.
    full: PathBuf,
    _lock: Arc<Option<Lock>>,
}

impl Claim {
    /// Locks the folder, after making it if there is none. It is an error if the folder is [in use](RunError::is_in_use).
    pub fn new(folder: &Path) -> Result<Self, RunError> {
        Self::locked_by(folder, Lock::sole)
    }

    /// Locks the folder for one `member` of a `team`, whose members have agreed who writes what. It is an error if that
    /// member, or anything outside the team, has the folder. Both names must be fit for a file's name.
    pub fn shared(folder: &Path, team: &str, member: &str) -> Result<Self, RunError> {
        Self::locked_by(folder, |folder| Lock::shared(folder, team, member))
    }

    fn locked_by(
        folder: &Path,
        lock: impl FnOnce(&Path) -> Result<Option<Lock>, Taken>,
    ) -> Result<Self, RunError> {
        let is_new = !folder.exists();
        let full = (fs::create_dir_all(folder).and_then(|()| fs::canonicalize(folder)))
            .map_err(RunError::folder(folder))?;
        let lock = lock(&full).map_err(|Taken| {
            let cause = io::Error::new(io::ErrorKind::ResourceBusy, "another run is writing it");
            RunError::folder(folder)(cause)
        })?;
        if let Some(parent) = full.parent().filter(|_| is_new) {
            sync_folder(parent);
        }
        Ok(Self {
            path: folder.to_owned(),
            full,
            _lock: Arc::new(lock),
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
        self.drop_campaign_record(&results)?;
        write_scene(&next, scene)?;
        clear(&self.path, &results, continues)?;
        make_frames_folder(&self.path, scene.output.frames)?;
        fs::rename(&next, &saved).map_err(RunError::folder(&saved))
    }

    /// Clears the folder for a packing, whose first checkpoint is saved by `save`. That file is written before anything
    /// is removed, so that a killed packing can always be resumed. It is an error if the folder holds results that are
    /// to be kept.
    ///
    /// If the packing `continues` from the folder's own `final.csv`, that file is kept under another name.
    pub fn prepare_for_packing(
        &self,
        existing: Existing,
        continues: bool,
        has_frames: bool,
        save: impl FnOnce(&Path) -> Result<(), RunError>,
    ) -> Result<(), RunError> {
        let (mut results, next) = (own_results_in(&self.path), self.path.join(NEXT_PACKING));
        self.require_room(existing, &results)?;
        results.retain(|path| *path != next);
        self.drop_campaign_record(&results)?;
        // A killed run's scene would otherwise let that run be resumed over this packing's only copy of its start.
        remove(&self.path.join(NEXT_SCENE))?;
        save(&next)?;
        clear(
            &self.path,
            &results,
            continues && self.path.join(FINAL).exists(),
        )?;
        make_frames_folder(&self.path, has_frames)?;
        fs::rename(&next, self.path.join(CHECKPOINT)).map_err(RunError::folder(&next))
    }

    /// Whether `path` leads to this folder's own `final.csv`.
    pub fn is_own_final(&self, path: &Path) -> bool {
        let path = Path::new(".").join(path);
        let place = path.parent().and_then(|it| fs::canonicalize(it).ok());
        (path.ends_with(FINAL) && place.as_ref() == Some(&self.full))
            || fs::canonicalize(path).is_ok_and(|path| path == self.full.join(FINAL))
    }

    /// Keeps a campaign from taking new results for its own, once the `results` that it wrote here are replaced.
    fn drop_campaign_record(&self, results: &[PathBuf]) -> Result<(), RunError> {
        match results {
            [] => Ok(()),
            _ => remove(&self.path.join(SWEEP_RECORD)),
        }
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
            if self.is_own_final(&base.join(&*path)) {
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
        sync_folder(&self.path);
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
            let copy = |file: &mut _| {
                io::copy(&mut fs::File::open(self.path.join(FINAL))?, file).map(drop)
            };
            replace_file(&kept, &kept.with_added_extension(PARTIAL), copy)
                .map_err(RunError::folder(&kept))?;
        }
        write_scene(&self.own_scene()?, scene)?;
        self.drop_final_state()
    }

    /// Removes the state at which the work in this folder had ended.
    pub fn drop_final_state(&self) -> Result<(), RunError> {
        ([FINAL, AGGREGATES]
            .map(|name| self.path.join(name))
            .into_iter())
        .chain(crate::measures::files_in(&self.path))
        .try_for_each(|path| remove(&path))
    }

    /// Removes the report, the start of any work that never began, and all but the first `frames` frames.
    pub fn cut_back(&self, frames: usize, has_frames: bool) -> Result<(), RunError> {
        let collection = (frames == 0).then_some(COLLECTION);
        let ended = [REPORT, ABSENT_PART, NEXT_SCENE, NEXT_PACKING]
            .into_iter()
            .chain(collection);
        (ended.map(|name| self.path.join(name)))
            .chain(frames_in(&self.path, frames))
            .try_for_each(|path| remove(&path))?;
        make_frames_folder(&self.path, has_frames)
    }
}
