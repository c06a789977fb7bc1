//! Tables with a header, as programs, spreadsheets and people write them.

mod column;
mod header;
mod source;
mod summary;
mod title;

use std::collections::HashSet;
use std::sync::Arc;

use self::column::Quantity;
use self::header::Header;
use self::source::Source;
use super::{ParticleFile, ParticleFormat, ParticleRow};
use crate::cut::LastColumn;
use crate::decimal::DecimalMarks;
use crate::error::{Fault, excerpt};
use crate::escape::unguard;
use crate::number::{self, Shortest};
use crate::record::{self, Delimiter, Field};
use crate::text::{Lines, check_rows, split_line};

/// The relative difference allowed between a row's diameter and twice its radius, for output rounded to four digits.
const SIZE_TOLERANCE: f64 = 1e-3;

/// The relative difference allowed between two columns of one quantity, for the rounding of a change of units.
const REPEAT_TOLERANCE: f64 = 1e-12;

pub(super) fn parse(text: &str, least_axes: usize) -> Result<ParticleFile, Fault> {
    let mut lines = Lines::new(text);
    let header = Header::find(&mut lines, least_axes)?;
    check_rows(0, lines.clone())?;
    let format = if header.is_flat() {
        ParticleFormat::Discs
    } else {
        ParticleFormat::Delimited
    };
    let mut table = Table {
        sources: header.sources()?,
        width: record::width(&header.names),
        header,
        marks: DecimalMarks::default(),
        materials: HashSet::new(),
    };
    let mut rows = Vec::new();
    let (mut fields, mut last_fields) = (Vec::new(), Vec::new());
    let mut last_column = LastColumn::default();
    let last_index = table.sources.last().map(|source| source.index);
    while !lines.rest.is_empty() {
        let (line, text) = (lines.number, lines.rest);
        if table.split(&mut lines, &mut fields)? {
            if last_index == Some(fields.len() - 1) {
                let row = &text[..text.len() - lines.rest.len()];
                last_column.observe(&fields[fields.len() - 1], row, line);
            }
            let row = table.row(&fields, line);
            rows.push(row.map_err(|fault| table.second_header(&fields, line).unwrap_or(fault))?);
            std::mem::swap(&mut fields, &mut last_fields);
        }
    }
    if let [_, .., last] = &rows[..] {
        let unused = |index: usize| table.sources.iter().all(|source| source.index != index);
        summary::refuse(&last_fields, unused, last.line)?;
    }
    table.marks.check(table.header.delimiter)?;
    let unit_warning = title::unread_unit(text, table.header.line, &table.sources);
    let mut ignored_columns = table.header.names;
    for source in &table.sources {
        ignored_columns[source.index].clear();
    }
    ignored_columns.retain(|name| !name.is_empty());
    Ok(ParticleFile {
        ignored_columns,
        unit_warning,
        cut_warning: last_column.warning(),
        ..ParticleFile::new(format, rows)
    })
}

struct Table {
    header: Header,
    sources: Vec<Source>,
    /// The number of columns, less the nameless ones that a spreadsheet leaves at the end.
    width: usize,
    marks: DecimalMarks,
    materials: HashSet<Arc<str>>,
}

