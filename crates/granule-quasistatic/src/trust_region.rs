//! The paper's minimiser: Algorithms 1 and 2, with the new direction corrected to `-r + β d`.

use std::mem;

use granule_state::{State, StateError};

use crate::contacts::{Contact, Neighbours};
use crate::convergence::{Balance, Convergence};
use crate::hessian::Hessian;
use crate::vector::{blend, inner};
use crate::{Outcome, Packing};

/// The neighbour list's skin, in mean diameters.
const SKIN: f64 = 0.3;

/// The share of the gradient at which conjugate gradients stop. It is the paper's ε, for which it gives no value.
const ACCURACY: f64 = 0.01;

/// A change of less than this share of the energy is lost in rounding, and is instead taken from the gradients at both
/// ends of the step.
const RESOLVED: f64 = 1e-10;

/// The energy and its gradient at one place.
#[derive(Default)]
struct Point<const D: usize> {
    contacts: Vec<Contact<D>>,
    gradient: Vec<[f64; D]>,
    elastic: f64,
}

impl<const D: usize> Point<D> {
    fn evaluate(&mut self, packing: &Packing<D>, neighbours: &Neighbours<D>) {
        neighbours.contacts(packing, &mut self.contacts);
        self.gradient = packing.gradient_of(&self.contacts);
        self.elastic = packing.elastic_energy(&self.contacts);
    }
}

/// An approximate minimum of the quadratic model `m` within the trust region.
struct Step<const D: usize> {
    shifts: Vec<[f64; D]>,
    /// The fall of energy that the model predicts, `m(0) - m(p)`.
    gain: f64,
    is_on_edge: bool,
}

pub(crate) fn relax<const D: usize>(
    packing: &mut Packing<D>,
    convergence: &mut Convergence,
    earlier: Option<State>,
) -> Result<Outcome, StateError> {
    let (diameter, count) = (convergence.scales.diameter, packing.radii.len() as f64);
    let (mut neighbours, mut radius) = match &earlier {
        Some(state) => (
            Neighbours::restore(packing, SKIN * diameter, state, "neighbours")?,
            state.get("radius")?,
        ),
        None => (
            Neighbours::new(packing, SKIN * diameter),
            0.1 * diameter * count.sqrt(),
        ),
    };
    let (mut here, mut there) = (Point::default(), Point::default());
    here.evaluate(packing, &neighbours);
    let mut hessian = Hessian::new(&here.contacts, packing.spring);
    convergence.evaluations += u64::from(earlier.is_none());
    let (mut is_judged, mut was_undone) = (earlier.is_some(), false);
    loop {
        let balance = Balance::new(&here.contacts, &here.gradient);
        let energy = here.elastic + packing.weight_energy();
        let outcome = (!mem::take(&mut is_judged)).then(|| convergence.judge(&balance, energy));
        match outcome.flatten() {
            // After a step that was undone, `here` no longer follows from the positions to the last bit. A pause waits.
            Some(Outcome::Stopped) if was_undone && convergence.paused.is_some() => {}
            Some(outcome) => {
                if let Some(state) = convergence.pause(outcome, packing) {
                    neighbours.save(state, "neighbours");
                    state.put("radius", &radius);
                }
                return Ok(outcome);
            }
            None => {}
        }
        if radius < 1e-17 * diameter {
            return Ok(Outcome::Unfinished);
        }
        let evaluations = &mut convergence.evaluations;
        let step = steihaug(&hessian, &here.gradient, radius, evaluations);
        let start = packing.positions.clone();
        blend(1.0, &mut packing.positions, 1.0, &step.shifts);
        let unwrapped = packing.positions.clone();
        neighbours.renew(packing, SKIN * diameter);
        there.evaluate(packing, &neighbours);
        convergence.iterations += 1;
        convergence.evaluations += 1;
        let gain = if step.gain > RESOLVED * here.elastic {
            here.elastic - there.elastic + packing.work_of_weights(&step.shifts)
        } else {
            -0.5 * (inner(&here.gradient, &step.shifts) + inner(&there.gradient, &step.shifts))
        };
        let quality = gain / step.gain;
        was_undone = quality <= 0.0 || quality.is_nan();
        if !was_undone {
            mem::swap(&mut here, &mut there);
            hessian = Hessian::new(&here.contacts, packing.spring);
        } else {
            // The step is undone as a difference, because a new neighbour list may have wrapped the positions.
            blend(1.0, &mut packing.positions, -1.0, &unwrapped);
            blend(1.0, &mut packing.positions, 1.0, &start);
        }
        if quality < 0.25 || quality.is_nan() {
            radius = 0.25 * inner(&step.shifts, &step.shifts).sqrt();
        } else if quality > 0.75 && step.is_on_edge {
            radius *= 2.0;
        }
    }
}

/// Steihaug's truncated conjugate gradients (Algorithm 2). `products` counts the products with the Hessian.
fn steihaug<const D: usize>(
    hessian: &Hessian<D>,
    gradient: &[[f64; D]],
    radius: f64,
    products: &mut u64,
) -> Step<D> {
    let mut step = Step {
        shifts: vec![[0.0; D]; gradient.len()],
        gain: 0.0,
        is_on_edge: false,
    };
    let (mut residual, mut direction, mut product) =
        (gradient.to_vec(), step.shifts.clone(), step.shifts.clone());
    let (first, mut last) = (inner(gradient, gradient), f64::INFINITY);
    // `p·p`, `p·d` and `d·d` follow from the conjugacy of the directions.
    let (mut reached, mut along, mut length) = (0.0, 0.0, 0.0);
    for _ in 0..2 * D * gradient.len() {
        let squared = inner(&residual, &residual);
        if squared <= ACCURACY * ACCURACY * first {
            break;
        }
        let carried = squared / std::mem::replace(&mut last, squared);
        blend(carried, &mut direction, -1.0, &residual);
        (along, length) = (carried * along, squared + carried * carried * length);
        hessian.times(&direction, &mut product);
        *products += 1;
        let curvature = inner(&direction, &product);
        let discriminant = along * along + length * (radius * radius - reached);
        let to_edge = (discriminant.max(0.0).sqrt() - along) / length;
        let to_minimum = squared / curvature;
        step.is_on_edge = curvature <= 0.0 || to_minimum >= to_edge;
        let share = if step.is_on_edge { to_edge } else { to_minimum };
        blend(1.0, &mut step.shifts, share, &direction);
        step.gain += share * (squared - 0.5 * share * curvature);
        if step.is_on_edge {
            break;
        }
        blend(1.0, &mut residual, share, &product);
        reached += share * (2.0 * along + share * length);
        along += share * length;
    }
    step
}
