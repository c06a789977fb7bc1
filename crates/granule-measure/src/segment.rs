//! The planes and regions that a particle's centre passes on a short, straight segment of its path.

use glam::{BVec3, DVec3};
use granule_geom::{Aabb, Cell, Region};

/// The number of bisections that find where a segment enters a region, to a millionth of its length.
const HALVINGS: usize = 20;

/// The tolerance, as a fraction of the period, by which a crossing may lie outside the cell. It allows for rounding
/// when a plane lies on a face of the cell.
const ROUNDING: f64 = 1e-9;

/// A particle's straight move between two positions, which may pass through the faces of a periodic cell.
#[derive(Clone, Copy, Debug)]
pub struct PathSegment<'a> {
    cell: &'a Cell,
    start: DVec3,
    end: DVec3,
    /// The shift by whole periods that unwraps `end`, so that it continues the path from `start`.
    jump: DVec3,
}

/// A region with its bounding box, which makes it quick to test many points or [`PathSegment`]s against.
#[derive(Clone, Copy, Debug)]
pub struct Zone {
    region: Region,
    bounds: Aabb,
}

impl<'a> PathSegment<'a> {
    /// The move from `start` to `end`, which are both in the cell. Of the possible ways through a periodic cell, it
    /// takes the one whose displacement is nearest to `expected`.
    #[inline]
    pub fn new(cell: &'a Cell, start: DVec3, end: DVec3, expected: DVec3) -> Self {
        let deviation = end - start - expected;
        let jump = cell.shortest(deviation) - deviation;
        Self {
            cell,
            start,
            end,
            jump,
        }
    }

    /// The position at the end of the move.
    pub fn end(&self) -> DVec3 {
        self.end
    }

    /// The segment's two ends, in the coordinates of each periodic copy of the cell that it may pass through.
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

    /// Returns 1 if the segment crosses the plane through `point` along `normal`, -1 if it crosses against it, and
    /// otherwise 0. With a `gate`, only the part of the plane inside the gate counts.
    #[inline]
    pub fn crossing(&self, point: DVec3, normal: DVec3, gate: Option<&Zone>) -> f64 {
        let through = |[start, end]: [DVec3; 2]| {
            let [before, after] = [start, end].map(|side| normal.dot(side - point));
            if (before < 0.0) == (after < 0.0) {
                return None;
            }
            let place = start.lerp(end, before / (before - after));
            let tolerance = ROUNDING * self.cell.period().max_element();
            let inside = self.cell.bounds().grown(tolerance);
            (inside.contains(place) && gate.is_none_or(|gate| gate.contains(place)))
                .then_some((after - before).signum())
        };
        self.images().find_map(through).unwrap_or(0.0)
    }

    /// The fractions of the segment at which it is first and last inside a zone, or `None` if it never is.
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
    /// A zone that covers this region.
    pub fn new(region: Region) -> Self {
        let bounds = region.bounds();
        Self { region, bounds }
    }

    /// Whether a point is inside or on the surface.
    #[inline]
    pub fn contains(&self, point: DVec3) -> bool {
        self.bounds.contains(point) && self.region.contains(point)
    }

    /// The fraction of the way from `start` to `end` at which a line that meets the zone enters it.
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
