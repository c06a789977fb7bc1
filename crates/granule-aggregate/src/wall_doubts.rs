//! Finding the walls whose loads cannot be trusted, because merged material leaned on them while the bed was being shaken.
//!
//! The sideways push of a bed is not fixed by its weight. The blows of a feed pack a resolved heap against its walls, and a tool
//! that digs lets a bed's locked-in stress go, in both cases by small slips far from the disturbance. Merged material has none,
//! and resolving it now and then does not make up for them.

use granule_world::{Seam, stored};

use crate::Aggregates;
use crate::sharing::SHARED;

/// A wall's load is in doubt once the mass has grown by this share while merged material leaned on it.
const GROWTH: f64 = 0.1;

/// It is also in doubt once a drive has moved by this many diameters through the bed meanwhile.
const TRAVEL: f64 = 10.0;

#[derive(Debug, Default)]
pub(crate) struct WallDoubts {
    /// The mass of all particles at the last search, in kg, if anything was merged then.
    mass: Option<f64>,
    /// By body number, the sum of the shares by which that mass changed while merged material leaned on the body.
    growth: Vec<f64>,
    /// By body number, how far the slowest drive moved meanwhile, in diameters and weighted by the share that was merged.
    travel: Vec<f64>,
}

stored!(WallDoubts { "mass" => mass, "at_walls" => growth; "travel" => travel });

impl WallDoubts {
    /// Takes note that nothing is merged.
    pub fn pause(&mut self) {
        self.mass = None;
    }
}

impl Aggregates {
    /// The numbers of the bodies whose loads may be off, because merged material leaned sideways on them while a heap grew or a
    /// tool worked in it.
    pub fn doubtful_walls(&self) -> impl Iterator<Item = usize> {
        let WallDoubts { growth, travel, .. } = &self.wall_doubts;
        let has_worked = |body: usize| travel.get(body).is_some_and(|travel| *travel > TRAVEL);
        (0..growth.len()).filter(move |&body| growth[body] > GROWTH || has_worked(body))
    }

    /// Adds what has happened since the last search. `mass` is that of all particles.
    pub(crate) fn note_wall_doubts(&mut self, world: &Seam, mass: f64) {
        let Some(before) = self.wall_doubts.mass.replace(mass) else {
            return;
        };
        let (doubts, loads) = (&mut self.wall_doubts, &self.body_loads);
        doubts.growth.resize(loads.len(), 0.0);
        doubts.travel.resize(loads.len(), 0.0);
        let down = world.settings().gravity.normalize_or_zero();
        let greatest = loads.iter().fold(0.0, |most, load| load.length().max(most));
        let carried = Vec::from_iter(
            self.members
                .frames()
                .filter(|entry| entry.1.mount().is_some()),
        );
        let interval = f64::from(self.search_interval()) * world.settings().time_step;
        let is_pushed = self
            .pushes
            .elements()
            .any(|element| self.pushes.is_touched(element));
        let travel = self
            .pace
            .filter(|_| is_pushed)
            .map_or(0.0, |pace| pace * interval);
        for (body, load) in loads.iter().enumerate() {
            let is_wall = load.cross(down).length() > load.dot(down).abs().max(SHARED * greatest);
            let leaning = carried.iter().find(|entry| entry.1.bears_on(body));
            if let Some((_, frame)) = leaning.filter(|_| is_wall) {
                let doubts = &mut self.wall_doubts;
                doubts.growth[body] += (mass - before) / mass;
                doubts.travel[body] +=
                    frame.mass / mass * travel / (2.0 * frame.grid.largest_radius());
            }
        }
    }
}
