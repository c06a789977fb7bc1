//! What a problem says of rigid bodies that are not made of spheres (Servin and Wang, Eq. 5 and section 2.5).

use glam::DVec3;

use crate::{Contact, Twist};

/// A point of one of the subspace's bodies.
#[derive(Clone, Copy, Debug, PartialEq)]
#[doc(hidden)]
pub struct BodyPoint {
    /// The number by which [`Subspace::body`](crate::Subspace::body) knows it.
    pub body: u32,
    /// From its centre of mass to the point, in m.
    pub lever: DVec3,
}

/// A contact in which no sphere takes part.
#[derive(Clone, Copy, Debug, PartialEq)]
#[doc(hidden)]
pub struct BodyContact {
    /// The side that the normal points to.
    pub first: BodyPoint,
    /// Another body, or `None` for a boundary that moves as [`Contact::surface`] says.
    pub second: Option<BodyPoint>,
    /// Its rows.
    pub contact: Contact,
}

/// One row of a joint, a limit or a motor: `G v + compliance λ = target`, as far as `λ` within its bounds can make it.
///
/// Joint rows are solved directly and all together after every sweep, so they hold at any ratio of masses.
#[derive(Clone, Copy, Debug, PartialEq)]
#[doc(hidden)]
pub struct JointRow {
    /// The bodies that it acts on, each with its six entries of `G`.
    pub sides: [Option<(u32, Twist)>; 2],
    /// In m/s or rad/s.
    pub target: f64,
    /// The regularisation `Σ`. Zero is rigid.
    pub compliance: f64,
    /// The least and greatest impulse. Either may be infinite.
    pub bounds: [f64; 2],
}
