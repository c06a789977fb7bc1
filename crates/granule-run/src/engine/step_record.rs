//! How the steps of a run went: their lengths, what limited them, and what they could not follow.

use granule_world::{Pinch, StepLimit, StepReport, stored};
use serde_json::{Map, Value, json};

/// A step counts as far too long if it is more than this many times as long as its limit allows.
const FAR_TOO_LONG: f64 = 3.0;

const CAUSES: usize = StepLimit::NAMED.len();

#[derive(Default)]
pub(super) struct StepRecord {
    /// The shortest step, in s.
    pub shortest: Option<f64>,
    /// The number of steps that needed more than one attempt.
    pub repeated: u64,
    /// For each cause of a limit, the number of steps that it limited.
    limited: [u64; CAUSES],
    /// For each cause, the simulated time in steps that were far too long for it, in s, and the number of steps that it
    /// would have asked for in that time.
    overrun: [(f64, f64); CAUSES],
    /// The first and the hardest pinch of particles between two bodies.
    pub pinches: Option<[Pinch; 2]>,
    /// Whether the particles began in a closed space, with overlaps that do not give their load.
    pub lacks_preload: bool,
    /// The greatest kinetic energy in any row of the series, in J.
    pub peak_energy: f64,
    /// The greatest dissipated energy in any row, in J. Dissipation never falls, so energy that the contacts give back
    /// later counts as a gain, and shows in the ledger's error.
    pub dissipated: f64,
}

stored!(StepRecord {
    "shortest" => shortest,
    "repeated" => repeated,
    "limited" => limited,
    "overrun" => overrun,
    "pinches" => pinches,
    "lacks_preload" => lacks_preload,
    "peak_energy" => peak_energy,
    "dissipated" => dissipated
});

impl StepRecord {
    pub fn add(&mut self, report: &StepReport) {
        let step = report.time_step;
        self.shortest = Some(self.shortest.map_or(step, |least| least.min(step)));
        self.repeated += u64::from(report.repeats > 0);
        self.limited[report.limit as usize] += 1;
        if report.overrun > FAR_TOO_LONG {
            let (seconds, steps) = &mut self.overrun[report.limit as usize];
            (*seconds, *steps) = (*seconds + step, *steps + report.overrun);
        }
        if let Some(pinch) = report.pinch {
            let [_, hardest] = self.pinches.get_or_insert([pinch; 2]);
            if pinch.force > hardest.force {
                *hardest = pinch;
            }
        }
        self.lacks_preload |= report.lacks_preload;
    }

    /// The share of the steps that each cause limited. A step that does not adapt is limited by being fixed.
    pub fn limits(&self, is_adaptive: bool) -> Value {
        if !is_adaptive {
            return json!({"fixed": 1.0});
        }
        let all = self.limited.iter().sum::<u64>().max(1) as f64;
        let shares = (StepLimit::NAMED.iter().zip(self.limited))
            .map(|((_, name), steps)| ((*name).to_owned(), json!(steps as f64 / all)));
        Value::Object(shares.collect::<Map<_, _>>())
    }

    /// If any steps were far too long, gives the simulated time in them, the chief cause, and the mean step that this
    /// cause asked for. Both times are in s.
    pub fn overrun(&self) -> Option<(f64, StepLimit, f64)> {
        let causes = StepLimit::NAMED.iter().zip(self.overrun);
        let ((cause, _), (seconds, steps)) = causes.max_by(|a, b| a.1.0.total_cmp(&b.1.0))?;
        let whole = self.overrun.iter().map(|entry| entry.0).sum();
        (steps > 0.0).then(|| (whole, *cause, seconds / steps))
    }
}
