//! The sweep itself: the equations of `reference.rs` on vectors of contacts.
//!
//! One contact is a single long chain of dependent operations, with a division and a root in it, and a processor
//! cannot see far enough ahead to overlap it with the next. So several vectors of one colour go through each short
//! stage together, which more than doubles the speed.
//!
//! There is no fused multiply-add and no approximate reciprocal here, as their bits differ between instruction sets.
//! Everything is inlined by force, because only code inside `vectorize` may use the wide instructions.

use fearless_simd::prelude::*;

use super::batch::{Batch, Group, Rolling, Row, Surface, WIDTH};
use super::lanes::Lanes;
use super::vectors::{Vectors, Window};
use super::{Part, Slot};
use crate::iteration::Progress;

/// Vectors that go through the stages together.
const IN_FLIGHT: usize = 8;

/// What to do with each contact.
#[derive(Clone, Copy)]
pub(super) enum Pass {
    /// Apply the impulses that the solve starts from.
    Guess,
    Sweep(Sweep),
}

/// Extrapolate from impulse number `current`, relax, and store the result as the other.
#[derive(Clone, Copy)]
pub(super) struct Sweep {
    pub extrapolation: f32,
    pub current: usize,
}

pub(super) fn run<L: Lanes>(lanes: L, part: &mut Part, slots: &mut [Slot], pass: Pass) -> Progress {
    if let Pass::Sweep(sweep) = pass {
        extrapolate_slots(lanes, slots, &mut part.previous, sweep.extrapolation);
    }
    let [inner, outer] = part.groups();
    let inner = match inner.rolling.is_empty() {
        true => run_group::<L, false, false>(lanes, inner, slots, pass),
        false => run_group::<L, false, true>(lanes, inner, slots, pass),
    };
    let outer = match outer.rolling.is_empty() {
        true => run_group::<L, true, false>(lanes, outer, slots, pass),
        false => run_group::<L, true, true>(lanes, outer, slots, pass),
    };
    inner + outer
}

/// Velocities are linear in the impulses, so each can be extrapolated on its own.
fn extrapolate_slots<L: Lanes>(lanes: L, slots: &mut [Slot], previous: &mut [Slot], factor: f32) {
    let [values, previous]: [&mut [f32]; 2] = [slots, previous].map(bytemuck::cast_slice_mut);
    lanes.simd().vectorize(
        #[inline(always)]
        move || {
            for (value, previous) in values.iter_mut().zip(previous) {
                (*value, *previous) = (*value + factor * (*value - *previous), *value);
            }
        },
    );
}

fn run_group<L: Lanes, const BOUNDARY: bool, const ROLLING: bool>(
    lanes: L,
    group: &mut Group,
    slots: &mut [Slot],
    pass: Pass,
) -> Progress {
    if group.batches.is_empty() {
        return Progress::default();
    }
    lanes.simd().vectorize(
        #[inline(always)]
        move || {
            let Group { batches, rolling, surfaces, colour_ends, .. } = group;
            let (batches, rolling, surfaces) = (&mut batches[..], &mut rolling[..], &surfaces[..]);
            let mut flight = [Contacts::<L, BOUNDARY>::zero(Window { lanes, start: 0 }); IN_FLIGHT];
            // One sum for each lane of a batch keeps the order of additions the same at every width.
            let mut sums = [[0.0; WIDTH]; 3];
            let per_batch = WIDTH / L::COUNT;
            let mut first = 0;
            for end in colour_ends.iter().map(|end| end * per_batch) {
                while first < end {
                    let flight = &mut flight[..IN_FLIGHT.min(end - first)];
                    // Runs one stage on each vector in flight.
                    macro_rules! stage {
                        ($order:ident, |$contacts:ident, $window:ident, $batch:ident| $work:expr) => {
                            for (offset, $contacts) in flight.iter_mut().enumerate().$order() {
                                let $batch = (first + offset) / per_batch;
                                let $window = Window { lanes, start: (first + offset) % per_batch * L::COUNT };
                                $work;
                            }
                        };
                    }
                    stage!(into_iter, |contacts, window, batch| {
                        contacts.gather(window, &batches[batch], if BOUNDARY { Some(&surfaces[batch]) } else { None }, slots)
                    });
                    match pass {
                        Pass::Guess => stage!(into_iter, |contacts, window, batch| {
                            contacts.push(window, &batches[batch], window.load3(&batches[batch].impulse[0]));
                            if ROLLING {
                                contacts.turn(window, &rolling[batch], window.load3(&rolling[batch].couple[0]));
                            }
                        }),
                        Pass::Sweep(sweep) => {
                            stage!(into_iter, |contacts, window, batch| contacts.stick(window, &batches[batch], sweep));
                            stage!(into_iter, |contacts, window, batch| contacts.clip(window, &batches[batch].friction));
                            stage!(into_iter, |contacts, window, batch| contacts.accept(window, &mut batches[batch], sweep, &mut sums));
                            if ROLLING {
                                stage!(into_iter, |contacts, window, batch| contacts.lock(window, &batches[batch], &rolling[batch], sweep));
                                stage!(into_iter, |contacts, window, batch| contacts.clip(window, &rolling[batch].limit));
                                stage!(into_iter, |contacts, window, batch| contacts.accept_couple(window, &mut rolling[batch], sweep, &mut sums));
                            }
                        }
                    }
                    // Last to first, so that lane 0 wins over the empty lanes that repeat its spheres.
                    stage!(rev, |contacts, window, batch| contacts.scatter(window, &batches[batch], slots));
                    first += flight.len();
                }
            }
            let [change, size, couple_change]: [f64; 3] = sums.map(|row| row.into_iter().map(f64::from).sum());
            Progress { change: change + couple_change, size }
        },
    )
}

