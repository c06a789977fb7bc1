//! Reading a run's tables back, also after they have been through a spreadsheet.

use std::borrow::Cow;
use std::path::Path;

use crate::decimal::DecimalMarks;
use crate::error::{Fault, ReadError, excerpt};
use crate::escape::unguard;
use crate::number;
use crate::record::{self, Delimiter};
use crate::text::{Lines, check_rows, read_rows, split_line};

/// The number of lines searched for the header, which may follow a title and notes.
const SEARCHED_LINES: usize = 100;

/// Some columns of a table of numbers.
#[derive(Clone, Debug, PartialEq)]
pub struct Columns {
    columns: Vec<(String, Vec<f64>)>,
    lines: Vec<usize>,
}

impl Columns {
    /// The values of the named column, or `None` if it was not read. Those from [`read_columns`] are finite or NaN.
    pub fn get(&self, name: &str) -> Option<&[f64]> {
        let (_, values) = self.columns.iter().find(|column| column.0 == name)?;
        Some(values)
    }

    /// Each column's name and values.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &[f64])> {
        (self.columns.iter()).map(|(name, values)| (name.as_str(), values.as_slice()))
    }

    /// The line of each row in the file, counted from 1.
    pub fn lines(&self) -> &[usize] {
        &self.lines
    }
}

/// Reads columns of numbers by name. Other columns may hold anything.
///
/// # Errors
///
/// If the file is unreadable or too large, lacks a `required` column, or has a malformed row.
pub fn read_columns(
    path: impl AsRef<Path>,
    required: &[&str],
    optional: &[&str],
) -> Result<Columns, ReadError> {
    read_rows(path.as_ref(), |text| parse(text, required, optional))
}

/// Reads every column of a table whose first line is its header, and tolerates damage: a full disk leaves half a row,
/// and a failed run may end with infinities. Returns the rows before the first malformed one, and that row's error if
/// there is one. Values need not be finite.
///
/// # Errors
///
/// If the file is unreadable or too large, or its header or its decimal mark is unclear.
pub fn read_all_columns(path: impl AsRef<Path>) -> Result<(Columns, Option<ReadError>), ReadError> {
    let path = path.as_ref();
    read_rows(path, |text| {
        let mut lines = Lines::new(text);
        let header = Header::first(&mut lines)?;
        check_rows(0, lines.clone())?;
        let names = header.names.iter().take(record::width(&header.names));
        let sources = names.map(|name| unguard(name)).enumerate();
        let mut body = Body::new(sources, |value| !value.is_finite());
        let fault = body.read(lines, &header).err().map(|it| it.in_file(path));
        Ok((body.finish(&header)?, fault))
    })
}

fn parse(text: &str, required: &[&str], optional: &[&str]) -> Result<Columns, Fault> {
    let mut lines = Lines::new(text);
    let header = Header::find(&mut lines, required)?;
    check_rows(0, lines.clone())?;
    let mut sources = Vec::new();
    for &name in required.iter().chain(optional) {
        match header.matches(name)[..] {
            [] => {}
            [index] => sources.push((index, name)),
            _ => {
                let cause = format!("more than one column is named {}", excerpt(name));
                return Err(Fault::at(header.line, cause, "remove or rename the others"));
            }
        }
    }
    let mut body = Body::new(sources, f64::is_nan);
    body.read(lines, &header)?;
    body.finish(&header)
}

/// The values that have been read from the rows below a header.
struct Body<'a> {
    /// For each column: its index in a row, its name, its name quoted for messages, and its values.
    sources: Vec<(usize, &'a str, String, Vec<f64>)>,
    /// Which values are accepted although they are not finite.
    is_allowed: fn(f64) -> bool,
    rows: Vec<usize>,
    marks: DecimalMarks,
}

