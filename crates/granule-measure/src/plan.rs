//! The view from above: horizontal coordinates, and square cells in them.

use std::collections::HashMap;

use glam::{DVec2, DVec3};

/// The column and row of a square cell. Cells start at the origin, so that two piles share them.
pub(crate) type Cell = [i64; 2];

/// An up direction, and two horizontal axes to go with it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Plan {
    pub up: DVec3,
    axes: (DVec3, DVec3),
}

impl Plan {
    pub fn new(up: DVec3) -> Option<Self> {
        let up = up.try_normalize()?;
        let axes = up.any_orthonormal_pair();
        Some(Self { up, axes })
    }

    /// The horizontal coordinates of a point.
    pub fn place(&self, point: DVec3) -> DVec2 {
        DVec2::new(point.dot(self.axes.0), point.dot(self.axes.1))
    }
}

pub(crate) fn cell(place: DVec2, spacing: f64) -> Cell {
    (place / spacing).floor().as_i64vec2().to_array()
}

/// A cell, followed by the eight around it.
pub(crate) fn neighbourhood([column, row]: Cell) -> impl Iterator<Item = Cell> {
    const SHIFTS: [i64; 3] = [0, -1, 1];
    (SHIFTS.into_iter()).flat_map(move |across| {
        SHIFTS.map(|along| [column.wrapping_add(across), row.wrapping_add(along)])
    })
}

/// Items sorted into square cells as wide as `reach`, for finding those near a horizontal position.
pub(crate) struct Buckets<T> {
    reach: f64,
    cells: HashMap<Cell, Vec<T>>,
}

impl<T> Buckets<T> {
    pub fn new(reach: f64) -> Self {
        let cells = HashMap::new();
        Self { reach, cells }
    }

    pub fn insert(&mut self, place: DVec2, item: T) {
        let cell = cell(place, self.reach);
        self.cells.entry(cell).or_default().push(item);
    }

    /// Every item within `reach` of a position, and some beyond it.
    pub fn near(&self, place: DVec2) -> impl Iterator<Item = &T> {
        neighbourhood(cell(place, self.reach))
            .filter_map(|cell| self.cells.get(&cell))
            .flatten()
    }
}
