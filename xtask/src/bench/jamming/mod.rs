//! Jammed packings and slow shear: against LAMMPS, known jamming points and soft particles.

mod discs;
pub mod large;
pub mod peer;
pub mod point;
pub mod relaxation;
pub mod soft_shear;
pub mod values;

use std::path::PathBuf;

use super::Bench;

/// One of the reference folder's files on jamming.
fn data(bench: &Bench, name: &str) -> PathBuf {
    bench.folder.join("data/jamming").join(name)
}
