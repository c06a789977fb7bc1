//! Reading a run's tables back, also after they have been through a spreadsheet.

use std::borrow::Cow;
use std::path::Path;

use crate::decimal::DecimalMarks;
use crate::error::{Fault, ReadError, excerpt};
use crate::record::{self, Delimiter};
use crate::text::{Lines, check_rows, read_rows, split_line};
use crate::{cell, number};

/// Titles and notes above a header are short.
const SEARCHED_LINES: usize = 100;

/// Some columns of a table of numbers.
#[derive(Clone, Debug, PartialEq)]
pub struct Columns {
    columns: Vec<(String, Vec<f64>)>,
    lines: Vec<usize>,
}

impl Columns {
    /// The values under a name that was asked for, or `None` if the file has no such column.
    /// They are finite or NaN.
    pub fn get(&self, name: &str) -> Option<&[f64]> {
        let (_, values) = self.columns.iter().find(|column| column.0 == name)?;
        Some(values)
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

fn parse(text: &str, required: &[&str], optional: &[&str]) -> Result<Columns, Fault> {
    let mut lines = Lines::new(text);
    let header = Header::find(&mut lines, required)?;
    check_rows(0, lines.clone())?;
    let mut sources = Vec::new();
    for &name in required.iter().chain(optional) {
        match header.matches(name)[..] {
            [] => {}
            [index] => sources.push((index, name, excerpt(name), Vec::new())),
            _ => {
                let cause = format!("more than one column is named {}", excerpt(name));
                return Err(Fault::at(header.line, cause, "remove or rename the others"));
            }
        }
    }

    let width = (header.names.iter().rposition(|name| !name.is_empty())).map_or(0, |last| last + 1);
    let (mut fields, mut rows, mut marks) = (Vec::new(), Vec::new(), DecimalMarks::default());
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
            let cause = format!(
                "the header on line {} has {width} fields, and this row {}",
                header.line,
                fields.len()
            );
            return Err(Fault::at(
                line,
                cause,
                "complete or remove the row; decimal commas need `;` between fields",
            ));
        }
        for (index, _, shown, values) in &mut sources {
            let field = fields[*index].trim();
            marks.observe(field, line);
            values.push(if field.eq_ignore_ascii_case("nan") {
                f64::NAN
            } else {
                number::finite(field, shown, line)?
            });
        }
        rows.push(line);
    }
    marks.check(header.delimiter)?;
    let columns = sources
        .into_iter()
        .map(|(_, name, _, values)| (name.to_owned(), values));
    Ok(Columns {
        columns: columns.collect(),
        lines: rows,
    })
}

struct Header<'a> {
    line: usize,
    delimiter: Delimiter,
    names: Vec<Cow<'a, str>>,
}

impl<'a> Header<'a> {
    /// The first line that holds all the names, at whichever delimiter. It leaves `lines` after it.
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
        start
            .take(SEARCHED_LINES)
            .try_for_each(record::check_width)?;
        let name = excerpt(nearest.1.first().unwrap_or(&""));
        let fix = "restore the line that names the columns";
        Err(match nearest.0 {
            Some(line) => Fault::at(line, format!("the header has no column {name}"), fix),
            None => Fault::whole_file(format!("found no header with a column {name}"), fix),
        })
    }

    /// The columns of this name. Case and padding count only where they tell two apart.
    fn matches(&self, wanted: &str) -> Vec<usize> {
        let those = |is_same: fn(&str, &str) -> bool| -> Vec<usize> {
            (0..self.names.len())
                .filter(|&index| is_same(cell::unguard(&self.names[index]), wanted))
                .collect()
        };
        Some(those(str::eq))
            .filter(|exact| !exact.is_empty())
            .unwrap_or_else(|| those(|name, wanted| name.trim().eq_ignore_ascii_case(wanted)))
    }
}