impl Table {
    /// Splits the next line into `fields`, and says whether it is a row of data.
    fn split<'a>(&self, lines: &mut Lines<'a>, fields: &mut Vec<Field<'a>>) -> Result<bool, Fault> {
        let (line, text) = (lines.number, split_line(lines.rest).0);
        let delimiter = self.header.delimiter;
        if record::comment(text).is_some() {
            lines.next();
            let starts_with_name = (self.sources.first())
                .is_some_and(|first| first.index == 0 && first.quantity == Quantity::Material);
            if starts_with_name
                && record::read(&mut Lines::new(text), delimiter, fields).is_ok()
                && self.fits(fields)
            {
                let cause = "this could be a comment, or a row whose material begins with its mark";
                let fix = "put the name in quotes, or delete the line";
                return Err(Fault::at(line, cause, fix));
            }
            return Ok(false);
        }
        let start = lines.clone();
        record::read(lines, delimiter, fields)?;
        if fields.iter().all(|field| field.is_empty()) {
            return Ok(false);
        }
        let found = fields.len();
        // People line up columns with as many tabs and spaces as it takes.
        if !self.fits(fields) && delimiter == Delimiter::TAB {
            *lines = start;
            record::read(lines, Delimiter::Blanks, fields)?;
        }
        if self.fits(fields) {
            return Ok(true);
        }
        let (width, header_line) = (self.width, self.header.line);
        let cause =
            format!("the header on line {header_line} has {width} fields, and this row {found}");
        let fix = if found > width {
            "quote any field that holds the delimiter; decimal commas need `;` between fields"
        } else {
            "complete the row, or start it with `#` if it is a note"
        };
        Err(Fault::at(line, cause, fix))
    }

    /// Whether the fields line up with the header. A short or long row could be shifted anywhere.
    fn fits(&self, fields: &[Field<'_>]) -> bool {
        let surplus = fields.get(self.header.names.len()..).unwrap_or_default();
        let first_surplus = surplus.iter().find(|field| !field.is_empty());
        fields.len() >= self.width
            && first_surplus.is_none_or(|field| record::comment(field).is_some())
    }

    /// The error to report if a row that failed to parse repeats the header.
    fn second_header(&self, fields: &[Field<'_>], line: usize) -> Option<Fault> {
        let is_name = |source: &Source| {
            fields[source.index].trim_start_matches('\u{feff}') == self.header.names[source.index]
        };
        let cause = "the header comes again here, so the file may hold several frames or tables";
        let fix = "keep one of them, or delete this line if all the rows are one set of particles";
        (self.sources.iter().all(is_name)).then(|| Fault::at(line, cause, fix))
    }

    /// Refuses a row in which two columns of the same quantity disagree.
    fn compare(&self, pair: [&Source; 2], fields: &[Field<'_>], line: usize) -> Result<(), Fault> {
        let name = pair[0].quantity.name();
        let cells = pair.map(|source| fields[source.index].trim());
        let value = |which: usize| {
            let value = number::finite(cells[which], name, line).ok()?;
            Some(pair[which].unit.to_si(value))
        };
        let agree = match (value(0), value(1)) {
            (Some(first), Some(second)) if pair[0].quantity.dimension().is_some() => {
                (first - second).abs() <= REPEAT_TOLERANCE * first.abs()
            }
            _ => cells[0] == cells[1],
        };
        if agree {
            return Ok(());
        }
        let [first, second] = pair.map(|source| excerpt(&self.header.names[source.index]));
        let [one, other] = cells.map(excerpt);
        let cause = format!("{first} and {second} both give {name}, here as {one} and {other}");
        let fix = "remove or rename one of the columns";
        Err(Fault::at(line, cause, fix))
    }

    fn row(&mut self, fields: &[Field<'_>], line: usize) -> Result<ParticleRow, Fault> {
        let mut row = ParticleRow {
            line,
            ..ParticleRow::default()
        };
        let (mut diameter, mut radius) = (None, None);
        for source in &self.sources {
            if let Some(first) = source.repeats {
                self.compare([&self.sources[first], source], fields, line)?;
                continue;
            }
            let (field, name) = (&fields[source.index], source.quantity.name());
            let mut value = || {
                let value = number::finite(field.trim(), name, line)?;
                self.marks.observe(field.trim(), line);
                Ok::<_, Fault>(source.unit.to_si(value))
            };
            match source.quantity {
                Quantity::Density | Quantity::Kind | Quantity::Material | Quantity::Clump
                    if field.is_empty() => {}
                Quantity::Position(axis) => row.position[axis] = value()?,
                Quantity::Velocity(axis) => row.velocity[axis] = value()?,
                Quantity::Spin(axis) => row.spin[axis] = value()?,
                Quantity::Diameter => diameter = Some(number::positive(value()?, name, line)?),
                Quantity::Radius => radius = Some(number::positive(value()?, name, line)?),
                Quantity::Density => row.density = Some(value()?),
                Quantity::Kind => row.kind = Some(number::whole(value()?, name, line)?),
                Quantity::Clump => row.clump = number::label(value()?, name, line)?,
                Quantity::Material => {
                    row.material = Some(intern(&mut self.materials, unguard(field)))
                }
            }
        }
        if let (Some(diameter), Some(radius)) = (diameter, radius)
            && (diameter - 2.0 * radius).abs() > SIZE_TOLERANCE * diameter
        {
            let (diameter, radius) = (Shortest(diameter), Shortest(radius));
            let cause = format!("the diameter {diameter} is not twice the radius {radius}");
            let fix = "remove or rename the column that is not the size";
            return Err(Fault::at(line, cause, fix));
        }
        row.diameter = diameter.or(radius.map(|it| 2.0 * it)).unwrap_or_default();
        Ok(row)
    }
}

/// Returns the one shared copy of `name`, and creates it if this is its first use.
fn intern(names: &mut HashSet<Arc<str>>, name: &str) -> Arc<str> {
    names.get(name).cloned().unwrap_or_else(|| {
        let name = Arc::<str>::from(name);
        names.insert(name.clone());
        name
    })
}
