//! The engine's bodies, in the order of their names.

use std::path::Path;

use glam::{DMat3, DVec3};
use granule_format::limits::beyond_memory;
use granule_format::{
    self as format, Description, Place, Scene, SceneError, figure, number, unknown_variant,
};
use granule_geom::{Aabb, GeomError, Mesh, Pose, Shape};
use granule_io::read_mesh_with_warning;
use granule_world::{Body, Free, Motion, SetupError, World};

use crate::memory::BYTES_PER_TRIANGLE;
use crate::settings::refusal;

/// The most triangles in all of a scene's meshes together.
const MOST_TRIANGLES: usize = 50_000_000;
/// The distance that a press with no given speed advances in one step, as a share of the least diameter.
const PRESS_ADVANCE: f64 = 0.1;

/// Makes the bodies, and reads their meshes. A press with no given speed has zero until [`choose_press_speeds`].
pub(crate) fn prepare(scene: &Scene, warnings: &mut Vec<String>) -> Result<Vec<Body>, SceneError> {
    let at = scene.document.root().key("bodies").keys();
    let (names, mut triangles) = (Vec::from_iter(scene.description.bodies.keys()), 0);
    let bodies = scene.description.bodies.iter().map(|(name, given)| {
        let at_shape = at(name).key("shape");
        let shape = shape(&scene.folder, &given.shape, triangles, at_shape, warnings)?;
        let body = with_shape(given, shape, &scene.description, &names);
        triangles += triangle_count(&body);
        Ok(body)
    });
    bodies.collect()
}

/// The world's form of a body whose shape has been made. `names` are those of the scene's bodies, in order.
pub(crate) fn with_shape(
    given: &format::Body,
    shape: Shape,
    scene: &Description,
    names: &[&String],
) -> Body {
    let mut body = Body::new(shape, number(&scene.materials, &given.material));
    body.motion = body_motion(&given.motion);
    body.passes = (given.passes.iter())
        .map(|other| names.partition_point(|name| *name < other))
        .collect();
    body.lets_through = (given.lets_through.iter())
        .map(|name| number(&scene.materials, name))
        .collect();
    body.repeats = given.repeats;
    body.from = given.from;
    body.until = given.until.unwrap_or(f64::INFINITY);
    body
}

/// The shape and pose of each body that exists at a `time`, in s, and whose motion the scene prescribes.
///
/// # Errors
///
/// If a mesh cannot be read.
pub fn prescribed_bodies(scene: &Scene, time: f64) -> Result<Vec<(Shape, Pose)>, SceneError> {
    let mut bodies = prepare(scene, &mut Vec::new())?;
    bodies.retain(|body| body.motion.is_prescribed() && (body.from..=body.until).contains(&time));
    Ok(Vec::from_iter(bodies.into_iter().map(|body| {
        let pose = body.pose(time);
        (body.shape, pose)
    })))
}

/// Makes a body's shape. `earlier` is the number of triangles in the bodies before it, which count toward the limit.
pub(crate) fn shape(
    folder: &Path,
    given: &format::Shape,
    earlier: usize,
    at: Place<'_>,
    warnings: &mut Vec<String>,
) -> Result<Shape, SceneError> {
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
        format::Shape::Triangles {
            ref points,
            ref faces,
        } => {
            let corners = |face: &[u32; 3]| face.map(|point| DVec3::from(points[point as usize]));
            let mesh = Mesh::new(&Vec::from_iter(faces.iter().map(corners)));
            let fix = "give each face three points that are not on one line";
            Shape::Mesh(mesh.map_err(|error| at.key("faces").error(error.to_string(), fix))?)
        }
        format::Shape::Mesh {
            ref path,
            scale,
            turn,
            shift,
            ..
        } => {
            let at = at.key("path");
            let (mut triangles, doubt) = read_mesh_with_warning(folder.join(&path.0))
                .map_err(|error| at.file_error(error))?;
            warnings.extend(doubt.map(|it| at.warning(it.cause, it.fix)));
            let placement = Pose {
                translation: shift.into(),
                ..Pose::turned(DVec3::ZERO, turn.into())
            };
            for corner in triangles.as_flattened_mut() {
                *corner *= scale;
                // Even the identity would turn a negative zero positive, and so change the checksum that a model keeps.
                if placement != Pose::IDENTITY {
                    *corner = placement.apply(*corner);
                }
            }
            require_few_triangles(earlier + triangles.len(), at)?;
            let fix = "export the mesh again, and check `scale`";
            Shape::Mesh(Mesh::new(&triangles).map_err(|error| at.error(error.to_string(), fix))?)
        }
        _ => unknown_variant(),
    })
}

