//! The vector widths, and moving spheres in and out of vectors.
//!
//! Hardware gathers fetch one number at a time. Loading whole spheres and transposing them is several times faster.
//! This is the project's only unsafe code: checking each lane's index on its own would take a third of a sweep's
//! instructions, so all of a vector's are checked at once.
#![allow(unsafe_code)]

use fearless_simd::{Simd, SimdFloat, f32x4, prelude::*};

use super::Slot;

/// An index into the slots, times four. A slot's byte offset is then eight times this, which x86 addressing computes
/// for free.
#[derive(Clone, Copy, Debug, Default)]
#[repr(transparent)]
pub(super) struct Address(u32);

impl Address {
    #[inline(always)]
    pub fn new(index: usize) -> Self {
        Self((index as u32) << 2)
    }

    #[inline(always)]
    fn load(&self) -> usize {
        // SAFETY: the pointer comes from a reference. The read is volatile only to stop the compiler from picking
        // the lanes out of the vector that `check` assembled, which would take as long as the transposition.
        unsafe { std::ptr::read_volatile(&self.0) as usize }
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize >> 2
    }
}

/// Panics unless every address is in range.
#[inline(always)]
fn check(slots: &[Slot], addresses: &[Address]) {
    let end = Address::new(slots.len()).0;
    assert!(
        !addresses
            .iter()
            .fold(false, |outside, address| outside | (address.0 >= end))
    );
}

/// Checks `COUNT` addresses, and returns a function from a lane to the slot at its address.
#[inline(always)]
fn read<'a, const COUNT: usize>(
    slots: &'a [Slot],
    addresses: &[Address],
) -> impl Fn(usize) -> &'a [f32; 8] {
    let addresses = &addresses[..COUNT];
    check(slots, addresses);
    // SAFETY: an address is four times an index, which `check` has found below the length.
    #[inline(always)]
    move |lane| unsafe { &(*slots.as_ptr().byte_add(8 * addresses[lane].load())).0 }
}

/// Writes the slots at `addresses`, last to first, so that lane 0 wins over the empty lanes that repeat it.
#[inline(always)]
fn write<const COUNT: usize>(
    slots: &mut [Slot],
    addresses: &[Address],
    values: impl Fn(usize) -> [f32; 8],
) {
    let addresses = &addresses[..COUNT];
    check(slots, addresses);
    for lane in (0..COUNT).rev() {
        // SAFETY: as in `read`, and the slice is borrowed exclusively.
        unsafe { *slots.as_mut_ptr().byte_add(8 * addresses[lane].load()) = Slot(values(lane)) };
    }
}

/// Divides a value's cache lines into `parts` shares, and asks for share number `part` to be brought into the cache.
#[inline(always)]
pub(super) fn prefetch_share<T>(value: Option<&T>, part: usize, parts: usize) {
    if let Some(value) = value {
        let lines = size_of::<T>() / LINE;
        for line in lines * part / parts..lines * (part + 1) / parts {
            prefetch_byte(value, LINE * line);
        }
    }
}

/// Asks for a value to be brought into the cache.
#[inline(always)]
pub fn prefetch<T: ?Sized>(value: &T) {
    let size = size_of_val(value);
    for offset in (0..size).step_by(LINE).chain([size.saturating_sub(1)]) {
        prefetch_byte(value, offset);
    }
}

/// Bytes in a cache line.
const LINE: usize = 64;

#[inline(always)]
fn prefetch_byte<T: ?Sized>(value: &T, offset: usize) {
    let address = std::ptr::from_ref(value).cast::<i8>().wrapping_add(offset);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has SSE, and a prefetch cannot fault.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T1 }>(address);
    }
    let _ = address;
}

/// A vector width with the proof that the processor has it.
pub(super) trait Lanes: Copy {
    type Simd: Simd;
    type Vector: SimdFloat<Self::Simd, Element = f32>;
    const COUNT: usize = Self::Vector::LEN;

    fn simd(self) -> Self::Simd;

    /// Each of the eight numbers of `COUNT` spheres, as a vector.
    fn gather(self, slots: &[Slot], addresses: &[Address]) -> [Self::Vector; 8];

