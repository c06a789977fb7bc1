//! The passes over one part's spheres and contacts.
//!
//! One contact is a single long chain of dependent operations, with divisions and a root in it, and a processor cannot
//! see far enough ahead to overlap it with the next. So several vectors of one colour go through each of the
//! [`kernel`](super::kernel)'s short stages together.

use fearless_simd::{Level, dispatch, prelude::*};
use glam::Vec3;

use super::batch::Group;
use super::kernel::Contacts;
use super::lanes::{Four, Lanes, prefetch_share};
use super::vectors::{Sweep, Window};
use super::{Part, Slot};
use crate::iteration::Sums;
use crate::rows::WIDTH;

/// Vectors that go through the stages together.
const IN_FLIGHT: usize = 8;

/// How many batches ahead memory is prefetched. The stages read it in bursts, which the hardware does not foresee, so
/// each stage prefetches a share of a batch.
const AHEAD: usize = 12;

/// What to do with a part: apply the first guess, or one of the methods of [`Sweeper`](crate::iteration::Sweeper).
#[derive(Clone, Copy)]
pub(super) enum Pass {
    /// Apply the impulses that the solve starts from.
    Guess,
    Sweep(Sweep),
    Imbalance {
        current: usize,
    },
    Scale(f32),
}

/// Runs one pass over a part, with the widest vectors of `level`.
pub(super) fn run(level: Level, part: &mut Part, slots: &mut [Slot], pass: Pass) -> Sums {
    match level {
        #[cfg(target_arch = "x86_64")]
        Level::Avx512(simd) => run_with(simd, part, slots, pass),
        #[cfg(target_arch = "x86_64")]
        Level::Avx2(simd) => run_with(simd, part, slots, pass),
        // On 64-bit Arm the baseline is NEON.
        _ => dispatch!(Level::baseline(), simd => run_with(Four(simd), part, slots, pass)),
    }
}

fn run_with<L: Lanes>(lanes: L, part: &mut Part, slots: &mut [Slot], pass: Pass) -> Sums {
    let mut sums = lanes.simd().vectorize(
        #[inline(always)]
        || run_spheres(part, slots, pass),
    );
    let [spheres, spheres_at_boundaries, bodies, bodies_at_boundaries] = part.groups();
    sums = sums + run_kind::<L, false, false>(lanes, spheres, slots, pass);
    sums = sums + run_kind::<L, true, false>(lanes, spheres_at_boundaries, slots, pass);
    sums = sums + run_kind::<L, false, true>(lanes, bodies, slots, pass);
    sums + run_kind::<L, true, true>(lanes, bodies_at_boundaries, slots, pass)
}

fn run_kind<L: Lanes, const BOUNDARY: bool, const LEVERS: bool>(
    lanes: L,
    group: &mut Group,
    slots: &mut [Slot],
    pass: Pass,
) -> Sums {
    match (group.batches.is_empty(), group.rolling.is_empty()) {
        (true, _) => Sums::default(),
        (_, true) => run_group::<L, BOUNDARY, LEVERS, false>(lanes, group, slots, pass),
        (_, false) => run_group::<L, BOUNDARY, LEVERS, true>(lanes, group, slots, pass),
    }
}

/// Velocities are linear in the impulses, so they can be extrapolated and scaled without visiting the contacts. A part
/// that is not a block has no spheres of its own to do that for.
#[inline(always)]
fn run_spheres(part: &mut Part, slots: &mut [Slot], pass: Pass) -> Sums {
    let numbers = bytemuck::cast_slice_mut::<Slot, f32>;
    match pass {
        Pass::Guess => {}
        Pass::Sweep(Sweep { extrapolation, .. }) => {
            for (value, previous) in numbers(slots).iter_mut().zip(numbers(&mut part.previous)) {
                (*value, *previous) = (*value + extrapolation * (*value - *previous), *value);
            }
        }
        Pass::Scale(factor) => {
            let free = bytemuck::cast_slice::<Slot, f32>(&part.free);
            for values in [slots, &mut part.previous] {
                for (value, free) in numbers(values).iter_mut().zip(free) {
                    *value += (factor - 1.0) * (*value - free);
                }
            }
        }
        Pass::Imbalance { .. } => {
            let mut work = [0.0; 2];
            for (Slot(slot), Slot(free)) in slots.iter().zip(&part.free) {
                let squares: [f32; 8] = std::array::from_fn(|index| {
                    (slot[index] - free[index]) * (slot[index] - free[index])
                });
                // A prescribed sphere has neither an inverse mass nor a change of velocity.
                work[0] += (squares[0] + squares[1] + squares[2]) / (slot[6] + f32::MIN_POSITIVE);
                work[1] += (squares[3] + squares[4] + squares[5]) / (slot[7] + f32::MIN_POSITIVE);
            }
            for &(home, rim_mass) in &part.small_bodies {
                let rim = |Slot(slot): &Slot| Vec3::from_slice(&slot[3..]);
                let change = rim(&slots[home]) - rim(&part.free[home]);
                work[1] += change.dot(rim_mass * change);
            }
            return Sums::of_size(f64::from(work[0] + work[1]));
        }
    }
    Sums::default()
}

