//! The scene's `measures`, taken as a run goes. They only read the simulation.

mod blockage;
mod load;
mod shape;
mod sizes;
mod steady;
mod streams;
mod tracks;
mod wear;

use std::iter::repeat;
use std::path::Path;

use granule_format::{Description, Measure, Region, unknown_variant};
use granule_measure::{Ball, Zone};
use granule_results::RunError;
use granule_results::names::measure_column;
use granule_world::{Particle, Reductions, State, StateError, World};
use serde_json::{Map, Value, json};

use crate::model::View;
use crate::surfaces::SurfaceMap;
use blockage::Blockage;
use load::Load;
use shape::{Bulk, Mixing, Repose};
use sizes::Sizes;
use steady::{Mark, Steady};
use streams::{Flow, Mass, Residence};
use tracks::{Move, Sighting};
use wear::Wear;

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
    fn add_step(&mut self, _world: &World, _reductions: &Reductions) {}

    /// Whether it wants to [`look`](Self::look) after this step. Parked particles may be out of date here.
    fn is_due(&self, _world: &World) -> bool {
        false
    }

    /// Takes in the whole simulation, with every particle up to date.
    fn look(&mut self, _view: View) {}

    /// What a user must know of the measure with this `name`, such as why its figures may be off.
    fn warning(&self, _name: &str, _view: View) -> Option<String> {
        None
    }

    /// What it has summed on a body's surface so far, if it does that.
    fn map(&self, _view: View) -> Option<SurfaceMap> {
        None
    }

    /// Writes its own files into the folder of a `run`, under the `name` of its measure.
    fn write(&self, view: View, run: &Path, name: &str) -> Result<(), RunError> {
        self.map(view).map_or(Ok(()), |map| map.save(run, name))
    }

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
    /// Whether any gauge follows particles.
    is_tracking: bool,
    /// Where each particle was last seen, by element number.
    sightings: Vec<Option<Sighting>>,
    /// Each quantity's value at the last row of the series.
    before: Vec<f64>,
    steady: Steady,
}

impl Measures {
    /// Starts the measures of a simulation that is at time zero.
    pub fn new(view: View) -> Self {
        let scene = &view.setup.scene;
        let gauge = |measure: &Measure| -> Box<dyn Gauge> {
            match measure {
                Measure::Repose { region, along, .. } => Box::new(Repose {
                    zone: region.map(zone),
                    along: along.map(Into::into),
                }),
                Measure::Mixing {
                    by, sample, region, ..
                } => Box::new(Mixing::new(view, by, *sample, *region)),
                Measure::Load { body, about, .. } => Box::new(Load::new(scene, body, *about)),
                Measure::Mass { region, .. } => Box::new(Mass::new(*region)),
                Measure::Flow {
                    point,
                    normal,
                    region,
                    ..
                } => Box::new(Flow::new(*point, *normal, *region)),
                Measure::Residence {
                    region, sink, from, ..
                } => Box::new(Residence::new(scene, *region, sink.as_deref(), *from)),
                Measure::Wear {
                    body,
                    law,
                    from,
                    size,
                    ..
                } => Box::new(Wear::new(view, body, *law, *from, *size)),
                Measure::Sizes {
                    sink, flow, from, ..
                } => Box::new(Sizes::new(scene, sink.as_deref(), flow.as_deref(), *from)),
                Measure::Bulk { region, .. } => Box::new(Bulk::new(*region)),
                Measure::Blockage {
                    spillage,
                    region,
                    lasting,
                    ..
                } => Box::new(Blockage::new(view, spillage, *region, *lasting)),
                _ => unknown_variant(),
            }
        };
        let gauges = Vec::from_iter(scene.measures.values().map(gauge));
        let mut measures = Self {
            is_tracking: gauges.iter().any(|gauge| gauge.follows()),
            sightings: Vec::new(),
            before: vec![0.0; gauges.iter().map(|gauge| gauge.quantities().len()).sum()],
            steady: Steady::default(),
            gauges,
        };
        if !measures.gauges.is_empty() {
            (view.world.particles()).for_each(|particle| measures.arrive(particle, 0, None));
        }
        if measures.is_batch_due(scene, view.world) {
            measures.begin_batch(view);
        }
        measures
    }

    fn is_batch_due(&self, scene: &Description, world: &World) -> bool {
        (scene.output.steady_from).is_some_and(|from| self.steady.is_due(world, from))
    }

    fn begin_batch(&mut self, view: View) {
        self.catch_up(view.world);
        // A gauge that has only levels may be costly to read.
        let read = |gauge: &dyn Gauge| match gauge
            .quantities()
            .iter()
            .all(|quantity| matches!(quantity, Quantity::Level(_)))
        {
            true => vec![0.0; gauge.quantities().len()],
            false => gauge.read(view),
        };
        let values = self.gauges.iter().flat_map(|gauge| read(gauge.as_ref()));
        self.steady.add(Mark::new(view.world, values.collect()));
    }

