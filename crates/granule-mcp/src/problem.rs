//! The problem as a caller states it.

use std::ops::{Add, Mul, Range, Sub};

use glam::{DVec3, Vec3};

use crate::{BodyContact, BodyPoint, ContactRows, JointRow, WIDTH};

/// The six velocities of a rigid body.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Twist {
    /// Velocity, in m/s.
    pub linear: DVec3,
    /// Spin, in rad/s.
    pub angular: DVec3,
}

impl Twist {
    /// No motion.
    pub const ZERO: Self = Self {
        linear: DVec3::ZERO,
        angular: DVec3::ZERO,
    };

    /// The same rigid motion, described at a point `offset` away.
    #[inline]
    pub fn at(self, offset: DVec3) -> Self {
        Self {
            linear: self.linear + self.angular.cross(offset),
            angular: self.angular,
        }
    }

    /// The dot product of the two, taken as vectors of six numbers.
    #[inline]
    pub fn dot(self, other: Self) -> f64 {
        self.linear.dot(other.linear) + self.angular.dot(other.angular)
    }

    /// Whether all six numbers are finite.
    #[inline]
    pub fn is_finite(self) -> bool {
        self.linear.is_finite() && self.angular.is_finite()
    }
}

/// Implements an operator part by part, for a type with a `linear` and an `angular` part.
macro_rules! part_by_part {
    ($type:ty, $operator:ident, $method:ident) => {
        impl $operator for $type {
            type Output = Self;
            #[inline]
            fn $method(self, other: Self) -> Self {
                Self {
                    linear: self.linear.$method(other.linear),
                    angular: self.angular.$method(other.angular),
                }
            }
        }
    };
}

part_by_part!(Twist, Add, add);
part_by_part!(Twist, Sub, sub);
part_by_part!(Impulse, Add, add);
part_by_part!(Impulse, Sub, sub);

impl Mul<f64> for Twist {
    type Output = Self;
    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self {
            linear: self.linear * factor,
            angular: self.angular * factor,
        }
    }
}

/// One element of the full model.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sphere {
    /// The number by which the [`Subspace`](crate::Subspace) knows the sphere.
    pub element: u32,
    /// The radius, in m. It is also the lever from the centre to each contact point.
    pub radius: f64,
    /// Mass, in kg.
    pub mass: f64,
    /// Moment of inertia, in kg m².
    pub inertia: f64,
    /// The velocity that the sphere would end the step with if nothing touched it, `v + Δt M⁻¹ f`.
    pub velocity: Twist,
}

impl Sphere {
    /// A sphere of uniform density.
    #[inline]
    pub fn solid(radius: f64, mass: f64, velocity: Twist) -> Self {
        Self {
            element: 0,
            radius,
            mass,
            inertia: 0.4 * mass * radius * radius,
            velocity,
        }
    }
}

/// The two sides of a contact, as indices into [`Problem::spheres`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pair {
    first: u32,
    second: u32,
}

impl Pair {
    const BOUNDARY: u32 = u32::MAX;

    /// A sphere against another, or against a boundary whose motion is given.
    #[inline]
    pub fn new(first: usize, second: Option<usize>) -> Self {
        // An index too large to store must stay out of range, so that the solver refuses it.
        let narrow = |index: usize| index.min(Self::BOUNDARY as usize - 1) as u32;
        Self {
            first: narrow(first),
            second: second.map_or(Self::BOUNDARY, narrow),
        }
    }

    /// The sphere that the normal points to.
    #[inline]
    pub fn first(self) -> usize {
        self.first as usize
    }

    /// The other sphere, or `None` for a boundary.
    #[inline]
    pub fn second(self) -> Option<usize> {
        (self.second != Self::BOUNDARY).then_some(self.second as usize)
    }

