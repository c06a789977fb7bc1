//! The equations of `reference.rs` on a vector of contacts, in short stages.
//!
//! There is no fused multiply-add and no approximate reciprocal here, as their bits differ between instruction sets.
//! Everything is inlined by force, because only code inside `vectorize` may use the wide instructions.

use fearless_simd::prelude::*;

use super::Slot;
use super::batch::{Batch, Rolling, Surface};
use super::lanes::{Address, Lanes};
use super::passes::Sweep;
use super::vectors::{Vectors, Window};
use crate::iteration::COUNTED_ATTRACTION;
use crate::rows::{Row, WIDTH};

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
    fn gather(window: Window<L>, slots: &[Slot], addresses: &[Address; WIDTH]) -> Self {
        let [x, y, z, rim_x, rim_y, rim_z, inverse_mass, inverse_rim_mass] =
            window.lanes.gather(slots, &addresses[window.start..]);
        Self {
            velocity: Vectors(x, y, z),
            rim: Vectors(rim_x, rim_y, rim_z),
            inverse_mass,
            inverse_rim_mass,
        }
    }

    #[inline(always)]
    fn scatter(&self, window: Window<L>, slots: &mut [Slot], addresses: &[Address; WIDTH]) {
        let Self {
            velocity: Vectors(x, y, z),
            rim,
            inverse_mass,
            inverse_rim_mass,
        } = *self;
        let columns = [x, y, z, rim.0, rim.1, rim.2, inverse_mass, inverse_rim_mass];
        window
            .lanes
            .scatter(slots, &addresses[window.start..], columns);
    }
}

/// A vector of contacts between two stages (Servin and Wang, Eq. 2 to 4).
#[derive(Clone, Copy)]
pub(super) struct Contacts<L: Lanes, const BOUNDARY: bool> {
    first: Side<L>,
    /// At a boundary it has no inverse mass, and is never written back.
    second: Side<L>,
    /// The new normal impulse.
    load: L::Vector,
    /// What the limits of friction and rolling are multiples of.
    bound: L::Vector,
    /// The impulse or couple that the velocities hold now.
    old: Vectors<L>,
    /// The friction impulse or couple that is to replace it.
    trial: Vectors<L>,
    /// The diagonal entry of `G M⁻¹ Gᵀ` that weighs the change.
    weight: L::Vector,
}

impl<L: Lanes, const BOUNDARY: bool> Contacts<L, BOUNDARY> {
    #[inline(always)]
    pub fn zero(window: Window<L>) -> Self {
        let zero = window.splat(0.0);
        let zeros = Vectors(zero, zero, zero);
        let side = Side {
            velocity: zeros,
            rim: zeros,
            inverse_mass: zero,
            inverse_rim_mass: zero,
        };
        Self {
            first: side,
            second: side,
            load: zero,
            bound: zero,
            old: zeros,
            trial: zeros,
            weight: zero,
        }
    }

    #[inline(always)]
    pub fn gather(
        &mut self,
        window: Window<L>,
        batch: &Batch,
        surface: Option<&Surface>,
        slots: &[Slot],
    ) {
        self.first = Side::gather(window, slots, &batch.sides[0]);
        match surface {
            None => self.second = Side::gather(window, slots, &batch.sides[1]),
            Some(Surface([velocity, rim])) => {
                (self.second.velocity, self.second.rim) =
                    (window.load3(velocity), window.load3(rim))
            }
        }
    }

    #[inline(always)]
    pub fn scatter(&self, window: Window<L>, batch: &Batch, slots: &mut [Slot]) {
        self.first.scatter(window, slots, &batch.sides[0]);
        if !BOUNDARY {
            self.second.scatter(window, slots, &batch.sides[1]);
        }
    }

    /// Solves the normal row without its bound, and finds the friction impulse that would stop all slip.
    #[inline(always)]
    pub fn stick(&mut self, window: Window<L>, batch: &Batch, sweep: Sweep) {
        let Self { first, second, .. } = self;
        let (normal, compliance) = (window.load3(&batch.normal), window.load(&batch.compliance));
        let pushing = first.inverse_mass + second.inverse_mass;
        let per_sliding =
            window.splat(1.0) / (pushing + (first.inverse_rim_mass + second.inverse_rim_mass));
        let old = window.extrapolate(&batch.impulse, sweep);
        let velocity = first.velocity - second.velocity;
        let (old_load, separating) = (old.dot(normal), velocity.dot(normal));
        let shortfall = window.load(&batch.target) - compliance * old_load - separating;
        self.load = old_load + shortfall / (pushing + compliance);
        let rims = if BOUNDARY {
            first.rim
        } else {
            first.rim + second.rim
        };
        let sticking = old - (velocity - rims.cross(normal)).scaled(per_sliding);
        self.trial = sticking - normal.scaled(old_load - separating * per_sliding);
        (self.old, self.weight) = (old, pushing);
    }