    /// Each quantity, with the name of its measure.
    fn quantities<'a>(
        &'a self,
        scene: &'a Description,
    ) -> impl Iterator<Item = (&'a String, Quantity)> {
        (scene.measures.keys().zip(&self.gauges))
            .flat_map(|(name, gauge)| repeat(name).zip(gauge.quantities().iter().copied()))
    }

    pub fn columns<'a>(&'a self, scene: &'a Description) -> impl Iterator<Item = String> {
        self.quantities(scene).map(|(name, quantity)| {
            let (Quantity::Level(key) | Quantity::Rate(key) | Quantity::Force(key)) = quantity;
            measure_column(name, key)
        })
    }

    fn read(&mut self, view: View) -> Vec<f64> {
        self.catch_up(view.world);
        Vec::from_iter(self.gauges.iter().flat_map(|gauge| gauge.read(view)))
    }

    /// A value for each column, given the time since the last row and the sum of the steps' force times, both in s.
    pub fn row(&mut self, view: View, [seconds, force_seconds]: [f64; 2]) -> Vec<f64> {
        let now = self.read(view);
        let before = std::mem::replace(&mut self.before, now.clone());
        let values = self.quantities(&view.setup.scene).zip(now).zip(before);
        Vec::from_iter(values.map(|(((_, quantity), now), before)| match quantity {
            Quantity::Level(_) => now,
            Quantity::Rate(_) => (now - before) / seconds,
            Quantity::Force(_) => (now - before) / force_seconds,
        }))
    }

    /// For each measure, its levels now and the means of its rates, over the whole run or with their errors over its steady part.
    pub fn summary(&mut self, view: View) -> Value {
        let (values, mut all) = (self.read(view), Value::Object(Map::new()));
        let (now, world) = (Mark::new(view.world, values.clone()), view.world);
        let quantities = self.quantities(&view.setup.scene).zip(values);
        for (index, ((name, quantity), value)) in quantities.enumerate() {
            let (key, clock) = match quantity {
                Quantity::Level(key) => {
                    all[name][key] = json!(value);
                    continue;
                }
                Quantity::Rate(key) => (format!("mean_{key}"), 0),
                Quantity::Force(key) => (format!("mean_{key}"), 1),
            };
            all[name][&key] = json!(value / [world.time(), world.total_force_time()][clock]);
            if view.setup.scene.output.steady_from.is_some() {
                let [mean, error] = self.steady.estimate(&now, index, clock);
                all[name][&key] = json!(mean);
                all[name][key + "_error"] = json!(error);
            }
        }
        all
    }

    /// What is in doubt about the measures, each with a fix.
    pub fn warnings(&self, view: View) -> Vec<String> {
        let scene = &view.setup.scene;
        let named = || scene.measures.iter().zip(&self.gauges);
        let starts = named().filter_map(|((name, measure), _)| match *measure {
            Measure::Wear { from, .. } | Measure::Sizes { from, .. } => {
                Some((format!("measures.{name}.from"), from))
            }
            _ => None,
        });
        let steady = (scene.output.steady_from).map(|from| ("output.steady_from".to_owned(), from));
        let late = starts
            .chain(steady)
            .filter(|start| start.1 > 0.0 && start.1 >= scene.duration);
        late.map(|(key, _)| format!("`{key}` is not before the end of the run, so nothing was counted; lower it, or raise `duration`"))
            .chain(named().filter_map(|((name, _), gauge)| gauge.warning(name, view)))
            .collect()
    }

    /// Writes the files that measures have of their own.
    pub fn write(&mut self, view: View, run: &Path) -> Result<(), RunError> {
        self.catch_up(view.world);
        let mut named = view.setup.scene.measures.keys().zip(&self.gauges);
        named.try_for_each(|(name, gauge)| gauge.write(view, run, name))
    }

    /// The maps of surfaces, each with the number and name of its measure.
    pub fn maps<'a>(
        &'a self,
        view: View<'a>,
    ) -> impl Iterator<Item = (usize, &'a str, SurfaceMap)> {
        let named = view
            .setup
            .scene
            .measures
            .keys()
            .zip(&self.gauges)
            .enumerate();
        named.filter_map(move |(number, (name, gauge))| {
            Some((number, name.as_str(), gauge.map(view)?))
        })
    }

    pub fn save(&self, state: &mut State) {
        state.put("measures.before", &self.before);
        state.put("measures.steady", &self.steady);
        state.put("measures.sightings", &self.sightings);
        for (number, gauge) in self.gauges.iter().enumerate() {
            gauge.save(&format!("measures.{number}"), state);
        }
    }

    pub fn restore(&mut self, state: &State) -> Result<(), StateError> {
        self.sightings = state.get("measures.sightings")?;
        for (number, gauge) in self.gauges.iter_mut().enumerate() {
            gauge.restore(&format!("measures.{number}"), state)?;
        }
        let count = self
            .gauges
            .iter()
            .map(|gauge| gauge.quantities().len())
            .sum();
        self.before = state.get_list("measures.before", count)?;
        self.steady = state.get_if_saved("measures.steady")?.unwrap_or_default();
        StateError::unless(self.steady.has_quantities(count), "measures.steady")
    }
}

pub(crate) fn ball(particle: &Particle) -> Ball {
    Ball {
        position: particle.position,
        diameter: particle.diameter,
        mass: particle.mass(),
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
