//! Wind that varies from place to place.

use glam::DVec3;

use crate::SetupError;
use crate::error::require;

/// Velocities at the points of a grid along the axes, which may be unevenly spaced. They are interpolated linearly, and are zero
/// beyond the grid. Along an axis with one coordinate they are the same everywhere.
#[derive(Clone, Debug, PartialEq)]
pub struct WindGrid {
    coordinates: [Vec<f64>; 3],
    velocities: Vec<DVec3>,
}

impl WindGrid {
    /// A grid from the ascending coordinates along each axis, in m, and the velocities in m/s, with x changing fastest.
    pub fn new(coordinates: [Vec<f64>; 3], velocities: Vec<DVec3>) -> Result<Self, SetupError> {
        let ascends = |list: &Vec<f64>| {
            list.is_sorted_by(|a, b| a < b) && list.iter().all(|at| at.is_finite())
        };
        require(
            coordinates.iter().all(ascends),
            "a wind's coordinates",
            "finite and ascending",
        )?;
        let count =
            (coordinates.iter()).fold(1, |count: usize, list| count.saturating_mul(list.len()));
        let is_whole = count > 0
            && velocities.len() == count
            && velocities.iter().all(|wind| wind.is_finite());
        require(
            is_whole,
            "a wind's velocities",
            "finite, and one for each point of its grid",
        )?;
        Ok(Self {
            coordinates,
            velocities,
        })
    }

    /// The length of a straight path, in the finest cells of the grid that it passes through.
    pub(super) fn cells_along(&self, start: DVec3, end: DVec3) -> f64 {
        let along = |(axis, list): (usize, &Vec<f64>)| {
            let [low, high] = [start[axis].min(end[axis]), start[axis].max(end[axis])];
            let first = list.partition_point(|&at| at <= low).saturating_sub(1);
            let passed = list[first..].windows(2).take_while(|cell| cell[0] < high);
            passed
                .map(|cell| (high - low) / (cell[1] - cell[0]))
                .fold(0.0, f64::max)
        };
        self.coordinates
            .iter()
            .enumerate()
            .map(along)
            .fold(0.0, f64::max)
    }

    /// The wind at a point, in m/s.
    pub fn at(&self, point: DVec3) -> DVec3 {
        // For each axis, the two neighbours' offsets in the list, with their weights.
        let (mut neighbours, mut stride) = ([[(0, 1.0), (0, 0.0)]; 3], 1);
        for (axis, list) in self
            .coordinates
            .iter()
            .enumerate()
            .filter(|entry| entry.1.len() > 1)
        {
            if !(list[0]..=list[list.len() - 1]).contains(&point[axis]) {
                return DVec3::ZERO;
            }
            let above = list.partition_point(|&at| at < point[axis]).max(1);
            let share = (point[axis] - list[above - 1]) / (list[above] - list[above - 1]);
            neighbours[axis] = [((above - 1) * stride, 1.0 - share), (above * stride, share)];
            stride *= list.len();
        }
        let corners = (0..8).map(|corner| {
            let [x, y, z] = [0, 1, 2].map(|axis| neighbours[axis][corner >> axis & 1]);
            self.velocities[x.0 + y.0 + z.0] * (x.1 * y.1 * z.1)
        });
        corners.sum()
    }
}
