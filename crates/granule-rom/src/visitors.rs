//! Which carried particles a resolved or a new one may touch.
//!
//! Most resolved particles creep along with what is under them, so they look around once for a round of several steps.
//! Only the fast ones look again in each.

use glam::DVec3;
use granule_geom::{Aabb, Cell, closest_approach};
use granule_world::{Particle, Seam, State, StateError};

use crate::Grain;
use crate::nearby::Nearby;

/// The most steps in a round.
const ROUND: u64 = 4;

/// The share of its radius that a particle's contacts reach beyond its path. One that would move this far in a round
/// is fast.
const MARGIN: f64 = 0.3;

#[derive(Debug, Default)]
pub(crate) struct Visitors {
    /// Indices among the grains, and whether each grain is listed.
    pub listed: Vec<u32>,
    is_listed: Vec<bool>,
    nearby: Nearby,
    /// How far from where it is filed a grain's surface may come in this round.
    reach: f64,
    /// The steps at which the round began and ends.
    round: std::ops::Range<u64>,
}

impl Visitors {
    /// Ends the round, as the grains have changed.
    pub fn forget(&mut self) {
        self.listed.clear();
        self.round = 0..0;
    }

    pub fn save(&self, state: &mut State) {
        // Once a round is forgotten, what was filed for it may name grains that have gone.
        let filed = self.nearby.centres().take_while(|_| !self.round.is_empty());
        state.put("field.visitors.filed", &Vec::from_iter(filed));
        state.put("field.visitors.listed", &self.listed);
        state.put("field.visitors.reach", &self.reach);
        state.put("field.visitors.round", &[self.round.start, self.round.end]);
    }

    pub fn restore(&mut self, state: &State, grains: usize) -> Result<(), StateError> {
        let filed: Vec<(u32, DVec3)> = state.get("field.visitors.filed")?;
        self.listed = state.get("field.visitors.listed")?;
        self.reach = state.get("field.visitors.reach")?;
        let [start, end] = state.get("field.visitors.round")?;
        self.round = start..end;
        let mut named = filed.iter().map(|entry| &entry.0).chain(&self.listed);
        StateError::unless(
            named.all(|&index| (index as usize) < grains),
            "field.visitors",
        )?;
        self.nearby.fill(filed.into_iter(), 2.0 * self.reach);
        self.is_listed = vec![false; grains];
        for &index in &self.listed {
            self.is_listed[index as usize] = true;
        }
        Ok(())
    }

    /// Lists those of the coming step. The grains are `ahead` steps ahead of the world.
    pub fn update(&mut self, world: &Seam, grains: &[Grain], ahead: u64) {
        let (time_step, cell) = (world.settings().time_step, world.settings().cell);
        let is_new = !self.round.contains(&world.steps());
        if is_new {
            self.forget();
            if world.free_particles().next().is_none() && world.emitter_reach().next().is_none() {
                return;
            }
            self.begin(world, grains, ahead);
        }
        let (steps, since) = (
            (self.round.end - self.round.start) as f64,
            (world.steps() - self.round.start) as f64 * time_step,
        );
        for particle in world.free_particles() {
            let is_fast =
                particle.velocity.length() * time_step * steps > MARGIN * particle.radius();
            if is_fast || is_new {
                self.probe(
                    world,
                    particle,
                    grains,
                    since,
                    if is_fast {
                        time_step
                    } else {
                        steps * time_step
                    },
                );
            }
        }
        for bounds in world.emitter_reach() {
            self.list_within(&cell, bounds, |_, _| true);
        }
    }

    fn begin(&mut self, world: &Seam, grains: &[Grain], ahead: u64) {
        let (time_step, cell, steps) = (
            world.settings().time_step,
            world.settings().cell,
            ahead.min(ROUND),
        );
        let (radius, squared_speed) = grains.iter().fold((0.0f32, 0.0f32), |most, grain| {
            let squared = grain.velocity.length_squared();
            (
                if grain.radius > most.0 {
                    grain.radius
                } else {
                    most.0
                },
                if squared > most.1 { squared } else { most.1 },
            )
        });
        self.reach = f64::from(radius) + f64::from(squared_speed.sqrt()) * steps as f64 * time_step;
        self.round = world.steps()..world.steps() + steps;
        self.is_listed.clear();
        self.is_listed.resize(grains.len(), false);
        // In a round of one step, what is far from every resolved particle need not be filed.
        let mut wanted = Aabb {
            min: DVec3::NEG_INFINITY,
            max: DVec3::INFINITY,
        };
        if steps == 1 && !cell.repeats() {
            let paths = world
                .free_particles()
                .map(|particle| path(world, particle, time_step).0);
            wanted = paths
                .chain(world.emitter_reach())
                .fold(Aabb::EMPTY, Aabb::union)
                .grown(self.reach);
        }
        let centres = grains.iter().map(|grain| {
            cell.wrap(grain.position - grain.velocity.as_dvec3() * (ahead as f64 * time_step))
        });
        self.nearby.fill(
            (0..).zip(centres).filter(|entry| wanted.contains(entry.1)),
            2.0 * self.reach,
        );
    }

    /// Looks along a particle's path for so many seconds, `since` the round began.
    fn probe(
        &mut self,
        world: &Seam,
        particle: &Particle,
        grains: &[Grain],
        since: f64,
        seconds: f64,
    ) {
        let (swept, travel, reach) = path(world, particle, seconds);
        self.list_within(&world.settings().cell, swept, |index, centre| {
            let (grain, velocity) = (&grains[index], grains[index].velocity.as_dvec3());
            closest_approach(
                particle.position - centre - velocity * since,
                travel - velocity * seconds,
            ) <= reach + f64::from(grain.radius)
        });
    }

    /// Lists the grains that may reach into a box and pass a test, which gets each with where it was filed.
    fn list_within(&mut self, cell: &Cell, bounds: Aabb, test: impl Fn(usize, DVec3) -> bool) {
        let (Some(all), bounds) = (self.nearby.bounds, bounds.grown(self.reach)) else {
            return;
        };
        for shift in cell.shifts(bounds, all) {
            self.nearby.visit(
                Aabb {
                    min: bounds.min + shift,
                    max: bounds.max + shift,
                },
                |entry| {
                    let index = entry.index as usize;
                    if !self.is_listed[index] && test(index, entry.centre - shift) {
                        self.is_listed[index] = true;
                        self.listed.push(entry.index);
                    }
                },
            );
        }
    }
}

/// A box around all that a particle may touch in so many seconds, its travel, and how far from its path it reaches.
fn path(world: &Seam, particle: &Particle, seconds: f64) -> (Aabb, DVec3, f64) {
    let travel =
        (particle.velocity + world.settings().gravity * world.settings().time_step) * seconds;
    let reach = particle.radius() * (1.0 + MARGIN) + (0.5 * travel.length()).min(particle.radius());
    (
        Aabb::around([particle.position, particle.position + travel]).grown(reach),
        travel,
        reach,
    )
}
