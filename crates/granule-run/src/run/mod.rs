//! Stepping a simulation to its end, and writing what happens.

mod checkpoint;
mod elastic;
mod engine;

mod granular;
mod origin;
mod resume;
mod stepping;
mod summary;
mod tables;

use std::ops::ControlFlow;
use std::path::Path;

use granule_results::{Claim, Existing, Outcome, RunError};

use crate::build::{Matter, Simulation};
use checkpoint::Keeper;
use elastic::ElasticRun;
use engine::Engine;
use granular::GranularRun;
use origin::Origin;
pub use stepping::{Run, Start};

/// How far a run has come.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The steps taken.
    pub steps: u64,
    /// Simulated time, in s.
    pub time: f64,
    /// The number of particles now.
    pub particles: usize,
    /// The share of the degrees of freedom that the scene's reduction has removed, h, if it has one.
    pub reduction_level: Option<f64>,
}

/// The gist of `summary.json`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// How the run ended.
    pub outcome: Outcome,
    /// Where it ended.
    pub reached: Progress,
    /// Time on the clock, building the simulation included, in s.
    pub wall_seconds: f64,
    /// What went amiss on the way, each with what to change. Those of the [`Overview`](crate::Overview) are not
    /// repeated.
    pub warnings: Vec<String>,
}

impl Simulation {
    /// Runs on the current rayon pool, and writes the results into `folder`. `watch` is called before each step and
    /// may stop the run. However it ends, `final.csv` and `summary.json` hold the state that was reached, and
    /// [`Run::resume`] can go on from the last checkpoint.
    ///
    /// # Errors
    ///
    /// If the folder is taken or cannot be written. A step that fails is an [`Outcome`], not an error.
    pub fn run(
        self,
        folder: impl AsRef<Path>,
        existing: Existing,
        watch: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Summary, RunError> {
        Run::begin(self, Claim::new(folder.as_ref())?, existing, true)?.finish(watch)
    }

    /// Runs as [`run`](Self::run) does, but writes no checkpoints, so that the run cannot be resumed.
    ///
    /// # Errors
    ///
    /// If the folder is taken or cannot be written.
    pub fn run_without_checkpoints(
        self,
        folder: impl AsRef<Path>,
        existing: Existing,
        watch: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Summary, RunError> {
        Run::begin(self, Claim::new(folder.as_ref())?, existing, false)?.finish(watch)
    }

    fn into_engine(self) -> Box<dyn Engine> {
        match self.matter {
            Matter::Granular(granular) => Box::new(GranularRun::new(*granular)),
            Matter::Elastic(elastic) => Box::new(ElasticRun::new(*elastic)),
        }
    }
}

impl Run {
    /// Clears the folder for a run from time zero.
    fn begin(
        mut simulation: Simulation,
        claim: Claim,
        existing: Existing,
        has_checkpoints: bool,
    ) -> Result<Self, RunError> {
        let (scene, base, overview) = simulation.parts();
        let origin = has_checkpoints
            .then(|| Origin::of(scene, base, overview))
            .transpose()?;
        claim.prepare(existing, scene, base)?;
        let keeper = origin.map(|origin| Keeper::new(origin, scene.output.checkpoint_every, None));
        let setup_seconds = simulation.setup_seconds;
        let mut run = Self::new(simulation.into_engine(), claim);
        (run.books.clock.setup, run.books.clock.whole) = (setup_seconds, setup_seconds);
        run.keeper = keeper;
        Ok(run)
    }
}
