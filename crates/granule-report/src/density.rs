//! Points counted in square cells.

use std::collections::BTreeMap;

#[derive(Clone, Debug)]
pub(crate) struct Density {
    /// The side of a cell.
    pub cell: f64,
    /// Only occupied cells are kept, so that a stray point costs one cell and not a vast grid.
    counts: BTreeMap<[i64; 2], usize>,
}

impl Density {
    pub fn count(points: impl IntoIterator<Item = [f64; 2]>, cell: f64) -> Self {
        let mut counts = BTreeMap::new();
        for point in points {
            if point.iter().all(|value| value.is_finite()) {
                let index = point.map(|value| (value / cell).floor() as i64);
                *counts.entry(index).or_default() += 1;
            }
        }
        Self { cell, counts }
    }

    /// The opposite corners of each occupied cell, and its share of the points.
    pub fn cells(&self) -> impl Iterator<Item = ([[f64; 2]; 2], f64)> {
        let total: usize = self.counts.values().sum();
        self.counts.iter().map(move |(index, &count)| {
            let corner = |offset| index.map(|index| (index as f64 + offset) * self.cell);
            ([corner(0.0), corner(1.0)], count as f64 / total as f64)
        })
    }

    /// The fraction of all points that lies in the fullest cell.
    pub fn peak(&self) -> f64 {
        self.cells().map(|(_, share)| share).fold(0.0, f64::max)
    }
}

#[cfg(test)]
mod tests {
    use super::Density;

    #[test]
    fn cells_either_side_of_zero_are_kept_apart() {
        let finite = [[-0.1, 0.1], [0.1, 0.1], [0.4, 0.4], [0.2, 0.3]];
        let points = finite.into_iter().chain([[f64::NAN, 0.0]]);
        let cells: Vec<_> = Density::count(points, 0.5).cells().collect();
        let left = ([[-0.5, 0.0], [0.0, 0.5]], 0.25);
        assert_eq!(cells, [left, ([[0.0, 0.0], [0.5, 0.5]], 0.75)]);
    }
}
