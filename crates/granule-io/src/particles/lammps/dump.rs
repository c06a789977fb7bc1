//! Text dumps, as `dump custom` and `write_dump` write them. Only the last frame is read, and only one frame is in
//! memory at a time.

use super::dump_columns::DumpColumns;
use super::frame_box::FrameBox;
use super::{COPY_AGAIN, UnitStyle, integer, particle_file, sort_by_id};
use crate::cut;
use crate::error::Fault;
use crate::limits::FILE_BYTES;
use crate::particles::ParticleFile;
use crate::stream::TextStream;
use crate::text::{Lines, check_rows};

pub(in crate::particles) fn recognise(lines: Lines<'_>) -> bool {
    let mut lines = lines.map(|(_, line)| line);
    lines.find(|line| is_content(line)).and_then(item).is_some()
}

fn is_content(line: &str) -> bool {
    (line.trim_start().chars().next()).is_some_and(|first| first != '#')
}

/// What follows `ITEM:`, if the line begins an item.
fn item(line: &str) -> Option<&str> {
    Some(line.trim_start().strip_prefix("ITEM:")?.trim())
}

pub(in crate::particles) fn read(
    mut stream: TextStream,
    least_axes: usize,
) -> Result<ParticleFile, Fault> {
    let units = skip_to_last_frame(&mut stream)?;
    parse_frame(stream.lines(), units, least_axes)
}

/// Leaves just the last frame in the stream's window. Returns the units, which only the first frame names.
fn skip_to_last_frame(stream: &mut TextStream) -> Result<Option<UnitStyle>, Fault> {
    let (mut units, mut units_follow, mut atoms_began) = (None, false, false);
    // The bytes of the current frame that have been searched, and the number of the line after them.
    let (mut searched, mut number) = (0, 1);
    loop {
        let frame = stream.lines();
        let rest = &frame.rest[searched..];
        let mut lines = Lines { rest, number };
        // The bytes from the start of the latest frame to the end of the window, and that frame's first line.
        let mut start = (frame.rest.len(), frame.number);
        while let (left, Some((line, text))) = (lines.rest.len(), lines.next()) {
            if units_follow && is_content(text) {
                (units, units_follow) = (Some(UnitStyle::parse(text.trim(), line)?), false);
            } else if let Some(item) = item(text) {
                // A frame ends with its atoms, so any item after them opens the next.
                if atoms_began {
                    start = (left, line);
                }
                (units_follow, atoms_began) = (item == "UNITS", item.starts_with("ATOMS"));
            }
        }
        (searched, number) = (start.0, lines.number);
        stream.consume(start.0, start.1);
        FILE_BYTES.check("the frame that begins here", searched as u64, Some(start.1))?;
        if !stream.extend()? {
            return Ok(units);
        }
    }
}

fn parse_frame(
    mut lines: Lines<'_>,
    units: Option<UnitStyle>,
    least_axes: usize,
) -> Result<ParticleFile, Fault> {
    let (mut count, mut bounds, mut names) = (None, None, None);
    while names.is_none()
        && let Some((_, line)) = lines.next_filled()
    {
        let Some(item) = item(line) else { continue };
        names = item.strip_prefix("ATOMS");
        if let Some(flags) = item.strip_prefix("BOX BOUNDS") {
            bounds = Some(FrameBox::parse(flags, &mut lines)?);
        } else if item == "NUMBER OF ATOMS"
            && let Some((line, text)) = lines.next_filled()
        {
            count = Some((integer::<usize>(text, "the number of atoms", line)?, line));
        }
    }
    let (Some((count, count_line)), Some(names)) = (count, names) else {
        let cause = "the last frame lacks `ITEM: NUMBER OF ATOMS` or `ITEM: ATOMS`";
        return Err(Fault::at(lines.number - 1, cause, COPY_AGAIN));
    };
    let mut columns = DumpColumns::new(names, bounds, least_axes, lines.number - 1)?;
    check_rows(0, lines.clone())?;
    let atom_lines = lines.clone().filter(|(_, text)| is_content(text));
    if let Some((_, first)) = atom_lines.clone().next() {
        columns.ignore_type_labels(first);
    }
    let (mut atoms, mut words) = (Vec::new(), Vec::new());
    for (line, text) in atom_lines {
        words.clear();
        words.extend(text.split_whitespace());
        atoms.push(columns.atom(&words, line)?);
    }
    let found = atoms.len();
    if found != count {
        let cause = format!("the last frame counts {count} atoms and lists {found}");
        return Err(Fault::at(count_line, cause, COPY_AGAIN));
    }
    if cut::ends_in_word(lines.rest)
        && columns.uses_last()
        && let Some((line, _)) = lines.last().filter(|(_, text)| is_content(text))
    {
        return Err(cut::refusal(line));
    }
    sort_by_id(&mut atoms)?;
    Ok(ParticleFile {
        ignored_columns: columns.ignored(),
        ..particle_file(columns.format(), atoms, columns.images(), units)
    })
}
