//! Noticing when merging does not pay. Work is counted and never timed, so that results do not depend on the machine.

use granule_world::Seam;

use crate::Aggregates;
use crate::frame::Drive;
use crate::merge::is_touching;
use crate::watch::TILT;

/// The steps over which gain and cost are compared.
const WINDOW: u64 = 64;

/// The longest rest, in windows.
const LONGEST_REST: u64 = 8;

/// What each costs in a step, where a free particle costs 1.
const VISITOR: f64 = 0.4;
const TRIED: f64 = 1.0;
const CHANGE: f64 = 0.5;

/// A carrier that tilts faster than a degree in this many steps has its riders freed before they have saved anything.
const LEAST_RIDE: f64 = 12.0;

/// Contacts looked at to see whether enough is calm, and the share that is enough.
const SAMPLE: usize = 128;
const ENOUGH: f64 = 0.1;

#[derive(Debug, Default)]
pub(crate) struct Economy {
    /// In this window.
    pub visitors: usize,
    pub tried: usize,
    rides: usize,
    /// Nothing merges before this step.
    rests_until: u64,
    /// The length of the last rest in windows, if the window after it did not pay either.
    last_rest: u64,
}

impl Aggregates {
    pub(crate) fn can_ride(&self, world: &Seam, drive: Drive) -> bool {
        let settings = world.settings();
        !self.settings.economise
            || drive.tilt_rate(settings.gravity) * settings.time_step * LEAST_RIDE <= TILT
    }

    /// Whether to go through all contacts for ones to merge.
    pub(crate) fn is_worth_looking(&self, world: &Seam) -> bool {
        if !self.settings.economise || self.riders.len() > 0 {
            return true;
        }
        if world.steps() < self.economy.rests_until {
            return false;
        }
        let drives = world.bodies().iter().filter_map(Drive::of_surface);
        let has_carrier = drives.clone().any(|drive| self.can_ride(world, drive));
        let sample = (0..world.contact_count())
            .step_by(world.contact_count() / SAMPLE + 1)
            .map(|index| world.contact(index));
        let (calm, count) = sample
            .filter(is_touching)
            .fold((0, 0), |(calm, count), contact| {
                // With nothing to ride on, only what is in flight can merge.
                let can_merge = has_carrier || contact.impulse.linear == glam::Vec3::ZERO;
                (
                    calm + u32::from(
                        can_merge && self.settings.merge.calmness(world, &contact) > 0,
                    ),
                    count + 1,
                )
            });
        f64::from(calm) > ENOUGH * f64::from(count)
    }

    /// At the end of each window, frees everything and rests if the riders have cost more than they saved.
    pub(crate) fn keep_accounts(&mut self, world: &mut Seam) {
        let economy = &mut self.economy;
        economy.rides += self.riders.len();
        if !world.steps().is_multiple_of(WINDOW) {
            return;
        }
        let [visitors, tried, changes, rides] = [
            &mut economy.visitors,
            &mut economy.tried,
            &mut self.riders.changes,
            &mut economy.rides,
        ]
        .map(|count| std::mem::take(count) as f64);
        if std::env::var("XLOG").is_ok() {
            eprintln!(
                "step {} n {} riders {:.0} visitors {:.0} tried {:.0} changes {:.0}",
                world.steps(),
                world.particle_count(),
                rides / 64.,
                visitors / 64.,
                tried / 64.,
                changes / 64.
            );
        }
        // A loss that is small beside the step itself is borne, as a pile that is just forming has one.
        let loss = VISITOR * visitors + TRIED * tried + CHANGE * changes
            - rides.max(WINDOW as f64 * self.riders.len() as f64);
        if !self.settings.economise
            || loss <= 0.05 * (WINDOW as f64) * world.particle_count() as f64
        {
            economy.last_rest = if rides > 0.0 { 0 } else { economy.last_rest };
            return;
        }
        economy.last_rest = (2 * economy.last_rest).clamp(1, LONGEST_REST);
        economy.rests_until = world.steps() + WINDOW * economy.last_rest;
        let riders: Vec<u32> = self.riders.elements().collect();
        self.split(world, riders);
        self.riders.changes = 0;
    }
}
