//! The relaxation of a vector of contacts between spheres, in short stages (Servin and Wang, Eq. 2 to 4).
//!
//! With the normal `n` and each sphere's rim velocity `w = r ω`, the Jacobian gives the separating speed
//! `n·(v₁ - v₂)`, the slip `v₁ - v₂ - (w₁ + w₂) × n` in the tangent plane, and the rolling speed `r* (ω₁ - ω₂)`. Each
//! block of `G M⁻¹ Gᵀ` is a multiple of the identity, so a row is solved by one division and then clipped to its bound.
//! Where a side may be a small body, each stage takes its [`Levers`] in place of that simple Jacobian.
//!
//! There is no fused multiply-add and no approximate reciprocal here, as their bits differ between instruction sets.
//! Everything is inlined by force, because only code inside `vectorize` may use the wide instructions.

use fearless_simd::prelude::*;

use super::Slot;
use super::batch::{Batch, Rolling, Surface};
use super::lanes::{Address, Lanes};
use super::levers::{Arm, Levers};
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

    /// The velocity of the contact point.
    #[inline(always)]
    fn velocity_at(&self, window: Window<L>, arm: &Arm) -> Vectors<L> {
        self.velocity + self.rim.cross(window.load3(&arm.lever))
    }

    #[inline(always)]
    fn scatter(&self, window: Window<L>, slots: &mut [Slot], addresses: &[Address; WIDTH]) {
        let (Vectors { x, y, z }, rim) = (self.velocity, self.rim);
        let (inverse_mass, inverse_rim_mass) = (self.inverse_mass, self.inverse_rim_mass);
        let columns = [x, y, z, rim.x, rim.y, rim.z, inverse_mass, inverse_rim_mass];
        (window.lanes).scatter(slots, &addresses[window.start..], columns);
    }
}

/// The product `J a` of an arm's tensor with a vector.
#[inline(always)]
fn turned<L: Lanes>(window: Window<L>, arm: &Arm, Vectors { x, y, z }: Vectors<L>) -> Vectors<L> {
    let (own, across) = (window.load3(&arm.tensor[0]), window.load3(&arm.tensor[1]));
    Vectors::new(
        own.x * x + across.z * y + across.y * z,
        across.z * x + own.y * y + across.x * z,
        across.y * x + across.x * y + own.z * z,
    )
}

