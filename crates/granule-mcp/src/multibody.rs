//! The contacts and joints of rigid bodies that are not made of spheres (Servin and Wang, Eq. 5 and section 2.5).
//!
//! A problem names such a body by its number. Its mass and velocity come from
//! [`Subspace::body`](crate::Subspace::body).

use glam::DVec3;

use crate::{Contact, Twist};

/// A point of one of the subspace's rigid bodies. It moves at `v + ω × lever`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BodyPoint {
    /// The number by which [`Subspace::body`](crate::Subspace::body) knows the body.
    pub body: u32,
    /// From the body's centre of mass to the point, along the world's axes, in m.
    pub lever: DVec3,
}

/// A contact in which no sphere takes part. It obeys the laws of [`Contact`], with the relative velocity
/// `u = (v₁ + ω₁ × lever₁) - (v₂ + ω₂ × lever₂)`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BodyContact {
    /// The side that the normal points to.
    pub first: BodyPoint,
    /// A point of a different body, or `None` for a boundary that moves as [`Contact::surface`] says.
    pub second: Option<BodyPoint>,
    /// The contact's normal and laws.
    pub contact: Contact,
}

/// One row of a joint, a limit or a motor (Servin and Wang, Eq. 5).
///
/// The row's Jacobian `G` has six entries `(a, b)` for each of its bodies. Its speed is `G v = Σ (a·v + b·ω)`, and its
/// impulse `λ` gives each body the impulse `λ a` and the angular impulse `λ b` about its centre of mass. With the
/// excess `w = G v + compliance λ - target`, the solution has
///
/// - `w = 0` while `λ` is strictly between its bounds,
/// - `w ≥ 0` at the lower bound, and `w ≤ 0` at the upper.
///
/// So infinite bounds make a joint, `[0, ∞]` a limit, and finite ones a motor of limited effort. Joint rows are solved
/// directly and all together in every sweep, so they hold at any ratio of masses. Both stages have the same target.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct JointRow {
    /// The numbers of one or two different bodies, each with its entries of `G`: `a` as `linear`, and `b` as `angular`.
    pub sides: [Option<(u32, Twist)>; 2],
    /// The speed that the row aims for, in m/s or rad/s.
    pub target: f64,
    /// The regularisation `Σ`, as speed for each unit of impulse. Zero is rigid.
    pub compliance: f64,
    /// The least and the greatest impulse, in N s or N m s. Either may be infinite.
    pub bounds: [f64; 2],
}