    /// Keeps the normal impulse from pulling.
    #[inline(always)]
    pub fn repel(&mut self, window: Window<L>, sweep: Sweep) {
        self.load = self.load.max(0.0);
        self.bound = if sweep.has_fixed_bounds {
            window.splat(1.0)
        } else {
            self.load
        };
    }

    /// Lets it pull as far as cohesion does.
    #[inline(always)]
    pub fn attract(
        &mut self,
        window: Window<L>,
        attraction: &Row,
        sweep: Sweep,
        [_, size, _]: &mut [Row; 3],
    ) {
        let attraction = window.load(attraction);
        self.load = self.load.max(-attraction);
        self.bound = if sweep.has_fixed_bounds {
            window.splat(1.0)
        } else {
            self.load + attraction
        };
        let counted = attraction * COUNTED_ATTRACTION as f32;
        window.add(size, self.weight * (counted * counted));
    }

    /// Adds each load times its row's shortfall, and `λ Σ λ`.
    #[inline(always)]
    pub fn weigh(
        &self,
        window: Window<L>,
        batch: &Batch,
        current: usize,
        [shortfall, work, _]: &mut [Row; 3],
    ) {
        let normal = window.load3(&batch.normal);
        let load = window.load3(&batch.impulse[current & 1]).dot(normal);
        let give = window.load(&batch.compliance) * load;
        let separating = (self.first.velocity - self.second.velocity).dot(normal);
        window.add(
            shortfall,
            load.max(0.0) * (window.load(&batch.target) - give - separating),
        );
        window.add(work, load * give);
    }

    /// Finds the couple that would stop all relative spin.
    #[inline(always)]
    pub fn lock(&mut self, window: Window<L>, batch: &Batch, rolling: &Rolling, sweep: Sweep) {
        let (normal, [near, far]) = (window.load3(&batch.normal), Self::levers(window, rolling));
        self.weight = self.first.inverse_rim_mass * (near * near)
            + self.second.inverse_rim_mass * (far * far);
        self.old = window.extrapolate(&rolling.couple, sweep);
        let spin = self.first.rim.scaled(near) - self.second.rim.scaled(far);
        let locking = self.old - spin.scaled(window.splat(1.0) / self.weight);
        self.trial =
            locking - normal.scaled(locking.dot(normal) * window.load(&rolling.free_twist));
    }

    /// Shortens the trial to `coefficient` times the bound.
    #[inline(always)]
    pub fn clip(&mut self, window: Window<L>, coefficient: &Row) {
        let length = (self.trial.dot(self.trial) + f32::MIN_POSITIVE).sqrt();
        self.trial = self
            .trial
            .scaled((window.load(coefficient) * self.bound).min(length) / length);
    }

    #[inline(always)]
    pub fn accept(
        &mut self,
        window: Window<L>,
        batch: &mut Batch,
        sweep: Sweep,
        [change, size, _]: &mut [Row; 3],
    ) {
        let impulse = window.load3(&batch.normal).scaled(self.load) + self.trial;
        let step = impulse - self.old;
        window.store3(&mut batch.impulse[!sweep.current & 1], impulse);
        window.add(change, self.weight * step.dot(step));
        window.add(size, self.weight * impulse.dot(impulse));
        self.push(window, batch, step);
    }

    #[inline(always)]
    pub fn accept_couple(
        &mut self,
        window: Window<L>,
        rolling: &mut Rolling,
        sweep: Sweep,
        [_, _, change]: &mut [Row; 3],
    ) {
        let step = self.trial - self.old;
        window.store3(&mut rolling.couple[!sweep.current & 1], self.trial);
        window.add(change, self.weight * step.dot(step));
        self.turn(window, rolling, step);
    }

    /// Applies an impulse at the contact point.
    #[inline(always)]
    pub fn push(&mut self, window: Window<L>, batch: &Batch, impulse: Vectors<L>) {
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
    pub fn turn(&mut self, window: Window<L>, rolling: &Rolling, couple: Vectors<L>) {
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
        if BOUNDARY {
            [one, one]
        } else {
            [near, one - near]
        }
    }
}
