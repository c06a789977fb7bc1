//! The data and dump files of LAMMPS and LIGGGHTS, and the code that both formats share.

pub(super) mod data;
pub(super) mod dump;
mod dump_columns;
mod frame_box;
mod molecules;
mod sections;

use glam::DVec3;

use self::molecules::Images;
use super::units::Unit;
use super::{ParticleFile, ParticleFormat, ParticleRow};
use crate::error::{Fault, excerpt};

const COPY_AGAIN: &str = "the file may be cut short or edited; write or copy it again";

/// Reads an id, a count or a type.
fn integer<T: std::str::FromStr>(text: &str, name: &str, line: usize) -> Result<T, Fault> {
    text.parse().map_err(|_| {
        let cause = format!("{name} is {}", excerpt(text));
        Fault::at(line, cause, "it must be a whole number, not negative")
    })
}

/// A particle in the file's own units, with what only LAMMPS knows of it.
struct Atom {
    id: u64,
    row: ParticleRow,
    /// The image flags: how many times the atom has crossed the box along each of its edges.
    image: DVec3,
}

/// Whether the atoms have ids. Under `atom_modify id no`, LAMMPS writes 0 for each.
fn have_ids(atoms: &[Atom]) -> bool {
    atoms.iter().any(|atom| atom.id != 0)
}

/// Sorts atoms by id, which undoes the order in which processors happened to write them.
fn sort_by_id(atoms: &mut [Atom]) -> Result<(), Fault> {
    if !have_ids(atoms) {
        return Ok(());
    }
    atoms.sort_unstable_by_key(|atom| (atom.id, atom.row.line));
    let mut neighbours = atoms.array_windows();
    match neighbours.find(|[first, second]| first.id == second.id) {
        Some([first, second]) => {
            let cause = format!("atom {} is also on line {}", first.id, first.row.line);
            Err(Fault::at(
                second.row.line,
                cause,
                "give each atom its own id",
            ))
        }
        None => Ok(()),
    }
}

/// Makes each molecule whole, and converts the atoms to rows in SI. `units` is `None` if the file names none.
fn particle_file(
    format: ParticleFormat,
    mut atoms: Vec<Atom>,
    images: Option<Images<'_>>,
    units: Option<UnitStyle>,
) -> ParticleFile {
    let style = units.unwrap_or(UnitStyle::SI);
    let mut molecule_rows = molecules::make_whole(&mut atoms, images);
    for (_, position) in &mut molecule_rows {
        *position = style.length.to_si(*position);
    }
    let rows = atoms.into_iter().map(|atom| style.convert(atom.row));
    ParticleFile {
        assumes_si: units.is_none(),
        molecule_rows,
        ..ParticleFile::new(format, rows.collect())
    }
}

/// A style of LAMMPS's `units` command.
#[derive(Clone, Copy)]
struct UnitStyle {
    length: Unit,
    speed: Unit,
    spin: Unit,
    density: Unit,
}

impl UnitStyle {
    const SI: Self = Self::new(1.0, 1.0, 1.0);

    /// A style with `per_metre` length units in a metre, `per_second` time units in a second, and a unit of density of
    /// `density` kg/m³.
    const fn new(per_metre: f64, per_second: f64, density: f64) -> Self {
        Self {
            length: Unit::ratio(1.0, per_metre),
            speed: Unit::ratio(per_second, per_metre),
            spin: Unit::ratio(per_second, 1.0),
            density: Unit::ratio(density, 1.0),
        }
    }

    fn parse(name: &str, line: usize) -> Result<Self, Fault> {
        match name {
            // Reduced (`lj`) units have no physical size, so their values are taken as they are.
            "si" | "lj" => Ok(Self::SI),
            "cgs" => Ok(Self::new(1e2, 1.0, 1e3)),
            "micro" => Ok(Self::new(1e6, 1e6, 1e3)),
            "nano" => Ok(Self::new(1e9, 1e9, 1e6)),
            _ => Err(Fault::at(
                line,
                format!("the units {} are not supported", excerpt(name)),
                "use si, cgs, micro, nano or lj",
            )),
        }
    }

    fn convert(self, row: ParticleRow) -> ParticleRow {
        ParticleRow {
            position: self.length.to_si(row.position),
            diameter: self.length.to_si(row.diameter),
            velocity: self.speed.to_si(row.velocity),
            spin: self.spin.to_si(row.spin),
            density: row.density.map(|density| self.density.to_si(density)),
            ..row
        }
    }
}
