//! A weightless gas of smooth spheres cools by Haff's law, or keeps its energy if they are elastic.

use super::*;

/// The moduli, in units of ρv², where v is the standard deviation of a component of the velocity.
const MODULI: Moduli = Moduli::new(1e4, 1e5);
const COUNT: usize = 1000;

pub fn draw(random: &mut Random, places: &mut Random) -> Scene {
    let fraction = random.logarithmic(0.03, 0.25);
    let restitution = random.linear(0.8, 1.0);
    let needs = Needs::driven(Drive::Agitation, 3_f64.sqrt(), MODULI.stiff);
    let units = Units::draw(random, &needs);

    let corner = DVec3::splat(packing::volume(COUNT, fraction).cbrt());
    let mut grains = Region::new(DVec3::ZERO, corner, [true; 3]).scatter(places, COUNT);
    agitate(&mut grains, places);
    // The run ends when the gas has 40% of its energy left, which is before it can cluster, or after 30 collisions for
    // each grain.
    let frequency = collision_frequency(fraction);
    let cooling_rate = frequency * (1.0 - restitution * restitution) / 6.0;
    let duration = (0.58 / cooling_rate).min(30.0 / frequency);
    let energy = |time: f64| 1.5 * COUNT as f64 * Grain::MASS / (1.0 + cooling_rate * time).powi(2);
    let quantity = Signal::KineticEnergy.mean("kinetic energy", duration / 2.0);
    Scene {
        description: format!(
            "A gas fills {:.0}% of its cell, at an rms speed of {:.2e} m/s.",
            100.0 * fraction,
            needs.greatest_speed * units.speed
        ),
        units,
        duration,
        bounds: [DVec3::ZERO, corner],
        periodic: [true; 3],
        restitution,
        surface: Surface::SMOOTH,
        cohesion: 0.0,
        grains,
        bodies: Vec::new(),
        quantity,
        closed_form: Some(quantity.of_function(duration, energy)),
        moduli: MODULI,
    }
}

/// Gives the grains Maxwell-distributed velocities, with no drift and a mean square of exactly 3.
fn agitate(grains: &mut [Grain], random: &mut Random) {
    let count = grains.len() as f64;
    let velocities = Vec::from_iter(grains.iter().map(|_| random.normal_vector()));
    let drift = velocities.iter().sum::<DVec3>() / count;
    let square = |velocity: &DVec3| velocity.distance_squared(drift);
    let squares: f64 = velocities.iter().map(square).sum();
    for (grain, velocity) in grains.iter_mut().zip(velocities) {
        grain.velocity = (velocity - drift) * (3.0 * count / squares).sqrt();
    }
}

/// The initial collision frequency of one grain by Enskog's theory, with Carnahan and Starling's pair correlation at
/// contact.
fn collision_frequency(fraction: f64) -> f64 {
    let correlation = (1.0 - fraction / 2.0) / (1.0 - fraction).powi(3);
    24.0 * fraction * correlation / PI.sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_dilute_gas_has_maxwell_s_mean_free_path() {
        let fraction = 1e-6;
        let path = (8.0 / PI).sqrt() / collision_frequency(fraction);
        let number_density = fraction / Grain::MASS;
        assert!((path * 2_f64.sqrt() * PI * number_density - 1.0).abs() < 1e-4);
    }
}
