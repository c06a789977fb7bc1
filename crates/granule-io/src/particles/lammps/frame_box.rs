//! The simulation box of a dump's frame, which gives scaled and unwrapped coordinates a meaning.

use glam::{DMat3, DVec3};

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

    /// The point at `fractions` of the edges.
    pub(super) fn unscale(&self, fractions: DVec3) -> DVec3 {
        self.origin + self.edges * fractions
    }

    /// Wraps a point into the box along the periodic axes.
    pub(super) fn wrap(&self, point: DVec3) -> DVec3 {
        if self.periodic == DVec3::ZERO {
            return point;
        }
        let periods = (self.edges.inverse() * (point - self.origin)).floor() * self.periodic;
        point - self.edges * periods
    }
}
