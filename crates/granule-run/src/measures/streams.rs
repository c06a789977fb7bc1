//! Measures of transport: the mass in a region, the flow through a plane, and residence times.

use glam::DVec3;
use granule_format::{Description, Region, Vector, number};
use granule_measure::{Durations, Zone};
use granule_world::{Particle, State, StateError};

use super::Quantity::{self, Level, Rate};
use super::{Gauge, Move, entry, zone};
use crate::model::View;

/// Tracks which particles are in a region, and since when.
struct Stays {
    zone: Zone,
    /// By element number, the time at which each particle that is inside entered, in s.
    since: Vec<Option<f64>>,
}

impl Stays {
    fn new(region: Region) -> Self {
        let (zone, since) = (zone(region), Vec::new());
        Self { zone, since }
    }

    /// Notes a new particle, and returns whether it is inside.
    fn arrive(&mut self, particle: &Particle, time: Option<f64>) -> bool {
        let is_inside = self.zone.contains(particle.position);
        *entry(&mut self.since, particle) = is_inside.then_some(time.unwrap_or(0.0));
        is_inside
    }

    /// Follows a move. Returns whether the particle entered, and, if it left, the times at which its stay began and
    /// ended.
    fn travel(&mut self, step: &Move) -> (bool, Option<[f64; 2]>) {
        let since = entry(&mut self.since, step.particle);
        let is_inside = self.zone.contains(step.stride.end());
        let was_inside = since.is_some();
        if was_inside && is_inside {
            return (false, None);
        }
        // A move that only grazes the region may not be found to meet it, though one of its ends is inside.
        let grazed = (was_inside || is_inside).then_some([f64::from(is_inside); 2]);
        let Some([entry, exit]) = step.stride.within(&self.zone).or(grazed) else {
            return (false, None);
        };
        let began = since.unwrap_or(step.time_at(entry));
        *since = is_inside.then_some(began);
        let stay = (!is_inside).then_some([began, step.time_at(exit)]);
        (!was_inside, stay)
    }

    /// Forgets a removed particle. Returns the time at which it entered, if it was inside.
    fn depart(&mut self, particle: &Particle) -> Option<f64> {
        entry(&mut self.since, particle).take()
    }
}

pub(super) struct Mass {
    stays: Stays,
    /// The mass that has entered the region, and the mass that has left it, in kg.
    entered: f64,
    left: f64,
}

impl Mass {
    pub fn new(region: Region) -> Self {
        Self {
            stays: Stays::new(region),
            entered: 0.0,
            left: 0.0,
        }
    }
}

impl Gauge for Mass {
    fn quantities(&self) -> &'static [Quantity] {
        &[
            Level("mass"),
            Level("particles"),
            Rate("inflow"),
            Rate("outflow"),
        ]
    }

    fn read(&self, view: View) -> Vec<f64> {
        let inside = (0..)
            .zip(&self.stays.since)
            .filter_map(|(element, since)| since.and(view.world.particle(element)));
        let (mass, count) = inside.fold((0.0, 0.0), |(mass, count), particle| {
            (mass + particle.mass(), count + 1.0)
        });
        vec![mass, count, self.entered, self.left]
    }

    fn arrive(&mut self, particle: &Particle, time: Option<f64>) {
        if self.stays.arrive(particle, time) && time.is_some() {
            self.entered += particle.mass();
        }
    }

    fn follows(&self) -> bool {
        true
    }

    fn travel(&mut self, step: &Move) {
        let (has_entered, stay) = self.stays.travel(step);
        self.entered += f64::from(has_entered) * step.particle.mass();
        self.left += f64::from(stay.is_some()) * step.particle.mass();
    }

    fn depart(&mut self, last: &Move, _: Option<usize>) {
        self.left += (self.stays.depart(last.particle)).map_or(0.0, |_| last.particle.mass());
    }

    fn save(&self, name: &str, state: &mut State) {
        state.put(&format!("{name}.since"), &self.stays.since);
        state.put(&format!("{name}.entered"), &self.entered);
        state.put(&format!("{name}.left"), &self.left);
    }

    fn restore(&mut self, name: &str, state: &State) -> Result<(), StateError> {
        self.stays.since = state.get(&format!("{name}.since"))?;
        self.entered = state.get(&format!("{name}.entered"))?;
        self.left = state.get(&format!("{name}.left"))?;
        Ok(())
    }
}

