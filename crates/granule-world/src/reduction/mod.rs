//! How a reduced model takes part in the step.

pub mod conformance;
mod contact;
mod seam;
mod shared;

use granule_geom::Region;
use granule_mcp::{Identity, Subspace};

use crate::{Attachment, ContactForce, State, StateError, World};
pub use contact::{Other, SolvedContact};
pub use seam::Seam;
pub(crate) use shared::AnyReduction;
pub use shared::Reductions;

/// A [`Subspace`] that may change as the world does (Servin and Wang, Algorithm 1, lines 6 and 13).
///
/// Each step calls [`refine`](Self::refine), then [`predict`](Self::predict) before each attempt at the solve and
/// [`review`](Self::review) after it, and [`coarsen`](Self::coarsen) at its end. Only [`subspace`](Self::subspace) has no default.
pub trait Reduction {
    /// The subspace to solve in now.
    ///
    /// A [rigid body's](Subspace::body) velocity includes what gravity adds in the [longest step](crate::Settings::time_step),
    /// and the world corrects that to the actual step. [Modal rates](Subspace::modes) are taken as they are.
    fn subspace(&self) -> &impl Subspace;

    /// Called at the start of the step, to free what must move and to let the parked particles visit that others may touch.
    fn refine(&mut self, _world: &mut Seam) {}

    /// Called before each attempt at the solve, when [`World::force_time`] is that attempt's. It is the place to add the
    /// step's forces to modal rates. An attempt may be rejected, so it must start from the last accepted state.
    fn predict(&mut self, _world: &World) {}

    /// Called after each attempt at the solve, before anything has moved. If the solution shows that parked particles could
    /// not have stayed as they are, this is the place to [`free`](Seam::free) them, and the attempt is then made again.
    fn review(&mut self, _world: &mut Seam) {}

    /// The bodies of the subspace that ride on the world's free bodies.
    fn attachments(&self) -> Vec<Attachment> {
        Vec::new()
    }

    /// Called when the step has moved the free particles, while its [`contacts`](Seam::contacts) are still known.
    fn coarsen(&mut self, _world: &mut Seam) {}

    /// Called between steps, to [`free`](Seam::free) those of these particles that it has parked, which are about to be
    /// [removed](World::remove_particles). They cannot be removed unless it does.
    fn unpark(&mut self, _world: &mut Seam, _elements: &[u32]) {}

    /// The fixed region in which it parks particles. It needs one to park in a run that it [shares](Reductions), unless it
    /// is the first there.
    fn territory(&self) -> Option<Region> {
        None
    }

    /// Writes the present positions and velocities of its parked particles into the world, by [`Seam::place`]. It is called
    /// before they are read, and must not change the steps that follow.
    fn publish(&self, _world: &mut World) {}

    /// The share of the particles' degrees of freedom that it has removed, from 0 to 1.
    fn level(&self, _world: &World) -> f64 {
        0.0
    }

    /// A number for the group that a particle moves with, if it is in one. It is for output.
    fn group_of(&self, _element: u32) -> Option<u32> {
        None
    }

    /// The loaded contacts among its parked particles, which [`World::contact_forces`] does not have. They are for output.
    fn frozen_contacts<'a>(
        &'a self,
        _world: &'a World,
    ) -> Box<dyn Iterator<Item = ContactForce> + 'a> {
        Box::new(std::iter::empty())
    }

    /// Adds to a state all that steps have changed in it, under names that begin with a word of its own.
    fn save(&self, _state: &mut State) {}

    /// Takes up what [`save`](Self::save) wrote, once the world has been [restored](World::restore).
    fn restore(&mut self, _state: &State, _world: &World) -> Result<(), StateError> {
        Ok(())
    }
}

/// No reduction: every particle is free.
#[derive(Clone, Copy, Debug, Default)]
pub struct Resolved;

impl Reduction for Resolved {
    fn subspace(&self) -> &impl Subspace {
        &Identity
    }
}
