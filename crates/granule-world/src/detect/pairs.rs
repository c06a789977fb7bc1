//! Contacts between particles.
//!
//! The tree finds every pair that would meet if either were stopped. Most of those just move along together. A pair
//! is kept only if its free paths pass within the two particles' swerves: how far the solve may move them off those
//! paths. A particle swerves as it did in the last step, or by as much as it is about to run into something, and
//! passes part of that on to what is close behind it.

use granule_geom::closest_approach;
use granule_mcp::Pair;
use rayon::prelude::*;

use super::Overlaps;
use crate::{CHUNK, World};

/// The share of a swerve that reaches the next particle. It is below 1 so that one impact does not alert a whole bed.
const PASSED_ON: f32 = 0.8;

/// Swerves are passed on again while one grows by this share of the least radius, as when a falling column lands.
const NOTABLE: f32 = 0.4;
const GREATEST_PASSES: usize = 16;

/// How two free paths pass each other, in m.
#[derive(Clone, Copy, Default)]
struct Passing {
    /// The least gap on the way, less the resting margin.
    clearance: f32,
    /// How much deeper than now they would overlap.
    intrusion: f32,
}

impl World {
    pub(super) fn find_pair_contacts(&mut self) {
        let effort = self.active.tree.pairs(&mut self.contacts.candidates);
        self.active.note_effort(effort);
        let mut passings = vec![Passing::default(); self.contacts.candidates.len()];
        let chunks = passings
            .par_chunks_mut(CHUNK)
            .zip(self.contacts.candidates.par_chunks(CHUNK));
        let overlaps: Vec<Overlaps> = chunks
            .map(|(passings, candidates)| self.measure(candidates, passings))
            .collect();
        self.contacts.overlaps = overlaps
            .into_iter()
            .fold(Overlaps::default(), Overlaps::merged);

        let swerves = &mut self.active.swerves;
        let candidates = || {
            self.contacts
                .candidates
                .iter()
                .map(|pair| pair.map(|side| side as usize))
                .zip(&passings)
        };
        let raise = |swerve: &mut f32, to: f32| *swerve = if to > *swerve { to } else { *swerve };
        for ([first, second], passing) in candidates() {
            raise(&mut swerves[first], passing.intrusion);
            raise(&mut swerves[second], passing.intrusion);
        }
        let notable = NOTABLE
            * self
                .active
                .grains
                .iter()
                .map(|grain| grain.radius)
                .fold(f64::INFINITY, f64::min) as f32;
        for _ in 0..GREATEST_PASSES {
            let before = swerves.clone();
            for ([first, second], passing) in candidates() {
                let slack = if passing.clearance > 0.0 {
                    passing.clearance
                } else {
                    0.0
                };
                raise(&mut swerves[first], PASSED_ON * (before[second] - slack));
                raise(&mut swerves[second], PASSED_ON * (before[first] - slack));
            }
            if swerves
                .iter()
                .zip(before)
                .all(|(after, before)| after - before < notable)
            {
                break;
            }
        }

        let kept = &mut self.contacts.pairs;
        kept.resize(passings.len(), Pair::new(0, None));
        let mut count = 0;
        for ([first, second], passing) in candidates() {
            // Which pairs pass is unpredictable, so they are counted in without a branch.
            kept[count] = Pair::new(first, Some(second));
            count += usize::from(passing.clearance <= swerves[first] + swerves[second]);
        }
        kept.truncate(count);
    }

    fn measure(&self, candidates: &[[u32; 2]], passings: &mut [Passing]) -> Overlaps {
        let (time_step, mut overlaps) = (self.settings.time_step, Overlaps::default());
        for (sides, passing) in candidates.iter().zip(passings) {
            let [first, second] = sides.map(|side| &self.active.grains[side as usize]);
            let (offset, reach) = (
                first.position - second.position,
                first.radius + second.radius,
            );
            let travel = (first.velocity - second.velocity) * time_step;
            let (gap, least_gap) = (
                offset.length() - reach,
                closest_approach(offset, travel) - reach,
            );
            overlaps.add(gap);
            let clearance = least_gap - self.resting_margin(0.5 * reach);
            *passing = Passing {
                clearance: clearance as f32,
                intrusion: (gap.min(0.0) - least_gap) as f32,
            };
        }
        overlaps
    }
}
