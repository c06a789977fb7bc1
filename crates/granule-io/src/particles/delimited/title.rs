//! Noticing a unit that is named above a table's header, where it is not read.

use super::source::Source;
use crate::error::{ReadWarning, excerpt};
use crate::particles::units::{Dimension, Unit};
use crate::text::Lines;

/// A warning if all columns are read as SI, while a line above the header speaks of units and names another length.
pub(super) fn unread_unit(
    text: &str,
    header_line: usize,
    sources: &[Source],
) -> Option<ReadWarning> {
    if sources.iter().any(|source| source.unit != Unit::SI) {
        return None;
    }
    let mut titles = Lines::new(text).take_while(|&(line, _)| line < header_line);
    titles.find_map(|(line, title)| {
        let title = title.to_lowercase();
        let words = || title.split(|letter: char| !letter.is_alphabetic());
        let is_about_units = words().any(|word| matches!(word, "unit" | "units" | "lengths" | "dimensions"));
        // The word `in` is seldom the inch.
        let is_length = |word: &&str| {
            *word != "in" && Unit::parse(word, Dimension::Length).is_some_and(|unit| unit != Unit::SI)
        };
        let unit = words().find(is_length).filter(|_| is_about_units)?;
        Some(ReadWarning::new(
            format!("line {line} of this file names the unit {}, which is not read there", excerpt(unit)),
            format!("write it after each column's name, as in `x[{unit}]`, or remove the line if `scale` converts the lengths"),
        ))
    })
}
