//! The columns of a dump, and the atom that a line of them gives.

use std::f64::consts::PI;

use glam::{BVec3, DVec3};

use super::frame_box::FrameBox;
use super::molecules::{self, Images};
use super::{Atom, COPY_AGAIN, integer};
use crate::error::{Fault, excerpt};
use crate::limits::COLUMNS;
use crate::number;
use crate::particles::{ParticleFormat, ParticleRow};

const DUMP_SPHERES: &str = "write it with `dump custom` and at least `id type x y z diameter`";

/// The suffixes of the columns `x`, `y` and `z`, with the most exact form first. `s` marks coordinates that are scaled
/// to the box, and `u` those that are not wrapped into it.
const SUFFIXES: [&str; 4] = ["", "u", "s", "su"];

/// The index of each quantity among the words of an atom's line.
pub(super) struct DumpColumns<'a> {
    names: Vec<&'a str>,
    bounds: Option<FrameBox>,
    scaled: BVec3,
    unwrapped: BVec3,
    position: [Option<usize>; 3],
    image: [Option<usize>; 3],
    velocity: [Option<usize>; 3],
    spin: [Option<usize>; 3],
    size: usize,
    /// The factor from the size column to a diameter: 1 for diameters, and 2 for radii.
    size_to_diameter: f64,
    id: Option<usize>,
    kind: Option<usize>,
    molecule: Option<usize>,
    density: Option<usize>,
    mass: Option<usize>,
}

impl<'a> DumpColumns<'a> {
    /// Reads the names after `ITEM: ATOMS`. If `least_axes` is 2, there need be no z.
    pub(super) fn new(
        text: &'a str,
        bounds: Option<FrameBox>,
        least_axes: usize,
        line: usize,
    ) -> Result<Self, Fault> {
        let names: Vec<_> = text.split_whitespace().collect();
        COLUMNS.check("this line", names.len() as u64, Some(line))?;
        let find = |wanted: &str| (names.iter()).position(|name| name.eq_ignore_ascii_case(wanted));
        let axes =
            |prefix, suffix| ["x", "y", "z"].map(|axis| find(&format!("{prefix}{axis}{suffix}")));
        let lacks = |what| {
            let cause = format!("the columns {} lack {what}", excerpt(text.trim()));
            Fault::at(line, cause, DUMP_SPHERES)
        };
        // A form that all three axes have is preferred to a mixture.
        let mut forms = SUFFIXES.map(|suffix| (suffix, axes("", suffix)));
        forms.sort_by_key(|(_, columns)| columns.contains(&None));
        let chosen = [0, 1, 2].map(|axis| {
            (forms.iter()).find_map(|(suffix, columns)| Some((*suffix, columns[axis]?)))
        });
        if chosen[..least_axes].contains(&None) {
            return Err(lacks("three coordinates"));
        }
        let marked = |mark| chosen.map(|form| form.is_some_and(|form| form.0.contains(mark)));
        let (size, size_to_diameter) = (find("diameter").zip(Some(1.0)))
            .or(find("radius").zip(Some(2.0)))
            .ok_or_else(|| lacks("a diameter or radius"))?;
        let columns = Self {
            bounds,
            scaled: marked('s').into(),
            unwrapped: marked('u').into(),
            position: chosen.map(|form| Some(form?.1)),
            image: axes("i", ""),
            velocity: axes("v", ""),
            spin: axes("omega", ""),
            size,
            size_to_diameter,
            id: find("id"),
            kind: find("type"),
            molecule: find("mol"),
            density: find("density"),
            mass: find("mass"),
            names,
        };
        columns.check_box(line)?;
        Ok(columns)
    }

