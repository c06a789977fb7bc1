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
mod paused;
mod real;

use std::any::Any;

use fearless_simd::{Level, dispatch};
use granule_state::{State, StateError};
use rayon::prelude::*;

use crate::convergence::{Balance, Convergence};
use crate::{Outcome, Packing};
use history::{Dots, History};
use kernel::Sums;
use layout::Layout;
use paused::{PausedDescent, Standing};
use real::Real;

/// Particles in a vector, at every SIMD level.
const LANES: usize = 16;

/// Particles in one task. It is fixed, so that sums are formed in the same order at any thread count.
const CHUNK: usize = 1024;

/// The skin is halved when a list has lasted `LONG_LIFE` iterations, and widened when it has not lasted `SHORT_LIFE`.
const LONG_LIFE: u64 = 400;
const SHORT_LIFE: u64 = 60;
/// The thinnest skin, in mean diameters.
const THINNEST: f64 = 0.04;

/// No coordinate changes by more than this in a step, in mean diameters.
const LONGEST_STEP: f32 = 0.1;

/// Single precision ends when the residual is within this factor of its rounding.
const HEADROOM: f64 = 30.0;

/// After so many failed steps in a row, the history is dropped. After twice as many, the search ends.
const PATIENCE: u32 = 20;

/// Minimises a [`Packing`] of either dimension. This function is not generic, so that the kernels are compiled in this
/// crate and only once.
pub(crate) fn relax(
    packing: &mut dyn Any,
    convergence: &mut Convergence,
    earlier: Option<State>,
) -> Result<Outcome, StateError> {
    if let Some(discs) = packing.downcast_mut() {
        return relax_in::<2>(discs, convergence, earlier);
    }
    (packing.downcast_mut()).map_or(Ok(Outcome::Unfinished), |spheres| {
        relax_in::<3>(spheres, convergence, earlier)
    })
}

fn relax_in<const D: usize>(
    packing: &mut Packing<D>,
    convergence: &mut Convergence,
    earlier: Option<State>,
) -> Result<Outcome, StateError> {
    let count = packing.radii.len();
    let mut history = History::new(D * count.next_multiple_of(LANES));
    let (mut order, mut skin, mut paused) = ((0..count as u32).collect(), 0.3, None);
    if let Some(state) = earlier {
        history.restore(&state)?;
        let descent = PausedDescent::load(&state, count)?;
        (skin, paused) = (descent.skin, Some(descent));
    }
    let (history, order, skin) = (&mut history, &mut order, &mut skin);
    let mut outcome = None;
    if !paused.as_ref().is_some_and(|paused| paused.is_double) {
        outcome = search::<f32, D>(packing, convergence, history, order, skin, paused.take());
    }
    let outcome =
        outcome.or_else(|| search::<f64, D>(packing, convergence, history, order, skin, paused));
    Ok(outcome.unwrap_or(Outcome::Unfinished))
}

/// Minimises until there is an outcome, or returns `None` when the precision `T` can do no more. `order` is the order
/// of the particles in the history's vectors. A `paused` descent is taken up first.
fn search<T: Real, const D: usize>(
    packing: &mut Packing<D>,
    convergence: &mut Convergence,
    history: &mut History,
    order: &mut Vec<u32>,
    skin: &mut f64,
    mut paused: Option<PausedDescent<D>>,
) -> Option<Outcome> {
    let widest_skin = [0.6, 0.4][D - 2];
    loop {
        // A paused descent has the positions that its list was made from, and a history in that list's order.
        let paused = paused.take();
        if paused.is_none() {
            packing.wrap();
        }
        let layout = Layout::<T, D>::new(packing, convergence.scales.diameter, *skin);
        if paused.is_none() {
            history.reorder::<D>(order, &layout.order);
        }
        order.clone_from(&layout.order);
        let mut descent = Descent::new(packing, &layout, history);
        let mut standing = match &paused {
            Some(paused) => paused.restore(&mut descent.shifts),
            None => descent.begin(convergence),
        };
        let (listed_at, is_new) = (standing.listed_at, paused.is_none());
        let end = descent.run(convergence, &mut standing, is_new && listed_at == 0);
        let shifts = descent.shifts;
        if let End::Judged(outcome) = end
            && let Some(state) = convergence.pause(outcome, packing)
        {
            history.save(state);
            PausedDescent::new(&shifts[..order.len()], *skin, standing).save(state);
        }
        layout.apply(&shifts, packing);
        match end {
            End::Judged(outcome) => return Some(outcome),
            End::Exhausted => return None,
            End::LeftSkin if convergence.iterations - listed_at < SHORT_LIFE => {
                *skin = (1.5 * *skin).min(widest_skin)
            }
            End::LeftSkin => {}
            End::Rounding => *skin = skin.min(2.0 * THINNEST),
            End::SkinTooWide => *skin = (0.5 * *skin).max(THINNEST),
        }
    }
}

