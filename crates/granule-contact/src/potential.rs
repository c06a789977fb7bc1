//! Central forces between pairs of particles (Glösmann, section 2.2).

use serde::{Deserialize, Serialize};

/// The greatest Lennard-Jones exponent. Higher powers overflow at modest compressions.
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
        /// The depth `ε` of the well, in J.
        epsilon: f64,
        /// The distance `σ` at which the unshifted energy is zero, in m.
        sigma: f64,
        /// The exponents `n` of the repulsion and `m` of the attraction.
        exponents: [u32; 2],
        /// The distance beyond which pairs do not interact, in m.
        cutoff: f64,
    },
    /// A spring with the energy `k (r - length)² / 2`.
    Harmonic {
        /// The spring constant `k`, in N/m.
        stiffness: f64,
        /// The spring's rest length, in m.
        length: f64,
        /// The distance beyond which pairs do not interact, in m.
        cutoff: f64,
    },
    /// Harmonic springs that never break, each with its pair's initial distance as rest length. No other pairs
    /// interact.
    Bonds {
        /// The spring constant of each bond, in N/m.
        stiffness: f64,
        /// The initial distance below which two particles are bonded, in m.
        reach: f64,
    },
}

/// A potential that has no physical meaning.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum PotentialError {
    /// The field of this name is not a positive, finite number.
    #[error("`{0}` must be positive and finite")]
    NotPositive(&'static str),
    /// The Lennard-Jones exponents are in the wrong order, or out of range.
    #[error("the exponents n and m must satisfy 0 < m < n ≤ {GREATEST_EXPONENT}")]
    Exponents,
}

impl Potential {
    /// Checks that all parameters are positive and finite, and that the exponents are in order.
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

    /// The distance `d₀` at which a pair feels no force, in m. It is `None` for bonds, as each has its own.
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

    /// The energy's derivative with respect to the `squared` distance, in J/m². The force on a particle is -2 times
    /// this, times its offset from the other. `neutral` is the pair's [neutral distance](Self::neutral_distance).
    #[inline]
    pub fn slope(&self, squared: f64, neutral: f64) -> f64 {
        self.derivatives::<1>(squared, neutral)[0]
    }

    /// The energy's first `N` derivatives with respect to the `squared` distance, of which [`slope`](Self::slope) is
    /// the first. All are zero at and beyond the cutoff.
    #[inline]
    pub fn derivatives<const N: usize>(&self, squared: f64, neutral: f64) -> [f64; N] {
        let cutoff = self.cutoff();
        if cutoff.is_some_and(|cutoff| squared >= cutoff * cutoff) {
            return [0.0; N];
        }
        let (inverse, ratio) = (squared.recip(), neutral / squared.sqrt());
        // Up to a constant, each energy is a sum of two powers of the squared distance. A term is (value, exponent).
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

/// Raises to an integer power. Unlike `powi`, it rounds the same way on every platform.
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
