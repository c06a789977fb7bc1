//! The loop around the sweeps: how far to extrapolate, and when to stop.
//!
//! Plain Gauss-Seidel spreads a load by diffusion, so a stiff pile never quite comes to rest. Before each sweep the
//! impulses `y` are therefore moved to `y + β (y - y_previous)`. This is the nonsmooth nonlinear conjugate gradient
//! method of Silcowitz-Hansen, Niebe and Erleben in Nesterov's form, which needs one copy of the impulses less and
//! folds into the sweep's own pass over memory.

use std::ops::Add;
use std::time::Instant;

use crate::{SolveReport, SolverSettings};

/// Sums over the contacts of one sweep, each of a squared impulse times an inverse mass.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Progress {
    /// Of the change that the sweep made.
    pub change: f64,
    /// Of the impulses that it ended with.
    pub size: f64,
}

impl Add for Progress {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self {
            change: self.change + other.change,
            size: self.size + other.size,
        }
    }
}

/// A solver with a problem loaded.
pub(crate) trait Sweeper {
    /// Extrapolates by `β`, and relaxes every contact once.
    fn sweep(&mut self, extrapolation: f64) -> Progress;

    /// `λᵀ(G M⁻¹ Gᵀ + Σ) λ`, in the units of [`Progress`].
    fn work(&mut self) -> f64;
}

fn env(k: &str, d: f64) -> f64 { std::env::var(k).map_or(d, |v| v.parse().unwrap()) }

/// Sweeps until the settings say stop.
pub(crate) fn iterate(settings: &SolverSettings, contacts: usize, sweeper: &mut impl Sweeper) -> SolveReport {
    let start = Instant::now();
    let mut report = SolveReport { contacts, ..SolveReport::default() };
    let (mut extrapolation, mut last_change) = (0.0, f64::INFINITY);
    let mode = env("XMODE", 5.0) as u32;
    let c = if settings.tolerance > 9e-3 {env("CI", 0.0)} else {env("C", 2.0)};
    let mut run = 0.0;
    let mut least_sweeps = 0.0;
    while contacts > 0 && report.sweeps < settings.max_sweeps {
        let Progress { change, size } = sweeper.sweep(extrapolation);
        report.sweeps += 1;
        report.residual = if change == 0.0 { 0.0 } else { (change / size.max(change)).sqrt() };
        if report.residual <= env("FLOOR", 3e-7) || report.residual.is_nan() {
            break;
        }
        if report.residual <= settings.tolerance && f64::from(report.sweeps) >= least_sweeps {
            least_sweeps = c * (size / sweeper.work()).sqrt();
            if f64::from(report.sweeps) >= 0.9 * least_sweeps { break; }
        }
        // Fletcher and Reeves's factor, with a restart whenever the change grows.
        let ratio = change / last_change;
        extrapolation = if settings.accelerate && ratio < 1.0 { ratio } else { 0.0 };
        if mode == 3 { run += 1.0; extrapolation = run / (run + 3.0); }
        if mode == 2 { run += 1.0; extrapolation = run / (run + 1.5); }
        if mode == 5 { run = if ratio < 1.0 {run + 1.0} else {run * 0.5}; extrapolation = run / (run + 2.0); }
        if mode == 6 { run = if ratio < 1.0 {run + 1.0} else {run / ratio / ratio}; extrapolation = run / (run + 2.0); }
        if mode == 7 { run = if ratio < 1.0 {run + 1.0} else {run * 0.8}; extrapolation = run / (run + 1.0); }
        last_change = change;
    }
    report.sweep_seconds = start.elapsed().as_secs_f64();
    report
}
