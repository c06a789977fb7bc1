//! The height of a surface on a horizontal grid.

use std::collections::BTreeMap;

use glam::DVec3;

use crate::plan::{Cell, Plan, cell, neighbourhood};
use crate::{MeasureError, Surface, ball};

/// Heights along the up direction, from the origin, in the square cells that a pile covers.
#[derive(Clone, Debug)]
pub struct HeightMap {
    plan: Plan,
    spacing: f64,
    /// The covered cells, of which there is at least one. The map is ordered, so that sums over it are reproducible.
    columns: BTreeMap<Cell, Column>,
}

#[derive(Clone, Copy, Debug)]
struct Column {
    top: f64,
    bottom: f64,
    /// The number of balls whose tops were averaged.
    exposed: f64,
}

impl Surface {
    /// The mean height of the tops of the exposed balls in each cell. A `spacing` of two mean
    /// diameters puts about four in each.
    pub fn height_map(&self, spacing: f64) -> Result<HeightMap, MeasureError> {
        if !ball::is_positive(spacing) {
            return Err(MeasureError::Spacing(spacing));
        }
        let mut sums = BTreeMap::new();
        let mut highest_clusters = BTreeMap::new();
        for particle in &self.particles {
            let cell = cell(particle.place, spacing);
            // Where one pile lies under another, as on two belts, the air between them is not depth.
            if *highest_clusters.entry(cell).or_insert(particle.cluster) != particle.cluster {
                continue;
            }
            let (tops, count, bottom) = sums.entry(cell).or_insert((0.0, 0.0, f64::INFINITY));
            *bottom = bottom.min(particle.top - particle.ball.diameter);
            if particle.is_exposed {
                *tops += particle.top;
                *count += 1.0;
            }
        }
        let columns = (sums.into_iter())
            .filter(|(_, (_, count, _))| *count > 0.0)
            .map(|(cell, (tops, count, bottom))| {
                let (top, exposed) = (tops / count, count);
                (
                    cell,
                    Column {
                        top,
                        bottom,
                        exposed,
                    },
                )
            })
            .collect();
        Ok(HeightMap {
            plan: self.plan,
            spacing,
            columns,
        })
    }
}

impl HeightMap {
    /// The height in the cell above or below a point, or `None` where there is no surface.
    pub fn height_at(&self, point: DVec3) -> Option<f64> {
        let cell = cell(self.plan.place(point), self.spacing);
        Some(self.columns.get(&cell)?.top)
    }

    /// The height of the highest cell.
    pub fn highest(&self) -> f64 {
        self.tops().fold(f64::NEG_INFINITY, f64::max)
    }

    /// The height of the lowest cell.
    pub fn lowest(&self) -> f64 {
        self.tops().fold(f64::INFINITY, f64::min)
    }

    /// The greatest depth of material in a cell: the height of a heap above its ground.
    ///
    /// A cell that shows under half as many balls as the average does not count. One ball that is perched on the pile
    /// can hide all others in its cell, and would then decide the height.
    pub fn greatest_depth(&self) -> f64 {
        let columns = || self.columns.values();
        let usual = columns().map(|column| column.exposed).sum::<f64>() / self.columns.len() as f64;
        (columns().filter(|column| column.exposed >= 0.5 * usual))
            .map(|column| column.top - column.bottom)
            .fold(0.0, f64::max)
    }

    /// The root mean square of the difference in height, over the cells that either pile covers.
    ///
    /// Where the other pile is absent, the difference is the depth of the one that is there. A
    /// cell just beyond the other's edge is left out, because next to a wall it is chance whether
    /// a cell holds a centre.
    pub fn rms_error(&self, other: &Self) -> Result<f64, MeasureError> {
        if (self.plan, self.spacing) != (other.plan, other.spacing) {
            return Err(MeasureError::Grids);
        }
        let shared = (self.columns.iter())
            .filter_map(|(cell, column)| Some(column.top - other.columns.get(cell)?.top));
        let differences = shared
            .chain(self.depths_beyond(other))
            .chain(other.depths_beyond(self));
        let (squares, count) = differences.fold((0.0, 0.0), |(squares, count), difference| {
            (squares + difference * difference, count + 1.0)
        });
        if count > 0.0 {
            return Ok(f64::sqrt(squares / count));
        }
        // Only two tiny piles in neighbouring cells leave nothing to compare.
        Ok((self.highest() - other.highest()).abs())
    }

    /// [`rms_error`](Self::rms_error) divided by this pile's mean depth. That is Wallin and Servin's Eq. 13, which as
    /// printed is not dimensionless.
    pub fn relative_error(&self, other: &Self) -> Result<f64, MeasureError> {
        Ok(self.rms_error(other)? * self.columns.len() as f64 / self.depths().sum::<f64>())
    }

    fn depths(&self) -> impl Iterator<Item = f64> {
        (self.columns.values()).map(|column| column.top - column.bottom)
    }

    fn tops(&self) -> impl Iterator<Item = f64> {
        self.columns.values().map(|column| column.top)
    }

    /// The depths of this pile in the cells that are neither covered by the other nor next to one that is.
    fn depths_beyond(&self, other: &Self) -> impl Iterator<Item = f64> {
        (self.columns.iter())
            .filter(|(cell, _)| {
                !neighbourhood(**cell).any(|near| other.columns.contains_key(&near))
            })
            .map(|(_, column)| column.top - column.bottom)
    }
}
