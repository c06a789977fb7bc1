//! A stream builds a heap: in the open, against a wall, across two slabs of floor, in a bin, or over a slow outlet.

use super::*;

const WIDTH: f64 = 5.0;

pub fn draw(random: &mut Random) -> Plant {
    let mut plant = Plant::new(random);
    let (count, rate) = (random.linear(900.0, 1400.0), random.logarithmic(2.5, 8.0));
    // The feed stops before the end, so the loads are those of a heap that grows and of one that stands.
    let fed = count / rate;
    plant.duration = fed * random.linear(1.0, 1.4);
    plant.slab(WIDTH);
    let wall = |plant: &mut Plant, name, x: f64| {
        let shape = plant.plane(DVec3::X * x, DVec3::NEG_X * x.signum());
        plant.body(name, shape, "Fixed");
    };
    let slabs = |plant: &mut Plant, left: f64, right: f64| {
        for (name, [from, to]) in [("near", [-60.0, left]), ("far", [right, 60.0])] {
            let shape = plant.cuboid([from, -3.0, -1.0], [to, WIDTH + 3.0, 0.0]);
            plant.body(name, shape, "Fixed");
        }
    };

    let (offset, mut height) = (random.linear(3.5, 7.0), 15.0);
    let place = match random.uniform(0.0, 5.0) as u32 {
        0 => {
            plant.floor();
            "in the open"
        }
        1 => {
            plant.floor();
            wall(&mut plant, "wall", offset);
            height = 18.0;
            "against a wall"
        }
        2 => {
            slabs(&mut plant, offset, offset);
            "across two slabs"
        }
        3 => {
            plant.floor();
            wall(&mut plant, "left", -offset);
            wall(&mut plant, "right", offset);
            height = count * Grain::MASS / (0.5 * 2.0 * offset * WIDTH) + 4.0;
            "in a bin"
        }
        _ => {
            slabs(&mut plant, -3.5, 3.5);
            let region = plant.cuboid([-5.0, -3.0, -3.5], [5.0, WIDTH + 3.0, -1.0]);
            let draw = DVec3::NEG_Z * random.logarithmic(0.01, 0.1);
            let velocity = plant.velocity_from(0.4 * plant.duration, draw);
            let outlet = format!("(region: {region}, velocity: {velocity})");
            plant
                .keys
                .push(format!("outlets: {{\"feeder\": {outlet}}}"));
            "over a slow outlet"
        }
    };
    plant.pit(-6.0);
    let region = plant.cuboid([-2.5, 0.0, height], [2.5, WIDTH, height + 3.0]);
    plant.feed(region, rate, DVec3::NEG_Z * 0.7, fed);
    plant.quantity = Signal::CentreZ.mean("mean height", 0.7 * plant.duration);
    plant.say(format!("A heap of {count:.0} grains grows {place}."));
    plant
}
