//! Central forces between pairs of particles (Glösmann, section 2.2).

use serde::{Deserialize, Serialize};

/// The steepest repulsion. Higher powers overflow at modest compressions.
const GREATEST_EXPONENT: u32 = 64;

/// The energy of a pair as a function of its distance `r`. Energies are shifted to vanish at the cutoff.
///
/// ```
/// use granule_contact::Potential;
///
/// let potential = Potential::LennardJones { epsilon: 2.0, sigma: 1.0, exponents: [12, 6], cutoff: 1e3 };
/// let neutral = 2f64.powf(1.0 / 6.0);
/// assert!((potential.energy(neutral, neutral) + 2.0).abs() < 1e-12);
/// assert!(potential.slope(neutral * neutral, neutral).abs() < 1e-12);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub enum Potential {
    /// `α ε ((σ/r)ⁿ - (σ/r)ᵐ)`, where `α` makes the well `ε` deep (Eq. 8).
    LennardJones {
        /// In J.
        epsilon: f64,
        /// In m.
        sigma: f64,
        /// `n` and `m`.
        exponents: [u32; 2],
        /// Pairs that are farther apart do not interact, in m.
        cutoff: f64,
    },
    /// `k (r - length)² / 2`.
    Harmonic {
        /// `k`, in N/m.
        stiffness: f64,
        /// In m.
        length: f64,
        /// Pairs that are farther apart do not interact, in m.
        cutoff: f64,
    },
    /// Harmonic springs that never break, each as long as its pair's first distance. No other pairs interact.
    Bonds {
        /// In N/m.
        stiffness: f64,
        /// Pairs that start nearer than this are bonded, in m.
        reach: f64,
    },
}

/// A potential that has no physical meaning.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum PotentialError {
    /// The field of this name cannot be used.
    #[error("`{0}` must be positive and finite")]
    NotPositive(&'static str),
    /// They are in the wrong order, or out of range.
    #[error("the exponents n and m must satisfy 0 < m < n ≤ {GREATEST_EXPONENT}")]
    Exponents,
}

impl Potential {
    /// Checks its values.
    pub fn validate(&self) -> Result<(), PotentialError> {
        let sizes = match *self {
            Self::LennardJones {
                exponents: [n, m], ..
            } if m == 0 || m >= n || n > GREATEST_EXPONENT => {
                return Err(PotentialError::Exponents);
            }
            Self::LennardJones {
                epsilon,
                sigma,
                cutoff,
                ..
            } => vec![("epsilon", epsilon), ("sigma", sigma), ("cutoff", cutoff)],
            Self::Harmonic {
                stiffness,
                length,
                cutoff,
            } => vec![
                ("stiffness", stiffness),
                ("length", length),
                ("cutoff", cutoff),
            ],
            Self::Bonds { stiffness, reach } => vec![("stiffness", stiffness), ("reach", reach)],
        };
        let wrong = sizes
            .iter()
            .find(|(_, size)| !(size.is_normal() && *size > 0.0));
        wrong.map_or(Ok(()), |(name, _)| Err(PotentialError::NotPositive(name)))
    }

    /// The distance beyond which no pair interacts. Bonds have none.
    pub fn cutoff(&self) -> Option<f64> {
        match *self {
            Self::LennardJones { cutoff, .. } | Self::Harmonic { cutoff, .. } => Some(cutoff),
            Self::Bonds { .. } => None,
        }
    }

    /// The distance `d₀` at which a pair feels no force. Each bond has its own.
    pub fn neutral_distance(&self) -> Option<f64> {
        match *self {
            Self::LennardJones {
                sigma,
                exponents: [n, m],
                ..
            } => Some(sigma * libm::pow(f64::from(n) / f64::from(m), f64::from(n - m).recip())),
            Self::Harmonic { length, .. } => Some(length),
            Self::Bonds { .. } => None,
        }
    }

    /// The energy of a pair at a distance, in J. `neutral` is the pair's [neutral distance](Self::neutral_distance).
    #[inline]
    pub fn energy(&self, distance: f64, neutral: f64) -> f64 {
        let unshifted = |distance: f64| match *self {
            Self::LennardJones {
                epsilon,
                exponents: [n, m],
                ..
            } => {
                let ratio = neutral / distance;
                epsilon * (f64::from(m) * power(ratio, n) - f64::from(n) * power(ratio, m))
                    / f64::from(n - m)
            }
            Self::Harmonic { stiffness, .. } | Self::Bonds { stiffness, .. } => {
                0.5 * stiffness * power(distance - neutral, 2)
            }
        };
        match self.cutoff() {
            Some(cutoff) if distance >= cutoff => 0.0,
            cutoff => unshifted(distance) - cutoff.map_or(0.0, unshifted),
        }
    }

    /// The energy's derivative with respect to the squared distance. The force on a particle is -2 times this, times
    /// its offset from the other.
    #[inline]
    #[doc(hidden)]
    pub fn slope(&self, squared: f64, neutral: f64) -> f64 {
        self.derivatives::<1>(squared, neutral)[0]
    }

    /// The energy's first `N` derivatives with respect to the squared distance.
    #[inline]
    #[doc(hidden)]
    pub fn derivatives<const N: usize>(&self, squared: f64, neutral: f64) -> [f64; N] {
        if self
            .cutoff()
            .is_some_and(|cutoff| squared >= cutoff * cutoff)
        {
            return [0.0; N];
        }
        let (inverse, ratio) = (squared.recip(), neutral / squared.sqrt());
        // Less a constant, each is a sum of two powers of the squared distance: their values and exponents.
        let mut terms = match *self {
            Self::LennardJones {
                epsilon,
                exponents: [n, m],
                ..
            } => {
                let (scale, high, low) = (epsilon / f64::from(n - m), f64::from(n), f64::from(m));
                [
                    (scale * low * power(ratio, n), -0.5 * high),
                    (-scale * high * power(ratio, m), -0.5 * low),
                ]
            }
            Self::Harmonic { stiffness, .. } | Self::Bonds { stiffness, .. } => [
                (0.5 * stiffness * squared, 1.0),
                (-stiffness * squared * ratio, 0.5),
            ],
        };
        std::array::from_fn(|_| {
            terms = terms.map(|(value, exponent)| (value * exponent * inverse, exponent - 1.0));
            terms[0].0 + terms[1].0
        })
    }
}

/// Unlike `powi`, this rounds the same way on every platform.
#[inline]
fn power(mut base: f64, mut exponent: u32) -> f64 {
    let mut product = 1.0;
    while exponent > 0 {
        if exponent & 1 == 1 {
            product *= base;
        }
        (base, exponent) = (base * base, exponent >> 1);
    }
    product
}
