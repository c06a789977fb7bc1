//! The seam through which a reduced model reaches the equations of motion.

use glam::{DMat3, DVec3};

use crate::Twist;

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
    /// for. It is positive, and multiplies the pair's stiffness and attraction.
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

    /// Whether it is sure to leave every element and contact as it is, so that a caller need not ask about each.
    fn is_identity(&self) -> bool {
        false
    }
}

/// How one element's velocity follows from the reduced unknowns.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Image {
    /// It has six unknowns of its own: `P` is the identity there, and `u` is zero.
    Own,
    /// It has none: `P` is zero there, and this is `u`.
    Prescribed(Twist),
    /// It shares the six unknowns of a body: `v = ṽ + ω̃ × offset`, `ω = ω̃` (Eq. 12 and 13).
    Rigid {
        /// The number by which [`Subspace::body`] knows it.
        body: u32,
        /// From the body's centre of mass to the element's centre, in m.
        offset: DVec3,
    },
    /// It shares the amplitudes of some mode shapes, `v = Σ ψₖ α̇ₖ`, and does not spin (Glösmann, Eq. 18).
    Modal {
        /// The number by which [`Subspace::modes`] knows them.
        basis: u32,
        /// Its place among the elements of that basis.
        row: u32,
    },
}

impl Image {
    /// Whether an impulse between elements with these images can change their relative motion. A boundary has the
    /// image of any prescribed element.
    ///
    /// It is shared between Granule's crates, and no part of the promised API.
    #[doc(hidden)]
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
    /// In kg.
    pub mass: f64,
    /// About the centre of mass, along the world's axes, in kg m².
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

    /// One element's velocity.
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
