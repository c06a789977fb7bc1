//! Fitting a velocity field, and writing it with its report and its scene.

use std::path::{Path, PathBuf};
use std::time::Instant;

use granule_format::{Reduction, SceneError, VELOCITY_FIELD};
use granule_results::Existing;
use granule_rom::{Accuracy, Mode, Model, RomError, Runs, Sample, Score, Setup};
use serde::Serialize;
use serde_json::{Value, json};

use super::files::Files;
use super::runs::Run;
use super::{TrainError, TrainingRuns, reduced, refuse, replay};

/// The main figures of a velocity field's `model.json`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TrainedField {
    /// The number of samples in all runs.
    pub samples: usize,
    /// How well the velocity and temperature are predicted.
    pub field: Option<Fit>,
    /// How well the loads on bodies are predicted, if the runs recorded any.
    pub loads: Option<Fit>,
    /// The velocity's error on held-out runs, beside that of a model that ignores where the material is.
    pub accuracy: Option<Accuracy>,
    /// The axes, with 0 for x, along which the flow proved symmetric.
    pub mirrors: Vec<usize>,
    /// The reasons to distrust the model. Each says what to change.
    pub warnings: Vec<String>,
    /// The wall-clock time for reading, fitting and replaying, in s.
    pub fit_seconds: f64,
    /// The file of the scene that runs the model.
    pub scene: PathBuf,
}

/// The ridge penalty that cross-validation chose, and its score.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Fit {
    /// The ridge penalty λ.
    pub penalty: f64,
    /// The coefficient of determination R² on the runs that were held out.
    pub held_out: f64,
}

struct Samples<'a> {
    runs: &'a [Run],
    setup: &'a Setup,
}

impl Runs for Samples<'_> {
    fn count(&self) -> usize {
        self.runs.len()
    }

    fn visit(&self, run: usize, visit: &mut dyn FnMut(&Sample)) -> Result<(), RomError> {
        let fields = &self.runs[run].fields;
        let without_intakes = |sample: &Sample| {
            let mut sample = sample.clone();
            sample.intakes.clear();
            sample
        };
        (fields.visit(
            |_, sample| match fields.setup.outlets == self.setup.outlets {
                true => visit(sample),
                false => visit(&without_intakes(sample)),
            },
        ))
        .map_err(|error| RomError::Samples(Box::new(error)))
    }
}

impl TrainingRuns {
    /// Fits a velocity field and saves it as `file`, with `model.json` and `reduced.ron` beside it.
    ///
    /// # Errors
    ///
    /// If the runs do not go together or teach nothing, or the files are taken or cannot be written.
    pub fn train_velocity_field(
        &self,
        file: &Path,
        existing: Existing,
    ) -> Result<TrainedField, TrainError> {
        let setup = self.common_setup()?;
        let files = Files::claim(file, &[], existing)?;
        let reduction = Reduction::velocity_field(files.name.clone());
        let reduced = reduced::scene(&self.runs[0].folder, reduction)?;

        let start = Instant::now();
        let samples = Samples {
            runs: &self.runs,
            setup: &setup,
        };
        let mut model = granule_rom::train(&setup, &samples).map_err(refusal)?;
        files.clear()?;
        // A scene names its model by a file, so the model is saved both before the replays and after them.
        model.save(file).map_err(TrainError::write)?;
        let folders = Vec::from_iter(self.runs.iter().map(|run| run.folder.as_path()));
        let mut warnings = model.warnings();
        for mode in [Mode::Adaptive, Mode::FullyReduced] {
            model.set_replay_warnings(mode, replay::warnings(&folders, file, &setup.bodies, mode));
            warnings.extend_from_slice(model.replay_warnings(mode));
        }
        let best = |scores| {
            Score::best(scores).map(|best| Fit {
                penalty: best.penalty,
                held_out: best.held_out,
            })
        };
        let trained = TrainedField {
            samples: model.scores().samples,
            field: best(&model.scores().field),
            loads: best(&model.scores().loads),
            accuracy: model.scores().accuracy.clone(),
            mirrors: model.scores().mirrors.clone(),
            warnings,
            fit_seconds: start.elapsed().as_secs_f64(),
            scene: files.scene.clone(),
        };

        model.save(file).map_err(TrainError::write)?;
        files.write(self.report(&model, &trained), reduced)?;
        Ok(trained)
    }

    /// The grid, controls and loads that all runs share, with only the facts and outlets on which they all agree.
    fn common_setup(&self) -> Result<Setup, SceneError> {
        let is_reduced = |run: &&Run| run.fields.reduction() == Some(VELOCITY_FIELD);
        if let Some(run) = self.runs.iter().find(is_reduced) {
            let fault = "was itself reduced by a velocity field";
            let fix = "train on runs with `reduction: None` or `Aggregates()`";
            return Err(refuse(&run.folder, fault, fix));
        }
        let mut setup = self.runs[0].fields.setup.clone();
        self.require_like(&setup, &self.runs[0].folder)?;
        let runs = || self.runs.iter();
        (setup.facts).retain(|name, value| runs().all(|run| run.fields.has_fact(name, value)));
        if runs().any(|run| run.fields.setup.outlets != setup.outlets) {
            setup.outlets.clear();
        }
        Ok(setup)
    }

    fn report(&self, model: &Model, trained: &TrainedField) -> Value {
        let setup = model.setup();
        json!({
            "kind": VELOCITY_FIELD,
            "grid": {
                "min": setup.grid.min().to_array(),
                "max": setup.grid.max().to_array(),
                "voxels": setup.grid.counts(),
            },
            "controls": model.controls(),
            "bodies": setup.bodies,
            "follows": setup.follows,
            "facts": setup.facts,
            "bulk_density": model.bulk_density(),
            "suggested_interval": model.suggested_interval(),
            "run_seconds": self.runs.iter().map(|run| run.wall_seconds).sum::<f64>(),
            "fit_seconds": trained.fit_seconds,
            "chosen": {"field": trained.field, "loads": trained.loads},
            "scores": model.scores(),
            "warnings": trained.warnings,
        })
    }
}

fn refusal(error: RomError) -> SceneError {
    if let RomError::Samples(cause) = &error
        && let Some(cause) = cause.downcast_ref::<SceneError>()
    {
        return cause.clone();
    }
    SceneError::new(
        format!("these runs cannot train a model: {error}"),
        "train on several runs in which a control moves the material inside the grid of `fields`",
    )
}
