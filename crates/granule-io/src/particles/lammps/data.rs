//! Data files, as `write_data` writes and `read_data` reads them.

use std::collections::HashMap;

use glam::{BVec3, DVec3};

use super::molecules::{self, Images};
use super::sections::{
    ATOMS, Entry, Layout, MOLECULES, Section, TYPE_LABELS, VELOCITIES, atom_count, without_comment,
};
use super::{Atom, COPY_AGAIN, UnitStyle, have_ids, integer, particle_file, sort_by_id};
use crate::error::{Fault, ReadWarning, excerpt};
use crate::particles::{ParticleFile, ParticleFormat, ParticleRow};
use crate::text::Lines;
use crate::{cut, number};

/// The number of lines searched to recognise a data file, whose header is a few dozen at most.
const SEARCHED_LINES: usize = 200;
const WRITE_SPHERES: &str =
    "write the file with `atom_style sphere`, or dump `id type x y z diameter`";

/// Whether the first lines count atoms and also give a box or an `Atoms` section. A table's title may count atoms too.
pub(in crate::particles) fn recognise(text: &str) -> bool {
    let lines = || Lines::new(text).take(SEARCHED_LINES);
    let head = || lines().map(|(_, line)| without_comment(line));
    head().any(|line| atom_count(line).is_some())
        && head().any(|line| line.ends_with("xhi") || line == "Atoms")
}

pub(in crate::particles) fn parse(text: &str) -> Result<ParticleFile, Fault> {
    let mut lines = Lines::new(text);
    let (title_line, title) = lines.next_filled().unwrap_or_default();
    let units = declared_units(title, title_line)?;
    let layout = Layout::split((title_line, title), lines)?;
    (layout
        .sections
        .iter()
        .filter(|section| section.name == ATOMS))
    .try_for_each(check_style)?;
    let (count, count_line) = layout.atom_count();
    let check_count = |name: &str, found: usize| {
        if found == count {
            return Ok(());
        }
        let cause =
            format!("the header counts {count} atoms, and the `{name}` section has {found}");
        Err(Fault::at(count_line, cause, COPY_AGAIN))
    };

    let labels = type_labels(&layout)?;
    let (mut atoms, mut words) = (Vec::new(), Vec::new());
    for (line, text) in layout.entries(ATOMS, count).unwrap_or_default() {
        words.clear();
        words.extend(text.split_whitespace());
        atoms.push(atom(&words, &labels, line)?);
    }
    check_count(ATOMS, atoms.len())?;
    sort_by_id(&mut atoms)?;
    if let Some(entries) = layout.entries(VELOCITIES, count) {
        check_count(VELOCITIES, entries.len())?;
        set_each(&mut atoms, &entries, "velocity", set_velocity)?;
    }
    if let Some(entries) = layout.entries(MOLECULES, count) {
        set_each(&mut atoms, &entries, "molecule", set_molecule)?;
        check_count(MOLECULES, entries.len())?;
    }

    let bounds = layout.bounds();
    let known = BVec3::TRUE;
    let images = bounds.as_ref().map(|bounds| Images { bounds, known });
    let ignored = layout.sections.iter().filter(|section| !section.is_known());
    Ok(ParticleFile {
        ignored_sections: ignored.map(|section| section.name.to_owned()).collect(),
        cut_warning: check_end(text, title)?,
        ..particle_file(ParticleFormat::LammpsData, atoms, images, units)
    })
}

/// Refuses a last line with no line end if LAMMPS wrote the file, and warns of it if a person may have.
fn check_end(text: &str, title: &str) -> Result<Option<ReadWarning>, Fault> {
    if !cut::ends_in_word(text) {
        return Ok(None);
    }
    match Lines::new(text)
        .last()
        .filter(|(_, last)| !last.contains('#'))
    {
        Some((line, _)) if title.contains("write_data") => Err(cut::refusal(line)),
        last => Ok(last.map(|(line, _)| cut::warning(line))),
    }
}

/// Newer versions of LAMMPS end the title with `units = si`.
fn declared_units(title: &str, line: usize) -> Result<Option<UnitStyle>, Fault> {
    let parts = title.split_once("units = ");
    let named = parts.filter(|(start, _)| start.contains("write_data"));
    (named.map(|(_, name)| UnitStyle::parse(name.trim(), line))).transpose()
}

