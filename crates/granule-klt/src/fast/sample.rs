//! The weighted pairs of a piece, whose offsets follow from its coordinates without any particle being placed.

use fearless_simd::{Level, Simd, dispatch};
use glam::DVec3;

use super::shapes::{load, prolong, restrict};
use super::{Eight, LANES, Law, Shapes, flat_mut, place};

/// One pair that `Q` keeps.
pub(crate) struct SampledPair {
    /// From the second particle to the first, at rest.
    pub offset: DVec3,
    /// How that changes with each coordinate.
    pub shape: Vec<DVec3>,
    pub neutral: f64,
    pub weight: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Sample {
    shapes: Shapes,
    offsets: Vec<Eight>,
    /// The neutral distances and the weights.
    constants: Vec<[Eight; 2]>,
}

impl Sample {
    pub fn new(pairs: &[SampledPair], coordinates: usize, axes: &[usize]) -> Self {
        let blocks = pairs.len().div_ceil(LANES);
        let (mut offsets, mut constants) = (
            vec![Eight::ZERO; blocks * axes.len()],
            vec![[Eight::ZERO; 2]; blocks],
        );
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

    /// Adds the pairs' forces on the first coordinates to `sums`, lane by lane.
    pub fn add_forces<const D: usize>(
        &self,
        level: Level,
        law: Law,
        coordinates: &[f64],
        sums: &mut [Eight],
    ) {
        dispatch!(level, simd => self.add_with::<_, D>(simd, law, coordinates, sums));
    }

    #[inline(always)]
    fn add_with<S: Simd, const D: usize>(
        &self,
        simd: S,
        law: Law,
        coordinates: &[f64],
        sums: &mut [Eight],
    ) {
        let given = self.offsets.as_chunks::<D>().0.iter().zip(&self.constants);
        for (block, (rest, [neutral, weight])) in self.shapes.blocks::<D>().zip(given) {
            let (mut offset, rest) = (prolong(simd, block, coordinates), load(simd, rest));
            for axis in 0..D {
                offset[axis] += rest[axis];
            }
            let push = law.push(simd, law.form(), &offset, neutral.load(simd)) * weight.load(simd);
            for part in &mut offset {
                *part *= push;
            }
            restrict(simd, block, &offset, sums);
        }
    }
}
