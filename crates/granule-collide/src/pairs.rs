//! Contacts between particles.
//!
//! The tree finds every pair that would meet if either were stopped. Most of those just move along together. A pair is
//! kept only if its free paths pass within either particle's *deflection*: how far the solver may push it off its path.
//! A particle is expected to be deflected as much as in the last step, or by as much as it is about to run into
//! something, and it passes part of that on to the particles close behind it.

use fearless_simd::{Level, Simd, dispatch, f64x8, prelude::*};
use granule_geom::quick::{larger, smaller};
use rayon::prelude::*;

use crate::lanes::Columns;
use crate::{CHUNK, Rules, Search, SortedParticle, sift};

/// The share of a deflection that reaches the next particle. It is below 1 so that one impact does not alert a whole bed.
const PASSED_ON: f32 = 0.8;

/// Deflections are passed on again while any grows by this share of the least radius, as when a falling column lands.
const NOTABLE: f32 = 0.4;
const GREATEST_PASSES: usize = 16;

/// The number of pairs that are measured together in SIMD lanes.
const RUN: usize = 16;

/// How the free paths of a run of pairs pass each other, in m.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Passings {
    /// The least gap on the way, less the resting margin.
    clearance: [f32; RUN],
    /// How much deeper than now they would overlap.
    intrusion: [f32; RUN],
}

/// Statistics of the contacts whose sides overlap at the start of a step.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Overlaps {
    /// The number of such contacts.
    pub count: usize,
    /// The sum of their depths, in m.
    pub sum: f64,
    /// The greatest of their depths, in m.
    pub deepest: f64,
}

impl Overlaps {
    /// Counts in a contact with this gap, if it is an overlap.
    #[inline]
    pub fn add(&mut self, gap: f64) {
        let depth = larger(-gap, 0.0);
        self.count += usize::from(gap < 0.0);
        (self.sum, self.deepest) = (self.sum + depth, larger(depth, self.deepest));
    }
}

/// What [`Search::pairs`] learned of the pairs as a whole.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct PairSummary {
    /// The overlaps between particles.
    pub overlaps: Overlaps,
    /// The greatest speed at which two particles whose free paths meet approach each other, in m/s.
    pub fastest_approach: f64,
}

impl Search {
    /// Replaces `pairs` with the candidates that may touch in this step, in order of their first particles. `make` turns
    /// two indices into a pair, and `level` changes only the speed.
    pub fn pairs<P: Copy + Send>(
        &mut self,
        level: Level,
        particles: &[SortedParticle],
        least_radius: f64,
        pairs: &mut Vec<P>,
        make: impl Fn(usize, usize) -> P + Sync,
    ) -> PairSummary {
        let summary = self.measure_candidates(level, particles);
        self.spread_deflections(NOTABLE * least_radius as f32);
        let (candidates, passings) = (&self.candidates[..], &self.passings[..]);
        let deflections = &self.deflections[..];
        sift(
            candidates.len(),
            pairs,
            #[inline(always)]
            move |index| {
                let [first, second] = candidates[index].map(|side| side as usize);
                let clearance = passings[index / RUN].clearance[index % RUN];
                let reach = larger(deflections[first], deflections[second]);
                (make(first, second), clearance <= reach)
            },
        );
        summary
    }

    fn measure_candidates(&mut self, level: Level, particles: &[SortedParticle]) -> PairSummary {
        let (rules, candidates, passings) = (self.rules, &self.candidates, &mut self.passings);
        passings.resize(candidates.len().div_ceil(RUN), Passings::default());
        let chunks = (passings.par_chunks_mut(CHUNK / RUN)).zip(candidates.par_chunks(CHUNK));
        let measured: Vec<(Overlaps, f32)> = chunks
            .map(|(passings, pairs)| dispatch!(level, simd => rules.measure(simd, particles, pairs, passings)))
            .collect();
        let mut all = PairSummary::default();
        for (overlaps, closing) in measured {
            all.overlaps.count += overlaps.count;
            all.overlaps.sum += overlaps.sum;
            all.overlaps.deepest = larger(overlaps.deepest, all.overlaps.deepest);
            all.fastest_approach =
                (all.fastest_approach).max(f64::from(closing) / rules.times.step);
        }
        all
    }

    /// Raises the deflections of particles that are about to be struck, and passes them on until none rises notably.
    fn spread_deflections(&mut self, notable: f32) {
        let (candidates, passings) = (&self.candidates, &self.passings);
        let struck = |_, passings: &Passings, lane: usize| passings.intrusion[lane];
        raise(&mut self.deflections, candidates, passings, struck);
        let passed_on = |other: f32, passings: &Passings, lane: usize| {
            PASSED_ON * (other - larger(passings.clearance[lane], 0.0))
        };
        for _ in 0..GREATEST_PASSES {
            if raise(&mut self.deflections, candidates, passings, passed_on) < notable {
                break;
            }
        }
    }
}

