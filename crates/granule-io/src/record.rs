//! Splitting text into fields.
//!
//! A general CSV parser is not enough: fields may be separated by runs of blanks, comments and titles may hold stray
//! quotes, and an unclosed quote must be an error, not a lost row.

use std::borrow::Cow;

use crate::error::Fault;
use crate::limits::COLUMNS;
use crate::text::{Lines, count_line_ends, split_line};

/// The text of one field, which is borrowed from the file unless it had quotes to undo.
pub(crate) type Field<'a> = Cow<'a, str>;

/// The separator between the fields of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Delimiter {
    Character(char),
    /// Any run of spaces and tabs.
    Blanks,
}

impl Delimiter {
    pub(crate) const TAB: Self = Self::Character('\t');
    pub(crate) const SEMICOLON: Self = Self::Character(';');
    /// All delimiters, in order of preference when several split a header equally well.
    pub(crate) const ALL: [Self; 5] = [
        Self::TAB,
        Self::SEMICOLON,
        Self::Character(','),
        Self::Character('|'),
        Self::Blanks,
    ];

    fn is_padding(self, letter: char) -> bool {
        letter.is_whitespace() && !is_line_end(letter) && self != Self::Character(letter)
    }

    fn ends_field(self, letter: char) -> bool {
        match self {
            Self::Character(delimiter) => letter == delimiter || is_line_end(letter),
            Self::Blanks => letter.is_whitespace(),
        }
    }
}

fn is_line_end(letter: char) -> bool {
    matches!(letter, '\n' | '\r')
}

/// Reads the next row into `fields`. Fields are trimmed, except within quotes, where they may
/// also span lines.
pub(crate) fn read<'a>(
    lines: &mut Lines<'a>,
    delimiter: Delimiter,
    fields: &mut Vec<Field<'a>>,
) -> Result<(), Fault> {
    let skip_padding =
        |text: &'a str| text.trim_start_matches(|letter| delimiter.is_padding(letter));
    let is_over = |text: &str| text.chars().next().is_none_or(is_line_end);
    let at_field_end = |text: &str| (text.chars().next()).is_none_or(|it| delimiter.ends_field(it));
    fields.clear();
    let mut rest = skip_padding(lines.rest);
    loop {
        if let Some(inside) = rest.strip_prefix('"') {
            let is_closed = |(_, after): &(Field<'_>, &'a str)| {
                at_field_end(after)
                    || (delimiter != Delimiter::Blanks && at_field_end(skip_padding(after)))
            };
            let Some((field, after)) = unquote(inside).filter(is_closed) else {
                let cause = "a quote opens a field but does not end it";
                let fix = "close it where the field ends, and double any quote inside";
                return Err(Fault::at(lines.number, cause, fix));
            };
            lines.number += count_line_ends(field.as_bytes());
            fields.push(field);
            rest = after;
        } else {
            let end = rest.find(|letter| delimiter.ends_field(letter));
            let (field, after) = rest.split_at(end.unwrap_or(rest.len()));
            fields.push(field.trim_end().into());
            rest = after;
        }
        COLUMNS.check("this line", fields.len() as u64, Some(lines.number))?;
        rest = skip_padding(rest);
        if is_over(rest) {
            lines.rest = split_line(rest).1;
            lines.number += 1;
            return Ok(());
        }
        if let Delimiter::Character(delimiter) = delimiter {
            rest = skip_padding(&rest[delimiter.len_utf8()..]);
        }
    }
}

/// The start of `text` that a header could take up: one line, or more while a quote is open, as
/// when a spreadsheet wraps a name. The bound keeps a stray quote in a title from costing much.
pub(crate) fn header_extent(text: &str) -> &str {
    const MOST_LINES: usize = 100;
    let (mut lines, mut quotes) = (Lines::new(text), 0);
    lines.by_ref().take(MOST_LINES).any(|(_, line)| {
        quotes += line.matches('"').count();
        quotes % 2 == 0
    });
    &text[..text.len() - lines.rest.len()]
}

/// The number of columns in a header, without the nameless ones that a spreadsheet leaves at the end.
pub(crate) fn width(names: &[impl AsRef<str>]) -> usize {
    (names.iter().rposition(|name| !name.as_ref().is_empty())).map_or(0, |last| last + 1)
}

/// Refuses a line with too many columns. The search for a header skips such lines, so this explains its failure.
pub(crate) fn check_width((number, line): (usize, &str)) -> Result<(), Fault> {
    let widths = Delimiter::ALL.map(|delimiter| match delimiter {
        Delimiter::Character(letter) => line.split(letter).count(),
        Delimiter::Blanks => line.split_whitespace().count(),
    });
    (widths.iter()).try_for_each(|&width| COLUMNS.check("this line", width as u64, Some(number)))
}

/// Splits the text after an opening quote into the field and what follows its closing quote.
fn unquote(text: &str) -> Option<(Field<'_>, &str)> {
    let mut end = text.find('"')?;
    while text[end + 1..].starts_with('"') {
        end += 2 + text[end + 2..].find('"')?;
    }
    let (field, after) = (&text[..end], &text[end + 1..]);
    if field.contains('"') {
        return Some((field.replace("\"\"", "\"").into(), after));
    }
    Some((field.into(), after))
}

/// The text of a comment line after its mark, or `None` for any other line.
pub(crate) fn comment(line: &str) -> Option<&str> {
    /// What a spreadsheet leaves in a failed cell. Such a row is broken data, not a comment.
    const FAILED_CELLS: [&str; 7] = [
        "#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!",
    ];
    let line = line.trim_start();
    if FAILED_CELLS.iter().any(|cell| line.starts_with(cell)) {
        return None;
    }
    let marks = ["#", "%", "//"];
    marks.iter().find_map(|mark| line.strip_prefix(mark))
}