    /// Whether the two sides differ, and each is a boundary or has an index below `spheres`.
    #[inline]
    pub(crate) fn is_among(self, spheres: usize) -> bool {
        let end = spheres.min(Self::BOUNDARY as usize - 1) as u32;
        (self.first < end)
            & (self.first != self.second)
            & ((self.second < end) | (self.second == Self::BOUNDARY))
    }
}

/// The impulse and couple that a contact gives its first side. The second side gets the opposite.
///
/// They are world vectors, which need no tangent basis and stay meaningful as the next step's first guess when the
/// normal turns.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Impulse {
    /// Normal and friction impulse together, acting at the contact point, in N s.
    pub linear: Vec3,
    /// The couple that resists rolling and twisting, in N m s.
    pub angular: Vec3,
}

impl Impulse {
    /// No impulse.
    pub const ZERO: Self = Self {
        linear: Vec3::ZERO,
        angular: Vec3::ZERO,
    };

    /// The work that it does on a motion, in J.
    #[inline(always)]
    pub fn work(self, motion: Twist) -> f64 {
        self.linear.as_dvec3().dot(motion.linear) + self.angular.as_dvec3().dot(motion.angular)
    }

    /// The same impulse times a factor.
    #[inline(always)]
    pub fn scaled(self, factor: f64) -> Self {
        let (linear, angular) = (self.linear * factor as f32, self.angular * factor as f32);
        Self { linear, angular }
    }
}

/// The rows of one contact (Servin and Wang, Eq. 2 to 4 and 44).
///
/// With `n` the normal, `u = (v₁ - r₁ ω₁ × n) - (v₂ + r₂ ω₂ × n)` the relative velocity of the two surfaces, and
/// `λ` the normal impulse plus `attraction`:
///
/// - normal: `0 ≤ λ ⊥ n·u + compliance λ - target ≥ 0`;
/// - friction: the tangential impulse is at most `friction λ`, and at that bound opposes any slip;
/// - rolling: the couple is at most `rolling λ`, and at that bound opposes any relative spin `ω₁ - ω₂`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Contact {
    /// The unit direction from the second side to the first.
    pub normal: DVec3,
    /// The least separating speed, in m/s. Negative where there is a gap to close.
    pub target: f64,
    /// The regularisation `Σ`, in 1/kg. Zero is rigid.
    pub compliance: f64,
    /// Coulomb's coefficient `μ_t`.
    pub friction: f64,
    /// The greatest couple for each unit of normal impulse, `μ_r r`, in m.
    pub rolling: f64,
    /// The greatest impulse with which cohesion may pull the sides together, in N s.
    pub attraction: f64,
    /// Whether the couple also resists spin about the normal.
    pub twisting: bool,
    /// How a boundary moves at the contact point. Unused between two spheres.
    pub surface: Twist,
    /// The impulse that the solver starts from, usually the contact's result in the last step.
    pub guess: Impulse,
    /// The least separating speed in the [second stage](Problem::has_second_stage), where it replaces `target`, in m/s.
    /// For an impact it is the speed of the rebound.
    pub final_target: f64,
    /// Marks the contact as an impact if it is above zero, in N s. In the second stage, an impact whose `λ` was zero in
    /// the first has no lower bound on its speed, and one whose `λ` was less than this has no compliance.
    pub rigid_below: f64,
    /// Whether the sides fly apart if the contact is loaded. The solver only hands it back, in
    /// [`Solution::rebounds`](crate::Solution::rebounds), which spares a caller making the rows again to find out.
    pub rebounds: bool,
}

impl Contact {
    /// A rigid, frictionless and inelastic contact.
    #[inline]
    pub fn new(normal: DVec3) -> Self {
        Self {
            normal,
            target: 0.0,
            compliance: 0.0,
            friction: 0.0,
            rolling: 0.0,
            attraction: 0.0,
            twisting: true,
            surface: Twist::ZERO,
            guess: Impulse::ZERO,
            final_target: 0.0,
            rigid_below: 0.0,
            rebounds: false,
        }
    }
}

