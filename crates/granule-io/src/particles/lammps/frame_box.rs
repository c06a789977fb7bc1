//! The simulation box, which gives scaled coordinates, unwrapped ones and image flags a meaning.

use glam::{BVec3, DMat3, DVec3};

use super::COPY_AGAIN;
use crate::error::Fault;
use crate::number;
use crate::text::Lines;

pub(super) struct FrameBox {
    origin: DVec3,
    /// The box's three edges, as columns.
    edges: DMat3,
    /// 1 on periodic axes, 0 on the others.
    periodic: DVec3,
}

impl FrameBox {
    /// Reads the three lines under `ITEM: BOX BOUNDS`, whose further words are `flags`.
    pub(super) fn parse(flags: &str, lines: &mut Lines<'_>) -> Result<Self, Fault> {
        let flags: Vec<_> = flags.split_whitespace().collect();
        let (width, boundaries) = match &flags[..] {
            ["xy", "xz", "yz", boundaries @ ..] => (3, boundaries),
            ["abc", "origin", boundaries @ ..] => (4, boundaries),
            boundaries => (2, boundaries),
        };
        let mut rows = [[0.0; 4]; 3];
        for row in &mut rows {
            let (line, text) = lines.next_filled().unwrap_or((lines.number - 1, ""));
            if text.split_whitespace().count() != width {
                let cause = format!("the box needs three lines of {width} numbers");
                return Err(Fault::at(line, cause, COPY_AGAIN));
            }
            for (value, word) in row.iter_mut().zip(text.split_whitespace()) {
                *value = number::finite(word, "a bound of the box", line)?;
            }
        }
        let column = |index: usize| DVec3::from_array(rows.map(|row| row[index]));
        let (origin, edges) = if width == 4 {
            let edges_as_rows = DMat3::from_cols(column(0), column(1), column(2));
            (column(3), edges_as_rows.transpose())
        } else {
            Self::from_bounds(column(0), column(1), column(2))
        };
        let periodic = [0, 1, 2].map(|axis| f64::from(boundaries.get(axis) == Some(&"pp")));
        Ok(Self {
            origin,
            edges,
            periodic: periodic.into(),
        })
    }

    /// The box of a data file, which does not say which of its axes are periodic.
    pub(super) fn with_edges(edges: DMat3) -> Self {
        Self {
            origin: DVec3::ZERO,
            edges,
            periodic: DVec3::ZERO,
        }
    }

    /// The origin and edges of a tilted box. A dump gives the upright box around it, so the tilts are subtracted.
    fn from_bounds(low: DVec3, high: DVec3, tilts: DVec3) -> (DVec3, DMat3) {
        let [xy, xz, yz] = tilts.to_array();
        let origin = low - DVec3::new(xy.min(0.0) + xz.min(0.0), yz.min(0.0), 0.0);
        let size = high - DVec3::new(xy.max(0.0) + xz.max(0.0), yz.max(0.0), 0.0) - origin;
        let edges = DMat3::from_cols(
            DVec3::new(size.x, 0.0, 0.0),
            DVec3::new(xy, size.y, 0.0),
            DVec3::new(xz, yz, size.z),
        );
        (origin, edges)
    }

    /// The point whose coordinates are fractions of the edges along the `scaled` axes, and lengths along the others.
    pub(super) fn unscale(&self, coordinates: DVec3, scaled: BVec3) -> DVec3 {
        if !scaled.any() {
            return coordinates;
        }
        if scaled.all() {
            return self.origin + self.edges * coordinates;
        }
        // Each coordinate is one linear equation for the three fractions.
        let [x, y, z] = [0, 1, 2].map(|axis| match scaled.test(axis) {
            true => DVec3::AXES[axis],
            false => self.edges.row(axis),
        });
        let known = DVec3::select(scaled, coordinates, coordinates - self.origin);
        let fractions = DMat3::from_cols(x, y, z).transpose().inverse() * known;
        DVec3::select(scaled, self.origin + self.edges * fractions, coordinates)
    }

    /// Whether crossing the box along one axis shifts a point along another, as in a box that is tilted and periodic.
    pub(super) fn shifts(&self, crossed: usize, other: usize) -> bool {
        self.periodic[crossed] != 0.0 && self.edges.col(crossed)[other] != 0.0
    }

    /// The number of periods by which a point is outside the box, along those of `axes` that are periodic.
    pub(super) fn periods_outside(&self, point: DVec3, axes: BVec3) -> DVec3 {
        self.periods(point - self.origin, axes).floor()
    }

    /// An offset as a multiple of the edges, along those of `axes` that are periodic. It is zero along the others.
    pub(super) fn periods(&self, offset: DVec3, axes: BVec3) -> DVec3 {
        let axes = axes & self.periodic.cmpne(DVec3::ZERO);
        if !axes.any() {
            return DVec3::ZERO;
        }
        DVec3::select(axes, self.edges.inverse() * offset, DVec3::ZERO)
    }

    /// A point moved by a number of periods along each edge.
    pub(super) fn moved(&self, point: DVec3, periods: DVec3) -> DVec3 {
        match periods == DVec3::ZERO {
            true => point,
            false => point + self.edges * periods,
        }
    }
}
