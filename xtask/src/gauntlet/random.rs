//! Seeded random numbers, which depend on no other crate's version.

use std::f64::consts::TAU;

use glam::DVec3;

/// Steele, Lea and Flood's SplitMix64.
pub struct Random(u64);

impl Random {
    /// Different lists of keys give unrelated streams.
    pub fn new(keys: &[u64]) -> Self {
        (keys.iter()).fold(Self(0), |mut random, key| Self(random.bits() ^ key))
    }

    fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    pub fn uniform(&mut self, least: f64, greatest: f64) -> f64 {
        let share = (self.bits() >> 11) as f64 / (1_u64 << 53) as f64;
        least + share * (greatest - least)
    }

    pub fn chance(&mut self, probability: f64) -> bool {
        self.uniform(0.0, 1.0) < probability
    }

    /// Draws a parameter of a scene. Each end of the range comes up exactly in about one of twelve draws, since that is
    /// where a method is most likely to fail.
    pub fn linear(&mut self, least: f64, greatest: f64) -> f64 {
        let share = self.uniform(-0.1, 1.1);
        (least + share * (greatest - least)).clamp(least, greatest)
    }

    /// Draws a parameter as [`linear`](Self::linear) does, but evenly in its logarithm.
    pub fn logarithmic(&mut self, least: f64, greatest: f64) -> f64 {
        (least * (greatest / least).powf(self.uniform(-0.1, 1.1))).clamp(least, greatest)
    }

    /// A vector whose components are normally distributed, with a standard deviation of 1.
    pub fn normal_vector(&mut self) -> DVec3 {
        DVec3::from_array([(); 3].map(|()| {
            let size = (-2.0 * (1.0 - self.uniform(0.0, 1.0)).ln()).sqrt();
            size * self.uniform(0.0, TAU).cos()
        }))
    }
}
