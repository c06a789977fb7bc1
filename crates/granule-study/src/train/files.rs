//! The files that are written beside every kind of model.

use std::path::{Path, PathBuf};

use granule_format::{Description, SceneError};
use granule_results::{Claim, Existing, remove, save, save_json};
use serde_json::{Value, json};

use super::{TrainError, reduced, refuse};

const REPORT: &str = "model.json";
const REDUCED: &str = "reduced.ron";

/// The version of `model.json`. It rises when a key is removed or changes its meaning.
const VERSION: u32 = 1;

pub(super) struct Files {
    /// The name of the model's file, without its folder.
    pub name: String,
    pub scene: PathBuf,
    report: PathBuf,
    /// All files that go beside the model.
    beside: Vec<PathBuf>,
    _claim: Claim,
}

impl Files {
    /// Makes and owns the folder for the model's `file`. It is an error if the folder is in use, or if that file, its
    /// report, its scene or one of `others` exists and is to be kept.
    pub fn claim(file: &Path, others: &[&str], existing: Existing) -> Result<Self, SceneError> {
        const ANOTHER: &str = "choose another file with `--out`, such as `models/model.gvf`";
        let names = [REPORT, REDUCED].iter().chain(others);
        let beside = Vec::from_iter(names.map(|name| file.with_file_name(name)));
        let name = (file.file_name().and_then(|name| name.to_str()))
            .filter(|_| !file.is_dir() && !beside.iter().any(|other| other == file))
            .ok_or_else(|| refuse(file, "cannot be the model's file", ANOTHER))?;
        let folder = file.parent().filter(|folder| *folder != Path::new(""));
        let claim = Claim::new(folder.unwrap_or(Path::new(".")))
            .map_err(|error| SceneError::new(error.to_string(), ANOTHER))?;
        let all = beside.iter().map(PathBuf::as_path);
        if let Some(taken) = [file].into_iter().chain(all).find(|path| path.exists())
            && existing == Existing::Keep
        {
            let fix = "add `--force` to replace it, or choose another folder with `--out`";
            return Err(refuse(taken, "already exists", fix));
        }
        Ok(Self {
            name: name.to_owned(),
            scene: file.with_file_name(REDUCED),
            report: file.with_file_name(REPORT),
            beside,
            _claim: claim,
        })
    }

    /// Removes what describes an earlier model, so that none of it is left beside the new one if the process is killed.
    pub fn clear(&self) -> Result<(), TrainError> {
        (self.beside.iter().try_for_each(|path| remove(path))).map_err(TrainError::write)
    }

    /// Writes the report, which is `keys` and a version, and the scene that runs the model.
    pub fn write(&self, keys: Value, scene: Description) -> Result<(), TrainError> {
        let mut report = json!({"version": VERSION});
        (keys.as_object().into_iter().flatten())
            .for_each(|(key, value)| report[key] = value.clone());
        save_json(&self.report, &report)
            .and_then(|()| save(&self.scene, &reduced::text(scene)))
            .map_err(TrainError::write)
    }
}
