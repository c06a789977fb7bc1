//! Contacts between particles.
//!
//! The tree finds every pair that would meet if either were stopped. Most of those just move along together. A pair
//! is kept only if its free paths pass within the two particles' swerves: how far the solve may move them off those
//! paths. A particle swerves as it did in the last step, or by as much as it is about to run into something, and
//! passes part of that on to what is close behind it.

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
        let raise = |swerve: &mut f32, to: f32| *swerve = larger(to, *swerve);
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
                let slack = larger(passing.clearance, 0.0);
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

    /// Gathers first and computes after, in `f32`, so that the compiler can vectorise the roots.
    fn measure(&self, candidates: &[[u32; 2]], passings: &mut [Passing]) -> Overlaps {
        const RUN: usize = 64;
        let mut overlaps = Overlaps::default();
        for (candidates, passings) in candidates.chunks(RUN).zip(passings.chunks_mut(RUN)) {
            let [
                mut distance,
                mut closing,
                mut speed,
                mut reach,
                mut margin,
                mut gaps,
            ] = [[1f32; RUN]; 6];
            for (lane, sides) in candidates.iter().enumerate() {
                let (first, second) = (
                    &self.active.grains[sides[0] as usize],
                    &self.active.grains[sides[1] as usize],
                );
                let (offset, travel) = (
                    first.position - second.position,
                    (first.velocity - second.velocity) * self.settings.time_step,
                );
                (distance[lane], closing[lane]) =
                    (offset.length_squared() as f32, -offset.dot(travel) as f32);
                (speed[lane], reach[lane]) = (
                    travel.length_squared() as f32,
                    (first.radius + second.radius) as f32,
                );
                margin[lane] = self.resting_margin(0.5 * (first.radius + second.radius)) as f32;
            }
            let mut found = [Passing::default(); RUN];
            for lane in 0..RUN {
                let nearest = smaller(
                    larger(closing[lane], 0.0) / (speed[lane] + f32::MIN_POSITIVE),
                    1.0,
                );
                let least_squared =
                    distance[lane] - nearest * (2.0 * closing[lane] - nearest * speed[lane]);
                let least_gap = larger(least_squared, 0.0).sqrt() - reach[lane];
                gaps[lane] = distance[lane].sqrt() - reach[lane];
                found[lane] = Passing {
                    clearance: least_gap - margin[lane],
                    intrusion: smaller(gaps[lane], 0.0) - least_gap,
                };
            }
            passings.copy_from_slice(&found[..passings.len()]);
            gaps[..passings.len()]
                .iter()
                .for_each(|&gap| overlaps.add(f64::from(gap)));
        }
        overlaps
    }
}

/// `f32::max` and `f32::min` without the care for NaN, which makes each one instruction.
#[inline(always)]
fn larger(first: f32, second: f32) -> f32 {
    if first > second { first } else { second }
}

#[inline(always)]
fn smaller(first: f32, second: f32) -> f32 {
    if first < second { first } else { second }
}
