//! When a Karhunen-Loève hybrid estimates its error, and what a run says of that.

use granule_format::{Description, figure};
use granule_klt::Dynamics;
use granule_setup::Timing;
use serde_json::{Value, json};

/// A hybrid's error is estimated once in this many snapshots, and at least this many times in a run. It is no round
/// number, so that the estimates do not all meet a periodic drive in one phase.
const MONITOR_SPACING: f64 = 16.18;

/// The timing of the snapshots, with the interval between the estimates in place of theirs.
pub(crate) fn monitor_timing(mut snapshots: Timing, duration: f64) -> Timing {
    snapshots.every = (MONITOR_SPACING * snapshots.every).min(duration / MONITOR_SPACING);
    snapshots
}

/// A warning if the estimated error is too high.
pub(crate) fn distrust(dynamics: &Dynamics) -> Option<String> {
    let trust = dynamics.trust();
    trust.lost_at.map(|time| {
        format!(
            "the model is not to be trusted from {} s on: so much of the force falls outside its modes that the \
             error is about {:.0}%; run this scene with `--set reduction=None`, and train on that run too",
            figure(time),
            100.0 * trust.estimated_error
        )
    })
}

/// The key `hybrid` of `summary.json`, which is null for a body in full.
pub(crate) fn summary(scene: &Description, dynamics: &Dynamics) -> Value {
    let trust = dynamics.trust();
    scene.hybrid_model().map_or(Value::Null, |_| {
        json!({
            "degrees_of_freedom": dynamics.degrees_of_freedom(),
            "outside_basis": trust.outside_basis,
            "estimated_error": trust.estimated_error,
            "trusted_until": trust.lost_at,
        })
    })
}
