//! Force against overlap. Throughout, `radius` is the effective radius `r* = r₁r₂/(r₁+r₂)`, or `r` at a wall.

/// How two particular materials touch.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ContactLaw {
    /// The elastic force.
    pub spring: Spring,
    /// Newton's coefficient `e`.
    pub restitution: f64,
    /// Coulomb's coefficient `μ_t`.
    pub friction: f64,
    /// The rolling coefficient `μ_r`.
    pub rolling: f64,
    /// Whether rolling resistance also acts about the normal.
    pub twisting: bool,
    /// The pull-off force, in N.
    pub cohesion: f64,
}

impl ContactLaw {
    /// The gap across which cohesion acts, as a share of `r*`.
    pub const COHESION_RANGE: f64 = 0.02;

    /// The impulse with which cohesion draws two sides together during a step, in N s.
    ///
    /// The force is constant across a short range. Sides that leave that range lose the work that is left in it and no
    /// more, however long the step, so neither the pull-off force nor the speed of escape depends on the step.
    #[inline]
    #[doc(hidden)]
    pub fn attraction(
        &self,
        gap: f64,
        separating: f64,
        radius: f64,
        mass: f64,
        time_step: f64,
    ) -> f64 {
        let left = Self::COHESION_RANGE * radius - gap;
        if left <= 0.0 {
            return 0.0;
        }
        let (whole, leaving_squared) = (
            self.cohesion * time_step,
            separating * separating - 2.0 * self.cohesion * left / mass,
        );
        if separating > 0.0 && leaving_squared > 0.0 {
            whole.min(mass * (separating - leaving_squared.sqrt()))
        } else {
            whole
        }
    }
}

/// The static force of a contact.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Spring {
    /// `k δ`, holding `k` in N/m.
    Linear(f64),
    /// `(4/3) E* √r* δ^1.5`, holding `E*` in Pa.
    Hertz(f64),
}

impl Spring {
    /// The force at an overlap, in N. Zero across a gap.
    pub fn force(self, overlap: f64, radius: f64) -> f64 {
        self.stiffness(overlap, radius, || 0.0) * overlap.max(0.0)
    }

    /// Force over overlap, in N/m.
    ///
    /// A Hertz contact has no stiffness until it is loaded, so one step with that value would let it sink far too
    /// deep. It is therefore never taken much softer than it is under `expected_force`. At rest, where that is the
    /// true force, the result is exact.
    #[inline(always)]
    #[doc(hidden)]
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

/// Between 0.89 and 0.96 of the cube root, by dividing the exponent. The exact root would double a row's cost.
#[inline(always)]
fn cube_root_from_below(value: f64) -> f64 {
    const TWO_THIRDS_OF_THE_BIAS: u32 = 682 << 20;
    // Only the upper half is divided, as vectors cannot divide more.
    let upper = (value.to_bits() >> 32) as u32 / 3 + TWO_THIRDS_OF_THE_BIAS;
    if value > 0.0 {
        0.9 * f64::from_bits(u64::from(upper) << 32)
    } else {
        0.0
    }
}
