//! Periodic cells.

use glam::DVec3;

use crate::{Aabb, GeomError};

/// Space that repeats along some of the axes.
///
/// ```
/// use glam::DVec3;
/// use granule_geom::Cell;
///
/// let cell = Cell::new([Some((0.0, 2.0)), None, None])?;
/// assert_eq!(cell.wrap(DVec3::new(2.5, 7.0, 0.0)), DVec3::new(0.5, 7.0, 0.0));
/// assert_eq!(cell.shortest(DVec3::X * 1.5), DVec3::X * -0.5);
/// # Ok::<(), granule_geom::GeomError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Cell {
    /// `min`, `period` and `inverse_period` are zero along an axis that does not repeat.
    min: DVec3,
    period: DVec3,
    inverse_period: DVec3,
    repeats: bool,
}

impl Cell {
    /// Space that does not repeat.
    pub const OPEN: Self = Self {
        min: DVec3::ZERO,
        period: DVec3::ZERO,
        inverse_period: DVec3::ZERO,
        repeats: false,
    };

    /// A cell from the least and greatest coordinate along each axis that repeats.
    pub fn new(spans: [Option<(f64, f64)>; 3]) -> Result<Self, GeomError> {
        let mut cell = Self::OPEN;
        for (axis, span) in spans.into_iter().enumerate() {
            let Some((min, max)) = span else { continue };
            let period = max - min;
            if !(period.is_normal() && period > 0.0) {
                return Err(GeomError::EmptyCell);
            }
            (cell.min[axis], cell.period[axis]) = (min, period);
            (cell.inverse_period[axis], cell.repeats) = (period.recip(), true);
        }
        Ok(cell)
    }

    /// Whether any axis repeats.
    #[inline(always)]
    pub fn repeats(&self) -> bool {
        self.repeats
    }

    /// The least and greatest coordinate along an axis, if it repeats.
    pub fn span(&self, axis: usize) -> Option<(f64, f64)> {
        (self.period[axis] > 0.0).then(|| (self.min[axis], self.min[axis] + self.period[axis]))
    }

    /// The image of a point that is inside the cell.
    #[inline(always)]
    pub fn wrap(&self, point: DVec3) -> DVec3 {
        if !self.repeats {
            return point;
        }
        let periods = (point - self.min) * self.inverse_period;
        // Nearly all points are inside already, and skip `floor`, which is a slow call to the maths library.
        match (periods.cmpge(DVec3::ZERO) & periods.cmplt(DVec3::ONE)).all() {
            true => point,
            false => point - periods.floor() * self.period,
        }
    }

    /// The minimum image of an offset between two points: the shortest that differs from it by whole periods.
    #[inline(always)]
    pub fn shortest(&self, offset: DVec3) -> DVec3 {
        if !self.repeats {
            return offset;
        }
        // Adding and subtracting this constant rounds to a whole number without a call to the maths library.
        const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;
        offset - (offset * self.inverse_period + ROUNDER - ROUNDER) * self.period
    }

    /// The translations by whole periods after which the box `moved` overlaps the box `fixed` along every periodic
    /// axis.
    ///
    /// Other axes are not tested, so open space gives the one shift zero. Along each axis only the nearest image and
    /// its two neighbours are tried, which finds all if the two boxes together are less than three periods long.
    pub fn shifts(&self, moved: Aabb, fixed: Aabb) -> impl Iterator<Item = DVec3> + use<> {
        let (offset, period) = (moved.centre() - fixed.centre(), self.period);
        let (nearest, reach) = (self.shortest(offset), 0.5 * (moved.size() + fixed.size()));
        let base = if self.repeats {
            nearest - offset
        } else {
            DVec3::ZERO
        };
        let along = move |axis: usize| {
            let fits = move |shift: f64| (nearest[axis] + shift).abs() <= reach[axis];
            let count = if period[axis] > 0.0 { 3 } else { 1 };
            [0.0, -period[axis], period[axis]]
                .into_iter()
                .take(count)
                .filter(move |&shift| count == 1 || fits(shift))
        };
        along(0).flat_map(move |x| {
            along(1).flat_map(move |y| along(2).map(move |z| base + DVec3::new(x, y, z)))
        })
    }

    /// The shifts after which a box reaches into the cell. Along an axis on which it is longer than the cell, it is not shifted.
    pub fn images_of(&self, bounds: Aabb) -> impl Iterator<Item = DVec3> + use<> {
        let fits = |axis: usize| bounds.size()[axis] <= self.period[axis] * (1.0 + 1e-9);
        let cell = Self::new([0, 1, 2].map(|axis| self.span(axis).filter(|_| fits(axis))))
            .unwrap_or(Self::OPEN);
        let inner = Aabb {
            min: cell.min + 1e-9 * cell.period,
            max: cell.min + (1.0 - 1e-9) * cell.period,
        };
        cell.shifts(bounds, inner)
    }

    /// The cell as a box, which is infinite along an axis that does not repeat.
    pub fn bounds(&self) -> Aabb {
        let repeats = self.period.cmpgt(DVec3::ZERO);
        Aabb {
            min: DVec3::select(repeats, self.min, DVec3::NEG_INFINITY),
            max: DVec3::select(repeats, self.min + self.period, DVec3::INFINITY),
        }
    }

    /// The middle of the cell, with zero along an axis that does not repeat.
    pub fn centre(&self) -> DVec3 {
        self.min + 0.5 * self.period
    }

    /// The length of each axis that repeats, and zero for the others.
    pub fn period(&self) -> DVec3 {
        self.period
    }
}
