//! A shallow bed is fluidised by a floor that shakes up and down.

use super::*;

/// The moduli, in units of ρv² at the floor's peak speed.
const MODULI: Moduli = Moduli::new(3e3, 1e5);
const COUNT: usize = 200;

pub fn draw(random: &mut Random, places: &mut Random) -> Scene {
    let acceleration = random.logarithmic(3.0, 12.0);
    let speed = random.linear(1.2, 2.5);
    let period = TAU * speed / acceleration;
    let side = (COUNT as f64 / random.linear(1.5, 3.0)).sqrt();
    let moduli = MODULI.times(speed * speed);
    let needs = Needs::falling(3.0 * speed, moduli.stiff).vibrating(period);
    let units = Units::draw(random, &needs);

    let periodic = [true, true, false];
    let amplitude = DVec3::Z * speed * speed / acceleration;
    let surface = Surface::sliding(random.linear(0.0, 0.4));
    let [settling, reading] = [12.0, 35.0].map(|time: f64| (time / period).ceil() * period);
    Scene {
        description: format!(
            "A bed is shaken at {:.1} Hz and {acceleration:.1} times gravity, by {:.2} diameters.",
            1.0 / (period * units.time()),
            amplitude.z
        ),
        units,
        duration: settling + reading,
        bounds: [DVec3::NEG_Z, DVec3::new(side, side, 10.0)],
        periodic,
        restitution: random.linear(0.6, 0.9),
        surface,
        cohesion: 0.0,
        grains: Region::new(DVec3::ZERO, DVec3::new(side, side, 6.0), periodic)
            .fill(places, COUNT, SPREAD),
        bodies: vec![Body::floor(surface).moving(Motion::Shake { amplitude, period })],
        quantity: (Signal::CentreZ.mean("mean height of the bed above the floor", settling))
            .measured_from(amplitude.z),
        closed_form: None,
        moduli,
    }
}
