//! A potential's force for eight pairs at once.

use fearless_simd::{Simd, f64x8, prelude::*};
use granule_contact::Potential;

use crate::pairs::Pairs;

/// The forms of the force, for which the loops are compiled separately.
pub(super) const SPRING: u8 = 0;
pub(super) const TWELVE_SIX: u8 = 1;
pub(super) const ANY_POWERS: u8 = 2;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Law {
    /// The exponents `n` and `m` of a Lennard-Jones potential, or `None` for a spring.
    exponents: Option<[u32; 2]>,
    /// `ε n m / ((n - m) d₀²)`, or the spring's stiffness.
    strength: f64,
    cutoff_squared: f64,
    /// The neutral distance, unless each pair has its own.
    pub neutral: Option<f64>,
}

impl Law {
    pub fn new(pairs: &Pairs) -> Self {
        let neutral = pairs.potential.neutral_distance().unwrap_or_default();
        let (exponents, strength) = match pairs.potential {
            Potential::LennardJones {
                epsilon,
                exponents: [n, m],
                ..
            } => (
                Some([n, m]),
                epsilon * f64::from(n * m) / f64::from(n - m) / (neutral * neutral),
            ),
            Potential::Harmonic { stiffness, .. } | Potential::Bonds { stiffness, .. } => {
                (None, stiffness)
            }
            other => unreachable!("{other:?} has no vectorised form"),
        };
        let cutoff = pairs.potential.cutoff().unwrap_or(f64::INFINITY);
        Self {
            exponents,
            strength,
            cutoff_squared: cutoff * cutoff,
            neutral: pairs.potential.neutral_distance(),
        }
    }

    pub(super) fn form(&self) -> u8 {
        match self.exponents {
            None => SPRING,
            Some([12, 6]) => TWELVE_SIX,
            Some(_) => ANY_POWERS,
        }
    }

    /// The force divided by the distance (Glösmann, Eq. 9). It is zero at zero distance, so an empty lane, which pairs
    /// a particle with itself, adds nothing.
    #[inline(always)]
    pub(super) fn force_per_length<S: Simd, const D: usize>(
        &self,
        simd: S,
        form: u8,
        offset: &[f64x8<S>; D],
        neutral: f64x8<S>,
    ) -> f64x8<S> {
        let mut squared = offset[0] * offset[0];
        for &part in &offset[1..] {
            squared += part * part;
        }
        let per_length = if form == SPRING {
            (neutral / squared.sqrt() - 1.0) * self.strength
        } else {
            let ratio = neutral * neutral / squared;
            let (high, low) = if form == TWELVE_SIX {
                let sixth = ratio * ratio * ratio;
                (sixth * sixth, sixth)
            } else {
                let [n, m] = self.exponents.unwrap_or_default();
                (half_power(simd, ratio, n), half_power(simd, ratio, m))
            };
            (high - low) * (ratio * self.strength)
        };
        (squared.simd_lt(self.cutoff_squared) & squared.simd_gt(0.0))
            .select(per_length, f64x8::splat(simd, 0.0))
    }
}

/// `base` to the power of half of `exponent`.
#[inline(always)]
fn half_power<S: Simd>(simd: S, mut base: f64x8<S>, exponent: u32) -> f64x8<S> {
    let mut product = if exponent & 1 == 1 {
        base.sqrt()
    } else {
        f64x8::splat(simd, 1.0)
    };
    let mut rest = exponent >> 1;
    while rest > 0 {
        if rest & 1 == 1 {
            product *= base;
        }
        (base, rest) = (base * base, rest >> 1);
    }
    product
}
