//! Rigid placements.

use glam::{DQuat, DVec3};

/// A rotation about the origin followed by a translation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pose {
    /// The rotation, as a unit quaternion.
    pub rotation: DQuat,
    /// The translation, which is applied after the rotation.
    pub translation: DVec3,
}

impl Pose {
    /// The pose that moves nothing.
    pub const IDENTITY: Self = Self {
        rotation: DQuat::IDENTITY,
        translation: DVec3::ZERO,
    };

    /// A right-handed turn about `centre`, by the length of `turn` in radians around its direction.
    pub fn turned(centre: DVec3, turn: DVec3) -> Self {
        // libm gives the same bits on every platform; the system's sine does not.
        let (sine, cosine) = libm::sincos(0.5 * turn.length());
        let rotation = DQuat::from_vec4((turn.normalize_or_zero() * sine).extend(cosine));
        Self {
            rotation,
            translation: centre - rotation * centre,
        }
    }

    /// Transforms a point from the body's own coordinates to the world's.
    #[inline]
    pub fn apply(&self, point: DVec3) -> DVec3 {
        self.rotation * point + self.translation
    }

    /// Transforms a point from the world's coordinates to the body's own. It is the inverse of [`apply`](Self::apply).
    #[inline]
    pub fn undo(&self, point: DVec3) -> DVec3 {
        self.rotation.conjugate() * (point - self.translation)
    }
}
