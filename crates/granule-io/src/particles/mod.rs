//! Particle files.

mod delimited;
mod lammps;
mod units;
mod unused;

use std::path::Path;
use std::sync::Arc;

use glam::DVec3;

use crate::error::{Fault, ReadError, ReadWarning};
use crate::number;
use crate::stream::TextStream;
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
    /// The names of the sections of a LAMMPS data file that were not used.
    pub ignored_sections: Vec<String>,
    /// Whether this is a LAMMPS file that does not name its units, so that its numbers were taken as SI.
    pub assumes_si: bool,
    cut_warning: Option<ReadWarning>,
    unit_warning: Option<ReadWarning>,
    /// The index of each row that is in a LAMMPS molecule, and its position before the molecule was made whole.
    molecule_rows: Vec<(usize, DVec3)>,
}

impl ParticleFile {
    fn new(format: ParticleFormat, rows: Vec<ParticleRow>) -> Self {
        Self {
            format,
            rows,
            ignored_columns: Vec::new(),
            ignored_sections: Vec::new(),
            assumes_si: false,
            cut_warning: None,
            unit_warning: None,
            molecule_rows: Vec::new(),
        }
    }

    /// What to tell whoever gave the file: that columns, sections or a unit were not used, or that it may be cut short.
    pub fn warnings(&self) -> Vec<ReadWarning> {
        let unused = unused::warning(&self.ignored_columns, &self.ignored_sections);
        [unused, self.unit_warning.clone(), self.cut_warning.clone()]
            .into_iter()
            .flatten()
            .collect()
    }

    /// Whether the rows' clumps are LAMMPS molecules. Unlike a `clump` column, those need not be meant as rigid grains.
    pub fn has_molecules(&self) -> bool {
        !self.molecule_rows.is_empty()
    }

    /// Makes the atoms of LAMMPS molecules loose spheres, at their places within the file's box. The rows must still be
    /// as they were read.
    pub fn separate_molecules(&mut self) {
        for (index, position) in self.molecule_rows.drain(..) {
            if let Some(row) = self.rows.get_mut(index) {
                (row.clump, row.position) = (None, position);
            }
        }
    }
}

/// The kinds of particle file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ParticleFormat {
    /// A table with a header.
    Delimited,
    /// A table or dump with no `z` column, which is then zero. Only [`read_particles_or_discs`] gives this.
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
    /// The `clump` column, or the id of a LAMMPS molecule of several atoms. Rows with the same number are one rigid
    /// grain.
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
    read(path.as_ref(), 3)
}

/// Like [`read_particles`], but also reads a table or dump of discs, which has no `z` column.
///
/// # Errors
///
/// If the file is unreadable, malformed, cut short, too large or ambiguous.
pub fn read_particles_or_discs(path: impl AsRef<Path>) -> Result<ParticleFile, ReadError> {
    read(path.as_ref(), 2)
}

fn read(path: &Path, least_axes: usize) -> Result<ParticleFile, ReadError> {
    let in_file = |fault: Fault| fault.in_file(path);
    let mut stream = TextStream::open(path)?;
    // A fault in the start of the file is reported when it is read again, whole.
    let mut file = if stream.look_ahead().is_ok() && lammps::dump::recognise(stream.lines()) {
        lammps::dump::read(stream, least_axes).map_err(in_file)?
    } else {
        drop(stream);
        read_rows(path, |text| match lammps::data::recognise(text) {
            true => lammps::data::parse(text),
            false => delimited::parse(text, least_axes),
        })?
    };
    (file.rows.iter().try_for_each(ParticleRow::check)).map_err(in_file)?;
    file.rows.shrink_to_fit();
    Ok(file)
}
