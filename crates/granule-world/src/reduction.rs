//! How a reduced model takes part in the step.

use granule_mcp::{Identity, Subspace};

use crate::Seam;

/// A [`Subspace`] that may change as the world does (Servin and Wang, Algorithm 1, lines 6 and 13).
pub trait Reduction {
    /// The subspace to solve in now.
    fn subspace(&self) -> &impl Subspace;

    /// Called at the start of the step, to free what must move and to bring in the parked particles that others may
    /// touch.
    fn refine(&mut self, world: &mut Seam) {
        let _ = world;
    }

    /// Called when the step has moved the free particles, while its [`contacts`](Seam::contacts) are still known.
    fn coarsen(&mut self, world: &mut Seam) {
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
