//! An elastic body that has a world to itself, as a [`Reduction`].
//!
//! Nothing can touch it, so its particles stay parked and the world has nothing to solve. The body keeps its own
//! integrator, and takes one step with each of the world's.

use glam::DVec3;
use granule_mcp::{Image, Subspace, Twist};
use granule_world::{Particle, Reduction, Seam, State, StateError, World};

use crate::error::{KltError, require};
use crate::support_shares::SupportShares;
use crate::{Dynamics, Survey};

/// A body, in full or as a hybrid, that is all the particles of one [`World`] and touches nothing.
///
/// It moves exactly as its [`Dynamics`] would alone. Call [`check`](Self::check) after each step.
#[derive(Debug)]
pub struct LoneBody {
    dynamics: Dynamics,
    /// The number of each particle's piece, unless the particle is resolved.
    pieces: Vec<Option<u32>>,
    shares: SupportShares,
    /// The share of the degrees of freedom that the pieces save.
    level: f64,
    /// The kinetic energy at time zero, in J.
    first_energy: f64,
    has_diverged: bool,
}

impl LoneBody {
    /// Adds the body's `particles` to an empty world, whose step must be fixed and equal to the body's. Only their
    /// diameters and materials are used.
    pub fn new(
        dynamics: Dynamics,
        world: &mut World,
        particles: &[Particle],
    ) -> Result<Self, KltError> {
        let (masses, settings) = (&dynamics.body().masses, world.settings());
        require(
            world.particle_count() == 0 && particles.len() == masses.len(),
            "a lone body needs an empty world, and a particle for each of its masses",
        )?;
        require(
            !settings.adaptive
                && settings.time_step == dynamics.clock.step
                && world.time() == dynamics.time(),
            "a lone body needs a world with the same time and the same fixed step",
        )?;
        world.add_parked(particles.iter().copied().zip(masses.iter().copied()));
        let mut pieces = vec![None; particles.len()];
        for (piece, number) in dynamics.unknowns().subspace.pieces.iter().zip(0..) {
            (piece.particles.iter()).for_each(|&particle| pieces[particle as usize] = Some(number));
        }
        let ([full, stepped], rates) = (dynamics.degrees_of_freedom(), &dynamics.state[1]);
        let lone = Self {
            pieces,
            shares: SupportShares::new(dynamics.unknowns()),
            level: 1.0 - stepped as f64 / full as f64,
            first_energy: 0.5 * dynamics.unknowns().dot(rates, rates),
            has_diverged: false,
            dynamics,
        };
        lone.publish(world);
        Ok(lone)
    }

    /// The body's motion, and its monitor's verdict.
    pub fn dynamics(&self) -> &Dynamics {
        &self.dynamics
    }

    /// Fails if the motion has diverged. The body then no longer moves, and the steps since are void.
    pub fn check(&self) -> Result<(), KltError> {
        (!self.has_diverged).then_some(()).ok_or(KltError::Diverged)
    }

    /// Checks a hybrid against every pair, as [`Dynamics::monitor`] does.
    pub fn monitor(&mut self) {
        self.dynamics.monitor();
    }

    /// The body's [survey](Dynamics::survey), and the force that the rest of it puts on each support, in N.
    pub fn survey(&self) -> (Survey, Vec<DVec3>) {
        let now = self.dynamics.untouched_moment();
        let forces = self.shares.support_forces(self.dynamics.unknowns(), &now);
        (now.survey, forces)
    }

    /// The energy at time zero, in J. It is all kinetic, since the body starts in its state of rest.
    pub fn first_energy(&self) -> f64 {
        self.first_energy
    }
}

/// No particle of the body ever visits a step, so the solver is given no unknowns and never asks for a velocity.
impl Subspace for LoneBody {
    fn image(&self, element: u32) -> Image {
        match (element as usize) < self.pieces.len() {
            true => Image::Prescribed(Twist::ZERO),
            false => Image::Own,
        }
    }
}

impl Reduction for LoneBody {
    fn subspace(&self) -> &impl Subspace {
        self
    }

    fn coarsen(&mut self, _: &mut Seam) {
        self.has_diverged = self.has_diverged || self.dynamics.advance(1).is_err();
    }

    fn publish(&self, world: &mut World) {
        let (mut world, body, angular) = (Seam::new(world), &self.dynamics, DVec3::ZERO);
        let motions = body.displacements().into_iter().zip(body.velocities());
        for ((element, rest), (displacement, linear)) in (0..).zip(body.rest()).zip(motions) {
            world.place(element, rest + displacement, Twist { linear, angular });
        }
    }

    fn level(&self, _: &World) -> f64 {
        self.level
    }

    fn group_of(&self, element: u32) -> Option<u32> {
        *self.pieces.get(element as usize)?
    }

    fn save(&self, state: &mut State) {
        state.put("elastic.motion", &self.dynamics.state());
    }

    fn restore(&mut self, state: &State, _: &World) -> Result<(), StateError> {
        let motion: Vec<f64> = state.get("elastic.motion")?;
        self.has_diverged = false;
        StateError::unless(self.dynamics.restore(&motion).is_ok(), "elastic.motion")
    }
}
