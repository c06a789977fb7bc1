//! Noticing when merging does not pay. Work is counted and never timed, so that results do not depend on the machine.

use glam::Vec3;
use granule_world::{Particle, Seam, stored};

use crate::Aggregates;
use crate::drive::Mount;
use crate::link::Link;
use crate::watch::TILT;

/// The steps over which gain and cost are compared.
const WINDOW: u64 = 64;

/// Looking costs half as much as the step itself, and little changes in this many steps.
const INTERVAL: u32 = 3;

/// The longest rest, in windows.
const LONGEST_REST: u64 = 8;

/// Where a free particle costs 1 a step: what looking at it adds, and what a visit, a trial, a forecast and a merge or
/// split cost.
const LOOKING: f64 = 0.15;
const VISITOR: f64 = 0.4;
const TRIED: f64 = 1.0;
const CHECKED: f64 = 0.5;
const CHANGE: f64 = 1.2;

/// A carrier that tilts faster than a degree in this many steps has its riders freed before they have saved anything.
const LEAST_RIDE: f64 = 12.0;

/// Contacts looked at to see whether enough is calm, the share that is enough, and the share that ends a rest.
const SAMPLE: usize = 128;
const ENOUGH: f64 = 0.2;
const ENOUGH_TO_WAKE: f64 = 0.9;

#[derive(Debug, Default)]
pub(crate) struct Economy {
    /// In this window.
    pub visitors: usize,
    pub tried: usize,
    pub checked: usize,
    rides: usize,
    /// Nothing merges before this step, unless nearly everything has become calm.
    rests_until: u64,
    /// The length of the last rest in windows, if the window after it did not pay either.
    last_rest: u64,
}

stored!(Economy {
    visitors,
    tried,
    checked,
    rides,
    rests_until,
    last_rest
});

impl Aggregates {
    /// The steps from one search for calm contacts, or one local trial, to the next.
    pub(crate) fn look_interval(&self) -> u32 {
        if self.settings.economise { INTERVAL } else { 1 }
    }

    pub(crate) fn is_time_to_look(&self, world: &Seam) -> bool {
        world
            .steps()
            .is_multiple_of(u64::from(self.look_interval()))
    }

    pub(crate) fn can_ride(&self, world: &Seam, mount: Mount) -> bool {
        !self.settings.economise
            || mount.tilt_rate(world) * world.settings().time_step * LEAST_RIDE <= TILT
    }

    /// Whether to go through all contacts for ones to merge.
    pub(crate) fn is_worth_looking(&self, world: &Seam) -> bool {
        if !self.is_time_to_look(world) {
            return false;
        }
        if !self.settings.economise || self.riders.len() > 0 {
            return true;
        }
        let mounts: Vec<Mount> = (0..world.bodies().len())
            .filter_map(|body| Mount::of(world, body))
            .filter(|&mount| self.can_ride(world, mount))
            .collect();
        let can_ride = |particle: &Particle| {
            mounts
                .iter()
                .any(|&mount| self.keeps_pace(world, particle, mount))
        };
        let sample = (0..world.contact_count())
            .step_by(world.contact_count() / SAMPLE + 1)
            .map(|index| world.contact(index));
        let (calm, count) = sample.filter(|contact| Link::new(contact).connects()).fold(
            (0, 0),
            |(calm, count), contact| {
                // What cannot ride on anything merges only in flight.
                let can_merge = world.particle(contact.first).is_some_and(can_ride)
                    || contact.impulse.linear == Vec3::ZERO;
                (
                    calm + u32::from(
                        can_merge && self.settings.merge.calmness(world, &contact).steps > 0,
                    ),
                    count + 1,
                )
            },
        );
        let enough = if world.steps() < self.economy.rests_until {
            ENOUGH_TO_WAKE
        } else {
            ENOUGH
        };
        f64::from(calm) > enough * f64::from(count)
    }

    /// At the end of each window, frees everything and rests if the riders have cost more than they saved.
    pub(crate) fn keep_accounts(&mut self, world: &mut Seam) {
        let economy = &mut self.economy;
        economy.rides += self.riders.len();
        if !world.steps().is_multiple_of(WINDOW) {
            return;
        }
        let [visitors, tried, checked, changes, rides] = [
            &mut economy.visitors,
            &mut economy.tried,
            &mut economy.checked,
            &mut self.riders.changes,
            &mut economy.rides,
        ]
        .map(|count| std::mem::take(count) as f64);
        let (steps, particles) = (WINDOW as f64, world.particle_count() as f64);
        let cost = LOOKING * (steps * particles - rides)
            + VISITOR * visitors
            + TRIED * tried
            + CHECKED * checked
            + CHANGE * changes;
        // A bed that is coming to rest is judged by what it has come to.
        let saving = rides.max(steps * self.riders.len() as f64);
        if !self.settings.economise || rides == 0.0 {
            return;
        }
        if saving >= cost {
            economy.last_rest = 0;
            return;
        }
        economy.last_rest = (2 * economy.last_rest).clamp(1, LONGEST_REST);
        economy.rests_until = world.steps() + WINDOW * economy.last_rest;
        let riders: Vec<u32> = self.riders.elements().collect();
        self.split(world, riders);
        self.riders.changes = 0;
    }
}
