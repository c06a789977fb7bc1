//! The scenes on which rigid aggregates are judged: those of the gauntlet, and those of a plant.

use anyhow::Result;

use super::families::{self, Entry};
use super::plant::{self, Plant};
use super::quantity::{Quantity, Signal};
use super::random::Random;
use super::scene_file;
use crate::results::Results;

type PlantFamily = (&'static str, fn(&mut Random) -> Plant);

const PLANTS: [PlantFamily; 4] = [
    ("belt", plant::belt::draw),
    ("stockpile", plant::stockpile::draw),
    ("bin", plant::bin::draw),
    ("tool", plant::tool::draw),
];

/// Each round has one scene from each of the gauntlet's families, and this many from each of a plant's, as much merges there.
const PLANT_SHARE: usize = 2;

pub fn family_names() -> Vec<&'static str> {
    let machines = super::machines::ALL.iter().map(|family| family.0);
    let plants = PLANTS.iter().map(|family| family.0).chain(machines);
    Vec::from_iter(families::ALL.iter().map(|family| family.0).chain(plants))
}

/// One numbered scene, which depends only on the seed and the number.
pub enum Case {
    Gauntlet(Entry),
    Plant { seed: u64, index: usize },
}

/// A case with its grains in one arrangement.
pub struct Arranged {
    pub text: String,
    pub description: String,
    pub bodies: Vec<&'static str>,
    pub quantity: Quantity,
    /// The SI values of the units in which the quantity's times and its signal are given.
    time_unit: f64,
    signal_unit: f64,
}

impl Case {
    pub fn list(seed: u64, count: usize) -> Vec<Self> {
        let mut entries = Entry::list(seed, count).into_iter().map(Self::Gauntlet);
        let mut plants = (0..).map(|index| Self::Plant { seed, index });
        let mut cases = Vec::new();
        while cases.len() < count {
            cases.extend(entries.by_ref().take(families::ALL.len()));
            cases.extend(plants.by_ref().take(PLANT_SHARE * PLANTS.len()));
        }
        cases.truncate(count);
        cases
    }

    pub fn family(&self) -> &'static str {
        match self {
            Self::Gauntlet(entry) => entry.family(),
            Self::Plant { index, .. } => PLANTS[index % PLANTS.len()].0,
        }
    }

    pub fn name(&self) -> String {
        match self {
            Self::Gauntlet(entry) => entry.name(),
            Self::Plant { index, .. } => format!("{}-{:02}", self.family(), index / PLANTS.len()),
        }
    }

    pub fn arranged(&self, arrangement: u64) -> Arranged {
        match self {
            Self::Gauntlet(entry) => {
                let scene = entry.scene(arrangement);
                Arranged {
                    text: scene_file::text(&scene),
                    bodies: Vec::from_iter(scene.bodies.iter().map(|body| body.name)),
                    quantity: scene.quantity,
                    time_unit: scene.units.time(),
                    signal_unit: scene.quantity.signal.unit(&scene.units),
                    description: scene.description,
                }
            }
            &Self::Plant { seed, index } => {
                let (_, draw) = PLANTS[index % PLANTS.len()];
                let plant = draw(&mut Random::new(&[seed, u64::MAX, index as u64]));
                Arranged {
                    text: plant.text(arrangement),
                    quantity: plant.quantity,
                    time_unit: plant.time_unit(),
                    signal_unit: 1.0,
                    bodies: plant.body_names,
                    description: plant.description,
                }
            }
        }
    }
}

impl Arranged {
    /// The bulk quantity of a run, in the scene's units.
    pub fn bulk(&self, run: &Results) -> Result<f64> {
        let column = scene_file::column(self.quantity.signal);
        Ok(self
            .quantity
            .of(&self.record(run, &column, self.signal_unit)?))
    }

    /// The mean force on a body, in N, over the time in which the bulk quantity is read.
    pub fn load(&self, run: &Results, body: &str) -> Result<glam::DVec3> {
        let mean = Signal::Drag("").mean("", self.quantity.start);
        let along =
            |axis| anyhow::Ok(mean.of(&self.record(run, &format!("force_{body}_{axis}"), 1.0)?));
        Ok(glam::dvec3(along("x")?, along("y")?, along("z")?))
    }

    fn record(&self, run: &Results, column: &str, unit: f64) -> Result<Vec<[f64; 2]>> {
        let scaled = |[time, value]: [f64; 2]| [time / self.time_unit, value / unit];
        Ok(run.column(column)?.into_iter().map(scaled).collect())
    }
}
