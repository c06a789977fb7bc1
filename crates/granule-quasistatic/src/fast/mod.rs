//! The default minimiser: limited-memory BFGS, with unit steps and no line search unless a step fails.
//!
//! An iteration is two passes over memory. One forms the step from the remembered pairs ([`history`]). The other finds
//! the forces ([`kernel`]), and while they are in the cache takes every dot product that the next step needs.
//!
//! Lengths are in mean diameters and forces in those of an overlap that deep. Positions are shifts from where the
//! neighbour list was made ([`layout`]), so `f32` serves until the residual nears its rounding, and only the end is in
//! `f64`. Gradients and steps are always kept in `f32`, as only their leading digits matter.

mod history;
mod kernel;
mod layout;
mod real;

use std::any::Any;

use fearless_simd::{Level, dispatch};
use rayon::prelude::*;

use crate::minimiser::{Balance, Referee};
use crate::{Outcome, Packing};
use history::{Dots, History};
use kernel::Sums;
use layout::Layout;
use real::Real;

/// Particles in a vector, at every SIMD level.
const LANES: usize = 16;

/// Particles in one task. It is fixed, so that sums are formed in the same order at any thread count.
const CHUNK: usize = 1024;

/// The skin is halved when a list has lasted the first of these many iterations, and widened when it has not lasted
/// the second.
const LONG_LIFE: u64 = 400;
const SHORT_LIFE: u64 = 60;
const THINNEST: f64 = 0.04;

/// No coordinate changes by more than this in a step.
const LONGEST_STEP: f32 = 0.1;

/// Single precision ends when the residual is within this factor of its rounding.
const HEADROOM: f64 = 30.0;

/// After so many failed steps in a row, the history is dropped. After twice as many, the search ends.
const PATIENCE: u32 = 20;

/// Takes a [`Packing`] of either dimension. It is not generic, so that the kernels are compiled here and only once.
pub(crate) fn relax(packing: &mut dyn Any, referee: &mut Referee) -> Outcome {
    match packing.downcast_mut() {
        Some(discs) => relax_in::<2>(discs, referee),
        None => packing
            .downcast_mut()
            .map_or(Outcome::Unfinished, |spheres| {
                relax_in::<3>(spheres, referee)
            }),
    }
}

fn relax_in<const D: usize>(packing: &mut Packing<D>, referee: &mut Referee) -> Outcome {
    let mut history = History::new(D * packing.radii.len().next_multiple_of(LANES));
    let (mut order, mut skin) = ((0..packing.radii.len() as u32).collect(), 0.3);
    search::<f32, D>(packing, referee, &mut history, &mut order, &mut skin)
        .or_else(|| search::<f64, D>(packing, referee, &mut history, &mut order, &mut skin))
        .unwrap_or(Outcome::Unfinished)
}

/// Goes on until the referee ends it, or with `None` until this precision can do no more. `order` is that of the
/// history's vectors.
fn search<T: Real, const D: usize>(
    packing: &mut Packing<D>,
    referee: &mut Referee,
    history: &mut History,
    order: &mut Vec<u32>,
    skin: &mut f64,
) -> Option<Outcome> {
    let widest_skin = [0.6, 0.4][D - 2];
    loop {
        packing.wrap();
        let layout = Layout::<T, D>::new(packing, referee.scales.diameter, *skin);
        history.reorder::<D>(order, &layout.order);
        order.clone_from(&layout.order);
        let (mut descent, born) = (Descent::new(packing, &layout, history), referee.iterations);
        let end = descent.run(referee);
        let shifts = descent.shifts;
        layout.apply(&shifts, packing);
        match end {
            End::Judged(outcome) => return Some(outcome),
            End::Exhausted => return None,
            End::Outgrown if referee.iterations - born < SHORT_LIFE => {
                *skin = (1.5 * *skin).min(widest_skin)
            }
            End::Outgrown => {}
            End::Blurred => *skin = skin.min(2.0 * THINNEST),
            End::Settled => *skin = (0.5 * *skin).max(THINNEST),
        }
    }
}

/// Why a neighbour list's life ends.
enum End {
    Judged(Outcome),
    Exhausted,
    /// A step would leave the skin.
    Outgrown,
    /// A thinner skin would do.
    Settled,
    /// The shifts' rounding shows in the forces. They start from zero in a new list, and little will move now.
    Blurred,
}

/// The search while one neighbour list lasts.
struct Descent<'a, T, const D: usize> {
    packing: &'a Packing<D>,
    layout: &'a Layout<T, D>,
    history: &'a mut History,
    shifts: Vec<[T; D]>,
    trial: Vec<[T; D]>,
    level: Level,
}

