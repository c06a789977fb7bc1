//! The public [`Simulation`]: building it, stepping it, and adding reductions.

mod editing;
mod reading;
mod saving;
mod steering;

use std::any::type_name;
use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::time::Instant;

use granule_format::limits::MOST_PARTICLES;
use granule_format::{Scene, SceneError};
use granule_mcp::SimdLevel;
use granule_results::Fingerprint;
use granule_setup::Overview;
use granule_world::Reduction;

use crate::engine::Engine;
use crate::error::SimulationError;
use crate::id_order::IdOrder;
use crate::origin::Inputs;
use crate::readings::Progress;
pub use reading::{BodyState, FieldsNow};

/// A time that falls short of a goal by less than this share of a step has reached it, but for rounding.
const ROUNDING: f64 = 1e-6;

/// A scene with its files read and its particles placed, which can be stepped, read, steered, saved and recorded.
///
/// It is built and stepped on the current rayon pool, and its results do not depend on the number of threads. Reading particles takes
/// `&mut self`, because those that a reduction has parked are brought up to date only when they are asked for. Reading
/// never changes the motion.
pub struct Simulation {
    pub(crate) engine: Engine,
    pub(crate) inputs: Inputs,
    id_order: IdOrder,
    /// The type of each reduction that the caller has added.
    added_reductions: Vec<String>,
    /// The message of the step that failed, if one has. The state is then unfit to go on from.
    failure: Option<String>,
    /// The wall time that building took, in s.
    pub(crate) setup_seconds: f64,
    /// Whether the caller has steered since the simulation was built, loaded or resumed.
    pub(crate) is_newly_steered: bool,
}

// The boxed reductions and measures would otherwise take these traits away. Nothing is changed through a shared reference.
impl UnwindSafe for Simulation {}
impl RefUnwindSafe for Simulation {}

impl fmt::Debug for Simulation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        (formatter.debug_struct("Simulation"))
            .field("progress", &self.progress())
            .field("overview", self.overview())
            .finish_non_exhaustive()
    }
}

impl Simulation {
    /// Reads the scene's files, chooses its step and places its particles. `simd` changes only the speed.
    ///
    /// # Errors
    ///
    /// If a file cannot be used, particles do not fit, or the run would pass a stated limit.
    pub fn new(scene: Scene, simd: SimdLevel) -> Result<Self, SceneError> {
        Self::with_kept_step(scene, simd, None)
    }

    /// Builds with the longest step of a saved simulation, in s, if that step adapts.
    pub(crate) fn with_kept_step(
        mut scene: Scene,
        simd: SimdLevel,
        kept_step: Option<f64>,
    ) -> Result<Self, SceneError> {
        let (start, folder) = (Instant::now(), scene.folder.clone());
        let watches = Inputs::watch(&mut scene.description, &folder);
        let engine = Engine::new(scene, simd, kept_step)?;
        let mut inputs = Inputs::of(watches, &folder)?;
        inputs.step_chosen_for =
            (!engine.overview().time_step_given).then_some(engine.scene().duration);
        Ok(Self {
            engine,
            inputs,
            id_order: IdOrder::default(),
            added_reductions: Vec::new(),
            failure: None,
            is_newly_steered: false,
            setup_seconds: start.elapsed().as_secs_f64(),
        })
    }

    /// Counts, sizes, the step and warnings, as at time zero.
    pub fn overview(&self) -> &Overview {
        self.engine.overview()
    }

    /// The fingerprints of the scene's files as they were read, in the order of the scene's paths.
    pub fn input_fingerprints(&self) -> &[Fingerprint] {
        &self.inputs.fingerprints
    }

    /// The steps taken, the time, the number of particles and the level of reduction.
    pub fn progress(&self) -> Progress {
        self.engine.progress()
    }

    /// Simulated time, in s.
    pub fn time(&self) -> f64 {
        (self.engine.timing()).time_at(self.engine.time_in_longest_steps())
    }

    /// The length of the last step, in s. Before the first it is that of the longest step.
    pub fn last_step(&self) -> f64 {
        self.engine.model.stale_world().time_step()
    }

