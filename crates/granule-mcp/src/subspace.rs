//! The seam through which a reduced model reaches the equations of motion.

use glam::{DMat3, DVec3};

use crate::{BodyPoint, Twist};

/// The velocities `v = P ṽ + u` and impulses `λ = Q λ̃` that a model allows (Servin and Wang, Eq. 16 and 17).
///
/// `P` and `Q` are never stored. The solver reads one block of them at a time while it assembles, and never during a
/// sweep.
pub trait Subspace: Sync {
    /// An element's six rows of `P` and `u`.
    fn image(&self, element: u32) -> Image;

    /// The block of `PᵀMP`, and the reduced velocity, of a body that an [`Image::Rigid`] names.
    ///
    /// # Panics
    /// If there is no such body.
    fn body(&self, body: u32) -> RigidBody {
        panic!("an image names body {body}, which the subspace does not describe")
    }

    /// The columns of `P`, and the reduced velocity, of a basis that an [`Image::Modal`] names.
    ///
    /// # Panics
    /// If there is no such basis.
    fn modes(&self, basis: u32) -> Modes<'_> {
        panic!("an image names basis {basis}, which the subspace does not describe")
    }

    /// Whether `Q` keeps the contacts of an element with another, or with boundaries. A contact that no unknown can
    /// affect is dropped without asking.
    fn keeps(&self, first: u32, second: Option<u32>) -> bool {
        let _ = (first, second);
        true
    }

    /// The entry of `Q` for a kept pair of which a side is [`Image::Modal`]: the number of like pairs that it stands
    /// for. It is positive, and multiplies the pair's stiffness, attraction and
    /// [`rigid_below`](crate::Contact::rigid_below). The pair's impulse is that of all the pairs together.
    fn weight(&self, first: u32, second: Option<u32>) -> f64 {
        let _ = (first, second);
        1.0
    }

    /// The size of the impulses that the dropped contacts are held at: the sum of each one's square times its two
    /// sides' inverse masses, in J. It counts toward the size that [the tolerance](crate::SolverSettings::tolerance)
    /// is a share of, so that a reduced solve stops when the full one would.
    fn held_load(&self) -> f64 {
        0.0
    }

    /// Whether the subspace leaves every element and contact as it is, so that a caller need not ask about each.
    fn is_identity(&self) -> bool {
        false
    }
}

/// How one element's velocity follows from the reduced unknowns.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Image {
    /// The element has six unknowns of its own: `P` is the identity there, and `u` is zero.
    Own,
    /// The element has no unknowns: `P` is zero there, and this velocity is `u`.
    Prescribed(Twist),
    /// The element shares the six unknowns of a body: `v = ṽ + ω̃ × offset`, `ω = ω̃` (Eq. 12 and 13).
    Rigid {
        /// The number by which [`Subspace::body`] knows the body.
        body: u32,
        /// From the body's centre of mass to the element's centre, in m.
        offset: DVec3,
    },
    /// The element shares the amplitudes of some mode shapes, `v = Σ ψₖ α̇ₖ`, and does not spin (Glösmann, Eq. 18).
    Modal {
        /// The number by which [`Subspace::modes`] knows the mode shapes.
        basis: u32,
        /// The element's index among the elements of that basis.
        row: u32,
    },
}

impl Image {
    /// The image that stands for a boundary: a point of a rigid body, or a surface whose motion is given.
    #[inline(always)]
    pub(crate) fn of_boundary(point: Option<BodyPoint>) -> Self {
        match point {
            Some(BodyPoint { body, lever }) => Self::Rigid {
                body,
                offset: lever,
            },
            None => Self::Prescribed(Twist::ZERO),
        }
    }

    /// Whether an impulse between elements with these images can change their relative motion. It cannot if both are
    /// prescribed, or both are in one rigid body, and the solver drops such a contact. For a boundary whose motion is
    /// given, pass any prescribed image.
    #[inline(always)]
    pub fn can_react(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Prescribed(_), Self::Prescribed(_)) => false,
            (Self::Rigid { body, .. }, Self::Rigid { body: other, .. }) => body != other,
            _ => true,
        }
    }
}

/// Six unknowns that several elements share. The body may have more elements than the problem holds.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RigidBody {
    /// The body's mass, in kg.
    pub mass: f64,
    /// The inertia tensor about the centre of mass, along the world's axes, in kg m².
    pub inertia: DMat3,
    /// The velocity that its centre of mass would end with if nothing touched it, `ṽ + Δt (PᵀMP)⁻¹ Pᵀf`.
    pub velocity: Twist,
}

impl RigidBody {
    /// A body with these fields.
    pub fn new(mass: f64, inertia: DMat3, velocity: Twist) -> Self {
        Self {
            mass,
            inertia,
            velocity,
        }
    }
}

/// Mode shapes that are orthonormal in the mass, so that their block of `PᵀMP` is the identity.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Modes<'a> {
    /// For each element in turn, its part of each shape, in 1/√kg.
    pub shapes: &'a [DVec3],
    /// The rate that each amplitude would end with if nothing touched the elements, `α̇ + Δt Pᵀf`.
    pub rates: &'a [f64],
}

impl<'a> Modes<'a> {
    /// Modes with these fields.
    pub fn new(shapes: &'a [DVec3], rates: &'a [f64]) -> Self {
        Self { shapes, rates }
    }

    /// One element's part of each shape.
    #[inline]
    pub fn row(&self, row: u32) -> &'a [DVec3] {
        &self.shapes[row as usize * self.rates.len()..][..self.rates.len()]
    }

    /// The velocity that these rates give one element.
    pub(crate) fn velocity(&self, row: u32) -> Twist {
        let parts = self.row(row).iter().zip(self.rates);
        Twist {
            linear: parts.map(|(shape, rate)| shape * rate).sum(),
            angular: DVec3::ZERO,
        }
    }
}

/// The resolved model, in which every element is free and every contact is kept.
#[derive(Clone, Copy, Debug, Default)]
pub struct Identity;

impl Subspace for Identity {
    #[inline]
    fn image(&self, _element: u32) -> Image {
        Image::Own
    }

    fn is_identity(&self) -> bool {
        true
    }
}
