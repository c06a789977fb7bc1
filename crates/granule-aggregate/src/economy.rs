//! Keeping merging from costing more than it saves. Work is counted, not timed, so results do not depend on the machine.
//!
//! The reduction has an account, in units of one sweep of one contact. Each step pays in the contacts and sweeps that merging
//! spared the solver, and a small allowance for trying. All that the reduction does is paid from it. When it is overdrawn,
//! everything is freed and nothing merges until the allowance has paid the debt. So whatever the scene, a run does little more
//! work than a resolved one.

use glam::Vec3;
use granule_geom::Shape;
use granule_world::{Particle, Seam, stored};

use crate::Aggregates;
use crate::drive::Mount;
use crate::link::Link;
use crate::watch::TILT;

/// The share of each step's work that may be lost on merging.
const ALLOWANCE: f64 = 0.025;

/// How far the account may be overdrawn, and the most that it may hold, in resolved steps.
const OVERDRAFT: f64 = 4.0;
const SAVINGS: f64 = 40.0;

/// Merging costs much at once, so what is merged is credited with the saving of this many steps to come.
const PAYBACK: f64 = 10.0;

/// The number of longest steps between searches for calm contacts. A search costs a third of a step, and little changes between.
const INTERVAL: u32 = 3;

/// Nothing merges with a mount that tilts by a degree in fewer steps than this, as it would be freed before saving any work.
const LEAST_MERGED_STEPS: f64 = 20.0;

/// While nothing is merged, one in so many contacts is tested before a full search, with a least and a greatest number.
const SAMPLED_ONE_IN: usize = 32;
const SAMPLE: [usize; 2] = [4, 64];

/// The search goes ahead if the share `ENOUGH` of those is calm. The share `ENOUGH_TO_WAKE` ends a pause early.
const ENOUGH: f64 = 0.35;
const ENOUGH_TO_WAKE: f64 = 0.9;

/// The first merge waits until this share of the free particles is ready. Tracing the paths of all the others through fewer would
/// cost more than they save.
const LEAST_FIRST_SHARE: f64 = 0.25;

/// What it costs a step, besides its sweeps, to find a contact and make its rows, and to sort and move a particle. These
/// are the costs in a bed at rest, which are the lowest.
const CONTACT: f64 = 20.0;
const PARTICLE: f64 = 15.0;

/// What a step costs even with no particles.
const EMPTY_STEP: f64 = 3000.0;

/// The share that each step adds to the mean number of sweeps of a resolved step.
const MEMORY: f64 = 0.2;

/// Counts of what the reduction has done since the last step was settled.
#[derive(Debug, Default)]
pub(crate) struct Work {
    /// Contacts that a search passed over, and those that it judged.
    pub contacts_read: usize,
    pub contacts_judged: usize,
    /// Paths that were compared with a frame's bounds, those that were then traced through it, and merged particles that
    /// visited a step.
    pub paths: usize,
    pub paths_traced: usize,
    pub visitors: usize,
    /// Contacts whose push on a merged particle was noted, and merged particles whose forces were added up.
    pub pushes: usize,
    pub balances: usize,
    /// Changes of load that were brought up to date and summed.
    pub load_changes: usize,
    /// Contacts in trials, and the sum of their sweeps.
    pub trial_contacts: usize,
    pub trial_sweeps: usize,
    /// Tests of a particle against a simple shape, and against a mesh or a grid.
    pub shape_tests: usize,
    pub mesh_tests: usize,
}

impl Work {
    pub fn count_test(&mut self, shape: &Shape) {
        match shape {
            Shape::Mesh(_) => self.mesh_tests += 1,
            _ => self.shape_tests += 1,
        }
    }

    /// The work in sweeps of a contact, given the number of particles that were merged or freed. The factors are ratios of
    /// processor times, from profiles of belts, heaps and the excavator.
    fn total(&self, changes: usize) -> f64 {
        let costs = [
            (self.contacts_read, 1.0),
            (self.contacts_judged, 25.0),
            (self.paths, 5.0),
            (self.paths_traced, 30.0),
            (self.load_changes, 20.0),
            (self.visitors, 50.0),
            (self.pushes, 30.0),
            (self.balances, 40.0),
            (self.trial_contacts, 70.0),
            (self.trial_sweeps, 1.0),
            (self.shape_tests, 15.0),
            (self.mesh_tests, 60.0),
            (changes, 300.0),
        ];
        costs.iter().map(|&(count, cost)| count as f64 * cost).sum()
    }
}

#[derive(Debug, Default)]
pub(crate) struct Economy {
    pub work: Work,
    /// What merging has saved, less what it has cost, in sweeps of a contact.
    balance: f64,
    /// Whether the account was overdrawn, and has not been paid off since.
    pub is_paused: bool,
    /// Whether a pause has been ended early since the account was last in credit. That is done only once, and triples the overdraft.
    has_woken: bool,
    /// The mean number of sweeps in the last steps in which most particles were free.
    resolved_sweeps: f64,
    /// The number of searches for calm contacts so far, and the time of the last in longest steps.
    pub searches: u64,
    searched_at: f64,
}

stored!(Economy {
    "balance" => balance, "is_paused" => is_paused, "has_woken" => has_woken, "resolved_sweeps" => resolved_sweeps, "searches" => searches,
    "searched_at" => searched_at
} or Economy::default());

