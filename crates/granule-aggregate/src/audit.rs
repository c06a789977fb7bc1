//! The running audit, which now and then resolves a sample of the merged particles to see whether they stay where they were.

use glam::DVec3;
use granule_world::{Seam, World, stored};

use crate::Aggregates;

/// The time between two audits, and the length of one, in longest steps. A particle that had no support at all would fall
/// more than a diameter in that length.
const INTERVAL: f64 = 400.0;
const LENGTH: f64 = 12.0;

/// The least number of particles in a sample. Every second sample has twice as many, every fourth four times, and so on. So
/// each size costs the same, and a movement that needs much room is found in the end.
const LEAST_SAMPLE: usize = 256;

/// No sample has more than this share of its aggregate, and none is drawn from an aggregate of fewer than `FEW`.
const GREATEST_SHARE: f64 = 0.25;
const FEW: usize = 16;

/// A sample has failed if half of it moved further than this many diameters.
const FAILED: f64 = 0.05;

/// What the audits of an [`Aggregates`] have found so far.
///
/// A sample's *movement* is the median distance, in diameters, that its particles moved against their aggregate in the twelve
/// longest steps after they were freed.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Audit {
    /// The number of samples that have been resolved.
    pub samples: u64,
    /// The number of those whose movement was over 0.05 diameters. Their whole aggregate was then freed.
    pub failed: u64,
    /// The mean of the samples' movements.
    pub mean_movement: f64,
    /// The greatest of them.
    pub greatest_movement: f64,
}

stored!(Audit {
    "samples" => samples, "failed" => failed, "mean_movement" => mean_movement, "greatest_movement" => greatest_movement
});

#[derive(Debug, Default)]
pub(crate) struct Auditor {
    pub findings: Audit,
    /// The time, in longest steps, at which the present sample is judged, or else the next one is drawn. It is absent if
    /// nothing has merged since the last was judged.
    due: Option<f64>,
    /// The sample's frame, by its number and the time at which it was made.
    frame: (u32, f64),
    /// The element and id of each particle of the sample, with its place in the frame, in order of element.
    sample: Vec<((u32, u64), DVec3)>,
    /// The number of samples that have been drawn.
    drawn: u64,
    /// Until this time the last sample is merging again, which calls for no further audit.
    settles_until: f64,
}

stored!(Auditor { "findings" => findings, "due" => due, "frame" => frame, "sample" => sample, "drawn" => drawn, "settles_until" => settles_until });

impl Auditor {
    /// Has a sample drawn in due course, because particles have merged or their forces have changed.
    pub fn request(&mut self, world: &World) {
        let now = world.time_in_longest_steps();
        if now >= self.settles_until {
            self.due.get_or_insert(now + INTERVAL);
        }
    }

    /// Whether a particle is in the present sample, and so must stay free.
    pub fn is_watching(&self, element: u32) -> bool {
        self.sample
            .binary_search_by_key(&element, |entry| entry.0.0)
            .is_ok()
    }

    /// Gives up the present sample, because a change of the bodies would move it whether it had been merged or not.
    pub fn abandon(&mut self) {
        if !self.sample.is_empty() {
            self.restart();
        }
    }

    /// Forgets any audit that is due or under way.
    pub fn restart(&mut self) {
        (self.due, self.sample) = (None, Vec::new());
    }
}

impl Aggregates {
    /// What the audits have found so far. They run only with a local [`Trial`](crate::Trial).
    pub fn audit(&self) -> Audit {
        self.auditor.findings
    }

    pub(crate) fn run_audit(&mut self, world: &mut Seam) {
        let now = world.time_in_longest_steps();
        if self.auditor.due.take_if(|due| *due <= now).is_none() {
            return;
        }
        match std::mem::take(&mut self.auditor.sample) {
            sample if sample.is_empty() => self.draw_sample(world),
            sample => self.judge_sample(world, &sample),
        }
    }

    fn draw_sample(&mut self, world: &mut Seam) {
        self.auditor.drawn = self.auditor.drawn.wrapping_add(1);
        let (drawn, end) = (self.auditor.drawn, world.time_in_longest_steps() + LENGTH);
        // A particle whose forecast runs out during the audit may be about to fall off a belt, or to meet a blade.
        let is_undisturbed = |&element: &u32| {
            !self.checks.is_due_before(element, end)
                && self
                    .members
                    .frame(self.members[element].frame)
                    .mount()
                    .is_some()
        };
        let candidates = Vec::from_iter(self.members.elements().filter(is_undisturbed));
        // The multiples of the golden ratio have evenly spread fractions.
        let place = (drawn as f64 * 0.618_033_988_749_895).fract() * candidates.len() as f64;
        let Some(&first) = candidates.get(place as usize) else {
            return;
        };
        let (member, number) = (&self.members[first], self.members[first].frame);
        let frame = self.members.frame(number);
        let most = (GREATEST_SHARE * frame.grid.len() as f64) as usize;
        let count = (LEAST_SAMPLE << drawn.trailing_zeros().min(20)).min(most);
        if frame.grid.len() < FEW {
            return;
        }
        let mean_mass = frame.mass / frame.grid.len() as f64;
        let mut freed = self.around(first, 1, |mass| {
            mass >= member.mass.max(count as f64 * mean_mass)
        });
        freed.truncate(count);
        freed.sort_unstable();
        let sample = freed.iter().filter(|element| is_undisturbed(element));
        let entry = |&element: &u32| {
            Some((
                (element, world.particle(element)?.id()),
                self.members[element].local,
            ))
        };
        self.auditor.sample = sample.filter_map(entry).collect();
        (self.auditor.frame, self.auditor.due) = ((number, frame.since), Some(end));
        self.split(world, freed);
    }

    fn judge_sample(&mut self, world: &mut Seam, sample: &[((u32, u64), DVec3)]) {
        let (number, since) = self.auditor.frame;
        let is_same =
            |entry: &(u32, &crate::frame::Frame)| (entry.0, entry.1.since) == (number, since);
        let Some((_, frame)) = self.members.frames().find(is_same) else {
            return;
        };
        let movement = |&((element, id), local): &((u32, u64), DVec3)| {
            let particle =
                (self.members.particle(world, element)).filter(|particle| particle.id() == id)?;
            let shift = particle.position - frame.pose.apply(local);
            Some(self.members.cell.shortest(shift).length() / particle.diameter)
        };
        let mut movements = Vec::from_iter(sample.iter().filter_map(movement));
        movements.sort_unstable_by(f64::total_cmp);
        let Some(&median) = movements.get(movements.len() / 2) else {
            return;
        };
        let findings = &mut self.auditor.findings;
        findings.samples = findings.samples.saturating_add(1);
        findings.mean_movement += (median - findings.mean_movement) / findings.samples as f64;
        findings.greatest_movement = findings.greatest_movement.max(median);
        if median > FAILED {
            findings.failed = findings.failed.saturating_add(1);
            let members = frame.grid.elements();
            self.split(world, members);
        } else {
            self.auditor.settles_until = world.time_in_longest_steps() + LENGTH;
        }
    }
}
