//! The nearest equilibrium, by conjugate gradients.

use fearless_simd::Level;
use glam::DVec3;

use crate::equations::Equations;
use crate::pairs::Pairs;
use crate::projection::Projection;
use crate::stability::stiffness_along;
use crate::unknowns::{Unknowns, add, scale};
use crate::{Body, Drive, Relax};

/// The net force that may be left on a particle, as a share of the force that stretches one pair by a spacing. A
/// slender body's softest mode is then within 1e-4 spacings of equilibrium.
const TOLERANCE: f64 = 1e-10;

/// The farthest that one iteration moves a particle, in spacings, so that none leaves its well.
const LONGEST_MOVE: f64 = 0.05;

const MOST_ITERATIONS: usize = 50_000;

/// The search gives up after this many iterations without a new least force. A pair that sits on the cutoff can deny a
/// body any exact equilibrium.
const PATIENCE: usize = 2000;

/// The positions of rest, and whether they are the equilibrium that was asked for.
pub(crate) fn rest(body: &Body, pairs: &Pairs, level: Level) -> (Vec<DVec3>, bool) {
    if body.relax == Relax::Off {
        return (body.positions.clone(), true);
    }
    let unloaded = Body {
        supports: Vec::new(),
        gravity: DVec3::ZERO,
        ..body.clone()
    };
    let free = minimise(unloaded, pairs, body.positions.clone(), level);
    if body.relax == Relax::Free {
        return free;
    }
    let mut held = body.clone();
    (held.supports.iter_mut()).for_each(|support| support.drive = Drive::Clamped);
    minimise(held, pairs, free.0, level)
}

fn minimise(body: Body, pairs: &Pairs, start: Vec<DVec3>, level: Level) -> (Vec<DVec3>, bool) {
    let force = TOLERANCE * pairs.stiffness().abs() * pairs.spacing;
    let enough: f64 = body.masses.iter().map(|mass| force * force / mass).sum();
    let subspace = Projection::new(&body, &[], false);
    let mut equations = Equations::new(Unknowns::new(body, pairs.clone(), start, subspace), level);
    let [mut state, mut direction, mut slope, mut last_slope] =
        [(); 4].map(|()| equations.unknowns.zeros());
    let (mut last_size, mut least_size) = (f64::INFINITY, f64::INFINITY);
    let (mut best_state, mut best_iteration) = (state.clone(), 0);
    for iteration in 0..MOST_ITERATIONS {
        equations.accelerate(&state, 0.0, &mut slope);
        let size = equations.unknowns.dot(&slope, &slope);
        if size < least_size {
            (least_size, best_iteration, best_state) = (size, iteration, state.clone());
        }
        if size <= enough || !size.is_finite() || iteration > best_iteration + PATIENCE {
            break;
        }
        // Polak and Ribière's direction, or the steepest where that does not lead down.
        let carried = (size - equations.unknowns.dot(&slope, &last_slope)) / last_size;
        scale(&mut direction, carried.max(0.0));
        add(&mut direction, 1.0, &slope);
        if equations.unknowns.dot(&direction, &slope) <= 0.0 {
            direction.clone_from(&slope);
        }
        let stiffness = stiffness_along(&mut equations, &state, &direction);
        let unknowns = &equations.unknowns;
        let newton =
            unknowns.dot(&direction, &slope) / unknowns.dot(&direction, &stiffness).max(0.0);
        let longest = LONGEST_MOVE / unknowns.longest_move(&direction);
        add(&mut state, newton.min(longest), &direction);
        std::mem::swap(&mut slope, &mut last_slope);
        last_size = size;
    }
    let positions = equations.unknowns.positions(&best_state, 0.0);
    (positions, least_size <= enough)
}
