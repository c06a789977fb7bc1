//! Knowing when a minimisation has found a static state.

use std::ops::ControlFlow;

use granule_state::{State, stored};

use crate::Packing;
use crate::contacts::Contact;
use crate::vector::{dot, inner};

/// A packing is not jammed once its overlaps, summed and shared among the particles, are under this share of a
/// diameter.
const UNJAMMED_OVERLAP: f64 = 1e-9;

/// The keys under which every paused minimisation has its packing, and its counts of iterations and evaluations.
pub(crate) const PACKING: &str = "packing";
pub(crate) const WORK: &str = "work";

/// How a minimisation ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// The contacts bear forces, and these balance.
    Jammed,
    /// Nothing overlaps any more.
    NotJammed,
    /// The iterations ran out, or no step lowered the energy.
    Unfinished,
    /// The caller stopped it.
    Stopped,
}

/// The state after an iteration.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The iterations so far.
    pub iterations: u64,
    /// The potential energy. The default method knows it to about six digits until it is near the end.
    pub energy: f64,
    /// The rms net force over the mean contact force, which [the tolerance](crate::Minimiser::tolerance) bounds.
    pub residual: f64,
}

/// A function that is told of each iteration, and may stop the work.
pub(crate) type Watcher<'a> = &'a mut (dyn FnMut(&Progress) -> ControlFlow<()> + Send);

/// Sums over a packing that say how near it is to equilibrium: the number of contacts, their forces and overlaps, and
/// the squares of the particles' net forces.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Balance {
    pub contacts: f64,
    pub forces: f64,
    pub overlaps: f64,
    pub squared_gradient: f64,
}

stored!(Balance {
    "contacts" => contacts,
    "forces" => forces,
    "overlaps" => overlaps,
    "squared_gradient" => squared_gradient,
});

impl Balance {
    pub fn new<const D: usize>(contacts: &[Contact<D>], gradient: &[[f64; D]]) -> Self {
        let (forces, overlaps) = contacts.iter().fold((0.0, 0.0), |sums, contact| {
            (sums.0 + contact.force, sums.1 + contact.overlap)
        });
        Self {
            contacts: contacts.len() as f64,
            forces,
            overlaps,
            squared_gradient: inner(gradient, gradient),
        }
    }
}

/// What a packing's forces and overlaps are measured against.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scales {
    count: f64,
    pub diameter: f64,
    mean_weight: f64,
    /// The longest side of the cell.
    extent: f64,
}

impl Scales {
    pub fn new<const D: usize>(packing: &Packing<D>) -> Self {
        let count = packing.radii.len() as f64;
        Self {
            count,
            diameter: packing.mean_diameter(),
            mean_weight: dot(packing.weight, packing.weight).sqrt()
                * packing.volumes().sum::<f64>()
                / count,
            extent: packing.size.into_iter().fold(0.0, f64::max),
        }
    }

    pub fn is_unjammed(&self, balance: &Balance) -> bool {
        self.mean_weight == 0.0 && balance.overlaps <= UNJAMMED_OVERLAP * self.diameter * self.count
    }

    /// The rms net force over the mean contact force, or over the mean weight while that is more.
    pub fn residual(&self, balance: &Balance) -> f64 {
        let typical = (balance.forces / balance.contacts.max(1.0)).max(self.mean_weight);
        if balance.squared_gradient == 0.0 {
            0.0
        } else {
            (balance.squared_gradient / self.count).sqrt() / typical
        }
    }

    /// The residual that errors of this size in the positions would cause.
    pub fn noise(&self, balance: &Balance, error: f64) -> f64 {
        if balance.overlaps > 0.0 {
            error * balance.contacts / balance.overlaps
        } else {
            0.0
        }
    }
}

/// Counts the work, tells the watcher, and says when to stop.
pub(crate) struct Convergence<'a> {
    pub tolerance: f64,
    pub max_iterations: u64,
    pub scales: Scales,
    pub watch: Watcher<'a>,
    pub iterations: u64,
    pub evaluations: u64,
    /// Where a method that is stopped leaves all that it needs to go on, if the caller wants that.
    pub paused: Option<&'a mut State>,
}

impl Convergence<'_> {
    /// Saves what every paused minimisation has, and gives the state for the method to add its own. It gives `None`
    /// unless the work was stopped and the caller wants to take it up later.
    pub fn pause<const D: usize>(
        &mut self,
        outcome: Outcome,
        packing: &Packing<D>,
    ) -> Option<&mut State> {
        let state = (self.paused.as_deref_mut()).filter(|_| outcome == Outcome::Stopped)?;
        packing.save(state, PACKING);
        state.put(WORK, &[self.iterations, self.evaluations]);
        Some(state)
    }

    /// Tells the watcher of a state, and returns the outcome if the minimisation ends there.
    pub fn judge(&mut self, balance: &Balance, energy: f64) -> Option<Outcome> {
        let (scales, iterations) = (self.scales, self.iterations);
        let residual = scales.residual(balance);
        let flow = (self.watch)(&Progress {
            iterations,
            energy,
            residual,
        });
        // Rounding the positions must not take the residual back over the tolerance.
        let rounding = (scales.noise(balance, f64::EPSILON * scales.extent)).min(1e-3);
        let margin = if iterations > 0 { rounding } else { 0.0 };
        // Work that cannot go on is not paused, since it would not be judged again when it is taken up.
        let is_over = iterations >= self.max_iterations || residual.is_nan();
        if scales.is_unjammed(balance) {
            Some(Outcome::NotJammed)
        } else if residual <= (self.tolerance - margin).max(rounding) {
            Some(Outcome::Jammed)
        } else if flow.is_break() && !(is_over && self.paused.is_some()) {
            Some(Outcome::Stopped)
        } else {
            is_over.then_some(Outcome::Unfinished)
        }
    }
}
