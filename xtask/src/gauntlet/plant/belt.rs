//! A feed falls on a flat or troughed belt, which takes it past one more thing and over its end.

use super::*;

const HALF_WIDTH: f64 = 6.0;

pub fn draw(random: &mut Random) -> Plant {
    let mut plant = Plant::new(random);
    let (speed, end) = (random.logarithmic(0.4, 4.0), random.linear(50.0, 80.0));
    let moving = format!("Belt(velocity: {})", plant.velocity(DVec3::X * speed));
    let is_troughed = random.chance(0.5);
    let belt = |plant: &Plant, [from, to]: [f64; 2]| match is_troughed {
        true => {
            let section = [[-7.0, 3.0], [-2.5, 0.0], [2.5, 0.0], [7.0, 3.0]];
            plant.trough(&section, [from, to], 6)
        }
        false => plant.cuboid([from, -HALF_WIDTH, -1.0], [to, HALF_WIDTH, 0.0]),
    };

    let kind = (random.uniform(0.0, 5.0)) as u32;
    let joint = if kind == 1 { 0.6 * end } else { end };
    plant.body("belt", belt(&plant, [-15.0, joint]), &moving);
    let further = match kind {
        0 => {
            let radius = random.linear(4.0, 8.0);
            let [from, centre, to] = [-9.0, 0.0, 9.0].map(|y| plant.point(dvec3(end, y, -radius)));
            let (size, spin) = (radius * plant.length, speed / radius / plant.time_unit());
            let shape = format!("Cylinder(from: {from}, to: {to}, radius: {size:e})");
            let motion = format!("Spin(centre: {centre}, axis: (0, 1, 0), speed: {spin:e})");
            plant.body("pulley", shape, &motion);
            "over a pulley"
        }
        1 => {
            let faster = 1.0 + random.linear(-0.1, 0.1).max(0.0);
            let moving = format!(
                "Belt(velocity: {})",
                plant.velocity(DVec3::X * speed * faster)
            );
            plant.body("second", belt(&plant, [joint, end]), &moving);
            "on to a second belt"
        }
        2 => {
            for (name, y) in [("left", 2.4), ("right", -3.4)] {
                let shape = plant.cuboid([-15.0, y, 0.1], [0.7 * end, y + 1.0, 14.0]);
                plant.body(name, shape, "Fixed");
            }
            "between skirts"
        }
        3 => {
            let (from, side) = (0.6 * end, random.linear(0.5, 2.0));
            let shape = plant.cuboid([from, side, 0.1], [from + 1.0, 9.0, 8.0]);
            plant.body("plough", shape, "Fixed");
            "past a plough"
        }
        _ => "alone",
    };

    let region = plant.cuboid([-8.0, -2.2, 4.0], [2.0, 2.2, 8.0]);
    // A length of one diameter carries this many grains.
    let load = random.linear(8.0, 14.0).min(20.0 / speed + 4.0);
    let velocity = dvec3(speed * random.linear(0.5, 1.0), 0.0, -0.7);
    plant.pit(-12.0);
    let passage = end / speed + 10.0;
    plant.duration = 2.2 * passage;
    plant.feed(region, load * speed, velocity, plant.duration);
    plant.quantity = Signal::KineticEnergy.mean("kinetic energy", 1.2 * passage);
    let shape = if is_troughed { "troughed" } else { "flat" };
    plant.say(format!(
        "A {shape} belt runs {further} at {speed:.2} √(g d)."
    ));
    plant
}
