//! One step in time.

use crate::KltError;
use crate::equations::Equations;
use crate::fast::{Lanes, flat, flat_mut, vectorised};
use crate::unknowns::{add, scale};

/// Gear's corrector for a second-order equation, for the derivatives as they are and a step of 1 (Glösmann, Eq. 16,
/// corrected).
const CORRECTOR: [f64; 5] = [19.0 / 240.0, 3.0 / 8.0, 1.0, 1.5, 1.0];

/// Gear's scheme amplifies an undamped vibration by this times `(ωh)⁶` in each step.
const GEAR_GROWTH: f64 = 0.037;

/// A rule for stepping. Both evaluate the forces once a step.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Integrator {
    /// Velocity Verlet. It is of second order and symplectic.
    #[default]
    Verlet,
    /// Gear's predictor-corrector with five values, as in the paper. It is of fourth order at least, and needs steps
    /// that are about five times shorter.
    Gear,
}

/// The unknowns and their derivatives in time.
pub(crate) type Derivatives = Vec<Vec<Lanes>>;

impl Integrator {
    /// The largest stable `ωh`, for a run in which the fastest vibration turns through this many radians.
    pub(crate) fn limit(self, radians: f64) -> f64 {
        match self {
            Self::Verlet => 2.0,
            // No step is strictly stable, so the vibration may grow by a factor of e.
            Self::Gear => libm::pow(GEAR_GROWTH * radians, -0.2).min(0.25),
        }
    }

    /// The share of [`limit`](Self::limit) that leaves room for the body to stiffen as it is compressed.
    pub(crate) fn margin(self) -> f64 {
        match self {
            Self::Verlet => 0.6,
            Self::Gear => 0.9,
        }
    }

    /// Finds the higher derivatives from the position and the velocity. Gear's third and fourth are central
    /// differences, since starting them at zero would cost two orders of accuracy.
    pub(crate) fn start(
        self,
        equations: &mut Equations,
        state: &mut Derivatives,
        time: f64,
        step: f64,
    ) {
        let derivatives = if self == Self::Gear { 5 } else { 3 };
        state.resize(derivatives, equations.unknowns.zeros());
        let (known, higher) = state.split_at_mut(2);
        equations.accelerate(&known[0], time, &mut higher[0]);
        let [acceleration, third, fourth] = higher else {
            return;
        };
        let damping = equations.unknowns.body.damping;
        add(acceleration, -damping, &known[1]);
        let [before, after] = [-step, step].map(|step| {
            let (mut position, mut scratch) = (known[0].clone(), acceleration.clone());
            add(&mut position, step, &known[1]);
            add(&mut position, 0.5 * step * step, acceleration);
            equations.accelerate(&position, time + step, &mut scratch);
            add(&mut scratch, -damping, &known[1]);
            add(&mut scratch, -damping * step - 1.0, acceleration);
            scratch
        });
        for (derivative, sign, factor) in [
            (&mut *third, -1.0, 0.5 / step),
            (&mut *fourth, 1.0, 1.0 / (step * step)),
        ] {
            derivative.clone_from(&after);
            add(derivative, sign, &before);
            scale(derivative, factor);
        }
        add(fourth, -damping, third);
    }

    /// Takes the state to the time `end`. If it fails, the state is still finite.
    pub(crate) fn step(
        self,
        equations: &mut Equations,
        state: &mut Derivatives,
        scratch: &mut [Lanes],
        end: f64,
        step: f64,
    ) -> Result<(), KltError> {
        vectorised(
            equations.level,
            #[inline(always)]
            || match self {
                Self::Verlet => verlet(equations, state, scratch, end, step),
                Self::Gear => gear(equations, state, scratch, end, step),
            },
        )
    }
}

/// Finds the accelerations, and fails if one would move a particle by a spacing within the step.
#[inline(always)]
fn evaluate(
    equations: &mut Equations,
    state: &[Lanes],
    scratch: &mut [Lanes],
    time: f64,
    step: f64,
) -> Result<(), KltError> {
    equations.accelerate(state, time, scratch);
    let (limit, mut is_bounded) = (equations.unknowns.pairs.spacing / (step * step), true);
    for (acceleration, reach) in flat(scratch).iter().zip(flat(&equations.unknowns.reaches)) {
        is_bounded &= (acceleration * reach).abs() <= limit;
    }
    is_bounded.then_some(()).ok_or(KltError::Diverged)
}

#[inline(always)]
fn verlet(
    equations: &mut Equations,
    state: &mut Derivatives,
    scratch: &mut [Lanes],
    end: f64,
    step: f64,
) -> Result<(), KltError> {
    let [position, velocity, acceleration] = &mut state[..] else {
        unreachable!("Verlet's state has three parts");
    };
    let damping = equations.unknowns.body.damping;
    let decay = if damping > 0.0 {
        libm::exp(-0.5 * damping * step)
    } else {
        1.0
    };
    let motion = flat_mut(position).iter_mut().zip(flat_mut(velocity));
    for ((position, velocity), acceleration) in motion.zip(flat(acceleration)) {
        *velocity = decay * *velocity + 0.5 * step * acceleration;
        *position += step * *velocity;
    }
    evaluate(equations, position, scratch, end, step)?;
    let motion = flat_mut(velocity).iter_mut().zip(flat_mut(acceleration));
    for ((velocity, acceleration), &new) in motion.zip(flat(scratch)) {
        (*velocity, *acceleration) = (decay * (*velocity + 0.5 * step * new), new);
    }
    Ok(())
}

#[inline(always)]
fn gear(
    equations: &mut Equations,
    state: &mut Derivatives,
    scratch: &mut [Lanes],
    end: f64,
    step: f64,
) -> Result<(), KltError> {
    for order in 0..state.len() {
        let (lower, higher) = state.split_at_mut(order + 1);
        let mut factor = 1.0;
        for (derivative, power) in higher.iter().zip(1..) {
            factor *= step / f64::from(power);
            add(&mut lower[order], factor, derivative);
        }
    }
    evaluate(equations, &state[0], scratch, end, step)?;
    add(scratch, -equations.unknowns.body.damping, &state[1]);
    add(scratch, -1.0, &state[2]);
    let mut scale = step * step;
    for (derivative, coefficient) in state.iter_mut().zip(CORRECTOR) {
        add(derivative, coefficient * scale, scratch);
        scale /= step;
    }
    Ok(())
}
