//! Force against overlap. Throughout, `radius` is the effective radius `r* = r₁r₂/(r₁+r₂)`, or `r` at a wall.

use crate::Adhesion;

/// The contact parameters of one pair of materials.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ContactLaw {
    /// The elastic force.
    pub spring: Spring,
    /// The coefficient of restitution `e`.
    pub restitution: f64,
    /// The coefficient of sliding friction `μ_t`.
    pub friction: f64,
    /// The coefficient of rolling resistance `μ_r`.
    pub rolling: f64,
    /// Whether rolling resistance also acts about the normal.
    pub twisting: bool,
    /// The pull-off force, in N.
    pub cohesion: f64,
    /// The attraction that follows size, if there is one. A law that has it has no `cohesion`.
    pub adhesion: Option<Adhesion>,
    /// The damping ratio `ζ` at which a linear spring and dashpot rebound with this restitution. It is computed when
    /// the materials are mixed, is at most 3, and does not follow later changes to `restitution`.
    pub damping: f64,
}

impl ContactLaw {
    /// The greatest gap across which cohesion acts, as a fraction of the effective radius `r*`.
    pub const COHESION_RANGE: f64 = 0.02;

    /// The energy in a spring that pushes with `force` newtons at a `gap`, in J. Overlap that the force does not
    /// account for is stray, and holds none.
    pub fn loaded_energy(&self, gap: f64, radius: f64, force: f64) -> f64 {
        let spring_force = self.spring.force(-gap, radius) + f64::MIN_POSITIVE;
        let loaded_share = (force / spring_force).clamp(0.0, 1.0);
        loaded_share * loaded_share * self.spring.energy(-gap, radius)
    }

    /// Whether the contact cannot dissipate energy: it is fully elastic, with no friction, rolling resistance or adhesion.
    pub fn is_lossless(&self) -> bool {
        self.restitution == 1.0 && self.friction + self.rolling == 0.0 && self.adhesion.is_none()
    }
}

/// The cap on the damping ratio, which gives a restitution of 0.024. More would make slow compression viscous.
const GREATEST_DAMPING: f64 = 3.0;

/// The damping ratio `ζ` at which a spring and dashpot that cannot pull have a given restitution (Schwager and Pöschel,
/// "Coefficient of restitution and linear-dashpot model revisited").
pub(crate) fn damping_ratio(restitution: f64) -> f64 {
    let restitution_at = |ratio: f64| {
        let angle = match ratio < 1.0 {
            true => libm::acos(ratio),
            false => libm::acosh(ratio),
        };
        libm::exp(-2.0 * ratio * angle / (1.0 - ratio * ratio).abs().sqrt())
    };
    let (mut low, mut high) = (0.0, GREATEST_DAMPING);
    for _ in 0..40 {
        let middle = f64::midpoint(low, high);
        match restitution_at(middle) > restitution {
            true => low = middle,
            false => high = middle,
        }
    }
    low
}

/// The elastic normal force of a contact, as a function of its overlap `δ`. Each method takes the `overlap` and the
/// effective `radius` `r*` in m.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Spring {
    /// The force `k δ`. The field is the stiffness `k`, in N/m.
    Linear(f64),
    /// The force `(4/3) E* √r* δ^1.5`. The field is the effective modulus `E*`, in Pa.
    Hertz(f64),
}

impl Spring {
    /// The force at an overlap, in N. It is zero if the overlap is negative.
    #[inline(always)]
    pub fn force(self, overlap: f64, radius: f64) -> f64 {
        self.stiffness(overlap, radius, || 0.0) * if overlap > 0.0 { overlap } else { 0.0 }
    }

    /// The elastic energy stored at an overlap, in J. It is zero if the overlap is negative.
    #[inline(always)]
    pub fn energy(self, overlap: f64, radius: f64) -> f64 {
        self.force(overlap, radius) * overlap / (1.0 + self.exponent())
    }

    /// The exponent of the overlap in the force, which is also the ratio of the tangent to the secant stiffness.
    #[inline(always)]
    pub fn exponent(self) -> f64 {
        match self {
            Self::Linear(_) => 1.0,
            Self::Hertz(_) => 1.5,
        }
    }

    /// The factor `c` in the dashpot coefficient `c ζ √(k m*)`, where `k` is the secant stiffness and `m*` the
    /// effective mass. With it a Hertz contact has the restitution of a linear one at the same
    /// [`ζ`](ContactLaw::damping) (Antypov and Elliott, "On an analytical solution for the damped Hertzian spring").
    #[inline(always)]
    pub fn dashpot_factor(self) -> f64 {
        match self {
            Self::Linear(_) => 2.0,
            Self::Hertz(_) => 5f64.sqrt(),
        }
    }

    /// The squared secant stiffness at an overlap of zero or more, in N²/m². It costs no square root.
    #[inline(always)]
    pub fn stiffness_squared(self, overlap: f64, radius: f64) -> f64 {
        match self {
            Self::Linear(stiffness) => stiffness * stiffness,
            Self::Hertz(modulus) => 16.0 / 9.0 * modulus * modulus * radius * overlap,
        }
    }

    /// The secant stiffness, which is the force divided by the overlap, in N/m.
    ///
    /// A Hertz contact has no stiffness until it is loaded, so an implicit step with that value would let it sink far
    /// too deep. The result is therefore at least 0.89 of the stiffness under `expected_force`, in N, which is called
    /// only for a Hertz spring. If the expected force is no more than the true one, the result is exact.
    #[inline(always)]
    pub fn stiffness(self, overlap: f64, radius: f64, expected_force: impl FnOnce() -> f64) -> f64 {
        match self {
            Self::Linear(stiffness) => stiffness,
            Self::Hertz(modulus) => {
                let factor_squared = 16.0 / 9.0 * modulus * modulus * radius;
                let present = (factor_squared * if overlap > 0.0 { overlap } else { 0.0 }).sqrt();
                let expected = cube_root_from_below(factor_squared * expected_force());
                if expected > present {
                    expected
                } else {
                    present
                }
            }
        }
    }
}

/// Returns 0.89 to 0.96 of the cube root, by dividing the float's exponent by three. The exact root would double the
/// cost of assembling a contact.
#[inline(always)]
fn cube_root_from_below(value: f64) -> f64 {
    const TWO_THIRDS_OF_THE_BIAS: u32 = 682 << 20;
    // Only the upper 32 bits are divided, because SIMD instructions cannot divide 64-bit integers.
    let upper = (value.to_bits() >> 32) as u32 / 3 + TWO_THIRDS_OF_THE_BIAS;
    if value > 0.0 {
        0.9 * f64::from_bits(u64::from(upper) << 32)
    } else {
        0.0
    }
}
