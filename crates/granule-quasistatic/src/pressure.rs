//! Packing to a pressure.

use std::ops::ControlFlow;

use granule_state::{State, stored};

use crate::contacts::exponent;
use crate::convergence::Watcher;
use crate::error::require;
use crate::{Minimiser, Outcome, Packing, PackingError, Progress, Relaxation};

/// The share by which the pressure may miss its target.
const TOLERANCE: f64 = 1e-4;

/// The greatest change of `ln V` in one round while the packing is jammed.
const LONGEST: f64 = 0.02;
/// The change of `ln V` in one round while nothing touches: far below jamming, and near it.
const WHILE_UNJAMMED: [f64; 2] = [0.1, 0.005];

const MOST_ROUNDS: usize = 500;

/// The key of the [`Rounds`] in a paused state.
const ROUNDS: &str = "rounds";

/// The rounds of relaxing and squeezing before the one that was paused.
#[derive(Default)]
struct Rounds {
    done: usize,
    iterations: u64,
    evaluations: u64,
    /// The root of the pressure after the last round and the squeeze that followed, if the packing was jammed.
    last: Option<(f64, f64)>,
}

stored!(Rounds {
    "done" => done,
    "iterations" => iterations,
    "evaluations" => evaluations,
    "last" => last,
});

impl Minimiser {
    /// Changes the cell's volume, and not its shape, until the relaxed packing has a pressure to within 0.01%.
    pub fn compress<const D: usize>(
        &self,
        packing: &mut Packing<D>,
        pressure: f64,
        mut watch: impl FnMut(&Progress) -> ControlFlow<()> + Send,
    ) -> Result<Relaxation, PackingError> {
        self.compress_from(packing, pressure, None, &mut watch)
    }

    pub(crate) fn compress_from<const D: usize>(
        &self,
        packing: &mut Packing<D>,
        pressure: f64,
        mut paused: Option<&mut State>,
        watch: Watcher<'_>,
    ) -> Result<Relaxation, PackingError> {
        let is_positive = pressure > 0.0 && pressure.is_finite();
        require(is_positive, "the pressure", "above zero")?;
        let power = exponent(packing.spring);
        // This root of the pressure is about linear in the strain.
        let root = |pressure: f64| libm::pow(pressure, power.recip());
        let earlier = paused.as_deref().map(|state| state.get_if_saved(ROUNDS));
        let earlier: Rounds = earlier.transpose()?.flatten().unwrap_or_default();
        let (mut iterations, mut evaluations) = (earlier.iterations, earlier.evaluations);
        let (mut last, mut found) = (earlier.last, 0.0);
        for done in earlier.done..MOST_ROUNDS {
            let relaxation = self.relax_from(packing, paused.as_deref_mut(), watch)?;
            if let Some(state) =
                (paused.as_deref_mut()).filter(|_| relaxation.outcome == Outcome::Stopped)
            {
                state.put(
                    ROUNDS,
                    &Rounds {
                        done,
                        iterations,
                        evaluations,
                        last,
                    },
                );
            }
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
