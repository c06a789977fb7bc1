//! Coarse-grained fields: taking their samples during a run, and the folder that holds them.

mod intake;
mod reader;
mod sampler;
mod writer;

use std::path::Path;

use granule_format::{Kernel, Vector};
use granule_io::Precision::{Double, Single};
use granule_results::fields::ARRAYS;
use serde::{Deserialize, Serialize};

use crate::arrays::Layout;
use crate::facts::Facts;
pub use reader::SavedFields;
pub(crate) use sampler::{Sampler, add_snapshot, kernel_of};
pub(crate) use writer::Writer;

/// The version of the fields' files. It rises when a key or an array is removed or changes its meaning.
const VERSION: u32 = 1;

/// The array of what each outlet took in. It exists only if the manifest lists an outlet.
const INTAKE: &str = "intake.npy";

/// The content of `fields.json`.
#[derive(Debug, Deserialize, Serialize)]
struct Manifest {
    version: u32,
    grid: Extent,
    controls: Vec<String>,
    bodies: Vec<String>,
    /// The outlets whose intake is recorded.
    #[serde(default)]
    outlets: Vec<String>,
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

impl Manifest {
    /// The arrays in `folder`, each with a row for every sample, in the order of writing. `times.npy` is last, so a
    /// sample that it lists is complete in all the others.
    fn layouts(&self, folder: &Path) -> [Layout; 9] {
        let files = std::array::from_fn::<_, 8, _>(|index| folder.join(ARRAYS[index]));
        let [density, velocity, temperature, stress, rest @ ..] = files;
        let [shifts, controls, loads, times] = rest;
        let on_grid = |inner: &[usize]| [&self.grid.voxels, inner].concat();
        [
            (density, Single, on_grid(&[])),
            (velocity, Single, on_grid(&[3])),
            (temperature, Single, on_grid(&[])),
            (stress, Single, on_grid(&[3, 3])),
            (shifts, Double, vec![3]),
            (controls, Double, vec![self.controls.len()]),
            (loads, Double, vec![self.bodies.len(), 6]),
            (folder.join(INTAKE), Double, vec![self.outlets.len(), 2]),
            (times, Double, Vec::new()),
        ]
    }
}
