//! The solver's entry point, with its checks of the input, and what it returns.

use glam::DVec3;
use rayon::prelude::*;

use crate::fast::FastSolver;
use crate::reduced::{CHUNK, Reduced};
use crate::{
    Backend, Image, Impulse, Pair, Problem, SimdLevel, SolverSettings, Sphere, Subspace, Twist,
    reference,
};

/// Solves contact problems, keeping its working memory from one to the next. Results never depend on earlier solves.
#[derive(Debug, Default)]
pub struct Solver {
    fast: FastSolver,
    images: Vec<Image>,
}

/// The velocities and impulses that solve a problem, in the full model.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Solution {
    /// The velocity of each sphere. It follows from the impulses in `f64`, so momentum is conserved to rounding
    /// however early the solver stopped.
    pub velocities: Vec<Twist>,
    /// The impulse of each contact. Zero for those that the subspace dropped.
    pub impulses: Vec<Impulse>,
    /// The [`rebounds`](crate::Contact::rebounds) of each contact. False for those that the subspace dropped.
    pub rebounds: Vec<bool>,
    /// The velocity of each sphere's centre after the first of [two stages](Problem::has_second_stage), in m/s: the one
    /// that moves it through the step. Empty if the problem has one stage.
    pub travel: Vec<DVec3>,
    /// The velocity of each of [`bodies`](Self::bodies) after the first stage.
    pub body_travel: Vec<Twist>,
    /// The rates of each basis in [`rates`](Self::rates) after the first stage.
    pub rate_travel: Vec<Vec<f64>>,
    /// The impulse of each of the problem's [`body_contacts`](Problem::body_contacts).
    pub body_impulses: Vec<Impulse>,
    /// The impulse `λ` of each of the problem's [`joint_rows`](Problem::joint_rows), in N s or N m s.
    pub joint_impulses: Vec<f64>,
    /// The velocity of each [`RigidBody`](crate::RigidBody) that has a contact or a joint, by ascending number.
    pub bodies: Vec<(u32, Twist)>,
    /// The rates of the amplitudes of each [basis](crate::Modes) that has a contact, by ascending number.
    pub rates: Vec<(u32, Vec<f64>)>,
    /// How the solve went.
    pub report: SolveReport,
}

impl Solution {
    /// A body's velocity, if it has a contact or a joint.
    pub fn body(&self, body: u32) -> Option<Twist> {
        Some(self.body_stages(body)?[1])
    }

    /// A body's velocity after the first stage and after the last, if it has a contact or a joint. The two are equal
    /// if the problem has one stage.
    pub fn body_stages(&self, body: u32) -> Option<[Twist; 2]> {
        let place = place_of(&self.bodies, body)?;
        let last = self.bodies[place].1;
        Some([self.body_travel.get(place).copied().unwrap_or(last), last])
    }

    /// The rates of a basis's amplitudes after the first stage and after the last, if it has a contact. The two are
    /// equal if the problem has one stage.
    pub fn rate_stages(&self, basis: u32) -> Option<[&[f64]; 2]> {
        let place = place_of(&self.rates, basis)?;
        let last = &self.rates[place].1;
        Some([self.rate_travel.get(place).unwrap_or(last), last])
    }
}

/// The index of the entry with a number, in a list that is sorted by number.
fn place_of<T>(entries: &[(u32, T)], number: u32) -> Option<usize> {
    entries.binary_search_by_key(&number, |entry| entry.0).ok()
}

/// How a solve went.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SolveReport {
    /// The number of contacts that the subspace kept.
    pub contacts: usize,
    /// The sweeps of the first stage. A sweep relaxes every kept contact once.
    pub sweeps: u32,
    /// The sweeps of the second stage, which `sweeps` does not count.
    pub second_sweeps: u32,
    /// The last sweep's value of what [`SolverSettings::tolerance`] bounds.
    pub residual: f64,
    /// Time spent in sweeps, without assembly.
    pub sweep_seconds: f64,
}

/// Why a problem has no solution to report.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// A sphere cannot be used.
    #[error("sphere {0} needs a positive radius, mass and inertia, and a finite velocity")]
    Sphere(usize),
    /// A contact's sides cannot be used.
    #[error("contact {0} must join two different spheres of the problem, or one and a boundary")]
    Pair(usize),
    /// The processor lacks the instructions asked for.
    #[error("this processor does not have {}", .0.name())]
    Unavailable(SimdLevel),
    /// Numbers overflowed, or a contact held a NaN.
    #[error(
        "the solution is not finite: a speed, a mass ratio or a contact's value is out of range"
    )]
    NotFinite,
}

impl Solver {
    /// Solves `problem` within `subspace`, on the current rayon pool.
    pub fn solve(
        &mut self,
        problem: &impl Problem,
        subspace: &impl Subspace,
        settings: &SolverSettings,
    ) -> Result<Solution, SolveError> {
        let mut solution = Solution::default();
        self.solve_into(problem, subspace, settings, &mut solution)?;
        Ok(solution)
    }

    /// [`solve`](Self::solve), reusing the memory of an earlier solution.
    pub fn solve_into(
        &mut self,
        problem: &impl Problem,
        subspace: &impl Subspace,
        settings: &SolverSettings,
        solution: &mut Solution,
    ) -> Result<(), SolveError> {
        // Entering the pool once spares every sweep a hand-over between threads.
        rayon::scope(|_| {
            validate(problem)?;
            let reduced = Reduced::new(problem, subspace, &mut self.images);
            match settings.backend {
                Backend::Simd(level) if !level.is_available() => {
                    return Err(SolveError::Unavailable(level));
                }
                Backend::Simd(level) => self.fast.solve(&reduced, level, settings, solution),
                Backend::Reference => *solution = reference::solve(&reduced, settings),
            }
            let velocities = solution.velocities.par_iter().with_min_len(CHUNK);
            let finite = velocities.all(|velocity| velocity.is_finite());
            (finite && solution.bodies.iter().all(|body| body.1.is_finite()))
                .then_some(())
                .ok_or(SolveError::NotFinite)
        })
    }
}

fn validate(problem: &impl Problem) -> Result<(), SolveError> {
    let spheres = problem.spheres();
    let is_usable = |sphere: &Sphere| {
        let Twist { linear, angular } = sphere.velocity;
        let sizes = DVec3::new(sphere.radius, sphere.mass, sphere.inertia);
        // `zero` is NaN if any of these numbers is not finite, and then the first comparison fails.
        let zero = (linear * 0.0 + angular * 0.0 + sizes * 0.0).element_sum();
        (sphere.radius > zero) & (sphere.mass > 0.0) & (sphere.inertia > 0.0)
    };
    let joins_spheres = |pair: &Pair| pair.is_among(spheres.len());
    let (bad_sphere, bad_pair) = rayon::join(
        || first_failure(spheres, is_usable),
        || first_failure(problem.pairs(), joins_spheres),
    );
    bad_sphere
        .map(SolveError::Sphere)
        .or(bad_pair.map(SolveError::Pair))
        .map_or(Ok(()), Err)
}

/// The index of the first item that fails `test`. A loop without an early exit can be vectorised, so all items are
/// tested first, and the index is sought only if one failed.
fn first_failure<T>(items: &[T], test: impl Fn(&T) -> bool) -> Option<usize> {
    if items.iter().fold(true, |all, item| all & test(item)) {
        return None;
    }
    items.iter().position(|item| !test(item))
}