impl<'a> Body<'a> {
    fn new(
        sources: impl IntoIterator<Item = (usize, &'a str)>,
        is_allowed: fn(f64) -> bool,
    ) -> Self {
        let empty = |(index, name)| (index, name, excerpt(name), Vec::new());
        Self {
            sources: sources.into_iter().map(empty).collect(),
            is_allowed,
            rows: Vec::new(),
            marks: DecimalMarks::default(),
        }
    }

    fn read(&mut self, mut lines: Lines<'_>, header: &Header<'_>) -> Result<(), Fault> {
        let (width, mut fields) = (record::width(&header.names), Vec::new());
        while !lines.rest.is_empty() {
            let line = lines.number;
            if record::comment(split_line(lines.rest).0).is_some() {
                lines.next();
                continue;
            }
            record::read(&mut lines, header.delimiter, &mut fields)?;
            let Some(last) = fields.iter().rposition(|field| !field.is_empty()) else {
                continue;
            };
            if fields.len() < width || last >= header.names.len() {
                let (above, found) = (header.line, fields.len());
                let cause =
                    format!("the header on line {above} has {width} fields, and this row {found}");
                let fix = "complete or remove the row; decimal commas need `;` between fields";
                return Err(Fault::at(line, cause, fix));
            }
            for (index, _, shown, values) in &mut self.sources {
                let field = fields[*index].trim();
                let special = || field.parse().ok().filter(|&value| (self.is_allowed)(value));
                let value = number::finite(field, shown, line);
                values.push(value.or_else(|fault| special().ok_or(fault))?);
                self.marks.observe(field, line);
            }
            self.rows.push(line);
        }
        Ok(())
    }

    fn finish(self, header: &Header<'_>) -> Result<Columns, Fault> {
        self.marks.check(header.delimiter)?;
        let columns = self.sources.into_iter().map(|(_, name, _, mut values)| {
            // A malformed row may have added values to its first few columns.
            values.truncate(self.rows.len());
            (name.to_owned(), values)
        });
        Ok(Columns {
            columns: columns.collect(),
            lines: self.rows,
        })
    }
}

struct Header<'a> {
    line: usize,
    delimiter: Delimiter,
    names: Vec<Cow<'a, str>>,
}

impl<'a> Header<'a> {
    /// Reads the first line as the header, split at the first delimiter in it, and advances `lines` past it.
    fn first(lines: &mut Lines<'a>) -> Result<Self, Fault> {
        let found = (lines.rest.chars()).find(|letter| [',', ';', '\t'].contains(letter));
        let mut header = Self {
            line: lines.number,
            delimiter: Delimiter::Character(found.unwrap_or(',')),
            names: Vec::new(),
        };
        record::read(lines, header.delimiter, &mut header.names)?;
        Ok(header)
    }

    /// Finds the first line that holds all the `required` names, with any delimiter, and advances `lines` past it.
    fn find(lines: &mut Lines<'a>, required: &[&str]) -> Result<Self, Fault> {
        let mut nearest = (None, required.to_vec());
        let start = lines.clone();
        while lines.number <= SEARCHED_LINES && !lines.rest.is_empty() {
            let (line, text) = (lines.number, record::header_extent(lines.rest));
            lines.next();
            for delimiter in Delimiter::ALL {
                let mut header = Self {
                    line,
                    delimiter,
                    names: Vec::new(),
                };
                let mut own = Lines::new(text);
                if record::read(&mut own, delimiter, &mut header.names).is_err() {
                    continue;
                }
                let missing: Vec<_> = (required.iter().copied())
                    .filter(|name| header.matches(name).is_empty())
                    .collect();
                if missing.is_empty() {
                    lines.by_ref().take(own.number - 2).for_each(drop);
                    return Ok(header);
                } else if missing.len() < nearest.1.len() {
                    nearest = (Some(line), missing);
                }
            }
        }
        (start.take(SEARCHED_LINES)).try_for_each(record::check_width)?;
        let name = excerpt(nearest.1.first().unwrap_or(&""));
        let fix = "restore the line that names the columns";
        Err(match nearest.0 {
            Some(line) => Fault::at(line, format!("the header has no column {name}"), fix),
            None => Fault::whole_file(format!("found no header with a column {name}"), fix),
        })
    }

    /// The indices of the columns with this name. Case and padding are ignored if there is no exact match.
    fn matches(&self, wanted: &str) -> Vec<usize> {
        let those = |is_same: fn(&str, &str) -> bool| -> Vec<usize> {
            (0..self.names.len())
                .filter(|&index| is_same(unguard(&self.names[index]), wanted))
                .collect()
        };
        Some(those(str::eq))
            .filter(|exact| !exact.is_empty())
            .unwrap_or_else(|| those(|name, wanted| name.trim().eq_ignore_ascii_case(wanted)))
    }
}