/// One side of each contact. See [`Slot`].
#[derive(Clone, Copy)]
struct Side<L: Lanes> {
    velocity: Vectors<L>,
    rim: Vectors<L>,
    inverse_mass: L::Vector,
    inverse_rim_mass: L::Vector,
}

impl<L: Lanes> Side<L> {
    #[inline(always)]
    fn gather(window: Window<L>, slots: &[Slot], indices: &[u32; WIDTH]) -> Self {
        let [x, y, z, rim_x, rim_y, rim_z, inverse_mass, inverse_rim_mass] =
            window.lanes.gather(slots, &indices[window.start..][..L::COUNT]);
        Self { velocity: Vectors(x, y, z), rim: Vectors(rim_x, rim_y, rim_z), inverse_mass, inverse_rim_mass }
    }

    #[inline(always)]
    fn scatter(&self, window: Window<L>, slots: &mut [Slot], indices: &[u32; WIDTH]) {
        let Self { velocity: Vectors(x, y, z), rim, inverse_mass, inverse_rim_mass } = *self;
        let columns = [x, y, z, rim.0, rim.1, rim.2, inverse_mass, inverse_rim_mass];
        window.lanes.scatter(slots, &indices[window.start..][..L::COUNT], columns);
    }
}

/// A vector of contacts between two stages (Servin and Wang, Eq. 2 to 4).
#[derive(Clone, Copy)]
struct Contacts<L: Lanes, const BOUNDARY: bool> {
    first: Side<L>,
    /// At a boundary it has no inverse mass, and is never written back.
    second: Side<L>,
    /// The new normal impulse.
    load: L::Vector,
    /// The impulse or couple that the velocities hold now.
    old: Vectors<L>,
    /// The friction impulse or couple that is to replace it.
    trial: Vectors<L>,
    /// The diagonal entry of `G M⁻¹ Gᵀ` that weighs the change.
    weight: L::Vector,
}

impl<L: Lanes, const BOUNDARY: bool> Contacts<L, BOUNDARY> {
    #[inline(always)]
    fn zero(window: Window<L>) -> Self {
        let zero = window.splat(0.0);
        let zeros = Vectors(zero, zero, zero);
        let side = Side { velocity: zeros, rim: zeros, inverse_mass: zero, inverse_rim_mass: zero };
        Self { first: side, second: side, load: zero, old: zeros, trial: zeros, weight: zero }
    }

    #[inline(always)]
    fn gather(&mut self, window: Window<L>, batch: &Batch, surface: Option<&Surface>, slots: &[Slot]) {
        self.first = Side::gather(window, slots, &batch.sides[0]);
        match surface {
            None => self.second = Side::gather(window, slots, &batch.sides[1]),
            Some(Surface([velocity, rim])) => (self.second.velocity, self.second.rim) = (window.load3(velocity), window.load3(rim)),
        }
    }

    #[inline(always)]
    fn scatter(&self, window: Window<L>, batch: &Batch, slots: &mut [Slot]) {
        self.first.scatter(window, slots, &batch.sides[0]);
        if !BOUNDARY {
            self.second.scatter(window, slots, &batch.sides[1]);
        }
    }

