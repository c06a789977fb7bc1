//! Values that change with time.

use std::ops::{Add, Mul, Sub};

use crate::GeomError;

/// A constant, or a table of times and values. A table runs straight from row to row, and keeps its first and last
/// values outside them. Two rows with the same time make a jump.
///
/// ```
/// use granule_geom::Schedule;
///
/// let speed = Schedule::table(vec![(0.0, 0.0), (2.0, 1.0)])?;
/// assert_eq!((speed.at(1.0), speed.at(5.0), speed.integral(0.0, 3.0)), (0.5, 1.0, 2.0));
/// # Ok::<(), granule_geom::GeomError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Schedule<T> {
    rows: Vec<(f64, T)>,
    /// For each row, the integral from the first row's time to its own.
    sums: Vec<T>,
}

impl<T: Default> From<T> for Schedule<T> {
    fn from(value: T) -> Self {
        Self {
            rows: vec![(0.0, value)],
            sums: vec![T::default()],
        }
    }
}

impl<T> Schedule<T>
where
    T: Copy + Default + PartialEq + Add<Output = T> + Sub<Output = T> + Mul<f64, Output = T>,
{
    /// A table of `(time, value)` rows. There must be at least one, and the times must be finite and must not decrease.
    pub fn table(rows: Vec<(f64, T)>) -> Result<Self, GeomError> {
        if rows.is_empty() {
            return Err(GeomError::EmptyTable);
        }
        let is_wrong =
            |row: usize| !rows[row].0.is_finite() || rows[row].0 < rows[row.max(1) - 1].0;
        if let Some(row) = (0..rows.len()).find(|&row| is_wrong(row)) {
            return Err(GeomError::TableOrder(row));
        }
        let mut sums = vec![T::default()];
        for pair in rows.windows(2) {
            let area = (pair[0].1 + pair[1].1) * (0.5 * (pair[1].0 - pair[0].0));
            sums.push(sums[sums.len() - 1] + area);
        }
        Ok(Self { rows, sums })
    }

    /// The times and values. A constant has one row.
    pub fn rows(&self) -> &[(f64, T)] {
        &self.rows
    }

    /// The number of rows whose time is at most `time`.
    fn rows_until(&self, time: f64) -> usize {
        self.rows.partition_point(|row| row.0 <= time)
    }

    /// The value at a time. At a jump it is the later one.
    pub fn at(&self, time: f64) -> T {
        let next = self.rows_until(time);
        let (start, value) = self.rows[next.max(1) - 1];
        match self.rows.get(next).filter(|_| next > 0) {
            Some(&(end, later)) => value + (later - value) * ((time - start) / (end - start)),
            None => value,
        }
    }

    /// The integral over time.
    pub fn integral(&self, from: f64, to: f64) -> T {
        if let [(_, value)] = self.rows[..] {
            return value * (to - from);
        }
        let from_first_row = |time: f64| {
            let row = self.rows_until(time).max(1) - 1;
            let (start, value) = self.rows[row];
            self.sums[row] + (value + self.at(time)) * (0.5 * (time - start))
        };
        from_first_row(to) - from_first_row(from)
    }

    /// The mean value from one time to a later one.
    pub fn mean(&self, from: f64, to: f64) -> T {
        self.constant(from, to)
            .unwrap_or_else(|| self.integral(from, to) * (to - from).recip())
    }

    /// The value, if it stays the same from one time to a later one, and otherwise `None`.
    pub fn constant(&self, from: f64, to: f64) -> Option<T> {
        let (value, between) = (self.at(from), self.rows_until(from)..self.rows_until(to));
        (self.at(to) == value && self.rows[between].iter().all(|row| row.1 == value))
            .then_some(value)
    }

    /// The rate of change from one time to a later one. Returns `None` if the value changes and the interval reaches or
    /// crosses a row's time, where the rate may jump.
    pub fn slope(&self, from: f64, to: f64) -> Option<T> {
        if self.constant(from, to).is_some() {
            return Some(T::default());
        }
        let next = self.rows_until(from);
        let (start, end) = (self.rows.get(next.checked_sub(1)?)?, self.rows.get(next)?);
        (to < end.0).then(|| (end.1 - start.1) * (end.0 - start.0).recip())
    }
}
