//! The engine of an elastic body, full or hybrid.

use std::path::Path;
use std::time::Instant;

use glam::DVec3;
use granule_format::{Description, figure};
use granule_io::{Array, FinalRow, WriteError, write_points};
use granule_klt::{Drive, Survey};
use granule_results::RunError;
use granule_results::names::{force_columns, frame_file};
use granule_setup::{ElasticSetup, Overview, Timing, piece_labels};
use granule_world::{State, StateError};
use serde_json::{Map, Value, json};

use super::Progress;
use super::engine::Engine;
use super::tables::{first_columns, first_values, write_state};
use crate::frames::Part;
use crate::snapshots::{Snapshot, Writer};

/// After those of every series.
const COLUMNS: [&str; 5] = [
    "potential_energy",
    "reduction_level",
    "outside_basis",
    "estimated_error",
    "wall_seconds",
];

/// A hybrid is checked once in this many snapshots, and at least this many times. It is no round number, so that the
/// checks do not all meet a periodic drive in one phase.
const CHECKED: f64 = 16.18;

/// The share of its energy that a body which nothing drives may gain.
const GAIN: f64 = 0.05;

pub(super) struct ElasticRun {
    elastic: ElasticSetup,
    /// Each particle's piece, or -1.
    pieces: Vec<i64>,
    steps: u64,
    snapshots: usize,
    writer: Option<Writer>,
    /// The latest, with the steps taken by then.
    survey: Option<(u64, Survey)>,
    /// The energy at the start, if nothing drives the body.
    energy: Option<f64>,
    /// Time on the clock in all steps and in their checks, in s.
    seconds: [f64; 2],
}

impl ElasticRun {
    pub fn new(elastic: ElasticSetup) -> Self {
        let pieces = piece_labels(elastic.model.as_ref(), elastic.diameters.len());
        let is_undriven = (elastic.dynamics.body().supports.iter())
            .all(|support| support.drive == Drive::Clamped);
        Self {
            energy: is_undriven.then(|| elastic.dynamics.survey().kinetic_energy),
            elastic,
            pieces,
            steps: 0,
            snapshots: 0,
            writer: None,
            survey: None,
            seconds: [0.0; 2],
        }
    }

    fn survey(&mut self) -> &Survey {
        self.survey.take_if(|survey| survey.0 != self.steps);
        &self
            .survey
            .get_or_insert_with(|| (self.steps, self.elastic.dynamics.survey()))
            .1
    }

    /// Lets the monitor see the state, if that is due.
    fn check(&mut self) {
        let mut checks = self.timing();
        checks.every =
            (CHECKED * self.elastic.snapshots.every).min(self.scene().duration / CHECKED);
        if self.elastic.model.is_none() || !checks.is_output(self.steps) {
            return;
        }
        let start = Instant::now();
        self.survey = Some((self.steps, self.elastic.dynamics.monitor()));
        self.seconds[1] += start.elapsed().as_secs_f64();
    }

    fn gained_energy(&mut self) -> Option<String> {
        // A body at rest has only the rounding of its pairs' energies.
        let (start, tremor) = (self.energy?, 1e-3 * self.overview().diameters?.0);
        let displacements = self.elastic.dynamics.displacements();
        let has_moved = displacements.iter().any(|shift| shift.length() > tremor);
        let Survey {
            kinetic_energy,
            potential_energy,
            ..
        } = *self.survey();
        let gain = kinetic_energy + potential_energy - start;
        let scale = start.max(kinetic_energy).max(potential_energy.abs());
        let cause = format!(
            "nothing drives the body, and yet it gained {} J",
            figure(gain)
        );
        (has_moved && gain > GAIN * scale).then(|| format!("{cause}; shorten `time_step`"))
    }

    fn positions(&self) -> Vec<DVec3> {
        let dynamics = &self.elastic.dynamics;
        (dynamics.rest().iter().zip(dynamics.displacements()))
            .map(|(rest, displacement)| rest + displacement)
            .collect()
    }

    fn support_names(&self) -> impl Iterator<Item = &String> {
        self.scene()
            .elastic
            .iter()
            .flat_map(|elastic| elastic.supports.keys())
    }

    /// The force of the other particles on each support.
    fn support_forces(&mut self) -> Vec<DVec3> {
        let forces = self.survey().forces.clone();
        let supports = self.elastic.dynamics.body().supports.iter();
        supports
            .map(|support| {
                support
                    .particles
                    .iter()
                    .map(|&particle| forces[particle as usize])
                    .sum()
            })
            .collect()
    }
}

impl Engine for ElasticRun {
    fn scene(&self) -> &Description {
        &self.elastic.description
    }

    fn timing(&self) -> Timing {
        self.elastic.timing
    }

    fn overview(&self) -> &Overview {
        &self.elastic.overview
    }

    fn progress(&self) -> Progress {
        let freedom = self
            .elastic
            .model
            .as_ref()
            .map(|model| model.degrees_of_freedom());
        Progress {
            steps: self.steps,
            time: self.timing().time_at(self.steps as f64),
            particles: self.pieces.len(),
            reduction_level: freedom.map(|[full, hybrid]| 1.0 - hybrid as f64 / full as f64),
        }
    }

    fn step(&mut self) -> Result<(), String> {
        let start = Instant::now();
        let fix = match self.elastic.model {
            Some(_) => {
                "shorten `time_step`; if the model's force is a series, train it with the default sample"
            }
            None => {
                "shorten `time_step`, as the body has become stiffer or faster than it was at rest"
            }
        };
        (self.elastic.dynamics.advance(1)).map_err(|error| format!("{error}; {fix}"))?;
        self.steps += 1;
        self.seconds[0] += start.elapsed().as_secs_f64();
        self.check();
        Ok(())
    }