    /// Solves the normal row, and finds the friction impulse that would stop all slip.
    #[inline(always)]
    fn stick(&mut self, window: Window<L>, batch: &Batch, sweep: Sweep) {
        let Self { first, second, .. } = self;
        let (normal, compliance) = (window.load3(&batch.normal), window.load(&batch.compliance));
        let pushing = first.inverse_mass + second.inverse_mass;
        let per_sliding = window.splat(1.0) / (pushing + (first.inverse_rim_mass + second.inverse_rim_mass));
        let old = window.extrapolate(&batch.impulse, sweep);
        let velocity = first.velocity - second.velocity;
        let (old_load, separating) = (old.dot(normal), velocity.dot(normal));
        let shortfall = window.load(&batch.target) - compliance * old_load - separating;
        self.load = (old_load + shortfall / (pushing + compliance)).max(0.0);
        let rims = if BOUNDARY { first.rim } else { first.rim + second.rim };
        let sticking = old - (velocity - rims.cross(normal)).scaled(per_sliding);
        self.trial = sticking - normal.scaled(old_load - separating * per_sliding);
        (self.old, self.weight) = (old, pushing);
    }

    /// Finds the couple that would stop all relative spin.
    #[inline(always)]
    fn lock(&mut self, window: Window<L>, batch: &Batch, rolling: &Rolling, sweep: Sweep) {
        let (normal, [near, far]) = (window.load3(&batch.normal), Self::levers(window, rolling));
        self.weight = self.first.inverse_rim_mass * (near * near) + self.second.inverse_rim_mass * (far * far);
        self.old = window.extrapolate(&rolling.couple, sweep);
        let spin = self.first.rim.scaled(near) - self.second.rim.scaled(far);
        let locking = self.old - spin.scaled(window.splat(1.0) / self.weight);
        self.trial = locking - normal.scaled(locking.dot(normal) * window.load(&rolling.free_twist));
    }

    /// Shortens the trial to `coefficient` times the load.
    #[inline(always)]
    fn clip(&mut self, window: Window<L>, coefficient: &Row) {
        let length = (self.trial.dot(self.trial) + f32::MIN_POSITIVE).sqrt();
        self.trial = self.trial.scaled((window.load(coefficient) * self.load).min(length) / length);
    }

    #[inline(always)]
    fn accept(&mut self, window: Window<L>, batch: &mut Batch, sweep: Sweep, [change, size, _]: &mut [Row; 3]) {
        let impulse = window.load3(&batch.normal).scaled(self.load) + self.trial;
        let step = impulse - self.old;
        window.store3(&mut batch.impulse[!sweep.current & 1], impulse);
        window.add(change, self.weight * step.dot(step));
        window.add(size, self.weight * impulse.dot(impulse));
        self.push(window, batch, step);
    }

    #[inline(always)]
    fn accept_couple(&mut self, window: Window<L>, rolling: &mut Rolling, sweep: Sweep, [_, _, change]: &mut [Row; 3]) {
        let step = self.trial - self.old;
        window.store3(&mut rolling.couple[!sweep.current & 1], self.trial);
        window.add(change, self.weight * step.dot(step));
        self.turn(window, rolling, step);
    }

    /// Applies an impulse at the contact point.
    #[inline(always)]
    fn push(&mut self, window: Window<L>, batch: &Batch, impulse: Vectors<L>) {
        let Self { first, second, .. } = self;
        let turning = impulse.cross(window.load3(&batch.normal));
        first.velocity = first.velocity + impulse.scaled(first.inverse_mass);
        first.rim = first.rim + turning.scaled(first.inverse_rim_mass);
        if !BOUNDARY {
            second.velocity = second.velocity - impulse.scaled(second.inverse_mass);
            second.rim = second.rim + turning.scaled(second.inverse_rim_mass);
        }
    }

    /// Applies a couple.
    #[inline(always)]
    fn turn(&mut self, window: Window<L>, rolling: &Rolling, couple: Vectors<L>) {
        let (Self { first, second, .. }, [near, far]) = (self, Self::levers(window, rolling));
        first.rim = first.rim + couple.scaled(first.inverse_rim_mass * near);
        if !BOUNDARY {
            second.rim = second.rim - couple.scaled(second.inverse_rim_mass * far);
        }
    }

    /// What turns each side's `rim` into its spin times `r*`.
    #[inline(always)]
    fn levers(window: Window<L>, rolling: &Rolling) -> [L::Vector; 2] {
        let (one, near) = (window.splat(1.0), window.load(&rolling.lever));
        if BOUNDARY { [one, one] } else { [near, one - near] }
    }
}
