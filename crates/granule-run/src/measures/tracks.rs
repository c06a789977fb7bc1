//! Following every particle from where it is made to where it is removed.

use glam::DVec3;
use granule_measure::PathSegment;
use granule_world::{Particle, Passage, World, stored};

use super::{Measures, entry};
use crate::model::Model;

/// Merged and carried particles are tracked only once in this many steps. They move smoothly, and visiting each in
/// every step would undo much of what the reduction saves.
const PARKED_STEPS: u64 = 8;

/// How a particle has moved since it was last seen.
pub(super) struct Move<'a> {
    pub particle: &'a Particle,
    pub stride: PathSegment<'a>,
    /// The times at which the move began and ended, in s.
    times: [f64; 2],
}

impl Move<'_> {
    /// The time at which the particle had covered this `share` of the move, in s.
    pub fn time_at(&self, share: f64) -> f64 {
        self.times[0] + share * (self.times[1] - self.times[0])
    }
}

/// Where a particle was last seen, and after how many steps.
#[derive(Clone, Copy)]
pub(super) struct Sighting {
    position: DVec3,
    steps: u64,
    /// The time, in s. It is absent in checkpoints of release 0.1.0, whose steps all had the same length.
    time: Option<f64>,
}

stored!(Sighting { "position" => position, "steps" => steps; "time" => time });

impl Measures {
    /// Adds the step that the simulation has just taken.
    pub fn add_step(&mut self, model: &mut Model) {
        let (world, steps) = (model.stale_world(), model.stale_world().steps());
        for (passage, particle) in world.passages() {
            match *passage {
                Passage::Emitted => {
                    self.arrive(particle, steps - 1, Some(world.time() - world.time_step()));
                }
                Passage::Drained(sink) => self.depart(world, particle, Some(sink)),
                _ => self.depart(world, particle, None),
            }
        }
        let follows_all = model.reductions().is_empty() || steps.is_multiple_of(PARKED_STEPS);
        if self.is_tracking && follows_all {
            self.catch_up(model.view().world);
        } else if self.is_tracking {
            model.for_each_free_particle(|world, particle| self.follow(world, particle));
        }
        (self.gauges.iter_mut())
            .for_each(|gauge| gauge.add_step(model.stale_world(), model.reductions()));
        for gauge in &mut self.gauges {
            if gauge.is_due(model.stale_world()) {
                gauge.look(model.view());
            }
        }
        if self.is_batch_due(&model.setup.scene, model.stale_world()) {
            self.begin_batch(model.view());
        }
    }

    /// Notes particles that the caller has added between two steps, as an emitter might have.
    pub fn note_added(&mut self, world: &World, particles: &[Particle]) {
        let time = (world.steps() > 0).then(|| world.time());
        (particles.iter()).for_each(|particle| self.arrive(particle, world.steps(), time));
    }

    /// Notes particles that the caller has removed between two steps. They count for no sink.
    pub fn note_removed(&mut self, world: &World, particles: &[Particle]) {
        for particle in particles {
            self.follow(world, particle);
            self.depart(world, particle, None);
        }
    }

    pub(super) fn arrive(&mut self, particle: &Particle, steps: u64, time: Option<f64>) {
        (self.gauges.iter_mut()).for_each(|gauge| gauge.arrive(particle, time));
        if self.is_tracking {
            *entry(&mut self.sightings, particle) = Some(Sighting {
                position: particle.position,
                steps,
                time,
            });
        }
    }

    /// Follows every particle to where it is now. Merged and carried particles must be up to date.
    pub(super) fn catch_up(&mut self, world: &World) {
        let elements = 0..self.sightings.len() as u32;
        for particle in elements.filter_map(|element| world.particle(element)) {
            self.follow(world, particle);
        }
    }

    fn follow(&mut self, world: &World, particle: &Particle) {
        let (position, steps) = (particle.position, world.steps());
        if let Some(last) = entry(&mut self.sightings, particle)
            && last.steps < steps
        {
            let step = last.move_to(position, particle, world);
            (last.position, last.steps, last.time) = (position, steps, Some(world.time()));
            self.gauges.iter_mut().for_each(|gauge| gauge.travel(&step));
        }
    }

    fn depart(&mut self, world: &World, particle: &Particle, sink: Option<usize>) {
        let sighting = self.sightings.get_mut(particle.element() as usize);
        let Some(last) = sighting.and_then(Option::take) else {
            return;
        };
        // A particle that no sink took was lost with a position that is not finite, so it counts as not having moved.
        let end = sink.map_or(last.position, |_| particle.position);
        let step = last.move_to(end, particle, world);
        for gauge in &mut self.gauges {
            if sink.is_some() {
                gauge.travel(&step);
            }
            gauge.depart(&step, sink);
        }
    }
}

impl Sighting {
    fn move_to<'a>(self, end: DVec3, particle: &'a Particle, world: &'a World) -> Move<'a> {
        let (settings, now) = (world.settings(), world.time());
        let then = self.time.unwrap_or(self.steps as f64 * settings.time_step);
        // A particle that was not seen in the last step may have been carried over halfway through a periodic cell. Its
        // velocity then tells which periodic image it moved to.
        let was_unseen = world.steps().saturating_sub(self.steps) > 1;
        let expected = particle.velocity * if was_unseen { now - then } else { 0.0 };
        Move {
            particle,
            stride: PathSegment::new(&settings.cell, self.position, end, expected),
            times: [then, now],
        }
    }
}
