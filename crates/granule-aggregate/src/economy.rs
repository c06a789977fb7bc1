//! Pausing merging while it costs more than it saves. Work is counted, not timed, so results do not depend on the
//! machine.

use glam::Vec3;
use granule_world::{Particle, Seam, stored};

use crate::Aggregates;
use crate::drive::Mount;
use crate::link::Link;
use crate::watch::TILT;

/// The number of steps over which the saving and the cost of merging are compared.
const WINDOW: u64 = 64;

/// The number of steps between searches for calm contacts. A search costs half a step, and little changes in between.
const INTERVAL: u32 = 3;

/// The longest pause in merging, in windows.
const LONGEST_PAUSE: u64 = 8;

/// Costs per particle, in units of one step of a free particle: searching its contacts for calm ones, letting it visit
/// a step, including it in a trial solve, forecasting its path, and merging or freeing it.
const SEARCHED: f64 = 0.15;
const VISITOR: f64 = 0.4;
const TRIED: f64 = 1.0;
const CHECKED: f64 = 0.5;
const CHANGE: f64 = 1.2;

/// Nothing merges with a mount that tilts by a degree in fewer steps than this, as it would be freed before saving any
/// work.
const LEAST_MERGED_STEPS: f64 = 12.0;

/// `SAMPLE` contacts are tested before a full search, which goes ahead if the share `ENOUGH` of them is calm. During a
/// pause it takes the share `ENOUGH_TO_WAKE`.
const SAMPLE: usize = 128;
const ENOUGH: f64 = 0.2;
const ENOUGH_TO_WAKE: f64 = 0.9;

#[derive(Debug, Default)]
pub(crate) struct Economy {
    /// The numbers of visits, of particles in trial solves, of forecasts, and of steps spent merged, in this window.
    pub visitors: usize,
    pub tried: usize,
    pub checked: usize,
    merged_steps: usize,
    /// Nothing merges before this step, unless nearly everything has become calm.
    paused_until: u64,
    /// The length of the last pause in windows, or zero if merging has paid since. Each pause in a row is twice as
    /// long.
    last_pause: u64,
}

stored!(Economy {
    "visitors" => visitors, "tried" => tried, "checked" => checked, "rides" => merged_steps,
    "rests_until" => paused_until, "last_rest" => last_pause
});

impl Aggregates {
    /// The number of steps between searches for calm contacts, and between local trial solves.
    pub(crate) fn search_interval(&self) -> u32 {
        if self.settings.economise { INTERVAL } else { 1 }
    }

    pub(crate) fn is_search_step(&self, world: &Seam) -> bool {
        world.steps().is_multiple_of(self.search_interval().into())
    }

    pub(crate) fn can_merge_with(&self, world: &Seam, mount: Mount) -> bool {
        !self.settings.economise
            || mount.tilt_rate(world) * world.settings().time_step * LEAST_MERGED_STEPS <= TILT
    }

    /// Whether this step should search all its contacts for particles to merge.
    pub(crate) fn is_worth_searching(&self, world: &Seam) -> bool {
        if !self.is_search_step(world) {
            return false;
        }
        if !self.settings.economise || self.members.len() > 0 {
            return true;
        }
        let mounts: Vec<Mount> = (0..world.bodies().len())
            .filter_map(|body| Mount::of(world, body))
            .filter(|&mount| self.can_merge_with(world, mount))
            .collect();
        let moves_with_a_mount = |particle: &Particle| {
            let moves_with = |&mount: &Mount| self.moves_with(world, particle, mount);
            mounts.iter().any(moves_with)
        };
        let (mut calm, mut count) = (0, 0);
        for index in (0..world.contact_count()).step_by(world.contact_count() / SAMPLE + 1) {
            let contact = world.contact(index);
            if Link::new(&contact).connects() {
                // A particle that moves with no mount can only merge in free flight, where its contacts bear no load.
                let can_merge = world
                    .particle(contact.first)
                    .is_some_and(moves_with_a_mount)
                    || contact.impulse.linear == Vec3::ZERO;
                calm +=
                    u32::from(can_merge && self.settings.merge.calmness(world, &contact).steps > 0);
                count += 1;
            }
        }
        let enough = if world.steps() < self.economy.paused_until {
            ENOUGH_TO_WAKE
        } else {
            ENOUGH
        };
        f64::from(calm) > enough * f64::from(count)
    }

    /// At the end of each window, frees all particles and pauses merging if it has cost more than it saved.
    pub(crate) fn review_cost(&mut self, world: &mut Seam) {
        let economy = &mut self.economy;
        economy.merged_steps += self.members.len();
        if !world.steps().is_multiple_of(WINDOW) {
            return;
        }
        let [visitors, tried, checked, changes, merged_steps] = [
            &mut economy.visitors,
            &mut economy.tried,
            &mut economy.checked,
            &mut self.members.changes,
            &mut economy.merged_steps,
        ]
        .map(|count| std::mem::take(count) as f64);
        let (steps, particles) = (WINDOW as f64, world.particle_count() as f64);
        let cost = SEARCHED * (steps * particles - merged_steps)
            + VISITOR * visitors
            + TRIED * tried
            + CHECKED * checked
            + CHANGE * changes;
        // A bed that is still settling is credited as if its present merged particles had been merged all window.
        let saving = merged_steps.max(steps * self.members.len() as f64);
        if !self.settings.economise || merged_steps == 0.0 {
            return;
        }
        if saving >= cost {
            economy.last_pause = 0;
            return;
        }
        economy.last_pause = (2 * economy.last_pause).clamp(1, LONGEST_PAUSE);
        economy.paused_until = world.steps() + WINDOW * economy.last_pause;
        let members: Vec<u32> = self.members.elements().collect();
        self.split(world, members);
        self.members.changes = 0;
    }
}
