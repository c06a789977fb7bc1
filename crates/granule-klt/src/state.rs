//! Saving the state of a body in motion, and resuming from it.

use crate::dynamics::Clock;
use crate::fast::{flat, flat_mut};
use crate::monitor::Sums;
use crate::{Dynamics, KltError};

/// The length of a state's head: the clock's three numbers, the time of the neighbour list, and the monitor's sums.
const HEAD: usize = 4 + Sums::NUMBERS;

impl Dynamics {
    /// Everything that [`restore`](Self::restore) needs to continue the motion with the same bits. Treat the numbers as
    /// opaque. They are what a checkpoint stores, so later releases can restore them too.
    //
    // After the head come the unknowns and each of their derivatives, and then the unknowns at the time of the
    // neighbour list, if there is one. Each holds the free particles by ascending index, and then each piece's modes.
    pub fn state(&self) -> Vec<f64> {
        let Clock { start, steps, step } = self.clock;
        let places = Vec::from_iter(self.equations.unknowns.places());
        let neighbours = self.equations.neighbours.as_ref();
        let listed_at = neighbours.map_or(0.0, |list| list.listed_at);
        let mut numbers = vec![start, steps as f64, step, listed_at];
        numbers.extend(self.monitor.sums.to_numbers());
        for part in (self.state.iter()).chain(neighbours.map(|list| &list.listed_state)) {
            numbers.extend(places.iter().map(|&place| flat(part)[place]));
        }
        numbers
    }

    /// Continues from the [`state`](Self::state) of a `Dynamics` with the same body, model and integrator. If the
    /// length does not fit, or a number is out of range, it fails and changes nothing.
    pub fn restore(&mut self, state: &[f64]) -> Result<(), KltError> {
        let (unknowns, neighbours) = (&self.equations.unknowns, &mut self.equations.neighbours);
        let places = Vec::from_iter(unknowns.places());
        let parts = self.state.len() + usize::from(neighbours.is_some());
        let fits = |(head, rest): &(&[f64; HEAD], &[f64])| {
            rest.len() == parts * places.len()
                && head[1] < 1e18
                && head[2] > 0.0
                && state.iter().all(|number| number.abs() < 1e150)
        };
        let Some((&[start, steps, step, listed, ref monitor @ ..], rest)) =
            state.split_first_chunk().filter(fits)
        else {
            let cause = "the state is not of this body and model";
            return Err(KltError::Invalid(cause.into()));
        };
        let mut rest = rest.iter();
        let mut next = || {
            let mut part = unknowns.zeros();
            (places.iter().zip(&mut rest))
                .for_each(|(&place, &number)| flat_mut(&mut part)[place] = number);
            part
        };
        self.state.fill_with(&mut next);
        if let Some(neighbours) = neighbours {
            neighbours.renew(unknowns, &next(), listed);
        }
        let steps = steps as u64;
        self.clock = Clock { start, steps, step };
        self.monitor.sums = Sums::from_numbers(*monitor);
        Ok(())
    }
}
