//! One time step (Servin and Wang, Algorithm 1 and appendix A).

use crate::assembly::SolverBodies;
use crate::control::Verdict;
use crate::reduction::{AnyReduction, Seam};
use crate::report::{Phase, StepLog};
use crate::survey::{Solved, Survey};
use crate::{Reduction, StepError, StepReport, World};

impl World {
    /// Servin and Wang's Algorithm 1, with its solve repeated until the step control accepts it.
    fn take_step(
        &mut self,
        reduction: &mut dyn AnyReduction,
        log: &mut StepLog,
    ) -> Result<(), StepError> {
        self.controller
            .plan(&mut self.clock, &self.physics.settings);
        Seam::refine(self, reduction)?;
        log.lap(Phase::Reduce);
        let step = self.physics.during(self.clock);
        self.sources.emit(&mut self.particles, &self.bodies, &step);
        self.bodies.engage_joints(&self.clock);
        log.lap(Phase::Emit);
        let (rigid, survey) = loop {
            reduction.predict(self);
            let (rigid, survey) = self.solve(reduction, log)?;
            match self
                .controller
                .judge(&survey, &mut self.clock, &self.physics.settings)
            {
                Verdict::Accept => break (rigid, survey),
                Verdict::Repeat => {}
                Verdict::SearchWider => {
                    self.particles.expect(&survey, &self.contacts, &self.solver)
                }
            }
        };
        self.advance(&rigid, survey.work);
        log.lap(Phase::Advance);
        let coarsened = Seam::coarsen(self, reduction);
        log.lap(Phase::Reduce);
        coarsened
    }

    /// Finds and solves the contacts of a step of the clock's length, in the reduction's subspace. Nothing moves yet.
    fn solve(
        &mut self,
        reduction: &dyn AnyReduction,
        log: &mut StepLog,
    ) -> Result<(SolverBodies, Survey), StepError> {
        let (step, subspace) = (&self.physics.during(self.clock), reduction.subspace());
        let (particles, bodies, history) = (&mut self.particles, &mut self.bodies, &self.history);
        let (contacts, solver, control) =
            (&mut self.contacts, &mut self.solver, &mut self.controller);

        let mut rigid = SolverBodies::gather(particles, bodies, &self.sources, reduction, step);
        solver.forecast(bodies, &mut rigid, subspace, control, step)?;
        log.lap(Phase::Solve);
        let subspace_of_all = rigid.around(subspace);
        contacts.find(particles, bodies, history, &subspace_of_all, control, step);
        let laws = control.integrator(contacts, step);
        bodies.find_contacts(&mut rigid, &laws, step);
        log.lap(Phase::Detect);
        solver.solve(
            contacts,
            history,
            laws,
            &rigid.around(subspace),
            control,
            step,
        )?;
        log.lap(Phase::Solve);
        solver.find_loaded(contacts);
        let survey = Solved::new(particles, bodies, contacts, &rigid, solver, step).survey(control);
        log.add_attempt(solver.solution.report, survey.pinch);
        log.lap(Phase::Survey);
        Ok((rigid, survey))
    }

    /// Advances by one time step, on the current rayon pool. The result does not depend on its number of threads.
    pub fn step(
        &mut self,
        reduction: &mut (impl Reduction + Send),
    ) -> Result<StepReport, StepError> {
        self.step_with(reduction)
    }

    /// Between steps a world shows positions and velocities of the same instant. A step works with a leapfrog's, which
    /// are half a step apart, so it is wrapped in the two conversions.
    pub(crate) fn step_with(
        &mut self,
        reduction: &mut dyn AnyReduction,
    ) -> Result<StepReport, StepError> {
        // Entering the pool once spares every phase a hand-over between threads.
        rayon::scope(|_| {
            let (mut log, steps_before) = (StepLog::start(), self.clock.steps);
            self.sources.passages.clear();
            self.stagger();
            let taken = self.take_step(reduction, &mut log);
            let has_moved = self.clock.steps > steps_before;
            if has_moved {
                self.close_ledger();
            }
            self.synchronise(has_moved);
            self.contacts.clear();
            let (contacts, solver) = (&self.contacts, &self.solver);
            taken.map(|()| log.finish(self.clock.step, contacts, solver, &self.controller))
        })
    }
}