fn require_few_triangles(count: usize, at: Place<'_>) -> Result<(), SceneError> {
    let excess = match count > MOST_TRIANGLES {
        true => Some(format!("is over the limit of {MOST_TRIANGLES}")),
        false => beyond_memory(count as f64 * BYTES_PER_TRIANGLE),
    };
    excess.map_or(Ok(()), |excess| {
        Err(at.error(
            format!("this makes {count} triangles, which {excess}"),
            "export the meshes more coarsely; detail finer than a particle changes little",
        ))
    })
}

/// The world's form of a body's motion. A press with no given speed has a speed of zero.
pub fn body_motion(given: &format::Motion) -> Motion {
    match *given {
        format::Motion::Fixed => Motion::Fixed,
        format::Motion::Spin {
            centre,
            axis,
            ref speed,
            ..
        } => Motion::Spin {
            centre: centre.into(),
            axis: axis.into(),
            speed: speed.schedule(),
        },
        format::Motion::Slide { ref velocity, .. } => Motion::Slide {
            velocity: velocity.schedule(),
        },
        format::Motion::Belt { ref velocity, .. } => Motion::Belt {
            velocity: velocity.schedule(),
        },
        format::Motion::Conveyor {
            axis, ref speed, ..
        } => Motion::Conveyor {
            axis: axis.into(),
            speed: speed.schedule(),
        },
        format::Motion::Vibrate {
            amplitude,
            frequency,
            phase,
            ..
        } => Motion::Vibrate {
            amplitude: amplitude.into(),
            frequency,
            phase: phase.into(),
        },
        format::Motion::Both(ref parts) => Motion::Both(parts.iter().map(body_motion).collect()),
        format::Motion::Path {
            centre,
            ref shift,
            ref turn,
            ..
        } => Motion::Path {
            centre: centre.unwrap_or_default().into(),
            shift: shift.schedule(),
            turn: turn.schedule(),
        },
        format::Motion::Free {
            mass,
            centre,
            inertia,
            velocity,
            spin,
            ..
        } => {
            let mut free = Free::default();
            (free.mass, free.centre) = (mass, centre.map(DVec3::from));
            free.inertia = inertia.map(|rows| DMat3::from_cols_array_2d(&rows.0));
            (free.velocity, free.spin) = (velocity.into(), spin.into());
            Motion::Free(free)
        }
        format::Motion::Press {
            direction,
            ref force,
            speed,
            ..
        } => Motion::Press {
            direction: direction.into(),
            force: force.schedule(),
            speed: speed.unwrap_or(0.0),
        },
        _ => unknown_variant(),
    }
}

/// Fills in the speeds that presses leave out, both in the scene and in its `bodies`. `pace` is the least diameter over
/// the time step, in m/s, and is absent if the scene has neither particles nor free bodies.
pub(crate) fn choose_press_speeds(
    scene: &mut Scene,
    bodies: &mut [Body],
    pace: Option<f64>,
) -> Result<(), SceneError> {
    let at = scene.document.root().key("bodies");
    for ((name, given), body) in scene.description.bodies.iter_mut().zip(bodies) {
        if let format::Motion::Press { speed, .. } = &mut given.motion
            && speed.is_none()
        {
            let Some(pace) = pace else {
                return Err(at.key(name).key("motion").error(
                    "a press takes its speed from the particles' size, and the scene has none",
                    "add `speed: ...` in m/s",
                ));
            };
            *speed = Some(PRESS_ADVANCE * pace);
            body.motion = body_motion(&given.motion);
        }
    }
    Ok(())
}

