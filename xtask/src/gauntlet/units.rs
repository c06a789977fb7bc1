//! The real size, weight and stiffness of a scene.
//!
//! A family lays its scenes out with a mean diameter of 1 and a density of 1, and LAMMPS runs them
//! like that. Only Granule gets SI values, so the cost of a reference does not depend on them.

use std::ops::RangeInclusive;

use super::random::Random;

// The ranges that every scene stays within, in SI units.
pub const DIAMETERS: RangeInclusive<f64> = 5e-6..=0.3;
pub const MODULI: RangeInclusive<f64> = 1e6..=2e11;
pub const FREQUENCIES: RangeInclusive<f64> = 1.0..=100.0;
pub const GREATEST_SPEED: f64 = 20.0;
pub const GREATEST_STRESS: f64 = 1e7;
/// The Earth's gravity, in m/s².
pub const EARTH: f64 = 9.81;

/// The SI value of each of a scene's units, and the scene's gravity and modulus in those units.
#[derive(Clone, Copy, Debug)]
pub struct Units {
    /// The mean diameter, in m.
    pub length: f64,
    /// The unit of speed, in m/s.
    pub speed: f64,
    /// The density of the grains, in kg/m³.
    pub density: f64,
    pub gravity: f64,
    /// Young's modulus of grains and bodies alike.
    pub modulus: f64,
}

/// What sets the unit of speed.
#[derive(Clone, Copy)]
pub enum Drive {
    /// Gravity, which has this value in the scene's units.
    Weight(f64),
    /// A lid, whose stress is 1. Gravity is absent, or adds little to that stress.
    Stress,
    /// The grains' own motion, with no gravity.
    Agitation,
}

/// The conditions that a family puts on the units. The numbers are in the scene's units.
pub struct Needs {
    pub drive: Drive,
    pub greatest_speed: f64,
    /// The frequency of the body that vibrates, if one does.
    pub frequency: Option<f64>,
    pub moduli: RangeInclusive<f64>,
}

impl Needs {
    /// The needs of a scene under a gravity of 1, in which nothing vibrates.
    pub fn falling(greatest_speed: f64, least_modulus: f64) -> Self {
        Self::driven(Drive::Weight(1.0), greatest_speed, least_modulus)
    }

    pub fn vibrating(mut self, period: f64) -> Self {
        self.frequency = Some(1.0 / period);
        self
    }

    pub fn driven(drive: Drive, greatest_speed: f64, least_modulus: f64) -> Self {
        Self {
            drive,
            greatest_speed,
            frequency: None,
            moduli: least_modulus..=f64::INFINITY,
        }
    }
}

impl Units {
    /// Draws until the scene is within all of the gauntlet's ranges.
    pub fn draw(random: &mut Random, needs: &Needs) -> Self {
        loop {
            let units = Self::propose(random, needs);
            let frequency = needs.frequency.map(|frequency| frequency / units.time());
            if needs.greatest_speed * units.speed <= GREATEST_SPEED * (1.0 + 1e-9)
                && needs.moduli.contains(&units.modulus)
                && frequency.is_none_or(|frequency| FREQUENCIES.contains(&frequency))
            {
                return units;
            }
        }
    }

    fn propose(random: &mut Random, needs: &Needs) -> Self {
        /// The most that the weight of a layer of grains may be, as a share of a lid's stress.
        const LIGHT: f64 = 0.01;
        let length = random.logarithmic(*DIAMETERS.start(), *DIAMETERS.end());
        let density = random.logarithmic(900.0, 7800.0);
        let modulus = random.logarithmic(*MODULI.start(), *MODULI.end());
        let elsewhere = random.logarithmic(0.01, 100.0);
        let acceleration = EARTH * if random.chance(0.5) { 1.0 } else { elsewhere };
        let (speed, gravity) = match needs.drive {
            Drive::Weight(gravity) => ((acceleration * length / gravity).sqrt(), gravity),
            Drive::Stress => {
                let stress = random.logarithmic(1e3, GREATEST_STRESS);
                let gravity = density * acceleration * length / stress;
                let is_weightless = gravity > LIGHT || random.chance(0.25);
                let gravity = if is_weightless { 0.0 } else { gravity };
                ((stress / density).sqrt(), gravity)
            }
            Drive::Agitation => {
                let speed = random.logarithmic(0.01, GREATEST_SPEED);
                (speed / needs.greatest_speed, 0.0)
            }
        };
        Self {
            length,
            speed,
            density,
            gravity,
            modulus: modulus / (density * speed * speed),
        }
    }

    pub fn time(&self) -> f64 {
        self.length / self.speed
    }

    pub fn acceleration(&self) -> f64 {
        self.speed / self.time()
    }

    pub fn mass(&self) -> f64 {
        self.density * self.length.powi(3)
    }

    pub fn stress(&self) -> f64 {
        self.density * self.speed.powi(2)
    }

    pub fn force(&self) -> f64 {
        self.stress() * self.length.powi(2)
    }
}
