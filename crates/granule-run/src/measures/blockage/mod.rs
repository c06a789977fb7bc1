//! Whether material arches, backs up or hangs, since when, and where.
//!
//! The material is looked at several times in a sliding window. A dead zone, as in a rock box or the corners of a flat bin, neither
//! hangs over an opening nor goes on growing, and so is no blockage.

mod standing;

use glam::DVec3;
use granule_format::{Region, figure, number};
use granule_measure::Zone;
use granule_world::{Particle, State, StateError, World, stored};

use super::Quantity::{self, Level};
use super::{Gauge, zone};
use crate::model::View;
use standing::Contents;

/// The window is by default this many times √(d/g), and is looked at so many times.
const LASTING: f64 = 20.0;
const LOOKS: usize = 8;

/// Material backs up if this share of the feed goes no further.
const BACKING_UP: f64 = 0.2;

/// Fewer grains than this block nothing.
const FEWEST: usize = 10;

/// What one look found. Masses are in kg.
#[derive(Clone, Copy, Default)]
struct Look {
    time: f64,
    /// What the emitters have been asked for so far.
    offered: f64,
    /// The slow material, with all that has been spilt and all that the emitters have had no room for.
    backlog: f64,
    /// The id of the newest particle.
    newest: u64,
}

stored!(Look { "time" => time, "offered" => offered, "backlog" => backlog, "newest" => newest });

#[derive(Default)]
struct Record {
    /// The looks of the last window, and the number of all so far.
    window: Vec<Look>,
    looks: u64,
    /// The most that the region has held, in kg.
    most_held: f64,
    /// Since when there has been an arch, and since when nearly everything has stood still, in s.
    arched: Option<f64>,
    stopped: Option<f64>,
    /// When the present blockage began, in s, and where it is.
    blocked: Option<(f64, DVec3)>,
}

stored!(Record {
    "window" => window, "looks" => looks, "most_held" => most_held, "arched" => arched, "stopped" => stopped, "blocked" => blocked
});

pub(super) struct Blockage {
    /// The numbers of the sinks that take spillage.
    spillage: Vec<usize>,
    emitters: usize,
    zone: Option<Zone>,
    /// The length of the window, in s.
    lasting: f64,
    record: Record,
}

fn mass<'a>(particles: impl IntoIterator<Item = &'a &'a Particle>) -> f64 {
    (particles.into_iter()).fold(0.0, |sum, particle| sum + particle.mass())
}

impl Blockage {
    pub fn new(
        view: View,
        spillage: &[String],
        region: Option<Region>,
        lasting: Option<f64>,
    ) -> Self {
        let (least, greatest) = view.setup.overview.diameters.unwrap_or((1.0, 1.0));
        let falling = ((least * greatest).sqrt() / view.world.settings().gravity.length()).sqrt();
        Self {
            spillage: spillage
                .iter()
                .map(|name| number(&view.setup.scene.sinks, name))
                .collect(),
            emitters: view.setup.emitters.len(),
            zone: region.map(zone),
            lasting: lasting.unwrap_or(LASTING * falling),
            record: Record::default(),
        }
    }

