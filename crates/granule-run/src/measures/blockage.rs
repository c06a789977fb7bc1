//! Whether material backs up or hangs, since when, and where.
//!
//! Flows are judged over a sliding window. A fed scene is blocked while clearly less reaches the sink than the emitters are
//! asked for, and much of what it holds is slow. One with no feed is blocked once its flow has stopped with material left
//! over its outlet. A dead zone, as in a rock box or the corners of a flat bin, is neither.

use glam::DVec3;
use granule_format::{Region, figure, number};
use granule_geom::{DisjointSets, MovingSphere, close_pairs};
use granule_measure::Zone;
use granule_world::{Particle, Passage, Reductions, State, StateError, World, stored};

use super::Quantity::{self, Level};
use super::{Gauge, zone};
use crate::model::View;

/// The window is by default this many times √(d/g), and is looked at so many times.
const LASTING: f64 = 20.0;
const LOOKS: usize = 8;

/// Material backs up if less than this share of the feed arrives, and has stopped at this share of its greatest flow.
const BACKING_UP: f64 = 0.8;
const STOPPED: f64 = 0.02;

/// A grain is slow below √(g d), and stands below this share of that.
const STANDING: f64 = 0.02;

/// Fewer grains than this block nothing.
const FEWEST: f64 = 10.0;

/// The number of places in the sink that stand for where the stream runs.
const EXITS: usize = 16;

/// The totals at one look, in s and kg.
#[derive(Clone, Copy, Default)]
struct Look {
    time: f64,
    offered: f64,
    arrived: f64,
}

stored!(Look { "time" => time, "offered" => offered, "arrived" => arrived });

#[derive(Default)]
struct Record {
    /// The looks of the last window, and the number of all so far.
    window: Vec<Look>,
    looks: u64,
    /// The most that was offered in a window, the most that arrived in one, and the most that was held, in kg.
    greatest: [f64; 3],
    /// Where the latest grains entered the sink.
    exits: Vec<DVec3>,
    /// Those places, and the mass that stood still in kg, when the most arrived.
    stream: Vec<DVec3>,
    dead_zone: f64,
    /// When the present blockage began, in s.
    since: Option<f64>,
}

stored!(Record {
    "window" => window, "looks" => looks, "greatest" => greatest, "exits" => exits, "stream" => stream,
    "dead_zone" => dead_zone, "since" => since
});

pub(super) struct Blockage {
    /// The numbers of the sinks that the material should reach.
    sinks: Vec<usize>,
    emitters: usize,
    zone: Option<Zone>,
    /// The length of the window, in s.
    lasting: f64,
    record: Record,
}

impl Blockage {
    pub fn new(
        view: View,
        sink: Option<&str>,
        region: Option<Region>,
        lasting: Option<f64>,
    ) -> Self {
        let (sinks, (least, greatest)) = (
            &view.setup.scene.sinks,
            view.setup.overview.diameters.unwrap_or((1.0, 1.0)),
        );
        let falling = ((least * greatest).sqrt() / view.world.settings().gravity.length()).sqrt();
        Self {
            sinks: sink.map_or((0..sinks.len()).collect(), |name| vec![number(sinks, name)]),
            emitters: view.setup.emitters.len(),
            zone: region.map(zone),
            lasting: lasting.unwrap_or(LASTING * falling),
            record: Record {
                window: vec![Look::default()],
                ..Record::default()
            },
        }
    }

