//! Where a source may put a grain's centre, in a world that may be periodic or planar.

use glam::DVec3;
use granule_geom::{Aabb, Cell, Region};

use super::Random;
use super::stock::Stock;
use crate::error::require;
use crate::{Settings, SetupError};

#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    /// No longer than the cell. In a planar world, as thick as a disc.
    pub region: Region,
    pub cell: Cell,
    is_planar: bool,
}

/// A region's least and greatest coordinate along an axis, if it has flat ends there.
fn ends(region: &mut Region, axis: usize) -> Option<[&mut f64; 2]> {
    match region {
        Region::Box { min, max } => Some([&mut min[axis], &mut max[axis]]),
        Region::Cylinder { from, to, .. }
            if (0..3).all(|other| other == axis || from[other] == to[other]) =>
        {
            let (from, to) = (&mut from[axis], &mut to[axis]);
            Some(if *from < *to { [from, to] } else { [to, from] })
        }
        _ => None,
    }
}

impl Place {
    pub fn new(mut region: Region, settings: &Settings) -> Result<Self, SetupError> {
        region.validate()?;
        if let Some(thickness) = settings.disc_thickness {
            if let Region::Sphere { centre, radius } = region {
                region = Region::Cylinder {
                    from: centre,
                    to: centre + DVec3::Y * radius,
                    radius,
                };
            }
            let ends = ends(&mut region, 1);
            require(ends.is_some(), "a cylinder that holds discs", "along y")?;
            ends.into_iter()
                .flatten()
                .zip([-0.5, 0.5])
                .for_each(|(end, side)| *end = side * thickness);
        }
        for axis in 0..3 {
            if let (Some([low, high]), Some(span)) =
                (ends(&mut region, axis), settings.cell.span(axis))
                && *high - *low >= (span.1 - span.0) * (1.0 - 1e-9)
            {
                (*low, *high) = span;
            }
        }
        Ok(Self {
            region,
            cell: settings.cell,
            is_planar: settings.disc_thickness.is_some(),
        })
    }

    /// Where the centre of a ball can be, if it fits. A ball may cross a face that lies on one of the cell's.
    pub fn inner(&self, radius: f64) -> Option<Self> {
        let mut region = self.region;
        for axis in 0..3 {
            let Some([low, high]) = ends(&mut region, axis) else {
                continue;
            };
            if let Some((min, max)) = self.cell.span(axis) {
                let is_on = |end: f64, face: f64| {
                    f64::from(u8::from((end - face).abs() <= 1e-9 * (max - min)))
                };
                (*low, *high) = (
                    *low - radius * is_on(*low, min),
                    *high + radius * is_on(*high, max),
                );
            } else if self.is_planar && axis == 1 {
                (*low, *high) = (-radius, radius);
            }
        }
        Some(Self {
            region: region.shrunk(radius)?,
            ..*self
        })
    }

    /// A box around all that a grain put here can cover.
    pub fn bounds(&self, stock: &Stock) -> Aabb {
        let is_crossed = self.is_planar || self.cell.repeats();
        self.region.bounds().grown(if is_crossed {
            stock.radius(stock.quantiles.range.1)
        } else {
            0.0
        })
    }

    fn flattened(&self, point: DVec3) -> DVec3 {
        if self.is_planar {
            point.with_y(0.0)
        } else {
            point
        }
    }

    pub fn random_point(&self, random: &mut Random) -> DVec3 {
        self.flattened(self.region.point_at(DVec3::new(
            random.unit(),
            random.unit(),
            random.unit(),
        )))
    }

    /// The nearest point inside to any image of a point.
    pub fn clamp(&self, mut point: DVec3) -> DVec3 {
        if self.cell.repeats() {
            let middle = self.region.bounds().centre();
            point = middle + self.cell.shortest(point - middle);
        }
        self.flattened(self.region.clamp(point))
    }
}
