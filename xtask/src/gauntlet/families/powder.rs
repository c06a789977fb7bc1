//! A lid presses a loose cohesive powder, whose cohesion holds it open.

use super::*;

/// The moduli, in units of the cohesive force divided by the square of the diameter.
const MODULI: Moduli = Moduli::new(3e3, 5e4);
const COUNT: usize = 250;
const SIDE: f64 = 6.0;

pub fn draw(random: &mut Random, places: &mut Random) -> Scene {
    let weights = random.logarithmic(30.0, 1e4);
    let stress = random.logarithmic(0.15, 1.0);
    let speed = random.linear(0.1, 0.2);
    let drive = Drive::Weight(1.0 / (weights * Grain::MASS));
    let units = Units::draw(random, &Needs::driven(drive, 1.0, MODULI.stiff));

    let periodic = [true, true, false];
    let corner = DVec3::new(SIDE, SIDE, packing::volume(COUNT, 0.33) / (SIDE * SIDE));
    let surface = Surface::new(random.linear(0.3, 0.6), random.linear(0.0, 0.2));
    let wall = Surface::sliding(surface.friction);
    let press = Press::new(stress * SIDE * SIDE, 2.0, speed);
    let duration = 0.4 * corner.z / speed + 15.0;
    Scene {
        description: format!(
            "A lid of {:.2e} Pa presses a powder with a cohesion of {weights:.0} weights.",
            stress * units.stress()
        ),
        units,
        duration,
        bounds: [DVec3::NEG_Z, corner + DVec3::Z],
        periodic,
        restitution: random.linear(0.2, 0.6),
        surface,
        cohesion: 1.0,
        grains: Region::new(DVec3::ZERO, corner, periodic).fill(places, COUNT, 0.0),
        bodies: vec![Body::floor(wall), Body::lid(corner.z, press, wall)],
        quantity: Signal::Height("lid").mean("height of the pressed powder", duration - 2.0),
        closed_form: None,
        moduli: MODULI,
    }
}
