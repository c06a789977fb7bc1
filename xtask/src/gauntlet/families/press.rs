//! A lid loads a bed: a random one, which it compacts, or a stack of columns, which it only strains.

use super::*;
use crate::gauntlet::scene::hertz_overlap;

/// The moduli of the random bed, in units of the lid's stress.
const MODULI: Moduli = Moduli::new(1e3, 3e4);
const PERIODIC: [bool; 3] = [true, true, false];

pub fn draw(random: &mut Random, places: &mut Random) -> Scene {
    if random.chance(0.5) {
        columns(random)
    } else {
        bed(random, places)
    }
}

fn bed(random: &mut Random, places: &mut Random) -> Scene {
    const COUNT: usize = 300;
    const SIDE: f64 = 6.0;
    let speed = random.logarithmic(0.08, 0.3);
    let units = Units::draw(random, &Needs::driven(Drive::Stress, speed, MODULI.stiff));
    let height = packing::volume(COUNT, 0.42) / (SIDE * SIDE);
    let corner = DVec3::new(SIDE, SIDE, height);
    let surface = Surface::sliding(random.linear(0.1, 0.6));
    let duration = 0.33 * height / speed + 12.0;
    let press = Press::new(SIDE * SIDE, 2.0, speed);
    Scene {
        description: format!(
            "A lid of {:.2e} Pa compacts a loose bed at up to {:.2e} m/s.",
            units.stress(),
            speed * units.speed
        ),
        units,
        duration,
        bounds: [DVec3::NEG_Z, corner + DVec3::Z],
        periodic: PERIODIC,
        restitution: random.linear(0.2, 0.7),
        surface,
        cohesion: 0.0,
        grains: Region::new(DVec3::ZERO, corner, PERIODIC).fill(places, COUNT, SPREAD),
        bodies: vec![Body::floor(surface), Body::lid(height, press, surface)],
        quantity: Signal::Height("lid").mean("height of the pressed bed", duration - 2.0),
        closed_form: None,
        moduli: MODULI,
    }
}

/// Each column stands alone, and resistance to rolling keeps it from buckling.
fn columns(random: &mut Random) -> Scene {
    const ACROSS: u32 = 5;
    const SPACING: f64 = 1.1;
    const SPEED: f64 = 0.1;
    let layers = random.linear(6.0, 12.0).round() as u32;
    let mut needs = Needs::driven(Drive::Stress, SPEED, 2e3);
    needs.moduli = 2e3..=1e6;
    let units = Units::draw(random, &needs);
    let grains = Vec::from_iter((0..ACROSS * ACROSS * layers).map(|index| {
        let (column, layer) = (index % (ACROSS * ACROSS), index / (ACROSS * ACROSS));
        let cell = [column % ACROSS, column / ACROSS, layer];
        let centre = DVec3::from_array(cell.map(f64::from)) + 0.5;
        Grain::at_rest(centre * DVec3::new(SPACING, SPACING, 1.0), 1.0)
    }));
    let (side, height) = (SPACING * f64::from(ACROSS), f64::from(layers));
    let surface = Surface::new(random.linear(0.3, 0.6), 0.3);
    let press = Press::new(side * side, 10.0, SPEED);
    Scene {
        description: format!(
            "A lid of {:.2e} Pa slowly loads columns of {layers} grains.",
            units.stress()
        ),
        units,
        duration: 16.0,
        bounds: [DVec3::NEG_Z, DVec3::new(side, side, height + 1.0)],
        periodic: PERIODIC,
        restitution: random.linear(0.2, 0.7),
        surface,
        cohesion: 0.0,
        grains,
        bodies: vec![Body::floor(surface), Body::lid(height, press, surface)],
        quantity: (Signal::Height("lid").mean("shift of the lid", 13.0)).measured_from(height),
        closed_form: Some(-shortening(layers, SPACING * SPACING, &units)),
        // The shift is proportional to the modulus to the power of -2/3, so 7% less modulus adds 5% to it.
        moduli: Moduli::new(0.93 * units.modulus, units.modulus),
    }
}

/// The sum of Hertz's overlaps in a column between two planes, under a load and its own weight.
fn shortening(layers: u32, load: f64, units: &Units) -> f64 {
    let overlaps = (0..=layers).map(|above| {
        let force = load + f64::from(above) * Grain::MASS * units.gravity;
        let is_at_a_plane = above == 0 || above == layers;
        hertz_overlap(force, if is_at_a_plane { 0.5 } else { 0.25 }, units.modulus)
    });
    overlaps.sum()
}
