//! Finding the nearest static state.

use std::mem;
use std::ops::ControlFlow;

use granule_state::State;

use crate::convergence::{Balance, Convergence, PACKING, Scales, WORK, Watcher};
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
        self.relax_from(packing, None, &mut watch)
    }

    /// Relaxes a packing, at a `pressure` if one is given, in a way that can be paused and taken up with the same bits.
    ///
    /// `paused` is empty at the start. If `watch` stops the work, `paused` is filled with all that is needed to go on,
    /// and otherwise it is left empty. To go on, call this again with the same settings. The counts then include the
    /// earlier calls.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    /// use granule_quasistatic::{Minimiser, Outcome, Packing};
    ///
    /// let (minimiser, mut paused) = (Minimiser::default(), Default::default());
    /// let mut packing = Packing::<2>::random(50, 0.88, 2.0, 1)?;
    /// let mut unbroken = packing.clone();
    /// while minimiser.proceed(&mut packing, None, &mut paused, |_| ControlFlow::Break(()))?.outcome == Outcome::Stopped {}
    /// minimiser.relax(&mut unbroken)?;
    /// assert_eq!(packing.positions, unbroken.positions);
    /// # Ok::<(), granule_quasistatic::PackingError>(())
    /// ```
    pub fn proceed<const D: usize>(
        &self,
        packing: &mut Packing<D>,
        pressure: Option<f64>,
        paused: &mut State,
        mut watch: impl FnMut(&Progress) -> ControlFlow<()> + Send,
    ) -> Result<Relaxation, PackingError> {
        match pressure {
            Some(pressure) => self.compress_from(packing, pressure, Some(paused), &mut watch),
            None => self.relax_from(packing, Some(paused), &mut watch),
        }
    }

    pub(crate) fn relax_from<const D: usize>(
        &self,
        packing: &mut Packing<D>,
        mut paused: Option<&mut State>,
        watch: Watcher<'_>,
    ) -> Result<Relaxation, PackingError> {
        let is_share = (0.0..1.0).contains(&self.tolerance);
        require(is_share, "the tolerance", "from 0 to below 1")?;
        let earlier = (paused.as_deref_mut().map(mem::take)).filter(|state| state.has(WORK));
        let mut counts = [0; 2];
        if let Some(earlier) = &earlier {
            packing.restore(earlier, PACKING)?;
            counts = earlier.get(WORK)?;
        }
        packing.validate()?;
        let mut convergence = Convergence {
            tolerance: self.tolerance,
            max_iterations: self.max_iterations,
            scales: Scales::new(packing),
            watch: &mut |progress| watch(progress),
            iterations: counts[0],
            evaluations: counts[1],
            paused,
        };
        let outcome = if self.max_iterations == 0 {
            let contacts = packing.contacts()?;
            let balance = Balance::new(&contacts, &packing.gradient_of(&contacts));
            let energy = packing.elastic_energy(&contacts) + packing.weight_energy();
            convergence.evaluations = 1;
            (convergence.judge(&balance, energy)).unwrap_or(Outcome::Unfinished)
        } else {
            if earlier.is_none() {
                packing.separate_coincident();
                packing.wrap();
            }
            // Entering the pool once spares every iteration a hand-over between threads.
            let outcome = rayon::scope(|_| match self.method {
                Method::Lbfgs => fast::relax(packing, &mut convergence, earlier),
                Method::TrustRegion => trust_region::relax(packing, &mut convergence, earlier),
            })?;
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
