//! What a simulation and a run need of either kind of scene, granular or elastic.

use std::path::Path;

use glam::DVec3;
use granule_format::Description;
use granule_io::WriteError;
use granule_results::RunError;
use granule_setup::{Overview, Timing};
use granule_world::{State, StateError};
use serde_json::{Map, Value};

use crate::frames::Part;

/// How far a simulation has come.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The steps taken.
    pub steps: u64,
    /// Simulated time, in s.
    pub time: f64,
    /// The number of particles now.
    pub particles: usize,
    /// The share of the degrees of freedom that the reductions have removed, h. It is absent without a reduction.
    pub reduction_level: Option<f64>,
}

/// A copy of one particle's state.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ParticleState {
    /// Ids count from 0 in the order of creation, and are never used again.
    pub id: u64,
    /// The centre, in m.
    pub position: DVec3,
    /// The velocity of the centre, in m/s.
    pub velocity: DVec3,
    /// The angular velocity, in rad/s. The particles of an elastic body have none.
    pub spin: DVec3,
    /// The diameter, in m.
    pub diameter: f64,
    /// The mass, in kg. The spheres of a clump share the clump's mass.
    pub mass: f64,
    /// The material's position in [`Simulation::material_names`](crate::Simulation::material_names).
    pub material: usize,
    /// If the particle is a sphere of a clump, the id of that clump's first sphere.
    pub clump: Option<u64>,
    /// If a reduction moves the particle, the number of its group there, such as its rigid aggregate.
    pub group: Option<u32>,
}

/// Particles in motion, with the sums that are gathered over their steps.
pub(crate) trait Engine: Output {
    /// The scene, with every default filled in.
    fn scene(&self) -> &Description;

    fn overview(&self) -> &Overview;

    fn scene_and_overview_mut(&mut self) -> (&mut Description, &mut Overview);

    fn timing(&self) -> Timing;

    fn progress(&self) -> Progress;

    /// The simulated time divided by the longest step. With a fixed step it is the number of steps.
    fn time_in_longest_steps(&self) -> f64;

    /// Takes a step, or gives the cause of its failure and a fix.
    fn step(&mut self) -> Result<(), String>;

    /// The particles as they are now, in order of id.
    fn particles(&mut self) -> Vec<ParticleState>;

    /// What has gone wrong so far, each with a fix.
    fn warnings(&mut self) -> Vec<String>;

    /// Adds to `state` all that stepping depends on and that the scene cannot rebuild.
    fn save(&mut self, state: &mut State);

    /// Replaces all that [`save`](Self::save) covers, even after an earlier call has failed halfway.
    fn restore(&mut self, state: &State) -> Result<(), StateError>;
}

/// What an engine contributes to a folder of results.
///
/// A checkpoint is taken after a step's [`sample`](Self::sample) and before that step's row and frame. So a row that is
/// written only because a run stopped leaves no trace when the run is resumed.
pub(crate) trait Output {
    /// Refuses to begin a recording now if the scene asks for output from steps that have already been taken.
    fn require_recordable(&self) -> Result<(), RunError> {
        Ok(())
    }

    /// Creates the engine's own files, or cuts them back to the state that it was restored to.
    fn open(&mut self, folder: &Path) -> Result<(), RunError>;

    /// Measures the step that was just taken. Once the engine's files are open, it also writes what is due to them.
    fn sample(&mut self) -> Result<(), WriteError>;

    /// Waits until the engine's own files are on the disk.
    fn sync(&self) -> Result<(), WriteError>;

    /// Whether the last step is the nearest one to an output time, at which a row and a frame are written.
    fn is_output_due(&self) -> bool;

    /// The titles of `series.csv`.
    fn columns(&self) -> Vec<String>;

    /// A value for each column. It restarts the means that are taken between rows. `step_seconds` is the wall time of
    /// all steps so far.
    fn row(&mut self, step_seconds: f64) -> Vec<f64>;

    /// Writes the files of a frame.
    fn frame(&mut self, folder: &Path, number: usize) -> Result<Vec<Part>, WriteError>;

    /// The wall time of each phase of the step, summed over all steps, in s.
    fn phases(&self) -> Vec<(&'static str, f64)>;

    /// The keys of `summary.json` beyond those that every run has.
    fn summary(&mut self) -> Map<String, Value>;

    /// Adds to `state` how far the engine's own files have come.
    fn save_output(&self, state: &mut State);

    /// Reads that back. The engine itself must have been restored first.
    fn restore_output(&mut self, state: &State) -> Result<(), StateError>;
}
