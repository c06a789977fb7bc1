//! Finding the carried particles that a resolved or newly emitted particle may touch.
//!
//! Most resolved particles creep along with the material under them, so their surroundings are searched along a
//! straight course for a round of several steps. The search is repeated only for those that are fast or leave their course.

use glam::DVec3;
use granule_geom::{Aabb, Cell, closest_approach};
use granule_world::{Particle, Seam, State, StateError, stored};
use rustc_hash::FxHashMap;

use crate::Grain;
use crate::nearby::Nearby;

/// The greatest number of steps in a round.
const ROUND: u64 = 6;

/// A particle can make contacts this share of its radius beyond its path.
const MARGIN: f64 = 0.3;

/// A particle has left its course once it is this share of its radius away from it.
const STRAYED: f64 = 0.2;

/// A particle that moves this share of its radius in a step is given no course, as it would soon leave it.
const FAST: f64 = 0.5;

/// The straight line along which a particle's surroundings have been searched, up to the end of the round.
#[derive(Clone, Copy, Debug)]
struct Course {
    /// The point of the line at the start of the round, in m.
    start: DVec3,
    velocity: DVec3,
}

stored!(Course { "start" => start, "velocity" => velocity });

impl Course {
    /// The course that a particle has `since` seconds into the round.
    fn of(particle: &Particle, since: f64) -> Self {
        Self {
            start: particle.position - particle.velocity * since,
            velocity: particle.velocity,
        }
    }

    /// Whether the particle will still be near the line after the coming step.
    fn holds(&self, particle: &Particle, since: f64, time_step: f64) -> bool {
        let own = particle.position + particle.velocity * time_step;
        let on_course = self.start + self.velocity * (since + time_step);
        own.distance_squared(on_course) <= (STRAYED * particle.radius()).powi(2)
    }
}

#[derive(Debug, Default)]
pub(crate) struct Visitors {
    /// The indices of the grains that visit the step, and for each grain whether it is among them.
    pub listed: Vec<u32>,
    is_listed: Vec<bool>,
    nearby: Nearby,
    /// The courses of this round, by element.
    courses: FxHashMap<u32, Course>,
    /// The greatest distance, in m, that a grain's surface can get in this round from the centre stored in the search
    /// grid.
    reach: f64,
    /// The steps that the present round covers.
    round: std::ops::Range<u64>,
}

impl Visitors {
    /// Ends the round, as the grains have changed.
    pub fn end_round(&mut self) {
        self.listed.clear();
        self.courses.clear();
        self.round = 0..0;
    }

    pub fn save(&self, state: &mut State) {
        // After a round has ended, its search grid may name grains that no longer exist.
        let filed = self.nearby.centres().take_while(|_| !self.round.is_empty());
        state.put("field.visitors.filed", &Vec::from_iter(filed));
        state.put("field.visitors.listed", &self.listed);
        let mut courses = Vec::from_iter(
            self.courses
                .iter()
                .map(|(&element, &course)| (element, course)),
        );
        courses.sort_unstable_by_key(|entry| entry.0);
        state.put("field.visitors.courses", &courses);
        state.put("field.visitors.reach", &self.reach);
        state.put("field.visitors.round", &[self.round.start, self.round.end]);
    }

    pub fn restore(&mut self, state: &State, grains: usize) -> Result<(), StateError> {
        let filed: Vec<(u32, DVec3)> = state.get("field.visitors.filed")?;
        self.listed = state.get("field.visitors.listed")?;
        // Checkpoints of release 0.1.0 have no courses.
        let courses: Option<Vec<(u32, Course)>> = state.get_if_saved("field.visitors.courses")?;
        self.courses = courses.into_iter().flatten().collect();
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

    /// Lists the visitors of the coming step. The grains' stored positions are `ahead` steps ahead of the world.
    pub fn update(&mut self, world: &Seam, grains: &[Grain], ahead: u64) {
        let (time_step, cell) = (world.settings().time_step, world.settings().cell);
        if !self.round.contains(&world.steps()) {
            self.end_round();
            if world.free_particles().next().is_none() && world.emitter_reach().next().is_none() {
                return;
            }
            self.begin(world, grains, ahead);
        }
        let since = (world.steps() - self.round.start) as f64 * time_step;
        let left = (self.round.end - world.steps()) as f64 * time_step;
        for particle in world.free_particles() {
            let course = self.courses.get(&particle.element());
            if course.is_some_and(|course| course.holds(particle, since, time_step)) {
                continue;
            }
            if particle.velocity.length() * time_step > FAST * particle.radius() {
                self.probe(world, particle, grains, since, time_step);
            } else {
                self.probe(world, particle, grains, since, left);
                self.courses
                    .insert(particle.element(), Course::of(particle, since));
            }
        }
        for bounds in world.emitter_reach() {
            self.list_within(&cell, bounds, |_, _| true);
        }
    }

    fn begin(&mut self, world: &Seam, grains: &[Grain], ahead: u64) {
        let (time_step, cell) = (world.settings().time_step, world.settings().cell);
        // The rounds up to the next prediction are about equally long.
        let steps = ahead.div_ceil(ahead.div_ceil(ROUND));
        // Unlike `f32::max`, a plain comparison is one instruction.
        let larger = |most: f32, value: f32| if value > most { value } else { most };
        let (mut radius, mut squared_speed) = (0.0, 0.0);
        for grain in grains {
            radius = larger(radius, grain.radius);
            squared_speed = larger(squared_speed, grain.velocity.length_squared());
        }
        self.reach = f64::from(radius) + f64::from(squared_speed.sqrt()) * steps as f64 * time_step;
        self.round = world.steps()..world.steps() + steps;
        self.is_listed.clear();
        self.is_listed.resize(grains.len(), false);
        // In a round of one step, grains far from every resolved particle are left out of the search grid.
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

    /// Lists the grains that a particle may touch in the next `seconds`. The round began `since` seconds ago.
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

    /// Lists the grains that may reach into a box and pass `test`, which gets a grain's index and its centre in the
    /// search grid.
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

/// For a particle's next `seconds`: a box around all that it may touch, its displacement, and its reach from that path.
fn path(world: &Seam, particle: &Particle, seconds: f64) -> (Aabb, DVec3, f64) {
    let time_step = world.settings().time_step;
    let velocity = particle.velocity + world.settings().gravity * time_step;
    let (travel, stride) = (velocity * seconds, velocity.length() * time_step);
    let reach = particle.radius() * (1.0 + MARGIN) + (0.5 * stride).min(particle.radius());
    let bounds = Aabb::around([particle.position, particle.position + travel]);
    (bounds.grown(reach), travel, reach)
}
