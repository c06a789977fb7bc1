//! Counting the work of a run, so that a hybrid's gain can be foretold without a clock.
//!
//! The unit is one pair of the full model in one step. The weights are fitted to timings of planar and solid bodies of
//! 50 to 2,000 particles.

use crate::{CoupledBody, Dynamics};

/// The work of a step apart from its forces, and that of moving one free particle.
const STEP: f64 = 60.0;
const FREE_PARTICLE: f64 = 2.0;

/// The work of one mode of a sampled pair, or of a particle of the interface.
const SHAPE: f64 = 0.2;

/// The work of a pair that a hybrid lists. It can only bound its particles' motion, and so renews the list more often.
const LISTED_PAIR: f64 = 1.5;

/// One pair of the full model costs as much as this many coefficients of a series.
const COEFFICIENTS_PER_PAIR: f64 = 8.0;

/// The number of times that a run is monitored, and the work of each for a pair and for a particle's part of a mode.
const CHECKS: f64 = 25.0;
const CHECKED_PAIR: f64 = 15.0;
const CHECKED_SHAPE: f64 = 3.0;

/// A hybrid that is shaken among grains measures its stiffness about once in this many steps.
const STEPS_PER_STIFFNESS: f64 = 16.0;

impl CoupledBody {
    /// The [work](Dynamics::work) of so many steps, apart from the solve of the contacts.
    pub fn work(&self, steps: f64) -> f64 {
        let dynamics = self.dynamics();
        let pieces = dynamics
            .unknowns()
            .pieces
            .iter()
            .filter(|_| dynamics.is_wholly_modal());
        // Measuring the stiffness takes the forces once for each mode, and following the body takes every shape.
        let evaluations = pieces.map(|modes| modes.len()).fold(0, usize::max) as f64;
        let shapes = (dynamics.unknowns().subspace.pieces.iter()).map(|piece| piece.shapes.len());
        dynamics.work(steps * (1.0 + evaluations / STEPS_PER_STIFFNESS))
            + steps * shapes.sum::<usize>() as f64
    }
}

impl Dynamics {
    /// The work of so many steps, with the monitor of a hybrid. The unit is one pair of the full model in one step, which
    /// takes a nanosecond or two.
    pub fn work(&self, steps: f64) -> f64 {
        let (unknowns, neighbours) = (self.unknowns(), self.equations.neighbours.as_ref());
        let mut step = STEP + FREE_PARTICLE * unknowns.free.len() as f64;
        let each_pair = if unknowns.pieces.is_empty() {
            1.0
        } else {
            LISTED_PAIR
        };
        step += neighbours.map_or(0.0, |list| {
            each_pair * list.pairs as f64 + SHAPE * list.interface_shapes as f64
        });
        let mut check = 0.0;
        for piece in unknowns.subspace.pieces.iter() {
            let series = &piece.series;
            let coefficients =
                series.stiffness.len() + 2 * series.cubic.len() + series.quartic.len();
            step += piece.pairs.len() as f64 * (0.5 + SHAPE * piece.modes as f64);
            step += coefficients as f64 / COEFFICIENTS_PER_PAIR;
            check += CHECKED_SHAPE * piece.shapes.len() as f64;
        }
        if check > 0.0 {
            check += CHECKED_PAIR * unknowns.pairs.at(&unknowns.rest, 0.0).len() as f64;
        }
        steps * step + CHECKS.min(steps) * check
    }
}
