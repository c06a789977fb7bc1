//! How a reduced model takes part in the step.

use granule_mcp::{Identity, Subspace};

use crate::World;

/// A [`Subspace`] that may change as the world does (Servin and Wang, Algorithm 1, lines 6 and 13).
pub trait Reduction {
    /// The subspace to solve in now.
    fn subspace(&self) -> &impl Subspace;

    /// Called when the contacts are known, before they are solved. Returns whether the subspace has changed, in which
    /// case they are detected again.
    fn refine(&mut self, world: &mut World) -> bool {
        let _ = world;
        false
    }

    /// Called at the end of the step.
    fn coarsen(&mut self, world: &mut World) {
        let _ = world;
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
