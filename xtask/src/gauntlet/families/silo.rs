//! A flat-bottomed silo drains through a slot.

use super::*;

const MODULI: Moduli = Moduli::new(1e4, 3e5);
const COUNT: usize = 1000;
const HALF_WIDTH: f64 = 5.0;
const DEPTH: f64 = 6.0;

pub fn draw(random: &mut Random, places: &mut Random) -> Scene {
    let slot = random.linear(5.0, 6.5);
    let wall = Surface::sliding(random.linear(0.1, 0.5));
    let units = Units::draw(random, &Needs::falling(4.0, MODULI.stiff));

    let periodic = [false, true, false];
    let height = packing::volume(COUNT, 0.52) / (2.0 * HALF_WIDTH * DEPTH);
    let low = DVec3::new(-HALF_WIDTH, 0.0, 0.0);
    let high = DVec3::new(HALF_WIDTH, DEPTH, height);
    let margin = DVec3::new(1.0, 0.0, 2.0);
    let ledge = |name, from: f64, to: f64| {
        let min = DVec3::new(from, -2.0, -0.5);
        let max = DVec3::new(to, DEPTH + 2.0, 0.0);
        Body::fixed(name, Shape::Block { min, max }, wall)
    };
    // By Beverloo's law, about two thirds of the grains leave in this time.
    let duration = 110.0 / (slot - 1.0).powf(1.5);
    Scene {
        description: format!("A silo drains through a slot of {slot:.1} diameters."),
        units,
        duration,
        bounds: [low - margin, high + margin],
        periodic,
        restitution: random.linear(0.2, 0.7),
        surface: Surface::new(random.linear(0.1, 0.6), random.linear(-0.1, 0.1).max(0.0)),
        cohesion: 0.0,
        grains: Region::new(low, high, periodic).fill(places, COUNT, SPREAD),
        bodies: vec![
            Body::fixed("left", Shape::wall(Axis::X, -HALF_WIDTH, 1.0), wall),
            Body::fixed("right", Shape::wall(Axis::X, HALF_WIDTH, -1.0), wall),
            ledge("left_ledge", -HALF_WIDTH - 1.0, -slot / 2.0),
            ledge("right_ledge", slot / 2.0, HALF_WIDTH + 1.0),
        ],
        quantity: Signal::MassHeld.change("change in the mass held", 0.0),
        closed_form: None,
        moduli: MODULI,
    }
}
