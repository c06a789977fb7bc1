//! The loop around the sweeps: how to speed them up, and when to stop.
//!
//! Plain Gauss-Seidel spreads a load by diffusion. Warm-started and cut short, it turns a deep, stiff bed into a soft
//! spring that never comes to rest. Three things cure that:
//!
//! - **Extrapolation.** Before each sweep the impulses `y` move to `y + β (y - y_previous)`. This is Nesterov's
//!   method, held back whenever the change grows, because friction can make it unstable.
//! - **Balancing.** What converges last is the size of the load as a whole. Now and then all impulses are scaled by
//!   the factor that best satisfies the loaded normal rows together. Scaling keeps them inside their cones.
//! - **A least number of sweeps.** A small change says little about slow errors. The solution itself shows how slow
//!   they are: the root of `λᵀDλ / λᵀAλ`, with `A = G M⁻¹ Gᵀ + Σ` and `D` its diagonal, is about the number of layers
//!   that a load crosses, and extrapolation needs about that many sweeps. Slipping friction at a wall hides layers
//!   from that estimate, as it bears load and gives no stiffness, so the last balancing must also have been small.

use std::ops::Add;
use std::time::Instant;

use crate::{SolveReport, SolverSettings};

/// A sweep that changes the impulses by less than this share has reached the rounding of `f32`. The least number of
/// sweeps then no longer applies.
const NOISE: f64 = 3e-7;

/// Sweeps from one balancing to the next. The first comes after half as many, when local errors have faded.
const BALANCING_PERIOD: u32 = 16;

/// The sweeps that must follow a balancing, to remove the local errors that it made.
const SETTLING: u32 = 4;

/// A solve goes on while the load as a whole is off by more than this many times the tolerance.
const IMBALANCE: f64 = 40.0;

/// The greatest share by which one balancing scales the impulses. If the contacts cannot all be satisfied, the best
/// factor is unbounded.
const GREATEST_SCALING: f64 = 0.25;

/// The share of a contact's attraction that counts toward the size of the impulses. Where cohesion and repulsion
/// cancel, there would otherwise be nothing to measure the change against.
pub(crate) const COUNTED_ATTRACTION: f64 = 0.03;

/// A target that no contact can miss, in m/s.
pub(crate) const NO_BOUND: f64 = -1e15;

/// A contact bears no load if its normal impulse is above its lower bound, `-attraction`, by at most this share of the
/// attraction.
pub(crate) const AT_BOUND: f64 = 1e-5;

/// An error of the impulses and the size that it is measured against, each summed over contacts in one pass.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sums {
    pub error: f64,
    pub size: f64,
}

impl Sums {
    pub fn new(error: f64, size: f64) -> Self {
        Self { error, size }
    }

    pub fn of_size(size: f64) -> Self {
        Self::new(0.0, size)
    }
}

impl Add for Sums {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::new(self.error + other.error, self.size + other.size)
    }
}

/// A solver that holds an assembled problem.
pub(crate) trait Sweeper {
    /// Extrapolates by `β` and relaxes every contact once. The error is `ΔλᵀDΔλ` of the relaxation, and the size
    /// `λᵀDλ`.
    fn sweep(&mut self, extrapolation: f64) -> Sums;

    /// Measures how far the load as a whole is off. The error is the sum of each normal impulse times its row's
    /// residual, and the size is `λᵀAλ`. An impulse that pulls is left out of the error, as it may be at its bound,
    /// where a residual is allowed.
    fn imbalance(&mut self) -> Sums;

    /// Multiplies the impulses of the last two sweeps, and changes the velocities to match.
    fn scale(&mut self, factor: f64);

    /// Records the velocities as those of the first stage, and gives the rows their final targets. Returns whether any
    /// row changed.
    fn begin_second_stage(&mut self) -> bool;
}

