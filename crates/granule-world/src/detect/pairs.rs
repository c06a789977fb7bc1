//! Contacts between particles.
//!
//! The tree finds every pair that would meet if either were stopped. Most of those just move along together. A pair
//! is kept only if its free paths pass within either particle's swerve: how far the solve may move it off that
//! path. A particle swerves as it did in the last step, or by as much as it is about to run into something, and
//! passes part of that on to what is close behind it.

use granule_mcp::{Pair, Subspace};
use rayon::prelude::*;

use super::{Contacts, Overlaps};
use crate::sift::sift;
use crate::{CHUNK, World};

/// The share of a swerve that reaches the next particle. It is below 1 so that one impact does not alert a whole bed.
const PASSED_ON: f32 = 0.8;

/// Swerves are passed on again while one grows by this share of the least radius, as when a falling column lands.
const NOTABLE: f32 = 0.4;
const GREATEST_PASSES: usize = 16;

/// How two free paths pass each other, in m.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Passing {
    /// The least gap on the way, less the resting margin.
    clearance: f32,
    /// How much deeper than now they would overlap.
    intrusion: f32,
}

impl World {
    pub(super) fn find_pair_contacts(&mut self, subspace: &impl Subspace) {
        let effort = self.active.tree.pairs(&mut self.contacts.candidates);
        self.active.note_effort(effort);
        if self.settings.cell.repeats() {
            let across = self
                .settings
                .cell
                .pairs_across(self.active.grains.len(), |index| self.swept(index));
            self.contacts.candidates.extend(across);
            self.contacts.candidates.sort();
            self.contacts.candidates.dedup();
        }
        if self.active.has_others || !self.clusters.is_empty() || !self.outlets.is_empty() {
            let image = |index: u32| subspace.image(self.active.elements[index as usize]);
            self.contacts
                .candidates
                .retain(|&[first, second]| image(first).can_react(&image(second)));
        }
        let mut passings = std::mem::take(&mut self.contacts.passings);
        passings.resize(self.contacts.candidates.len(), Passing::default());
        let chunks = passings
            .par_chunks_mut(CHUNK)
            .zip(self.contacts.candidates.par_chunks(CHUNK));
        let overlaps: Vec<Overlaps> = chunks
            .map(|(passings, candidates)| self.measure(candidates, passings))
            .collect();
        self.contacts.overlaps = overlaps
            .into_iter()
            .fold(Overlaps::default(), Overlaps::merged);
        self.contacts.passings = passings;

        let Contacts {
            candidates,
            passings,
            pairs,
            ..
        } = &mut self.contacts;
        let swerves = &mut self.active.swerves;
        raise(swerves, candidates, passings, |_, passing| {
            passing.intrusion
        });
        let radii = self
            .active
            .grains
            .par_iter()
            .with_min_len(CHUNK)
            .map(|grain| grain.radius as f32);
        let notable = NOTABLE * radii.reduce(|| f32::INFINITY, smaller);
        for _ in 0..GREATEST_PASSES {
            let passed_on = |other: f32, passing: &Passing| {
                PASSED_ON * (other - larger(passing.clearance, 0.0))
            };
            if raise(swerves, candidates, passings, passed_on) < notable {
                break;
            }
        }

        sift(candidates.len(), pairs, |index| {
            let [first, second] = candidates[index].map(|side| side as usize);
            (
                Pair::new(first, Some(second)),
                passings[index].clearance <= larger(swerves[first], swerves[second]),
            )
        });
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
                    self.settings
                        .cell
                        .shortest(first.position - second.position),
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

/// Raises each particle's swerve to the most that any of its pairs offers, given the swerve of the other side. Returns
/// the greatest rise.
fn raise(
    swerves: &mut [f32],
    candidates: &[[u32; 2]],
    passings: &[Passing],
    offer: impl Fn(f32, &Passing) -> f32 + Sync,
) -> f32 {
    // Each half of the pairs raises a copy of its own. A maximum does not depend on the order.
    let before = &*swerves;
    let raised = |candidates: &[[u32; 2]], passings: &[Passing]| {
        let mut after = before.to_vec();
        for (sides, passing) in candidates.iter().zip(passings) {
            let (first, second) = (sides[0] as usize, sides[1] as usize);
            after[first] = larger(offer(before[second], passing), after[first]);
            after[second] = larger(offer(before[first], passing), after[second]);
        }
        after
    };
    let half = candidates.len() / 2;
    let (low, high) = rayon::join(
        || raised(&candidates[..half], &passings[..half]),
        || raised(&candidates[half..], &passings[half..]),
    );
    swerves
        .iter_mut()
        .zip(low.into_iter().zip(high))
        .fold(0.0, |rise, (swerve, (low, high))| {
            let before = std::mem::replace(swerve, larger(low, high));
            larger(*swerve - before, rise)
        })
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
