//! A scene as Granule reads it. It is in SI units, and leaves the time step and the solver at their defaults.

use std::f64::consts::TAU;

use glam::DVec3;

use super::quantity::{ROWS, Signal};
use super::scene::{Axis, Body, Grain, Motion, POISSON, Press, Scene, Shape, Surface};

/// How far a body reaches past the bounds, so that it spans a periodic cell.
pub const OVERHANG: f64 = 3.0;

/// The column of `series.csv` that holds a signal.
pub fn column(signal: Signal) -> String {
    match signal {
        Signal::KineticEnergy => "kinetic_energy".into(),
        Signal::CentreX => "com_x".into(),
        Signal::CentreZ => "com_z".into(),
        Signal::MassHeld => "measure_held_mass".into(),
        Signal::Height(body) => format!("position_{body}_z"),
        Signal::Drag(body) => format!("force_{body}_x"),
        Signal::Torque(body) => format!("measure_{body}_torque_z"),
    }
}

/// The text of a scene file that needs no other file.
pub fn text(scene: &Scene) -> String {
    let units = &scene.units;
    let duration = scene.duration * units.time();
    let (quantity, column) = (scene.quantity.name, column(scene.quantity.signal));
    // Subtracting from 0 keeps a weightless scene from getting a gravity of -0.
    let gravity = 0.0 - units.gravity * units.acceleration();
    let every = duration / ROWS as f64;
    let mut lines = vec![
        format!("// {}", scene.description),
        format!("// It is judged by the {quantity}, from `{column}`."),
        format!("Scene(\n    duration: {duration:e},"),
        format!("    gravity: (0, 0, {gravity:e}),"),
        format!("    output: (every: {every:e}, frames: false),"),
    ];
    let periodic = (Axis::ALL.into_iter()).filter(|axis| scene.periodic[*axis as usize]);
    let cell = Vec::from_iter(periodic.map(|axis| {
        let [low, high] = (scene.bounds).map(|corner| corner[axis as usize] * units.length);
        format!("{}: ({low:e}, {high:e})", axis.name())
    }));
    if !cell.is_empty() {
        lines.push(format!("    periodic: ({}),", cell.join(", ")));
    }
    lines.extend(measures(scene));
    lines.push("    materials: {".into());
    lines.push(material(scene, "grain", scene.surface, 1.0, scene.cohesion));
    lines.extend(scene.bodies.iter().map(|body| {
        let density = match body.shape {
            Shape::Ball { density, .. } => density,
            _ => 1.0,
        };
        material(scene, body.name, body.surface, density, 0.0)
    }));
    lines.push("    },\n    pairs: [".into());
    lines.extend(scene.bodies.iter().map(|Body { name, surface, .. }| {
        let Surface { friction, rolling } = surface;
        let law = format!("friction: {friction}, rolling: {rolling}");
        format!("        (between: (\"grain\", \"{name}\"), {law}),")
    }));
    lines.push("    ],\n    bodies: {".into());
    lines.extend(scene.bodies.iter().map(|body| {
        let (name, shape, motion) = (body.name, shape(scene, &body.shape), motion(scene, body));
        format!("        \"{name}\": (material: \"{name}\", shape: {shape}, motion: {motion}),")
    }));
    lines.push("    },\n    particles: [List(material: \"grain\", items: [".into());
    lines.extend(scene.grains.iter().map(|grain| item(scene, grain)));
    lines.push("    ])],\n)\n".into());
    lines.join("\n")
}

pub fn vector(vector: DVec3) -> String {
    format!("({:e}, {:e}, {:e})", vector.x, vector.y, vector.z)
}

fn point(scene: &Scene, point: DVec3) -> String {
    vector(point * scene.units.length)
}

fn cuboid(scene: &Scene, min: DVec3, max: DVec3) -> String {
    let [min, max] = [min, max].map(|corner| point(scene, corner));
    format!("Box(min: {min}, max: {max})")
}

fn material(scene: &Scene, name: &str, surface: Surface, density: f64, cohesion: f64) -> String {
    let units = &scene.units;
    format!(
        "        \"{name}\": (density: {}, stiffness: Hertz(young: {:e}, poisson: {POISSON}), \
         restitution: {}, friction: {}, rolling: {}, twisting: false, cohesion: {:e}),",
        density * units.density,
        units.modulus * units.stress(),
        scene.restitution,
        surface.friction,
        surface.rolling,
        cohesion * units.force(),
    )
}

fn item(scene: &Scene, grain: &Grain) -> String {
    let units = &scene.units;
    format!(
        "        (position: {}, diameter: {:e}, velocity: {}, spin: {}),",
        point(scene, grain.position),
        grain.diameter * units.length,
        vector(grain.velocity * units.speed),
        vector(grain.spin / units.time()),
    )
}

