//! Some rows of `P`, or differences of rows, with the products that prolong and restrict.

use fearless_simd::{Level, Simd, dispatch, f64x8, prelude::*};

use super::{LANES, Lanes};

/// How some particles, or the offsets of some pairs, move with each coordinate. They are in blocks of eight, and a
/// block holds each coordinate's axes in turn.
#[derive(Clone, Debug, Default)]
pub(crate) struct Shapes {
    entries: Vec<Lanes>,
    coordinates: usize,
}

impl Shapes {
    /// Packs the value that `entry` gives for each item, coordinate and axis.
    pub fn new(
        items: usize,
        coordinates: usize,
        axes: usize,
        entry: impl Fn(usize, usize, usize) -> f64,
    ) -> Self {
        let mut entries = vec![Lanes::ZERO; items.div_ceil(LANES) * coordinates * axes];
        for item in 0..items {
            let block = &mut entries[item / LANES * coordinates * axes..];
            for (coordinate, entries) in block.chunks_mut(axes).take(coordinates).enumerate() {
                (0..axes)
                    .for_each(|axis| entries[axis].0[item % LANES] = entry(item, coordinate, axis));
            }
        }
        Self {
            entries,
            coordinates,
        }
    }

    #[inline(always)]
    pub(super) fn blocks<const D: usize>(&self) -> impl Iterator<Item = &[[Lanes; D]]> {
        (self.entries.as_chunks::<D>().0).chunks_exact(self.coordinates)
    }

    /// Writes each item's displacement.
    pub fn prolong<const D: usize>(
        &self,
        level: Level,
        coordinates: &[f64],
        displacements: &mut [Lanes],
    ) {
        dispatch!(level, simd => {
            for (block, out) in self.blocks::<D>().zip(displacements.as_chunks_mut::<D>().0) {
                let sum = prolong(simd, block, coordinates);
                for axis in 0..D {
                    out[axis].store(sum[axis]);
                }
            }
        });
    }

    /// Adds the transpose times the items' forces to `sums`, which has a sum in each lane for each coordinate.
    pub fn restrict<const D: usize>(&self, level: Level, forces: &[Lanes], sums: &mut [Lanes]) {
        dispatch!(level, simd => {
            for (block, force) in self.blocks::<D>().zip(forces.as_chunks::<D>().0) {
                restrict(simd, block, &load(simd, force), sums);
            }
        });
    }
}

#[inline(always)]
pub(super) fn load<S: Simd, const D: usize>(simd: S, lanes: &[Lanes; D]) -> [f64x8<S>; D] {
    let mut vectors = [f64x8::splat(simd, 0.0); D];
    for axis in 0..D {
        vectors[axis] = lanes[axis].load(simd);
    }
    vectors
}

#[inline(always)]
pub(super) fn prolong<S: Simd, const D: usize>(
    simd: S,
    block: &[[Lanes; D]],
    coordinates: &[f64],
) -> [f64x8<S>; D] {
    let mut sum = [f64x8::splat(simd, 0.0); D];
    for (shape, &coordinate) in block.iter().zip(coordinates) {
        for axis in 0..D {
            sum[axis] += shape[axis].load(simd) * coordinate;
        }
    }
    sum
}

#[inline(always)]
pub(super) fn restrict<S: Simd, const D: usize>(
    simd: S,
    block: &[[Lanes; D]],
    force: &[f64x8<S>; D],
    sums: &mut [Lanes],
) {
    for (shape, sum) in block.iter().zip(sums) {
        let mut total = sum.load(simd);
        for axis in 0..D {
            total += shape[axis].load(simd) * force[axis];
        }
        sum.store(total);
    }
}