    /// The reverse of `gather`.
    fn scatter(self, slots: &mut [Slot], addresses: &[Address], columns: [Self::Vector; 8]);
}

/// Four lanes on any instruction set.
#[derive(Clone, Copy)]
pub(super) struct Four<S>(pub S);

#[inline(always)]
fn transpose_four<S: Simd>([a, b, c, d]: [f32x4<S>; 4]) -> [f32x4<S>; 4] {
    let ((first, second), (third, fourth)) = (a.interleave(c), b.interleave(d));
    let ((a, b), (c, d)) = (first.interleave(third), second.interleave(fourth));
    [a, b, c, d]
}

impl<S: Simd> Lanes for Four<S> {
    type Simd = S;
    type Vector = f32x4<S>;

    #[inline(always)]
    fn simd(self) -> S {
        self.0
    }

    #[inline(always)]
    fn gather(self, slots: &[Slot], addresses: &[Address]) -> [f32x4<S>; 8] {
        let slot = read::<4>(slots, addresses);
        let mut halves = [[f32x4::splat(self.0, 0.0); 4]; 2];
        for (half, vectors) in halves.iter_mut().enumerate() {
            for (lane, vector) in vectors.iter_mut().enumerate() {
                *vector = f32x4::from_slice(self.0, &slot(lane)[4 * half..][..4]);
            }
        }
        let ([a, b, c, d], [e, f, g, h]) = (transpose_four(halves[0]), transpose_four(halves[1]));
        [a, b, c, d, e, f, g, h]
    }

