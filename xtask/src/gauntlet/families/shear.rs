//! A layer is sheared between a moving floor and a lid that holds a stress.

use super::*;

/// The moduli, in units of the lid's stress.
const MODULI: Moduli = Moduli::new(1e4, 2e5);
const COUNT: usize = 250;
const LENGTH: f64 = 7.0;
const WIDTH: f64 = 5.0;

pub fn draw(random: &mut Random, places: &mut Random) -> Scene {
    let area = LENGTH * WIDTH;
    let inertial_number = random.logarithmic(0.03, 0.15);
    let speed = inertial_number * packing::volume(COUNT, 0.57) / area;
    let units = Units::draw(random, &Needs::driven(Drive::Stress, speed, MODULI.stiff));

    let periodic = [true, true, false];
    let corner = DVec3::new(LENGTH, WIDTH, packing::volume(COUNT, 0.5) / area);
    // The walls grip the grains that touch them, so that the layer shears and does not slip.
    let lining = Surface::new(1.0, 1.0);
    let press = Press::new(area, 2.0, 0.5);
    Scene {
        description: format!(
            "A layer under {:.2e} Pa is sheared at {:.2e} m/s, an inertial number of {inertial_number:.3}.",
            units.stress(),
            speed * units.speed
        ),
        units,
        duration: 100.0,
        bounds: [DVec3::NEG_Z, corner + 4.0 * DVec3::Z],
        periodic,
        restitution: random.linear(0.2, 0.7),
        surface: Surface::sliding(random.linear(0.15, 0.5)),
        cohesion: 0.0,
        grains: Region::new(DVec3::ZERO, corner, periodic).fill(places, COUNT, SPREAD),
        bodies: vec![
            Body::floor(lining).moving(Motion::Belt { speed }),
            Body::lid(corner.z, press, lining),
        ],
        quantity: Signal::Drag("lid").mean("shear force on the lid", 20.0),
        closed_form: None,
        moduli: MODULI,
    }
}
