//! One time step (Servin and Wang, Algorithm 1 and appendix A).

use crate::assembly::Unknowns;
use crate::control::Verdict;
use crate::reduction::{AnyReduction, Seam};
use crate::report::{Phase, StepLog};
use crate::survey::{Solved, Survey};
use crate::{Reduction, StepError, StepReport, World};

type Fallible<T> = Result<T, StepError>;

impl World {
    /// Servin and Wang's Algorithm 1.
    fn take_step(&mut self, reduction: &mut dyn AnyReduction, log: &mut StepLog) -> Fallible<()> {
        let turn_rate = self.bodies.fastest_jointed_turn(&self.now().moment);
        (self.controller).plan(&mut self.clock, &self.physics.settings, turn_rate);
        // The reduction frees what must move, and names the parked particles that others may touch.
        Seam::refine(self, reduction)?;
        log.lap(Phase::Reduce);
        let step = &self.physics.during(self.clock);
        self.sources.emit(&mut self.particles, &self.bodies, step);
        self.bodies.anchor_new_joints(&step.moment);
        if !self.pass_if_idle(reduction)? {
            log.lap(Phase::Emit);
            self.solve_and_advance(reduction, log)?;
            log.lap(Phase::Advance);
        }
        // The reduction parks what is calm.
        Seam::coarsen(self, reduction).inspect(|()| log.lap(Phase::Reduce))
    }

    /// Repeats the solve until both the reduction and the step control accept it, and then moves everything.
    fn solve_and_advance(
        &mut self,
        reduction: &mut dyn AnyReduction,
        log: &mut StepLog,
    ) -> Fallible<()> {
        loop {
            // A reduction with modes adds the forces of a step of this length to their rates.
            reduction.predict(self);
            let (unknowns, survey) = self.solve(reduction, log)?;
            // A reduction that finds its subspace too narrow for this solution frees particles, and the solve is repeated.
            if !Seam::review(self, reduction, &unknowns.rigid)? {
                continue;
            }
            match (self.controller).judge(&survey, &mut self.clock, &self.physics.settings) {
                Verdict::Accept => {
                    self.record_surfaces(&unknowns.rigid);
                    break self.advance(&unknowns.rigid, survey.work);
                }
                Verdict::Retry => {}
                Verdict::RetryWider => {
                    (self.particles).widen_search(&survey, &self.contacts, &self.solver)
                }
            }
        }
        Ok(())
    }

    /// Finds and solves the contacts of a step of the clock's length, in the reduction's subspace. Nothing moves yet.
    fn solve(
        &mut self,
        reduction: &dyn AnyReduction,
        log: &mut StepLog,
    ) -> Fallible<(Unknowns, Survey)> {
        let (step, reduced) = (&self.physics.during(self.clock), reduction.subspace());
        let (particles, bodies, history) = (&mut self.particles, &mut self.bodies, &self.history);
        let (contacts, solver) = (&mut self.contacts, &mut self.solver);
        let control = &mut self.controller;

        self.air.iter().for_each(|air| air.blow(particles, step));
        // These are the unknowns that the world adds to the reduction's: those of free bodies and clumps.
        let mut unknowns = Unknowns::gather(particles, bodies, &self.sources, reduction, step);
        solver.presolve_joints(bodies, &mut unknowns, reduced, control, step)?;
        log.lap(Phase::Solve);
        let subspace = &unknowns.with_subspace(reduced);
        contacts.find(particles, bodies, history, subspace, control, step);
        if contacts.pairs.len() > self.most_contacts {
            return Err(StepError::TooManyContacts(contacts.pairs.len()));
        }
        let laws = control.prepare_rows(contacts, step);
        bodies.find_contacts(&mut unknowns.rigid, &laws, step.materials, &step.moment);
        log.lap(Phase::Detect);
        let subspace = &unknowns.with_subspace(reduced);
        solver.solve(contacts, history, laws, subspace, control, step)?;
        log.lap(Phase::Solve);
        solver.find_loaded(contacts);
        let solved = Solved::new(particles, bodies, contacts, &unknowns.rigid, solver, step);
        let mut survey = solved.survey(control);
        survey.is_load_held = reduced.held_load() > 0.0;
        log.add_attempt(solver.solution.report, survey.hardest_pinch);
        Ok((unknowns, survey))
    }

    /// Advances by one time step, on the current rayon pool. The result does not depend on its number of threads.
    pub fn step(
        &mut self,
        reduction: &mut (impl Reduction + Send),
    ) -> Result<StepReport, StepError> {
        self.step_with(reduction)
    }

    /// Between steps a world shows positions and velocities of the same instant. A step works with a leapfrog's, which
    /// are half a step apart, so it is wrapped in the two conversions. Under the midpoint schemes these move positions too.
    pub(crate) fn step_with(
        &mut self,
        reduction: &mut dyn AnyReduction,
    ) -> Result<StepReport, StepError> {
        let stays_idle = self.stays_idle();
        let mut step = || {
            let (mut log, steps_before) = (StepLog::start(), self.clock.steps);
            self.sources.passages.clear();
            self.forget_surface_contacts();
            self.body_powers.fill(0.0);
            self.stagger();
            let taken = self.take_step(reduction, &mut log);
            let has_moved = self.clock.steps > steps_before;
            if has_moved {
                self.book_emitted_and_drained_energy();
            }
            self.synchronise(has_moved);
            self.contacts.forget_pairs();
            let (contacts, solver) = (&self.contacts, &self.solver);
            taken.map(|()| log.finish(self.clock.step, contacts, solver, &self.controller))
        };
        // Entering the pool once spares every phase a hand-over between threads. An idle step is quicker than one hand-over.
        match stays_idle {
            true => step(),
            false => rayon::scope(|_| step()),
        }
    }
}
