//! The weighted pairs of a piece, whose offsets follow from its coordinates without any particle being placed.

use fearless_simd::{Level, Simd, dispatch};
use glam::DVec3;

use super::shapes::{load, prolong, restrict};
use super::{LANES, Lanes, Law, Shapes, flat_mut, place};

/// One pair that `Q` keeps.
pub(crate) struct SampledPair {
    /// The vector from the second particle to the first, at rest, in m.
    pub offset: DVec3,
    /// The change of that vector for a unit of each coordinate.
    pub shape: Vec<DVec3>,
    pub neutral: f64,
    pub weight: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Sample {
    shapes: Shapes,
    offsets: Vec<Lanes>,
    /// The neutral distances and the weights of each block of eight pairs.
    constants: Vec<[Lanes; 2]>,
}

impl Sample {
    pub fn new(pairs: &[SampledPair], coordinates: usize, axes: &[usize]) -> Self {
        let blocks = pairs.len().div_ceil(LANES);
        let mut offsets = vec![Lanes::ZERO; blocks * axes.len()];
        let mut constants = vec![[Lanes::ZERO; 2]; blocks];
        for (index, pair) in pairs.iter().enumerate() {
            for (axis, &along) in axes.iter().enumerate() {
                flat_mut(&mut offsets)[place(index, axis, axes.len())] = pair.offset[along];
            }
            let [neutral, weight] = &mut constants[index / LANES];
            (neutral.0[index % LANES], weight.0[index % LANES]) = (pair.neutral, pair.weight);
        }
        let entry =
            |pair: usize, coordinate: usize, axis: usize| pairs[pair].shape[coordinate][axes[axis]];
        Self {
            shapes: Shapes::new(pairs.len(), coordinates, axes.len(), entry),
            offsets,
            constants,
        }
    }

    /// Adds the pairs' generalised forces to `sums`, which has a sum in each lane for each of the first coordinates.
    pub fn add_forces<const D: usize>(
        &self,
        level: Level,
        law: Law,
        coordinates: &[f64],
        sums: &mut [Lanes],
    ) {
        dispatch!(level, simd => self.add_with::<_, D>(simd, law, coordinates, sums));
    }

    #[inline(always)]
    fn add_with<S: Simd, const D: usize>(
        &self,
        simd: S,
        law: Law,
        coordinates: &[f64],
        sums: &mut [Lanes],
    ) {
        let given = self.offsets.as_chunks::<D>().0.iter().zip(&self.constants);
        for (block, (rest, [neutral, weight])) in self.shapes.blocks::<D>().zip(given) {
            let (mut offset, rest) = (prolong(simd, block, coordinates), load(simd, rest));
            for axis in 0..D {
                offset[axis] += rest[axis];
            }
            let per_length = law.force_per_length(simd, law.form(), &offset, neutral.load(simd))
                * weight.load(simd);
            for part in &mut offset {
                *part *= per_length;
            }
            restrict(simd, block, &offset, sums);
        }
    }
}
