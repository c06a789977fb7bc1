//! Where the centre of a new particle may be put, in a world that may be periodic or planar.

use glam::DVec3;
use granule_geom::{Aabb, Cell, Region};

/// A region that new spheres or discs must lie wholly inside.
#[derive(Clone, Copy, Debug)]
pub struct InsertionRegion {
    /// The region, cut to the length of the periodic cell. In a planar world it is as thick as a disc.
    region: Region,
    pub(crate) cell: Cell,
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

impl InsertionRegion {
    /// A region for spheres, or for discs of a thickness in the plane `y = 0`. It is `None` if discs are to go into a
    /// cylinder whose axis is not along y.
    pub fn new(mut region: Region, cell: Cell, disc_thickness: Option<f64>) -> Option<Self> {
        if let Some(thickness) = disc_thickness {
            if let Region::Sphere { centre, radius } = region {
                region = Region::Cylinder {
                    from: centre,
                    to: centre + DVec3::Y * radius,
                    radius,
                };
            }
            let [low, high] = ends(&mut region, 1)?;
            (*low, *high) = (-0.5 * thickness, 0.5 * thickness);
        }
        for axis in 0..3 {
            if let (Some([low, high]), Some(span)) = (ends(&mut region, axis), cell.span(axis))
                && *high - *low >= (span.1 - span.0) * (1.0 - 1e-9)
            {
                (*low, *high) = span;
            }
        }
        Some(Self {
            region,
            cell,
            is_planar: disc_thickness.is_some(),
        })
    }

    /// The region in which the centre of a ball can be, if the ball fits. A ball may cross a face that lies on one of the cell's.
    pub(crate) fn inner(&self, radius: f64) -> Option<Self> {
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

    /// Whether a ball of this radius fits inside.
    pub fn holds(&self, radius: f64) -> bool {
        self.inner(radius).is_some()
    }

    /// Its volume, in m³.
    pub fn volume(&self) -> f64 {
        self.region.volume()
    }

    /// A box around all that a ball of this radius can cover when it is put here.
    pub fn bounds(&self, radius: f64) -> Aabb {
        let may_cross_faces = self.is_planar || self.cell.repeats();
        (self.region.bounds()).grown(if may_cross_faces { radius } else { 0.0 })
    }

    fn flattened(&self, point: DVec3) -> DVec3 {
        if self.is_planar {
            point.with_y(0.0)
        } else {
            point
        }
    }

    pub(crate) fn random_point(&self, random: &mut dyn FnMut() -> f64) -> DVec3 {
        self.flattened(
            self.region
                .point_at(DVec3::new(random(), random(), random())),
        )
    }

    /// The point of the region that is nearest to any periodic image of a point.
    pub(crate) fn clamp(&self, mut point: DVec3) -> DVec3 {
        if self.cell.repeats() {
            let middle = self.region.bounds().centre();
            point = middle + self.cell.shortest(point - middle);
        }
        self.flattened(self.region.clamp(point))
    }
}
