//! Regular grids of voxels.

use glam::DVec3;

use crate::MeasureError;

/// The most voxels that a grid may have.
const MOST_VOXELS: usize = 1 << 24;

/// A box cut into equal voxels. In a list of voxels z changes fastest and x slowest, as in a NumPy array of shape `(x,
/// y, z)`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    min: DVec3,
    max: DVec3,
    counts: [usize; 3],
}

impl Grid {
    /// A grid from `min` to `max`, with `counts` voxels along the three axes.
    pub fn new(min: DVec3, max: DVec3, counts: [usize; 3]) -> Result<Self, MeasureError> {
        let total = counts.into_iter().try_fold(1usize, usize::checked_mul);
        let is_sound = (max - min).is_finite()
            && min.cmplt(max).all()
            && total.is_some_and(|total| (1..=MOST_VOXELS).contains(&total));
        is_sound
            .then_some(Self { min, max, counts })
            .ok_or(MeasureError::Grid)
    }

    /// The corner with the least coordinates.
    pub fn min(&self) -> DVec3 {
        self.min
    }

    /// The corner with the greatest coordinates.
    pub fn max(&self) -> DVec3 {
        self.max
    }

    /// The number of voxels along each axis.
    pub fn counts(&self) -> [usize; 3] {
        self.counts
    }

    /// The number of voxels.
    pub fn voxels(&self) -> usize {
        self.counts.iter().product()
    }

    /// The lengths of a voxel's sides.
    pub fn spacing(&self) -> DVec3 {
        (self.max - self.min) / DVec3::from_array(self.counts.map(|count| count as f64))
    }

    /// The difference in index between neighbouring voxels along x, y and z.
    pub fn strides(&self) -> [usize; 3] {
        [self.counts[1] * self.counts[2], self.counts[2], 1]
    }

    /// The indices along x, y and z of the voxel at this index in a list.
    pub fn place(&self, voxel: usize) -> [usize; 3] {
        std::array::from_fn(|axis| voxel / self.strides()[axis] % self.counts[axis])
    }

    /// The middle of a voxel.
    pub fn centre(&self, voxel: usize) -> DVec3 {
        self.min
            + self.spacing() * DVec3::from_array(self.place(voxel).map(|place| place as f64 + 0.5))
    }
}
