//! `series.csv`, whatever its columns are, thinned to what a plot can show.

use granule_io::Columns;
use serde::Serialize;

/// The most points in one curve, which is ample for a plot a few hundred pixels wide.
const POINTS_IN_A_CURVE: usize = 2_000;
const POINTS_IN_ALL: usize = 150_000;
const MOST_CURVES: usize = 3_000;

/// A curve for each column, plotted against the first column.
#[derive(Serialize)]
pub(super) struct Series {
    against: String,
    curves: Vec<Curve>,
}

/// One column's points. Numbers that are not finite are serialised as `null`, which leaves a gap in the plot.
#[derive(Serialize)]
struct Curve {
    name: String,
    x: Vec<f64>,
    y: Vec<f64>,
}

impl Series {
    pub fn thinned(table: &Columns, notes: &mut Vec<String>) -> Option<Self> {
        let mut columns = table.iter();
        let (title, against) = columns.next()?;
        let count = columns.len().min(MOST_CURVES);
        if against.is_empty() || count == 0 {
            return None;
        }
        let points = POINTS_IN_A_CURVE.min(POINTS_IN_ALL / count);
        if against.len() > points {
            let rows = against.len();
            notes.push(format!(
                "Each curve shows up to {points} of the {rows} rows of series.csv, with its peaks kept."
            ));
        }
        if count < columns.len() {
            notes.push(format!(
                "Only the first {count} columns of series.csv are plotted."
            ));
        }
        let curve = |(name, values): (&str, &[f64])| {
            let rows = extremes(values, points);
            Curve {
                name: name.to_owned(),
                x: rows.iter().map(|&row| against[row]).collect(),
                y: rows.iter().map(|&row| values[row]).collect(),
            }
        };
        Some(Self {
            against: title.to_owned(),
            curves: columns.take(count).map(curve).collect(),
        })
    }
}

/// Chooses up to `most` rows: the first and last, and those of the minimum and maximum in each run of rows.
fn extremes(values: &[f64], most: usize) -> Vec<usize> {
    if values.len() <= most {
        return (0..values.len()).collect();
    }
    let length = values.len().div_ceil(most / 2 - 1);
    let mut rows = vec![0, values.len() - 1];
    for start in (0..values.len()).step_by(length) {
        let finite =
            (start..values.len().min(start + length)).filter(|&row| values[row].is_finite());
        let order = |a: &usize, b: &usize| values[*a].total_cmp(&values[*b]);
        rows.push(finite.clone().min_by(order).unwrap_or(start));
        rows.extend(finite.max_by(order));
    }
    rows.sort_unstable();
    rows.dedup();
    rows
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_a_peak_of_one_row() {
        let mut values = vec![0.0; 100_001];
        (values[777], values[54_321]) = (-1.0, 1.0);
        let rows = extremes(&values, 100);
        assert!(rows.len() <= 100);
        let kept = [0, 777, 54_321, 100_000];
        assert!(kept.iter().all(|row| rows.contains(row)));
    }
}