    fn contents<'a>(&self, world: &'a World) -> Contents<'a> {
        let is_inside = |particle: &&Particle| {
            (self.zone.as_ref()).is_none_or(|zone| zone.contains(particle.position))
        };
        Contents::new(world, world.particles().filter(is_inside))
    }

    /// The look at which the backlog began to grow, if it has grown through the window by a notable share of the feed.
    fn backing_up(&self, contents: &Contents) -> Option<Look> {
        let (window, slow) = (&self.record.window, mass(&contents.slow));
        let (first, middle, last) = (window[0], window.get(LOOKS / 2)?, *window.get(LOOKS)?);
        let (offered, growth) = (last.offered - first.offered, last.backlog - first.backlog);
        // Grains come one by one, so a window's mass scatters by the root of their number.
        let scatter = (offered
            * contents
                .slow
                .iter()
                .map(|it| it.mass() * it.mass())
                .sum::<f64>()
            / slow)
            .sqrt();
        let is_growing = growth > BACKING_UP * offered + scatter
            && last.backlog > middle.backlog
            && offered > 0.0;
        // From that look on, the backlog has grown by the most beyond a share of the feed.
        let excess = |look: &&Look| look.backlog - 2.0 * BACKING_UP * look.offered;
        let before = window.iter().min_by(|a, b| excess(a).total_cmp(&excess(b)));
        before
            .copied()
            .filter(|_| is_growing && slow > 0.25 * contents.mass)
    }

    /// When the material became blocked and where, if it is.
    fn judge(&self, contents: &Contents, arch: Option<DVec3>, time: f64) -> Option<(f64, DVec3)> {
        let (record, before) = (&self.record, self.record.blocked);
        let has_lasted = |since: Option<f64>| {
            since.filter(|since| time - since >= self.lasting || before.is_some())
        };
        let found = if contents.slow.len() < FEWEST {
            None
        } else if let Some(arched) = has_lasted(record.arched).zip(arch) {
            Some(arched)
        } else if let Some(look) = self.backing_up(contents) {
            Some((look.time, contents.foot_of_heap(look.newest)))
        } else if self.emitters > 0 {
            // What was backing up stays blocked when its feed ends, unless it then runs off.
            let is_fed =
                record.window.last()?.offered > record.window[record.window.len() / 2].offered;
            let has_run_off = contents.mass < 0.9 * record.most_held;
            before.filter(|_| !has_run_off && !is_fed)
        } else {
            let stopped =
                has_lasted(record.stopped).filter(|_| contents.mass > 0.5 * record.most_held);
            stopped.map(|since| (since, contents.foot_of_heap(0)))
        };
        found.map(|(since, place)| (before.map_or(since, |before| before.0.min(since)), place))
    }
}

impl Gauge for Blockage {
    fn quantities(&self) -> &'static [Quantity] {
        &[
            Level("blocked"),
            Level("since"),
            Level("place_x"),
            Level("place_y"),
            Level("place_z"),
            Level("slow_mass"),
        ]
    }

    fn read(&self, view: View) -> Vec<f64> {
        let (since, place) = self.record.blocked.unwrap_or((f64::NAN, DVec3::NAN));
        let slow = mass(&self.contents(view.world).slow);
        vec![
            self.record.blocked.is_some().into(),
            since,
            place.x,
            place.y,
            place.z,
            slow,
        ]
    }

    fn is_due(&self, world: &World) -> bool {
        world.time() >= self.record.looks as f64 * self.lasting / LOOKS as f64
    }

    fn look(&mut self, view: View) {
        let (world, time, contents) = (view.world, view.world.time(), self.contents(view.world));
        let sum = |each: &dyn Fn(usize) -> f64| (0..self.emitters).map(each).sum::<f64>();
        let owed = sum(&|emitter| world.shortfall(emitter).mass);
        let spilt: f64 = self
            .spillage
            .iter()
            .map(|&sink| world.drained(sink).mass)
            .sum();
        let (arch, record) = (contents.arch(FEWEST), &mut self.record);
        record.looks += 1;
        record.window.push(Look {
            time,
            offered: owed + sum(&|emitter| world.emitted(emitter).mass),
            backlog: owed + spilt + mass(&contents.slow),
            newest: world.particles().map(Particle::id).max().unwrap_or(0),
        });
        record
            .window
            .drain(..record.window.len().saturating_sub(LOOKS + 1));
        record.most_held = record.most_held.max(contents.mass);
        let has_stopped =
            mass(contents.slow.iter().filter(|it| contents.stands(it))) > 0.95 * contents.mass;
        record.arched = arch.map(|_| record.arched.unwrap_or(time));
        record.stopped = has_stopped.then(|| record.stopped.unwrap_or(time));
        self.record.blocked = self.judge(&contents, arch, time);
    }

    fn warning(&self, name: &str, view: View) -> Option<String> {
        let lasting = figure(self.lasting);
        if view.world.time() >= view.setup.scene.duration && self.record.looks < 2 * LOOKS as u64 {
            return Some(format!(
                "the run is too short for `{name}` to tell a blockage, which must last {lasting} s; \
                 raise `duration` to three times that, or lower `lasting`"
            ));
        }
        let (since, place) = self.record.blocked?;
        let [since, x, y, z] = [since, place.x, place.y, place.z].map(figure);
        Some(format!(
            "`{name}` finds a blockage: since {since} s, material has backed up or hung above ({x}, {y}, {z}), so wear and loads \
             are not those of a running machine; if it may only be filling a dead zone, run for longer"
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