impl Rules {
    /// Finds how the candidates pass each other, in `f32`. Returns their overlaps, and the greatest distance by which
    /// any pair that meets closes in the step.
    #[inline(always)]
    fn measure<S: Simd>(
        self,
        simd: S,
        particles: &[SortedParticle],
        candidates: &[[u32; 2]],
        passings: &mut [Passings],
    ) -> (Overlaps, f32) {
        let time_step = self.times.step;
        // Cohesion still acts on sides that were within its range in the middle of the previous step.
        let earliest = match self.has_cohesion {
            true => (-0.5 * self.times.previous / time_step) as f32,
            false => 0.0,
        };
        // The first particle plus the second times these signs gives their offset, relative velocity and summed radii.
        let signs = f64x8::from_slice(simd, &[-1.0, -1.0, -1.0, -1.0, -1.0, -1.0, 1.0, 0.0]);
        let [mut touching, mut sum, mut deepest, mut fastest] = [[0f32; RUN]; 4];
        for (run, passings) in candidates.chunks(RUN).zip(passings) {
            let last = run.len() - 1;
            let relative = Columns::<RUN>::new(
                simd,
                #[inline(always)]
                |lane| {
                    let [first, second] = run[lane.min(last)];
                    particles[first as usize].vector(simd)
                        + particles[second as usize].vector(simd) * signs
                },
            );
            let [mut distance, mut closing, mut speed, mut reach, mut margin] = [[0f32; RUN]; 5];
            for lane in 0..RUN {
                let pair = relative.lane(lane);
                let offset = self.cell.shortest(pair.position());
                let travel = pair.velocity() * time_step;
                distance[lane] = offset.length_squared() as f32;
                closing[lane] = -offset.dot(travel) as f32;
                speed[lane] = travel.length_squared() as f32;
                reach[lane] = pair.radius() as f32;
                margin[lane] = self.resting_margin(0.5 * pair.radius()) as f32;
            }
            for lane in 0..RUN {
                let nearest = closing[lane] / (speed[lane] + f32::MIN_POSITIVE);
                let nearest = smaller(larger(nearest, earliest), 1.0);
                let least_squared =
                    distance[lane] - nearest * (2.0 * closing[lane] - nearest * speed[lane]);
                let least_gap = larger(least_squared, 0.0).sqrt() - reach[lane];
                let overlap = smaller(distance[lane].sqrt() - reach[lane], 0.0);
                passings.clearance[lane] = least_gap - margin[lane];
                passings.intrusion[lane] = if nearest > 0.0 {
                    overlap - least_gap
                } else {
                    0.0
                };
                let approach = closing[lane] / (distance[lane].sqrt() + f32::MIN_POSITIVE);
                fastest[lane] = larger(if least_gap < 0.0 { approach } else { 0.0 }, fastest[lane]);
                let depth = if lane as u32 <= last as u32 {
                    -overlap
                } else {
                    0.0
                };
                touching[lane] += if depth > 0.0 { 1.0 } else { 0.0 };
                sum[lane] += depth;
                deepest[lane] = larger(depth, deepest[lane]);
            }
        }
        let overlaps = Overlaps {
            count: touching.iter().sum::<f32>() as usize,
            sum: sum.into_iter().map(f64::from).sum(),
            deepest: deepest
                .into_iter()
                .fold(0.0, |most, own| larger(own, most))
                .into(),
        };
        (overlaps, fastest.into_iter().fold(0.0, larger))
    }
}

/// Raises each particle's deflection to the most that any of its pairs offers, given the deflection of the other side. Returns
/// the greatest rise.
fn raise(
    deflections: &mut [f32],
    candidates: &[[u32; 2]],
    passings: &[Passings],
    offer: impl Fn(f32, &Passings, usize) -> f32 + Sync,
) -> f32 {
    // Each half of the pairs raises a copy of its own. A maximum does not depend on the order. No deflection is negative,
    // so its bits can be compared as integers, which has a shorter latency than comparing floats.
    let before = &*deflections;
    let raised = |candidates: &[[u32; 2]], passings: &[Passings]| {
        let bits = |deflection: f32| deflection.to_bits().cast_signed();
        let mut after = Vec::from_iter(before.iter().copied().map(bits));
        let places = &mut after[..before.len()];
        for (run, passings) in candidates.chunks(RUN).zip(passings) {
            for (lane, sides) in (0..RUN).zip(run) {
                let (first, second) = (sides[0] as usize, sides[1] as usize);
                places[first] = places[first].max(bits(offer(before[second], passings, lane)));
                places[second] = places[second].max(bits(offer(before[first], passings, lane)));
            }
        }
        after
    };
    let half = passings.len() / 2;
    let (low, high) = rayon::join(
        || raised(&candidates[..half * RUN], &passings[..half]),
        || raised(&candidates[half * RUN..], &passings[half..]),
    );
    let mut rise = 0;
    for (deflection, (low, high)) in deflections.iter_mut().zip(low.into_iter().zip(high)) {
        let before = std::mem::replace(deflection, f32::from_bits(low.max(high).cast_unsigned()));
        rise = (*deflection - before).to_bits().max(rise);
    }
    f32::from_bits(rise)
}
