//! The engine of a scene whose particles are all one elastic body, full or hybrid, which touches nothing.

use std::path::Path;
use std::time::Instant;

use glam::DVec3;
use granule_format::{Description, figure};
use granule_io::{Array, WriteError, write_points};
use granule_klt::{Drive, Model, Survey};
use granule_results::RunError;
use granule_results::names::{force_columns, frame_file};
use granule_setup::{ElasticSetup, Overview, Timing, piece_labels};
use granule_world::{State, StateError};
use serde_json::{Map, Value, json};

use crate::engine::{Engine, Output, ParticleState, Progress};
use crate::frames::Part;
use crate::hybrid;
use crate::snapshots::SnapshotWriter;
use crate::tables::{first_columns, first_values};

/// The columns of an elastic run, which follow those that every series begins with.
const COLUMNS: [&str; 5] = [
    "potential_energy",
    "reduction_level",
    "outside_basis",
    "estimated_error",
    "wall_seconds",
];

/// A body that nothing drives draws a warning if it gains more than this share of its energy.
const NOTABLE_GAIN: f64 = 0.05;

pub(crate) struct Elastic {
    setup: ElasticSetup,
    /// The number of each particle's piece in the hybrid's model, or -1 if the particle is resolved.
    pieces: Vec<i64>,
    steps: u64,
    snapshots: SnapshotWriter,
    /// The energies and forces that were last computed, and the step that they belong to.
    survey: Option<(u64, Survey)>,
    /// The energy at time zero, in J. It is absent if a support is driven, since energy is then not conserved.
    energy: Option<f64>,
    /// The wall time of all steps, in s.
    integrate_seconds: f64,
    /// The wall time of all estimates of a hybrid's error, in s.
    monitor_seconds: f64,
}

impl Elastic {
    pub fn new(setup: ElasticSetup) -> Self {
        let pieces = piece_labels(setup.model.as_ref(), setup.diameters.len());
        let is_undriven =
            (setup.dynamics.body().supports.iter()).all(|support| support.drive == Drive::Clamped);
        Self {
            energy: is_undriven.then(|| setup.dynamics.survey().kinetic_energy),
            setup,
            pieces,
            steps: 0,
            snapshots: SnapshotWriter::default(),
            survey: None,
            integrate_seconds: 0.0,
            monitor_seconds: 0.0,
        }
    }

    fn survey(&mut self) -> &Survey {
        self.survey.take_if(|survey| survey.0 != self.steps);
        let present = || (self.steps, self.setup.dynamics.survey());
        &self.survey.get_or_insert_with(present).1
    }

    /// Has the hybrid estimate its error, if that is due.
    fn monitor(&mut self) {
        let checks = hybrid::monitor_timing(self.setup.snapshots, self.scene().duration);
        if self.setup.model.is_none() || !checks.is_output(self.steps) {
            return;
        }
        let start = Instant::now();
        self.survey = Some((self.steps, self.setup.dynamics.monitor()));
        self.monitor_seconds += start.elapsed().as_secs_f64();
    }

    fn gained_energy(&mut self) -> Option<String> {
        // A body that has hardly moved is not judged, since its energy is only the rounding of its pairs' energies.
        let (start, tremor) = (self.energy?, 1e-3 * self.overview().diameters?.0);
        let displacements = self.setup.dynamics.displacements();
        let has_moved = displacements.iter().any(|shift| shift.length() > tremor);
        let survey = self.survey();
        let (kinetic, potential) = (survey.kinetic_energy, survey.potential_energy);
        let gain = kinetic + potential - start;
        let is_notable = gain > NOTABLE_GAIN * start.max(kinetic).max(potential.abs());
        let gain = figure(gain);
        (has_moved && is_notable).then(|| {
            format!("nothing drives the body, and yet it gained {gain} J; shorten `time_step`")
        })
    }

    fn positions(&self) -> Vec<DVec3> {
        let dynamics = &self.setup.dynamics;
        (dynamics.rest().iter().zip(dynamics.displacements()))
            .map(|(rest, displacement)| rest + displacement)
            .collect()
    }

    fn support_names(&self) -> impl Iterator<Item = &String> {
        let elastic = self.scene().elastic.iter();
        elastic.flat_map(|elastic| elastic.supports.keys())
    }

    /// The force of the other particles on each support.
    fn support_forces(&mut self) -> Vec<DVec3> {
        let forces = self.survey().forces.clone();
        let force_on = |&particle: &u32| forces[particle as usize];
        (self.setup.dynamics.body().supports.iter())
            .map(|support| support.particles.iter().map(force_on).sum())
            .collect()
    }
}

impl Engine for Elastic {
    fn scene(&self) -> &Description {
        &self.setup.description
    }

    fn timing(&self) -> Timing {
        self.setup.timing
    }

    fn overview(&self) -> &Overview {
        &self.setup.overview
    }

    fn scene_and_overview_mut(&mut self) -> (&mut Description, &mut Overview) {
        (&mut self.setup.description, &mut self.setup.overview)
    }

    fn time_in_longest_steps(&self) -> f64 {
        self.steps as f64
    }

    fn progress(&self) -> Progress {
        let freedom = self.setup.model.as_ref().map(Model::degrees_of_freedom);
        Progress {
            steps: self.steps,
            time: self.timing().time_at(self.steps as f64),
            particles: self.pieces.len(),
            reduction_level: freedom.map(|[full, hybrid]| 1.0 - hybrid as f64 / full as f64),
        }
    }

