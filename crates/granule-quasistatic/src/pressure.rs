//! Packing to a pressure.

use std::ops::ControlFlow;

use crate::contacts::exponent;
use crate::error::require;
use crate::{Minimiser, Outcome, Packing, PackingError, Progress, Relaxation};

/// The share by which the pressure may miss its target.
const TOLERANCE: f64 = 1e-4;

/// The greatest change of `ln V` in one round while the packing is jammed.
const LONGEST: f64 = 0.02;
/// The change of `ln V` in one round while nothing touches: far below jamming, and near it.
const WHILE_UNJAMMED: [f64; 2] = [0.1, 0.005];

const MOST_ROUNDS: usize = 500;

impl Minimiser {
    /// Changes the cell's volume, and not its shape, until the relaxed packing has a pressure to within 0.01%.
    pub fn compress<const D: usize>(
        &self,
        packing: &mut Packing<D>,
        pressure: f64,
        mut watch: impl FnMut(&Progress) -> ControlFlow<()> + Send,
    ) -> Result<Relaxation, PackingError> {
        let is_positive = pressure > 0.0 && pressure.is_finite();
        require(is_positive, "the pressure", "above zero")?;
        let power = exponent(packing.spring);
        // This root of the pressure is about linear in the strain.
        let root = |pressure: f64| libm::pow(pressure, power.recip());
        let (mut iterations, mut evaluations) = (0, 0);
        let (mut last, mut found) = (None::<(f64, f64)>, 0.0);
        for _ in 0..MOST_ROUNDS {
            let relaxation = self.relax_watched(packing, &mut watch)?;
            iterations += relaxation.iterations;
            evaluations += relaxation.evaluations;
            found = packing.state()?.stress.isotropic();
            let is_there = relaxation.outcome == Outcome::Jammed
                && (found / pressure - 1.0).abs() <= TOLERANCE;
            if is_there || !matches!(relaxation.outcome, Outcome::Jammed | Outcome::NotJammed) {
                return Ok(Relaxation {
                    iterations,
                    evaluations,
                    ..relaxation
                });
            } else if packing.fraction() >= 1.0 && found < pressure {
                break;
            }
            let squeeze = if relaxation.outcome == Outcome::NotJammed {
                last = None;
                WHILE_UNJAMMED[usize::from(packing.fraction() > [0.74, 0.55][D - 2])]
            } else {
                // If no particle moved off its affine path the slope would be this, so the true one is less.
                let (mut virial, mut stiffness) = (0.0, 0.0);
                for contact in packing.contacts()? {
                    let own = contact.force * contact.length;
                    virial += own;
                    stiffness += own * contact.length / contact.overlap.max(f64::MIN_POSITIVE);
                }
                let affine = root(found) * stiffness / (D as f64 * virial);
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