    fn open(&mut self, folder: &Path) -> Result<(), RunError> {
        self.writer = Some(Writer::open(folder, self.pieces.len(), self.snapshots)?);
        if self.snapshots == 0 {
            self.sample()?;
        }
        Ok(())
    }

    fn sample(&mut self) -> Result<(), WriteError> {
        let ElasticSetup {
            dynamics,
            snapshots,
            ..
        } = &self.elastic;
        let Some(writer) = self
            .writer
            .as_mut()
            .filter(|_| snapshots.is_output(self.steps))
        else {
            return Ok(());
        };
        writer.append(&Snapshot {
            time: dynamics.time(),
            displacements: dynamics.displacements(),
            velocities: dynamics.velocities(),
        })?;
        self.snapshots += 1;
        Ok(())
    }

    fn sync(&self) -> Result<(), WriteError> {
        self.writer.iter().try_for_each(Writer::sync)
    }

    fn columns(&self) -> Vec<String> {
        let forces = self.support_names().flat_map(|name| force_columns(name));
        first_columns(&COLUMNS).chain(forces).collect()
    }

    fn row(&mut self, step_seconds: f64) -> Vec<f64> {
        let (now, kinetic_energy) = (self.progress(), self.survey().kinetic_energy);
        let masses = self.elastic.dynamics.body().masses.iter().copied();
        let first = first_values(
            now,
            self.positions().into_iter().zip(masses),
            kinetic_energy,
        );
        let trust = self.elastic.dynamics.trust();
        let fixed: [f64; COLUMNS.len()] = [
            self.survey().potential_energy,
            now.reduction_level.unwrap_or(0.0),
            trust.outside_basis,
            trust.estimated_error,
            step_seconds,
        ];
        (first.into_iter().chain(fixed))
            .chain(self.support_forces().iter().flat_map(DVec3::to_array))
            .collect()
    }

    fn frame(&mut self, folder: &Path, number: usize) -> Result<Vec<Part>, WriteError> {
        let ElasticSetup {
            dynamics,
            diameters,
            materials,
            ..
        } = &self.elastic;
        let arrays = [
            Array::Integers("id", &Vec::from_iter(0..self.pieces.len() as i64)),
            Array::Scalars("diameter", diameters),
            Array::Vectors("velocity", &dynamics.velocities()),
            Array::Vectors("displacement", &dynamics.displacements()),
            Array::Integers(
                "material",
                &Vec::from_iter(materials.iter().map(|&material| material as i64)),
            ),
            Array::Integers("aggregate", &self.pieces),
        ];
        let (name, file) = ("particles".to_owned(), frame_file("particles", number));
        write_points(folder.join(&file), &self.positions(), &arrays)?;
        Ok(vec![Part { name, file }])
    }

    fn write_final(&mut self, folder: &Path) -> Result<(), WriteError> {
        let names = Vec::from_iter(self.scene().materials.keys());
        let (elastic, positions) = (&self.elastic, self.positions());
        let velocities = elastic.dynamics.velocities().into_iter().enumerate();
        let rows = velocities.map(|(id, velocity)| {
            let material = names[elastic.materials[id]];
            let mut row = FinalRow::new(id as u64, positions[id], elastic.diameters[id], material);
            row.velocity = velocity;
            row
        });
        let labels = (0..).zip(self.pieces.iter().copied());
        write_state(folder, rows, elastic.model.is_some().then_some(labels))
    }

    fn warnings(&mut self) -> Vec<String> {
        let trust = self.elastic.dynamics.trust();
        let distrust = trust.lost_at.map(|time| {
            format!(
                "the model is not to be trusted from {} s on: so much of the force falls outside its modes that the \
                 error is about {:.0}%; run this scene with `--set reduction=None`, and train on that run too",
                figure(time),
                100.0 * trust.estimated_error
            )
        });
        distrust.into_iter().chain(self.gained_energy()).collect()
    }

    fn phases(&self) -> Vec<(&'static str, f64)> {
        vec![("integrate", self.seconds[0]), ("monitor", self.seconds[1])]
    }

    fn summary(&mut self) -> Map<String, Value> {
        let forces = self
            .support_forces()
            .into_iter()
            .map(|force| json!(force.to_array()));
        let trust = self.elastic.dynamics.trust();
        let model = self.elastic.model.as_ref().map(|model| {
            json!({
                "degrees_of_freedom": model.degrees_of_freedom(),
                "outside_basis": trust.outside_basis,
                "estimated_error": trust.estimated_error,
                "trusted_until": trust.lost_at,
            })
        });
        let nothing = json!({"particles": 0, "mass": 0.0});
        let content = json!({
            "mean_reduction_level": self.progress().reduction_level.unwrap_or(0.0),
            "simd": self.elastic.simd.name(),
            "body_forces": self.support_names().cloned().zip(forces).collect::<Map<_, _>>(),
            "lost": nothing,
            "hybrid": model,
        });
        content.as_object().cloned().unwrap_or_default()
    }

    fn save(&mut self, state: &mut State) {
        state.put("elastic.motion", &self.elastic.dynamics.state());
        state.put("elastic.steps", &self.steps);
        state.put("elastic.snapshots", &self.snapshots);
        state.put("elastic.seconds", &self.seconds);
    }

    fn restore(&mut self, state: &State) -> Result<(), StateError> {
        let motion: Vec<f64> = state.get("elastic.motion")?;
        StateError::unless(
            self.elastic.dynamics.restore(&motion).is_ok(),
            "elastic.motion",
        )?;
        self.steps = state.get("elastic.steps")?;
        self.snapshots = state.get("elastic.snapshots")?;
        self.seconds = state.get("elastic.seconds")?;
        self.survey = None;
        Ok(())
    }
}
