//! A trained model, and its file.

use std::collections::BTreeMap;
use std::path::Path;

use granule_io::{Archive, ArchiveError};
use granule_measure::Grid;
use serde::{Deserialize, Serialize};

use crate::columns::Columns;
use crate::discharge::Discharge;
use crate::packing::Packing;
use crate::{Accuracy, RomError, Setup};

const ARCHIVE: Archive = Archive {
    kind: "velocity-field-model",
    version: 2,
};

/// A voxel counts as occupied from this share of the bulk density. At this level, densities found by plain averaging
/// and by trilinear weights agree on where the surface is.
const OCCUPIED: f64 = 0.25;

/// The share of a voxel that the fastest material may cross between predictions.
const COURANT: f64 = 0.3;

/// Errors are relative to no less than this share of the greatest control in training.
const LEAST_REFERENCE: f64 = 0.25;

/// A control under this share of the greatest in training is zero but for rounding.
pub(crate) const ROUNDING: f64 = 1e-9;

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
    /// The number of samples in all, without those in which an outlet was blocked.
    pub samples: usize,
    /// The scores of the velocity field, by ascending λ. Each voxel counts by its density.
    pub field: Vec<Score>,
    /// The scores of the loads on bodies, by ascending λ. Empty if no loads were learned.
    pub loads: Vec<Score>,
    /// The axes, with 0 for x, along which the flow proved symmetric, so that each sample's mirror image was fitted too.
    #[serde(default)]
    pub mirrors: Vec<usize>,
    /// The errors with the best λ. Models of release 0.1.0 have none.
    #[serde(default)]
    pub accuracy: Option<Accuracy>,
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

/// The two ways in which a model can carry a world's particles.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Mode {
    /// Every particle is carried.
    FullyReduced,
    /// Some particles stay resolved, as [`Adaptive`](crate::Adaptive) says.
    Adaptive,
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
    /// Each voxel's least and greatest density in training, in kg/m³. Models of release 0.1.0 lack this and all below.
    #[serde(default)]
    pub density_ranges: Vec<[f32; 2]>,
    #[serde(default)]
    pub up: Option<[f64; 3]>,
    #[serde(default)]
    pub packing: Option<Packing>,
    #[serde(default)]
    pub discharges: Vec<Discharge>,
    #[serde(default)]
    pub sample_seconds: f64,
    #[serde(default)]
    pub smoothing: f64,
    /// The indices of the controls that ran both ways in training.
    #[serde(default)]
    pub two_way: Vec<usize>,
    /// What the model got wrong when it was used to run its training runs again.
    #[serde(default)]
    pub replay_warnings: BTreeMap<Mode, Vec<String>>,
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
    /// [drive](Header::drives), then by predicted value.
    pub(crate) field: Vec<f32>,
    /// The loads' coefficients, indexed like the field's, with one more drive that is always 1.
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
            density_ranges: Vec::new(),
            up: setup.up.map(Into::into),
            packing: None,
            discharges: Vec::new(),
            sample_seconds: setup.sample_seconds,
            smoothing: setup.smoothing,
            two_way: Vec::new(),
            replay_warnings: BTreeMap::new(),
        }
    }

    /// Whether what was learned beside the regression has a value for each voxel, and only sizes that are in order.
    fn is_sound(&self, voxels: usize) -> bool {
        let is_size = |value: f64| value >= 0.0 && value.is_finite();
        let are_ranges = |ranges: &[[f32; 2]]| {
            let is_range =
                |&[least, most]: &[f32; 2]| least >= 0.0 && is_size((most - least).into());
            ranges.len() == voxels && ranges.iter().all(is_range)
        };
        let mut sizes =
            (self.discharges.iter()).flat_map(|it| it.speeds.into_iter().chain(it.loadings));
        let has_ranges = are_ranges(&self.density_ranges);
        (has_ranges || self.density_ranges.is_empty())
            && sizes.all(is_size)
            && self
                .two_way
                .iter()
                .all(|&index| index < self.controls.len())
            && self.packing.as_ref().is_none_or(|packing| {
                has_ranges && are_ranges(&packing.densities) && is_size(packing.repose.into())
            })
    }

    /// The density from which a voxel counts as occupied, in kg/m³.
    pub fn threshold(&self) -> f32 {
        (OCCUPIED * self.bulk_density) as f32
    }

    /// The number of values that [`drives`](Self::drives) gives.
    pub fn drive_count(&self) -> usize {
        self.controls.len() + self.two_way.len()
    }

    /// What the regression is linear in: each control over its greatest size in training, and then the size of each that
    /// runs both ways. Granular flow is not reversible: a blade that backs away does not pull its heap along.
    pub fn drives(&self, controls: &[f64]) -> Vec<f64> {
        let scaled = |index: usize| {
            let [least, greatest] = self.controls[index].range;
            let scale = greatest.max(-least);
            if scale > 0.0 {
                controls[index] / scale
            } else {
                0.0
            }
        };
        let sizes = self.two_way.iter().map(|&index| scaled(index).abs());
        (0..self.controls.len()).map(scaled).chain(sizes).collect()
    }

    /// The number of coefficients for each sensed voxel, in the field's regression and in the loads'.
    pub fn blocks(&self) -> [usize; 2] {
        let drives = self.drive_count();
        [
            drives * PER_VOXEL * self.moved.len(),
            (drives + 1) * PER_BODY * self.bodies.len(),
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
                && header.is_sound(grid.voxels())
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
            outlets: Vec::from_iter(self.header.discharges.iter().map(|it| it.name.clone())),
            sample_seconds: self.header.sample_seconds,
            smoothing: self.header.smoothing,
            up: self.header.up.map(Into::into),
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

    /// The speed that errors are relative to (v₀ in Eq. 11 and 12), unless every control is zero.
    ///
    /// It is the size of the largest control, but at least a quarter of the largest in training. Material goes on settling
    /// while a control passes through zero, and dividing by that control would make any error huge.
    pub fn reference_speed(&self, controls: &[f64]) -> Option<f64> {
        let largest = |most: f64, value: &f64| most.max(value.abs());
        let ranges = self.controls().iter().flat_map(|control| &control.range);
        let (own, trained) = (
            controls.iter().fold(0.0, largest),
            ranges.fold(0.0, largest),
        );
        (own > ROUNDING * trained).then(|| own.max(LEAST_REFERENCE * trained))
    }

    /// The grid's upright columns, if the model has learned how the material packs in them.
    pub(crate) fn columns(&self) -> Option<Columns> {
        let header = &self.header;
        let up = header.packing.as_ref().and(header.up)?;
        Columns::new(
            self.grid,
            up.into(),
            &header.density_ranges,
            header.bulk_density as f32,
        )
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