/// Solves one stage or both. `held` is `λᵀDλ` of the contacts that were dropped, in the sweeper's units.
pub(crate) fn solve_stages(
    settings: &SolverSettings,
    has_second_stage: bool,
    contacts: usize,
    held: f64,
    sweeper: &mut impl Sweeper,
) -> SolveReport {
    let start = Instant::now();
    let least_sweeps = match settings.accelerate {
        true => BALANCING_PERIOD / 2 + SETTLING,
        false => 0,
    };
    let mut report = iterate(settings, least_sweeps, contacts, held, sweeper);
    if has_second_stage && sweeper.begin_second_stage() {
        let mut looser = *settings;
        looser.tolerance *= settings.second_looseness;
        report.second_sweeps = iterate(&looser, 0, contacts, held, sweeper).sweeps;
    }
    report.sweep_seconds = start.elapsed().as_secs_f64();
    report
}

/// Sweeps until the settings say stop, and at least `least_sweeps` times unless only rounding is left.
fn iterate(
    settings: &SolverSettings,
    mut least_sweeps: u32,
    contacts: usize,
    held: f64,
    sweeper: &mut impl Sweeper,
) -> SolveReport {
    let mut report = SolveReport {
        contacts,
        ..SolveReport::default()
    };
    let mut momentum = Momentum::default();
    let balances = least_sweeps > 0;
    while contacts > 0 && report.sweeps < settings.max_sweeps {
        let Sums { error, size } = sweeper.sweep(momentum.extrapolation());
        report.sweeps += 1;
        report.residual = if error == 0.0 {
            0.0
        } else {
            (error / (size + held).max(error)).sqrt()
        };
        let enough = report.sweeps >= least_sweeps || error <= NOISE * NOISE * size;
        if (enough && report.residual <= settings.tolerance) || report.residual.is_nan() {
            break;
        }
        if !settings.accelerate {
            continue;
        }
        momentum.update(error);
        if balances
            && report.sweeps % BALANCING_PERIOD == BALANCING_PERIOD / 2
            && settings.max_sweeps - report.sweeps >= SETTLING
        {
            let Sums { error, size: work } = sweeper.imbalance();
            if work > 0.0 {
                sweeper.scale(1.0 + (error / work).clamp(-GREATEST_SCALING, GREATEST_SCALING));
                momentum.last_change = None;
                let layers = (size / work).sqrt();
                let is_balanced = (error / work).abs() <= IMBALANCE * settings.tolerance;
                let next = if is_balanced {
                    SETTLING
                } else {
                    BALANCING_PERIOD + 1
                };
                least_sweeps = (layers as u32).max(report.sweeps + next);
                momentum.useful_run = 0.6 * layers;
            }
        }
    }
    report
}

/// Chooses the extrapolation `β` from the progress of the sweeps.
#[derive(Default)]
struct Momentum {
    /// The number of sweeps that count as an unbroken run of progress.
    run: f64,
    /// The cap on `run`. A longer one does nothing for the slowest error, and lets friction cycle.
    useful_run: f64,
    last_change: Option<f64>,
}

impl Momentum {
    fn extrapolation(&self) -> f64 {
        self.run / (self.run + 2.0)
    }

    fn update(&mut self, change: f64) {
        let Some(last) = self.last_change.replace(change) else {
            return;
        };
        let run = if change < last {
            self.run + 1.0
        } else {
            self.run * (last / change) * (last / change)
        };
        self.run = run.min(self.useful_run.max(f64::from(BALANCING_PERIOD / 2)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Every sweep changes the impulses by a thousandth.
    struct SlowSweeper;

    impl Sweeper for SlowSweeper {
        fn sweep(&mut self, _: f64) -> Sums {
            Sums::new(1e-6, 1.0)
        }

        fn imbalance(&mut self) -> Sums {
            Sums::of_size(1.0)
        }

        fn scale(&mut self, _: f64) {}

        fn begin_second_stage(&mut self) -> bool {
            false
        }
    }

    #[test]
    fn a_huge_held_load_does_not_make_a_real_change_pass_for_rounding() {
        let sweeps = |held| {
            solve_stages(&SolverSettings::default(), false, 1, held, &mut SlowSweeper).sweeps
        };
        assert_eq!(
            [sweeps(0.0), sweeps(1e12)],
            [BALANCING_PERIOD / 2 + SETTLING; 2]
        );
    }
}
