//! A heavy ball strikes a settled bed and sinks into it.

use super::*;

/// The moduli, in units of the ball's ρv².
const MODULI: Moduli = Moduli::new(1e3, 2e4);
const COUNT: usize = 800;
const RADIUS: f64 = 5.5;
const BALL: f64 = 4.0;
/// The bed settles for this long while the ball is in flight.
const FLIGHT: f64 = 3.0;

pub fn draw(random: &mut Random, places: &mut Random) -> Scene {
    let speed = random.logarithmic(6.0, 14.0);
    let density = random.linear(2.0, 4.0);
    let moduli = MODULI.times(speed * speed);
    let units = Units::draw(random, &Needs::falling(speed, moduli.stiff));

    let depth = |share| packing::volume(COUNT, share) / (PI * RADIUS * RADIUS);
    let corner = DVec3::new(RADIUS, RADIUS, depth(0.5));
    let region =
        Region::new((-corner).with_z(0.0), corner, [false; 3]).within_tube(Axis::Z, RADIUS);
    let touching = depth(0.56) + BALL / 2.0;
    let height = touching + speed * FLIGHT - FLIGHT * FLIGHT / 2.0;
    let start = Grain {
        velocity: (FLIGHT - speed) * DVec3::Z,
        ..Grain::at_rest(height * DVec3::Z, BALL)
    };
    let surface = Surface::sliding(random.linear(0.05, 0.2));
    let sinking = 14.0 / speed;
    Scene {
        description: format!(
            "A ball {BALL} diameters wide and {density:.1} times as dense strikes a bed at {:.2e} m/s.",
            speed * units.speed
        ),
        units,
        duration: FLIGHT + sinking,
        bounds: [(-corner - 1.0).with_z(-1.0), (corner + 1.0).with_z(50.0)],
        periodic: [false; 3],
        restitution: random.linear(0.2, 0.5),
        surface,
        cohesion: 0.0,
        grains: region.fill(places, COUNT, SPREAD),
        bodies: vec![
            Body::floor(surface),
            Body::fixed("tub", Shape::tube(Axis::Z, RADIUS), surface),
            Body::fixed("ball", Shape::Ball { start, density }, surface),
        ],
        quantity: Signal::Height("ball")
            .mean("ball's travel into the bed", FLIGHT + sinking / 2.0)
            .measured_from(touching),
        closed_form: None,
        moduli,
    }
}
