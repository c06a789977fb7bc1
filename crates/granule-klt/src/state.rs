//! Saving where a body has come to, and going on from there.

use crate::dynamics::Clock;
use crate::equations::Equations;
use crate::fast::{flat, flat_mut};
use crate::monitor::Sums;
use crate::{Dynamics, KltError};

/// The clock's three numbers, the time at which the neighbours were listed, and the monitor's.
const HEAD: usize = 4 + Sums::NUMBERS;

impl Dynamics {
    /// All that another of the same body, model and integrator needs to go on with the same bits.
    ///
    /// It is shared between Granule's crates, and no part of the promised API.
    //
    // After the head come the derivatives in turn, and the unknowns for which the neighbours were listed, if any are.
    // Each holds the free particles' components by ascending particle, and then each piece's modes.
    #[doc(hidden)]
    pub fn state(&self) -> Vec<f64> {
        let (Clock { start, steps, step }, places) =
            (self.clock, Vec::from_iter(self.equations.unknowns.places()));
        let anchor = self
            .equations
            .neighbours
            .as_ref()
            .map(|listed| &listed.anchor);
        let mut numbers = vec![
            start,
            steps as f64,
            step,
            anchor.map_or(0.0, |anchor| anchor.1),
        ];
        numbers.extend(self.monitor.sums.to_numbers());
        for part in self.state.iter().chain(anchor.map(|anchor| &anchor.0)) {
            numbers.extend(places.iter().map(|&place| flat(part)[place]));
        }
        numbers
    }

    /// Goes to a [`state`](Self::state).
    ///
    /// It is shared between Granule's crates, and no part of the promised API.
    #[doc(hidden)]
    pub fn restore(&mut self, state: &[f64]) -> Result<(), KltError> {
        let Equations {
            unknowns,
            neighbours,
            ..
        } = &mut self.equations;
        let (places, parts) = (
            Vec::from_iter(unknowns.places()),
            self.state.len() + usize::from(neighbours.is_some()),
        );
        let fits = |(head, rest): &(&[f64; HEAD], &[f64])| {
            rest.len() == parts * places.len()
                && head[1] < 1e18
                && head[2] > 0.0
                && state.iter().all(|number| number.abs() < 1e150)
        };
        let Some((&[start, steps, step, listed, ref monitor @ ..], rest)) =
            state.split_first_chunk().filter(fits)
        else {
            return Err(KltError::Invalid(
                "the state is not of this body and model".into(),
            ));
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
        self.clock = Clock {
            start,
            steps: steps as u64,
            step,
        };
        self.monitor.sums = Sums::from_numbers(*monitor);
        Ok(())
    }
}