impl Economy {
    /// The account of a run that was saved without one, after so many fixed steps.
    pub fn after(steps: u64, interval: u32) -> Self {
        let searches = steps / u64::from(interval);
        Self {
            searches,
            searched_at: (searches * u64::from(interval)) as f64,
            ..Self::default()
        }
    }
}

impl Aggregates {
    /// The number of longest steps between searches for calm contacts, and between local trial solves.
    pub(crate) fn search_interval(&self) -> u32 {
        if self.settings.economise { INTERVAL } else { 1 }
    }

    /// Whether a search is due at the end of this step. If so, it is counted.
    pub(crate) fn begins_search(&mut self, world: &Seam) -> bool {
        let now = world.time_in_longest_steps();
        let is_due = now - self.economy.searched_at > f64::from(self.search_interval()) - 1e-6;
        if is_due {
            (self.economy.searches, self.economy.searched_at) = (self.economy.searches + 1, now);
        }
        is_due
    }

    pub(crate) fn can_merge_with(&self, world: &Seam, mount: Mount) -> bool {
        !self.settings.economise
            || mount.tilt_rate(world) * world.settings().time_step * LEAST_MERGED_STEPS <= TILT
    }

    /// Whether enough particles are ready to merge.
    pub(crate) fn is_worth_merging(&self, world: &Seam, ready: impl FnOnce() -> usize) -> bool {
        !self.settings.economise
            || self.members.has_calm()
            || ready() as f64 >= LEAST_FIRST_SHARE * world.free_particles().count() as f64
    }

    /// Whether enough of this step's contacts may be calm to search them all.
    pub(crate) fn is_worth_searching(&mut self, world: &Seam) -> bool {
        if !self.settings.economise || self.members.has_calm() {
            return true;
        }
        if self.economy.is_paused && self.economy.has_woken {
            return false;
        }
        let mut mounts =
            Vec::from_iter((0..world.bodies().len()).filter_map(|body| Mount::of(world, body)));
        mounts.extend(crate::outlets::steady(world).map(|outlet| Mount::Steady(outlet.1)));
        mounts.dedup();
        mounts.retain(|&mount| self.can_merge_with(world, mount));
        let moves_with_a_mount = |particle: &Particle| {
            let moves_with = |&mount: &Mount| self.moves_with(world, particle, mount);
            mounts.iter().any(moves_with)
        };
        let (mut calm, mut count) = (0, 0);
        let sample = (world.contact_count() / SAMPLED_ONE_IN).clamp(SAMPLE[0], SAMPLE[1]);
        for index in
            (0..world.contact_count()).step_by(world.contact_count().div_ceil(sample).max(1))
        {
            let contact = world.contact(index);
            if Link::new(&contact).connects() {
                // A particle that moves with no mount can only merge in free flight, where its contacts bear no load.
                let can_merge = contact.impulse.linear == Vec3::ZERO
                    || world
                        .particle(contact.first)
                        .is_some_and(moves_with_a_mount);
                calm += u32::from(can_merge && self.calmness(world, &contact).steps > 0);
                count += 1;
            }
        }
        self.economy.work.contacts_judged += world.contact_count().min(sample);
        let enough = if self.economy.is_paused {
            ENOUGH_TO_WAKE
        } else {
            ENOUGH
        };
        f64::from(calm) > enough * f64::from(count)
    }

    /// Ends a pause, if there is one, because nearly everything has become calm.
    pub(crate) fn wake(&mut self) {
        self.economy.has_woken |= std::mem::take(&mut self.economy.is_paused);
    }

    /// Settles the account for the step just taken. If it is overdrawn, this frees all particles and pauses merging.
    pub(crate) fn settle_account(&mut self, world: &mut Seam) {
        let (economy, merged) = (&mut self.economy, self.members.len());
        let spent =
            std::mem::take(&mut economy.work).total(std::mem::take(&mut self.members.changes));
        if !self.settings.economise {
            return;
        }
        let (sweeps, particles) = (f64::from(world.sweeps()), world.particle_count());
        if 4 * merged <= particles {
            economy.resolved_sweeps += MEMORY * (sweeps - economy.resolved_sweeps);
        }
        // Particles that are squeezed between aggregates make the solver sweep longer than a resolved step would.
        let needed = sweeps.min(economy.resolved_sweeps.max(0.5 * sweeps));
        let squeezed = if merged > 0 {
            world.contact_count() as f64 * (sweeps - needed)
        } else {
            0.0
        };
        let step = |contacts: usize, particles: usize| {
            contacts as f64 * (CONTACT + needed) + particles as f64 * PARTICLE
        };
        let saved = step(self.members.frozen_contacts(), merged);
        let resolved =
            EMPTY_STEP + saved + step(world.contact_count(), particles.saturating_sub(merged));
        economy.balance += ALLOWANCE * resolved + saved - squeezed - spent;
        economy.balance = economy.balance.min(SAVINGS * resolved);
        let overdraft = OVERDRAFT * resolved * if economy.has_woken { 3.0 } else { 1.0 };
        if economy.balance >= 0.0 {
            (economy.is_paused, economy.has_woken) = (false, false);
        } else if economy.balance + PAYBACK * saved < -overdraft && !economy.is_paused {
            economy.is_paused = true;
            self.dissolve(world, |_, _, _| true);
            self.economy.balance -=
                Work::default().total(std::mem::take(&mut self.members.changes));
        }
    }
}
