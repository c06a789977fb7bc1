//! How a reduced model takes part in the step.

use granule_mcp::{Identity, Subspace};

use crate::{Rigid, Seam};

/// A body of a subspace that is fastened to a free body of the world. The two share six unknowns.
#[derive(Clone, Copy, Debug, PartialEq)]
#[doc(hidden)]
pub struct Cargo {
    /// The number by which the subspace's images name it.
    pub body: u32,
    /// The number of the world's body.
    pub host: usize,
    /// Its mass, place and motion at the start of the step. Its momentum is shared with the host's.
    pub rigid: Rigid,
}

/// A [`Subspace`] that may change as the world does (Servin and Wang, Algorithm 1, lines 6 and 13).
pub trait Reduction {
    /// The subspace to solve in now.
    fn subspace(&self) -> &impl Subspace;

    /// The bodies of that subspace that ride on the world's.
    #[doc(hidden)]
    fn cargo(&self) -> impl Iterator<Item = Cargo> {
        std::iter::empty()
    }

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