pub(crate) fn add(
    bodies: Vec<Body>,
    world: &mut World,
    scene: &Description,
    at: Place<'_>,
) -> Result<(), SceneError> {
    let at_body = at.keys();
    (bodies.into_iter().zip(scene.bodies.keys()))
        .try_for_each(|(body, name)| add_one(body, world, at_body(name)))
}

pub(crate) fn add_one(body: Body, world: &mut World, at: Place<'_>) -> Result<(), SceneError> {
    let is_mesh = matches!(body.shape, Shape::Mesh(_));
    let (cell, size) = (
        world.settings().cell.period(),
        body.shape.bounds().map(Aabb::size),
    );
    at.key("repeats").require(
        !body.repeats
            || size.is_some_and(|size| (cell.cmpgt(DVec3::ZERO) & size.cmple(2.0 * cell)).any()),
        "this body is over twice as long as the periodic cell, so it cannot repeat",
        "make it about as long as the cell; one that reaches past both faces needs no `repeats`",
    )?;
    world.add_body(body).map(drop).map_err(|error| match error {
        SetupError::Geometry(GeomError::NoVolume) if is_mesh => at.key("motion").error(
            "this free body has no mass, since its mesh is open or encloses no volume",
            "write `Free(mass: ...)` in kg, or close the mesh",
        ),
        SetupError::Geometry(GeomError::NoVolume) => at.key("motion").error(
            "this free body has no mass, since its shape has no volume",
            "write `Free(mass: ...)` in kg",
        ),
        other => refusal(other, at),
    })
}

/// A warning for each pair of bodies that start inside each other, and would be thrown apart.
pub(crate) fn overlaps(world: &World, scene: &Description, at: Place<'_>) -> Vec<String> {
    let names = Vec::from_iter(scene.bodies.keys());
    let pairs = world.overlapping_bodies().into_iter();
    let warnings = pairs.map(|(first, second, depth)| {
        let (first, second, depth) = (names[first], names[second], figure(depth));
        let cause = format!(
            "`{first}` and `{second}` start {depth} m inside each other, and will be pushed apart"
        );
        let fix = format!(
            "move one of them, or add `passes: [{second:?}]` here if they should not touch"
        );
        at.key(first).warning(cause, fix)
    });
    warnings.collect()
}

/// A warning if a free body may rest on or run into a body that repeats, whose images it does not touch.
pub(crate) fn unseen_images(scene: &Description, at: Place<'_>) -> Option<String> {
    let free =
        (scene.bodies.iter()).filter(|body| matches!(body.1.motion, format::Motion::Free { .. }));
    let mut pairs = free.flat_map(|own| scene.bodies.iter().map(move |other| (own, other)));
    let ((name, _), (other, _)) = pairs.find(|&((name, own), (other, given))| {
        let is_jointed = scene
            .joints
            .values()
            .any(|joint| joint.parts().body == name);
        given.repeats
            && name != other
            && !is_jointed
            && !own.passes.contains(other)
            && !given.passes.contains(name)
    })?;
    let cause = format!("the free body `{name}` touches `{other}`, and not its periodic images");
    let fix = format!(
        "use a plane for a floor, or add `passes: [{other:?}]` here if they should not touch"
    );
    Some(at.key(name).warning(cause, fix))
}

pub(crate) fn triangle_count(body: &Body) -> usize {
    match &body.shape {
        Shape::Mesh(mesh) => mesh.triangles().len(),
        _ => 0,
    }
}

/// The number of triangles by which a frame shows a body.
pub(crate) fn drawn_triangles(body: &Body) -> usize {
    match &body.shape {
        Shape::Mesh(mesh) => mesh.triangles().len(),
        shape => (shape.triangles(Aabb::around([DVec3::NEG_ONE, DVec3::ONE]))).len(),
    }
}
