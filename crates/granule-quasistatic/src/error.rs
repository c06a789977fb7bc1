//! The crate's error type.

use granule_geom::GeomError;
use granule_state::StateError;

/// A packing or a request that cannot be worked on.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum PackingError {
    /// A value has no meaning.
    #[error("{name} must be {expected}")]
    #[non_exhaustive]
    Invalid {
        /// The name of the value.
        name: &'static str,
        /// The values that are allowed.
        expected: &'static str,
    },
    /// The particle with this index cannot be used.
    #[error("particle {0} needs a radius above zero, and a finite position that is near the cell")]
    Particle(usize),
    /// A particle could touch two images of another, or both walls at once with no room.
    #[error(
        "the cell is {length} long along {}, but its largest particle needs over {needed}: use more particles or a larger cell",
        ["x", "y", "z"][*axis]
    )]
    #[non_exhaustive]
    CellTooSmall {
        /// The axis along which the cell is too short: 0, 1 or 2.
        axis: usize,
        /// The cell's length along that axis.
        length: f64,
        /// The least length that would do.
        needed: f64,
    },
    /// So many particles lie in each other that their contacts would not fit in memory.
    #[error(
        "hundreds of particles lie in the same place: are the radii and the positions in the same unit?"
    )]
    Crowded,
    /// No volume gave the pressure asked for.
    #[error(
        "the pressure could not be reached: it was {pressure} at a packing fraction of {fraction}"
    )]
    #[non_exhaustive]
    PressureNotReached {
        /// The last pressure.
        pressure: f64,
        /// The last packing fraction.
        fraction: f64,
    },
    /// A paused state is not one that was saved for this packing and these settings.
    #[error("the saved work cannot be taken up: {0}")]
    Paused(#[from] StateError),
    /// A wall is malformed.
    #[error(transparent)]
    Geometry(#[from] GeomError),
}

pub(crate) fn require(
    valid: bool,
    name: &'static str,
    expected: &'static str,
) -> Result<(), PackingError> {
    valid
        .then_some(())
        .ok_or(PackingError::Invalid { name, expected })
}
