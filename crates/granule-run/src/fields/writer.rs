//! Writing samples as they come, for NumPy and for ParaView.

use std::fs;
use std::path::{Path, PathBuf};

use granule_format::{self as format, Description, Reduction};
use granule_io::{Array, Collection, NpyWriter, WriteError, write_image};
use granule_measure::Grid;
use granule_results::fields::{COLLECTION, FOLDER, MANIFEST, files_in, image_file, image_number};
use granule_results::{RunError, remove, save_json};

use super::{Extent, INTAKE, Manifest, Sampler, VERSION};
use crate::arrays;
use crate::facts::Facts;
use crate::frames::{self, Frame, Part};

pub(crate) struct Writer {
    folder: PathBuf,
    /// In the order of [`Manifest::layouts`]. The stress and the intake are left out unless they are recorded.
    arrays: Vec<NpyWriter>,
    collection: Option<Collection>,
}

impl Writer {
    /// Creates the folder of fields inside that of a `run`, or on resuming cuts it back to the sampler's completed
    /// samples.
    pub fn open(
        run: &Path,
        given: &format::Fields,
        sampler: &Sampler,
        scene: &Description,
        facts: &Facts,
    ) -> Result<Self, RunError> {
        let folder = run.join(FOLDER);
        if sampler.window == 0 {
            fs::create_dir_all(&folder).map_err(RunError::folder(&folder))?;
        }
        let manifest = Manifest {
            version: VERSION,
            grid: Extent {
                min: given.min,
                max: given.max,
                voxels: sampler.grid.counts(),
            },
            controls: scene.controls.keys().cloned().collect(),
            bodies: given.loads.clone(),
            outlets: Vec::from_iter(
                sampler
                    .intake
                    .iter()
                    .flat_map(|_| scene.outlets.keys().cloned()),
            ),
            follows: given.follows.clone(),
            kernel: given.kernel,
            every: sampler.every,
            reduction: (scene.reduction.as_ref().map(Reduction::kind)).map(str::to_owned),
            facts: facts.clone(),
        };
        let mut layouts = manifest.layouts(&folder).to_vec();
        layouts.retain(|(path, ..)| given.stress || !path.ends_with("stress.npy"));
        layouts.retain(|(path, ..)| sampler.intake.is_some() || !path.ends_with(INTAKE));
        let arrays = arrays::open(&layouts, sampler.window)?;
        save_json(&folder.join(MANIFEST), &manifest)?;
        for path in files_in(run) {
            let name = path.file_name().and_then(|name| name.to_str());
            if name == Some(COLLECTION) || name.and_then(image_number) >= Some(sampler.window) {
                remove(&path)?;
            }
        }
        // Earlier samples may lack an image, since `frames` can be switched when a run is resumed.
        let drawn = (0..sampler.window).filter(|&window| folder.join(image_file(window)).exists());
        let drawn = Vec::from_iter(drawn.map(|window| frame(sampler, window)));
        let collection = frames::collect(&folder.join(COLLECTION), &drawn)?;
        Ok(Self {
            collection: scene.output.frames.then_some(collection),
            folder,
            arrays,
        })
    }

    /// Waits until the arrays and the collection are on the disk.
    pub fn sync(&self) -> Result<(), WriteError> {
        self.collection.iter().try_for_each(Collection::sync)?;
        self.arrays.iter().try_for_each(NpyWriter::sync)
    }

    /// Writes the sampler's current window, which must be complete, as one sample. `controls` has each control's mean over it.
    pub fn write(&mut self, sampler: &Sampler, controls: &[f64]) -> Result<(), WriteError> {
        let (fields, mut arrays) = (&sampler.fields, self.arrays.iter_mut());
        let mut next = || arrays.next().expect("each quantity has an array");
        next().append(fields.density())?;
        next().append(fields.velocity().flat_map(|velocity| velocity.to_array()))?;
        next().append(fields.temperature())?;
        if sampler.has_stress {
            let by_rows = |stress: glam::DMat3| stress.transpose().to_cols_array();
            next().append(fields.stress().flat_map(by_rows))?;
        }
        next().append(sampler.shift.to_array())?;
        next().append(controls.iter().copied())?;
        next().append((sampler.loads.iter().flatten()).flat_map(|load| load.to_array()))?;
        if let Some(intake) = &sampler.intake {
            next().append(intake.means())?;
        }
        next().append([sampler.time_of(sampler.window)])?;
        let Some(collection) = &mut self.collection else {
            return Ok(());
        };
        image(&self.folder.join(image_file(sampler.window)), sampler)?;
        frame(sampler, sampler.window).add_to(collection)
    }
}

fn frame(sampler: &Sampler, window: usize) -> Frame {
    let (name, file) = ("fields".to_owned(), image_file(window));
    Frame {
        time: sampler.time_of(window),
        parts: vec![Part { name, file }],
    }
}

fn image(path: &Path, sampler: &Sampler) -> Result<(), WriteError> {
    let (grid, fields) = (&sampler.grid, &sampler.fields);
    let arrays = [
        Array::Scalars("density", &x_first(grid, fields.density())),
        Array::Vectors("velocity", &x_first(grid, fields.velocity())),
        Array::Scalars("temperature", &x_first(grid, fields.temperature())),
    ];
    let stress = sampler.has_stress.then(|| x_first(grid, fields.stress()));
    let stress = (stress.as_ref()).map(|stress| Array::Tensors("stress", stress));
    let arrays = Vec::from_iter(arrays.into_iter().chain(stress));
    let origin = grid.min() + sampler.shift;
    write_image(path, origin, grid.spacing(), grid.counts(), &arrays)
}

/// Reorders the voxels' values from the grid's order to VTK's, in which x changes fastest.
fn x_first<T: Copy + Default>(grid: &Grid, values: impl Iterator<Item = T>) -> Vec<T> {
    let (counts, mut ordered) = (grid.counts(), vec![T::default(); grid.voxels()]);
    for (voxel, value) in values.enumerate() {
        let [x, y, z] = grid.place(voxel);
        ordered[x + counts[0] * (y + counts[1] * z)] = value;
    }
    ordered
}
