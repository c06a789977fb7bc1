//! The class that the package's `Simulation` wraps. Each method is one of [`granule_run::Simulation`]'s.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, TryLockError};
use std::time::Instant;

use granule_cli::simd_level;
use granule_run::granule_geom::Schedule;
use granule_run::granule_world::{Goal, Particle};
use granule_run::serde_json::Value;
use granule_run::{Existing, Outcome, Recording, Run, Scene, SimulationError};
use numpy::{PyArrayMethods, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;

use crate::arrays::{Arrays, particle_ids, vectors};
use crate::fault::Fault;
use crate::readings;
use crate::session::{Session, State};

type Inner = granule_run::Simulation;

#[pyclass(frozen, module = "granule_dem._native")]
pub struct Simulation {
    session: Mutex<Session>,
}

impl Simulation {
    fn build(
        py: Python<'_>,
        threads: usize,
        build: impl FnOnce() -> Result<State, Fault> + Send + 'static,
    ) -> PyResult<Self> {
        let session = Mutex::new(Session::new(py, threads, build)?);
        Ok(Self { session })
    }

    /// The Python code keeps other threads out, so only a signal's handler can find the session taken.
    fn session(&self) -> Result<MutexGuard<'_, Session>, Fault> {
        self.session.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => Fault::busy(
                "the simulation is in the middle of a call",
                "use it once that has returned",
            ),
            TryLockError::Poisoned(_) => Fault::panicked(),
        })
    }

    /// Reads or steers, neither of which uses threads.
    fn here<T>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut Inner) -> Result<T, SimulationError>,
    ) -> PyResult<T> {
        (self.session()?).call_here(py, |state| Ok(work(&mut state.simulation)?))
    }

    /// Does work that may use threads, or take long enough to be interrupted.
    fn call<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut Inner) -> Result<T, SimulationError> + Send + 'static,
    ) -> PyResult<T> {
        (self.session()?).call(py, |state| Ok(work(&mut state.simulation)?))
    }
}

