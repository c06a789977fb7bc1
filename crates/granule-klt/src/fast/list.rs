//! A neighbour list (Glösmann, section 2.4), packed for vectors.
//!
//! Lanes slots form a block, and each row of a block holds one neighbour of each. A pair is listed from both sides, so
//! a block writes only its own forces and blocks can go to any thread. An empty lane names its own slot.

use fearless_simd::{Level, Simd, dispatch, f64x2, f64x4, f64x8, prelude::*};
use rayon::prelude::*;

use super::law::{ANY_POWERS, SPRING, TWELVE_SIX};
use super::{LANES, Lanes, Law};

/// The fewest rows that are worth a task on another thread.
const TASK_ROWS: usize = 4096;

/// The number of rows whose offsets are gathered before any is used. In a single loop, each row's long chain of
/// arithmetic would keep the processor from starting on the next.
const FETCHED: usize = 16;

/// A position, along the body's axes.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(32))]
struct Point([f64; 4]);

#[derive(Clone, Debug, Default)]
pub(crate) struct List {
    points: Vec<Point>,
    rows: Vec<[u32; LANES]>,
    /// The neutral distances of each row. Empty if all pairs share one.
    neutral: Vec<Lanes>,
    /// Where each block's rows start, and the last one's end.
    starts: Vec<usize>,
}

impl List {
    /// Lists pairs of slots. Only those in the first `blocks` blocks get forces.
    pub fn fill(
        &mut self,
        slots: usize,
        blocks: usize,
        pairs: &[[u32; 2]],
        neutral: Option<&dyn Fn(usize) -> f64>,
    ) {
        self.points.resize(slots, Point::default());
        let mut counts = vec![0; slots];
        (pairs.as_flattened().iter()).for_each(|&slot| counts[slot as usize] += 1);
        self.rows.clear();
        self.starts = vec![0];
        let (by_block, _) = counts.as_chunks_mut::<LANES>();
        for (block, counts) in by_block[..blocks].iter_mut().enumerate() {
            let (start, longest) = (self.rows.len(), counts.iter().copied().fold(0, usize::max));
            self.rows.resize(start + longest, own_slots(block));
            self.starts.push(self.rows.len());
            counts.fill(start);
        }
        let next_rows = &mut counts[..blocks * LANES];
        self.neutral = vec![Lanes::ZERO; neutral.map_or(0, |_| self.rows.len())];
        for (index, &[first, second]) in pairs.iter().enumerate() {
            for (slot, other) in [(first as usize, second), (second as usize, first)] {
                if let Some(row) = next_rows.get_mut(slot) {
                    self.rows[*row][slot % LANES] = other;
                    if let Some(neutral) = neutral {
                        self.neutral[*row].0[slot % LANES] = neutral(index);
                    }
                    *row += 1;
                }
            }
        }
    }

    /// Sets the positions of the slots, from `block` on, to their positions at rest plus their displacements.
    #[inline(always)]
    pub fn move_to<const D: usize>(
        &mut self,
        block: usize,
        rest: &[Lanes],
        displacements: &[Lanes],
    ) {
        let blocks = self.points[block * LANES..].as_chunks_mut::<LANES>().0;
        let given = (rest.as_chunks::<D>().0.iter()).zip(displacements.as_chunks::<D>().0);
        for (points, (rest, displacement)) in blocks.iter_mut().zip(given) {
            for (lane, point) in points.iter_mut().enumerate() {
                for axis in 0..D {
                    point.0[axis] = rest[axis].0[lane] + displacement[axis].0[lane];
                }
            }
        }
    }

    /// Writes the force on each block.
    pub fn forces<const D: usize>(&self, level: Level, law: Law, forces: &mut [Lanes]) {
        let forces = forces.as_chunks_mut::<D>().0;
        let run = |first, forces: &mut [_]| match law.form() {
            SPRING => {
                dispatch!(level, simd => self.forces_from::<_, D, SPRING>(simd, law, first, forces))
            }
            TWELVE_SIX => {
                dispatch!(level, simd => self.forces_from::<_, D, TWELVE_SIX>(simd, law, first, forces))
            }
            _ => {
                dispatch!(level, simd => self.forces_from::<_, D, ANY_POWERS>(simd, law, first, forces))
            }
        };
        let tasks = (self.rows.len() / TASK_ROWS).min(4 * rayon::current_num_threads());
        if tasks < 2 || rayon::current_num_threads() == 1 {
            return run(0, forces);
        }
        let blocks = forces.len().div_ceil(tasks);
        (forces.par_chunks_mut(blocks).enumerate())
            .for_each(|(task, forces)| run(task * blocks, forces));
    }

    #[inline(always)]
    fn forces_from<S: Simd, const D: usize, const FORM: u8>(
        &self,
        simd: S,
        law: Law,
        first: usize,
        forces: &mut [[Lanes; D]],
    ) {
        let zero = f64x8::splat(simd, 0.0);
        let shared = f64x8::splat(simd, law.neutral.unwrap_or(0.0));
        let (points, mut offsets) = (&self.points[..], [[zero; D]; FETCHED]);
        for (block, force) in (first..).zip(forces) {
            let own: [_; D] = gather(simd, points, &own_slots(block));
            let (mut index, mut sum) = (self.starts[block], [zero; D]);
            for rows in self.rows[index..self.starts[block + 1]].chunks(FETCHED) {
                for (row, offset) in rows.iter().zip(&mut offsets) {
                    let others: [_; D] = gather(simd, points, row);
                    for axis in 0..D {
                        offset[axis] = own[axis] - others[axis];
                    }
                }
                for offset in &offsets[..rows.len()] {
                    let neutral = match self.neutral.get(index) {
                        Some(own) if FORM == SPRING => own.load(simd),
                        _ => shared,
                    };
                    let per_length = law.force_per_length(simd, FORM, offset, neutral);
                    for axis in 0..D {
                        sum[axis] += per_length * offset[axis];
                    }
                    index += 1;
                }
            }
            for axis in 0..D {
                force[axis].store(sum[axis]);
            }
        }
    }
}

#[inline(always)]
fn own_slots(block: usize) -> [u32; LANES] {
    std::array::from_fn(|lane| (block * LANES + lane) as u32)
}

/// The coordinates of eight slots, by axis. Loading whole points and transposing them beats the processor's own gather.
#[inline(always)]
fn gather<S: Simd, const D: usize>(
    simd: S,
    points: &[Point],
    slots: &[u32; LANES],
) -> [f64x8<S>; D] {
    let mut axes = [f64x8::splat(simd, 0.0); D];
    if D == 2 {
        let mut twos = [f64x2::splat(simd, 0.0); LANES];
        for (two, &slot) in twos.iter_mut().zip(slots) {
            *two = f64x2::from_slice(simd, &points[slot as usize].0[..2]);
        }
        let [a, b, c, d, e, f, g, h] = twos;
        let low = a.combine(b).combine(c.combine(d));
        let high = e.combine(f).combine(g.combine(h));
        (axes[0], axes[1]) = low.deinterleave(high);
    } else {
        let mut fours = [f64x4::splat(simd, 0.0); LANES];
        for (four, &slot) in fours.iter_mut().zip(slots) {
            *four = f64x4::from_slice(simd, &points[slot as usize].0);
        }
        let [a, b, c, d, e, f, g, h] = fours;
        let low = a.combine(b).deinterleave(c.combine(d));
        let high = e.combine(f).deinterleave(g.combine(h));
        (axes[0], axes[D - 1]) = low.0.deinterleave(high.0);
        axes[1] = low.1.unzip_low(high.1);
    }
    axes
}
