//! A paddle stirs the bottom of a bed in an upright bowl.

use super::*;

/// The moduli, in units of 1 + Fr, where Fr is the Froude number at the paddle's tip.
const MODULI: Moduli = Moduli::new(1e5, 1e6);
const RADIUS: f64 = 5.0;
const HALF_THICKNESS: f64 = 0.25;

pub fn draw(random: &mut Random, places: &mut Random) -> Scene {
    let froude = random.logarithmic(0.3, 4.0);
    let speed = (froude / RADIUS).sqrt();
    let load = 1.0 + froude;
    let height = random.linear(1.5, 2.5);
    let wall = Surface::sliding(random.linear(0.15, 0.35));
    let moduli = MODULI.times(load);
    let units = Units::draw(random, &Needs::falling(speed * RADIUS, moduli.stiff));

    let corner = DVec3::new(RADIUS, RADIUS, 4.5);
    let half = Region::new(DVec3::new(-RADIUS, HALF_THICKNESS, 0.0), corner, [false; 3])
        .within_tube(Axis::Z, RADIUS);
    let mut grains = half.fill(places, 140, SPREAD);
    for mut grain in half.fill(places, 140, SPREAD) {
        grain.position.y *= -1.0;
        grains.push(grain);
    }
    // The paddle reaches into the floor and the bowl, which leaves no gap to pinch a grain.
    let max = DVec3::new(RADIUS + 1.0, HALF_THICKNESS, height);
    let min = (-max).with_z(-1.0);
    let duration = 45.0 / load.sqrt();
    Scene {
        description: format!(
            "A paddle {height:.1} diameters high stirs a bed at a Froude number of {froude:.2}."
        ),
        units,
        duration,
        bounds: [(-corner - 1.0).with_z(-1.0), (corner + 1.0).with_z(60.0)],
        periodic: [false; 3],
        restitution: random.linear(0.2, 0.7),
        surface: Surface::sliding(random.linear(0.15, 0.45)),
        cohesion: 0.0,
        grains,
        bodies: vec![
            Body::floor(wall),
            Body::fixed("bowl", Shape::tube(Axis::Z, RADIUS), wall),
            Body::fixed("paddle", Shape::Block { min, max }, wall).spinning(Axis::Z, speed),
        ],
        quantity: Signal::Torque("paddle").mean("torque on the paddle", 0.15 * duration),
        closed_form: None,
        moduli,
    }
}
