//! What can be wrong with a body or a joint.

use glam::DVec3;
use granule_geom::GeomError;

/// A body or a joint that cannot be added or changed. It is closed: any new fault will be an `Invalid`.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum MachineError {
    /// A value has no physical meaning.
    #[error("{name} must be {expected}")]
    Invalid {
        /// The name of the value.
        name: &'static str,
        /// The values that it may have.
        expected: &'static str,
    },
    /// A shape is malformed.
    #[error(transparent)]
    Geometry(#[from] GeomError),
    /// There is no body with this number.
    #[error("there is no body number {0}")]
    UnknownBody(usize),
    /// A free body has no mass, and its material no density.
    #[error("a free body needs a mass, or a material with a density")]
    NoMass,
}

pub(crate) fn require(
    valid: bool,
    name: &'static str,
    expected: &'static str,
) -> Result<(), MachineError> {
    (valid.then_some(())).ok_or(MachineError::Invalid { name, expected })
}

pub(crate) fn require_positive(value: f64, name: &'static str) -> Result<(), MachineError> {
    require(
        value.is_finite() && value > 0.0,
        name,
        "a number above zero",
    )
}

pub(crate) fn require_direction(direction: DVec3, name: &'static str) -> Result<(), MachineError> {
    let has_length = direction.try_normalize().is_some();
    require(has_length, name, "a direction, and not zero")
}
