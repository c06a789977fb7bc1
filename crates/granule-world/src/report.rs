//! What a step reports about itself.

use std::ops::AddAssign;
use std::time::Instant;

use granule_mcp::SolveReport;

use crate::contacts::{Contacts, Preload};
use crate::control::Controller;
use crate::solve::ContactSolver;
use crate::{Pinch, StepLimit, stored};

/// How a step went.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct StepReport {
    /// The step's length, in s.
    pub time_step: f64,
    /// What kept the step from being longer. For a fixed step, this is what would have limited an adaptive one.
    pub limit: StepLimit,
    /// The number of attempts at the step that were given up, in favour of a shorter step or a wider search for contacts.
    pub repeats: u32,
    /// The step's length divided by what its limit allows. Above 1 the step was too long, as a fixed step may be.
    pub overrun: f64,
    /// The hardest that a driven body pinched particles against another, if any did.
    pub pinch: Option<Pinch>,
    /// Whether this was the first step, and the particles filled a closed space with overlaps that do not give their load.
    pub lacks_preload: bool,
    /// The number of contacts in the solve, counting those that are close but not touching.
    pub contacts: usize,
    /// The solver's sweeps in the first stage, which finds the velocities that move the particles.
    pub sweeps: u32,
    /// The number of those sweeps that the staggered scheme took without friction.
    pub frictionless_sweeps: u32,
    /// The residual that the solve ended with.
    pub residual: f64,
    /// The number of contacts that rebounded.
    pub impacts: usize,
    /// The solver's sweeps in the second stage, which finds the velocities that the particles keep.
    pub impact_sweeps: u32,
    /// The mean depth of the overlaps at the start of the step, in m.
    pub mean_overlap: f64,
    /// The depth of the deepest overlap, in m.
    pub max_overlap: f64,
    /// The sum of the overlaps' depths, in m.
    pub summed_overlap: f64,
    /// Contacts times sweeps, summed over both stages and all attempts.
    pub contact_sweeps: u64,
    /// The wall-clock time that all sweeps took, in s.
    pub sweep_seconds: f64,
    /// The wall-clock time that each phase took.
    pub phases: PhaseSeconds,
}

/// Wall-clock time for each phase of the step, in s.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PhaseSeconds {
    /// Emitting particles.
    pub emit: f64,
    /// Finding contacts.
    pub detect: f64,
    /// Refining and coarsening the reduction.
    pub reduce: f64,
    /// Assembling and solving both stages.
    pub contacts: f64,
    /// Surveying the solved impacts and loads, for the energy ledger and the next step's length.
    pub impacts: f64,
    /// Moving particles, draining sinks and recording contacts.
    pub advance: f64,
}

impl PhaseSeconds {
    /// Each phase with its name, in the order of the step.
    pub fn named(&self) -> impl Iterator<Item = (&'static str, f64)> + use<> {
        [
            ("emit", self.emit),
            ("detect", self.detect),
            ("reduce", self.reduce),
            ("contacts", self.contacts),
            ("impacts", self.impacts),
            ("advance", self.advance),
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

stored!(PhaseSeconds {
    "emit" => emit, "detect" => detect, "reduce" => reduce, "contacts" => contacts, "impacts" => impacts,
    "advance" => advance
});
stored!(StepReport {
    "contacts" => contacts, "sweeps" => sweeps, "frictionless_sweeps" => frictionless_sweeps, "residual" => residual,
    "impacts" => impacts, "impact_sweeps" => impact_sweeps, "mean_overlap" => mean_overlap, "max_overlap" => max_overlap,
    "summed_overlap" => summed_overlap, "contact_sweeps" => contact_sweeps, "sweep_seconds" => sweep_seconds,
    "phases" => phases; "time_step" => time_step, "limit" => limit, "repeats" => repeats, "overrun" => overrun,
    "pinch" => pinch, "lacks_preload" => lacks_preload
});

/// The fields of [`PhaseSeconds`].
#[derive(Clone, Copy)]
pub(crate) enum Phase {
    Emit,
    Detect,
    Reduce,
    Solve,
    Survey,
    Advance,
}

/// Gathers a report while a step is taken.
pub(crate) struct StepLog {
    report: StepReport,
    last_lap: Instant,
}

impl StepLog {
    pub fn start() -> Self {
        Self {
            report: StepReport::default(),
            last_lap: Instant::now(),
        }
    }

    /// Counts the time since the last lap toward a phase.
    pub fn lap(&mut self, phase: Phase) {
        let (phases, now) = (&mut self.report.phases, Instant::now());
        *match phase {
            Phase::Emit => &mut phases.emit,
            Phase::Detect => &mut phases.detect,
            Phase::Reduce => &mut phases.reduce,
            Phase::Solve => &mut phases.contacts,
            Phase::Survey => &mut phases.impacts,
            Phase::Advance => &mut phases.advance,
        } += (now - std::mem::replace(&mut self.last_lap, now)).as_secs_f64();
    }

    /// Counts the solver's work in an attempt, whether or not that attempt will be accepted, and ends its survey's lap.
    pub fn add_attempt(&mut self, solved: SolveReport, pinch: Option<Pinch>) {
        let sweeps = u64::from(solved.sweeps + solved.second_sweeps);
        self.report.contact_sweeps += solved.contacts as u64 * sweeps;
        self.report.sweep_seconds += solved.sweep_seconds;
        self.report.pinch = pinch;
        self.lap(Phase::Survey);
    }

    /// Completes the report from the accepted attempt, which was `time_step` seconds long.
    pub fn finish(
        self,
        time_step: f64,
        contacts: &Contacts,
        solver: &ContactSolver,
        controller: &Controller,
    ) -> StepReport {
        let (solved, overlaps) = (solver.solution.report, contacts.overlaps);
        StepReport {
            time_step,
            limit: controller.bound.cause,
            repeats: controller.repeats,
            overrun: time_step / controller.bound.step,
            lacks_preload: contacts.preload == Preload::Unknown,
            contacts: solved.contacts,
            sweeps: solved.sweeps,
            frictionless_sweeps: solver.frictionless_sweeps,
            residual: solved.residual,
            impacts: solver.loaded.rebounds,
            impact_sweeps: solved.second_sweeps,
            mean_overlap: overlaps.sum / overlaps.count.max(1) as f64,
            max_overlap: overlaps.deepest,
            summed_overlap: overlaps.sum,
            ..self.report
        }
    }
}