/// The atom type that each label stands for.
fn type_labels<'a>(layout: &Layout<'a>) -> Result<HashMap<&'a str, u32>, Fault> {
    let label = |(line, text): Entry<'a>| {
        let (kind, label) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        Ok((label.trim(), integer(kind, "the type", line)?))
    };
    let entries = layout.entries(TYPE_LABELS, usize::MAX).unwrap_or_default();
    entries.into_iter().map(label).collect()
}

/// Refuses other atom styles, some of which also have seven columns.
fn check_style(atoms: &Section<'_>) -> Result<(), Fault> {
    let mut words = atoms.comment.split_whitespace();
    // LAMMPS writes the style as the one word of the comment; more words are a person's note.
    match (words.next(), words.next()) {
        (Some(style), None) if !matches!(style.split('/').next(), Some("sphere" | "granular")) => {
            let style = excerpt(style);
            let cause = format!("the atom style is {style}, not sphere or granular");
            Err(Fault::at(atoms.line, cause, WRITE_SPHERES))
        }
        _ => Ok(()),
    }
}

fn vector(words: [&str; 3], name: &str, line: usize) -> Result<DVec3, Fault> {
    let [x, y, z] = words.map(|word| number::finite(word, name, line));
    Ok(DVec3::new(x?, y?, z?))
}

fn atom(words: &[&str], labels: &HashMap<&str, u32>, line: usize) -> Result<Atom, Fault> {
    let ([id, kind, diameter, density, x, y, z] | [id, kind, diameter, density, x, y, z, _, _, _]) =
        *words
    else {
        let expected = "`id type diameter density x y z` and perhaps three image flags";
        let cause = format!("this atom has {} values, not {expected}", words.len());
        return Err(Fault::at(line, cause, WRITE_SPHERES));
    };
    let kind = match labels.get(kind) {
        Some(&kind) => kind,
        None if kind.starts_with(char::is_alphabetic) => {
            let cause = format!("the type {} is not among the labels", excerpt(kind));
            return Err(Fault::at(line, cause, "list it under `Atom Type Labels`"));
        }
        None => integer(kind, "the type", line)?,
    };
    let row = ParticleRow {
        line,
        position: vector([x, y, z], "a coordinate", line)?,
        diameter: number::finite(diameter, "the diameter", line)?,
        kind: Some(kind),
        density: Some(number::finite(density, "the density", line)?),
        ..ParticleRow::default()
    };
    let image = match words[7..] {
        [x, y, z] => vector([x, y, z], "an image flag", line)?,
        _ => DVec3::ZERO,
    };
    let id = integer(id, "the id", line)?;
    Ok(Atom { id, row, image })
}

/// Applies a section that gives `what` for each atom. The atoms are sorted by id, or have none and are in the section's
/// order. `set` is given the values after the id.
fn set_each(
    atoms: &mut [Atom],
    entries: &[Entry<'_>],
    what: &str,
    set: fn(&mut ParticleRow, &[&str], usize) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let (has_ids, mut is_set) = (have_ids(atoms), vec![false; atoms.len()]);
    for (place, &(line, text)) in entries.iter().enumerate() {
        let words: Vec<_> = text.split_whitespace().collect();
        let id: u64 = integer(words[0], "the id", line)?;
        let index = match has_ids {
            true => atoms.binary_search_by_key(&id, |atom| atom.id).ok(),
            false => (id == 0 && place < atoms.len()).then_some(place),
        };
        let Some(index) = index.filter(|&index| !is_set[index]) else {
            let cause = format!("atom {id} does not exist, or has a {what} already");
            let fix = "list each id of the `Atoms` section once";
            return Err(Fault::at(line, cause, fix));
        };
        is_set[index] = true;
        set(&mut atoms[index].row, &words[1..], line)?;
    }
    Ok(())
}

fn set_velocity(row: &mut ParticleRow, values: &[&str], line: usize) -> Result<(), Fault> {
    let [vx, vy, vz, wx, wy, wz] = *values else {
        let cause = format!("this velocity has {} values", values.len() + 1);
        return Err(Fault::at(line, cause, "write `id vx vy vz wx wy wz`"));
    };
    row.velocity = vector([vx, vy, vz], "a velocity", line)?;
    row.spin = vector([wx, wy, wz], "an angular velocity", line)?;
    Ok(())
}

fn set_molecule(row: &mut ParticleRow, values: &[&str], line: usize) -> Result<(), Fault> {
    row.clump = molecules::id(values.first().unwrap_or(&""), line)?;
    Ok(())
}