fn measures(scene: &Scene) -> Vec<String> {
    let (low, high) = (scene.bounds[0] - OVERHANG, scene.bounds[1] + OVERHANG);
    match scene.quantity.signal {
        Signal::MassHeld => {
            let held = cuboid(scene, low.with_z(0.0), high);
            let pit = cuboid(scene, low - 20.0, (high + 20.0).with_z(scene.bounds[0].z));
            vec![
                format!("    measures: {{\"held\": Mass(region: {held})}},"),
                format!("    sinks: {{\"pit\": {pit}}},"),
            ]
        }
        Signal::Torque(body) => vec![format!(
            "    measures: {{\"{body}\": Load(body: \"{body}\", about: (0, 0, 0))}},"
        )],
        _ => Vec::new(),
    }
}

fn shape(scene: &Scene, shape: &Shape) -> String {
    let length = scene.units.length;
    let ends = [scene.bounds[0] - OVERHANG, scene.bounds[1] + OVERHANG];
    match *shape {
        Shape::Wall { axis, at, facing } => {
            let normal = vector(axis.direction() * facing);
            let point = point(scene, axis.direction() * at);
            format!("Plane(point: {point}, normal: {normal})")
        }
        Shape::Block { min, max } => cuboid(scene, min, max),
        Shape::Tube { axis, radius } | Shape::Shaft { axis, radius } => {
            let [from, to] = ends.map(|end| point(scene, end * axis.direction()));
            let hollow = matches!(shape, Shape::Tube { .. });
            let radius = radius * length;
            format!("Cylinder(from: {from}, to: {to}, radius: {radius:e}, hollow: {hollow})")
        }
        Shape::Plates { ref corners } => {
            let rung = |corner: &DVec3| ends.map(|end| corner.with_y(end.y)).to_vec();
            strip(&Vec::from_iter(corners.iter().map(rung)), length)
        }
        Shape::Flight { radii, pitch } => {
            let [inner, outer] = radii;
            const FACETS_IN_A_TURN: f64 = 24.0;
            let facets = (scene.bounds[1].x / pitch * FACETS_IN_A_TURN).round() as u32;
            let rungs = (0..=facets).map(|rung| {
                let turns = f64::from(rung) / FACETS_IN_A_TURN;
                let place = |radius| Shape::on_flight(radius, turns, pitch);
                vec![place(inner), place(inner.midpoint(outer)), place(outer)]
            });
            strip(&Vec::from_iter(rungs), length)
        }
        Shape::Ball { start, .. } => format!(
            "Sphere(centre: {}, radius: {:e})",
            point(scene, start.position),
            start.diameter / 2.0 * length
        ),
    }
}

/// A strip of triangles that joins each row of points in `rungs` to the next. All rows have as many points, which are
/// given in units of `length`.
pub fn strip(rungs: &[Vec<DVec3>], length: f64) -> String {
    let across = rungs[0].len();
    let points = Vec::from_iter(rungs.iter().flatten().map(|place| vector(*place * length)));
    let corners = (0..points.len() - across).filter(|corner| (corner + 1) % across != 0);
    let faces = Vec::from_iter(corners.map(|corner| {
        let (beside, ahead, opposite) = (corner + 1, corner + across, corner + across + 1);
        format!("({corner}, {beside}, {opposite}), ({corner}, {opposite}, {ahead})")
    }));
    let (points, faces) = (points.join(", "), faces.join(", "));
    format!("Triangles(points: [{points}], faces: [{faces}])")
}

fn motion(scene: &Scene, body: &Body) -> String {
    let units = &scene.units;
    if let Shape::Ball { start, .. } = body.shape {
        return format!("Free(velocity: {})", vector(start.velocity * units.speed));
    }
    match body.motion {
        Motion::Fixed => "Fixed".into(),
        Motion::Belt { speed } => format!("Belt(velocity: ({:e}, 0, 0))", speed * units.speed),
        Motion::Spin { axis, speed } => format!(
            "Spin(centre: (0, 0, 0), axis: {}, speed: {:e})",
            vector(axis.direction()),
            speed / units.time()
        ),
        Motion::Shake { amplitude, period } => {
            // Straight lines between this many rows fall short of a sine's amplitude by 0.1%.
            const ROWS_IN_A_PERIOD: f64 = 60.0;
            let count = (scene.duration / period * ROWS_IN_A_PERIOD).ceil() as u32;
            let rows = Vec::from_iter((0..=count).map(|row| {
                let periods = f64::from(row) / ROWS_IN_A_PERIOD;
                let velocity = amplitude * TAU / period * (TAU * periods).sin();
                let time = periods * period * units.time();
                format!("({time:e}, {})", vector(velocity * units.speed))
            }));
            format!("Slide(velocity: Table([{}]))", rows.join(", "))
        }
        Motion::Press(Press { force, ramp, speed }) => format!(
            "Press(direction: (0, 0, -1), force: Table([(0, {:e}), ({:e}, {:e})]), speed: {:e})",
            Press::FIRST_SHARE * force * units.force(),
            ramp * units.time(),
            force * units.force(),
            speed * units.speed
        ),
    }
}
