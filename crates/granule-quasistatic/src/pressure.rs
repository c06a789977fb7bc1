//! Packing to a pressure.

use std::ops::ControlFlow;

use crate::contacts::exponent;
use crate::error::require;
use crate::{Minimiser, Outcome, Packing, PackingError, Progress, Relaxation};

/// How near the pressure must come.
const TOLERANCE: f64 = 1e-4;

/// The greatest change of `ln V` at once, and the change while nothing touches, far below and near jamming.
const LONGEST: f64 = 0.02;
const WHILE_LOOSE: [f64; 2] = [0.1, 0.005];

const MOST_ROUNDS: usize = 500;

impl Minimiser {
    /// Changes the cell's volume, and not its shape, until the relaxed packing has a pressure to within 0.01%.
    pub fn compress<const D: usize>(
        &self,
        packing: &mut Packing<D>,
        pressure: f64,
        mut watch: impl FnMut(&Progress) -> ControlFlow<()> + Send,
    ) -> Result<Relaxation, PackingError> {
        require(
            pressure > 0.0 && pressure.is_finite(),
            "the pressure",
            "above zero",
        )?;
        let power = exponent(packing.spring);
        // This root of the pressure is about linear in the strain.
        let root = |pressure: f64| libm::pow(pressure, power.recip());
        let (mut total, mut last, mut found) = ([0, 0], None::<(f64, f64)>, 0.0);
        for _ in 0..MOST_ROUNDS {
            let relaxation = self.relax_with(packing, &mut watch)?;
            total = [
                total[0] + relaxation.iterations,
                total[1] + relaxation.evaluations,
            ];
            found = packing.state()?.stress.isotropic();
            let is_there = relaxation.outcome == Outcome::Jammed
                && (found / pressure - 1.0).abs() <= TOLERANCE;
            if is_there || !matches!(relaxation.outcome, Outcome::Jammed | Outcome::NotJammed) {
                return Ok(Relaxation {
                    iterations: total[0],
                    evaluations: total[1],
                    ..relaxation
                });
            } else if packing.fraction() >= 1.0 && found < pressure {
                break;
            }
            let squeeze = if relaxation.outcome == Outcome::NotJammed {
                last = None;
                WHILE_LOOSE[usize::from(packing.fraction() > [0.74, 0.55][D - 2])]
            } else {
                // If no particle moved off its affine path the slope would be this, so the true one is less.
                let sums = packing.contacts()?.iter().fold([0.0; 2], |sums, contact| {
                    let virial = contact.force * contact.length;
                    [
                        sums[0] + virial,
                        sums[1] + virial * contact.length / contact.overlap.max(f64::MIN_POSITIVE),
                    ]
                });
                let affine = root(found) * sums[1] / (D as f64 * sums[0]);
                let seen = last.map(|(before, squeeze)| (root(found) - before) / squeeze);
                let slope = seen
                    .filter(|slope| (0.2 * affine..1.2 * affine).contains(slope))
                    .unwrap_or(affine);
                let squeeze = ((root(pressure) - root(found)) / slope).clamp(-LONGEST, LONGEST);
                last = Some((root(found), squeeze));
                squeeze
            };
            packing.deform([-squeeze / D as f64; D])?;
        }
        Err(PackingError::PressureNotReached {
            pressure: found,
            fraction: packing.fraction(),
        })
    }
}
