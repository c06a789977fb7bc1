//! The data and dump files of LAMMPS and LIGGGHTS, and the code that both formats share.

pub(super) mod data;
pub(super) mod dump;
mod frame_box;

use super::ParticleRow;
use super::units::Unit;
use crate::error::{Fault, excerpt};

const COPY_AGAIN: &str = "the file may be cut short or edited; write or copy it again";

/// Reads an id, a count or a type.
fn integer<T: std::str::FromStr>(text: &str, name: &str, line: usize) -> Result<T, Fault> {
    text.parse().map_err(|_| {
        let cause = format!("{name} is {}", excerpt(text));
        Fault::at(line, cause, "it must be a whole number, not negative")
    })
}

/// Sorts atoms by id, which undoes the order in which processors happened to write them.
fn sort_by_id(atoms: &mut [(u64, ParticleRow)]) -> Result<(), Fault> {
    atoms.sort_unstable_by_key(|(id, row)| (*id, row.line));
    let mut neighbours = atoms.array_windows();
    match neighbours.find(|[first, second]| first.0 == second.0) {
        Some([(id, first), (_, second)]) => {
            let cause = format!("atom {id} is also on line {}", first.line);
            Err(Fault::at(second.line, cause, "give each atom its own id"))
        }
        None => Ok(()),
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

    /// The rows in SI, without their ids.
    fn convert(self, atoms: Vec<(u64, ParticleRow)>) -> Vec<ParticleRow> {
        let convert = |(_, row): (u64, ParticleRow)| ParticleRow {
            position: self.length.to_si(row.position),
            diameter: self.length.to_si(row.diameter),
            velocity: self.speed.to_si(row.velocity),
            spin: self.spin.to_si(row.spin),
            density: row.density.map(|density| self.density.to_si(density)),
            ..row
        };
        atoms.into_iter().map(convert).collect()
    }
}
