//! Finding the header of a table of numbers, and its columns by name.

use std::borrow::Cow;

use crate::error::{Fault, excerpt};
use crate::escape::unguard;
use crate::record::{self, Delimiter};
use crate::text::Lines;

/// The number of lines searched for the header, which may follow a title and notes.
const SEARCHED_LINES: usize = 100;

pub(super) struct Header {
    pub(super) line: usize,
    pub(super) delimiter: Delimiter,
    pub(super) names: Vec<String>,
}

impl Header {
    fn read(lines: &mut Lines<'_>, line: usize, delimiter: Delimiter) -> Result<Self, Fault> {
        let mut names = Vec::new();
        record::read(lines, delimiter, &mut names)?;
        Ok(Self {
            line,
            delimiter,
            names: names.into_iter().map(Cow::into_owned).collect(),
        })
    }

    /// Reads the first line as the header, split at the first delimiter in it, and advances `lines` past it.
    pub(super) fn first(lines: &mut Lines<'_>) -> Result<Self, Fault> {
        let found = (lines.rest.chars()).find(|letter| [',', ';', '\t'].contains(letter));
        let delimiter = Delimiter::Character(found.unwrap_or(','));
        Self::read(lines, lines.number, delimiter)
    }

    /// Finds the first line that holds all the `required` names, with any delimiter, and advances `lines` past it.
    pub(super) fn find(lines: &mut Lines<'_>, required: &[&str]) -> Result<Self, Fault> {
        let mut nearest = (None, required.to_vec());
        let start = lines.clone();
        while lines.number <= SEARCHED_LINES && !lines.rest.is_empty() {
            let (line, text) = (lines.number, record::header_extent(lines.rest));
            lines.next();
            for delimiter in Delimiter::ALL {
                let mut own = Lines::new(text);
                let Ok(header) = Self::read(&mut own, line, delimiter) else {
                    continue;
                };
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
    pub(super) fn matches(&self, wanted: &str) -> Vec<usize> {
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
