//! What can go wrong.

use granule_geom::GeomError;
use granule_machine::MachineError;
use granule_mcp::SolveError;

/// Something that cannot be added to a world, or changed in it.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SetupError {
    /// A value has no physical meaning.
    #[error("{name} must be {expected}")]
    #[non_exhaustive]
    Invalid {
        /// The name of the value.
        name: &'static str,
        /// The values that it may have.
        expected: &'static str,
    },
    /// A shape or region is malformed.
    #[error(transparent)]
    Geometry(#[from] GeomError),
    /// The material's index is not in the table.
    #[error("there is no material number {0}")]
    UnknownMaterial(usize),
    /// A particle's material has no density.
    #[error("material number {0} has no density, which particles need")]
    NoDensity(usize),
    /// There is no body with this number.
    #[error("there is no body number {0}")]
    UnknownBody(usize),
    /// A free body has no mass, and its material no density.
    #[error("a free body needs a mass, or a material with a density")]
    NoMass,
    /// A grain could touch two images of another.
    #[error(
        "the cell repeats every {period} m along {}, but grains {diameter} m across need over twice their width",
        ["x", "y", "z"][*axis]
    )]
    #[non_exhaustive]
    CellTooThin {
        /// The periodic axis: 0 for x, 1 for y or 2 for z.
        axis: usize,
        /// The cell's length along it, in m.
        period: f64,
        /// The width of the grain, in m.
        diameter: f64,
    },
    /// The largest particle is wider than the region.
    #[error("a particle of diameter {0} m does not fit inside the region")]
    RegionTooNarrow(f64),
    /// A fill found no arrangement without overlaps.
    #[error(
        "{count} particles do not fit: they would take {:.0}% of the region, and spheres at random take at most \
         about 55% of what walls and other particles leave free",
        100.0 * fraction
    )]
    #[non_exhaustive]
    RegionTooFull {
        /// The number asked for.
        count: usize,
        /// Their volume over the region's.
        fraction: f64,
    },
}

pub(crate) fn invalid(name: &'static str, expected: &'static str) -> SetupError {
    SetupError::Invalid { name, expected }
}

pub(crate) fn require(
    valid: bool,
    name: &'static str,
    expected: &'static str,
) -> Result<(), SetupError> {
    valid.then_some(()).ok_or(invalid(name, expected))
}

pub(crate) fn require_positive(value: f64, name: &'static str) -> Result<(), SetupError> {
    let is_positive = value > 0.0 && value.is_finite();
    require(is_positive, name, "a number above zero")
}

impl From<MachineError> for SetupError {
    fn from(error: MachineError) -> Self {
        match error {
            MachineError::Invalid { name, expected } => Self::Invalid { name, expected },
            MachineError::Geometry(error) => Self::Geometry(error),
            MachineError::UnknownBody(body) => Self::UnknownBody(body),
            MachineError::NoMass => Self::NoMass,
        }
    }
}

/// Why a step could not be taken. Positions and velocities are still those of the last whole step.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum StepError {
    /// The contact problem had no usable solution.
    #[error(transparent)]
    Solve(#[from] SolveError),
    /// The step found this many contacts, which is more than [`limit_contacts`](crate::World::limit_contacts) allows.
    #[error("it found {0} contacts, which are too many")]
    TooManyContacts(usize),
    /// A reduction broke a rule of the [`Seam`](crate::Seam).
    #[error("reduction number {reduction} {cause}")]
    #[non_exhaustive]
    Reduction {
        /// Its place among the [`Reductions`](crate::Reductions) of the run, from 0.
        reduction: usize,
        /// What it did.
        cause: &'static str,
    },
}
