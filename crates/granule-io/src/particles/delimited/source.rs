//! Choosing the columns to read, and checking that a header has one meaning.

use super::column::Quantity;
use super::header::Header;
use crate::error::{Fault, excerpt};
use crate::particles::units::{Dimension, Unit};

/// A column that is read, with its index in a row, its quantity and its unit.
pub(super) struct Source {
    pub(super) index: usize,
    pub(super) quantity: Quantity,
    pub(super) unit: Unit,
    /// The index among the sources of an earlier one for the same quantity, with which this one must agree.
    pub(super) repeats: Option<usize>,
}

impl Header {
    /// The columns to read, or why the header is ambiguous.
    pub(super) fn sources(&self) -> Result<Vec<Source>, Fault> {
        let fault = |cause: String, fix: &str| Fault::at(self.line, cause, fix);
        let shown = |index: usize| excerpt(&self.names[index]);
        for vector in [Quantity::Velocity, Quantity::Spin] {
            let missing = self.missing_axes(vector);
            if (1..self.axes).contains(&missing.len()) {
                let missing = missing.join(", ");
                let cause = format!("the header has part of a vector, without {missing}");
                return Err(fault(cause, "give all three components or none"));
            }
        }
        let size_is_spelled_out = (self.columns.iter().flatten())
            .any(|column| column.quantity.is_size() && !column.terse);
        let mut sources: Vec<Source> = Vec::new();
        // The first source of each quantity. Searching all sources instead would be quadratic in a very wide header.
        let mut firsts: Vec<(Quantity, usize)> = Vec::new();
        let (mut bare_length, mut scaled_length) = (None, None);
        for (index, column) in self.columns.iter().enumerate() {
            let Some(column) = column else { continue };
            let quantity = column.quantity;
            if quantity.is_size() && column.terse && size_is_spelled_out {
                continue;
            }
            let unit = match (&column.unit, quantity.dimension()) {
                (Some(unit), Some(dimension)) => Unit::parse(unit, dimension).ok_or_else(|| {
                    let cause = format!("{} has the unknown unit {}", shown(index), excerpt(unit));
                    fault(cause, &format!("use {}", dimension.examples()))
                })?,
                _ => Unit::SI,
            };
            match quantity.dimension() {
                Some(Dimension::Length | Dimension::Speed) if column.unit.is_none() => {
                    bare_length.get_or_insert(index);
                }
                Some(Dimension::Length) if unit != Unit::SI => scaled_length = Some(index),
                _ => {}
            }
            let first = firsts.iter().find(|first| first.0 == quantity);
            let repeats = first.map(|first| first.1);
            firsts.extend(repeats.is_none().then_some((quantity, sources.len())));
            sources.push(Source {
                index,
                quantity,
                unit,
                repeats,
            });
        }
        if let (Some(bare), Some(scaled)) = (bare_length.map(shown), scaled_length.map(shown)) {
            let cause = format!("{scaled} is not in metres, and {bare} has no unit");
            let fix = "give every length and velocity its unit, like `x[mm]`";
            return Err(fault(cause, fix));
        }
        Ok(sources)
    }
}
