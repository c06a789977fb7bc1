//! What a model is trained on (sections 4.2 and 4.3).

use std::collections::BTreeMap;

use glam::{DVec3, Vec3};
use granule_measure::Grid;

use crate::RomError;
use crate::error::require;

/// What all samples have in common.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Setup {
    /// The grid, at the place that it has before the body that it follows moves.
    pub grid: Grid,
    /// The names of the controls.
    pub controls: Vec<String>,
    /// The names of the bodies whose loads are learned.
    pub bodies: Vec<String>,
    /// The names of the outlets whose intake is learned, in the order in which the world numbers them.
    pub outlets: Vec<String>,
    /// The time that each sample is a mean over, in s. It is needed only if there are outlets.
    pub sample_seconds: f64,
    /// The standard deviation of the kernel by which the samples spread a particle's mass along each axis, in m.
    pub smoothing: f64,
    /// The direction against gravity, if there is any. The model learns how the material packs under its own weight
    /// and how steeply it stands only if this is along an axis of the grid.
    pub up: Option<DVec3>,
    /// The name of the body that the grid moves with.
    pub follows: Option<String>,
    /// Other facts about the training runs, which the model stores so that a caller can tell where it applies.
    pub facts: BTreeMap<String, String>,
}

/// The fields, controls and loads of a resolved run, averaged over a short time.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// Each voxel's density, in kg/m³.
    pub density: Vec<f32>,
    /// Each voxel's mean velocity, in m/s.
    pub velocity: Vec<Vec3>,
    /// Each voxel's granular temperature, in m²/s².
    pub temperature: Vec<f32>,
    /// The value of each control.
    pub controls: Vec<f64>,
    /// For each body: the particles' force on it, and their torque about the grid's least corner.
    pub loads: Vec<[DVec3; 2]>,
    /// What each outlet took in.
    pub intakes: Vec<Intake>,
}

/// What an outlet took in during a sample.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Intake {
    /// The mass that entered the outlet in a second, in kg/s.
    pub rate: f64,
    /// The speed at which the outlet drew its particles, in m/s.
    pub speed: f64,
}

impl Intake {
    /// Makes an intake from its rate, in kg/s, and the outlet's speed, in m/s.
    pub fn new(rate: f64, speed: f64) -> Self {
        Self { rate, speed }
    }
}

/// Runs whose samples can be gone through several times, so that they need never all be in memory.
pub trait Runs {
    /// The number of runs.
    fn count(&self) -> usize;

    /// Calls `visit` with each sample of the run with this index.
    fn visit(&self, run: usize, visit: &mut dyn FnMut(&Sample)) -> Result<(), RomError>;
}

impl Runs for [Vec<Sample>] {
    fn count(&self) -> usize {
        self.len()
    }

    fn visit(&self, run: usize, visit: &mut dyn FnMut(&Sample)) -> Result<(), RomError> {
        self[run].iter().for_each(visit);
        Ok(())
    }
}

impl Setup {
    /// Makes a setup with a fixed grid, with z up, and with no loads or outlets to learn.
    pub fn new(grid: Grid, controls: Vec<String>) -> Self {
        Self {
            grid,
            controls,
            bodies: Vec::new(),
            outlets: Vec::new(),
            sample_seconds: 0.0,
            smoothing: 0.0,
            up: Some(DVec3::Z),
            follows: None,
            facts: BTreeMap::new(),
        }
    }
}

impl Sample {
    /// A sample of the right sizes, with everything zero.
    pub fn new(setup: &Setup) -> Self {
        let voxels = setup.grid.voxels();
        Self {
            density: vec![0.0; voxels],
            velocity: vec![Vec3::ZERO; voxels],
            temperature: vec![0.0; voxels],
            controls: vec![0.0; setup.controls.len()],
            loads: vec![[DVec3::ZERO; 2]; setup.bodies.len()],
            intakes: vec![Intake::new(0.0, 0.0); setup.outlets.len()],
        }
    }

    pub(crate) fn validate(&self, setup: &Setup) -> Result<(), RomError> {
        let lengths = [
            self.density.len(),
            self.velocity.len(),
            self.temperature.len(),
        ];
        require(
            lengths == [setup.grid.voxels(); 3]
                && self.controls.len() == setup.controls.len()
                && self.loads.len() == setup.bodies.len()
                && self.intakes.len() == setup.outlets.len(),
            "a sample does not have one value for each voxel, control, body and outlet",
        )?;
        let mut sizes = self.density.iter().chain(&self.temperature);
        let mut intakes = (self.intakes.iter()).flat_map(|intake| [intake.rate, intake.speed]);
        let is_sound = sizes.all(|value| *value >= 0.0 && value.is_finite())
            && intakes.all(|value| value >= 0.0 && value.is_finite())
            && self.velocity.iter().all(|velocity| velocity.is_finite())
            && self.controls.iter().all(|control| control.is_finite())
            && self.loads.iter().flatten().all(|load| load.is_finite());
        require(
            is_sound,
            "a sample holds a negative density, temperature or intake, or a value that is not finite",
        )
    }
}
