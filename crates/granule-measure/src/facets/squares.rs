//! The spots of a plane, which has no end: the squares of a grid.

use glam::{DVec2, DVec3, IVec2};
use granule_geom::{Aabb, Cell, Shape};

use super::{SPOTS_IN_REACH, Spot, blur};

#[derive(Debug)]
pub(super) struct Squares {
    origin: DVec3,
    /// The sides of a square.
    sides: [DVec3; 2],
    /// Along each side, the number of squares in a period of the cell, if the plane repeats that way.
    periods: [Option<i32>; 2],
}

impl Squares {
    /// Squares of about this `width` on a plane.
    pub fn new(plane: &Shape, width: f64, cell: &Cell) -> Self {
        let [corner, first, second] =
            plane.triangles(Aabb::around([DVec3::NEG_ONE, DVec3::ONE]))[0];
        let along = (first - corner).normalize();
        let axes = [along, (second - first).reject_from(along).normalize()];
        let mut squares = Self {
            origin: corner.project_onto(axes[0].cross(axes[1])),
            sides: axes.map(|axis| axis * width),
            periods: [None; 2],
        };
        for (side, direction) in axes.into_iter().enumerate() {
            let axis = direction.abs().max_position();
            if let Some((low, high)) = cell
                .span(axis)
                .filter(|_| direction[axis].abs() > 1.0 - 1e-12)
            {
                let count = ((high - low) / width).round().clamp(1.0, 1e9);
                squares.origin[axis] = low;
                squares.sides[side] = DVec3::AXES[axis] * ((high - low) / count);
                squares.periods[side] = Some(count as i32);
            }
        }
        squares
    }

    #[inline]
    fn wrapped(&self, spot: Spot) -> Spot {
        [0, 1].map(|side| {
            self.periods[side].map_or(spot[side], |period| spot[side].rem_euclid(period))
        })
    }

    #[inline]
    pub fn spot_at(&self, point: DVec3) -> Spot {
        let place =
            |side: DVec3| (side.dot(point - self.origin) / side.length_squared()).floor() as i32;
        self.wrapped(self.sides.map(place))
    }

    pub fn spread(&self, spot: Spot) -> Vec<(Spot, f64)> {
        let steps = || 1 - SPOTS_IN_REACH..SPOTS_IN_REACH;
        let offsets = || steps().flat_map(|x| steps().map(move |y| IVec2::new(x, y)));
        let weight = |offset: IVec2| blur(offset.as_dvec2().length() / f64::from(SPOTS_IN_REACH));
        let total =
            offsets().map(weight).sum::<f64>() * self.sides[0].cross(self.sides[1]).length();
        let neighbour =
            |offset: IVec2| self.wrapped(IVec2::from(spot).saturating_add(offset).to_array());
        offsets()
            .map(|offset| (neighbour(offset), weight(offset) / total))
            .collect()
    }

    pub fn halves(&self, spot: Spot) -> [([DVec3; 3], Spot); 2] {
        let [a, b, c, d] = [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y].map(|corner| {
            let place = DVec2::from(spot.map(f64::from)) + corner;
            self.origin + self.sides[0] * place.x + self.sides[1] * place.y
        });
        [([a, b, c], spot), ([a, c, d], spot)]
    }
}
