//! A tall bin drains through a slot in a flat floor, through a wedge hopper, or on to a feeder.

use super::*;

const WIDTH: f64 = 4.5;
const COUNT: f64 = 2200.0;

pub fn draw(random: &mut Random) -> Plant {
    let wall_friction = random.linear(0.1, 0.5);
    let mut plant = Plant::with_wall_friction(random, Some(wall_friction));
    let (span, slot) = (random.linear(10.0, 13.0), random.linear(6.0, 7.5));
    let height = COUNT * Grain::MASS / (0.38 * span * WIDTH);
    let settled = 2.5 * height.sqrt();
    plant.slab(WIDTH);
    plant.fill([span, WIDTH, height]);
    plant.body("left", plant.plane(DVec3::ZERO, DVec3::X), "Fixed");
    plant.body("right", plant.plane(DVec3::X * span, DVec3::NEG_X), "Fixed");

    let (kind, edges) = (
        random.uniform(0.0, 3.0) as u32,
        [0.5 * (span - slot), 0.5 * (span + slot)],
    );
    let block = |plant: &Plant, [from, to]: [f64; 2], top: f64| {
        plant.cuboid([from, -3.0, top - 1.0], [to, WIDTH + 3.0, top])
    };
    let depth = if kind == 1 {
        random.linear(3.0, 8.0)
    } else {
        0.0
    };
    for (name, wall, edge) in [("near", 0.0, edges[0]), ("far", span, edges[1])] {
        let rung = |x: f64, z: f64| vec![dvec3(x, -3.0, z), dvec3(x, WIDTH + 3.0, z)];
        let plate =
            super::super::scene_file::strip(&[rung(wall, 0.0), rung(edge, -depth)], plant.length);
        plant.body(name, plate, "Fixed");
    }
    // By Beverloo's law, the free stream leaves the slot at about this speed.
    let mut speed = 0.6 * (slot - 1.5).sqrt() * (slot - 1.5) / slot;
    let place = if kind == 2 {
        speed *= random.logarithmic(0.1, 0.5);
        let region = plant.cuboid([-5.0, -3.0, -3.5], [span + 5.0, WIDTH + 3.0, -1.0]);
        let velocity = plant.velocity_from(settled, DVec3::NEG_Z * speed);
        (plant.keys).push(format!(
            "outlets: {{\"feeder\": (region: {region}, velocity: {velocity})}}"
        ));
        "on to a feeder"
    } else {
        let until = format!("Fixed, until: {:e}", plant.seconds(settled));
        plant.body("gate", block(&plant, edges, -depth), &until);
        ["through a slot", "through a wedge hopper"][kind as usize]
    };
    plant.pit(-depth - 6.0);
    // The surface sinks by about a third of its height.
    plant.duration = settled + 0.22 * height * span / (slot * speed);
    plant.quantity = Signal::CentreZ.change("fall of the centre of mass", settled + 1.0);
    plant.say(format!("A bin {span:.1} diameters wide, with a wall friction of {wall_friction:.2}, drains {place}."));
    plant
}