    /// The particles in the region that are slower than a share of √(g d).
    fn slower_than<'a>(
        &'a self,
        share: f64,
        world: &'a World,
    ) -> impl Iterator<Item = &'a Particle> {
        let limit = share * share * world.settings().gravity.length();
        world.particles().filter(move |particle| {
            particle.velocity.length_squared() < limit * particle.diameter
                && self
                    .zone
                    .as_ref()
                    .is_none_or(|zone| zone.contains(particle.position))
        })
    }

    /// Whether slow particles lie straight above most of the places where the stream used to enter the sink.
    fn covers_stream(&self, world: &World) -> bool {
        let up = -world.settings().gravity.normalize();
        let is_covered = |exit: &&DVec3| {
            self.slower_than(1.0, world).any(|particle| {
                let offset = world.settings().cell.shortest(particle.position - **exit);
                offset.dot(up) > 0.0
                    && offset.reject_from_normalized(up).length() < particle.radius()
            })
        };
        4 * self.record.stream.iter().filter(is_covered).count() > 3 * self.record.stream.len()
    }

    fn judge(&mut self, world: &World, [first, last]: [Look; 2]) {
        let mass_below = |share| {
            self.slower_than(share, world)
                .map(Particle::mass)
                .sum::<f64>()
        };
        let [held, slow, standing] = [f64::INFINITY, 1.0, STANDING].map(mass_below);
        let (count, squares) = (self.slower_than(1.0, world)).fold((0.0, 0.0), |sums, it| {
            (sums.0 + 1.0, sums.1 + it.mass() * it.mass())
        });
        let (offered, arrived) = (last.offered - first.offered, last.arrived - first.arrived);
        if arrived > self.record.greatest[1] {
            (self.record.stream, self.record.dead_zone) = (self.record.exits.clone(), standing);
        }
        for (greatest, now) in self
            .record
            .greatest
            .iter_mut()
            .zip([offered, arrived, held])
        {
            *greatest = greatest.max(now);
        }
        let Record {
            greatest: [most_offered, most_arrived, most_held],
            dead_zone,
            since,
            ..
        } = self.record;
        // Grains arrive one by one, so a window's mass scatters by the root of their number.
        let scatter = (offered * squares / slow).sqrt();
        let backs_up = arrived < BACKING_UP * offered - 2.0 * scatter && slow > 0.25 * held;
        let has_stopped = arrived <= STOPPED * most_offered.max(most_arrived) && slow > 0.9 * held;
        let hangs = || {
            since.is_some()
                || (held > 0.5 * most_held && held > 2.0 * dead_zone)
                || self.covers_stream(world)
        };
        let is_blocked = count >= FEWEST && (backs_up || (has_stopped && hangs()));
        // The flow that is missing from the window tells how long ago it failed.
        let missing = 1.0 - arrived / if backs_up { offered } else { f64::INFINITY };
        self.record.since =
            is_blocked.then(|| since.unwrap_or(last.time - missing * (last.time - first.time)));
    }

    /// The middle of the lowest tenth of the largest body of slow material.
    fn place(&self, world: &World) -> DVec3 {
        let slow = Vec::from_iter(self.slower_than(1.0, world));
        let balls = Vec::from_iter(
            slow.iter()
                .map(|it| MovingSphere::at_rest(it.position, 1.2 * it.radius())),
        );
        let (mut sets, mut sizes) = (DisjointSets::new(slow.len()), vec![0; slow.len()]);
        for [first, second] in close_pairs(&balls) {
            sets.join(first as usize, second as usize);
        }
        let roots = Vec::from_iter((0..slow.len()).map(|index| sets.find(index)));
        roots.iter().for_each(|&root| sizes[root] += 1);
        let largest = (0..sizes.len()).max_by_key(|&root| sizes[root]);
        let own = slow
            .iter()
            .zip(roots)
            .filter(|entry| Some(entry.1) == largest);
        let (mut places, down) = (
            Vec::from_iter(own.map(|entry| entry.0.position)),
            world.settings().gravity,
        );
        places.sort_by(|a, b| down.dot(*b).total_cmp(&down.dot(*a)));
        places.truncate(places.len().div_ceil(10));
        places.iter().sum::<DVec3>() / places.len() as f64
    }
}

impl Gauge for Blockage {
    fn quantities(&self) -> &'static [Quantity] {
        &[
            Level("blocked"),
            Level("since"),
            Level("x"),
            Level("y"),
            Level("z"),
            Level("slow_mass"),
        ]
    }

    fn read(&self, view: View) -> Vec<f64> {
        let since = self.record.since;
        let [x, y, z] = since
            .map_or(DVec3::NAN, |_| self.place(view.world))
            .to_array();
        let slow = self
            .slower_than(1.0, view.world)
            .fold(0.0, |sum, particle| sum + particle.mass());
        vec![
            since.is_some().into(),
            since.unwrap_or(f64::NAN),
            x,
            y,
            z,
            slow,
        ]
    }

    fn add_step(&mut self, world: &World, _: &Reductions) {
        for (passage, particle) in world.passages() {
            if matches!(passage, Passage::Drained(sink) if self.sinks.contains(sink)) {
                self.record.exits.push(particle.position);
            }
        }
        let exits = &mut self.record.exits;
        exits.drain(..exits.len().saturating_sub(EXITS));
    }

    fn is_due(&self, world: &World) -> bool {
        world.time() >= (self.record.looks + 1) as f64 * self.lasting / LOOKS as f64
    }

    fn look(&mut self, view: View) {
        let world = view.world;
        let offered = (0..self.emitters)
            .map(|emitter| world.emitted(emitter).mass + world.shortfall(emitter).mass);
        let now = Look {
            time: world.time(),
            offered: offered.sum(),
            arrived: self
                .sinks
                .iter()
                .map(|&sink| world.drained(sink).mass)
                .sum(),
        };
        self.record.looks += 1;
        self.record.window.push(now);
        if self.record.window.len() > LOOKS {
            let first = self.record.window.remove(0);
            self.judge(world, [first, now]);
        }
    }

    fn warning(&self, name: &str, view: View) -> Option<String> {
        let lasting = figure(self.lasting);
        if view.world.time() >= view.setup.scene.duration && self.record.looks < 2 * LOOKS as u64 {
            return Some(format!(
                "the run is too short for `{name}` to tell a blockage, as it judges flows over {lasting} s; \
                 raise `duration` to three times that, or lower `lasting`"
            ));
        }
        let (since, [x, y, z]) = (
            figure(self.record.since?),
            self.place(view.world).to_array().map(figure),
        );
        Some(format!(
            "`{name}` finds a blockage: since {since} s, material has backed up or hung above ({x}, {y}, {z}); \
             if it may only be filling a dead zone or be on its way, run for longer"
        ))
    }

    fn save(&self, name: &str, state: &mut State) {
        state.put(&format!("{name}.record"), &self.record);
    }

    fn restore(&mut self, name: &str, state: &State) -> Result<(), StateError> {
        self.record = state.get(&format!("{name}.record"))?;
        Ok(())
    }
}
