//! Why a measure cannot be taken.

/// Input that cannot be measured.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum MeasureError {
    /// The slice of balls is empty.
    #[error("there are no particles")]
    Empty,
    /// The ball at this index is malformed.
    #[error("particle {0} needs a finite position, and a positive diameter and mass")]
    Ball(usize),
    /// The direction that should be up is zero or not finite.
    #[error("no direction is up")]
    Up,
    /// A grid's spacing is not a positive length.
    #[error("the spacing of a grid must be positive, not {0}")]
    Spacing(f64),
    /// A grid's corners are in the wrong order, or it has no voxels or too many.
    #[error("a grid needs `min` below `max` along every axis, and from 1 to 16,777,216 voxels")]
    Grid,
    /// A Gaussian kernel's width cannot be used.
    #[error(
        "the kernel's width must be above zero, and at most ten times the grid's shortest side, not {0}"
    )]
    Width(f64),
    /// Two height maps differ in their up direction or spacing.
    #[error("the height maps are on different grids")]
    Grids,
    /// The numbers given to `resume` did not come from `suspend` on the same kind of measure.
    #[error("these numbers were not saved by such a measure")]
    Suspended,
    /// Slices that should describe the same particles differ in length.
    #[error("{0} particles cannot be matched with {1}")]
    Counts(usize, usize),
}
