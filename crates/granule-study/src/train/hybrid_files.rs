//! What is written beside a Karhunen-Loève model.

use std::path::{Path, PathBuf};

use glam::DVec3;
use granule_format::KARHUNEN_LOEVE;
use granule_io::{Array, WriteError, write_points};
use granule_klt::{Dynamics, Model};
use serde_json::{Value, json};

pub(super) const MODES: &str = "modes.vtp";

/// The values of the array `role` in `modes.vtp`. A particle that is none of these has 0.
const CLUSTER: i64 = 1;
const INTERFACE: i64 = 2;
const SUPPORT: i64 = 3;

/// The main figures of a hybrid's `model.json`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TrainedHybrid {
    /// The number of particles and the number of modes in each reduced piece.
    pub pieces: Vec<(usize, usize)>,
    /// The degrees of freedom of the full model and of the hybrid.
    pub degrees_of_freedom: [usize; 2],
    /// Each run's folder, with the hybrid's rms error on it over the rms displacement.
    pub errors: Vec<(PathBuf, f64)>,
    /// About how many times faster than the full model the hybrid steps the first run, by counted work.
    pub speed_up: f64,
    /// The wall-clock time for reading and fitting, in s.
    pub fit_seconds: f64,
    /// The file of the scene that runs the model.
    pub scene: PathBuf,
    /// Warnings of runs that the hybrid repeats poorly, and of a hybrid that saves no time. Each says what to change.
    pub warnings: Vec<String>,
}

pub(super) fn report(model: &Model, trained: &TrainedHybrid) -> Value {
    let pieces = model.pieces().iter().map(|piece| {
        json!({
            "particles": piece.particles().len(),
            "interface": piece.interface().len(),
            "modes": piece.modes(),
            "sampled_pairs": piece.sampled_pairs(),
            "spectrum": piece.spectrum(),
        })
    });
    let runs = (trained.errors.iter())
        .map(|(folder, error)| json!({"folder": folder.display().to_string(), "error": error}));
    json!({
        "kind": KARHUNEN_LOEVE,
        "degrees_of_freedom": trained.degrees_of_freedom,
        "runs": Vec::from_iter(runs),
        "speed_up": trained.speed_up,
        "fit_seconds": trained.fit_seconds,
        "pieces": Vec::from_iter(pieces),
    })
}

/// Writes the body at rest with each mode's shape, scaled in each piece to a greatest displacement of 1.
pub(super) fn write_modes(
    path: &Path,
    model: &Model,
    full: &Dynamics,
    diameters: &[f64],
) -> Result<(), WriteError> {
    let count = full.rest().len();
    let most = (model.pieces().iter().map(|piece| piece.modes())).fold(0, usize::max);
    let (mut roles, mut shapes) = (vec![0; count], vec![vec![DVec3::ZERO; count]; most]);
    let mut pieces = vec![-1; count];
    for (piece, number) in model.pieces().iter().zip(0..) {
        (piece.particles().iter()).for_each(|&particle| pieces[particle as usize] = number);
    }
    let mut assign = |role: i64, particles: &[u32]| {
        for &particle in particles {
            roles[particle as usize] = role;
        }
    };
    for piece in model.pieces() {
        assign(CLUSTER, piece.particles());
        assign(INTERFACE, piece.interface());
        for (mode, shape) in shapes.iter_mut().enumerate() {
            let greatest = piece.shape(mode).map(DVec3::length).fold(0.0, f64::max);
            for (&particle, part) in piece.particles().iter().zip(piece.shape(mode)) {
                shape[particle as usize] = part / greatest;
            }
        }
    }
    (full.body().supports.iter()).for_each(|support| assign(SUPPORT, &support.particles));
    let names = Vec::from_iter((1..=most).map(|mode| format!("mode_{mode:02}")));
    let mut arrays = vec![
        Array::Scalars("diameter", diameters),
        Array::Integers("role", &roles),
        Array::Integers("piece", &pieces),
    ];
    arrays.extend((names.iter().zip(&shapes)).map(|(name, shape)| Array::Vectors(name, shape)));
    write_points(path, full.rest(), &arrays)
}
