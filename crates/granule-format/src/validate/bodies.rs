//! Checks of the `bodies` key.

use glam::{DMat3, DVec3};

use super::Checked;
use super::materials::known_material;
use super::values::{
    any, continuous, direction, known, label, not_negative, optional, period, positive, region,
    timed, within,
};
use crate::description::{Body, Description, Matrix, Motion, Reduction, Region, Shape, Vector};
use crate::text::Place;
use crate::wording::shorten;

pub(super) fn known_body(scene: &Description, name: &str, at: Place<'_>) -> Checked {
    known(&scene.bodies, ["body", "bodies"], name, at)
}

pub(super) fn check(scene: &Description, name: &str, body: &Body, at: Place<'_>) -> Checked {
    label(name, at)?;
    shape(&body.shape, at.key("shape"))?;
    known_material(scene, &body.material, at.key("material"))?;
    motion(scene, body, &body.motion, at.key("motion"))?;
    for (index, other) in body.passes.iter().enumerate() {
        known_body(scene, other, at.key("passes").item(index))?;
    }
    for (index, material) in body.lets_through.iter().enumerate() {
        known_material(scene, material, at.key("lets_through").item(index))?;
    }
    at.key("lets_through").require(
        body.lets_through.is_empty()
            || !matches!(scene.reduction, Some(Reduction::VelocityField { .. })),
        "a velocity field moves all materials alike, so it cannot let some through a wall",
        "remove `lets_through`, or set `reduction: None`",
    )?;
    at.key("solid").require(
        body.solid.is_none() || matches!(body.shape, Shape::Mesh { .. } | Shape::Triangles { .. }),
        "only a mesh can be either a solid or a container",
        "remove `solid`; a cylinder holds particles with `hollow: true`",
    )?;
    if body.repeats {
        repeats(scene, body, at.key("repeats"))?;
    }
    period(body.from, body.until, at)
}

fn repeats(scene: &Description, body: &Body, at: Place<'_>) -> Checked {
    at.require(
        scene.spans().iter().any(Option::is_some),
        "a body repeats with the periodic cell, and the scene has none",
        "add `periodic`, or remove `repeats`",
    )?;
    at.require(
        !matches!(body.shape, Shape::Plane { .. }),
        "a plane has no end, so it cannot repeat",
        "remove `repeats`",
    )?;
    at.require(
        scene.reduction.is_none() && scene.elastic.is_none(),
        "a reduction or an elastic body does not see the images of a body",
        "set `reduction: None` and leave out `elastic`, or make the body reach past both faces of the cell",
    )
}

pub(super) fn shape(shape: &Shape, at: Place<'_>) -> Checked {
    match *shape {
        Shape::Plane { normal, .. } => direction(normal, at.key("normal")),
        // A box with no thickness is a plate.
        Shape::Box { min, max } => region(&Region::Box { min, max }, at),
        Shape::Sphere { centre, radius } => region(&Region::Sphere { centre, radius }, at),
        Shape::Cylinder {
            from, to, radius, ..
        } => region(&Region::Cylinder { from, to, radius }, at),
        Shape::Mesh { scale, turn, .. } => {
            positive(scale, at.key("scale")).and(radians(turn, at.key("turn")))
        }
        Shape::Triangles {
            ref points,
            ref faces,
        } => triangles(points, faces, at.key("faces")),
    }
}

fn triangles(points: &[Vector], faces: &[[u32; 3]], at: Place<'_>) -> Checked {
    let count = points.len();
    for (corner, &point) in faces.as_flattened().iter().enumerate() {
        if point as usize >= count {
            let cause = format!("there is no point number {point}: `points` has {count}");
            let at = at.item(corner / 3).item(corner % 3);
            return Err(at.error(cause, "count the points from 0"));
        }
    }
    Ok(())
}

/// Checks one of the motions in a `Both`.
fn part(
    scene: &Description,
    body: &Body,
    (index, part): (usize, &Motion),
    at: Place<'_>,
) -> Checked {
    at.require(
        !part.yields(),
        "`Both` takes only prescribed motions",
        "to carry a free body on a moving one, join them with a joint",
    )?;
    at.require(
        !matches!(part, Motion::Both(_)),
        "`Both` cannot hold another",
        "list all the motions in one",
    )?;
    at.require(
        index == 0 || !matches!(part, Motion::Belt { .. } | Motion::Conveyor { .. }),
        "a running surface cannot carry another motion",
        "put it first in the list, where the others carry it",
    )?;
    motion(scene, body, part, at)
}