impl<'a, T: Real, const D: usize> Descent<'a, T, D> {
    fn new(packing: &'a Packing<D>, layout: &'a Layout<T, D>, history: &'a mut History) -> Self {
        let shifts = vec![[T::default(); D]; layout.room()];
        Self {
            packing,
            layout,
            history,
            trial: shifts.clone(),
            shifts,
            level: Level::new(),
        }
    }

    fn run(&mut self, referee: &mut Referee) -> End {
        let (mut here, dots) = self.evaluate();
        self.history.restart(&dots);
        referee.evaluations += 1;
        let (born, skin) = (referee.iterations, self.layout.skin);
        let (mut share, mut failures) = (1.0, 0);
        let cap = LONGEST_STEP.min((0.45 * skin / (D as f64).sqrt()) as f32);
        let (mut balance, mut is_new) = (self.layout.balance(&here, &dots), born == 0);
        loop {
            if is_new && let Some(outcome) = referee.judge(&balance, self.layout.energy(&here)) {
                return End::Judged(outcome);
            } else if failures > 2 * PATIENCE {
                return End::Exhausted;
            } else if self.is_near_rounding(referee, &balance, &here) {
                let is_fresh = referee.iterations - born < SHORT_LIFE;
                return if is_fresh {
                    End::Exhausted
                } else {
                    End::Blurred
                };
            } else if referee.iterations - born > LONG_LIFE
                && skin > THINNEST
                && here.farthest() < 0.2 * skin
            {
                return End::Settled;
            }
            let longest = self.step(share);
            if longest > cap {
                share *= f64::from(0.99 * cap / longest);
                self.step(share);
            }
            let (there, dots) = self.evaluate();
            referee.evaluations += 1;
            if there.farthest() > 0.5 * skin {
                return End::Outgrown;
            }
            (referee.iterations, is_new) = (referee.iterations + 1, true);
            // The slopes at both ends give the change of energy far below its own rounding.
            let [start, end] = dots.slopes();
            if end < -0.999 * start
                && there.energy() <= here.energy() + 64.0 * T::EPSILON * there.elastic
            {
                self.history.accept(&dots, share);
                std::mem::swap(&mut self.shifts, &mut self.trial);
                (here, balance, share, failures) =
                    (there, self.layout.balance(&there, &dots), 1.0, 0);
            } else {
                let secant = start / (start - end);
                (share, failures) = (
                    share * if secant > 0.1 { secant.min(0.5) } else { 0.1 },
                    failures + 1,
                );
                if failures == PATIENCE || start >= 0.0 {
                    self.history.forget();
                    share = 1.0;
                }
            }
        }
    }

    fn is_near_rounding(&self, referee: &Referee, balance: &Balance, sums: &Sums) -> bool {
        let error = T::EPSILON
            * (sums.farthest() * self.layout.length + balance.overlaps / balance.contacts.max(1.0));
        T::EPSILON > f64::EPSILON
            && referee.scales.residual(balance) < HEADROOM * referee.scales.noise(balance, error)
    }

    /// Puts a share of the next step into the history, and where it leads into `trial`. Returns its longest coordinate.
    fn step(&mut self, share: f64) -> f32 {
        let (level, (plan, steps)) = (self.level, self.history.plan(share));
        let tasks = steps.par_chunks_mut(D * CHUNK).zip(
            self.trial
                .par_chunks_mut(CHUNK)
                .zip(self.shifts.par_chunks(CHUNK)),
        );
        tasks
            .enumerate()
            .map(|(task, (steps, (trial, shifts)))| {
                dispatch!(level, simd => plan.form(simd, task * D * CHUNK, steps, shifts.as_flattened(), trial.as_flattened_mut()))
            })
            .reduce(|| 0.0, f32::max)
    }

    /// Finds the gradient at `trial`.
    fn evaluate(&mut self) -> (Sums, Dots) {
        let Self {
            packing,
            layout,
            trial,
            level,
            ..
        } = self;
        let (known, gradient, changes) = self.history.open();
        let tasks = gradient
            .par_chunks_mut(D * CHUNK)
            .zip(changes.par_chunks_mut(D * CHUNK))
            .enumerate();
        let parts: Vec<(Sums, Dots)> = tasks
            .map(|(task, (gradient, changes))| {
                let sums =
                    dispatch!(*level, _ => layout.gradient(packing, trial, task * CHUNK, gradient));
                (
                    sums,
                    dispatch!(*level, simd => known.dots(simd, task * D * CHUNK, gradient, changes)),
                )
            })
            .collect();
        parts
            .into_iter()
            .fold(Default::default(), |sum: (Sums, Dots), part| {
                (sum.0.joined(&part.0), sum.1.joined(&part.1))
            })
    }
}