fn run_group<L: Lanes, const BOUNDARY: bool, const LEVERS: bool, const ROLLING: bool>(
    lanes: L,
    group: &mut Group,
    slots: &mut [Slot],
    pass: Pass,
) -> Sums {
    lanes.simd().vectorize(
        #[inline(always)]
        move || match pass {
            Pass::Scale(factor) => {
                let impulses = group.batches.iter_mut().map(|batch| &mut batch.impulse);
                for history in
                    impulses.chain(group.rolling.iter_mut().map(|rolling| &mut rolling.couple))
                {
                    for value in history.as_flattened_mut().as_flattened_mut() {
                        *value *= factor;
                    }
                }
                Sums::default()
            }
            _ => run_stages::<L, BOUNDARY, LEVERS, ROLLING>(lanes, group, slots, pass),
        },
    )
}

#[inline(always)]
fn run_stages<L: Lanes, const BOUNDARY: bool, const LEVERS: bool, const ROLLING: bool>(
    lanes: L,
    group: &mut Group,
    slots: &mut [Slot],
    pass: Pass,
) -> Sums {
    let (batches, rolling) = (&mut group.batches[..], &mut group.rolling[..]);
    let (surfaces, attractions) = (&group.surfaces[..], &group.attractions[..]);
    let all_levers = &group.levers[..];
    let mut flight = [Contacts::<L, BOUNDARY>::zero(Window { lanes, start: 0 }); IN_FLIGHT];
    // The rows hold the impulses' error, their size, and the couples' error. One sum for each lane of a batch keeps the
    // order of additions the same at every width.
    let mut sums = [[0.0; WIDTH]; 3];
    let (per_batch, mut next) = (WIDTH / L::COUNT, 0);
    for end in group.colour_ends.iter().map(|end| end * per_batch) {
        while next < end {
            let (first, flight) = (next, &mut flight[..IN_FLIGHT.min(end - next)]);
            next += flight.len();
            // Runs one stage on each vector in flight. A closure in its place might not be inlined. A batch's vectors
            // go last to first, so that lane 0 is written after the empty lanes that repeat its spheres.
            macro_rules! stage {
                (|$contacts:ident, $lanes:ident, $at:ident| $work:expr $(, $list:ident $share:literal / $shares:literal)*) => {
                    for (offset, $contacts) in flight.iter_mut().enumerate() {
                        let $at = (first + offset) / per_batch;
                        let $lanes = Window { lanes, start: (per_batch - 1 - offset % per_batch) * L::COUNT };
                        $(prefetch_share($list.get($at + AHEAD).filter(|_| $lanes.start == 0), $share, $shares);)*
                        $work;
                    }
                };
            }
            let surface = |at: usize| if BOUNDARY { Some(&surfaces[at]) } else { None };
            let levers = |at: usize| if LEVERS { Some(&all_levers[at]) } else { None };
            match pass {
                Pass::Sweep(sweep) => {
                    stage!(|contacts, window, at| {
                        contacts.gather(window, &batches[at], surface(at), slots);
                        match levers(at) {
                            None => contacts.solve_sticking(window, &batches[at], sweep),
                            Some(levers) => contacts.solve_sticking_with_levers(window, (&batches[at], levers), attractions.get(at), sweep),
                        }
                    }, batches 0 / 3);
                    stage!(|contacts, window, at| {
                        match attractions.get(at) {
                            None => contacts.bound_load(window, sweep),
                            Some(attraction) => contacts.bound_cohesive_load(window, attraction, sweep, &mut sums),
                        }
                        contacts.clip(window, &batches[at].friction);
                        if LEVERS && window.start == 0 {
                            prefetch_share(all_levers.get(at + AHEAD), 0, 1);
                        }
                    }, batches 1 / 3);
                    if ROLLING {
                        stage!(|contacts, window, at| {
                            contacts.accept(window, (&mut batches[at], levers(at)), sweep, &mut sums);
                            contacts.solve_rolling(window, (&batches[at], levers(at)), &rolling[at], sweep);
                        }, rolling 0 / 2);
                        stage!(|contacts, window, at| contacts.clip(window, &rolling[at].limit), rolling 1 / 2);
                    }
                    stage!(|contacts, window, at| {
                        let mut contacts = *contacts;
                        match ROLLING {
                            true => contacts.accept_couple(window, (&mut rolling[at], levers(at)), sweep, &mut sums),
                            false => contacts.accept(window, (&mut batches[at], levers(at)), sweep, &mut sums),
                        }
                        contacts.scatter(window, &batches[at], slots);
                    }, batches 2 / 3);
                }
                Pass::Imbalance { current } => stage!(|contacts, window, at| {
                    let mut contacts = *contacts;
                    contacts.gather(window, &batches[at], surface(at), slots);
                    contacts.add_imbalance(window, (&batches[at], levers(at)), current, &mut sums);
                }, batches 0 / 1),
                Pass::Scale(_) => {}
                Pass::Guess => {
                    stage!(|contacts, window, at| {
                        contacts.gather(window, &batches[at], surface(at), slots);
                    });
                    stage!(|contacts, window, at| {
                        let mut contacts = *contacts;
                        contacts.apply_impulse(
                            window,
                            (&batches[at], levers(at)),
                            window.load3(&batches[at].impulse[0]),
                        );
                        if ROLLING {
                            let couple = window.load3(&rolling[at].couple[0]);
                            contacts.apply_couple(window, (&rolling[at], levers(at)), couple);
                        }
                        contacts.scatter(window, &batches[at], slots);
                    });
                }
            }
        }
    }
    let [error, size, couples]: [f64; 3] = sums.map(|row| row.into_iter().map(f64::from).sum());
    Sums::new(error + couples, size)
}
