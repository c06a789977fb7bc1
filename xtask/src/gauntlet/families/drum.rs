//! A drum turns, at any speed from rolling to centrifuging.

use super::*;

/// The moduli, in units of the acceleration at the bottom of the shell, 1 + Fr.
const MODULI: Moduli = Moduli::new(1e3, 1e5);
const RADIUS: f64 = 6.0;
const LENGTH: f64 = 4.0;

pub fn draw(random: &mut Random, places: &mut Random) -> Scene {
    let froude = random.logarithmic(0.05, 8.0);
    let speed = (froude / RADIUS).sqrt();
    let load = 1.0 + froude;
    let moduli = MODULI.times(load);
    let needs = Needs::falling((speed * RADIUS).max(4.0), moduli.stiff);
    let units = Units::draw(random, &needs);

    let periodic = [false, true, false];
    let low = DVec3::new(-RADIUS, 0.0, -RADIUS);
    let high = DVec3::new(RADIUS, LENGTH, RADIUS);
    let region = Region::new(low, high.with_z(0.5), periodic).within_tube(Axis::Y, RADIUS);
    // The bed starts by turning with the shell, so that it soon reaches its steady state.
    let mut grains = region.fill(places, 220, SPREAD);
    for grain in &mut grains {
        grain.spin = speed * DVec3::Y;
        grain.velocity = grain.spin.cross(grain.position);
    }
    let duration = 45.0 / load.sqrt();
    // The drive's torque is the bed's weight times its sideways offset. That offset vanishes as the bed centrifuges, so
    // faster drums are judged by their energy.
    let quantity = if froude < 0.7 {
        Signal::CentreX.mean("sideways offset of the bed", 0.25 * duration)
    } else {
        Signal::KineticEnergy.mean("kinetic energy", 0.25 * duration)
    };
    let wall = Surface::sliding(random.linear(0.5, 0.9));
    let shell = Body::fixed("shell", Shape::tube(Axis::Y, RADIUS), wall);
    let margin = DVec3::new(1.0, 0.0, 1.0);
    Scene {
        description: format!("A drum turns at a Froude number of {froude:.2}."),
        units,
        duration,
        bounds: [low - margin, high + margin],
        periodic,
        restitution: random.linear(0.2, 0.7),
        surface: Surface::sliding(random.linear(0.3, 0.7)),
        cohesion: 0.0,
        grains,
        bodies: vec![shell.spinning(Axis::Y, speed)],
        quantity,
        closed_form: None,
        moduli,
    }
}
