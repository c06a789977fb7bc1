//! Telling a decimal comma from a thousands separator, by what the rest of the file does.

use crate::error::{Fault, excerpt};
use crate::record::Delimiter;

/// What the numbers read so far show about a file's decimal mark.
#[derive(Default)]
pub(crate) struct DecimalMarks {
    /// The first number with a point, and its line.
    point: Option<(String, usize)>,
    /// The first number with a comma, and its line.
    comma: Option<(String, usize)>,
    /// Whether some number, such as `0,013` or `1,5`, has a comma that cannot be a thousands separator.
    comma_is_decimal: bool,
}

impl DecimalMarks {
    pub(crate) fn observe(&mut self, number: &str, line: usize) {
        if let Some((whole, fraction)) = number.split_once(',') {
            self.comma.get_or_insert_with(|| (excerpt(number), line));
            let whole = whole.trim_start_matches(['-', '+', '\u{2212}']);
            let could_group = (1..=3).contains(&whole.len())
                && !whole.starts_with('0')
                && fraction.len() == 3
                && fraction.bytes().all(|byte| byte.is_ascii_digit());
            self.comma_is_decimal |= !could_group;
        } else if self.point.is_none() && number.contains('.') {
            self.point = Some((excerpt(number), line));
        }
    }

    /// Fails unless every comma seen was surely a decimal mark.
    pub(crate) fn check(&self, delimiter: Delimiter) -> Result<(), Fault> {
        const FIX: &str = "write all numbers with a decimal point and no thousands separator";
        match (&self.comma, &self.point) {
            (Some((comma, comma_line)), Some((point, point_line))) => {
                let cause = format!(
                    "the file mixes commas ({comma}, line {comma_line}) and points \
                     ({point}, line {point_line}) in numbers"
                );
                Err(Fault::at(*comma_line.max(point_line), cause, FIX))
            }
            // Spreadsheets separate fields with semicolons in just those locales where the comma is the decimal mark.
            (Some((comma, line)), None)
                if !self.comma_is_decimal && delimiter != Delimiter::SEMICOLON =>
            {
                let cause = format!("the comma in {comma} could mark decimals or thousands");
                Err(Fault::at(*line, cause, FIX))
            }
            _ => Ok(()),
        }
    }
}
