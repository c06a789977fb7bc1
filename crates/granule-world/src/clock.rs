//! Simulated time, and the lengths of the steps around it.
//!
//! Time is counted in longest steps, [`Settings::time_step`], so that fixed steps add up no rounding. Adaptive steps
//! evenly divide each *round interval*: the power of ten, in s, that holds 10 to 100 longest steps. They therefore end on
//! round times whatever is written on the way, and a lengthened run takes the steps of one that was long from the start.

use granule_geom::StepTimes;

use crate::{Scheme, Settings, State, StateError, stored};

/// The share of a step that rounding may leave over.
const ROUNDING: f64 = 1e-6;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Clock {
    /// The number of steps taken.
    pub steps: u64,
    /// The time, in longest steps.
    pub elapsed: f64,
    /// `Δt`, in s: the length of the step that is being taken, or between steps of the last one.
    pub step: f64,
    /// The length of the last step that was completed, in s. It is zero at the start.
    pub previous: f64,
    /// See [`StepTimes::impulse`].
    pub impulse_time: f64,
    /// The range of times, in longest steps, to which the end of the last step is nearer than that of any other.
    pub nearest: [f64; 2],
    /// The time at which this step ends, in longest steps.
    end: f64,
    /// The longest step, in s.
    pub longest: f64,
    /// A time at which some step must end, in longest steps. It has no effect once it has passed.
    pub landing: f64,
    /// Whether a midpoint scheme has moved the world half a step ahead, as it does for the length of each step.
    pub is_at_midpoint: bool,
}

stored!(Clock {
    "steps" => steps, "beats" => elapsed, "step" => step, "previous" => previous, "kick" => impulse_time,
    "nearest" => nearest, "end" => end
} or Clock::default());

impl Clock {
    /// The clock after so many steps of the longest length.
    pub fn after(steps: u64, settings: &Settings) -> Self {
        let (elapsed, step) = (steps as f64, settings.time_step);
        let starts_leapfrog = steps == 0 && settings.scheme == Scheme::Spook;
        Self {
            steps,
            elapsed,
            step,
            previous: if starts_leapfrog { 0.0 } else { step },
            impulse_time: step,
            nearest: [elapsed - 0.5, elapsed + 0.5],
            end: elapsed + 1.0,
            longest: step,
            ..Self::default()
        }
    }

    /// The time that the working positions belong to, in s.
    pub fn time(&self) -> f64 {
        (self.elapsed + if self.is_at_midpoint { 0.5 } else { 0.0 }) * self.longest
    }

    /// The time at which this step ends, in s.
    pub fn end_time(&self) -> f64 {
        self.end * self.longest
    }

    pub fn times(&self) -> StepTimes {
        StepTimes {
            step: self.step,
            previous: self.previous,
            impulse: self.impulse_time,
        }
    }

    /// The factor that turns an impulse of this step into the one that the same force would give in the longest step.
    pub fn longest_step_factor(&self) -> f64 {
        self.longest / self.impulse_time
    }

    /// Chooses a step of at most `wanted` seconds, of which a whole number reaches the next round time or the landing.
    pub fn plan(&mut self, wanted: f64) {
        let longest = self.longest;
        let interval = (libm::exp10((libm::log10(longest) + 1.0).ceil()) / longest).round();
        let mut goal = ((self.elapsed / interval).floor() + 1.0) * interval;
        if self.landing > self.elapsed {
            goal = goal.min(self.landing);
        }
        let count = ((goal - self.elapsed) * longest / wanted.min(longest) - ROUNDING).ceil();
        let (length, is_last) = ((goal - self.elapsed) / count.max(1.0), count <= 1.0);
        self.end = if is_last { goal } else { self.elapsed + length };
        self.step = length * longest;
        self.impulse_time = self.previous.midpoint(self.step);
    }

    /// Moves on to the end of this step.
    pub fn advance(&mut self) {
        let reach = self.end + 0.5 * (self.end - self.elapsed);
        // The range of time zero was set before the first step's length was known.
        let start = match self.steps {
            0 => 0.5 * self.end,
            _ => self.nearest[1],
        };
        self.nearest = [start, reach.max(start)];
        (self.elapsed, self.previous) = (self.end, self.step);
        self.steps += 1;
    }

    /// Takes up a saved clock. Release 0.1.0 had fixed steps, and saved only their number.
    pub fn restore(&mut self, state: &State, settings: &Settings) -> Result<(), StateError> {
        let steps = state.get("world.steps")?;
        let mut saved =
            (state.get_if_saved("world.clock")?).unwrap_or(Self::after(steps, settings));
        (saved.longest, saved.landing) = (self.longest, self.landing);
        let is_step = |length: &f64| (0.0..=self.longest * (1.0 + 1e-3)).contains(length);
        let is_near = |time: &f64| (time - saved.elapsed).abs() <= 1.0;
        let lengths = [saved.step, saved.previous, saved.impulse_time];
        let is_sound = saved.steps == steps
            && (0.0..=steps as f64 * (1.0 + 1e-3)).contains(&saved.elapsed)
            && lengths.iter().all(is_step)
            && saved.step * saved.impulse_time > 0.0
            && saved.nearest.iter().all(is_near);
        *self = saved;
        StateError::unless(is_sound, "world.clock")
    }
}
