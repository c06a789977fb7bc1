//! What a particle's centre passes on a short stretch of its path.

use glam::{BVec3, DVec3};
use granule_geom::{Aabb, Cell, Region};

/// The halvings that find where a stride enters a region, to a millionth of its length.
const HALVINGS: usize = 20;

/// A plane that lies on a face of the cell is crossed this far outside it by rounding, as a share of the period.
const ROUNDING: f64 = 1e-9;

/// A straight move between two points of a cell, perhaps through its faces.
///
/// It is shared between Granule's crates, and no part of the promised API.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Stride<'a> {
    cell: &'a Cell,
    start: DVec3,
    end: DVec3,
    /// The whole periods that bring the end next to the start.
    jump: DVec3,
}

/// A region that many strides are tested against.
///
/// It is shared between Granule's crates, and no part of the promised API.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Zone {
    region: Region,
    bounds: Aabb,
}

impl<'a> Stride<'a> {
    /// Of the ways through a periodic cell, it takes the one nearest to the `expected` travel.
    #[inline]
    pub fn new(cell: &'a Cell, start: DVec3, end: DVec3, expected: DVec3) -> Self {
        let surprise = end - start - expected;
        let jump = cell.shortest(surprise) - surprise;
        Self {
            cell,
            start,
            end,
            jump,
        }
    }

    /// Where it ends.
    pub fn end(&self) -> DVec3 {
        self.end
    }

    /// The move as each copy of the cell on its way sees it.
    #[inline]
    fn images(&self) -> impl Iterator<Item = [DVec3; 2]> {
        let crossed = self.jump.cmpne(DVec3::ZERO).bitmask();
        (0..=crossed)
            .filter(move |axes| axes & !crossed == 0)
            .map(|axes| {
                let axes = BVec3::new(axes & 1 > 0, axes & 2 > 0, axes & 4 > 0);
                let shift = DVec3::select(axes, self.jump, DVec3::ZERO);
                [self.start - shift, self.end + (self.jump - shift)]
            })
    }

    /// 1 if it crosses a plane along its normal, -1 if against it, and otherwise 0. With a `gate`, only the part of the
    /// plane inside that counts.
    #[inline]
    pub fn crossing(&self, point: DVec3, normal: DVec3, gate: Option<&Zone>) -> f64 {
        let through = |[start, end]: [DVec3; 2]| {
            let [before, after] = [start, end].map(|side| normal.dot(side - point));
            if (before < 0.0) == (after < 0.0) {
                return None;
            }
            let place = start.lerp(end, before / (before - after));
            let inside = self
                .cell
                .bounds()
                .grown(ROUNDING * self.cell.period().max_element());
            (inside.contains(place) && gate.is_none_or(|gate| gate.contains(place)))
                .then_some((after - before).signum())
        };
        self.images().find_map(through).unwrap_or(0.0)
    }

    /// The shares of the way at which it is first and last in a zone, if it ever is.
    #[inline]
    pub fn within(&self, zone: &Zone) -> Option<[f64; 2]> {
        let span = |[start, end]: [DVec3; 2]| {
            let is_near = start.min(end).cmple(zone.bounds.max).all()
                && start.max(end).cmpge(zone.bounds.min).all();
            (is_near && zone.region.meets(start, end))
                .then(|| [zone.entry(start, end), 1.0 - zone.entry(end, start)])
        };
        (self.images().filter_map(span))
            .reduce(|first, second| [first[0].min(second[0]), first[1].max(second[1])])
    }
}

impl Zone {
    /// With the same points as the region.
    pub fn new(region: Region) -> Self {
        let bounds = region.bounds();
        Self { region, bounds }
    }

    /// Whether a point is inside or on the surface.
    #[inline]
    pub fn contains(&self, point: DVec3) -> bool {
        self.bounds.contains(point) && self.region.contains(point)
    }

    /// The share of the way at which a line that meets it first does.
    fn entry(&self, start: DVec3, end: DVec3) -> f64 {
        if self.contains(start) {
            return 0.0;
        }
        let halved = |[outside, reached]: [f64; 2], _| match outside.midpoint(reached) {
            middle if self.region.meets(start, start.lerp(end, middle)) => [outside, middle],
            middle => [middle, reached],
        };
        (0..HALVINGS).fold([0.0, 1.0], halved)[1]
    }
}
