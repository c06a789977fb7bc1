//! The relaxation of a vector of contacts between spheres, in short stages (Servin and Wang, Eq. 2 to 4).
//!
//! With the normal `n` and each sphere's rim velocity `w = r ω`, the Jacobian gives the separating speed
//! `n·(v₁ - v₂)`, the slip `v₁ - v₂ - (w₁ + w₂) × n` in the tangent plane, and the rolling speed `r* (ω₁ - ω₂)`. Each
//! block of `G M⁻¹ Gᵀ` is a multiple of the identity, so a row is solved by one division and then clipped to its bound.
//!
//! There is no fused multiply-add and no approximate reciprocal here, as their bits differ between instruction sets.
//! Everything is inlined by force, because only code inside `vectorize` may use the wide instructions.

use fearless_simd::prelude::*;

use super::Slot;
use super::batch::{Batch, Rolling, Surface};
use super::lanes::{Address, Lanes};
use super::vectors::{Sweep, Vectors, Window};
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
            velocity: Vectors { x, y, z },
            rim: Vectors::new(rim_x, rim_y, rim_z),
            inverse_mass,
            inverse_rim_mass,
        }
    }

    #[inline(always)]
    fn scatter(&self, window: Window<L>, slots: &mut [Slot], addresses: &[Address; WIDTH]) {
        let (Vectors { x, y, z }, rim) = (self.velocity, self.rim);
        let (inverse_mass, inverse_rim_mass) = (self.inverse_mass, self.inverse_rim_mass);
        let columns = [x, y, z, rim.x, rim.y, rim.z, inverse_mass, inverse_rim_mass];
        (window.lanes).scatter(slots, &addresses[window.start..], columns);
    }
}

/// The working values of one vector of contacts, which each stage passes on to the next.
#[derive(Clone, Copy)]
pub(super) struct Contacts<L: Lanes, const BOUNDARY: bool> {
    first: Side<L>,
    /// At a boundary, the second side has no inverse mass and is never written back.
    second: Side<L>,
    /// The new normal impulse.
    load: L::Vector,
    /// The normal impulse that the coefficients of friction and rolling multiply, or 1 if the bounds are fixed.
    bound: L::Vector,
    /// The impulse or couple that the velocities already include.
    old: Vectors<L>,
    /// The friction impulse or couple that is to replace `old`.
    trial: Vectors<L>,
    /// The diagonal entry of `G M⁻¹ Gᵀ` that weighs the change.
    weight: L::Vector,
}

impl<L: Lanes, const BOUNDARY: bool> Contacts<L, BOUNDARY> {
    #[inline(always)]
    pub fn zero(window: Window<L>) -> Self {
        let zero = window.splat(0.0);
        let zeros = Vectors::new(zero, zero, zero);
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
    pub fn solve_sticking(&mut self, window: Window<L>, batch: &Batch, sweep: Sweep) {
        let Self { first, second, .. } = self;
        let (normal, compliance) = (window.load3(&batch.normal), window.load(&batch.compliance));
        let normal_diagonal = first.inverse_mass + second.inverse_mass;
        let tangent_mass = window.splat(1.0)
            / (normal_diagonal + (first.inverse_rim_mass + second.inverse_rim_mass));
        let old = window.extrapolate(&batch.impulse, sweep);
        let velocity = first.velocity - second.velocity;
        let (old_load, separating) = (old.dot(normal), velocity.dot(normal));
        let residual = window.load(&batch.target) - compliance * old_load - separating;
        self.load = old_load + residual / (normal_diagonal + compliance);
        let rims = if BOUNDARY {
            first.rim
        } else {
            first.rim + second.rim
        };
        let sticking = old - (velocity - rims.cross(normal)).scaled(tangent_mass);
        self.trial = sticking - normal.scaled(old_load - separating * tangent_mass);
        (self.old, self.weight) = (old, normal_diagonal);
    }

    /// Keeps the normal impulse from pulling.
    #[inline(always)]
    pub fn bound_load(&mut self, window: Window<L>, sweep: Sweep) {
        self.load = self.load.max(0.0);
        self.bound = if sweep.has_fixed_bounds {
            window.splat(1.0)
        } else {
            self.load
        };
    }

    /// Lets the normal impulse pull as far as cohesion allows, and adds a share of the attraction to the size.
    #[inline(always)]
    pub fn bound_cohesive_load(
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

    /// Adds these contacts' terms of [`Sweeper::imbalance`](crate::iteration::Sweeper::imbalance).
    #[inline(always)]
    pub fn add_imbalance(
        &self,
        window: Window<L>,
        batch: &Batch,
        current: usize,
        [residual, work, _]: &mut [Row; 3],
    ) {
        let normal = window.load3(&batch.normal);
        let load = window.load3(&batch.impulse[current & 1]).dot(normal);
        let give = window.load(&batch.compliance) * load;
        let separating = (self.first.velocity - self.second.velocity).dot(normal);
        window.add(
            residual,
            load.max(0.0) * (window.load(&batch.target) - give - separating),
        );
        window.add(work, load * give);
    }

    /// Finds the couple that would stop all relative spin.
    #[inline(always)]
    pub fn solve_rolling(
        &mut self,
        window: Window<L>,
        batch: &Batch,
        rolling: &Rolling,
        sweep: Sweep,
    ) {
        let (normal, [near, far]) = (window.load3(&batch.normal), Self::levers(window, rolling));
        self.weight = self.first.inverse_rim_mass * (near * near)
            + self.second.inverse_rim_mass * (far * far);
        self.old = window.extrapolate(&rolling.couple, sweep);
        let spin = self.first.rim.scaled(near) - self.second.rim.scaled(far);
        let locking = self.old - spin.scaled(window.splat(1.0) / self.weight);
        self.trial =
            locking - normal.scaled(locking.dot(normal) * window.load(&rolling.free_twist));
    }

    /// Shortens `trial` to at most `coefficient × bound`, which projects it on the friction or rolling disc.
    #[inline(always)]
    pub fn clip(&mut self, window: Window<L>, coefficient: &Row) {
        let length = (self.trial.dot(self.trial) + f32::MIN_POSITIVE).sqrt();
        self.trial = self
            .trial
            .scaled((window.load(coefficient) * self.bound).min(length) / length);
    }

    /// Stores the new impulse, adds its change and size to the sums, and applies the change to the spheres.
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
        self.apply_impulse(window, batch, step);
    }

    /// Stores the new couple, adds its change to the sums, and applies the change to the spheres.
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
        self.apply_couple(window, rolling, step);
    }

    /// Applies an impulse at the contact point.
    #[inline(always)]
    pub fn apply_impulse(&mut self, window: Window<L>, batch: &Batch, impulse: Vectors<L>) {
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
    pub fn apply_couple(&mut self, window: Window<L>, rolling: &Rolling, couple: Vectors<L>) {
        let (Self { first, second, .. }, [near, far]) = (self, Self::levers(window, rolling));
        first.rim = first.rim + couple.scaled(first.inverse_rim_mass * near);
        if !BOUNDARY {
            second.rim = second.rim - couple.scaled(second.inverse_rim_mass * far);
        }
    }

    /// Each side's `r*/r`, which turns its rim velocity into its spin times `r*`.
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
