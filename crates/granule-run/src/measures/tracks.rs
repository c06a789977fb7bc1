//! Following every particle from where it is made to where it is removed.

use glam::DVec3;
use granule_measure::PathSegment;
use granule_world::{Particle, Passage, State, StateError, World, stored};

use super::{Gauge, entry};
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
struct Sighting {
    position: DVec3,
    steps: u64,
    /// The time, in s. It is absent in checkpoints of release 0.1.0, whose steps all had the same length.
    time: Option<f64>,
}

stored!(Sighting { "position" => position, "steps" => steps; "time" => time });

pub(super) struct Tracks {
    /// Whether any gauge follows particles.
    is_needed: bool,
    /// Where each particle was last seen, by element number.
    sightings: Vec<Option<Sighting>>,
}

impl Tracks {
    pub fn new(world: &World, gauges: &mut [Box<dyn Gauge>]) -> Self {
        let mut tracks = Self {
            is_needed: gauges.iter().any(|gauge| gauge.follows()),
            sightings: Vec::new(),
        };
        if !gauges.is_empty() {
            (world.particles()).for_each(|particle| tracks.arrive(particle, 0, None, gauges));
        }
        tracks
    }

    fn arrive(
        &mut self,
        particle: &Particle,
        steps: u64,
        time: Option<f64>,
        gauges: &mut [Box<dyn Gauge>],
    ) {
        gauges
            .iter_mut()
            .for_each(|gauge| gauge.arrive(particle, time));
        if self.is_needed {
            let position = particle.position;
            *entry(&mut self.sightings, particle) = Some(Sighting {
                position,
                steps,
                time,
            });
        }
    }

    pub fn add_step(&mut self, model: &mut Model, gauges: &mut [Box<dyn Gauge>]) {
        let (world, steps) = (model.stale_world(), model.stale_world().steps());
        for (passage, particle) in world.passages() {
            match *passage {
                Passage::Emitted => {
                    let time = world.time() - world.time_step();
                    self.arrive(particle, steps - 1, Some(time), gauges);
                }
                Passage::Drained(sink) => self.depart(world, particle, Some(sink), gauges),
                _ => self.depart(world, particle, None, gauges),
            }
        }
        if !self.is_needed {
            return;
        }
        if model.reductions().is_empty() || steps.is_multiple_of(PARKED_STEPS) {
            self.catch_up(model.view().world, gauges);
        } else {
            model.for_each_free_particle(|world, particle| self.follow(world, particle, gauges));
        }
    }

    /// Follows every particle to where it is now. Merged and carried particles must be up to date.
    pub fn catch_up(&mut self, world: &World, gauges: &mut [Box<dyn Gauge>]) {
        for particle in
            (0..self.sightings.len() as u32).filter_map(|element| world.particle(element))
        {
            self.follow(world, particle, gauges);
        }
    }

    fn follow(&mut self, world: &World, particle: &Particle, gauges: &mut [Box<dyn Gauge>]) {
        let (position, steps) = (particle.position, world.steps());
        if let Some(last) = entry(&mut self.sightings, particle)
            .as_mut()
            .filter(|last| last.steps < steps)
        {
            let step = last.move_to(position, particle, world);
            (last.position, last.steps, last.time) = (position, steps, Some(world.time()));
            gauges.iter_mut().for_each(|gauge| gauge.travel(&step));
        }
    }

    fn depart(
        &mut self,
        world: &World,
        particle: &Particle,
        sink: Option<usize>,
        gauges: &mut [Box<dyn Gauge>],
    ) {
        let Some(last) =
            (self.sightings.get_mut(particle.element() as usize)).and_then(Option::take)
        else {
            return;
        };
        // A particle that no sink took was lost with a position that is not finite, so it counts as not having moved.
        let end = sink.map_or(last.position, |_| particle.position);
        let step = last.move_to(end, particle, world);
        for gauge in gauges {
            if sink.is_some() {
                gauge.travel(&step);
            }
            gauge.depart(&step, sink);
        }
    }

    pub fn save(&self, state: &mut State) {
        state.put("measures.sightings", &self.sightings);
    }

    pub fn restore(&mut self, state: &State) -> Result<(), StateError> {
        self.sightings = state.get("measures.sightings")?;
        Ok(())
    }
}

impl Sighting {
    fn move_to<'a>(self, end: DVec3, particle: &'a Particle, world: &'a World) -> Move<'a> {
        let (settings, steps) = (world.settings(), [self.steps, world.steps()]);
        let times = [
            self.time.unwrap_or(self.steps as f64 * settings.time_step),
            world.time(),
        ];
        // A particle that was not seen in the last step may have been carried over halfway through a periodic cell. Its
        // velocity then tells which periodic image it moved to.
        let unseen = if steps[1].saturating_sub(steps[0]) > 1 {
            times[1] - times[0]
        } else {
            0.0
        };
        let stride = PathSegment::new(
            &settings.cell,
            self.position,
            end,
            particle.velocity * unseen,
        );
        Move {
            particle,
            stride,
            times,
        }
    }
}
