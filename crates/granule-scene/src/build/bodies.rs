//! The engine's bodies, in the order of their names.

use glam::DVec3;
use granule_geom::{Aabb, Mesh, Shape};
use granule_io::read_stl;
use granule_world::{Body, Motion};

use super::materials;
use crate::error::SceneError;
use crate::format;
use crate::scene::{Scene, file_error};
use crate::text::Place;

pub(super) fn prepare(scene: &Scene) -> Result<Vec<Body>, SceneError> {
    let at = scene.document.root().key("bodies");
    let bodies = scene.description.bodies.iter().map(|(name, given)| {
        let shape = shape(scene, &given.shape, at.key(name).key("shape"))?;
        let mut body = Body::new(shape, materials::index(&scene.description, &given.material));
        body.motion = motion(given.motion);
        body.from = given.from;
        body.until = given.until.unwrap_or(f64::INFINITY);
        Ok(body)
    });
    bodies.collect()
}

fn shape(scene: &Scene, given: &format::Shape, at: Place<'_>) -> Result<Shape, SceneError> {
    Ok(match *given {
        format::Shape::Plane { point, normal } => Shape::Plane {
            point: point.into(),
            normal: normal.into(),
        },
        format::Shape::Box { min, max } => Shape::Box {
            min: min.into(),
            max: max.into(),
        },
        format::Shape::Sphere { centre, radius } => Shape::Sphere {
            centre: centre.into(),
            radius,
        },
        format::Shape::Cylinder {
            from,
            to,
            radius,
            hollow,
        } => Shape::Cylinder {
            from: from.into(),
            to: to.into(),
            radius,
            hollow,
        },
        format::Shape::Mesh { ref path, scale } => {
            let at = at.key("path");
            let mut triangles =
                read_stl(scene.folder.join(&path.0)).map_err(|error| file_error(error, at))?;
            triangles
                .as_flattened_mut()
                .iter_mut()
                .for_each(|corner| *corner *= scale);
            Shape::Mesh(Mesh::new(&triangles).map_err(|error| {
                at.error(
                    error.to_string(),
                    "export the mesh again, and check `scale`",
                )
            })?)
        }
    })
}

fn motion(given: format::Motion) -> Motion {
    match given {
        format::Motion::Fixed => Motion::Fixed,
        format::Motion::Spin {
            centre,
            axis,
            speed,
        } => Motion::Spin {
            centre: centre.into(),
            axis: axis.into(),
            speed,
        },
        format::Motion::Slide { velocity } => Motion::Slide {
            velocity: velocity.into(),
        },
        format::Motion::Belt { velocity } => Motion::Belt {
            velocity: velocity.into(),
        },
    }
}

pub(super) fn triangle_count(body: &Body) -> usize {
    match &body.shape {
        Shape::Mesh(mesh) => mesh.triangles().len(),
        _ => 0,
    }
}

/// The greatest speed on a body's surface, in m/s. Of a plane, only the part across `extent` counts.
pub(super) fn fastest_speed(body: &Body, extent: Aabb) -> f64 {
    match body.motion {
        Motion::Slide { velocity } | Motion::Belt { velocity } => velocity.length(),
        Motion::Spin {
            centre,
            axis,
            speed,
        } if extent.min.is_finite() => {
            let turn = axis.normalize() * speed;
            let speed_at = |corner: DVec3| turn.cross(corner - centre).length();
            body.shape
                .triangles(extent)
                .into_iter()
                .flatten()
                .map(speed_at)
                .fold(0.0, f64::max)
        }
        _ => 0.0,
    }
}
