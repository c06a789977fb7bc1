//! The mass that enters each outlet, which a velocity field learns so that it feeds the outlet at the same rate.

use granule_geom::Region;
use granule_world::{Particle, State, StateError, World};

/// For each outlet, the sums over the steps of one window of the fields.
#[derive(Debug)]
pub(super) struct IntakeMeter {
    /// The ids of the particles that were in each outlet after the last step, in ascending order.
    inside: Vec<Vec<u64>>,
    /// The mass that has entered each outlet, in kg.
    masses: Vec<f64>,
    /// The distance that each outlet has drawn its particles, in m.
    strokes: Vec<f64>,
    seconds: f64,
}

impl IntakeMeter {
    /// Makes a meter that does not count the particles which are in an outlet already.
    pub fn new(world: &World) -> Self {
        let ids = |(region, _)| Vec::from_iter(within(world, region).map(Particle::id));
        let inside = Vec::from_iter(world.outlets(world.time_step()).map(ids));
        Self {
            masses: vec![0.0; inside.len()],
            strokes: vec![0.0; inside.len()],
            inside,
            seconds: 0.0,
        }
    }

    /// Adds the step that the world has just taken.
    pub fn add_step(&mut self, world: &World) {
        let seconds = world.time_step();
        for (outlet, (region, velocity)) in world.outlets(seconds).enumerate() {
            let before = std::mem::take(&mut self.inside[outlet]);
            for particle in within(world, region) {
                self.inside[outlet].push(particle.id());
                if before.binary_search(&particle.id()).is_err() {
                    self.masses[outlet] += particle.mass();
                }
            }
            self.strokes[outlet] += velocity.length() * seconds;
        }
        self.seconds += seconds;
    }

    /// For each outlet in turn, the mean rate at which mass entered it, in kg/s, and its mean speed, in m/s.
    pub fn means(&self) -> impl Iterator<Item = f64> {
        let sums = self.masses.iter().zip(&self.strokes);
        sums.flat_map(|(mass, stroke)| [mass / self.seconds, stroke / self.seconds])
    }

    pub fn clear(&mut self) {
        self.masses.fill(0.0);
        self.strokes.fill(0.0);
        self.seconds = 0.0;
    }

    pub fn save(&self, state: &mut State) {
        state.put("fields.intake.inside", &self.inside);
        state.put("fields.intake.masses", &self.masses);
        state.put("fields.intake.strokes", &self.strokes);
        state.put("fields.intake.seconds", &self.seconds);
    }

    /// The meter in a checkpoint. Those of release 0.1.0 have none.
    pub fn restored(state: &State, world: &World) -> Result<Option<Self>, StateError> {
        let Some(seconds) = state.get_if_saved("fields.intake.seconds")? else {
            return Ok(None);
        };
        let outlets = world.outlets(world.time_step()).count();
        Ok(Some(Self {
            inside: state.get_list("fields.intake.inside", outlets)?,
            masses: state.get_list("fields.intake.masses", outlets)?,
            strokes: state.get_list("fields.intake.strokes", outlets)?,
            seconds,
        }))
    }
}

/// The particles whose centres are in a region, in order of id.
fn within(world: &World, region: Region) -> impl Iterator<Item = &Particle> {
    let bounds = region.bounds();
    (world.particles()).filter(move |particle| {
        bounds.contains(particle.position) && region.contains(particle.position)
    })
}
