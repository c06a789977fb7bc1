//! Attractions that follow the size of the grains, and the force and energy of any bond against its gap.

use std::f64::consts::PI;

use crate::{ContactLaw, Spring};

/// JKR's work of separation is the pull-off force times this share of the overlap at which the spring pushes with that force.
/// For Hertz's spring that is Thornton and Ning's 7.09 (w⁵ r*⁴ / E*²)^⅓.
const JKR_STRETCH: f64 = 0.6484;

/// A JKR bond reaches no further than this share of `r*`. The theory fails for solids that are softer and stickier still.
const LONGEST_JKR: f64 = 0.1;

/// Willett's bridge pulls with its first force over `1 + LINEAR s + QUADRATIC s²`, for the scaled gap `s`.
const LINEAR: f64 = 1.05;
const QUADRATIC: f64 = 2.5;

/// A bridge has the volume of this share of one grain's liquid: a sixth of each side's, as in a bed with six contacts to a grain.
const BRIDGE_SHARE: f64 = 1.0 / 3.0;

/// An attraction whose pull-off force grows with the effective radius `r*`. It begins only when the sides have touched.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Adhesion {
    /// The adhesion of elastic solids, by Johnson, Kendall and Roberts. It pulls with up to `1.5 π w r*`.
    Jkr {
        /// The work of adhesion `w`, in J/m². It is twice the surface energy of like solids.
        work: f64,
    },
    /// A liquid bridge, by Willett and others. It pulls with `4 π σ r* cos θ`, and less as the gap grows.
    Liquid {
        /// The surface tension `σ`, in N/m.
        tension: f64,
        /// The contact angle `θ`, in rad.
        angle: f64,
        /// The liquid's volume over the solid's.
        share: f64,
    },
}

impl Adhesion {
    /// The weaker of each value, if both are of one kind.
    pub(crate) fn mixed(self, other: Self) -> Option<Self> {
        match (self, other) {
            (Self::Jkr { work }, Self::Jkr { work: theirs }) => Some(Self::Jkr {
                work: work.min(theirs),
            }),
            (
                Self::Liquid {
                    tension,
                    angle,
                    share,
                },
                Self::Liquid {
                    tension: their_tension,
                    angle: their_angle,
                    share: their_share,
                },
            ) => Some(Self::Liquid {
                tension: tension.min(their_tension),
                angle: angle.max(their_angle),
                share: share.min(their_share),
            }),
            _ => None,
        }
    }

    pub(crate) fn attracts(&self) -> bool {
        match *self {
            Self::Jkr { work } => work > 0.0,
            Self::Liquid { tension, share, .. } => tension > 0.0 && share > 0.0,
        }
    }
}

/// The attraction of one contact.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Bond {
    /// The pull-off force, in N.
    pub pull: f64,
    /// The gap at which it breaks, in m.
    pub range: f64,
    /// Willett's scaled gap for each metre of gap. It is zero if the pull is constant.
    fading: f64,
}

impl Bond {
    /// The work that it takes to open the bond from touching to a `gap`, in J. It is negative in an overlap.
    #[inline]
    pub fn work_to(&self, gap: f64) -> f64 {
        let gap = gap.min(self.range);
        if self.fading == 0.0 || gap <= 0.0 {
            return self.pull * gap;
        }
        let (root, scaled) = (
            (4.0 * QUADRATIC - LINEAR * LINEAR).sqrt(),
            gap * self.fading,
        );
        2.0 * self.pull / (self.fading * root) * libm::atan(root * scaled / (2.0 + LINEAR * scaled))
    }

    /// The potential energy at a `gap`, in J. It is negative within the range, and zero beyond it.
    #[inline]
    pub fn energy(&self, gap: f64) -> f64 {
        match self.fading == 0.0 {
            true => self.pull * (gap - self.range).min(0.0),
            false => self.work_to(gap) - self.work_to(self.range),
        }
    }

    /// The mean pull between two gaps, in N.
    pub(crate) fn mean_pull(&self, [first, second]: [f64; 2]) -> f64 {
        if (second - first).abs() > 1e-6 * self.range {
            return (self.work_to(second) - self.work_to(first)) / (second - first);
        }
        let scaled = first.max(0.0) * self.fading;
        f64::from(first < self.range) * self.pull / (1.0 + scaled * (LINEAR + QUADRATIC * scaled))
    }
}

impl ContactLaw {
    /// Whether it has cohesion or adhesion.
    #[inline(always)]
    pub fn attracts(&self) -> bool {
        self.cohesion > 0.0 || self.adhesion.is_some()
    }

    /// The bond of a contact with an effective `radius`, in m. Without attraction it has no pull.
    #[inline]
    pub fn bond(&self, radius: f64, is_at_wall: bool) -> Bond {
        let (pull, range, fading) = match self.adhesion {
            None => (self.cohesion, Self::COHESION_RANGE * radius, 0.0),
            Some(Adhesion::Jkr { work }) => {
                let pull = 1.5 * PI * work * radius;
                let overlap = match self.spring {
                    Spring::Linear(stiffness) => pull / stiffness,
                    Spring::Hertz(modulus) => libm::cbrt((0.75 * pull / modulus).powi(2) / radius),
                };
                (pull, (JKR_STRETCH * overlap).min(LONGEST_JKR * radius), 0.0)
            }
            Some(Adhesion::Liquid {
                tension,
                angle,
                share,
            }) => {
                let grain = if is_at_wall { radius } else { 2.0 * radius };
                let volume = BRIDGE_SHARE * share * 4.0 / 3.0 * PI * grain.powi(3);
                let range = (1.0 + 0.5 * angle) * libm::cbrt(volume);
                (
                    4.0 * PI * tension * radius * libm::cos(angle),
                    range,
                    (2.0 * radius / volume).sqrt(),
                )
            }
        };
        Bond {
            pull,
            range,
            fading,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Material, MaterialTable, Stiffness};

    fn law(adhesion: Adhesion) -> ContactLaw {
        let mut material = Material::new(Stiffness::Hertz {
            young: 2e8,
            poisson: 0.0,
        });
        material.adhesion = Some(adhesion);
        *MaterialTable::new(vec![material], &[]).unwrap().law(0, 0)
    }

    #[test]
    fn a_jkr_bond_takes_thornton_and_nings_work() {
        let bond = law(Adhesion::Jkr { work: 3.0 }).bond(0.002, false);
        let work = 7.09 * (3_f64.powi(5) * 0.002_f64.powi(4) / 1e16).cbrt();
        assert!((bond.work_to(1.0) / work - 1.0).abs() < 1e-3);
    }

    #[test]
    fn a_bridges_work_is_the_integral_of_willetts_force() {
        let bond = law(Adhesion::Liquid {
            tension: 0.07,
            angle: 0.3,
            share: 0.02,
        })
        .bond(0.001, true);
        let (volume, step) = (0.02 * 4.0 / 9.0 * PI * 1e-9, bond.range / 1e4);
        let force = |index: u32| {
            let scaled = (f64::from(index) + 0.5) * step * (0.002 / volume).sqrt();
            4.0 * PI * 0.07 * 0.001 * 0.3_f64.cos() / (1.0 + 1.05 * scaled + 2.5 * scaled * scaled)
        };
        let work = (0..10_000).map(force).sum::<f64>() * step;
        assert!((bond.energy(0.0) / work + 1.0).abs() < 1e-6);
        assert!((bond.range / (1.15 * volume.cbrt()) - 1.0).abs() < 1e-12);
    }
}
