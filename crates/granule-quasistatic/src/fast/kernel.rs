//! The forces on a run of blocks.
//!
//! These are plain loops over sixteen lanes, which the compiler vectorises for each instruction set. Only exactly
//! rounded operations are used, and each lane has its own sums, so all sets give the same bits.

use std::array::from_fn;
use std::hint::black_box;

use granule_state::stored;

use super::LANES;
use super::layout::{Layout, Row};
use super::real::Real;
use crate::Packing;
use crate::contacts::exponent;
use crate::vector::dot;

/// The number of rows whose neighbours are gathered before any is used, because loading a vector straight after its
/// lanes were stored one by one stalls the processor.
const FETCHED: usize = 8;

/// The number of points that are split by axis at once. The compiler does that well only in a loop of unknown length.
const RUN: usize = FETCHED * LANES;

type Lanes<T> = [T; LANES];

/// Balance over particles, in the layout's units.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sums {
    pub elastic: f64,
    /// The work of the weights since the list was made.
    weight_work: f64,
    pub contacts: f64,
    pub forces: f64,
    pub overlaps: f64,
    farthest_squared: f64,
}

stored!(Sums {
    "elastic" => elastic,
    "weight_work" => weight_work,
    "contacts" => contacts,
    "forces" => forces,
    "overlaps" => overlaps,
    "farthest_squared" => farthest_squared,
});

impl Sums {
    pub fn joined(&self, other: &Self) -> Self {
        Self {
            elastic: self.elastic + other.elastic,
            weight_work: self.weight_work + other.weight_work,
            contacts: self.contacts + other.contacts,
            forces: self.forces + other.forces,
            overlaps: self.overlaps + other.overlaps,
            farthest_squared: self.farthest_squared.max(other.farthest_squared),
        }
    }

    pub fn energy(&self) -> f64 {
        self.elastic - self.weight_work
    }

    /// The longest shift.
    pub fn farthest(&self) -> f64 {
        self.farthest_squared.sqrt()
    }
}

/// Sums by lane, in which each pair counts twice.
#[derive(Clone, Copy, Default)]
struct LaneSums<T> {
    work: Lanes<T>,
    contacts: Lanes<T>,
    forces: Lanes<T>,
    overlaps: Lanes<T>,
}

impl<T: Real, const D: usize> Layout<T, D> {
    /// Writes the gradient of the particles from `start` on, at `shifts`.
    #[inline(always)]
    pub fn gradient(
        &self,
        packing: &Packing<D>,
        shifts: &[[T; D]],
        start: usize,
        gradient: &mut [f32],
    ) -> Sums {
        if self.root_radii.is_empty() {
            self.gradient_by::<false>(packing, shifts, start, gradient)
        } else {
            self.gradient_by::<true>(packing, shifts, start, gradient)
        }
    }

    #[inline(always)]
    fn gradient_by<const HERTZ: bool>(
        &self,
        packing: &Packing<D>,
        shifts: &[[T; D]],
        start: usize,
        gradient: &mut [f32],
    ) -> Sums {
        let (zero, mask) = (T::default(), shifts.len() - 1);
        let (shifts, power) = (&shifts[..=mask], exponent(packing.spring) + 1.0);
        let weight = dot(packing.weight, packing.weight).sqrt();
        let down = packing.weight.map(|part| T::of(part / weight));
        let (mut tally, mut sums) = (LaneSums::<T>::default(), Sums::default());
        let (mut farthest, mut weight_work) = ([zero; LANES], [zero; LANES]);
        let mut fetched = [[zero; D]; RUN];
        let [mut places, mut others, mut forces] = [[[zero; RUN]; D]; 3];
        let runs = gradient.as_chunks_mut::<D>().0.chunks_mut(RUN);
        for (start, gradient) in (start..).step_by(RUN).zip(runs) {
            split_by_axis(&shifts[start..][..gradient.len()], &mut places);
            for (index, block) in (start / LANES..(start + gradient.len()) / LANES).enumerate() {
                let (own, mut force) = (vectors(&places, index), [[zero; LANES]; D]);
                for first in (self.starts[block]..self.starts[block + 1]).step_by(FETCHED) {
                    let rows = &self.rows[first..self.starts[block + 1].min(first + FETCHED)];
                    for (row, fetched) in rows.iter().zip(fetched.as_chunks_mut::<LANES>().0) {
                        // Without this the compiler vectorises across rows with AVX-512's scatters, which are far
                        // slower than these plain copies.
                        let row = black_box(row);
                        for lane in 0..LANES {
                            fetched[lane] = shifts[row.others[lane] as usize & mask];
                        }
                    }
                    split_by_axis(&fetched[..rows.len() * LANES], &mut others);
                    for (index, row) in (0..FETCHED).zip(rows) {
                        let root_radius = if HERTZ {
                            &self.root_radii[first + index]
                        } else {
                            &row.reach
                        };
                        let others = vectors(&others, index);
                        add_row_forces::<T, D, HERTZ>(
                            row,
                            root_radius,
                            &own,
                            &others,
                            &mut force,
                            &mut tally,
                        );
                    }
                }
                for lane in 0..LANES {
                    let square = |axis: usize| own[axis][lane] * own[axis][lane];
                    let squared = (1..D).fold(square(0), |sum, axis| sum + square(axis));
                    farthest[lane] = farthest[lane].larger(squared);
                }
                if let Some(weights) = self.weights.get(block) {
                    for axis in 0..D {
                        for lane in 0..LANES {
                            force[axis][lane] = force[axis][lane] + weights[lane] * down[axis];
                            weight_work[lane] =
                                weight_work[lane] + weights[lane] * down[axis] * own[axis][lane];
                        }
                    }
                }
                if self.near_walls[block] != 0 {
                    force = self.push_off_walls(packing, shifts, block, force, &mut sums);
                }
                (0..D).for_each(|axis| forces[axis].as_chunks_mut().0[index] = force[axis]);
            }
            for (index, gradient) in (0..RUN).zip(gradient) {
                (0..D).for_each(|axis| gradient[axis] = -forces[axis][index].single());
            }
        }
        let total = |lanes: Lanes<T>| lanes.into_iter().map(T::double).sum::<f64>();
        Sums {
            elastic: (sums.elastic + 0.5 * total(tally.work)) / power,
            weight_work: total(weight_work),
            contacts: sums.contacts + 0.5 * total(tally.contacts),
            forces: sums.forces + 0.5 * total(if HERTZ { tally.forces } else { tally.overlaps }),
            overlaps: sums.overlaps + 0.5 * total(tally.overlaps),
            farthest_squared: farthest.into_iter().map(T::double).fold(0.0, f64::max),
        }
    }

