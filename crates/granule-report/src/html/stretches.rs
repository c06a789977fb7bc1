//! The exact mean of each column of `series.csv` over each stretch of time, from which the viewer takes longer means.
//!
//! The curves cannot serve for that, since a long series is thinned to its extremes. A stretch is the time between two
//! rows at first, and neighbouring stretches are joined whenever there are too many, so the rows are read only once.

use serde::Serialize;

/// The most stretches, and the most means in all columns together.
const MOST_STRETCHES: usize = 2_000;
const MOST_MEANS: usize = 100_000;
/// Only so many columns are plotted.
const MOST_COLUMNS: usize = 3_000;

#[derive(Serialize)]
pub(super) struct Stretches {
    /// The values of the first column at which the stretches begin and end, in ascending order.
    edges: Vec<f64>,
    columns: Vec<Means>,
}

#[derive(Serialize)]
struct Means {
    name: String,
    /// The mean over each stretch. It is serialised as `null` where the column has no value.
    means: Vec<f64>,
    /// The length of each stretch for which the column has values, if it lacks any.
    spans: Option<Vec<f64>>,
}

/// Adds up the rows of a series as they are read.
pub(super) struct StretchSums {
    edges: Vec<f64>,
    columns: Vec<Sums>,
    /// The most stretches that are kept. It is even.
    capacity: usize,
    /// The number of intervals between rows in a full stretch, and in the last stretch so far.
    intervals: usize,
    intervals_in_last: usize,
    is_ascending: bool,
}

struct Sums {
    name: String,
    is_mean_since_row_before: bool,
    last_value: f64,
    has_gaps: bool,
    /// For each stretch, the integral of the column, and the length over which it has values.
    stretches: Vec<[f64; 2]>,
}

/// Whether a column of a granular run holds the mean since the row before, and not the value at the row's time.
fn is_mean_since_row_before(name: &str) -> bool {
    let ends = |endings: &[&str]| endings.iter().any(|ending| name.ends_with(ending));
    let is_load = ends(&["_x", "_y", "_z", "_torque_axis", "_motor_force"]);
    match name.split_once('_') {
        Some(("flow" | "force", _)) => true,
        Some(("joint", _)) => is_load,
        Some(("measure", _)) => is_load || ends(&["_flow", "_inflow", "_outflow", "_power"]),
        _ => matches!(name, "summed_overlap" | "time_step"),
    }
}

impl StretchSums {
    /// `titles` are those of all columns, of which the first is the time. An elastic run writes no means.
    pub fn new<'a>(titles: impl Iterator<Item = &'a str>, is_elastic: bool) -> Self {
        let columns = Vec::from_iter(titles.skip(1).take(MOST_COLUMNS).map(|name| Sums {
            name: name.to_owned(),
            is_mean_since_row_before: !is_elastic && is_mean_since_row_before(name),
            last_value: f64::NAN,
            has_gaps: false,
            stretches: Vec::new(),
        }));
        Self {
            edges: Vec::new(),
            capacity: MOST_STRETCHES.min(MOST_MEANS / columns.len().max(1)) / 2 * 2,
            columns,
            intervals: 1,
            intervals_in_last: 1,
            is_ascending: true,
        }
    }

    /// Takes the next row, which has a value for each title.
    pub fn add(&mut self, row: &[f64]) {
        let Some((&time, values)) = row.split_first() else {
            return;
        };
        match self.edges.last() {
            Some(&before) => self.add_interval(before, time, values),
            None => self.edges.push(time),
        }
        for (column, &value) in self.columns.iter_mut().zip(values) {
            column.last_value = value;
        }
    }

    fn add_interval(&mut self, before: f64, time: f64, values: &[f64]) {
        let length = time - before;
        self.is_ascending &= length >= 0.0;
        if length == 0.0 {
            return;
        }
        if self.intervals_in_last == self.intervals {
            self.begin_stretch();
        }
        self.intervals_in_last += 1;
        let last = self.edges.len() - 2;
        self.edges[last + 1] = time;
        for (column, &value) in self.columns.iter_mut().zip(values) {
            let mean = match column.is_mean_since_row_before {
                true => value,
                false => value.midpoint(column.last_value),
            };
            if mean.is_finite() {
                column.stretches[last][0] += mean * length;
                column.stretches[last][1] += length;
            } else {
                column.has_gaps = true;
            }
        }
    }

    /// Appends an empty stretch, after joining the others in pairs if there is no room for it.
    fn begin_stretch(&mut self) {
        if self.edges.len() > self.capacity {
            self.intervals *= 2;
            self.edges = self.edges.iter().copied().step_by(2).collect();
            let joined = |pair: &[[f64; 2]]| [pair[0][0] + pair[1][0], pair[0][1] + pair[1][1]];
            for column in &mut self.columns {
                column.stretches = column.stretches.chunks(2).map(joined).collect();
            }
        }
        self.intervals_in_last = 0;
        self.edges.extend(self.edges.last().copied());
        (self.columns.iter_mut()).for_each(|column| column.stretches.push([0.0; 2]));
    }

    /// The means, unless there are under two rows or the first column ever falls.
    pub fn finish(self) -> Option<Stretches> {
        let means = |sums: Sums| {
            let stretches = || sums.stretches.iter();
            Means {
                means: stretches()
                    .map(|[integral, span]| integral / span)
                    .collect(),
                spans: (sums.has_gaps).then(|| stretches().map(|[_, span]| *span).collect()),
                name: sums.name,
            }
        };
        (self.is_ascending && self.edges.len() > 1).then(|| Stretches {
            edges: self.edges,
            columns: self.columns.into_iter().map(means).collect(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn joined_stretches_keep_the_integral_of_rates_and_of_levels() {
        let titles = ["time", "flow_bin", "com_x", "com_y"];
        let mut sums = StretchSums::new(titles.into_iter(), false);
        // The rows are ever farther apart. The flow is the mean of 2t since the row before, and the others are t.
        let time = |row: i32| f64::from(row.max(0)).powi(2);
        for row in 0..=10_001 {
            let gappy = if row % 3 == 0 { f64::NAN } else { 1.0 };
            sums.add(&[time(row), time(row) + time(row - 1), time(row), gappy]);
        }
        let Stretches { edges, columns } = sums.finish().unwrap();
        assert_eq!((edges.len(), edges[1251]), (1252, time(10_001)));
        for (index, ends) in edges.windows(2).enumerate() {
            assert_eq!(columns[0].means[index], ends[0] + ends[1]);
            assert_eq!(columns[1].means[index], ends[0].midpoint(ends[1]));
            assert_eq!(columns[2].means[index], 1.0);
        }
        // Of the first eight intervals, those from rows 1, 4 and 7 have a value at both ends.
        assert_eq!(columns[2].spans.as_ref().unwrap()[0], 3.0 + 9.0 + 15.0);
    }
}
