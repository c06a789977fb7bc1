//! Reading a run's fields, one sample at a time.

use std::path::Path;

use glam::DVec3;
use granule_format::SceneError;
use granule_io::{NpyReader, read_text};
use granule_measure::Grid;
use granule_results::fields::{FOLDER, MANIFEST};
use granule_results::{damaged, require_known_version};
use granule_rom::{Sample, Setup};

use super::{Manifest, VERSION};
use crate::arrays::Layout;

/// The coarse-grained fields that a run saved in its folder.
#[derive(Debug)]
pub struct SavedFields {
    /// The arrays that a training sample is read from, with that of the times first.
    layouts: [Layout; 6],
    reduction: Option<String>,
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
        let fault = |cause: String| damaged(&path, None, cause);
        let malformed = |error| fault(format!("this does not describe fields: {error}"));
        require_known_version(&path, VERSION)?;
        let manifest: Manifest = serde_json::from_str(&read_text(&path)?).map_err(malformed)?;
        let extent = &manifest.grid;
        let grid = Grid::new(extent.min.into(), extent.max.into(), extent.voxels)
            .map_err(|error| fault(error.to_string()))?;
        let [density, velocity, temperature, _, _, controls, loads, times] =
            manifest.layouts(&folder);
        let mut setup = Setup::new(grid, manifest.controls);
        (setup.bodies, setup.follows) = (manifest.bodies, manifest.follows);
        setup.facts = manifest.facts;
        let saved = Self {
            layouts: [times, density, velocity, temperature, controls, loads],
            reduction: manifest.reduction,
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
        self.reduction.as_deref()
    }

    fn arrays(&self) -> Result<Vec<NpyReader>, SceneError> {
        let mut arrays: Vec<NpyReader> = Vec::new();
        for (path, _, row) in &self.layouts {
            let array = NpyReader::open(path)?;
            let (found, samples) = (array.shape(), arrays.first().unwrap_or(&array).shape()[0]);
            // `times.npy` is written last, so after a kill the other arrays may have one more row.
            if found[1..] != *row || !matches!(found[0].checked_sub(samples), Some(0 | 1)) {
                let expected = [&[samples], &row[..]].concat();
                let cause =
                    format!("its shape is {found:?}, and the other files need {expected:?}");
                return Err(damaged(path, None, cause));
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
            let mut rows: [Vec<f64>; 6] = Default::default();
            for ((row, array), (path, ..)) in rows.iter_mut().zip(&mut arrays).zip(&self.layouts) {
                *row = array.next_row()?.unwrap_or_default();
                if !row.iter().all(|value| value.is_finite()) {
                    let cause = "it holds a value that is not a finite number";
                    return Err(damaged(path, None, cause));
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
