//! The times at which the same particles leave two runs that start from one state.

use std::collections::BTreeMap;

use crate::snapshot::Snapshot;
use crate::statistics::{self, mean};

/// For each run, the exit time by id of the particles that left.
pub struct Exits([BTreeMap<i64, f64>; 2]);

impl Exits {
    /// Finds the exit times. A particle is taken to leave halfway between the last frame that has it and the next.
    pub fn of(runs: [&[Snapshot]; 2]) -> Self {
        Self(runs.map(|frames| {
            let mut times = BTreeMap::new();
            for [before, after] in frames.array_windows() {
                let gone = (before.ids.iter()).filter(|id| after.ids.binary_search(id).is_err());
                times.extend(gone.map(|&id| (id, before.time.midpoint(after.time))));
            }
            times
        }))
    }

    /// The two times of each particle that left both runs.
    pub fn pairs(&self) -> impl Iterator<Item = [f64; 2]> {
        let [reduced, resolved] = &self.0;
        (reduced.iter()).filter_map(|(id, &time)| Some([time, *resolved.get(id)?]))
    }

    /// The mean absolute difference of the pairs, in s.
    pub fn difference(&self) -> f64 {
        mean(self.pairs().map(|pair| (pair[0] - pair[1]).abs()))
    }

    /// The standard deviation of the pairs' differences, in s.
    pub fn deviation(&self) -> f64 {
        let differences = self.pairs().map(|[reduced, resolved]| reduced - resolved);
        statistics::deviation(&Vec::from_iter(differences)).unwrap_or(f64::NAN)
    }

    /// The mean absolute difference of the pairs, divided by their mean exit time in the resolved run.
    pub fn error(&self) -> f64 {
        self.difference() / mean(self.pairs().map(|[_, resolved]| resolved))
    }

    /// The share of the particles that left one run but stayed in the other, among those that left either.
    /// [`error`](Self::error) cannot count them.
    pub fn unpaired(&self) -> f64 {
        let both = self.pairs().count();
        let either = self.0[0].len() + self.0[1].len() - both;
        1.0 - both as f64 / either as f64
    }
}

/// The particles that leave in a second, as `[time, rate]` over spans of two frames.
pub fn discharge(frames: &[Snapshot]) -> Vec<[f64; 2]> {
    let rate = |[before, _, after]: &[Snapshot; 3]| {
        let left = before.ids.len() as f64 - after.ids.len() as f64;
        let time = before.time.midpoint(after.time);
        [time, left / (after.time - before.time)]
    };
    frames.array_windows().step_by(2).map(rate).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn frames(ids: [&[i64]; 3]) -> Vec<Snapshot> {
        let frame = |(ids, time): (&[i64], f64)| Snapshot {
            time,
            ids: ids.to_vec(),
            ..Snapshot::default()
        };
        ids.into_iter().zip([0.0, 2.0, 4.0]).map(frame).collect()
    }

    #[test]
    fn particles_are_paired_by_id() {
        let reduced = frames([&[0, 1, 2, 3], &[0, 2, 3], &[3]]);
        let resolved = frames([&[0, 1, 2, 3], &[1, 2, 3], &[]]);
        let exits = Exits::of([&reduced, &resolved]);
        assert!((exits.error() - 4.0 / 7.0).abs() < 1e-12);
        assert_eq!(exits.deviation(), 2.0);
        assert_eq!(exits.unpaired(), 0.25);
        assert_eq!(discharge(&reduced), [[2.0, 0.75]]);
    }
}