    #[inline(always)]
    fn scatter(
        self,
        slots: &mut [Slot],
        addresses: &[Address],
        [a, b, c, d, e, f, g, h]: [f32x4<S>; 8],
    ) {
        let (low, high) = (transpose_four([a, b, c, d]), transpose_four([e, f, g, h]));
        write::<4>(
            slots,
            addresses,
            #[inline(always)]
            |lane| bytemuck::cast([low[lane].to_array(), high[lane].to_array()]),
        );
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use fearless_simd::{Avx2, Avx512, f32x8, f32x16, kernel, prelude::*};

    use super::{Address, Lanes, Slot, read, write};

    /// Transposes each four by four square, of the first four vectors and of the last four.
    macro_rules! transpose_squares {
        ($rows:expr, $low:ident, $high:ident, $shuffle:ident) => {{
            let mut rows = $rows;
            for [a, b, c, d] in rows.as_chunks_mut().0 {
                let (first, second) = ($low(*a, *b), $high(*a, *b));
                let (third, fourth) = ($low(*c, *d), $high(*c, *d));
                *a = $shuffle::<0x44>(first, third);
                *b = $shuffle::<0xee>(first, third);
                *c = $shuffle::<0x44>(second, fourth);
                *d = $shuffle::<0xee>(second, fourth);
            }
            rows
        }};
    }

    kernel!(
        /// An eight by eight transposition, which is its own reverse.
        #[inline(always)]
        fn transpose_eight(simd: Avx2, rows: [__m256; 8]) -> [__m256; 8] {
            let mut rows = transpose_squares!(
                rows,
                _mm256_unpacklo_ps,
                _mm256_unpackhi_ps,
                _mm256_shuffle_ps
            );
            for row in 0..4 {
                let (a, b) = (rows[row], rows[row + 4]);
                rows[row] = _mm256_permute2f128_ps::<0x20>(a, b);
                rows[row + 4] = _mm256_permute2f128_ps::<0x31>(a, b);
            }
            rows
        }
    );

    kernel!(
        /// From vectors of two spheres to vectors of one number. See [`SPHERES`] for the lanes that they land in.
        #[inline(always)]
        fn to_columns(simd: Avx512, rows: [__m512; 8]) -> [__m512; 8] {
            let mut rows = rows;
            for row in 0..4 {
                let (a, b) = (rows[row], rows[row + 4]);
                rows[row] = _mm512_shuffle_f32x4::<0x88>(a, b);
                rows[row + 4] = _mm512_shuffle_f32x4::<0xdd>(a, b);
            }
            transpose_squares!(
                rows,
                _mm512_unpacklo_ps,
                _mm512_unpackhi_ps,
                _mm512_shuffle_ps
            )
        }
    );

    kernel!(
        /// The reverse of [`to_columns`].
        #[inline(always)]
        fn from_columns(simd: Avx512, columns: [__m512; 8]) -> [__m512; 8] {
            let mut rows = transpose_squares!(
                columns,
                _mm512_unpacklo_ps,
                _mm512_unpackhi_ps,
                _mm512_shuffle_ps
            );
            let low = _mm512_setr_epi64(0, 1, 8, 9, 2, 3, 10, 11);
            let high = _mm512_setr_epi64(4, 5, 12, 13, 6, 7, 14, 15);
            for row in 0..4 {
                let (a, b) = (_mm512_castps_pd(rows[row]), _mm512_castps_pd(rows[row + 4]));
                rows[row] = _mm512_castpd_ps(_mm512_permutex2var_pd(a, low, b));
                rows[row + 4] = _mm512_castpd_ps(_mm512_permutex2var_pd(a, high, b));
            }
            rows
        }
    );

    /// The lanes of the two spheres in each vector that [`to_columns`] takes.
    const SPHERES: [[usize; 2]; 8] = [
        [0, 4],
        [1, 5],
        [2, 6],
        [3, 7],
        [8, 12],
        [9, 13],
        [10, 14],
        [11, 15],
    ];

    impl Lanes for Avx2 {
        type Simd = Self;
        type Vector = f32x8<Self>;

        #[inline(always)]
        fn simd(self) -> Self {
            self
        }

        #[inline(always)]
        fn gather(self, slots: &[Slot], addresses: &[Address]) -> [f32x8<Self>; 8] {
            let slot = read::<8>(slots, addresses);
            let rows = each(
                #[inline(always)]
                |lane| f32x8::load_array_ref(self, slot(lane)).into(),
            );
            let columns = transpose_eight(self, rows);
            each(
                #[inline(always)]
                |column| columns[column].simd_into(self),
            )
        }

        #[inline(always)]
        fn scatter(self, slots: &mut [Slot], addresses: &[Address], columns: [f32x8<Self>; 8]) {
            let rows = transpose_eight(
                self,
                each(
                    #[inline(always)]
                    |column| columns[column].into(),
                ),
            );
            write::<8>(
                slots,
                addresses,
                #[inline(always)]
                |lane| f32x8::simd_from(self, rows[lane]).to_array(),
            );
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
        fn gather(self, slots: &[Slot], addresses: &[Address]) -> [f32x16<Self>; 8] {
            let slot = read::<16>(slots, addresses);
            let rows = each(
                #[inline(always)]
                |row| {
                    let [low, high] = SPHERES[row];
                    f32x8::load_array_ref(self, slot(low))
                        .combine(f32x8::load_array_ref(self, slot(high)))
                        .into()
                },
            );
            let columns = to_columns(self, rows);
            each(
                #[inline(always)]
                |column| columns[column].simd_into(self),
            )
        }

        #[inline(always)]
        fn scatter(self, slots: &mut [Slot], addresses: &[Address], columns: [f32x16<Self>; 8]) {
            let rows = from_columns(
                self,
                each(
                    #[inline(always)]
                    |column| columns[column].into(),
                ),
            );
            write::<16>(
                slots,
                addresses,
                #[inline(always)]
                |lane| {
                    let (low, high) =
                        f32x16::simd_from(self, rows[lane % 4 + lane / 8 * 4]).split();
                    if lane & 4 == 0 {
                        low.to_array()
                    } else {
                        high.to_array()
                    }
                },
            );
        }
    }

    /// `std::array::from_fn`, but certain to be inlined.
    #[inline(always)]
    fn each<T>(make: impl Fn(usize) -> T) -> [T; 8] {
        [
            make(0),
            make(1),
            make(2),
            make(3),
            make(4),
            make(5),
            make(6),
            make(7),
        ]
    }
}