/// The working values of one vector of contacts, which each stage passes on to the next.
#[derive(Clone, Copy)]
pub(super) struct Contacts<L: Lanes, const BOUNDARY: bool> {
    first: Side<L>,
    /// At a boundary, the second side is never written back.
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
            Some(surface) => {
                self.second.velocity = window.load3(&surface.velocity);
                self.second.rim = window.load3(&surface.rim);
                self.second.inverse_mass = window.load(&surface.inverse_mass);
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

    /// The relative velocity of the two surfaces.
    #[inline(always)]
    fn relative_velocity(&self, window: Window<L>, levers: &Levers) -> Vectors<L> {
        let own = self.first.velocity_at(window, &levers.arms[0]);
        match BOUNDARY {
            true => own - self.second.velocity,
            false => own - self.second.velocity_at(window, &levers.arms[1]),
        }
    }

    /// As [`solve_sticking`](Self::solve_sticking), with levers. There a normal impulse also causes slip, so the friction
    /// impulse follows the normal one as it will be after its bound.
    #[inline(always)]
    pub fn solve_sticking_with_levers(
        &mut self,
        window: Window<L>,
        (batch, levers): (&Batch, &Levers),
        attraction: Option<&Row>,
        sweep: Sweep,
    ) {
        let (normal, compliance) = (window.load3(&batch.normal), window.load(&batch.compliance));
        self.old = window.extrapolate(&batch.impulse, sweep);
        self.weight = window.load(&levers.normal_diagonal);
        let (velocity, old_load) = (self.relative_velocity(window, levers), self.old.dot(normal));
        let residual = window.load(&batch.target) - compliance * old_load - velocity.dot(normal);
        let least = match attraction {
            Some(attraction) => -window.load(attraction),
            None => window.splat(0.0),
        };
        self.load = (old_load + residual / (self.weight + compliance)).max(least);
        let slip = velocity
            + window
                .load3(&levers.normal_response)
                .scaled(self.load - old_load);
        let sticking = self.old - slip.scaled(window.load(&levers.tangent_mass));
        self.trial = sticking - normal.scaled(sticking.dot(normal));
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
        (batch, levers): (&Batch, Option<&Levers>),
        current: usize,
        [residual, work, _]: &mut [Row; 3],
    ) {
        let normal = window.load3(&batch.normal);
        let load = window.load3(&batch.impulse[current & 1]).dot(normal);
        let give = window.load(&batch.compliance) * load;
        let separating = match levers {
            Some(levers) => self.relative_velocity(window, levers).dot(normal),
            None => (self.first.velocity - self.second.velocity).dot(normal),
        };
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
        (batch, levers): (&Batch, Option<&Levers>),
        rolling: &Rolling,
        sweep: Sweep,
    ) {
        let (normal, [near, far]) = (
            window.load3(&batch.normal),
            Self::rolling_levers(window, rolling),
        );
        self.weight = match levers {
            Some(levers) => window.load(&levers.spin_diagonal),
            None => {
                self.first.inverse_rim_mass * (near * near)
                    + self.second.inverse_rim_mass * (far * far)
            }
        };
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
        (batch, levers): (&mut Batch, Option<&Levers>),
        sweep: Sweep,
        [change, size, _]: &mut [Row; 3],
    ) {
        let impulse = window.load3(&batch.normal).scaled(self.load) + self.trial;
        let step = impulse - self.old;
        window.store3(&mut batch.impulse[!sweep.current & 1], impulse);
        window.add(change, self.weight * step.dot(step));
        window.add(size, self.weight * impulse.dot(impulse));
        self.apply_impulse(window, (batch, levers), step);
    }

    /// Stores the new couple, adds its change to the sums, and applies the change to the spheres.
    #[inline(always)]
    pub fn accept_couple(
        &mut self,
        window: Window<L>,
        (rolling, levers): (&mut Rolling, Option<&Levers>),
        sweep: Sweep,
        [_, _, change]: &mut [Row; 3],
    ) {
        let step = self.trial - self.old;
        window.store3(&mut rolling.couple[!sweep.current & 1], self.trial);
        window.add(change, self.weight * step.dot(step));
        self.apply_couple(window, (rolling, levers), step);
    }

    /// Applies an impulse at the contact point.
    #[inline(always)]
    pub fn apply_impulse(
        &mut self,
        window: Window<L>,
        (batch, levers): (&Batch, Option<&Levers>),
        impulse: Vectors<L>,
    ) {
        let Self { first, second, .. } = self;
        first.velocity = first.velocity + impulse.scaled(first.inverse_mass);
        if !BOUNDARY {
            second.velocity = second.velocity - impulse.scaled(second.inverse_mass);
        }
        if let Some(Levers {
            arms: [own, other], ..
        }) = levers
        {
            first.rim = first.rim + turned(window, own, window.load3(&own.lever).cross(impulse));
            if !BOUNDARY {
                let turning = window.load3(&other.lever).cross(impulse);
                second.rim = second.rim - turned(window, other, turning);
            }
            return;
        }
        let turning = impulse.cross(window.load3(&batch.normal));
        first.rim = first.rim + turning.scaled(first.inverse_rim_mass);
        if !BOUNDARY {
            second.rim = second.rim + turning.scaled(second.inverse_rim_mass);
        }
    }

    /// Applies a couple.
    #[inline(always)]
    pub fn apply_couple(
        &mut self,
        window: Window<L>,
        (rolling, levers): (&Rolling, Option<&Levers>),
        couple: Vectors<L>,
    ) {
        let (Self { first, second, .. }, [near, far]) =
            (self, Self::rolling_levers(window, rolling));
        if let Some(Levers {
            arms: [own, other], ..
        }) = levers
        {
            first.rim = first.rim + turned(window, own, couple.scaled(near));
            if !BOUNDARY {
                second.rim = second.rim - turned(window, other, couple.scaled(far));
            }
            return;
        }
        first.rim = first.rim + couple.scaled(first.inverse_rim_mass * near);
        if !BOUNDARY {
            second.rim = second.rim - couple.scaled(second.inverse_rim_mass * far);
        }
    }

    /// Each side's `r*/r`, which turns its rim velocity into its spin times `r*`.
    #[inline(always)]
    fn rolling_levers(window: Window<L>, rolling: &Rolling) -> [L::Vector; 2] {
        let (one, near) = (window.splat(1.0), window.load(&rolling.lever));
        if BOUNDARY {
            [one, one]
        } else {
            [near, one - near]
        }
    }
}
