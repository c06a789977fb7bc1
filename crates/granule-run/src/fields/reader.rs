//! Reading a run's fields, one sample at a time.

use std::path::Path;

use glam::DVec3;
use granule_format::{Kernel, SceneError};
use granule_io::{NpyReader, read_text};
use granule_measure::Grid;
use granule_results::fields::{FOLDER, MANIFEST};
use granule_results::{damaged, require_known_version};
use granule_rom::{Intake, Sample, Setup};

use super::{Manifest, VERSION};
use crate::arrays::Layout;
use crate::facts::Facts;

/// The coarse-grained fields that a run saved in its folder.
#[derive(Debug)]
pub struct SavedFields {
    /// The arrays that a training sample is read from, with that of the times first, and that of the intake last
    /// if there is one.
    layouts: Vec<Layout>,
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
        let [
            density,
            velocity,
            temperature,
            _,
            _,
            controls,
            loads,
            intake,
            times,
        ] = manifest.layouts(&folder);
        let mut setup = Setup::new(grid, manifest.controls);
        (setup.bodies, setup.follows) = (manifest.bodies, manifest.follows);
        (setup.up, setup.sample_seconds) = (up(&manifest.facts), manifest.every);
        setup.smoothing = smoothing(manifest.kernel, &manifest.facts);
        (setup.outlets, setup.facts) = (manifest.outlets, manifest.facts);
        let mut layouts = vec![times, density, velocity, temperature, controls, loads];
        layouts.extend((!setup.outlets.is_empty()).then_some(intake));
        let saved = Self {
            layouts,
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
            let mut rows: [Vec<f64>; 7] = Default::default();
            for ((row, array), (path, ..)) in rows.iter_mut().zip(&mut arrays).zip(&self.layouts) {
                *row = array.next_row()?.unwrap_or_default();
                if !row.iter().all(|value| value.is_finite()) {
                    let cause = "it holds a value that is not a finite number";
                    return Err(damaged(path, None, cause));
                }
            }
            let [
                time,
                density,
                velocity,
                temperature,
                controls,
                loads,
                intakes,
            ] = rows;
            let single = |row: Vec<f64>| row.into_iter().map(|value| value as f32).collect();
            (sample.density, sample.temperature) = (single(density), single(temperature));
            sample.velocity = (velocity.chunks(3))
                .map(|parts| DVec3::from_slice(parts).as_vec3())
                .collect();
            sample.controls = controls;
            sample.loads = (loads.chunks(6))
                .map(|parts| [&parts[..3], &parts[3..]].map(DVec3::from_slice))
                .collect();
            sample.intakes = (intakes.chunks(2))
                .map(|parts| Intake::new(parts[0], parts[1]))
                .collect();
            visit(time[0], &sample);
        }
        Ok(())
    }
}

/// The direction against the gravity that is among a run's facts, unless that is zero.
fn up(facts: &Facts) -> Option<DVec3> {
    let gravity: [f64; 3] = ron::from_str(facts.get("gravity")?).ok()?;
    (-DVec3::from(gravity)).try_normalize()
}

/// The standard deviation of a kernel along an axis, in m.
fn smoothing(kernel: Kernel, facts: &Facts) -> f64 {
    let diameter = || {
        facts
            .get("the mean particle diameter")?
            .strip_suffix(" m")?
            .parse::<f64>()
            .ok()
    };
    match kernel {
        Kernel::Gaussian { width } => width,
        _ => diameter().unwrap_or(0.0) / 12f64.sqrt(),
    }
}
