//! Finding the runs in folders, and checking that their fields go together.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use granule_format::SceneError;
use granule_io::read_text;
use granule_results::names::{SCENE, SUMMARY};
use granule_results::{FINISHED, SUMMARY_VERSION, require_known_version};
use granule_rom::Setup;
use granule_run::SavedFields;
use serde::Deserialize;

use super::refuse;
use crate::campaign::Stage;

/// Runs that wrote fields, to train a model on or to test one against. No sample is held in memory.
pub struct TrainingRuns {
    /// The runs, of which there is at least one.
    pub(super) runs: Vec<Run>,
    warnings: Vec<String>,
}

pub(super) struct Run {
    pub folder: PathBuf,
    pub fields: SavedFields,
    /// The run's wall-clock time in s, or zero if it was killed before it wrote a summary.
    pub wall_seconds: f64,
}

/// The part of `summary.json` that training needs.
#[derive(Deserialize)]
struct Summary {
    status: String,
    wall_seconds: f64,
}

impl TrainingRuns {
    /// Finds the runs. Each folder is that of a run, or of a campaign, whose finished runs are then taken in order.
    ///
    /// # Errors
    ///
    /// If a folder is neither, a run's fields are missing or damaged, or a run is given twice.
    pub fn find(folders: &[impl AsRef<Path>]) -> Result<Self, SceneError> {
        let (folders, warnings) = gather(folders)?;
        let runs = Result::from_iter(folders.iter().map(|folder| Run::open(folder)))?;
        Ok(Self { runs, warnings })
    }

    /// The number of runs.
    pub fn count(&self) -> usize {
        self.runs.len()
    }

    /// Warnings of unfinished runs that were left out. Each says what to do.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Checks that every run has the grid, controls and loads of `setup`. Errors name `owner` as the source of `setup`.
    pub(super) fn require_like(&self, setup: &Setup, owner: &Path) -> Result<(), SceneError> {
        let parts = |setup: &Setup| {
            let (grid, follows) = (&setup.grid, Vec::from_iter(&setup.follows));
            let (min, max, voxels) = (grid.min() + 0.0, grid.max() + 0.0, grid.counts());
            [
                ("the grid", format!("{voxels:?} voxels from {min} to {max}")),
                ("the controls", format!("{:?}", setup.controls)),
                ("the loads", format!("{:?}", setup.bodies)),
                ("the grid following", format!("{follows:?}")),
            ]
        };
        for run in &self.runs {
            let mut pairs = parts(&run.fields.setup).into_iter().zip(parts(setup));
            if let Some(((what, own), (_, other))) = pairs.find(|(own, other)| own != other) {
                let (run, owner) = (run.folder.display(), owner.display());
                return Err(SceneError::new(
                    format!("{run} has {what} {own}, and {owner} has {other}"),
                    "use runs with the same `fields` and the same names in `controls`",
                ));
            }
        }
        Ok(())
    }
}

impl Run {
    fn open(folder: &Path) -> Result<Self, SceneError> {
        if !SavedFields::exist_in(folder) {
            let (fault, fix) = match (folder.is_dir(), folder.join(SCENE).exists()) {
                (true, true) => (
                    "holds no fields",
                    "add `fields` to the scene, and run it again",
                ),
                (true, false) => (
                    "holds neither a run nor a campaign's runs",
                    "name a folder that `granule run` or `granule sweep` wrote",
                ),
                (false, _) => ("is not a folder", "check the path"),
            };
            return Err(refuse(folder, fault, fix));
        }
        Ok(Self {
            folder: folder.to_owned(),
            fields: SavedFields::open(folder)?,
            wall_seconds: summary(folder).map_or(0.0, |summary| summary.wall_seconds),
        })
    }
}

/// The folders of the runs, of which there is at least one, and warnings of unfinished runs that are left out.
pub(super) fn gather(
    folders: &[impl AsRef<Path>],
) -> Result<(Vec<PathBuf>, Vec<String>), SceneError> {
    let (mut runs, mut warnings) = (Vec::new(), Vec::new());
    for folder in folders.iter().map(AsRef::as_ref) {
        let mut members = members(folder);
        for run in members.iter().map(PathBuf::as_path).chain([folder]) {
            require_known_version(&run.join(SUMMARY), SUMMARY_VERSION)?;
        }
        if members.is_empty() {
            runs.push(folder.to_owned());
        }
        let all = members.len();
        members.retain(|run| summary(run).is_some_and(|summary| summary.status == FINISHED));
        if members.len() < all {
            let (lost, place) = (all - members.len(), folder.display());
            let cause =
                format!("{lost} of the {all} runs in {place} did not finish, and are left out");
            warnings.push(format!("{cause}; run `granule sweep` again to add them"));
        }
        runs.extend(members);
    }
    if runs.is_empty() {
        let fix = "finish the campaign with `granule sweep`";
        return Err(SceneError::new("there is no finished run", fix));
    }
    let mut seen = BTreeSet::new();
    let is_repeated = |run: &&PathBuf| run.canonicalize().is_ok_and(|path| !seen.insert(path));
    if let Some(run) = runs.iter().find(is_repeated) {
        let cause = format!("the run {} is given twice", run.display());
        return Err(SceneError::new(cause, "name each folder once"));
    }
    Ok((runs, warnings))
}

fn summary(run: &Path) -> Option<Summary> {
    serde_json::from_str(&read_text(run.join(SUMMARY)).ok()?).ok()
}

/// The folders of a campaign's runs, in order. The list is empty if `folder` is not that of a campaign.
fn members(folder: &Path) -> Vec<PathBuf> {
    let listing = folder.join(Stage::Runs.name()).read_dir();
    let numbered = listing.into_iter().flatten().flatten().filter_map(|entry| {
        let number: u64 = entry.file_name().to_str()?.parse().ok()?;
        Some((number, entry.path()))
    });
    let ordered = BTreeSet::from_iter(numbered).into_iter();
    ordered.map(|(_, path)| path).collect()
}
