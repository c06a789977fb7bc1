//! Jammed packings and slow shear: against LAMMPS, known jamming points and soft particles.

mod discs;
mod large;
mod peer;
mod point;
mod relaxation;
mod soft_shear;
mod values;

use std::path::PathBuf;

pub use self::large::large;
pub use self::peer::lammps_version;
pub use self::point::point;
pub use self::relaxation::relaxation;
pub use self::soft_shear::soft_shear;
pub use self::values::values;
use super::Bench;

/// One of the reference folder's files on jamming.
fn data(bench: &Bench, name: &str) -> PathBuf {
    bench.folder.join("data/jamming").join(name)
}
