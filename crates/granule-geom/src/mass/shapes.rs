//! The mass properties of each shape, as a solid and as a sheet.

use std::f64::consts::PI;

use glam::{DMat3, DVec3};

use super::moments::{Moments, inertia_of, outer};
use super::{MassProperties, enclosed};
use crate::weld::Welded;
use crate::{GeomError, Shape};

impl Shape {
    /// The mass properties at unit density, so that the mass is the volume.
    ///
    /// A mesh must be closed, but its triangles may be flipped or repeated. It may have several solids, and one that
    /// is inside another is a cavity. Where solids cut through each other, both count.
    pub fn solid(&self) -> Result<MassProperties, GeomError> {
        self.validate()?;
        let solid = match *self {
            Self::Plane { .. } => return Err(GeomError::Unbounded),
            Self::Box { min, max } => {
                let size = max - min;
                Some(block(min.midpoint(max), size, size.element_product()))
            }
            Self::Sphere { centre, radius } => Some(MassProperties::ball(centre, radius)),
            Self::Cylinder { hollow: true, .. } => None,
            Self::Cylinder {
                from, to, radius, ..
            } => {
                let (centre, square) = (from.midpoint(to), radius * radius);
                let volume = PI * square * from.distance(to);
                Some(revolved(centre, to - from, volume, square / 4.0, 1.0))
            }
            Self::Mesh(ref mesh) => Welded::ever_finer(mesh).find_map(|it| enclosed::solid(&it)),
        };
        (solid.filter(|solid| solid.mass > 0.0)).ok_or(GeomError::NoVolume)
    }

    /// The mass properties of the surface as a thin sheet, so that the mass is the area. A flat box is one sheet.
    pub fn shell(&self) -> Result<MassProperties, GeomError> {
        self.validate()?;
        let shell = match *self {
            Self::Plane { .. } => return Err(GeomError::Unbounded),
            Self::Box { min, max } => box_faces(min.midpoint(max), max - min),
            Self::Sphere { centre, radius } => {
                MassProperties::isotropic(4.0 * PI * radius * radius, centre, radius * radius / 1.5)
            }
            Self::Cylinder {
                from,
                to,
                radius,
                hollow,
            } => {
                let (span, square) = (to - from, radius * radius);
                let area = 2.0 * PI * radius * span.length();
                let tube = revolved(from.midpoint(to), span, area, square / 2.0, 1.0);
                let end = |centre: DVec3| revolved(centre, span, PI * square, square / 4.0, 0.0);
                if hollow {
                    tube
                } else {
                    tube.joined(end(from).joined(end(to)))
                }
            }
            Self::Mesh(ref mesh) => sheet(&Welded::new(mesh)),
        };
        (shell.mass > 0.0)
            .then_some(shell)
            .ok_or(GeomError::NoVolume)
    }
}

fn block(centre: DVec3, size: DVec3, mass: f64) -> MassProperties {
    MassProperties {
        mass,
        centre,
        inertia: inertia_of(DMat3::from_diagonal(size * size * (mass / 12.0))),
    }
}

fn box_faces(centre: DVec3, size: DVec3) -> MassProperties {
    let mut faces = block(centre, size, 0.0);
    for axis in 0..3 {
        let across = DVec3::AXES[axis] * size;
        let area = size[(axis + 1) % 3] * size[(axis + 2) % 3];
        let sides: &[f64] = if size[axis] > 0.0 {
            &[-0.5, 0.5]
        } else {
            &[0.0]
        };
        for &side in sides {
            faces = faces.joined(block(centre + across * side, size - across, area));
        }
    }
    faces
}

/// A uniform body of revolution about `span`, whose length is the fraction `filled` of it. `across` is the mean square
/// of a coordinate perpendicular to the axis.
fn revolved(centre: DVec3, span: DVec3, mass: f64, across: f64, filled: f64) -> MassProperties {
    let axis = span.normalize();
    let second =
        (DMat3::IDENTITY - outer(axis, axis)) * across + outer(span * filled, span * filled) / 12.0;
    MassProperties {
        mass,
        centre,
        inertia: inertia_of(second * mass),
    }
}

fn sheet(mesh: &Welded) -> MassProperties {
    let mut moments = Moments::ZERO;
    for triangle in 0..mesh.triangles.len() {
        let [a, b, c] = mesh.corners(triangle);
        let twice_area = (b - a).cross(c - a).length();
        moments.add(Moments::of_simplex([a, b, c], twice_area), 0.5);
    }
    moments.properties(mesh.origin)
}
