//! Parsing, checking and formatting numbers.

use std::fmt;

use crate::error::{Fault, excerpt};

/// Reads a finite number, with a decimal point or comma, an `e` or Fortran's `d` before the
/// exponent, and a hyphen or a true minus sign. `name` says what the number is, for the message.
pub(crate) fn finite(text: &str, name: &str, line: usize) -> Result<f64, Fault> {
    let value = (text.parse::<f64>()).or_else(|_| respelled(text).collect::<String>().parse());
    let (cause, fix) = match value {
        Ok(value) if value.is_finite() => return Ok(value),
        Ok(_) => (
            format!("{name} is {}, which is not finite", excerpt(text)),
            "correct or remove it; the program that wrote it may have diverged",
        ),
        Err(_) if text.is_empty() => (format!("{name} is empty"), "fill it in or remove the row"),
        Err(_) => (
            format!("{name} is {}, which is not a number", excerpt(text)),
            "write it like 0.012 or 1.2e-2, with no unit or thousands separator",
        ),
    };
    Err(Fault::at(line, cause, fix))
}

/// A number's characters, with decimal commas, Fortran exponents and true minus signs changed to what Rust parses.
pub(crate) fn respelled(text: &str) -> impl Iterator<Item = char> {
    text.chars().map(|letter| match letter {
        ',' => '.',
        'd' | 'D' => 'e',
        '\u{2212}' => '-',
        other => other,
    })
}

/// Refuses a size or density that is not above zero.
pub(crate) fn positive(value: f64, name: &str, line: usize) -> Result<f64, Fault> {
    if value > 0.0 && value.is_finite() {
        return Ok(value);
    }
    let cause = format!("{name} is {}", Shortest(value));
    Err(Fault::at(line, cause, "it must be finite and above zero"))
}

/// Accepts a whole number that fits a `u32`, however it was spelled (`2`, `2.0`, `2e0`).
pub(crate) fn whole(value: f64, name: &str, line: usize) -> Result<u32, Fault> {
    if f64::from(value as u32) == value {
        return Ok(value as u32);
    }
    let cause = format!("{name} is {}", Shortest(value));
    let fix = format!("it must be a whole number from 0 to {}", u32::MAX);
    Err(Fault::at(line, cause, fix))
}

/// Accepts the number of a group, or -1 for none.
pub(crate) fn label(value: f64, name: &str, line: usize) -> Result<Option<u64>, Fault> {
    // Below 2⁵³ every whole number is exact.
    if value.fract() == 0.0 && (-1.0..9e15).contains(&value) {
        return Ok((value >= 0.0).then_some(value as u64));
    }
    let cause = format!("{name} is {}", Shortest(value));
    let fix = "it must be a whole number from 0, or -1 for none";
    Err(Fault::at(line, cause, fix))
}

/// Displays the fewest digits that read back as the same `f64`.
pub(crate) struct Shortest(pub(crate) f64);

impl fmt::Display for Shortest {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Without an exponent, 1e-300 would take 302 characters.
        if self.0 == 0.0 || (1e-4..1e16).contains(&self.0.abs()) {
            fmt::Display::fmt(&self.0, formatter)
        } else {
            fmt::LowerExp::fmt(&self.0, formatter)
        }
    }
}
