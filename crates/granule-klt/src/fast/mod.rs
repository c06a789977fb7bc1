//! The forces of a step, in vectors of eight.
//!
//! Only exactly rounded operations are used, and each lane has its own sums, so every instruction set gives the same
//! bits. The full and the hybrid model share these loops and their precision.

mod law;
mod list;
mod sample;
mod shapes;

use fearless_simd::{Level, Simd, dispatch, f64x8, prelude::*};

pub(crate) use law::Law;
pub(crate) use list::List;
pub(crate) use sample::{Sample, SampledPair};
pub(crate) use shapes::Shapes;

pub(crate) const LANES: usize = 8;

/// One number for each of eight particles, pairs or modes.
#[derive(Clone, Copy, Debug, Default, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, align(64))]
pub(crate) struct Lanes(pub [f64; LANES]);

impl Lanes {
    pub const ZERO: Self = Self([0.0; LANES]);

    #[inline(always)]
    fn load<S: Simd>(&self, simd: S) -> f64x8<S> {
        f64x8::from_slice(simd, &self.0)
    }

    #[inline(always)]
    fn store<S: Simd>(&mut self, vector: f64x8<S>) {
        vector.store_slice(&mut self.0);
    }

    #[inline(always)]
    pub fn sum(&self) -> f64 {
        let [a, b, c, d, e, f, g, h] = self.0;
        ((a + e) + (c + g)) + ((b + f) + (d + h))
    }
}

#[inline(always)]
pub(crate) fn flat(lanes: &[Lanes]) -> &[f64] {
    bytemuck::cast_slice(lanes)
}

#[inline(always)]
pub(crate) fn flat_mut(lanes: &mut [Lanes]) -> &mut [f64] {
    bytemuck::cast_slice_mut(lanes)
}

/// The index of one component of a particle or a pair, among numbers that are grouped by eight items, and within a
/// group by axis.
#[inline(always)]
pub(crate) fn place(item: usize, axis: usize, axes: usize) -> usize {
    (item / LANES * axes + axis) * LANES + item % LANES
}

/// Runs plain loops that the compiler vectorises for `level`. The closure must be inlined.
#[inline(always)]
pub(crate) fn vectorised<T>(level: Level, work: impl FnOnce() -> T) -> T {
    dispatch!(level, _simd => work())
}