    fn step(&mut self) -> Result<(), String> {
        let start = Instant::now();
        let fix = match self.setup.model {
            Some(_) => {
                "shorten `time_step`; if the model's force is a series, train it with the default sample"
            }
            None => {
                "shorten `time_step`, as the body has become stiffer or faster than it was at rest"
            }
        };
        (self.setup.dynamics.advance(1)).map_err(|error| format!("{error}; {fix}"))?;
        self.steps += 1;
        self.integrate_seconds += start.elapsed().as_secs_f64();
        self.monitor();
        Ok(())
    }

    fn particles(&mut self) -> Vec<ParticleState> {
        let (setup, positions) = (&self.setup, self.positions());
        let velocities = setup.dynamics.velocities().into_iter().enumerate();
        Vec::from_iter(velocities.map(|(id, velocity)| ParticleState {
            id: id as u64,
            position: positions[id],
            velocity,
            spin: DVec3::ZERO,
            diameter: setup.diameters[id],
            mass: setup.dynamics.body().masses[id],
            material: setup.materials[id],
            clump: None,
            group: self.pieces[id].try_into().ok(),
        }))
    }

    fn warnings(&mut self) -> Vec<String> {
        let distrust = hybrid::distrust(&self.setup.dynamics);
        distrust.into_iter().chain(self.gained_energy()).collect()
    }

    fn save(&mut self, state: &mut State) {
        state.put("elastic.motion", &self.setup.dynamics.state());
        state.put("elastic.steps", &self.steps);
        let seconds = [self.integrate_seconds, self.monitor_seconds];
        state.put("elastic.seconds", &seconds);
    }

    fn restore(&mut self, state: &State) -> Result<(), StateError> {
        let motion: Vec<f64> = state.get("elastic.motion")?;
        let is_restored = self.setup.dynamics.restore(&motion).is_ok();
        StateError::unless(is_restored, "elastic.motion")?;
        self.steps = state.get("elastic.steps")?;
        [self.integrate_seconds, self.monitor_seconds] = state.get("elastic.seconds")?;
        self.survey = None;
        Ok(())
    }
}

impl Output for Elastic {
    fn open(&mut self, folder: &Path) -> Result<(), RunError> {
        self.snapshots.open(folder, [2, self.pieces.len()])?;
        if self.snapshots.is_empty() {
            self.sample()?;
        }
        Ok(())
    }

    fn sample(&mut self) -> Result<(), WriteError> {
        if self.setup.snapshots.is_output(self.steps) {
            self.snapshots.write(&self.setup.dynamics, &[])?;
        }
        Ok(())
    }

    fn sync(&self) -> Result<(), WriteError> {
        self.snapshots.sync()
    }

    fn columns(&self) -> Vec<String> {
        let forces = self.support_names().flat_map(|name| force_columns(name));
        first_columns(&COLUMNS).chain(forces).collect()
    }

    fn row(&mut self, step_seconds: f64) -> Vec<f64> {
        let (now, kinetic_energy) = (self.progress(), self.survey().kinetic_energy);
        let masses = self.setup.dynamics.body().masses.iter().copied();
        let particles = self.positions().into_iter().zip(masses);
        let first = first_values(now, particles, kinetic_energy);
        let trust = self.setup.dynamics.trust();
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
        let setup = &self.setup;
        let materials = Vec::from_iter(setup.materials.iter().map(|&material| material as i64));
        let arrays = [
            Array::Integers("id", &Vec::from_iter(0..self.pieces.len() as i64)),
            Array::Scalars("diameter", &setup.diameters),
            Array::Vectors("velocity", &setup.dynamics.velocities()),
            Array::Vectors("displacement", &setup.dynamics.displacements()),
            Array::Integers("material", &materials),
            Array::Integers("aggregate", &self.pieces),
        ];
        let (name, file) = ("particles".to_owned(), frame_file("particles", number));
        write_points(folder.join(&file), &self.positions(), &arrays)?;
        Ok(vec![Part { name, file }])
    }

    fn phases(&self) -> Vec<(&'static str, f64)> {
        vec![
            ("integrate", self.integrate_seconds),
            ("monitor", self.monitor_seconds),
        ]
    }

    fn summary(&mut self) -> Map<String, Value> {
        let forces = self.support_forces();
        let forces = forces.iter().map(|force| json!(force.to_array()));
        let nothing = json!({"particles": 0, "mass": 0.0});
        let content = json!({
            "mean_reduction_level": self.progress().reduction_level.unwrap_or(0.0),
            "simd": self.setup.simd.name(),
            "body_forces": self.support_names().cloned().zip(forces).collect::<Map<_, _>>(),
            "lost": nothing,
            "hybrid": hybrid::summary(self.scene(), &self.setup.dynamics),
        });
        content.as_object().cloned().unwrap_or_default()
    }

    fn is_output_due(&self) -> bool {
        self.timing().is_output(self.steps)
    }

    fn save_output(&self, state: &mut State) {
        self.snapshots.save(state);
    }

    fn restore_output(&mut self, state: &State) -> Result<(), StateError> {
        self.snapshots.restore(state)
    }
}
