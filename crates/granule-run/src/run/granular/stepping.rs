//! How the steps of a run went: their lengths, what limited them, and what they could not follow.

use granule_world::{Pinch, StepLimit, StepReport, stored};
use serde_json::{Map, Value, json};

/// A step this many times what its limit allows is far too long.
const FAR_TOO_LONG: f64 = 3.0;

const CAUSES: usize = StepLimit::NAMED.len();

#[derive(Default)]
pub(super) struct StepRecord {
    /// The shortest step, in s.
    pub shortest: Option<f64>,
    /// The steps that were taken more than once.
    pub repeated: u64,
    /// By cause: the steps that it limited.
    limited: [u64; CAUSES],
    /// By cause: the time spent in steps that were far too long for it, in s, and the steps that it would have taken.
    overrun: [(f64, f64); CAUSES],
    /// The first pinch and the hardest.
    pub pinches: Option<[Pinch; 2]>,
    /// Whether the particles began in a closed space, with overlaps that do not give their load.
    pub lacks_preload: bool,
    /// The greatest kinetic energy in any row, and the most that was dissipated by any, in J. Energy that the contacts
    /// give back beyond that is a gain, and belongs to the ledger's error.
    pub peak_energy: f64,
    pub dissipated: f64,
}

stored!(StepRecord {
    "shortest" => shortest, "repeated" => repeated, "limited" => limited, "overrun" => overrun,
    "pinches" => pinches, "lacks_preload" => lacks_preload, "peak_energy" => peak_energy,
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

    /// If any steps were far too long: the time spent in them, the chief cause, and the mean step that it asked for.
    pub fn overrun(&self) -> Option<(f64, StepLimit, f64)> {
        let causes = StepLimit::NAMED.iter().zip(self.overrun);
        let ((cause, _), (seconds, steps)) = causes.max_by(|a, b| a.1.0.total_cmp(&b.1.0))?;
        let whole = self.overrun.iter().map(|entry| entry.0).sum();
        (steps > 0.0).then(|| (whole, *cause, seconds / steps))
    }
}
