//! The step, the number of steps, and the steps at which output is written.

use granule_format::limits::MOST_FRAMES;
use granule_format::{Description, Place, SceneError, figure};

/// The most steps in a run. Even an empty scene, at a microsecond a step, takes a quarter of an hour for so many.
const MOST_STEPS: f64 = 1e9;
/// The number of steps in a scene in which nothing sets a time scale.
const DEFAULT_STEPS: f64 = 1000.0;

/// The default number of output intervals in a run.
const DEFAULT_OUTPUTS: f64 = 50.0;

/// The default number of intervals between an elastic body's snapshots. It is not a round number, so that the snapshots
/// do not all meet a periodic drive in the same phase.
const DEFAULT_SNAPSHOTS: f64 = 404.83;
/// A given step draws a warning if it is over this many times the suggested one.
const FAR_ABOVE: f64 = 3.0;

/// A time within this share of a step from a whole number of steps counts as whole. It covers rounding at `MOST_STEPS`.
const ROUNDING: f64 = 1e-6;

/// The time step of a run, the number of its steps, and the steps after which it writes output.
#[derive(Clone, Copy, Debug)]
pub struct Timing {
    /// The time step, in s. If the step adapts, this is its greatest length.
    pub step: f64,
    /// Whether the step adapts as the run goes.
    pub is_adaptive: bool,
    /// The step that would be chosen if the scene gave none and were not being resumed, in s.
    pub chosen: f64,
    /// The number of steps of length `step` that reach the duration.
    pub steps: u64,
    /// The simulated time between outputs, in s.
    pub every: f64,
    duration: f64,
}

impl Timing {
    /// Chooses the timing. `suggested` is the longest step that suits the scene, if anything sets one, and `kept` is
    /// the longest step of a run that is being resumed. The step never depends on `output`, so neither does the result.
    pub(crate) fn new(
        scene: &Description,
        at: Place<'_>,
        suggested: Option<f64>,
        kept: Option<f64>,
        warnings: &mut Vec<String>,
    ) -> Result<Self, SceneError> {
        let duration = scene.duration;
        let chosen = Self::choose(suggested, duration, scene.solver.accuracy);
        let step = scene.time_step.or(kept).unwrap_or(chosen);
        let least_steps = if duration > 0.0 { 1.0 } else { 0.0 };
        let steps = (duration / step - ROUNDING).ceil().max(least_steps);
        at.key(if scene.time_step.is_some() { "time_step" } else { "duration" }).require(
            steps <= MOST_STEPS,
            &format!("the run would take {steps:.1e} steps of {} s, and the limit is {MOST_STEPS:e}", figure(step)),
            match scene.time_step {
                Some(_) => "leave `time_step` out to have one chosen, or shorten `duration`",
                None => "shorten `duration`, and check the least diameter and the greatest speed, which set the step",
            },
        )?;
        if let Some(suggested) = suggested.filter(|suggested| step > FAR_ABOVE * suggested) {
            warnings.push(at.key("time_step").warning(
                format!("the step is {} times the {} s that suits this scene, so flow will be inaccurate", figure(step / suggested), figure(suggested)),
                "shorten `time_step`, or leave it out",
            ));
        }
        let every = (scene.output.every).unwrap_or(Self::default_every(duration, step));
        let frames = (duration / every).min(steps).floor();
        at.key("output").key("every").require(
            !scene.output.frames || frames <= MOST_FRAMES,
            &format!("the run would write {frames} frames, and the limit is {MOST_FRAMES}"),
            "lengthen `every`, or set `frames: false` to write only the rows of series.csv",
        )?;
        Ok(Self {
            step,
            is_adaptive: scene.has_adaptive_step(),
            chosen,
            steps: steps as u64,
            every,
            duration,
        })
    }

    /// The step for a scene that gives no `time_step`, in s.
    pub(crate) fn choose(suggested: Option<f64>, duration: f64, accuracy: f64) -> f64 {
        match suggested {
            Some(longest) => Self::fitted(longest / accuracy, duration),
            None if duration == 0.0 => 1.0 / DEFAULT_STEPS,
            None => duration / (DEFAULT_STEPS * accuracy).ceil(),
        }
    }

    /// A step at or a little below `longest` that divides `duration`, in s. If it can, it also divides a power of ten.
    /// A scene then has the same step for any round duration, and a run that is lengthened on resuming equals one that
    /// was long from the start.
    pub fn fitted(longest: f64, duration: f64) -> f64 {
        let dividing = |span: f64| span / (span / longest - ROUNDING).ceil().max(1.0);
        let round = dividing(libm::exp10((libm::log10(longest) + 1.0).ceil()));
        let divides = |step: f64| {
            duration >= 0.5 * step
                && (duration / step - (duration / step).round()).abs() <= ROUNDING
        };
        if divides(longest) {
            longest
        } else if divides(round) || duration == 0.0 {
            round
        } else {
            dividing(duration)
        }
    }

    /// Writes the output interval into the scene, and the step if it is fixed.
    pub(crate) fn fill_in(&self, scene: &mut Description) {
        (scene.time_step, scene.output.every) =
            ((!self.is_adaptive).then_some(self.step), Some(self.every));
    }

    /// Removes the step from a scene that a run saved, and the intervals of outputs and snapshots if they are the
    /// defaults for that step. They are then chosen anew when the scene is built.
    pub fn clear(scene: &mut Description) {
        let (duration, step) = (scene.duration, scene.time_step.take().unwrap_or(0.0));
        (scene.output.every).take_if(|every| *every == Self::default_every(duration, step));
        if let Some(elastic) = &mut scene.elastic {
            let plain = Self::default_snapshot_every(duration, step);
            elastic.snapshot_every.take_if(|every| *every == plain);
        }
    }

    /// The default time between an elastic body's snapshots, in s.
    pub(crate) fn default_snapshot_every(duration: f64, step: f64) -> f64 {
        (duration / DEFAULT_SNAPSHOTS).max(step)
    }

    /// The default time between outputs, in s.
    fn default_every(duration: f64, step: f64) -> f64 {
        (duration / DEFAULT_OUTPUTS).max(step)
    }

    /// The simulated time after this many steps of the greatest length, in s. It snaps to the duration within rounding.
    pub fn time_at(&self, steps: f64) -> f64 {
        let time = steps * self.step;
        if steps > 0.0 && (time - self.duration).abs() <= ROUNDING * self.step {
            self.duration
        } else {
            time
        }
    }

    /// Whether output is due after this many fixed steps: no other step ends nearer to some multiple of the interval.
    pub fn is_output(&self, steps: u64) -> bool {
        self.every <= self.step
            || self.holds_output([steps as f64 - 0.5, steps as f64 + 0.5], self.every)
    }

    /// Whether output is due after an adaptive step. `nearest` is the span of time, in longest steps, to which the end
    /// of this step is nearer than that of any other. The interval is lengthened if frames would pass their limit.
    pub fn is_adaptive_output(&self, nearest: [f64; 2], has_frames: bool) -> bool {
        let least = has_frames.then_some(self.duration / MOST_FRAMES);
        self.holds_output(nearest, self.every.max(least.unwrap_or(0.0)))
    }

    /// Whether a multiple of `every`, in s, falls between two times that are counted in longest steps.
    fn holds_output(&self, between: [f64; 2], every: f64) -> bool {
        let [before, after] = between.map(|steps| (steps * self.step / every).floor());
        after > before
    }
}
