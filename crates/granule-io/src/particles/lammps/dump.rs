//! Text dumps, as `dump custom` and `write_dump` write them. Only the last frame is read.

use std::f64::consts::PI;

use glam::DVec3;

use super::frame_box::FrameBox;
use super::{COPY_AGAIN, UnitStyle, integer, sort_by_id};
use crate::error::{Fault, excerpt};
use crate::limits::COLUMNS;
use crate::number;
use crate::particles::{ParticleFile, ParticleFormat, ParticleRow};
use crate::text::{Lines, check_rows};

const DUMP_SPHERES: &str = "write it with `dump custom` and at least `id type x y z diameter`";

pub(in crate::particles) fn recognise(text: &str) -> bool {
    let mut lines = Lines::new(text).map(|(_, line)| line.trim_start());
    (lines.find(|line| is_content(line))).is_some_and(|line| line.starts_with("ITEM:"))
}

fn is_content(line: &str) -> bool {
    !line.is_empty() && !line.starts_with('#')
}

/// The items of one frame that have been read so far.
#[derive(Default)]
struct Frame<'a> {
    /// The number of atoms, and its line.
    count: Option<(usize, usize)>,
    bounds: Option<FrameBox>,
    /// The column names, and the lines from the first atom on.
    atoms: Option<(&'a str, Lines<'a>)>,
}

pub(in crate::particles) fn parse(text: &str) -> Result<ParticleFile, Fault> {
    let mut lines = Lines::new(text);
    let mut units = UnitStyle::SI;
    let mut frame = Frame::default();
    while let Some((_, line)) = lines.next_filled() {
        let Some(item) = line.strip_prefix("ITEM:").map(str::trim_start) else {
            continue;
        };
        // A frame ends with its atoms, so any item after them opens the next.
        if frame.atoms.is_some() {
            frame = Frame::default();
        }
        if let Some(names) = item.strip_prefix("ATOMS") {
            frame.atoms = Some((names, lines.clone()));
        } else if let Some(flags) = item.strip_prefix("BOX BOUNDS") {
            frame.bounds = Some(FrameBox::parse(flags, &mut lines)?);
        } else if item == "NUMBER OF ATOMS"
            && let Some((line, count)) = lines.next_filled()
        {
            frame.count = Some((integer(count, "the number of atoms", line)?, line));
        } else if item == "UNITS"
            && let Some((line, name)) = lines.next_filled()
        {
            units = UnitStyle::parse(name, line)?;
        }
    }
    let (Some((count, count_line)), Some((names, atom_lines))) = (frame.count, frame.atoms) else {
        let cause = "the last frame lacks `ITEM: NUMBER OF ATOMS` or `ITEM: ATOMS`";
        return Err(Fault::at(lines.number - 1, cause, COPY_AGAIN));
    };
    let columns = Columns::new(names, frame.bounds, atom_lines.number - 1)?;
    check_rows(0, atom_lines.clone())?;
    let mut atoms = Vec::new();
    let mut words = Vec::new();
    for (line, text) in atom_lines.filter(|(_, text)| is_content(text.trim_start())) {
        words.clear();
        words.extend(text.split_whitespace());
        atoms.push(columns.atom(&words, line)?);
    }
    let found = atoms.len();
    if found != count {
        let cause = format!("the last frame counts {count} atoms and lists {found}");
        return Err(Fault::at(count_line, cause, COPY_AGAIN));
    }
    sort_by_id(&mut atoms)?;
    Ok(ParticleFile {
        format: ParticleFormat::LammpsDump,
        rows: units.convert(atoms),
        ignored_columns: columns.ignored(),
    })
}

/// The suffixes of the columns `x`, `y` and `z`, with the most exact form first. `s` marks coordinates that are scaled
/// to the box, and `u` those that are not wrapped into it.
const SUFFIXES: [&str; 4] = ["", "u", "s", "su"];

/// The index of each quantity among the words of an atom's line.
struct Columns<'a> {
    names: Vec<&'a str>,
    bounds: Option<FrameBox>,
    is_scaled: bool,
    is_unwrapped: bool,
    position: [Option<usize>; 3],
    velocity: [Option<usize>; 3],
    spin: [Option<usize>; 3],
    size: usize,
    /// The factor from the size column to a diameter: 1 for diameters, and 2 for radii.
    size_to_diameter: f64,
    id: Option<usize>,
    kind: Option<usize>,
    density: Option<usize>,
    mass: Option<usize>,
}

impl<'a> Columns<'a> {
    fn new(text: &'a str, bounds: Option<FrameBox>, line: usize) -> Result<Self, Fault> {
        let names: Vec<_> = text.split_whitespace().collect();
        COLUMNS.check("this line", names.len() as u64, Some(line))?;
        let find = |wanted: &str| (names.iter()).position(|name| name.eq_ignore_ascii_case(wanted));
        let axes =
            |prefix, suffix| ["x", "y", "z"].map(|axis| find(&format!("{prefix}{axis}{suffix}")));
        let lacks = |what| {
            let cause = format!("the columns {} lack {what}", excerpt(text.trim()));
            Fault::at(line, cause, DUMP_SPHERES)
        };
        let suffix = (SUFFIXES.into_iter())
            .find(|&suffix| !axes("", suffix).contains(&None))
            .ok_or_else(|| lacks("three coordinates"))?;
        let is_scaled = suffix.contains('s');
        if is_scaled && bounds.is_none() {
            let cause = "scaled coordinates need `ITEM: BOX BOUNDS`";
            return Err(Fault::at(line, cause, COPY_AGAIN));
        }
        let (size, size_to_diameter) = (find("diameter").zip(Some(1.0)))
            .or(find("radius").zip(Some(2.0)))
            .ok_or_else(|| lacks("a diameter or radius"))?;
        Ok(Self {
            bounds,
            is_scaled,
            is_unwrapped: suffix.contains('u'),
            position: axes("", suffix),
            velocity: axes("v", ""),
            spin: axes("omega", ""),
            size,
            size_to_diameter,
            id: find("id"),
            kind: find("type"),
            density: find("density"),
            mass: find("mass"),
            names,
        })
    }

    fn ignored(&self) -> Vec<String> {
        let others = [Some(self.size), self.id, self.kind, self.density, self.mass];
        let used = [&self.position[..], &self.velocity, &self.spin, &others].concat();
        (self.names.iter().enumerate())
            .filter(|(index, _)| !used.contains(&Some(*index)))
            .map(|(_, name)| (*name).to_owned())
            .collect()
    }

    fn atom(&self, words: &[&str], line: usize) -> Result<(u64, ParticleRow), Fault> {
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
        let mut position = vector(self.position)?;
        if let Some(bounds) = &self.bounds {
            if self.is_scaled {
                position = bounds.unscale(position);
            }
            if self.is_unwrapped {
                position = bounds.wrap(position);
            }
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
            clump: None,
            density,
        };
        // Without ids, the atoms keep the order of their lines.
        let id = self.id.map(|index| integer(words[index], "the id", line));
        Ok((id.unwrap_or(Ok(line as u64))?, row))
    }
}
