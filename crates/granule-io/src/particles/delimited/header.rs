//! Finding a table's header.

use super::column::{Column, Quantity};
use crate::error::{Fault, excerpt};
use crate::particles::units::{Dimension, Unit};
use crate::record::{self, Delimiter, Field};
use crate::text::{Lines, split_line};

/// The number of lines searched for the header. Titles and notes above it are short, and a large file is refused
/// quickly.
const SEARCHED_LINES: usize = 1000;

/// A line read as a header.
pub(super) struct Header {
    pub(super) line: usize,
    pub(super) delimiter: Delimiter,
    pub(super) names: Vec<String>,
    /// For each name, its meaning if it has one.
    pub(super) columns: Vec<Option<Column>>,
    /// The number of position columns that are required: 3, or 2 for discs.
    pub(super) axes: usize,
    /// The number of lines that the header takes up, which is more than one if a quoted name wraps.
    height: usize,
}

impl Header {
    /// Finds the header, and leaves `lines` after it and after its row of units, if it has one.
    pub(super) fn find(lines: &mut Lines<'_>, least_axes: usize) -> Result<Self, Fault> {
        // Three axes come first, so that a title which names two cannot hide the header.
        Self::search(lines, 3).or_else(|fault| match least_axes {
            3 => Err(fault),
            _ => Self::search(lines, least_axes),
        })
    }

    fn search(lines: &mut Lines<'_>, axes: usize) -> Result<Self, Fault> {
        let mut ahead = lines.clone();
        let mut found: Option<Self> = None;
        let mut nearest: Option<Self> = None;
        for _ in 0..SEARCHED_LINES {
            let extent = record::header_extent(ahead.rest);
            let Some((number, line)) = ahead.next() else {
                break;
            };
            let comment = record::comment(line);
            let candidate = Self::read(number, comment.unwrap_or(extent), axes);
            // A title or comment may name the columns too, so the search goes on until the data.
            if candidate.missing().is_empty() {
                ahead.by_ref().take(candidate.height - 1).for_each(drop);
                found = Some(candidate);
                *lines = ahead.clone();
                if comment.is_none() && !Self::follows(&ahead, axes) {
                    break;
                }
            } else if found.is_some() && comment.is_none() && !line.trim().is_empty() {
                break;
            } else if candidate.known() > nearest.as_ref().map_or(1, Self::known) {
                nearest = Some(candidate);
            }
        }
        let Some(mut header) = found else {
            (lines.clone().take(SEARCHED_LINES)).try_for_each(record::check_width)?;
            return Err(Self::not_found(nearest, lines));
        };
        header.take_unit_row(lines);
        Ok(header)
    }

    /// Whether the next line with content is a header, and not a comment.
    fn follows(lines: &Lines<'_>, axes: usize) -> bool {
        lines.clone().next_filled().is_some_and(|(number, line)| {
            record::comment(line).is_none() && Self::read(number, line, axes).missing().is_empty()
        })
    }

    /// Splits a line at the delimiter that yields the most known names.
    fn read(line: usize, text: &str, axes: usize) -> Self {
        let split = |delimiter| {
            let (mut own, mut fields) = (Lines::new(text), Vec::new());
            // Runs of tabs between names only align the columns, so such a line is left to `Delimiter::Blanks`.
            let is_aligned =
                delimiter == Delimiter::TAB && split_line(text).0.trim().contains("\t\t");
            if is_aligned || record::read(&mut own, delimiter, &mut fields).is_err() {
                fields.clear();
            }
            let mut names: Vec<String> = Vec::new();
            for field in fields {
                match names.last_mut() {
                    // The unit in `x [mm]` is not a column.
                    Some(name)
                        if delimiter == Delimiter::Blanks && field.starts_with(['[', '(']) =>
                    {
                        name.push_str(&field);
                    }
                    _ => names.push(field.into_owned()),
                }
            }
            Self {
                line,
                delimiter,
                columns: meanings(&names),
                names,
                axes,
                height: own.number - 1,
            }
        };
        let [first, others @ ..] = Delimiter::ALL.map(split);
        let merit = |header: &Self| (header.missing().is_empty(), header.known());
        others.into_iter().fold(first, |best, other| {
            // The first delimiter that gives all required names wins. Blanks would find more known names in
            // `x\ty\tz\td\tmass to radius ratio`, but wrongly.
            let settled = merit(&best).0;
            if !settled && merit(&other) > merit(&best) {
                other
            } else {
                best
            }
        })
    }