    /// Adds the walls' forces on one block, and adds their contacts to `sums`. `elastic` gets force times overlap,
    /// which the caller turns into an energy.
    #[inline(never)]
    fn push_off_walls(
        &self,
        packing: &Packing<D>,
        shifts: &[[T; D]],
        block: usize,
        mut forces: [Lanes<T>; D],
        sums: &mut Sums,
    ) -> [Lanes<T>; D] {
        for lane in (0..LANES).filter(|lane| self.near_walls[block] >> lane & 1 != 0) {
            let place = block * LANES + lane;
            let radius = packing.radii[self.order[place] as usize];
            let position = self.position(packing, place, shifts[place]);
            packing.walls_near(&self.wall_tree, position, radius, |normal, distance| {
                let overlap = (radius - distance) / self.length;
                let force = packing.spring.force(radius - distance, radius) / self.force;
                for axis in 0..D {
                    forces[axis][lane] = forces[axis][lane] + T::of(force * normal[axis]);
                }
                sums.elastic += force * overlap;
                sums.contacts += 1.0;
                sums.forces += force;
                sums.overlaps += overlap;
            });
        }
        forces
    }
}

#[inline(always)]
fn split_by_axis<T: Real, const D: usize>(points: &[[T; D]], axes: &mut [[T; RUN]; D]) {
    for (index, point) in (0..RUN).zip(points) {
        (0..D).for_each(|axis| axes[axis][index] = point[axis]);
    }
}

/// The vector with this index from each axis.
#[inline(always)]
fn vectors<T: Real, const D: usize>(axes: &[[T; RUN]; D], index: usize) -> [Lanes<T>; D] {
    from_fn(|axis| axes[axis].as_chunks().0[index])
}

/// Adds the forces of one row.
#[inline(always)]
fn add_row_forces<T: Real, const D: usize, const HERTZ: bool>(
    row: &Row<T, D>,
    root_radius: &Lanes<T>,
    own: &[Lanes<T>; D],
    others: &[Lanes<T>; D],
    force: &mut [Lanes<T>; D],
    tally: &mut LaneSums<T>,
) {
    let zero = T::default();
    for lane in 0..LANES {
        let (mut excess, mut squared) = (row.excess[lane], T::of(1e-20));
        let offset: [T; D] = from_fn(
            #[inline(always)]
            |axis| {
                let shift = own[axis][lane] - others[axis][lane];
                let offset = row.offset[axis][lane] + shift;
                excess = excess - shift * (row.offset[axis][lane] + offset);
                squared = squared + offset * offset;
                offset
            },
        );
        let length = squared.root();
        let mut per_length = excess.larger(zero) / (length * (row.reach[lane] + length));
        let overlap = per_length * length;
        let mut size = overlap;
        if HERTZ {
            let stiffness = root_radius[lane] * overlap.root();
            (per_length, size) = (per_length * stiffness, overlap * stiffness);
            tally.forces[lane] = tally.forces[lane] + size;
        }
        for axis in 0..D {
            force[axis][lane] = force[axis][lane] + per_length * offset[axis];
        }
        tally.work[lane] = tally.work[lane] + size * overlap;
        tally.overlaps[lane] = tally.overlaps[lane] + overlap;
        tally.contacts[lane] = tally.contacts[lane] + if excess > zero { T::of(1.0) } else { zero };
    }
}
