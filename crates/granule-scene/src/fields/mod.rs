//! Coarse-grained fields: taking their samples during a run, and the folder that holds them.

mod reader;
mod sampler;
mod writer;

use std::path::{Path, PathBuf};

use granule_io::Precision;
use serde::{Deserialize, Serialize};

use crate::build::facts::Facts;
use crate::format::{Kernel, Vector};
pub(crate) use reader::SavedFields;
pub(crate) use sampler::Sampler;
pub(crate) use writer::Writer;

/// Inside a run's folder.
pub(crate) const FOLDER: &str = "fields";
const MANIFEST: &str = "fields.json";
const COLLECTION: &str = "fields.pvd";

/// It changes when a key or an array is removed or changes its meaning.
const VERSION: u32 = 1;

/// `fields.json`.
#[derive(Debug, Deserialize, Serialize)]
struct Manifest {
    version: u32,
    grid: Extent,
    controls: Vec<String>,
    bodies: Vec<String>,
    follows: Option<String>,
    kernel: Kernel,
    every: f64,
    /// The kind of the run's reduction.
    reduction: Option<String>,
    facts: Facts,
}

#[derive(Debug, Deserialize, Serialize)]
struct Extent {
    min: Vector,
    max: Vector,
    voxels: [usize; 3],
}

/// An array with a row for each sample.
#[derive(Clone, Copy, PartialEq)]
enum Quantity {
    Density,
    Velocity,
    Temperature,
    Stress,
    Shifts,
    Controls,
    Loads,
    Times,
}

impl Quantity {
    /// In the order of writing, so that every sample in `times.npy` is whole.
    const ALL: [Self; 8] = [
        Self::Density,
        Self::Velocity,
        Self::Temperature,
        Self::Stress,
        Self::Shifts,
        Self::Controls,
        Self::Loads,
        Self::Times,
    ];

    fn file(self) -> &'static str {
        match self {
            Self::Density => "density.npy",
            Self::Velocity => "velocity.npy",
            Self::Temperature => "temperature.npy",
            Self::Stress => "stress.npy",
            Self::Shifts => "shifts.npy",
            Self::Controls => "controls.npy",
            Self::Loads => "loads.npy",
            Self::Times => "times.npy",
        }
    }

    /// How it is stored, and the shape of a row.
    fn layout(self, manifest: &Manifest) -> (Precision, Vec<usize>) {
        let field = |inner: &[usize]| (Precision::Single, [&manifest.grid.voxels, inner].concat());
        match self {
            Self::Density | Self::Temperature => field(&[]),
            Self::Velocity => field(&[3]),
            Self::Stress => field(&[3, 3]),
            Self::Shifts => (Precision::Double, vec![3]),
            Self::Controls => (Precision::Double, vec![manifest.controls.len()]),
            Self::Loads => (Precision::Double, vec![manifest.bodies.len(), 6]),
            Self::Times => (Precision::Double, Vec::new()),
        }
    }
}

fn image_file(sample: usize) -> String {
    format!("fields_{sample:05}.vti")
}

/// The sample whose image has this name.
fn image_number(name: &str) -> Option<usize> {
    let sample = name
        .strip_prefix("fields_")?
        .strip_suffix(".vti")?
        .parse()
        .ok();
    sample.filter(|&sample| image_file(sample) == name)
}

/// The files of fields that a run wrote into its folder.
pub(crate) fn files_in(run: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let is_ours = |name: &str| {
        [MANIFEST, COLLECTION].contains(&name)
            || Quantity::ALL.map(Quantity::file).contains(&name)
            || image_number(name).is_some()
    };
    (run.join(FOLDER).read_dir().into_iter().flatten().flatten())
        .filter(move |entry| entry.file_name().to_str().is_some_and(is_ours))
        .map(|entry| entry.path())
}