    pub(super) fn is_flat(&self) -> bool {
        !self.has(Quantity::Position(2))
    }

    fn known(&self) -> usize {
        self.columns.iter().flatten().count()
    }

    fn has(&self, quantity: Quantity) -> bool {
        (self.columns.iter().flatten()).any(|column| column.quantity == quantity)
    }

    fn missing(&self) -> Vec<&'static str> {
        let mut missing = self.missing_axes(Quantity::Position);
        if !self.has(Quantity::Diameter) && !self.has(Quantity::Radius) {
            missing.push("diameter or radius");
        }
        missing
    }

    pub(super) fn missing_axes(&self, vector: fn(usize) -> Quantity) -> Vec<&'static str> {
        let absent = (0..self.axes).map(vector).filter(|&axis| !self.has(axis));
        absent.map(Quantity::name).collect()
    }

    fn not_found(nearest: Option<Self>, lines: &Lines<'_>) -> Fault {
        const FIX: &str = "name the columns in a line above the numbers, like `x,y,z,diameter`";
        match (nearest, lines.clone().next_filled()) {
            (Some(header), _) => {
                let missing = header.missing().join(", ");
                let cause = format!("the header has no column for {missing}");
                Fault::at(header.line, cause, FIX)
            }
            (None, Some((number, line))) => {
                let cause = format!(
                    "found no header of particle columns, nor a LAMMPS data or dump file; it begins {}",
                    excerpt(line)
                );
                Fault::at(number, cause, FIX)
            }
            (None, None) => {
                Fault::whole_file("the file is empty", "check the program that wrote it")
            }
        }
    }

    /// Takes units from the next filled line, if it holds a length or dashes under each position.
    fn take_unit_row(&mut self, lines: &mut Lines<'_>) {
        let mut ahead = lines.clone();
        let Some((_, line)) = ahead.find(|(_, line)| !line.trim().is_empty()) else {
            return;
        };
        let mut line = Lines::new(record::comment(line).unwrap_or(line));
        let mut fields: Vec<Field<'_>> = Vec::new();
        let is_unit_row = record::read(&mut line, self.delimiter, &mut fields).is_ok()
            && fields.len() == self.names.len()
            && self.columns.iter().zip(&fields).all(|pair| match pair {
                (Some(column), field) if matches!(column.quantity, Quantity::Position(_)) => {
                    is_dashes(field)
                        || (column.unit.is_none()
                            && Unit::parse(field, Dimension::Length).is_some())
                }
                _ => true,
            });
        if is_unit_row {
            for (column, field) in self.columns.iter_mut().zip(fields) {
                if let Some(column) = column
                    && !field.is_empty()
                    && !is_dashes(&field)
                {
                    column.unit.get_or_insert(field.into_owned());
                }
            }
            *lines = ahead;
        }
    }
}

/// The meaning of each name. Beside columns `g` and `b`, a column `r` is a colour and not a radius.
fn meanings(names: &[String]) -> Vec<Option<Column>> {
    let has = |letter| names.iter().any(|name| name.eq_ignore_ascii_case(letter));
    let is_coloured = has("g") && has("b");
    let is_red = |name: &str| is_coloured && name.eq_ignore_ascii_case("r");
    let meaning = |name: &String| Column::parse(name).filter(|_| !is_red(name));
    names.iter().map(meaning).collect()
}

/// Dashes underline a name, or stand for no unit.
fn is_dashes(field: &str) -> bool {
    !field.is_empty() && field.bytes().all(|byte| byte == b'-')
}
