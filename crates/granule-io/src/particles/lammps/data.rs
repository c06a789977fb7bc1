//! Data files, as `write_data` writes and `read_data` reads them.

use glam::DVec3;

use super::{COPY_AGAIN, UnitStyle, integer, sort_by_id};
use crate::error::{Fault, excerpt};
use crate::number;
use crate::particles::{ParticleFile, ParticleFormat, ParticleRow};
use crate::text::{Lines, check_rows};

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

fn without_comment(line: &str) -> &str {
    line.split('#').next().unwrap_or(line).trim()
}

fn is_heading(line: &str) -> bool {
    line.trim_start().starts_with(char::is_alphabetic)
}

fn atom_count(line: &str) -> Option<usize> {
    line.strip_suffix("atoms")?.trim_end().parse().ok()
}

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Header,
    Atoms,
    Velocities,
    Other,
}

pub(in crate::particles) fn parse(text: &str) -> Result<ParticleFile, Fault> {
    let mut lines = Lines::new(text);
    let (title_line, title) = lines.next_filled().unwrap_or_default();
    let units = declared_units(title, title_line)?;
    // The declared number of atoms, and its line. A file typed by hand may have it in place of the title.
    let mut declared = atom_count(without_comment(title)).map(|count| (count, title_line));
    let mut section = Section::Header;
    let mut atoms = Vec::new();
    // Velocities may precede the atoms, so their text waits here until the ids are known.
    let mut velocities = Vec::new();
    let mut words = Vec::new();
    while let Some((line, text)) = lines.next() {
        let content = without_comment(text);
        if is_heading(text) {
            section = match content {
                "Atoms" => check_style(text, line).map(|()| Section::Atoms)?,
                "Velocities" => Section::Velocities,
                _ if content.eq_ignore_ascii_case("velocities") || content == "Velocity" => {
                    let cause = format!("{} is not a section", excerpt(content));
                    return Err(Fault::at(line, cause, "write `Velocities`"));
                }
                _ if section == Section::Header => Section::Header,
                _ => Section::Other,
            };
            let body = lines.clone().take_while(|(_, text)| !is_heading(text));
            match section {
                Section::Atoms => check_rows(atoms.len(), body)?,
                Section::Velocities => check_rows(velocities.len(), body)?,
                Section::Header | Section::Other => {}
            }
            continue;
        }
        match section {
            _ if content.is_empty() => {}
            Section::Header => {
                declared = atom_count(content).map(|count| (count, line)).or(declared)
            }
            Section::Atoms => {
                words.clear();
                words.extend(content.split_whitespace());
                atoms.push(atom(&words, line)?);
            }
            Section::Velocities => velocities.push((line, content)),
            Section::Other => {}
        }
    }
    let (count, count_line) = declared.unwrap_or((0, title_line));
    let check_count = |name: &str, found: usize| {
        if found == count {
            return Ok(());
        }
        let cause =
            format!("the header counts {count} atoms, and the `{name}` section has {found}");
        Err(Fault::at(count_line, cause, COPY_AGAIN))
    };
    check_count("Atoms", atoms.len())?;
    sort_by_id(&mut atoms)?;
    if !velocities.is_empty() || section == Section::Velocities {
        check_count("Velocities", velocities.len())?;
        set_velocities(&mut atoms, &velocities)?;
    }
    Ok(ParticleFile {
        format: ParticleFormat::LammpsData,
        rows: units.convert(atoms),
        ignored_columns: Vec::new(),
    })
}

/// Newer versions of LAMMPS end the title with `units = si`.
fn declared_units(title: &str, line: usize) -> Result<UnitStyle, Fault> {
    match title.split_once("units = ") {
        Some((start, name)) if start.contains("write_data") => UnitStyle::parse(name.trim(), line),
        _ => Ok(UnitStyle::SI),
    }
}

/// Refuses other atom styles, some of which also have seven columns.
fn check_style(heading: &str, line: usize) -> Result<(), Fault> {
    let comment = heading.split_once('#').map_or("", |(_, comment)| comment);
    let mut words = comment.split_whitespace();
    // LAMMPS writes the style as the one word of the comment; more words are a person's note.
    match (words.next(), words.next()) {
        (Some(style), None) if !matches!(style.split('/').next(), Some("sphere" | "granular")) => {
            let style = excerpt(style);
            let cause = format!("the atom style is {style}, not sphere or granular");
            Err(Fault::at(line, cause, WRITE_SPHERES))
        }
        _ => Ok(()),
    }
}

fn vector(words: [&str; 3], name: &str, line: usize) -> Result<DVec3, Fault> {
    let [x, y, z] = words.map(|word| number::finite(word, name, line));
    Ok(DVec3::new(x?, y?, z?))
}

fn atom(words: &[&str], line: usize) -> Result<(u64, ParticleRow), Fault> {
    // Image flags only count the periods crossed; the position within the box is the one to use.
    let ([id, kind, diameter, density, x, y, z] | [id, kind, diameter, density, x, y, z, _, _, _]) =
        *words
    else {
        let expected = "`id type diameter density x y z` and perhaps three image flags";
        let cause = format!("this atom has {} values, not {expected}", words.len());
        return Err(Fault::at(line, cause, WRITE_SPHERES));
    };
    let row = ParticleRow {
        line,
        position: vector([x, y, z], "a coordinate", line)?,
        diameter: number::finite(diameter, "the diameter", line)?,
        kind: Some(integer(kind, "the type", line)?),
        density: Some(number::finite(density, "the density", line)?),
        ..ParticleRow::default()
    };
    Ok((integer(id, "the id", line)?, row))
}

/// Applies the lines of the `Velocities` section to atoms that are sorted by id.
fn set_velocities(atoms: &mut [(u64, ParticleRow)], lines: &[(usize, &str)]) -> Result<(), Fault> {
    let mut is_set = vec![false; atoms.len()];
    for &(line, text) in lines {
        let words: Vec<_> = text.split_whitespace().collect();
        let [id, vx, vy, vz, wx, wy, wz] = words[..] else {
            let cause = format!("this velocity has {} values", words.len());
            return Err(Fault::at(line, cause, "write `id vx vy vz wx wy wz`"));
        };
        let id: u64 = integer(id, "the id", line)?;
        let index = atoms.binary_search_by_key(&id, |(id, _)| *id).ok();
        let Some(index) = index.filter(|&index| !is_set[index]) else {
            let cause = format!("atom {id} does not exist, or has a velocity already");
            let fix = "list each id of the `Atoms` section once";
            return Err(Fault::at(line, cause, fix));
        };
        is_set[index] = true;
        atoms[index].1.velocity = vector([vx, vy, vz], "a velocity", line)?;
        atoms[index].1.spin = vector([wx, wy, wz], "an angular velocity", line)?;
    }
    Ok(())
}