    /// Refuses coordinates from which the box cannot give a position.
    fn check_box(&self, line: usize) -> Result<(), Fault> {
        let Some(bounds) = &self.bounds else {
            let cause = "scaled coordinates need `ITEM: BOX BOUNDS`";
            return match self.scaled.any() {
                true => Err(Fault::at(line, cause, COPY_AGAIN)),
                false => Ok(()),
            };
        };
        let is_unclear = |(crossed, other): (usize, usize)| {
            bounds.shifts(crossed, other)
                && !self.scaled.test(other)
                && self.unwrapped.test(crossed) != self.unwrapped.test(other)
        };
        if (0..9).map(|pair| (pair / 3, pair % 3)).any(is_unclear) {
            let cause = "wrapped and unwrapped coordinates are mixed across a tilt of the box";
            return Err(Fault::at(line, cause, "dump `x y z` or `xu yu zu`"));
        }
        Ok(())
    }

    /// Leaves the `type` column unused if the first atom has a label there, since a dump does not give its number.
    pub(super) fn ignore_type_labels(&mut self, first_atom: &str) {
        let word = |index: usize| first_atom.split_whitespace().nth(index).unwrap_or("");
        (self.kind).take_if(|index| word(*index).starts_with(char::is_alphabetic));
    }

    pub(super) fn format(&self) -> ParticleFormat {
        match self.position[2] {
            Some(_) => ParticleFormat::LammpsDump,
            None => ParticleFormat::Discs,
        }
    }

    pub(super) fn images(&self) -> Option<Images<'_>> {
        Some(Images {
            bounds: self.bounds.as_ref()?,
            known: self.unwrapped | BVec3::from(self.image.map(|index| index.is_some())),
        })
    }

    fn is_used(&self, index: usize) -> bool {
        let vectors = [self.position, self.image, self.velocity, self.spin];
        let others = [self.id, self.kind, self.molecule, self.density, self.mass];
        index == self.size
            || (vectors.as_flattened().iter().chain(&others)).any(|&it| it == Some(index))
    }

    pub(super) fn uses_last(&self) -> bool {
        self.is_used(self.names.len() - 1)
    }

    pub(super) fn ignored(&self) -> Vec<String> {
        let unused = (0..self.names.len()).filter(|&index| !self.is_used(index));
        unused.map(|index| self.names[index].to_owned()).collect()
    }

    pub(super) fn atom(&self, words: &[&str], line: usize) -> Result<Atom, Fault> {
        let (found, expected) = (words.len(), self.names.len());
        if found != expected {
            let cause = format!("this atom has {found} values for {expected} columns");
            return Err(Fault::at(line, cause, COPY_AGAIN));
        }
        let value = |index: usize| number::finite(words[index], self.names[index], line);
        let vector = |indices: [Option<usize>; 3]| {
            let [x, y, z] = indices.map(|index| index.map_or(Ok(0.0), value));
            Ok::<_, Fault>(DVec3::new(x?, y?, z?))
        };
        let (mut position, mut image) = (vector(self.position)?, vector(self.image)?);
        if let Some(bounds) = &self.bounds {
            position = bounds.unscale(position, self.scaled);
            let periods = bounds.periods_outside(position, self.unwrapped);
            position = bounds.moved(position, -periods);
            image = DVec3::select(self.unwrapped, periods, image);
        }
        let diameter = value(self.size)? * self.size_to_diameter;
        let density = match (self.density, self.mass) {
            (Some(density), _) => Some(value(density)?),
            (None, Some(mass)) => Some(value(mass)? / (PI / 6.0 * diameter * diameter * diameter)),
            (None, None) => None,
        };
        let parse_kind = |index: usize| integer(words[index], "the type", line);
        let row = ParticleRow {
            line,
            position,
            diameter,
            velocity: vector(self.velocity)?,
            spin: vector(self.spin)?,
            kind: self.kind.map(parse_kind).transpose()?,
            material: None,
            clump: (self.molecule).map_or(Ok(None), |index| molecules::id(words[index], line))?,
            density,
        };
        let id = (self.id).map_or(Ok(0), |index| integer(words[index], "the id", line))?;
        Ok(Atom { id, row, image })
    }
}