    /// Whether the time has reached the scene's `duration`. The simulation can still be stepped further.
    pub fn is_finished(&self) -> bool {
        self.engine.time_in_longest_steps() >= self.engine.timing().steps as f64
    }

    /// Takes one time step.
    ///
    /// # Errors
    ///
    /// [`Failed`](SimulationError::Failed), if the step cannot be solved or the particles outgrow the machine's memory.
    /// Every later step then gives the same error.
    pub fn step(&mut self) -> Result<(), SimulationError> {
        self.step_unsampled()?;
        Ok(self.engine.sample()?)
    }

    /// Steps until `seconds` more have passed, and stops after the first step that ends at or after that time.
    ///
    /// No step is shortened for it, so the results do not depend on how a span is divided among calls.
    ///
    /// # Errors
    ///
    /// If `seconds` is negative or not finite, or a [step](Self::step) fails.
    pub fn advance(&mut self, seconds: f64) -> Result<(), SimulationError> {
        let goal = self.time_after(seconds)?;
        while self.time() < goal {
            self.step()?;
        }
        Ok(())
    }

    /// Adds a reduction, which takes part in every step from the next on. The scene's own reduction stays the first.
    ///
    /// # Errors
    ///
    /// If the reduction cannot share the run with the earlier ones.
    pub fn add_reduction<R>(&mut self, reduction: R) -> Result<(), SimulationError>
    where
        R: Reduction + Send + Sync + 'static,
    {
        (self.engine.model.add_reduction(reduction)).map_err(|error| {
            SimulationError::refused(
                format!("the reduction cannot be added: {error}"),
                "give each reduction after the first a `territory` of its own",
            )
        })?;
        self.added_reductions.push(type_name::<R>().to_owned());
        Ok(())
    }

    /// The first reduction of the type `R`, be it the scene's or an added one.
    pub fn reduction<R: Reduction + 'static>(&self) -> Option<&R> {
        self.engine.model.reductions().get()
    }

    /// The first reduction of the type `R`, to change it between steps.
    pub fn reduction_mut<R: Reduction + 'static>(&mut self) -> Option<&mut R> {
        self.engine.model.reductions_mut().get_mut()
    }

    /// The least time that counts as `seconds` after now, for a caller that takes the steps of [`advance`](Self::advance)
    /// itself.
    ///
    /// # Errors
    ///
    /// If `seconds` is negative or not finite.
    pub fn time_after(&self, seconds: f64) -> Result<f64, SimulationError> {
        if !(seconds >= 0.0 && seconds.is_finite()) {
            let cause = format!("cannot advance by {seconds} s");
            let fix = "give a finite time of zero or more";
            return Err(SimulationError::refused(cause, fix));
        }
        Ok(self.time() + seconds - ROUNDING * seconds.min(self.engine.timing().step))
    }

    /// Takes a step, and leaves it to the caller to [`sample`](Engine::sample) it.
    pub(crate) fn step_unsampled(&mut self) -> Result<(), SimulationError> {
        self.require_sound()?;
        self.require_room()?;
        let number = self.engine.steps() + 1;
        let outcome = self.engine.step();
        self.failure = (outcome.err()).map(|reason| format!("step {number} failed: {reason}"));
        self.require_sound()
    }

    /// Gives the error of the step that failed, if one has.
    pub(crate) fn require_sound(&self) -> Result<(), SimulationError> {
        (self.failure.clone()).map_or(Ok(()), |reason| Err(SimulationError::Failed(reason)))
    }

    /// Refuses to go on with more particles or contacts than fit in memory. The state is still fit to be saved.
    pub(crate) fn require_room(&self) -> Result<(), SimulationError> {
        let shortage =
            match self.engine.model.stale_world().particle_count() as u64 > MOST_PARTICLES {
                true => Some(format!(
                    "there are now more than {MOST_PARTICLES} particles, which is the limit; \
                 lower the emitters' rates, or add a sink"
                )),
                false => self.engine.memory_shortage(),
            };
        shortage.map_or(Ok(()), |reason| Err(SimulationError::Failed(reason)))
    }
}
