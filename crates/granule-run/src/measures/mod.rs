//! The scene's `measures`, taken as a run goes. They only read the simulation.

mod load;
mod shape;
mod streams;
mod tracks;

use granule_format::{Description, Measure, Region, unknown_variant};
use granule_measure::Zone;
use granule_results::names::measure_column;
use granule_world::{Particle, State, StateError, World};
use serde_json::{Map, Value, json};

use crate::model::{Model, View};
use tracks::{Move, Tracks};

/// A number that a measure gives, with its name and the way in which it is reported.
#[derive(Clone, Copy)]
enum Quantity {
    /// A value at one moment, which is reported as it is read.
    Level(&'static str),
    /// A value that is read as its integral over the run so far, and reported as a mean over time.
    Rate(&'static str),
    /// Like a `Rate`, but the mean is over the time that the steps' forces stand for, which lags by half a step.
    Force(&'static str),
}

/// The running state of one of the scene's measures.
trait Gauge: Send + Sync {
    fn quantities(&self) -> &'static [Quantity];

    /// A value for each quantity, or NaN where there is none.
    fn read(&self, view: View) -> Vec<f64>;

    /// Accumulates the step that the simulation has just taken.
    fn add_step(&mut self, _world: &World) {}

    /// Notes a particle that was emitted at `time`, in s, or that was there from the start if that is `None`.
    fn arrive(&mut self, _particle: &Particle, _time: Option<f64>) {}

    /// Whether the gauge needs `travel` and `depart`, for which every particle has to be tracked.
    fn follows(&self) -> bool {
        false
    }

    /// Called for each move of each particle.
    fn travel(&mut self, _step: &Move) {}

    /// Notes a particle that was removed after its `last` move. `sink` is the number of the sink that took it, if one
    /// did.
    fn depart(&mut self, _last: &Move, _sink: Option<usize>) {}

    fn save(&self, _name: &str, _state: &mut State) {}

    fn restore(&mut self, _name: &str, _state: &State) -> Result<(), StateError> {
        Ok(())
    }
}

pub(crate) struct Measures {
    /// A gauge for each measure, in the order of their names.
    gauges: Vec<Box<dyn Gauge>>,
    tracks: Tracks,
    /// Each quantity's value at the last row of the series.
    before: Vec<f64>,
}

impl Measures {
    /// Starts the measures of a simulation that is at time zero.
    pub fn new(view: View) -> Self {
        let gauge = |measure: &Measure| -> Box<dyn Gauge> {
            match measure {
                Measure::Repose { region, along, .. } => {
                    Box::new(shape::Repose::new(*region, *along))
                }
                Measure::Mixing {
                    by, sample, region, ..
                } => Box::new(shape::Mixing::new(view, by, *sample, *region)),
                Measure::Load { body, about, .. } => {
                    Box::new(load::Load::new(&view.setup.scene, body, *about))
                }
                Measure::Mass { region, .. } => Box::new(streams::Mass::new(*region)),
                Measure::Flow {
                    point,
                    normal,
                    region,
                    ..
                } => Box::new(streams::Flow::new(*point, *normal, *region)),
                Measure::Residence {
                    region, sink, from, ..
                } => Box::new(streams::Residence::new(
                    &view.setup.scene,
                    *region,
                    sink.as_deref(),
                    *from,
                )),
                _ => unknown_variant(),
            }
        };
        let mut gauges = Vec::from_iter(view.setup.scene.measures.values().map(gauge));
        Self {
            tracks: Tracks::new(view.world, &mut gauges),
            before: vec![0.0; gauges.iter().map(|gauge| gauge.quantities().len()).sum()],
            gauges,
        }
    }

    /// Adds the step that the simulation has just taken.
    pub fn add_step(&mut self, model: &mut Model) {
        self.tracks.add_step(model, &mut self.gauges);
        (self.gauges.iter_mut()).for_each(|gauge| gauge.add_step(model.stale_world()));
    }

    /// Each quantity, with the name of its measure.
    fn quantities<'a>(
        &'a self,
        scene: &'a Description,
    ) -> impl Iterator<Item = (&'a String, Quantity)> {
        (scene.measures.keys().zip(&self.gauges)).flat_map(|(name, gauge)| {
            gauge
                .quantities()
                .iter()
                .map(move |&quantity| (name, quantity))
        })
    }

    pub fn columns<'a>(&'a self, scene: &'a Description) -> impl Iterator<Item = String> {
        (self.quantities(scene)).map(
            |(
                name,
                Quantity::Level(quantity) | Quantity::Rate(quantity) | Quantity::Force(quantity),
            )| measure_column(name, quantity),
        )
    }

    fn read(&mut self, view: View) -> Vec<f64> {
        self.tracks.catch_up(view.world, &mut self.gauges);
        self.gauges
            .iter()
            .flat_map(|gauge| gauge.read(view))
            .collect()
    }

    /// A value for each column, given the time since the last row and the sum of the steps' force times, both in s.
    pub fn row(&mut self, view: View, [seconds, force_seconds]: [f64; 2]) -> Vec<f64> {
        let now = self.read(view);
        let before = std::mem::replace(&mut self.before, now.clone());
        let value = |(((_, quantity), now), before): (((_, Quantity), f64), f64)| match quantity {
            Quantity::Level(_) => now,
            Quantity::Rate(_) => (now - before) / seconds,
            Quantity::Force(_) => (now - before) / force_seconds,
        };
        self.quantities(&view.setup.scene)
            .zip(now)
            .zip(before)
            .map(value)
            .collect()
    }

    /// For each measure, its levels now and the means of its rates over the whole run.
    pub fn summary(&mut self, view: View) -> Value {
        let (values, mut all) = (self.read(view), Value::Object(Map::new()));
        for ((name, quantity), value) in self.quantities(&view.setup.scene).zip(values) {
            match quantity {
                Quantity::Level(key) => all[name][key] = json!(value),
                Quantity::Rate(key) => {
                    all[name][format!("mean_{key}")] = json!(value / view.world.time())
                }
                Quantity::Force(key) => {
                    all[name][format!("mean_{key}")] = json!(value / view.world.total_force_time())
                }
            }
        }
        all
    }

    pub fn save(&self, state: &mut State) {
        state.put("measures.before", &self.before);
        self.tracks.save(state);
        for (number, gauge) in self.gauges.iter().enumerate() {
            gauge.save(&format!("measures.{number}"), state);
        }
    }

    pub fn restore(&mut self, state: &State) -> Result<(), StateError> {
        self.before = state.get_list("measures.before", self.before.len())?;
        self.tracks.restore(state)?;
        (self.gauges.iter_mut().enumerate())
            .try_for_each(|(number, gauge)| gauge.restore(&format!("measures.{number}"), state))
    }
}

fn zone(given: Region) -> Zone {
    Zone::new(given.geometry())
}

/// A particle's entry in a list that is indexed by element number. The list grows to hold it.
fn entry<'a, T: Default>(list: &'a mut Vec<T>, particle: &Particle) -> &'a mut T {
    let element = particle.element() as usize;
    if list.len() <= element {
        list.resize_with(element + 1, T::default);
    }
    &mut list[element]
}
