//! A trained model, and its file.

use std::collections::BTreeMap;
use std::path::Path;

use granule_io::{Archive, ArchiveError};
use granule_measure::Grid;
use serde::{Deserialize, Serialize};

use crate::{RomError, Setup};

const ARCHIVE: Archive = Archive {
    kind: "velocity-field-model",
    version: 1,
};

/// A voxel counts as occupied from this share of the bulk density. At this level, densities found by plain averaging
/// and by trilinear weights agree on where the surface is.
const OCCUPIED: f64 = 0.25;

/// The share of a voxel that the fastest material may cross between predictions.
const COURANT: f64 = 0.3;

/// The number of values predicted for a voxel: its velocity, and the root of its granular temperature.
pub(crate) const PER_VOXEL: usize = 4;

/// The number of values predicted for a body: force and torque.
pub(crate) const PER_BODY: usize = 6;

/// A control, with the values that training saw.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Control {
    /// The control's name.
    pub name: String,
    /// The least and the greatest value in the training samples.
    pub range: [f64; 2],
}

/// How well the ridge regression fits with one penalty λ.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Score {
    /// λ, for controls that are scaled to a greatest size of 1.
    pub penalty: f64,
    /// R² on the runs that the regression was fitted to.
    pub training: f64,
    /// R² on the runs that were held out of the fit.
    pub held_out: f64,
}

/// How training went. The model itself is then fitted to all runs with the best λ.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Scores {
    /// The number of runs.
    pub runs: usize,
    /// The number of runs that were held out.
    pub held_out_runs: usize,
    /// The number of samples in all.
    pub samples: usize,
    /// The scores of the velocity field, by ascending λ.
    pub field: Vec<Score>,
    /// The scores of the loads on bodies, by ascending λ. Empty if no loads were learned.
    pub loads: Vec<Score>,
}

impl Score {
    /// The score with the highest R² on held-out runs.
    pub fn best(scores: &[Self]) -> Option<Self> {
        scores
            .iter()
            .copied()
            .max_by(|a, b| a.held_out.total_cmp(&b.held_out))
    }
}

/// The header of a model's file. The names of its fields are part of the format.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Header {
    pub min: [f64; 3],
    pub max: [f64; 3],
    pub counts: [usize; 3],
    pub controls: Vec<Control>,
    pub bodies: Vec<String>,
    pub follows: Option<String>,
    pub facts: BTreeMap<String, String>,
    pub scores: Scores,
    pub bulk_density: f64,
    pub greatest_speed: f64,
    /// The voxels whose occupancy is an input of the regression, and the voxels whose motion it predicts.
    pub sensed: Vec<u32>,
    pub moved: Vec<u32>,
}

/// Velocities, granular temperature and loads as functions of occupancy and controls (Eq. 19).
///
/// The field is a sum of products of a control and an occupancy, or of a control alone, so with no control nothing
/// moves. Loads also have terms with no control, as a heap weighs on a blade at any speed.
#[derive(Clone, Debug, PartialEq)]
pub struct Model {
    pub(crate) header: Header,
    pub(crate) grid: Grid,
    /// The field's coefficients, indexed by sensed voxel (the last is a constant that is always occupied), then by
    /// control, then by predicted value.
    pub(crate) field: Vec<f32>,
    /// The loads' coefficients, indexed like the field's, with one more control that is always 1.
    pub(crate) loads: Vec<f32>,
}

impl Header {
    pub fn new(setup: &Setup) -> Self {
        let control = |name: &String| Control {
            name: name.clone(),
            range: [f64::INFINITY, f64::NEG_INFINITY],
        };
        Self {
            min: setup.grid.min().into(),
            max: setup.grid.max().into(),
            counts: setup.grid.counts(),
            controls: setup.controls.iter().map(control).collect(),
            bodies: setup.bodies.clone(),
            follows: setup.follows.clone(),
            facts: setup.facts.clone(),
            scores: Scores::default(),
            bulk_density: 0.0,
            greatest_speed: 0.0,
            sensed: Vec::new(),
            moved: Vec::new(),
        }
    }

