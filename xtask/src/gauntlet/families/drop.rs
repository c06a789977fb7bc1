//! Balls fall from many heights and bounce on a floor, each clear of the others.

use super::*;
use crate::statistics::mean;

/// The moduli, in units of the fastest ball's ρv².
const MODULI: Moduli = Moduli::new(30.0, 1e5);
const ACROSS: u32 = 12;
const SPACING: f64 = 1.5;

pub fn draw(random: &mut Random, places: &mut Random) -> Scene {
    let highest = random.logarithmic(3.0, 300.0);
    let restitution = random.linear(0.0, 1.0);
    let speed = (2.0 * highest).sqrt();
    let moduli = MODULI.times(speed * speed);
    let units = Units::draw(random, &Needs::falling(speed, moduli.stiff));

    let grains = packing::grid(ACROSS, SPACING, || 0.5 + highest * places.uniform(0.3, 1.0));
    // The mean starts when the last ball lands, and takes in several bounces if the restitution is high.
    let landing = speed;
    let duration = landing * (1.5 + 8.0 * restitution.powi(2));
    let quantity = Signal::CentreZ.mean("mean height of the bouncing balls", landing);
    let centre = |time| {
        let gap = |grain: &Grain| height(grain.position.z - 0.5, restitution, time);
        0.5 + mean(grains.iter().map(gap))
    };
    let side = SPACING * f64::from(ACROSS + 1);
    Scene {
        description: format!(
            "Balls fall up to {highest:.0} diameters, and land at up to {:.2e} m/s.",
            speed * units.speed
        ),
        units,
        duration,
        bounds: [DVec3::NEG_Z, DVec3::new(side, side, 1.5 * highest + 2.0)],
        periodic: [false; 3],
        restitution,
        surface: Surface::sliding(0.3),
        cohesion: 0.0,
        closed_form: Some(quantity.of_function(duration, centre)),
        grains,
        bodies: vec![Body::floor(Surface::sliding(0.3))],
        quantity,
        moduli,
    }
}

/// The gap under a ball at a time after it was let go from `start`, under a gravity of 1.
fn height(start: f64, restitution: f64, time: f64) -> f64 {
    // The first fall is the second half of a flight.
    let mut launch_speed = (2.0 * start).sqrt();
    let mut flown = time + launch_speed;
    while flown > 2.0 * launch_speed {
        flown -= 2.0 * launch_speed;
        launch_speed *= restitution;
        if launch_speed < 1e-6 {
            return 0.0;
        }
    }
    flown * (launch_speed - flown / 2.0)
}

#[cfg(test)]
mod tests {
    use super::height;

    #[test]
    fn a_ball_rebounds_to_the_square_of_its_restitution_and_comes_to_rest() {
        assert_eq!(height(2.0, 0.5, 0.0), 2.0);
        assert_eq!(height(2.0, 0.5, 3.0), 0.5);
        assert_eq!(height(2.0, 0.5, 6.1), 0.0);
        assert_eq!(height(2.0, 1.0, 40.0), 2.0);
    }
}