pub(super) struct Flow {
    point: DVec3,
    normal: DVec3,
    /// If given, only crossings inside this region count.
    gate: Option<Zone>,
    /// The mass that has crossed along the normal, minus the mass that has crossed against it, in kg.
    total: f64,
}

impl Flow {
    pub fn new(point: Vector, normal: Vector, gate: Option<Region>) -> Self {
        Self {
            point: point.into(),
            normal: normal.into(),
            gate: gate.map(zone),
            total: 0.0,
        }
    }

    /// The number of times that a move crosses along the normal, less those against it.
    pub fn crossings(&self, step: &Move) -> f64 {
        (step.stride).crossing(self.point, self.normal, self.gate.as_ref())
    }
}

impl Gauge for Flow {
    fn quantities(&self) -> &'static [Quantity] {
        &[Rate("flow"), Level("total")]
    }

    fn read(&self, _: View) -> Vec<f64> {
        vec![self.total; 2]
    }

    fn follows(&self) -> bool {
        true
    }

    fn travel(&mut self, step: &Move) {
        self.total += step.particle.mass() * self.crossings(step);
    }

    fn save(&self, name: &str, state: &mut State) {
        state.put(&format!("{name}.total"), &self.total);
    }

    fn restore(&mut self, name: &str, state: &State) -> Result<(), StateError> {
        self.total = state.get(&format!("{name}.total"))?;
        Ok(())
    }
}

pub(super) struct Residence {
    /// The stays in progress. With a sink, the zone is the sink's region, and each stay begins when the particle is
    /// made.
    stays: Stays,
    sink: Option<usize>,
    /// Stays that began before this time, in s, do not count.
    from: f64,
    durations: Durations,
}

impl Residence {
    pub fn new(scene: &Description, region: Option<Region>, sink: Option<&str>, from: f64) -> Self {
        let region = region.or(sink.map(|name| scene.sinks[name]));
        Self {
            stays: Stays::new(region.expect("a checked scene gives a region or a sink")),
            sink: sink.map(|name| number(&scene.sinks, name)),
            from,
            durations: Durations::default(),
        }
    }

    fn count(&mut self, [began, ended]: [f64; 2]) {
        if began >= self.from {
            self.durations.add(ended - began);
        }
    }
}

impl Gauge for Residence {
    fn quantities(&self) -> &'static [Quantity] {
        &[
            Level("count"),
            Level("mean"),
            Level("deviation"),
            Level("p10"),
            Level("p50"),
            Level("p90"),
        ]
    }

    fn read(&self, _: View) -> Vec<f64> {
        let all = &self.durations;
        let moments = [Some(all.count() as f64), all.mean(), all.deviation()];
        let percentiles = [10, 50, 90].map(|percent| all.percentile(percent));
        let values = moments.into_iter().chain(percentiles);
        values.map(|value| value.unwrap_or(f64::NAN)).collect()
    }

    fn arrive(&mut self, particle: &Particle, time: Option<f64>) {
        match self.sink {
            Some(_) => *entry(&mut self.stays.since, particle) = time.or(Some(0.0)),
            None => _ = self.stays.arrive(particle, time),
        }
    }

    fn follows(&self) -> bool {
        true
    }

    fn travel(&mut self, step: &Move) {
        if self.sink.is_none()
            && let (_, Some(stay)) = self.stays.travel(step)
        {
            self.count(stay);
        }
    }

    fn depart(&mut self, last: &Move, sink: Option<usize>) {
        let Some(began) = self.stays.depart(last.particle) else {
            return;
        };
        if self.sink.is_none() {
            self.count([began, last.time_at(1.0)]);
        } else if self.sink == sink {
            let inside = last.stride.within(&self.stays.zone);
            self.count([began, last.time_at(inside.map_or(1.0, |span| span[0]))]);
        }
    }

    fn save(&self, name: &str, state: &mut State) {
        state.put(&format!("{name}.since"), &self.stays.since);
        state.put(&format!("{name}.durations"), &self.durations.suspend());
    }

    fn restore(&mut self, name: &str, state: &State) -> Result<(), StateError> {
        self.stays.since = state.get(&format!("{name}.since"))?;
        let name = format!("{name}.durations");
        let resumed = Durations::resume(&state.get::<Vec<f64>>(&name)?);
        let restored = resumed.map(|durations| self.durations = durations);
        StateError::unless(restored.is_ok(), &name)
    }
}
