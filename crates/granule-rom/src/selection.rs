//! The samples that one stage of training reads: some of the runs, less some samples, with their mirror images.

use granule_measure::Grid;

use crate::{RomError, Sample};

/// Calls its second argument with each sample of the run with the given index.
pub(crate) type ReadRun<'a> = &'a dyn Fn(usize, &mut dyn FnMut(&Sample)) -> Result<(), RomError>;

#[derive(Clone)]
pub(crate) struct Selection<'a> {
    pub read: ReadRun<'a>,
    pub grid: Grid,
    /// The indices of the runs.
    pub runs: Vec<usize>,
    /// For every run, whether each of its samples is left out.
    pub left_out: &'a [Vec<bool>],
    /// The axes along which each sample is also mirrored about the middle of the grid.
    pub mirrors: Vec<usize>,
}

impl Selection<'_> {
    pub fn mirrored(&self, mirrors: &[usize]) -> Self {
        Self {
            mirrors: mirrors.to_vec(),
            ..self.clone()
        }
    }

    pub fn only(&self, runs: Vec<usize>) -> Self {
        Self {
            runs,
            ..self.clone()
        }
    }

    pub fn visit(&self, mut visit: impl FnMut(&Sample)) -> Result<(), RomError> {
        self.runs.iter().try_for_each(|&run| {
            let mut left_out = self.left_out[run].iter();
            (self.read)(run, &mut |sample| {
                if left_out.next() == Some(&false) {
                    self.visit_images(sample, &self.mirrors, &mut visit);
                }
            })
        })
    }

    fn visit_images(&self, sample: &Sample, axes: &[usize], visit: &mut impl FnMut(&Sample)) {
        let Some((&axis, others)) = axes.split_first() else {
            return visit(sample);
        };
        self.visit_images(sample, others, visit);
        self.visit_images(&mirror_image(&self.grid, sample, axis), others, visit);
    }
}

/// The voxel that a reflection along an axis puts in the place of this one.
pub(crate) fn opposite(grid: &Grid, voxel: usize, axis: usize) -> usize {
    let (count, stride) = (grid.counts()[axis], grid.strides()[axis]);
    let place = voxel / stride % count;
    voxel - place * stride + (count - 1 - place) * stride
}

/// A sample with its fields reflected along an axis. Its loads are left as they are, and must not be used.
fn mirror_image(grid: &Grid, sample: &Sample, axis: usize) -> Sample {
    let mut image = sample.clone();
    for voxel in 0..grid.voxels() {
        let other = opposite(grid, voxel, axis);
        image.density[voxel] = sample.density[other];
        image.temperature[voxel] = sample.temperature[other];
        image.velocity[voxel] = sample.velocity[other];
        image.velocity[voxel][axis] *= -1.0;
    }
    image
}
