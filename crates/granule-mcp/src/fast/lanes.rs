//! The vector widths, and moving spheres in and out of vectors.
//!
//! Hardware gathers fetch one number at a time. Loading whole spheres and transposing them is several times faster.

use fearless_simd::{Level, Simd, SimdFloat, dispatch, f32x4, prelude::*};

use super::passes::{self, Pass};
use super::{Part, Slot};
use crate::SimdLevel;
use crate::iteration::Sums;

/// A vector width with the proof that the processor has it.
pub(super) trait Lanes: Copy {
    type Simd: Simd;
    type Vector: SimdFloat<Self::Simd, Element = f32>;
    const COUNT: usize = Self::Vector::LEN;

    fn simd(self) -> Self::Simd;

    /// Each of the eight numbers of `COUNT` spheres, as a vector.
    fn gather(self, slots: &[Slot], indices: &[u32]) -> [Self::Vector; 8];

    /// The reverse of `gather`. Lanes are written last to first, so that lane 0 wins over those that repeat it.
    fn scatter(self, slots: &mut [Slot], indices: &[u32], columns: [Self::Vector; 8]);
}

/// Runs one pass over a part. The caller has checked that `level` is available.
pub(super) fn run(level: SimdLevel, part: &mut Part, slots: &mut [Slot], pass: Pass) -> Sums {
    #[cfg(target_arch = "x86_64")]
    match (level, Level::new().as_avx512(), Level::new().as_avx2()) {
        (SimdLevel::Avx512, Some(simd), _) => return passes::run(simd, part, slots, pass),
        (SimdLevel::Avx2, _, Some(simd)) => return passes::run(simd, part, slots, pass),
        _ => {}
    }
    // On 64-bit Arm the baseline is NEON.
    let _ = level;
    dispatch!(Level::baseline(), simd => passes::run(Four(simd), part, slots, pass))
}

/// Turns spheres that lie end to end in eight vectors into one vector for each of their numbers.
#[inline(always)]
fn to_columns<S: Simd, V: SimdFloat<S>>(mut vectors: [V; 8]) -> [V; 8] {
    for _ in 0..3 {
        let from = vectors;
        for pair in 0..4 {
            (vectors[pair], vectors[pair + 4]) = from[2 * pair].deinterleave(from[2 * pair + 1]);
        }
    }
    vectors
}

/// The reverse of [`to_columns`].
#[inline(always)]
fn from_columns<S: Simd, V: SimdFloat<S>>(mut vectors: [V; 8]) -> [V; 8] {
    for _ in 0..3 {
        let from = vectors;
        for pair in 0..4 {
            (vectors[2 * pair], vectors[2 * pair + 1]) = from[pair].interleave(from[pair + 4]);
        }
    }
    vectors
}

/// Four lanes on any instruction set.
#[derive(Clone, Copy)]
struct Four<S>(S);

impl<S: Simd> Lanes for Four<S> {
    type Simd = S;
    type Vector = f32x4<S>;

    #[inline(always)]
    fn simd(self) -> S {
        self.0
    }

    #[inline(always)]
    fn gather(self, slots: &[Slot], indices: &[u32]) -> [f32x4<S>; 8] {
        let mut halves = [f32x4::splat(self.0, 0.0); 8];
        for (half, vector) in halves.iter_mut().enumerate() {
            *vector = f32x4::from_slice(
                self.0,
                &slots[indices[half / 2] as usize].0[half % 2 * 4..][..4],
            );
        }
        to_columns(halves)
    }

    #[inline(always)]
    fn scatter(self, slots: &mut [Slot], indices: &[u32], columns: [f32x4<S>; 8]) {
        let halves = from_columns(columns);
        for half in (0..8).rev() {
            halves[half].store_slice(&mut slots[indices[half / 2] as usize].0[half % 2 * 4..][..4]);
        }
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use fearless_simd::{Avx2, Avx512, f32x8, f32x16, prelude::*};

    use super::{Lanes, Slot, from_columns, to_columns};

    impl Lanes for Avx2 {
        type Simd = Self;
        type Vector = f32x8<Self>;

        #[inline(always)]
        fn simd(self) -> Self {
            self
        }

        #[inline(always)]
        fn gather(self, slots: &[Slot], indices: &[u32]) -> [f32x8<Self>; 8] {
            let mut spheres = [f32x8::splat(self, 0.0); 8];
            for (lane, sphere) in spheres.iter_mut().enumerate() {
                *sphere = f32x8::load_array_ref(self, &slots[indices[lane] as usize].0);
            }
            to_columns(spheres)
        }

        #[inline(always)]
        fn scatter(self, slots: &mut [Slot], indices: &[u32], columns: [f32x8<Self>; 8]) {
            let spheres = from_columns(columns);
            for lane in (0..8).rev() {
                spheres[lane].store_array(&mut slots[indices[lane] as usize].0);
            }
        }
    }

    impl Lanes for Avx512 {
        type Simd = Self;
        type Vector = f32x16<Self>;

        #[inline(always)]
        fn simd(self) -> Self {
            self
        }

        #[inline(always)]
        fn gather(self, slots: &[Slot], indices: &[u32]) -> [f32x16<Self>; 8] {
            let mut couples = [f32x16::splat(self, 0.0); 8];
            for (couple, vector) in couples.iter_mut().enumerate() {
                let low = f32x8::load_array_ref(self, &slots[indices[2 * couple] as usize].0);
                *vector = low.combine(f32x8::load_array_ref(
                    self,
                    &slots[indices[2 * couple + 1] as usize].0,
                ));
            }
            to_columns(couples)
        }

        #[inline(always)]
        fn scatter(self, slots: &mut [Slot], indices: &[u32], columns: [f32x16<Self>; 8]) {
            let couples = from_columns(columns);
            for couple in (0..8).rev() {
                let (low, high) = couples[couple].split();
                high.store_array(&mut slots[indices[2 * couple + 1] as usize].0);
                low.store_array(&mut slots[indices[2 * couple] as usize].0);
            }
        }
    }
}