#[pymethods]
impl Simulation {
    /// Builds the scene with this `text`, or else that of the file or example `origin`. With a folder to `resume`, it goes on
    /// from there, and is recorded there.
    #[new]
    fn new(
        py: Python<'_>,
        origin: PathBuf,
        text: Option<String>,
        overrides: Vec<String>,
        threads: usize,
        resume: Option<PathBuf>,
    ) -> PyResult<Self> {
        Self::build(py, threads, move || {
            let (simd, overrides) = (
                simd_level()?,
                Vec::from_iter(overrides.iter().map(String::as_str)),
            );
            let scene = match text {
                Some(text) => Scene::parse(&origin.to_string_lossy(), &text, "", &overrides)?,
                None => Scene::load(origin, &overrides)?,
            };
            let Some(folder) = resume else {
                let simulation = Inner::new(scene, simd)?;
                return Ok(State {
                    simulation,
                    recording: None,
                });
            };
            let (simulation, recording) = Run::resume(scene, simd, folder)?.into_parts();
            Ok(State {
                simulation,
                recording: Some(recording),
            })
        })
    }

    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf, threads: usize) -> PyResult<Self> {
        Self::build(py, threads, || {
            let simulation = Inner::load(path, simd_level()?)?;
            Ok(State {
                simulation,
                recording: None,
            })
        })
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        self.call(py, |simulation| simulation.save(path))
    }

    /// Steps until the `time` or the number of `steps` is reached, or with neither to the scene's duration. It gives up after
    /// `patience` seconds on the clock. Returns whether it got there.
    fn advance(
        &self,
        py: Python<'_>,
        time: Option<f64>,
        steps: Option<u64>,
        patience: f64,
    ) -> PyResult<bool> {
        let has_arrived = move |simulation: &Inner| match (time, steps) {
            (Some(time), _) => simulation.time() >= time,
            (_, Some(steps)) => simulation.progress().steps >= steps,
            _ => simulation.is_finished(),
        };
        self.session()?.call(py, move |state| {
            let start = Instant::now();
            while !has_arrived(&state.simulation) && start.elapsed().as_secs_f64() < patience {
                state.step()?;
            }
            Ok(has_arrived(&state.simulation))
        })
    }

    fn time_after(&self, py: Python<'_>, seconds: f64) -> PyResult<f64> {
        self.here(py, |simulation| simulation.time_after(seconds))
    }

    /// The time, the steps, the number of particles, the level of reduction, and whether the duration has been reached.
    fn progress(&self, py: Python<'_>) -> PyResult<(f64, u64, usize, Option<f64>, bool)> {
        self.here(py, |simulation| {
            let now = simulation.progress();
            Ok((
                now.time,
                now.steps,
                now.particles,
                now.reduction_level,
                simulation.is_finished(),
            ))
        })
    }

    fn duration(&self, py: Python<'_>) -> PyResult<f64> {
        self.here(py, |simulation| Ok(simulation.overview().duration))
    }

    fn time_step(&self, py: Python<'_>) -> PyResult<f64> {
        self.here(py, |simulation| Ok(simulation.last_step()))
    }

    /// The names of the materials, bodies, joints and controls.
    fn names(&self, py: Python<'_>) -> PyResult<[Vec<String>; 4]> {
        self.here(py, |simulation| {
            Ok([
                simulation.material_names().map(str::to_owned).collect(),
                simulation.body_names().map(str::to_owned).collect(),
                simulation.joint_names().map(str::to_owned).collect(),
                simulation.control_names().map(str::to_owned).collect(),
            ])
        })
    }

    fn scene_text(&self, py: Python<'_>) -> PyResult<String> {
        self.call(py, |simulation| Ok(simulation.scene_text()))
    }

    /// What is doubtful about the scene, or about the folder that was resumed.
    fn first_warnings(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        self.session()?.call_here(py, |state| {
            let of_folder = state.recording.iter().flat_map(Recording::warnings);
            Ok(
                (state.simulation.overview().warnings.iter().chain(of_folder))
                    .cloned()
                    .collect(),
            )
        })
    }

    fn warnings(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        self.call(py, |simulation| Ok(simulation.warnings()))
    }

    fn particles(&self, py: Python<'_>) -> PyResult<Arrays> {
        self.here(py, |simulation| Ok(readings::particles(simulation)))
    }

    fn contacts(&self, py: Python<'_>) -> PyResult<Arrays> {
        self.call(py, |simulation| Ok(readings::contacts(simulation)))
    }

    fn body(&self, py: Python<'_>, name: &str) -> PyResult<Arrays> {
        self.here(py, |simulation| simulation.body(name).map(readings::body))
    }

    fn joint(&self, py: Python<'_>, name: &str) -> PyResult<([f64; 4], [f64; 3], [f64; 3])> {
        let now = self.here(py, |simulation| simulation.joint(name))?;
        Ok((
            [now.position, now.speed, now.motor_force, now.motor_work],
            now.force.into(),
            now.torque.into(),
        ))
    }

    fn control(&self, py: Python<'_>, name: &str) -> PyResult<f64> {
        self.here(py, |simulation| simulation.control(name))
    }

    /// The totals as JSON.
    fn totals(&self, py: Python<'_>) -> PyResult<String> {
        self.call(py, |simulation| {
            Ok(Value::Object(simulation.totals()).to_string())
        })
    }

    fn energy(&self, py: Python<'_>) -> PyResult<[f64; 5]> {
        let (energy, error) = self.call(py, |simulation| Ok(simulation.energy()))?;
        Ok([
            energy.kinetic,
            energy.potential,
            energy.work_in,
            energy.dissipated,
            error,
        ])
    }

    fn maps(&self, py: Python<'_>) -> PyResult<BTreeMap<String, Arrays>> {
        self.call(py, |simulation| {
            let maps = simulation.maps().into_iter();
            Ok(maps
                .map(|(name, map)| (name, readings::map(&map)))
                .collect())
        })
    }

    fn fields(&self, py: Python<'_>, grid: Option<String>) -> PyResult<Arrays> {
        self.call(py, move |simulation| {
            Ok(readings::fields(&simulation.fields(grid.as_deref())?))
        })
    }

    fn set_control(&self, py: Python<'_>, name: String, value: f64) -> PyResult<()> {
        self.here(py, |simulation| simulation.set_control(&name, value))
    }

    fn set_motion(&self, py: Python<'_>, body: String, text: String) -> PyResult<()> {
        self.here(py, |simulation| simulation.set_written_motion(&body, &text))
    }

    fn set_motor(
        &self,
        py: Python<'_>,
        joint: String,
        is_position: bool,
        rows: Vec<(f64, f64)>,
    ) -> PyResult<()> {
        let table = Schedule::table(rows)
            .map_err(|error| Fault::input(error, "give rows of (time, value), in order of time"))?;
        let goal = if is_position {
            Goal::Position(table)
        } else {
            Goal::Speed(table)
        };
        self.here(py, |simulation| simulation.set_motor(&joint, goal))
    }

    fn set_forces(
        &self,
        py: Python<'_>,
        ids: PyReadonlyArray1<'_, i64>,
        forces: PyReadonlyArray2<'_, f64>,
    ) -> PyResult<()> {
        let (ids, forces) = (particle_ids(&ids)?, vectors(&forces)?);
        self.here(py, |simulation| simulation.set_forces(&ids, &forces))
    }

    fn set_body_force(
        &self,
        py: Python<'_>,
        body: String,
        force: [f64; 3],
        torque: [f64; 3],
    ) -> PyResult<()> {
        self.here(py, |simulation| {
            simulation.set_body_force(&body, force.into(), torque.into())
        })
    }

    fn material_number(&self, py: Python<'_>, name: &str) -> PyResult<usize> {
        self.here(py, |simulation| simulation.material_number(name))
    }

    /// `motions` are the positions, velocities and spins, which have as many rows as there are diameters.
    fn add_particles(
        &self,
        py: Python<'_>,
        materials: Vec<usize>,
        diameters: PyReadonlyArray1<'_, f64>,
        motions: [PyReadonlyArray2<'_, f64>; 3],
    ) -> PyResult<Vec<u64>> {
        let [positions, velocities, spins] = motions.each_ref().map(vectors);
        let rows = (diameters.to_vec()?.into_iter().zip(positions?))
            .zip(velocities?.into_iter().zip(spins?));
        self.call(py, move |simulation| {
            let particles =
                rows.zip(materials)
                    .map(|(((diameter, position), (velocity, spin)), material)| {
                        let mut particle = Particle::new(position, diameter, material);
                        (particle.velocity, particle.spin) = (velocity, spin);
                        particle
                    });
            simulation.add_particles(&Vec::from_iter(particles))
        })
    }

    fn remove_particles(&self, py: Python<'_>, ids: PyReadonlyArray1<'_, i64>) -> PyResult<()> {
        let ids = particle_ids(&ids)?;
        self.call(py, move |simulation| simulation.remove_particles(&ids))
    }

    fn add_body(&self, py: Python<'_>, name: String, text: String) -> PyResult<Vec<String>> {
        self.call(py, move |simulation| simulation.add_body(&name, &text))
    }

    fn remove_body(&self, py: Python<'_>, name: String) -> PyResult<()> {
        self.here(py, |simulation| simulation.remove_body(&name))
    }

    /// Begins to record, in place of any recording so far, which is left as it is.
    fn record(
        &self,
        py: Python<'_>,
        folder: PathBuf,
        force: bool,
        has_checkpoints: bool,
    ) -> PyResult<()> {
        self.session()?.call(py, move |state| {
            let existing = if force {
                Existing::Replace
            } else {
                Existing::Keep
            };
            let begun = Recording::begin(&mut state.simulation, folder, existing)?;
            state.recording = Some(if has_checkpoints {
                begun
            } else {
                begun.without_checkpoints()
            });
            Ok(())
        })
    }

    /// Ends the recording, if there is one, and writes its report. Returns the cause if the run failed, and the warnings about
    /// the report.
    fn close(&self, py: Python<'_>) -> PyResult<(Option<String>, Vec<String>)> {
        self.session()?.call(py, |state| {
            let Some(recording) = state.recording.take() else {
                return Ok((None, Vec::new()));
            };
            // The folder stays this run's until its report is written.
            let claim = recording.claim().clone();
            let failure = match recording.close(&mut state.simulation)?.outcome {
                Outcome::Failed(cause) => Some(cause),
                _ => None,
            };
            let warnings = match granule_report::write_report(claim.path()) {
                Ok(report) => Vec::from_iter(
                    report
                        .warnings
                        .iter()
                        .map(|cause| format!("the report is incomplete: {cause}")),
                ),
                Err(error) => vec![format!("no report was written: {error}")],
            };
            Ok((failure, warnings))
        })
    }
}
