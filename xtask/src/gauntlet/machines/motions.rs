//! The motions of machines, each with grains that show where its surface goes.

use std::f64::consts::{FRAC_PI_2, TAU};

use glam::{DQuat, DVec3, dvec3};

use super::{Check, EARTH, FLOOR, Random, Reading, Stuff, WEIGHTLESS, vector, wall};
use crate::gauntlet::families::feeder::{PERIODS, Pan};

const SIZES: [f64; 2] = [5e-4, 0.1];

/// `Vibrate` conveys a grain that cannot roll, as it does a block.
pub fn pan(random: &mut Random) -> Check {
    let mut stuff = Stuff::draw(random, SIZES);
    (stuff.restitution, stuff.friction) = (random.linear(0.0, 0.25), random.linear(0.3, 0.7));
    let (throw, angle, lift) = (
        random.linear(0.7, 2.5),
        random.linear(20.0, 45.0),
        random.logarithmic(0.05, 1.0),
    );
    let pan = Pan {
        amplitude: lift * dvec3(1.0 / angle.to_radians().tan(), 0.0, 1.0),
        period: TAU * (lift / throw).sqrt(),
        friction: stuff.friction,
        restitution: stuff.restitution,
    };
    let (amplitude, frequency) = (
        pan.amplitude * stuff.diameter,
        1.0 / (pan.period * stuff.time()),
    );
    let (phase, start) = (
        vector(DVec3::splat(-FRAC_PI_2)),
        DVec3::Z * (0.5 * stuff.diameter - amplitude.z),
    );
    Check {
        description: format!(
            "A pan vibrates at {frequency:.1} Hz and {angle:.0}°, with a throw of {throw:.2}."
        ),
        duration: f64::from(PERIODS) / frequency,
        keys: vec![
            stuff.materials("rolling: 1"),
            wall(
                FLOOR,
                &format!(
                    "motion: Vibrate(amplitude: {}, frequency: {frequency}, phase: {phase})",
                    vector(amplitude)
                ),
            ),
            stuff.list([[start, DVec3::ZERO]]),
        ],
        quantity: "distance conveyed",
        reading: Reading::Last("com_x", 0.0),
        reference: pan.travel() * stuff.diameter,
    }
}

/// A `Conveyor` takes a sticky lump up and over a faceted or round pulley.
pub fn pulley(random: &mut Random) -> Check {
    let stuff = Stuff::draw(random, SIZES);
    let radius = stuff.diameter * random.logarithmic(4.0, 40.0);
    let (speed, angle) = (
        (EARTH * radius * random.logarithmic(0.01, 2.0)).sqrt(),
        random.linear(2.0, 3.5),
    );
    let (orbit, width) = (radius + 0.5 * stuff.diameter, 3.0 * stuff.diameter);
    let shape = match random.chance(0.5) {
        true => format!(
            "Cylinder(from: (0, {:e}, 0), to: (0, {width:e}, 0), radius: {radius:e})",
            -width
        ),
        false => {
            let rung = |corner: u32| {
                let (sine, cosine) = (TAU * (f64::from(corner) + 0.5) / 180.0).sin_cos();
                [-width, width]
                    .map(|y| dvec3(radius * cosine, y, radius * sine))
                    .to_vec()
            };
            crate::gauntlet::scene_file::strip(&Vec::from_iter((0..=180).map(rung)), 1.0)
        }
    };
    Check {
        description: format!(
            "A lump of {:.2e} m rides round a pulley of {radius:.2e} m at {speed:.2} m/s.",
            stuff.diameter
        ),
        duration: angle * radius / speed,
        keys: vec![
            stuff.materials(&format!(
                "rolling: 1, cohesion: {:e}",
                30.0 * stuff.mass() * EARTH
            )),
            wall(
                &shape,
                &format!("motion: Conveyor(speed: {speed}, axis: (0, 1, 0))"),
            ),
            stuff.list([[DVec3::NEG_X * orbit, DVec3::Z * speed]]),
        ],
        quantity: "distance along the belt's run",
        reading: Reading::Last("com_x", -orbit),
        reference: orbit * (1.0 - angle.cos()),
    }
}

/// `Both` turns a plate about its own middle and carries it round another axis, with speeds in `Rpm`. A grain rides on it.
pub fn planet(random: &mut Random) -> Check {
    let stuff = Stuff::draw(random, SIZES);
    let [arm, offset] = [random.linear(10.0, 40.0), random.linear(2.0, 8.0)]
        .map(|times| DVec3::X * (times * stuff.diameter));
    // The speeds rise evenly from rest, and never ask for over half of the friction.
    let ratio = random.linear(-4.0, 4.0);
    let carrier =
        (0.4 * stuff.friction * EARTH / (arm.x + offset.x * (1.0 + ratio).powi(2))).sqrt();
    let turn = random.linear(2.2, 4.0);
    let duration = 2.0 * turn / carrier;
    let spin = |centre: DVec3, speed: f64| {
        let rpm = speed * 60.0 / TAU;
        format!(
            "Spin(centre: {}, axis: (0, 0, 1), speed: Rpm(Table([(0, 0), ({duration:e}, {rpm})])))",
            vector(centre)
        )
    };
    let end = DQuat::from_rotation_z(turn) * (arm + DQuat::from_rotation_z(ratio * turn) * offset);
    Check {
        description: format!(
            "A plate turns {ratio:.2} times for each turn of its carrier, under a grain of {:.2e} m.",
            stuff.diameter
        ),
        duration,
        keys: vec![
            stuff.materials("rolling: 1"),
            wall(
                &format!(
                    "Cylinder(from: {}, to: {}, radius: {:e})",
                    vector(arm - DVec3::Z * stuff.diameter),
                    vector(arm),
                    2.0 * offset.x
                ),
                &format!(
                    "motion: Both([{}, {}])",
                    spin(arm, ratio * carrier),
                    spin(DVec3::ZERO, carrier)
                ),
            ),
            stuff.list([[
                arm + offset + DVec3::Z * (0.5 * stuff.diameter),
                DVec3::ZERO,
            ]]),
        ],
        quantity: "the grain's shift along x",
        reading: Reading::Last("com_x", arm.x + offset.x),
        reference: end.x - arm.x - offset.x,
    }
}

