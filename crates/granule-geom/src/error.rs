//! The errors of this crate, and the checks of dimensions that shapes and regions share.

use glam::DVec3;

/// A shape, region or mesh that cannot be used.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum GeomError {
    /// A coordinate is NaN or infinite.
    #[error("a coordinate is not a finite number")]
    NotFinite,
    /// A normal or axis has no direction.
    #[error("the {0} has zero length")]
    NoDirection(&'static str),
    /// A radius is zero, negative or not finite.
    #[error("the radius must be a positive number, not {0}")]
    Radius(f64),
    /// A box's `min` exceeds its `max` along some axis.
    #[error("a coordinate of the box's `min` is above that of its `max`")]
    InvertedBox,
    /// A mesh has no surface.
    #[error("the mesh has no triangle with any area")]
    EmptyMesh,
    /// Mass properties were requested of a plane, which is infinite.
    #[error("a plane has no end, and so no mass")]
    Unbounded,
    /// Mass properties were requested of a shape that encloses no volume, or of a shell that has no area.
    #[error("the shape encloses no volume, as with an open mesh, a tube or a flat box")]
    NoVolume,
    /// A periodic cell has no length.
    #[error("a periodic direction's greatest coordinate must be above its least")]
    EmptyCell,
    /// A time table has no rows.
    #[error("a table needs at least one row")]
    EmptyTable,
    /// The row of a time table with this index is out of order.
    #[error("a table's times must be finite and must not go back, as that of row {} does", .0 + 1)]
    TableOrder(usize),
}

pub(crate) fn check_points(points: &[DVec3]) -> Result<(), GeomError> {
    let finite = points.iter().all(|point| point.is_finite());
    finite.then_some(()).ok_or(GeomError::NotFinite)
}

pub(crate) fn check_direction(direction: DVec3, name: &'static str) -> Result<(), GeomError> {
    check_points(&[direction])?;
    let unit = direction.try_normalize();
    unit.map(drop).ok_or(GeomError::NoDirection(name))
}

pub(crate) fn check_box(min: DVec3, max: DVec3) -> Result<(), GeomError> {
    check_points(&[min, max])?;
    let valid = min.cmple(max).all();
    valid.then_some(()).ok_or(GeomError::InvertedBox)
}

pub(crate) fn check_sphere(centre: DVec3, radius: f64) -> Result<(), GeomError> {
    check_points(&[centre])?;
    let valid = radius > 0.0 && radius.is_finite();
    valid.then_some(()).ok_or(GeomError::Radius(radius))
}

pub(crate) fn check_cylinder(from: DVec3, to: DVec3, radius: f64) -> Result<(), GeomError> {
    check_sphere(from, radius)?;
    check_direction(to - from, "cylinder's axis")
}
