//! Trilinear interpolation between the centres of voxels.

use glam::{DVec3, Vec3A, Vec4};
use granule_geom::{Aabb, Cell};
use granule_measure::Grid;

/// The model's grid at its present position, with the constants that interpolation needs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lattice {
    /// The grid's displacement from its place in training, in m.
    pub shift: DVec3,
    pub cell: Cell,
    pub bounds: Aabb,
    middle: DVec3,
    pub per_spacing: Vec3A,
    /// Along each axis: half the number of voxels, the index of the last voxel, and the index of the one before it.
    half: Vec3A,
    last: Vec3A,
    last_base: Vec3A,
    /// The difference in index between neighbouring voxels along each axis. It is zero along an axis with one voxel.
    strides: [usize; 3],
}

/// A point's place among the eight voxel centres around it: the first of the voxels, and the fractions towards the
/// others.
#[derive(Clone, Copy)]
pub(crate) struct Site {
    pub base: usize,
    pub fraction: Vec3A,
}

impl Lattice {
    pub fn new(grid: &Grid, shift: DVec3, cell: Cell) -> Self {
        let counts = Vec3A::from_array(grid.counts().map(|count| count as f32));
        Self {
            shift,
            cell,
            bounds: Aabb {
                min: grid.min() + shift,
                max: grid.max() + shift,
            },
            middle: grid.min().midpoint(grid.max()) + shift,
            per_spacing: grid.spacing().recip().as_vec3a(),
            half: 0.5 * counts,
            last: counts - 1.0,
            last_base: (counts - 2.0).max(Vec3A::ZERO),
            strides: std::array::from_fn(|axis| {
                grid.strides()[axis] * usize::from(grid.counts()[axis] > 1)
            }),
        }
    }

    /// Locates a point, unless it is outside the grid. A point beyond the outermost centres takes their values.
    #[inline(always)]
    pub fn site(&self, point: DVec3) -> Option<Site> {
        let from_middle = self.cell.shortest(point - self.middle).as_vec3a() * self.per_spacing;
        if !from_middle.abs().cmple(self.half * (1.0 + 1e-6)).all() {
            return None;
        }
        let place = (from_middle + self.half - 0.5)
            .max(Vec3A::ZERO)
            .min(self.last);
        let base = place.min(self.last_base).as_ivec3();
        Some(Site {
            base: base.x as usize * self.strides[0]
                + base.y as usize * self.strides[1]
                + base.z as usize * self.strides[2],
            fraction: place - base.as_vec3a(),
        })
    }

    /// The voxels whose centres lie in a box.
    pub fn voxels_in(&self, grid: &Grid, bounds: Aabb) -> impl Iterator<Item = usize> + use<> {
        let [first, last] = [bounds.min, bounds.max]
            .map(|corner| (corner - self.bounds.min) / grid.spacing() - 0.5);
        let (counts, strides) = (grid.counts(), grid.strides());
        let along = move |axis: usize| {
            let end = ((last[axis] + 1.0) as usize).min(counts[axis]);
            (first[axis].ceil() as usize..end).map(move |place| place * strides[axis])
        };
        along(0).flat_map(move |x| along(1).flat_map(move |y| along(2).map(move |z| x + y + z)))
    }

    /// The indices of the eight voxels around a site.
    pub fn corners(&self, site: Site) -> [usize; 8] {
        std::array::from_fn(|corner| {
            site.base
                + (0..3)
                    .map(|axis| (corner >> axis & 1) * self.strides[axis])
                    .sum::<usize>()
        })
    }

    /// The fractions of a site that lies on one of its [corners](Self::corners).
    #[inline(always)]
    pub fn corner_fraction(corner: usize) -> Vec3A {
        Vec3A::from_array([0, 1, 2].map(|axis| (corner >> axis & 1) as f32))
    }

    /// Like [`interpolate`](Self::interpolate), but only among the [corners](Self::corners) whose bits are set in `visible`.
    /// If any is left out, the gradient is given as zero.
    #[inline(always)]
    pub fn interpolate_among(&self, site: Site, visible: u8, values: &[Vec4]) -> (Vec4, Vec3A) {
        if visible != u8::MAX {
            let ([x, y, z], far, near) = (self.strides, site.fraction, Vec3A::ONE - site.fraction);
            let (mut sum, mut weights) = (Vec4::ZERO, 0.0);
            let lines = [
                (0, near.x * near.y),
                (x, far.x * near.y),
                (y, near.x * far.y),
                (x + y, far.x * far.y),
            ];
            for (corner, (offset, weight)) in lines.into_iter().enumerate() {
                let low = weight * near.z * f32::from(visible >> corner & 1);
                let high = weight * far.z * f32::from(visible >> (corner + 4) & 1);
                let first = site.base + offset;
                sum += values[first] * low + values[first + z] * high;
                weights += low + high;
            }
            if weights > 0.0 {
                return (sum / weights, Vec3A::ZERO);
            }
        }
        self.interpolate(site, values)
    }

    /// Adds an amount to the sums of the eight voxels around a site, with trilinear weights.
    #[inline(always)]
    pub fn deposit(&self, site: Site, amount: f32, sums: &mut [f32]) {
        let ([x, y, z], near) = (self.strides, Vec3A::ONE - site.fraction);
        for (first, along_x) in [
            (site.base, near.x * amount),
            (site.base + x, site.fraction.x * amount),
        ] {
            for (second, along_y) in [
                (first, near.y * along_x),
                (first + y, site.fraction.y * along_x),
            ] {
                sums[second] += near.z * along_y;
                sums[second + z] += site.fraction.z * along_y;
            }
        }
    }

    /// Interpolates four values at a site. Also returns the gradient of the fourth, per voxel along each axis.
    #[inline(always)]
    pub fn interpolate(&self, site: Site, values: &[Vec4]) -> (Vec4, Vec3A) {
        let ([x, y, z], fraction) = (self.strides, site.fraction);
        let line = |start: usize| {
            let (low, rise) = (values[start], values[start + z] - values[start]);
            (low + rise * fraction.z, rise.w)
        };
        let face = |start: usize| {
            let (low, high) = (line(start), line(start + y));
            let rise = high.0 - low.0;
            (
                low.0 + rise * fraction.y,
                rise.w,
                low.1 + (high.1 - low.1) * fraction.y,
            )
        };
        let (low, high) = (face(site.base), face(site.base + x));
        let (rise, mix) = (high.0 - low.0, |low: f32, high: f32| {
            low + (high - low) * fraction.x
        });
        (
            low.0 + rise * fraction.x,
            Vec3A::new(rise.w, mix(low.1, high.1), mix(low.2, high.2)),
        )
    }
}