/// A problem in the full model.
///
/// The solver asks once for the rows of each contact that it keeps, and packs them straight into its own layout, so
/// a large problem is never held twice. Any order of the spheres is correct. It is fastest when aligned runs of 1,024,
/// 2,048, ... spheres are compact in space.
pub trait Problem: Sync {
    /// The spheres. Contacts name them by their indices in this list.
    fn spheres(&self) -> &[Sphere];
    /// The two sides of each contact.
    fn pairs(&self) -> &[Pair];
    /// The rows of the contact between `pairs()[index]`.
    fn contact(&self, index: usize) -> Contact;

    /// Writes the rows of sixteen contacts at once. The default asks [`contact`](Self::contact) for each, and a problem
    /// may override it with a vectorised form that gives the same values.
    ///
    /// `pairs` are the pairs of the contacts with these `indices`, and are all between spheres or all at boundaries.
    /// Unused lanes come last and repeat the first, and what is written to them is ignored. `rows` may hold old values.
    fn rows(&self, indices: &[u32; WIDTH], pairs: &[Pair; WIDTH], rows: &mut ContactRows) {
        let _ = pairs;
        rows.set_each(self, indices);
    }

    /// A hint that the rows of the contacts among these spheres are about to be asked for, in no useful order. A
    /// problem may start to bring their data into the cache.
    fn prefetch(&self, spheres: Range<usize>) {
        let _ = spheres;
    }

    /// If the boundary of `pairs()[index]` is one of the subspace's rigid bodies, the contact point on that body. The
    /// body then takes the contact's reaction, and [`Contact::surface`] is unused.
    fn boundary(&self, index: usize) -> Option<BodyPoint> {
        let _ = index;
        None
    }

    /// The contacts of rigid bodies with each other and with boundaries. The subspace's `Q` keeps them all.
    fn body_contacts(&self) -> &[BodyContact] {
        &[]
    }

    /// The rows of the joints, limits and motors between the subspace's rigid bodies.
    fn joint_rows(&self) -> &[JointRow] {
        &[]
    }

    /// Whether each contact's `friction` and `rolling` are themselves the greatest tangential impulse, in N s, and the
    /// greatest couple, in N m s, whatever its normal impulse. That is Tresca's law in place of Coulomb's.
    fn has_fixed_bounds(&self) -> bool {
        false
    }

    /// Whether the problem is solved twice on the same rows, as a time step with impacts needs.
    ///
    /// The first stage uses each contact's [`target`](Contact::target). It gives the velocities that move things
    /// through the step, such as [`Solution::travel`](crate::Solution::travel). The second starts from that solution,
    /// and uses each [`final_target`](Contact::final_target) and [`rigid_below`](Contact::rigid_below). It gives the
    /// velocities at the end of the step, and the impulses of the whole step.
    fn has_second_stage(&self) -> bool {
        false
    }
}

/// A [`Problem`] held in lists.
#[derive(Clone, Debug, Default)]
pub struct ContactProblem {
    spheres: Vec<Sphere>,
    pairs: Vec<Pair>,
    contacts: Vec<Contact>,
}

impl ContactProblem {
    /// Adds a sphere and returns its index, which also becomes its [`element`](Sphere::element).
    pub fn add_sphere(&mut self, sphere: Sphere) -> usize {
        let index = self.spheres.len();
        self.spheres.push(Sphere {
            element: index as u32,
            ..sphere
        });
        index
    }

    /// Adds a contact between two spheres, or a sphere and a boundary, and returns its index.
    pub fn add_contact(&mut self, first: usize, second: Option<usize>, contact: Contact) -> usize {
        self.pairs.push(Pair::new(first, second));
        self.contacts.push(contact);
        self.contacts.len() - 1
    }
}

impl Problem for ContactProblem {
    fn spheres(&self) -> &[Sphere] {
        &self.spheres
    }

    fn pairs(&self) -> &[Pair] {
        &self.pairs
    }

    fn contact(&self, index: usize) -> Contact {
        self.contacts[index]
    }
}
