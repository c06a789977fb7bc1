//! Reading the impulses out of the batches, and finding the velocities from them in `f64`.

use std::ops::Range;

use fearless_simd::{Level, dispatch};
use rayon::prelude::*;

use super::batch::{EMPTY, Group};
use super::levers::Levers;
use super::small_bodies::SmallBodies;
use super::{Part, partition};
use crate::reduced::CHUNK;
use crate::reduced::Reduced;
use crate::rows::{ContactRows, Row, WIDTH};
use crate::{Impulse, Problem, Subspace, Twist};

const NO_COUPLE: &[Row; 3] = &[[0.0; WIDTH]; 3];

/// What is needed to read a solution out of the batches.
#[derive(Clone, Copy)]
pub(super) struct Readout {
    pub level: Level,
    pub mass_unit: f64,
    /// Which of the two stored impulses is the latest.
    pub current: usize,
}

impl Readout {
    /// Writes each sphere's velocity. That of a small body goes in the place of its home.
    pub fn velocities(
        self,
        (reduced, small): (&Reduced<impl Problem, impl Subspace>, &SmallBodies),
        parts: &mut [Part],
        velocities: &mut Vec<Twist>,
    ) {
        velocities.resize(reduced.problem.spheres().len(), Twist::ZERO);
        // Until the second loop, each entry holds the sum of its sphere's impulses in the sweep's units.
        partition::visit(parts, velocities, &|part, sums, place| {
            if place.is_block {
                sums.fill(Twist::ZERO);
            }
            for group in part.groups() {
                dispatch!(self.level, _simd => self.add_up_group(group, sums));
            }
            0.0
        });
        let chunks = velocities.par_chunks_mut(CHUNK).enumerate();
        chunks.for_each(|(chunk, sums)| {
            for (index, sum) in (chunk * CHUNK..).zip(sums) {
                let impulses = *sum * self.mass_unit;
                *sum = match small.of(index) {
                    Some(body) => body.after(impulses),
                    None => reduced
                        .response(index)
                        .after(impulses.linear, impulses.angular),
                };
            }
        });
    }

    /// Adds each impulse, and its torque over the radius, to its spheres' sums. An empty lane adds nothing.
    #[inline(always)]
    fn add_up_group(self, group: &Group, sums: &mut [Twist]) {
        for (number, batch) in group.batches.iter().enumerate() {
            let (couple, lever) = match group.rolling.get(number) {
                Some(rolling) => (&rolling.couple[self.current], &rolling.lever),
                None => (NO_COUPLE, &NO_COUPLE[0]),
            };
            // The impulse, and the torques on the first and on the second side.
            let levers = group.levers.get(number);
            let mut parts = [[[0.0; WIDTH]; 3]; 3];
            for lane in 0..WIDTH {
                let linear = ContactRows::get(&batch.impulse[self.current], lane).as_dvec3();
                let turning = match levers {
                    Some(Levers {
                        arms: [own, other], ..
                    }) => [
                        ContactRows::get(&own.lever, lane).as_dvec3().cross(linear),
                        linear.cross(ContactRows::get(&other.lever, lane).as_dvec3()),
                    ],
                    None => [linear.cross(ContactRows::get(&batch.normal, lane).as_dvec3()); 2],
                };
                let couple = ContactRows::get(couple, lane).as_dvec3();
                let lever = f64::from(lever[lane]);
                let [impulse, own, other] = &mut parts;
                put(impulse, lane, linear);
                put(own, lane, turning[0] + couple * lever);
                put(other, lane, turning[1] - couple * (1.0 - lever));
            }
            let [impulse, own, other] = &parts;
            for (lane, side) in batch.sides[0].iter().enumerate() {
                let sum = &mut sums[side.index()];
                sum.linear += get(impulse, lane);
                sum.angular += get(own, lane);
            }
            if group.surfaces.is_empty() {
                for (lane, side) in batch.sides[1].iter().enumerate() {
                    let sum = &mut sums[side.index()];
                    sum.linear -= get(impulse, lane);
                    sum.angular += get(other, lane);
                }
            }
        }
    }

    /// Writes each contact's impulse. Unless `is_whole` says that the parts hold every contact, the others are set to
    /// zero.
    pub fn impulses(self, parts: &[Part], is_whole: bool, impulses: &mut [Impulse]) {
        // Each task fills one stretch of the impulses. Contacts listed by their first sphere make few parts reach it.
        let stretch = (impulses.len().div_ceil(rayon::current_num_threads())).max(4 * CHUNK);
        let tasks = impulses.par_chunks_mut(stretch).enumerate();
        tasks.for_each(|(task, impulses)| {
            let wanted = task * stretch..task * stretch + impulses.len();
            if !is_whole {
                impulses.fill(Impulse::ZERO);
            }
            let groups = parts.iter().flat_map(|part| &part.groups);
            for group in groups.filter(|group| group.may_hold(&wanted)) {
                self.copy_out(group, &wanted, impulses);
            }
        });
    }

    fn copy_out(self, group: &Group, wanted: &Range<usize>, impulses: &mut [Impulse]) {
        let unit = self.mass_unit as f32;
        for (number, (batch, indices)) in group.batches.iter().zip(&group.indices).enumerate() {
            let (mut linear, mut angular) = (batch.impulse[self.current], *NO_COUPLE);
            (linear.as_flattened_mut().iter_mut()).for_each(|value| *value *= unit);
            if let Some(rolling) = group.rolling.get(number) {
                for (row, couple) in angular.iter_mut().zip(&rolling.couple[self.current]) {
                    for lane in 0..WIDTH {
                        row[lane] = couple[lane] * (group.arms[number][lane] * unit);
                    }
                }
            }
            let lanes = indices.iter().enumerate();
            for (lane, &index) in lanes.take_while(|entry| *entry.1 != EMPTY) {
                if let Some(impulse) = impulses.get_mut((index as usize).wrapping_sub(wanted.start))
                {
                    impulse.linear = ContactRows::get(&linear, lane);
                    impulse.angular = ContactRows::get(&angular, lane);
                }
            }
        }
    }
}

#[inline(always)]
fn put([x, y, z]: &mut [[f64; WIDTH]; 3], lane: usize, vector: glam::DVec3) {
    (x[lane], y[lane], z[lane]) = vector.into();
}

#[inline(always)]
fn get([x, y, z]: &[[f64; WIDTH]; 3], lane: usize) -> glam::DVec3 {
    glam::DVec3::new(x[lane], y[lane], z[lane])
}