/// A blade that `repeats` pushes grains that cannot roll through several lengths of a periodic cell, over a floor that repeats too.
pub fn plough(random: &mut Random) -> Check {
    let mut stuff = Stuff::draw(random, SIZES);
    stuff.restitution = 0.0;
    let (size, length) = (stuff.diameter, stuff.diameter * random.linear(4.0, 12.0));
    let speed = random.logarithmic(0.05, 1.0) * size / stuff.time();
    let corners = [
        [0.0, 0.0],
        [length, 0.0],
        [length, 8.0 * size],
        [0.0, 8.0 * size],
    ]
    .map(|[x, y]| vector(dvec3(x, y, 0.0)));
    let smooth = Stuff {
        friction: 0.0,
        ..stuff
    };
    let [min, max] =
        [dvec3(0.0, 0.0, 0.1), dvec3(0.5, 8.0, 2.0)].map(|corner| vector(corner * size));
    Check {
        description: format!("A blade pushes grains of {size:.2e} m at {speed:.2e} m/s."),
        duration: 4.3 * length / speed,
        keys: vec![
            format!(
                "materials: {{\"stuff\": {}, \"smooth\": {}}}",
                stuff.material("rolling: 1"),
                smooth.material("")
            ),
            "measures: {\"push\": Load(body: \"blade\")}".into(),
            format!("periodic: (x: (0, {length:e}), y: (0, {:e}))", 8.0 * size),
            format!(
                "bodies: {{\"blade\": (shape: Box(min: {min}, max: {max}), material: \"smooth\", repeats: true, motion: Slide(velocity: ({speed:e}, 0, 0))), \
                 \"floor\": (shape: Triangles(points: [{}], faces: [(0, 1, 2), (0, 2, 3)]), material: \"stuff\", repeats: true)}}",
                corners.join(", ")
            ),
            stuff.list((0..4).map(|lane| {
                [
                    dvec3(1.0, 2.0 * f64::from(lane) + 0.1, 0.5) * size,
                    DVec3::X * speed,
                ]
            })),
        ],
        quantity: "mean force on the blade",
        reading: Reading::Summary("/measures/push/mean_force_x"),
        reference: -4.0 * stuff.friction * stuff.mass() * EARTH,
    }
}

/// An oblique `face` feeds a `mix` in `TonnesPerHour` at a wall that `lets_through` one of its materials.
pub fn grizzly(random: &mut Random) -> Check {
    let mut stuff = Stuff::draw(random, SIZES);
    stuff.restitution = 0.0;
    let (size, share, speed) = (
        stuff.diameter,
        random.linear(0.1, 0.9),
        random.logarithmic(0.2, 5.0),
    );
    let (tilt, duration) = (
        DQuat::from_rotation_y(random.linear(0.0, 1.0)),
        900.0 * size / speed,
    );
    let mass = 400.0 * stuff.mass() / share.min(1.0 - share).max(0.3);
    let corners = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]]
        .map(|[x, y]| vector((tilt * dvec3(x, y, 0.0) * 200.0 + DVec3::Z * 200.0) * size));
    let fine = Stuff {
        density: 0.5 * stuff.density,
        ..stuff
    };
    Check {
        description: format!(
            "A face feeds grains of {size:.2e} m at {speed:.2} m/s, of which {share:.2} by mass pass a wall."
        ),
        duration,
        keys: vec![
            WEIGHTLESS.into(),
            format!(
                "materials: {{\"stuff\": {}, \"fine\": {}}}",
                stuff.material(""),
                fine.material("")
            ),
            wall(FLOOR, "lets_through: [\"fine\"]"),
            format!(
                "sinks: {{\"under\": Box(min: (-1e3, -1e3, -1e3), max: (1e3, 1e3, {:e}))}}",
                -size
            ),
            format!(
                "particles: [Emit(face: Triangles(points: [{}], faces: [(0, 1, 2), (0, 2, 3)]), rate: TonnesPerHour({:e}), until: {:e}, \
                 velocity: (0, 0, {:e}), sizes: Single({size:e}), material: \"stuff\", mix: [(share: {share}, material: \"fine\")])]",
                corners.join(", "),
                3.6 * mass / (0.5 * duration),
                0.5 * duration,
                -speed,
            ),
        ],
        quantity: "mass that passes",
        reading: Reading::Summary("/sinks/under/mass"),
        reference: share * mass,
    }
}