    /// The density from which a voxel counts as occupied, in kg/m³.
    pub fn threshold(&self) -> f32 {
        (OCCUPIED * self.bulk_density) as f32
    }

    /// Divides each control by its greatest magnitude in training, as the regression expects.
    pub fn scaled(&self, controls: &[f64]) -> impl Iterator<Item = f64> {
        let scale = |control: &Control| control.range[1].max(-control.range[0]);
        let scales = self.controls.iter().map(scale);
        let scaled = |(value, scale): (&f64, f64)| if scale > 0.0 { value / scale } else { 0.0 };
        controls.iter().zip(scales).map(scaled)
    }

    /// The number of coefficients for each sensed voxel, in the field's regression and in the loads'.
    pub fn blocks(&self) -> [usize; 2] {
        let controls = self.controls.len();
        [
            controls * PER_VOXEL * self.moved.len(),
            (controls + 1) * PER_BODY * self.bodies.len(),
        ]
    }
}

impl Model {
    /// Reads a file that [`save`](Self::save) wrote.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, RomError> {
        let (header, payload): (Header, _) = ARCHIVE.read(path.as_ref())?;
        let numbers = payload.as_chunks().0.iter();
        let mut field = Vec::from_iter(numbers.map(|bytes| f32::from_le_bytes(*bytes)));
        let blocks = header.blocks();
        let lengths = blocks.map(|block| block.saturating_mul(header.sensed.len() + 1));
        let is_positive = |value: f64| value.is_normal() && value > 0.0;
        let fits = |grid: &Grid| {
            let mut voxels = header.sensed.iter().chain(&header.moved);
            lengths[0].checked_add(lengths[1]) == Some(field.len())
                && lengths[0] > 0
                && voxels.all(|&voxel| (voxel as usize) < grid.voxels())
                && is_positive(header.bulk_density)
                && is_positive(header.greatest_speed)
                && field.iter().all(|value| value.is_finite())
        };
        let grid = Grid::new(header.min.into(), header.max.into(), header.counts);
        let Some(grid) = grid.ok().filter(fits) else {
            let cause = "its parts do not fit together; train it again";
            return Err(ArchiveError::new(path.as_ref(), cause).into());
        };
        Ok(Self {
            loads: field.split_off(lengths[0]),
            header,
            grid,
            field,
        })
    }

    /// Writes the model to a file, with a version and a checksum.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), RomError> {
        let numbers = self.field.iter().chain(&self.loads);
        let payload = Vec::from_iter(numbers.flat_map(|value| value.to_le_bytes()));
        Ok(ARCHIVE.write(path.as_ref(), &self.header, &payload)?)
    }

    /// The setup that the model was trained with.
    pub fn setup(&self) -> Setup {
        let names = self.controls().iter().map(|control| control.name.clone());
        Setup {
            grid: self.grid,
            controls: names.collect(),
            bodies: self.header.bodies.clone(),
            follows: self.header.follows.clone(),
            facts: self.header.facts.clone(),
        }
    }

    /// The controls, in the order in which the model takes their values.
    pub fn controls(&self) -> &[Control] {
        &self.header.controls
    }

    /// How training went.
    pub fn scores(&self) -> &Scores {
        &self.header.scores
    }

    /// The density of the packed material, in kg/m³.
    pub fn bulk_density(&self) -> f64 {
        self.header.bulk_density
    }

    /// A time between predictions, in s, in which the fastest material of training crosses under a third of a voxel.
    pub fn suggested_interval(&self) -> f64 {
        let divided = (0..3)
            .filter(|&axis| self.grid.counts()[axis] > 1)
            .map(|axis| self.grid.spacing()[axis]);
        COURANT * divided.fold(self.grid.spacing().max_element(), f64::min)
            / self.header.greatest_speed
    }
}
