//! One time step (Servin and Wang, Algorithm 1 and appendix A).

use std::ops::AddAssign;
use std::time::Instant;

use crate::{Reduction, Seam, StepError, World};

/// How a step went.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct StepReport {
    /// Contacts in the continuous stage, counting those that are close but not touching.
    pub contacts: usize,
    /// Sweeps of the continuous stage.
    pub sweeps: u32,
    /// Those of them that the staggered scheme took without friction.
    ///
    /// It is shared between Granule's crates, and no part of the promised API.
    #[doc(hidden)]
    pub frictionless_sweeps: u32,
    /// The residual that it ended with.
    pub residual: f64,
    /// Contacts that rebounded.
    pub impacts: usize,
    /// Sweeps of the impact stage.
    pub impact_sweeps: u32,
    /// The mean depth of the overlaps at the start of the step, in m.
    pub mean_overlap: f64,
    /// The deepest of them, in m.
    pub max_overlap: f64,
    /// Their sum, in m.
    ///
    /// It is shared between Granule's crates, and no part of the promised API.
    #[doc(hidden)]
    pub summed_overlap: f64,
    /// Contacts times sweeps, summed over both stages.
    ///
    /// It is shared between Granule's crates, and no part of the promised API.
    #[doc(hidden)]
    pub contact_sweeps: u64,
    /// The time that those sweeps took, in s.
    pub sweep_seconds: f64,
    /// The time that each phase took.
    pub phases: PhaseSeconds,
}

/// Time on the clock for each phase of the step, in s.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PhaseSeconds {
    /// Emitting particles.
    pub emit: f64,
    /// Finding contacts.
    pub detect: f64,
    /// Refining and coarsening the reduction.
    pub reduce: f64,
    /// Assembling and solving the continuous stage.
    pub contacts: f64,
    /// Assembling and solving the impact stage.
    pub impacts: f64,
    /// Moving particles, draining sinks and recording contacts.
    pub advance: f64,
}

impl PhaseSeconds {
    /// Each phase with its name, in the order of the step.
    pub fn named(&self) -> impl Iterator<Item = (&'static str, f64)> + use<> {
        let Self {
            emit,
            detect,
            reduce,
            contacts,
            impacts,
            advance,
        } = *self;
        [
            ("emit", emit),
            ("detect", detect),
            ("reduce", reduce),
            ("contacts", contacts),
            ("impacts", impacts),
            ("advance", advance),
        ]
        .into_iter()
    }
}

impl AddAssign for PhaseSeconds {
    fn add_assign(&mut self, other: Self) {
        self.emit += other.emit;
        self.detect += other.detect;
        self.reduce += other.reduce;
        self.contacts += other.contacts;
        self.impacts += other.impacts;
        self.advance += other.advance;
    }
}

fn timed<T>(seconds: &mut f64, phase: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = phase();
    *seconds += start.elapsed().as_secs_f64();
    result
}

impl World {
    /// Drops the step's contacts, and the particles that the next step will not move.
    fn forget_step(&mut self) {
        self.contacts.pairs.clear();
        self.contacts.walls.clear();
        self.active.keep_free(&mut self.particles);
    }

    /// Advances by one time step, on the current rayon pool. The result does not depend on its number of threads.
    ///
    /// The continuous stage lands approaching particles on each other, and gives the velocities that move them. The
    /// impact stage then gives the rebounds, and the velocities that the step ends with.
    pub fn step(
        &mut self,
        reduction: &mut (impl Reduction + Send),
    ) -> Result<StepReport, StepError> {
        // Entering the pool once spares every phase a hand-over between threads.
        rayon::scope(|_| {
            self.passages.clear();
            self.move_to_midpoints();
            let report = self.take_step(reduction);
            self.move_off_midpoints(report.is_ok());
            self.forget_step();
            report
        })
    }

    fn take_step(&mut self, reduction: &mut impl Reduction) -> Result<StepReport, StepError> {
        let mut phases = PhaseSeconds::default();
        timed(&mut phases.reduce, || {
            reduction.refine(&mut Seam::new(self))
        });
        timed(&mut phases.emit, || self.emit());
        self.begin_linkages();
        let subspace = reduction.subspace();
        let mut rigids = timed(&mut phases.contacts, || {
            self.gather_rigids(&reduction.cargo().collect::<Vec<_>>())
        });
        timed(&mut phases.contacts, || {
            self.foresee_bodies(&rigids.around(subspace))
        })?;
        timed(&mut phases.detect, || {
            self.detect_contacts(&mut rigids, subspace)
        });
        let frictionless_sweeps = timed(&mut phases.contacts, || {
            self.solve_contacts(&rigids.around(subspace))
        })?;
        let mut rebound = timed(&mut phases.impacts, || {
            self.solve_impacts(&rigids.around(subspace))
        })?;
        timed(&mut phases.advance, || self.advance(&mut rebound, &rigids));
        timed(&mut phases.reduce, || {
            reduction.coarsen(&mut Seam::new(self))
        });

        let (continuous, impact, overlaps) = (
            self.solution.report,
            rebound.solution.report,
            self.contacts.overlaps,
        );
        Ok(StepReport {
            contacts: continuous.contacts,
            sweeps: continuous.sweeps,
            frictionless_sweeps,
            residual: continuous.residual,
            impacts: rebound.impacts.len(),
            impact_sweeps: impact.sweeps,
            mean_overlap: overlaps.mean(),
            max_overlap: overlaps.deepest,
            summed_overlap: overlaps.sum,
            contact_sweeps: [continuous, impact]
                .iter()
                .map(|stage| stage.contacts as u64 * u64::from(stage.sweeps))
                .sum(),
            sweep_seconds: continuous.sweep_seconds + impact.sweep_seconds,
            phases,
        })
    }
}