pub(super) fn motion(scene: &Description, body: &Body, given: &Motion, at: Place<'_>) -> Checked {
    match given {
        Motion::Fixed => Ok(()),
        Motion::Both(parts) => {
            at.require(
                !parts.is_empty(),
                "`Both` has no motions",
                "list some, or use `Fixed`",
            )?;
            (parts.iter().enumerate())
                .try_for_each(|entry| part(scene, body, entry, at.item(0).item(entry.0)))
        }
        Motion::Vibrate {
            frequency, phase, ..
        } => {
            positive(*frequency, at.key("frequency"))?;
            let range = "up to 100,000; it is in Hz";
            within(*frequency, *frequency <= 1e5, range, at.key("frequency"))?;
            radians(*phase, at.key("phase"))
        }
        Motion::Spin { axis, speed, .. } | Motion::Conveyor { axis, speed } => {
            direction(*axis, at.key("axis"))?;
            if let (Motion::Conveyor { .. }, Shape::Plane { normal, .. }) = (given, &body.shape) {
                at.key("axis").require(
                    DVec3::from(*axis)
                        .normalize()
                        .cross(DVec3::from(*normal).normalize())
                        .length()
                        > 1e-6,
                    "this axis is along the plane's normal, so the surface would stand still",
                    "give the direction of the pulleys' shafts",
                )?;
            }
            timed(speed, at.key("speed"), any)
        }
        Motion::Slide { velocity } | Motion::Belt { velocity } => {
            timed(velocity, at.key("velocity"), any)
        }
        Motion::Path {
            centre,
            shift,
            turn,
        } => {
            continuous(shift, at.key("shift"))?;
            continuous(turn, at.key("turn"))?;
            at.require(
                centre.is_some() || turn.rows().iter().all(|row| row.1 == [0.0; 3]),
                "this path turns, but does not say about which point",
                "add `centre: (x, y, z)`",
            )
        }
        Motion::Free {
            mass,
            inertia: given,
            ..
        } => {
            at.require(
                !matches!(body.shape, Shape::Plane { .. }),
                "a plane has no end, so it cannot be a free body",
                "use a `Box`, or `Press(direction: ..., force: ...)` for a wall that holds a force",
            )?;
            optional(*mass, at.key("mass"), positive)?;
            let material = shorten(&body.material);
            at.require(
                mass.is_some() || scene.materials[&body.material].density.is_some(),
                &format!("this free body has no mass, since `{material}` has no density"),
                "write `Free(mass: ...)` in kg, or give the material a `density`",
            )?;
            given.map_or(Ok(()), |given| inertia(given, at.key("inertia")))
        }
        Motion::Press {
            direction: along,
            force,
            speed,
        } => {
            direction(*along, at.key("direction"))?;
            timed(force, at.key("force"), not_negative)?;
            at.key("force").require(
                force.rows().iter().any(|row| row.1 > 0.0),
                "this press never has any force",
                "give a force above zero in N, or use `Fixed`",
            )?;
            optional(*speed, at.key("speed"), positive)
        }
    }
}

fn inertia(Matrix(rows): Matrix, at: Place<'_>) -> Checked {
    let matrix = DMat3::from_cols_array_2d(&rows);
    at.require(
        matrix == matrix.transpose(),
        "this inertia is not symmetric",
        "give each product of inertia the same value on both sides of the diagonal",
    )?;
    let minor = rows[0][0] * rows[1][1] - rows[0][1] * rows[1][0];
    at.require(
        DVec3::new(rows[0][0], minor, matrix.determinant()).min_element() > 0.0,
        "this inertia is not above zero about every axis",
        "give three moments above zero in kg m², or leave `inertia` out to take it from the shape",
    )
}

/// Refuses angles of more than a whole turn, which are surely in degrees.
fn radians(angles: Vector, at: Place<'_>) -> Checked {
    at.require(
        angles.iter().all(|angle| angle.abs() < 6.3),
        &format!(
            "`{}` is in radians, and this is more than a whole turn",
            at.name()
        ),
        "multiply degrees by 0.0174533",
    )
}
