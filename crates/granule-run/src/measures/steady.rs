//! The means of rates over the steady part of a run, with their standard errors.
//!
//! That part is cut into batches, which are joined in pairs whenever there are too many. They depend on neither the output times
//! nor the duration, so a run that is made longer gets the figures of one that was long.

use granule_measure::standard_error;
use granule_world::{World, stored};

/// The first length of a batch, in longest steps, and the number of batches at which they are joined.
const FIRST_LENGTH: f64 = 2.0;
const MOST_BATCHES: usize = 64;

/// The run's integrals at one moment.
#[derive(Clone)]
pub(super) struct Mark {
    /// The time, and the time that the forces so far stand for, in s.
    times: [f64; 2],
    /// A value for each of the measures' quantities. Those of levels are not used.
    values: Vec<f64>,
}

stored!(Mark { "times" => times, "values" => values });

impl Mark {
    pub fn new(world: &World, values: Vec<f64>) -> Self {
        let times = [world.time(), world.total_force_time()];
        Self { times, values }
    }
}

#[derive(Default)]
pub(super) struct Steady {
    /// The start of each batch, of which the last is still open.
    marks: Vec<Mark>,
    /// The number of times that the batches have been joined.
    doublings: u32,
}

stored!(Steady { "marks" => marks, "doublings" => doublings });

impl Steady {
    /// Whether a batch begins now. The first begins at `from`, in s.
    pub fn is_due(&self, world: &World, from: f64) -> bool {
        let longest = world.settings().time_step;
        let length = FIRST_LENGTH * longest * libm::exp2(self.doublings.into());
        world.time() + 1e-6 * longest >= from + self.marks.len() as f64 * length
    }

    pub fn add(&mut self, mark: Mark) {
        self.marks.push(mark);
        if self.marks.len() > MOST_BATCHES {
            self.marks = self.marks.drain(..).step_by(2).collect();
            self.doublings += 1;
        }
    }

    pub fn has_quantities(&self, count: usize) -> bool {
        self.marks.iter().all(|mark| mark.values.len() == count)
    }

    /// The mean of a quantity until `now`, and its standard error, where there are any. `clock` picks one of a mark's times.
    pub fn estimate(&self, now: &Mark, quantity: usize, clock: usize) -> [Option<f64>; 2] {
        let between = |from: &Mark, to: &Mark| {
            (
                to.values[quantity] - from.values[quantity],
                to.times[clock] - from.times[clock],
            )
        };
        let ends = self.marks.iter().skip(1).chain([now]);
        let batches = self
            .marks
            .iter()
            .zip(ends)
            .map(|(from, to)| between(from, to));
        let batches = Vec::from_iter(batches.filter(|batch| batch.1 > 0.0));
        let whole = self.marks.first().map(|first| between(first, now));
        [
            whole.map(|(integral, seconds)| integral / seconds),
            standard_error(&batches),
        ]
    }
}