/// Why a neighbour list's life ends.
enum End {
    /// The minimisation is over.
    Judged(Outcome),
    /// This precision can lower the energy no further.
    Exhausted,
    /// A step would leave the skin.
    LeftSkin,
    /// A thinner skin would do.
    SkinTooWide,
    /// The rounding of the shifts shows in the forces. In a new list they start from zero, and will stay small.
    Rounding,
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

    /// Finds the forces at the positions that the list was made from.
    fn begin(&mut self, convergence: &mut Convergence) -> Standing {
        let (here, dots) = self.evaluate();
        self.history.restart(&dots);
        convergence.evaluations += 1;
        Standing {
            listed_at: convergence.iterations,
            here,
            balance: self.layout.balance(&here, &dots),
            share: 1.0,
            failures: 0,
        }
    }

    /// Iterates until the list's life ends. The first state is judged only if it `is_unjudged`, so that each iteration
    /// is judged once.
    fn run(
        &mut self,
        convergence: &mut Convergence,
        standing: &mut Standing,
        mut is_unjudged: bool,
    ) -> End {
        let Standing {
            here,
            balance,
            share,
            failures,
            ..
        } = standing;
        let (listed_at, skin) = (standing.listed_at, self.layout.skin);
        let cap = LONGEST_STEP.min((0.45 * skin / (D as f64).sqrt()) as f32);
        loop {
            if is_unjudged
                && let Some(outcome) = convergence.judge(balance, self.layout.energy(here))
            {
                return End::Judged(outcome);
            } else if *failures > 2 * PATIENCE {
                return End::Exhausted;
            } else if self.is_near_rounding(convergence, balance, here) {
                return match convergence.iterations - listed_at < SHORT_LIFE {
                    true => End::Exhausted,
                    false => End::Rounding,
                };
            } else if convergence.iterations - listed_at > LONG_LIFE
                && skin > THINNEST
                && here.farthest() < 0.2 * skin
            {
                return End::SkinTooWide;
            }
            let longest = self.step(*share);
            if longest > cap {
                *share *= f64::from(0.99 * cap / longest);
                self.step(*share);
            }
            let (there, dots) = self.evaluate();
            convergence.evaluations += 1;
            if there.farthest() > 0.5 * skin {
                return End::LeftSkin;
            }
            (convergence.iterations, is_unjudged) = (convergence.iterations + 1, true);
            // The slopes at both ends give the change of energy far below its own rounding.
            let [start, end] = dots.slopes();
            if end < -0.999 * start
                && there.energy() <= here.energy() + 64.0 * T::EPSILON * there.elastic
            {
                self.history.accept(&dots, *share);
                std::mem::swap(&mut self.shifts, &mut self.trial);
                (*here, *balance, *share, *failures) =
                    (there, self.layout.balance(&there, &dots), 1.0, 0);
            } else {
                let secant = start / (start - end);
                *share *= if secant > 0.1 { secant.min(0.5) } else { 0.1 };
                *failures += 1;
                if *failures == PATIENCE || start >= 0.0 {
                    self.history.forget();
                    *share = 1.0;
                }
            }
        }
    }

    fn is_near_rounding(&self, convergence: &Convergence, balance: &Balance, sums: &Sums) -> bool {
        let error = T::EPSILON
            * (sums.farthest() * self.layout.length + balance.overlaps / balance.contacts.max(1.0));
        T::EPSILON > f64::EPSILON
            && convergence.scales.residual(balance)
                < HEADROOM * convergence.scales.noise(balance, error)
    }

    /// Forms a share of the next step in the history, and writes the shifts that it leads to into `trial`. Returns the
    /// step's largest coordinate.
    fn step(&mut self, share: f64) -> f32 {
        let (level, (plan, steps)) = (self.level, self.history.plan(share));
        let shifts = (self.trial.par_chunks_mut(CHUNK)).zip(self.shifts.par_chunks(CHUNK));
        (steps.par_chunks_mut(D * CHUNK).zip(shifts))
            .enumerate()
            .map(|(task, (steps, (trial, shifts)))| {
                dispatch!(level, simd => plan.form(simd, task * D * CHUNK, steps, shifts.as_flattened(), trial.as_flattened_mut()))
            })
            .reduce(|| 0.0, f32::max)
    }

    /// Finds the gradient at `trial`.
    fn evaluate(&mut self) -> (Sums, Dots) {
        let (packing, layout, trial, level) = (self.packing, self.layout, &self.trial, self.level);
        let (known, gradient, changes) = self.history.open();
        let tasks = (gradient.par_chunks_mut(D * CHUNK)).zip(changes.par_chunks_mut(D * CHUNK));
        let parts = tasks.enumerate().map(|(task, (gradient, changes))| {
            let first = task * CHUNK;
            let sums = dispatch!(level, _ => layout.gradient(packing, trial, first, gradient));
            let dots = dispatch!(level, simd => known.dots(simd, D * first, gradient, changes));
            (sums, dots)
        });
        // The parts are summed in order, so that the result does not depend on the threads.
        let parts: Vec<(Sums, Dots)> = parts.collect();
        (parts.iter()).fold(Default::default(), |sum: (Sums, Dots), part| {
            (sum.0.joined(&part.0), sum.1.joined(&part.1))
        })
    }
}
