//! A bed comes to rest between two walls, and then something works on it slowly.

use super::*;

const LENGTH: f64 = 24.0;
const WIDTH: f64 = 4.5;
const FILLED: f64 = 9.0;

/// The height of the settled bed, roughly, and the time by which it has settled.
const DEPTH: f64 = 6.3;
const SETTLED: f64 = 25.0;

/// The longest time for which a tool works.
const LONGEST: f64 = 200.0;

pub fn draw(random: &mut Random) -> Plant {
    let mut plant = Plant::new(random);
    let (kind, speed) = (
        random.uniform(0.0, 8.0) as u32,
        random.logarithmic(0.002, 0.1),
    );
    plant.duration = SETTLED + (3.0 / speed).min(LONGEST);
    plant.quantity = Signal::CentreZ.mean("mean height", SETTLED);
    plant.slab(WIDTH);
    plant.fill([LENGTH, WIDTH, FILLED]);
    let block = |plant: &Plant, [x0, x1]: [f64; 2], [z0, z1]: [f64; 2]| {
        plant.cuboid([x0, -3.0, z0], [x1, WIDTH + 3.0, z1])
    };
    let sliding = |plant: &Plant, direction: DVec3| {
        format!(
            "Slide(velocity: {})",
            plant.velocity_from(SETTLED, direction * speed)
        )
    };
    let blade = block(&plant, [6.0, 7.0], [2.5, 14.0]);
    let bed_weight = 0.38 * LENGTH * WIDTH * FILLED / Grain::MASS * plant.weight();

    let (mut near_wall, mut has_floor) = ("Fixed".to_owned(), true);
    let action = match kind {
        0 => {
            plant.body("blade", blade, &sliding(&plant, DVec3::X));
            "A blade moves through"
        }
        1 => {
            let is_pushing = random.chance(0.5);
            near_wall = sliding(&plant, if is_pushing { DVec3::X } else { DVec3::NEG_X });
            plant.quantity = Signal::CentreX.change("shift of the bed", SETTLED);
            if is_pushing {
                "A wall pushes"
            } else {
                "A wall draws back from"
            }
        }
        2 => {
            let footing = block(&plant, [10.0, 14.0], [DEPTH - 1.5, 14.0]);
            plant.body("footing", footing, &sliding(&plant, DVec3::NEG_Z));
            "A footing sinks into"
        }
        3 => {
            has_floor = false;
            plant.body("left", block(&plant, [-2.0, 8.0], [-8.0, 0.0]), "Fixed");
            plant.body("right", block(&plant, [16.0, 26.0], [-8.0, 0.0]), "Fixed");
            let direction = if random.chance(0.5) {
                DVec3::Z
            } else {
                DVec3::NEG_Z
            };
            let door = block(&plant, [8.0, 16.0], [-8.0, 0.0]);
            plant.body("door", door, &sliding(&plant, direction));
            plant.quantity = Signal::CentreZ.change("shift of the bed", SETTLED);
            "A trapdoor moves under"
        }
        4 => {
            let [start, end] = [SETTLED + 15.0, plant.duration].map(|time| plant.seconds(time));
            let [first, last] = [0.2, random.logarithmic(2.0, 40.0)].map(|more| more * bed_weight);
            let force = format!("Table([({start:e}, {first:e}), ({end:e}, {last:e})])");
            let lid = plant.plane(DVec3::Z * FILLED, DVec3::NEG_Z);
            plant.body(
                "lid",
                lid,
                &format!("Press(direction: (0, 0, -1), force: {force})"),
            );
            plant.quantity = Signal::Height("lid").change("sinking of the lid", SETTLED + 15.0);
            "A rising load presses"
        }
        5 => {
            let velocity = plant.velocity_from(SETTLED, DVec3::X * speed);
            let floor = plant.plane(DVec3::ZERO, DVec3::Z);
            plant.body("belt", floor, &format!("Belt(velocity: {velocity})"));
            has_floor = false;
            "A belt drags under"
        }
        6 => {
            let mass = 0.1 * bed_weight / EARTH;
            plant.body("blade", blade, &format!("Free(mass: {mass:e})"));
            let (start, pace) = (
                plant.seconds(SETTLED),
                speed * plant.length / plant.time_unit(),
            );
            let motor = format!("Speed(speed: Table([({start:e}, 0), ({start:e}, {pace:e})]))");
            let joint = format!("Slider(body: \"blade\", axis: (1, 0, 0), motor: {motor})");
            plant.keys.push(format!("joints: {{\"ram\": {joint}}}"));
            "A motor pushes a blade through"
        }
        _ => {
            has_floor = false;
            plant.body("ledge", block(&plant, [-2.0, 12.0], [-4.0, 0.0]), "Fixed");
            let region = block(&plant, [11.0, 26.0], [-3.0, 0.0]);
            let velocity = plant.velocity_from(SETTLED, DVec3::NEG_Z * speed);
            let outlet = format!("(region: {region}, velocity: {velocity})");
            plant
                .keys
                .push(format!("outlets: {{\"feeder\": {outlet}}}"));
            plant.pit(-2.9);
            "An outlet draws down"
        }
    };
    if has_floor {
        plant.floor();
    }
    plant.body("near", plant.plane(DVec3::ZERO, DVec3::X), &near_wall);
    plant.body("far", plant.plane(DVec3::X * LENGTH, DVec3::NEG_X), "Fixed");
    plant.say(format!("{action} a bed, at {speed:.4} √(g d)."));
    plant
}
