//! The sizes and materials of what a sink takes, or of what passes a plane.

use std::collections::BTreeMap;
use std::f64::consts::PI;
use std::path::Path;

use granule_format::{Description, Measure, number};
use granule_io::TableWriter;
use granule_results::RunError;
use granule_results::measures::{SIZE_COLUMNS, SIZES, table_path};
use granule_world::{Particle, State, StateError};

use super::Quantity::{self, Level};
use super::streams::Flow;
use super::{Gauge, Move};
use crate::model::View;

/// The number of classes from one diameter to twice that.
const CLASSES_PER_DOUBLING: f64 = 32.0;

/// This is added to a class's number, so that none is negative.
const CLASS_OF_A_METRE: f64 = 65_536.0;

enum Source {
    Sink(usize),
    Flow(Flow),
}

pub(super) struct Sizes {
    source: Source,
    /// Nothing counts before this time, in s.
    from: f64,
    /// By material number, in kg/m³.
    densities: Vec<f64>,
    /// By id, the mass of each clump that is there, in kg, and the number of its spheres that are.
    clumps: BTreeMap<u64, (f64, u32)>,
    /// By class and material, the mass in kg and the sum of mass times diameter.
    classes: BTreeMap<(u32, usize), [f64; 2]>,
}

/// One class of size, with the mean of its diameters by mass.
struct Row {
    diameter: f64,
    mass: f64,
    by_material: Vec<f64>,
}

impl Sizes {
    pub fn new(scene: &Description, sink: Option<&str>, flow: Option<&str>, from: f64) -> Self {
        let source = match (sink, flow.map(|name| &scene.measures[name])) {
            (
                _,
                Some(Measure::Flow {
                    point,
                    normal,
                    region,
                    ..
                }),
            ) => Source::Flow(Flow::new(*point, *normal, *region)),
            (sink, _) => Source::Sink(number(
                &scene.sinks,
                sink.expect("a checked scene gives a sink or a flow"),
            )),
        };
        Self {
            source,
            from,
            densities: scene
                .materials
                .values()
                .map(|material| material.density.unwrap_or(f64::NAN))
                .collect(),
            clumps: BTreeMap::new(),
            classes: BTreeMap::new(),
        }
    }

    /// Counts the particle of a move so many times. A clump's size is that of the sphere with its volume.
    fn count(&mut self, step: &Move, times: f64) {
        let particle = step.particle;
        if times == 0.0 || step.time_at(1.0) <= self.from {
            return;
        }
        let diameter = match particle.clump().and_then(|clump| self.clumps.get(&clump)) {
            Some((mass, _)) => libm::cbrt(6.0 / PI * mass / self.densities[particle.material]),
            None => particle.diameter,
        };
        let class = (libm::log2(diameter) * CLASSES_PER_DOUBLING + CLASS_OF_A_METRE).round() as u32;
        let [mass, moment] = self.classes.entry((class, particle.material)).or_default();
        *mass += times * particle.mass();
        *moment += times * particle.mass() * diameter;
    }

    /// The classes that have any mass, from the finest.
    fn rows(&self) -> Vec<Row> {
        let entries = Vec::from_iter(&self.classes);
        let rows = entries.chunk_by(|a, b| a.0.0 == b.0.0).map(|class| {
            let (mut by_material, mut moment) = (vec![0.0; self.densities.len()], 0.0);
            for &(&(_, material), sums) in class {
                (by_material[material], moment) = (sums[0], moment + sums[1]);
            }
            let (mass, middle) = (
                by_material.iter().sum::<f64>(),
                f64::from(class[0].0.0) - CLASS_OF_A_METRE,
            );
            // What has gone both ways through a plane may nearly cancel.
            let [least, greatest] =
                [-0.5, 0.5].map(|end| libm::exp2((middle + end) / CLASSES_PER_DOUBLING));
            Row {
                diameter: (moment / mass).clamp(least, greatest),
                mass,
                by_material,
            }
        });
        rows.filter(|row| row.mass != 0.0).collect()
    }
}

/// Each row, with the share of the mass that is in it and in the finer ones.
fn passing(rows: &[Row]) -> impl Iterator<Item = (&Row, f64)> {
    let total: f64 = rows.iter().map(|row| row.mass).sum();
    rows.iter().scan(0.0, move |finer, row| {
        *finer += row.mass;
        Some((row, *finer / total))
    })
}

impl Gauge for Sizes {
    fn quantities(&self) -> &'static [Quantity] {
        &[Level("total"), Level("d10"), Level("d50"), Level("d90")]
    }

    fn read(&self, _: View) -> Vec<f64> {
        let rows = self.rows();
        let size = |share: f64| {
            passing(&rows)
                .find(|entry| entry.1 >= share)
                .map_or(f64::NAN, |entry| entry.0.diameter)
        };
        vec![
            rows.iter().fold(0.0, |sum, row| sum + row.mass),
            size(0.1),
            size(0.5),
            size(0.9),
        ]
    }

    fn arrive(&mut self, particle: &Particle, _: Option<f64>) {
        if let Some(clump) = particle.clump() {
            let (mass, spheres) = self.clumps.entry(clump).or_default();
            (*mass, *spheres) = (*mass + particle.mass(), *spheres + 1);
        }
    }

    fn follows(&self) -> bool {
        true
    }

    fn travel(&mut self, step: &Move) {
        if let Source::Flow(flow) = &self.source {
            self.count(step, flow.crossings(step));
        }
    }

    fn depart(&mut self, last: &Move, sink: Option<usize>) {
        if matches!(self.source, Source::Sink(own) if Some(own) == sink) {
            self.count(last, 1.0);
        }
        if let Some(clump) = last.particle.clump()
            && let Some((mass, spheres)) = self.clumps.remove(&clump)
            && spheres > 1
        {
            self.clumps.insert(clump, (mass, spheres - 1));
        }
    }

    fn write(&self, view: View, run: &Path, name: &str) -> Result<(), RunError> {
        let materials = Vec::from_iter(
            view.setup
                .scene
                .materials
                .keys()
                .enumerate()
                .filter(|entry| self.densities[entry.0] > 0.0),
        );
        let titles = materials.iter().map(|(_, name)| format!("mass_{name}"));
        let titles = Vec::from_iter(SIZE_COLUMNS.map(str::to_owned).into_iter().chain(titles));
        let mut table = TableWriter::create(table_path(run, SIZES, name)?, &titles)?;
        for (row, share) in passing(&self.rows()) {
            let masses = materials
                .iter()
                .map(|&(material, _)| row.by_material[material]);
            table.write_row(&Vec::from_iter(
                [row.diameter, row.mass, share].into_iter().chain(masses),
            ))?;
        }
        Ok(table.sync()?)
    }

    fn save(&self, name: &str, state: &mut State) {
        state.put(
            &format!("{name}.clumps"),
            &Vec::from_iter(self.clumps.clone()),
        );
        state.put(
            &format!("{name}.classes"),
            &Vec::from_iter(self.classes.clone()),
        );
    }

    fn restore(&mut self, name: &str, state: &State) -> Result<(), StateError> {
        self.clumps = state
            .get::<Vec<_>>(&format!("{name}.clumps"))?
            .into_iter()
            .collect();
        let name = format!("{name}.classes");
        self.classes = state.get::<Vec<_>>(&name)?.into_iter().collect();
        StateError::unless(
            self.classes.keys().all(|key| key.1 < self.densities.len()),
            &name,
        )
    }
}
