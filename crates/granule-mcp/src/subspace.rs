//! The seam through which a reduced model reaches the equations of motion.

use crate::Twist;

/// The velocities `v = P ṽ + u` and impulses `λ = Q λ̃` that a model allows (Servin and Wang, Eq. 16 and 17).
///
/// `P` and `Q` are never stored. The solver reads one block of them at a time while it assembles, and never during a
/// sweep.
pub trait Subspace: Sync {
    /// An element's six rows of `P` and `u`.
    fn image(&self, element: u32) -> Image;

    /// Whether `Q` keeps the contacts of an element with another, or with boundaries. A contact that no unknown can
    /// affect is dropped without asking.
    fn keeps(&self, first: u32, second: Option<u32>) -> bool {
        let _ = (first, second);
        true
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
}

/// The resolved model, in which every element is free and every contact is kept.
#[derive(Clone, Copy, Debug, Default)]
pub struct Identity;

impl Subspace for Identity {
    #[inline]
    fn image(&self, _element: u32) -> Image {
        Image::Own
    }
}
