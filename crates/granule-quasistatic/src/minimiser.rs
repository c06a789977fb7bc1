//! Finding the nearest static state.

use std::ops::ControlFlow;

use crate::convergence::{Balance, Convergence, Scales};
use crate::error::require;
use crate::{Outcome, Packing, PackingError, Progress, fast, trust_region};

/// How to minimise.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Minimiser {
    /// The algorithm.
    pub method: Method,
    /// Stop when the rms net force on a particle is this share of the mean contact force, or is down to rounding.
    pub tolerance: f64,
    /// Stop after this many iterations in any case.
    pub max_iterations: u64,
}

impl Default for Minimiser {
    fn default() -> Self {
        Self {
            method: Method::Lbfgs,
            tolerance: 1e-8,
            max_iterations: 1_000_000,
        }
    }
}

/// A way to minimise. Each may end in another local minimum.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Limited-memory BFGS, vectorised, on the current rayon pool. The result depends on neither the number of
    /// threads nor the instruction set. An iteration is one evaluation of the forces.
    Lbfgs,
    /// The paper's trust region with Steihaug's conjugate gradients. An iteration is one step of its Algorithm 1.
    TrustRegion,
}

/// The result of a minimisation.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Relaxation {
    /// How the minimisation ended.
    pub outcome: Outcome,
    /// The number of iterations.
    pub iterations: u64,
    /// The number of evaluations of the forces and of products with the Hessian.
    pub evaluations: u64,
}

impl Minimiser {
    /// Moves the particles to a local minimum of the energy.
    pub fn relax<const D: usize>(
        &self,
        packing: &mut Packing<D>,
    ) -> Result<Relaxation, PackingError> {
        self.relax_watched(packing, |_| ControlFlow::Continue(()))
    }

    /// Like [`relax`](Self::relax), but tells `watch` of the start and of each iteration. It may stop the work.
    pub fn relax_watched<const D: usize>(
        &self,
        packing: &mut Packing<D>,
        mut watch: impl FnMut(&Progress) -> ControlFlow<()> + Send,
    ) -> Result<Relaxation, PackingError> {
        let is_share = (0.0..1.0).contains(&self.tolerance);
        require(is_share, "the tolerance", "from 0 to below 1")?;
        packing.validate()?;
        let mut convergence = Convergence {
            tolerance: self.tolerance,
            max_iterations: self.max_iterations,
            scales: Scales::new(packing),
            watch: &mut watch,
            iterations: 0,
            evaluations: 0,
        };
        let outcome = if self.max_iterations == 0 {
            let contacts = packing.contacts()?;
            let balance = Balance::new(&contacts, &packing.gradient_of(&contacts));
            let energy = packing.elastic_energy(&contacts) + packing.weight_energy();
            convergence.evaluations = 1;
            (convergence.judge(&balance, energy)).unwrap_or(Outcome::Unfinished)
        } else {
            packing.separate_coincident();
            packing.wrap();
            // Entering the pool once spares every iteration a hand-over between threads.
            let outcome = rayon::scope(|_| match self.method {
                Method::Lbfgs => fast::relax(packing, &mut convergence),
                Method::TrustRegion => trust_region::relax(packing, &mut convergence),
            });
            packing.wrap();
            outcome
        };
        Ok(Relaxation {
            outcome,
            iterations: convergence.iterations,
            evaluations: convergence.evaluations,
        })
    }
}
