//! Coarse-grained fields: taking their samples during a run, and the folder that holds them.

mod reader;
mod sampler;
mod writer;

use granule_format::{Kernel, Vector};
use granule_io::Precision;
use granule_results::fields::ARRAYS;
use serde::{Deserialize, Serialize};

use crate::facts::Facts;
pub use reader::SavedFields;
pub(crate) use sampler::Sampler;
pub(crate) use writer::Writer;

/// The version of the fields' files. It rises when a key or an array is removed or changes its meaning.
const VERSION: u32 = 1;

/// The content of `fields.json`.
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

/// An array with a row for each sample. The variants are in the order of [`ARRAYS`].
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
    /// All arrays in the order of writing. `times.npy` is last, so a sample that it lists is complete in all the
    /// others.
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
        ARRAYS[self as usize]
    }

    /// The array's precision, and the shape of one of its rows.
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
