//! Solving the step's contact problem.
//!
//! It is solved in two stages on the same rows: once for the velocities that move the particles through the step, and
//! from there for those that they keep. [`granule_contact::Integrator`] gives each contact's two targets.

mod lanes;
mod loaded;
mod problem;
#[cfg(test)]
mod tests;

use granule_contact::Integrator;
use granule_machine::Machines;
use granule_mcp::{Solution, Solver, Subspace};

use crate::assembly::{Unknowns, WorldSubspace};
use crate::contacts::Contacts;
use crate::control::Controller;
use crate::history::History;
use crate::physics::Step;
use crate::{Scheme, StepError};
use loaded::Loaded;
use problem::{Friction, StepProblem};

/// How often the joints are solved alone. A joint that the step leaves open feeds energy into a linkage as it closes.
const JOINT_ITERATIONS: usize = 4;

/// The solver, with all that its latest solve gave.
#[derive(Debug, Default)]
pub(crate) struct ContactSolver {
    solver: Solver,
    pub solution: Solution,
    pub loaded: Loaded,
    /// The integrator that made the rows.
    pub laws: Integrator,
    /// The sweeps that the staggered scheme took without friction.
    pub frictionless_sweeps: u32,
    /// The solver's number for the first body of the reduction.
    pub first_reduced_body: u32,
}

impl ContactSolver {
    /// Forecasts where the free bodies go if only their joints hold them, and makes the joints' rows for those paths.
    pub fn presolve_joints(
        &mut self,
        bodies: &mut Machines,
        unknowns: &mut Unknowns,
        reduced: &dyn Subspace,
        control: &Controller,
        step: &Step,
    ) -> Result<(), StepError> {
        if bodies.states().iter().all(Option::is_none) {
            return Ok(());
        }
        let (none, history) = (Contacts::default(), History::default());
        let (settings, solution) = (control.solver_settings(step), &mut self.solution);
        let iterations = [1, JOINT_ITERATIONS][bodies.joints().len().min(1)];
        for _ in 0..iterations {
            let mut problem = StepProblem::new(&none, &history, self.laws, &unknowns.rigid, step);
            problem.has_second_stage = false;
            (self.solver).solve_into(
                &problem,
                &unknowns.with_subspace(reduced),
                &settings,
                solution,
            )?;
            bodies.relinearise(&mut unknowns.rigid, solution, &step.moment);
        }
        bodies.forecast(&unknowns.rigid, solution, step.clock.step);
        Ok(())
    }

    /// Solves all contacts and joints together.
    pub fn solve(
        &mut self,
        contacts: &Contacts,
        history: &History,
        laws: Integrator,
        subspace: &WorldSubspace,
        control: &Controller,
        step: &Step,
    ) -> Result<(), StepError> {
        let (rigid, settings) = (&subspace.own.rigid, control.solver_settings(step));
        (self.laws, self.first_reduced_body) = (laws, rigid.states.len() as u32);
        let problem = || StepProblem::new(contacts, history, laws, rigid, step);
        let (solver, solution) = (&mut self.solver, &mut self.solution);
        if step.settings.scheme != Scheme::Staggered {
            return Ok(solver.solve_into(&problem(), subspace, &settings, solution)?);
        }
        let first = solver.solve(&problem().with(Friction::None), subspace, &settings)?;
        let bounded = problem().with(Friction::BoundedBy(&first));
        solver.solve_into(&bounded, subspace, &settings, solution)?;
        solution.report.sweeps += first.report.sweeps;
        solution.report.sweep_seconds += first.report.sweep_seconds;
        self.frictionless_sweeps = first.report.sweeps;
        Ok(())
    }

    /// How far the solve moved the active particle with this index off the straight path that it was on, in m.
    #[inline(always)]
    pub fn deflection(&self, contacts: &Contacts, index: usize, time_step: f64) -> f64 {
        let before = contacts.sorted.particles[index].velocity();
        self.solution.travel[index].distance(before) * time_step
    }
}
