//! Particle files.

mod delimited;
mod lammps;
mod units;

use std::path::Path;
use std::sync::Arc;

use glam::DVec3;

use crate::error::{Fault, ReadError};
use crate::number;
use crate::text::read_rows;

/// The particles of one file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ParticleFile {
    /// The format that was detected.
    pub format: ParticleFormat,
    /// The particles: in the order of a table's rows, or of LAMMPS's atom ids. There may be none.
    pub rows: Vec<ParticleRow>,
    /// The names of the columns that were not used.
    pub ignored_columns: Vec<String>,
}

/// The kinds of particle file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ParticleFormat {
    /// A table with a header.
    Delimited,
    /// A table with no `z` column, which is then zero. Only [`read_particles_or_discs`] gives this.
    Discs,
    /// A data file of LAMMPS or LIGGGHTS.
    LammpsData,
    /// A text dump of LAMMPS or LIGGGHTS.
    LammpsDump,
}

/// One particle. Its numbers are finite, and its diameter and density above zero.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ParticleRow {
    /// Its line in the file, counted from 1.
    pub line: usize,
    /// The position of the centre, in m.
    pub position: DVec3,
    /// The diameter, in m.
    pub diameter: f64,
    /// The velocity, in m/s. It is zero if the file has none.
    pub velocity: DVec3,
    /// The angular velocity, in rad/s. It is zero if the file has none.
    pub spin: DVec3,
    /// LAMMPS's atom type, or the `type` column.
    pub kind: Option<u32>,
    /// The `material` column. Rows share one copy of each name.
    pub material: Option<Arc<str>>,
    /// The density, in kg/m³, if the file gives it.
    pub density: Option<f64>,
    /// The `clump` column. Rows with the same number are one rigid grain.
    pub clump: Option<u64>,
}

impl ParticleRow {
    /// Checks the values once they are in SI units, as the conversion can overflow.
    fn check(&self) -> Result<(), Fault> {
        number::positive(self.diameter, "the diameter", self.line)?;
        if let Some(density) = self.density {
            number::positive(density, "the density", self.line)?;
        }
        if self.position.is_finite() && self.velocity.is_finite() && self.spin.is_finite() {
            return Ok(());
        }
        let cause = "a position or velocity is not finite in SI units";
        let fix = "check the file's units and box";
        Err(Fault::at(self.line, cause, fix))
    }
}

/// Reads a table with a header, or a data or dump file of LAMMPS or LIGGGHTS. The formats are
/// described in `docs/particle-files.md`.
///
/// # Errors
///
/// If the file is unreadable, malformed, cut short, too large or ambiguous.
pub fn read_particles(path: impl AsRef<Path>) -> Result<ParticleFile, ReadError> {
    read_rows(path.as_ref(), |text| parse(text, 3))
}

/// Like [`read_particles`], but also reads a table of discs, which has no `z` column.
///
/// # Errors
///
/// If the file is unreadable, malformed, cut short, too large or ambiguous.
pub fn read_particles_or_discs(path: impl AsRef<Path>) -> Result<ParticleFile, ReadError> {
    read_rows(path.as_ref(), |text| parse(text, 2))
}

fn parse(text: &str, least_axes: usize) -> Result<ParticleFile, Fault> {
    let mut file = if lammps::dump::recognise(text) {
        lammps::dump::parse(text)?
    } else if lammps::data::recognise(text) {
        lammps::data::parse(text)?
    } else {
        delimited::parse(text, least_axes)?
    };
    file.rows.iter().try_for_each(ParticleRow::check)?;
    file.rows.shrink_to_fit();
    Ok(file)
}
