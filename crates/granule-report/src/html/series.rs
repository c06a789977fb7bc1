//! `series.csv`, whatever its columns are, thinned to what a plot can show.

use std::path::Path;

use granule_io::{ReadError, RowReader};
use serde::Serialize;

use super::stretches::{StretchSums, Stretches};

/// The most points in one curve, which is ample for a plot a few hundred pixels wide.
const POINTS_IN_A_CURVE: usize = 2_000;
const POINTS_IN_ALL: usize = 150_000;
const MOST_CURVES: usize = 3_000;

/// The columns that the others are plotted against, in a run, a shear test and a packing. A spreadsheet may have moved
/// them from the first place.
const ABSCISSAS: [&str; 3] = ["time", "strain", "iteration"];

/// A curve for each column, plotted against one of them.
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

/// What a page takes from `series.csv`.
#[derive(Default)]
pub(super) struct Found {
    pub series: Option<Series>,
    pub stretches: Option<Stretches>,
    /// The whole `strain` column of a shear test.
    pub strains: Vec<f64>,
    pub notes: Vec<String>,
    /// Why the plots end before the file does.
    pub problem: Option<String>,
}

/// Reads the file twice, first to count and sum its sound rows and then to thin them, so that it is never held in memory.
pub(super) fn read(path: &Path, is_elastic: bool) -> Result<Found, ReadError> {
    let mut found = Found::default();
    let mut reader = RowReader::open_all(path)?;
    let mut names = Vec::from_iter(reader.names().map(str::to_owned));
    let column = |wanted: &str| names.iter().position(|name| name == wanted);
    let (strain, abscissa) = (
        column("strain"),
        ABSCISSAS.into_iter().find_map(column).unwrap_or(0),
    );
    // The columns may have been saved again in another order. The abscissa is put first.
    let others = (0..names.len()).filter(|&column| column != abscissa);
    let order = Vec::from_iter([abscissa].into_iter().chain(others).take(names.len()));
    let (mut rows, mut row) = (0, Vec::new());
    let mut sums = StretchSums::new(
        order.iter().map(|&column| names[column].as_str()),
        is_elastic,
    );
    while let Some((_, values)) = reader.next_row().unwrap_or_else(|fault| {
        found.problem = Some(format!("the plots end early: {fault}"));
        None
    }) {
        found.strains.extend(strain.map(|column| values[column]));
        row.clear();
        row.extend(order.iter().map(|&column| values[column]));
        sums.add(&row);
        rows += 1;
    }
    found.stretches = sums.finish();
    (found.notes).extend(
        reader
            .finish()?
            .map(|it| it.in_file(Path::new("series.csv"))),
    );
    if rows == 0 || names.len() < 2 {
        return Ok(found);
    }
    let against = names.remove(abscissa);

    let count = names.len().min(MOST_CURVES);
    let points = POINTS_IN_A_CURVE.min(POINTS_IN_ALL / count);
    if rows > points {
        found.notes.push(format!(
            "Each curve shows up to {points} of the {rows} rows of series.csv, with its peaks kept."
        ));
    }
    if count < names.len() {
        found.notes.push(format!(
            "Only the first {count} columns of series.csv are plotted."
        ));
    }
    let mut thinners = vec![Thinner::new(rows, points); count];
    let mut reader = RowReader::open_all(path)?;
    for row in 0..rows {
        // The file may have been replaced since the first reading.
        let Some((_, values)) = reader.next_row()?.filter(|row| row.1.len() > names.len()) else {
            break;
        };
        for (thinner, &column) in thinners.iter_mut().zip(&order[1..]) {
            let (x, y) = (values[abscissa], values[column]);
            thinner.add(Point { row, x, y });
        }
    }
    let curve = |(name, thinner): (&String, Thinner)| {
        let (x, y) = (thinner.finish().iter())
            .map(|point| (point.x, point.y))
            .unzip();
        let name = name.clone();
        Curve { name, x, y }
    };
    found.series = Some(Series {
        against,
        curves: names.iter().zip(thinners).map(curve).collect(),
    });
    Ok(found)
}

#[derive(Clone, Copy)]
struct Point {
    row: usize,
    x: f64,
    y: f64,
}

/// Chooses the points of a curve as they arrive: the first and last, and the minimum and maximum in each run of rows.
#[derive(Clone)]
struct Thinner {
    rows: usize,
    run_length: usize,
    /// The first point, and then the minimum and maximum of each run so far.
    kept: Vec<Point>,
}

impl Thinner {
    /// A thinner that keeps up to `most` of so many `rows`.
    fn new(rows: usize, most: usize) -> Self {
        Self {
            rows,
            run_length: if rows <= most {
                1
            } else {
                rows.div_ceil(most / 2 - 1)
            },
            kept: Vec::new(),
        }
    }

    fn add(&mut self, point: Point) {
        if point.row.is_multiple_of(self.run_length) {
            self.kept.extend((point.row == 0).then_some(point));
            self.kept.extend([point; 2]);
        } else if let [.., least, greatest] = &mut self.kept[..]
            && point.y.is_finite()
        {
            if !least.y.is_finite() || point.y.total_cmp(&least.y).is_lt() {
                *least = point;
            }
            if !greatest.y.is_finite() || point.y.total_cmp(&greatest.y).is_ge() {
                *greatest = point;
            }
        }
        if point.row + 1 == self.rows {
            self.kept.push(point);
        }
    }

    fn finish(mut self) -> Vec<Point> {
        self.kept.sort_unstable_by_key(|point| point.row);
        self.kept.dedup_by_key(|point| point.row);
        self.kept
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn curves_are_plotted_against_time_wherever_its_column_is() {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, "flow,time,mass\n5,0,7\n6,1,8\n").unwrap();
        let series = read(file.path(), false).unwrap().series.unwrap();
        let curves = Vec::from_iter(series.curves.iter().map(|it| (&*it.name, it.x[1], it.y[1])));
        assert_eq!(curves, [("flow", 1.0, 6.0), ("mass", 1.0, 8.0)]);
    }

    #[test]
    fn thinning_keeps_a_peak_of_one_row() {
        let mut values = vec![0.0; 100_001];
        (values[777], values[54_321]) = (-1.0, 1.0);
        let mut thinner = Thinner::new(values.len(), 100);
        for (row, y) in values.into_iter().enumerate() {
            thinner.add(Point { row, x: 0.0, y });
        }
        let rows = Vec::from_iter(thinner.finish().iter().map(|point| point.row));
        assert!(rows.len() <= 100);
        let kept = [0, 777, 54_321, 100_000];
        assert!(kept.iter().all(|row| rows.contains(row)));
    }
}
