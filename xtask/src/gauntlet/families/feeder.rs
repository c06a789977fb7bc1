//! A vibrating pan conveys a sparse layer of grains, which slide and hop but do not roll.

use super::*;

/// The moduli, in units of the pan's vertical amplitude.
const MODULI: Moduli = Moduli::new(3e3, 1e7);
pub const PERIODS: u32 = 10;
const ACROSS: u32 = 12;
const SPACING: f64 = 2.0;

pub fn draw(random: &mut Random, _places: &mut Random) -> Scene {
    // The throw is the pan's peak upward acceleration divided by gravity. Grains hop if it is over 1.
    let throw = random.linear(0.7, 2.5);
    let angle = random.linear(20.0, 45.0);
    let lift = random.logarithmic(0.05, 1.0);
    let pan = Pan {
        amplitude: lift * DVec3::new(1.0 / angle.to_radians().tan(), 0.0, 1.0),
        period: TAU * (lift / throw).sqrt(),
        friction: random.linear(0.3, 0.7),
        restitution: random.linear(0.0, 0.25),
    };
    let (amplitude, period, moduli) = (pan.amplitude, pan.period, MODULI.times(lift));
    let needs = Needs::falling(amplitude.length() * TAU / period, moduli.stiff);
    let units = Units::draw(random, &needs.vibrating(period));

    // Rolling resistance above the friction keeps a sphere from turning, so it moves as a block does.
    let surface = Surface::new(pan.friction, 1.0);
    let (travel, side) = (pan.travel(), SPACING * f64::from(ACROSS + 1));
    let corner = DVec3::new(side + 2.0 * travel + 10.0, side, 12.0);
    Scene {
        description: format!(
            "A pan vibrates at {:.1} Hz and {angle:.0}°, with a throw of {throw:.2} and a lift of {lift:.2} diameters.",
            1.0 / (period * units.time())
        ),
        units,
        duration: f64::from(PERIODS) * period,
        bounds: [DVec3::new(-10.0, 0.0, -1.0), corner],
        periodic: [false; 3],
        restitution: pan.restitution,
        surface,
        cohesion: 0.0,
        grains: packing::grid(ACROSS, SPACING, || 0.5),
        bodies: vec![Body::floor(surface).moving(Motion::Shake { amplitude, period })],
        quantity: Signal::CentreX.change("distance conveyed", 0.0),
        closed_form: Some(travel),
        moduli,
    }
}

pub struct Pan {
    pub amplitude: DVec3,
    pub period: f64,
    pub friction: f64,
    pub restitution: f64,
}

impl Pan {
    /// How far a rigid block goes in `PERIODS`, from rest and under a gravity of 1. It is followed
    /// in the pan's frame, which ends where it began.
    pub fn travel(&self) -> f64 {
        const STEPS_IN_A_PERIOD: u32 = 10_000;
        let step = self.period / f64::from(STEPS_IN_A_PERIOD);
        let rate = TAU / self.period;
        let (mut travel, mut slip, mut gap, mut rise) = (0.0, 0.0_f64, 0.0, 0.0_f64);
        for index in 0..PERIODS * STEPS_IN_A_PERIOD {
            let swing = rate * rate * (rate * step * (f64::from(index) + 0.5)).cos();
            let rebound = -self.restitution * rise.min(0.0);
            slip -= step * swing * self.amplitude.x;
            rise -= step * (swing * self.amplitude.z + 1.0);
            if gap <= 0.0 && rise < rebound {
                let grip = self.friction * (rebound - rise);
                slip -= slip.clamp(-grip, grip);
                rise = rebound;
            }
            travel += step * slip;
            gap += step * rise;
        }
        travel
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pan(amplitude: DVec3, friction: f64) -> Pan {
        Pan {
            amplitude,
            period: TAU,
            friction,
            restitution: 0.0,
        }
    }

    #[test]
    fn a_block_that_grips_or_has_no_friction_goes_nowhere() {
        assert_eq!(pan(DVec3::new(0.2, 0.0, 0.2), 0.5).travel(), 0.0);
        assert!(pan(DVec3::new(2.0, 0.0, 2.0), 0.0).travel().abs() < 1e-6);
    }

    #[test]
    fn a_block_that_hops_and_sticks_gains_what_its_flight_gives() {
        // The block leaves the pan when the pan's downward acceleration exceeds gravity, and lands where their paths
        // cross.
        let throw = 2.0_f64;
        let launch = (-1.0 / throw).acos();
        let lead = |time: f64| throw * (launch.sin() * time + (launch + time).cos() - launch.cos());
        let mut times = (1..).map(|index| f64::from(index) * 1e-4).skip(1000);
        let flight = times.find(|time| lead(*time) < time * time / 2.0).unwrap();
        let travel = pan(DVec3::new(throw, 0.0, throw), 1e6).travel();
        let expected = f64::from(PERIODS) * lead(flight);
        assert!((travel / expected - 1.0).abs() < 0.01, "{travel}");
    }
}
