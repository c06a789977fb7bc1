//! Reading a run's fields, one sample at a time.

use std::path::{Path, PathBuf};

use glam::DVec3;
use granule_format::SceneError;
use granule_io::{NpyReader, read_text};
use granule_measure::Grid;
use granule_results::fields::{FOLDER, MANIFEST};
use granule_results::{damaged, require_known_version};
use granule_rom::{Sample, Setup};

use super::{Manifest, Quantity, VERSION};

/// The arrays that a training sample is read from.
const READ: [Quantity; 6] = [
    Quantity::Times,
    Quantity::Density,
    Quantity::Velocity,
    Quantity::Temperature,
    Quantity::Controls,
    Quantity::Loads,
];

/// The coarse-grained fields that a run saved in its folder.
#[derive(Debug)]
pub struct SavedFields {
    folder: PathBuf,
    manifest: Manifest,
    /// The grid, controls and bodies that the samples refer to, and the facts about the run's scene.
    pub setup: Setup,
}

impl SavedFields {
    /// Whether the folder of a `run` holds fields.
    pub fn exist_in(run: &Path) -> bool {
        run.join(FOLDER).join(MANIFEST).exists()
    }

    /// Opens the fields in the folder of a `run`. It is an error if a file is missing, or an array has the wrong shape.
    pub fn open(run: &Path) -> Result<Self, SceneError> {
        let folder = run.join(FOLDER);
        let path = folder.join(MANIFEST);
        let malformed = |error| {
            damaged(
                &path,
                None,
                format!("this does not describe fields: {error}"),
            )
        };
        require_known_version(&path, VERSION)?;
        let manifest: Manifest = serde_json::from_str(&read_text(&path)?).map_err(malformed)?;
        let extent = &manifest.grid;
        let grid = Grid::new(extent.min.into(), extent.max.into(), extent.voxels)
            .map_err(|error| damaged(&path, None, error.to_string()))?;
        let mut setup = Setup::new(grid, manifest.controls.clone());
        (setup.bodies, setup.follows) = (manifest.bodies.clone(), manifest.follows.clone());
        setup.facts = manifest.facts.clone();
        let saved = Self {
            folder,
            manifest,
            setup,
        };
        saved.arrays()?;
        Ok(saved)
    }

    /// Whether the run's scene agrees with one of the facts of a [`Setup`].
    pub fn has_fact(&self, name: &str, value: &str) -> bool {
        crate::facts::holds(&self.setup.facts, name, value)
    }

    /// The kind of reduction that the run had, such as `Aggregates`, if it had one.
    pub fn reduction(&self) -> Option<&str> {
        self.manifest.reduction.as_deref()
    }

    fn arrays(&self) -> Result<Vec<NpyReader>, SceneError> {
        let mut arrays: Vec<NpyReader> = Vec::new();
        for quantity in READ {
            let path = self.folder.join(quantity.file());
            let array = NpyReader::open(&path)?;
            let (found, row) = (array.shape(), quantity.layout(&self.manifest).1);
            let samples = arrays.first().unwrap_or(&array).shape()[0];
            // `times.npy` is written last, so after a kill the other arrays may have one more row.
            if found[1..] != row || !matches!(found[0].checked_sub(samples), Some(0 | 1)) {
                let expected = [&[samples], &row[..]].concat();
                let cause =
                    format!("its shape is {found:?}, and the other files need {expected:?}");
                return Err(damaged(&path, None, cause));
            }
            arrays.push(array);
        }
        Ok(arrays)
    }

    /// Calls `visit` with the time and the values of each sample. It is an error if a file is cut or a number is not
    /// finite.
    pub fn visit(&self, mut visit: impl FnMut(f64, &Sample)) -> Result<(), SceneError> {
        let (mut arrays, mut sample) = (self.arrays()?, Sample::new(&self.setup));
        for _ in 0..arrays[0].shape()[0] {
            let mut rows = READ.map(|_| Vec::new());
            for ((row, array), quantity) in rows.iter_mut().zip(&mut arrays).zip(READ) {
                *row = array.next_row()?.unwrap_or_default();
                if !row.iter().all(|value| value.is_finite()) {
                    let cause = "it holds a value that is not a finite number";
                    return Err(damaged(&self.folder.join(quantity.file()), None, cause));
                }
            }
            let [time, density, velocity, temperature, controls, loads] = rows;
            let single = |row: Vec<f64>| row.into_iter().map(|value| value as f32).collect();
            (sample.density, sample.temperature) = (single(density), single(temperature));
            sample.velocity = (velocity.chunks(3))
                .map(|parts| DVec3::from_slice(parts).as_vec3())
                .collect();
            sample.controls = controls;
            sample.loads = (loads.chunks(6))
                .map(|parts| [&parts[..3], &parts[3..]].map(DVec3::from_slice))
                .collect();
            visit(time[0], &sample);
        }
        Ok(())
    }
}
