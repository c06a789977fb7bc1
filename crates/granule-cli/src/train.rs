//! `granule train`.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use granule_format::{AXES, SceneError, figure};
use granule_study::{ClusterForce, ElasticRuns, HybridRequest, ModeCount, TrainingRuns};

use crate::progress::clock;
use crate::work::WorkArguments;
use crate::{Status, messages};

#[derive(Args)]
pub struct TrainArguments {
    /// The folders of runs that wrote fields or are of an elastic body, or of campaigns of such runs
    #[arg(value_name = "DIR", required = true)]
    folders: Vec<PathBuf>,
    /// The model's file, by default model.gvf or model.gkl in the first folder; model.json and reduced.ron go beside it
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Fit nothing, and print this velocity field's errors on the runs as JSON
    #[arg(long, value_name = "MODEL", conflicts_with_all = ["out", "force"])]
    test: Option<PathBuf>,
    #[command(flatten)]
    pub work: WorkArguments,
    #[command(flatten)]
    hybrid: HybridArguments,
}

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "Elastic bodies")]
struct HybridArguments {
    /// The particles to reduce: Intact, Kinetic(1.5), Potential(1.5), Total(1.5) or Regions([Box(...)]) [default: Intact]
    #[arg(long, value_name = "CRITERION")]
    cluster: Option<String>,
    /// Keep as many modes as repeat the runs with this rms error [default: 0.015]
    #[arg(long, value_name = "SHARE", group = "how_many")]
    error: Option<f64>,
    /// Keep this many modes in each piece
    #[arg(long, value_name = "N", group = "how_many")]
    modes: Option<usize>,
    /// Keep the modes whose eigenvalues make up this share of the sum
    #[arg(long, value_name = "SHARE", group = "how_many")]
    share: Option<f64>,
    /// What stands in for the pairs inside a piece [default: sample]
    #[arg(long, value_name = "KIND")]
    cluster_force: Option<Force>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Force {
    Sample,
    Linear,
    Polynomial,
    EveryPair,
}

impl HybridArguments {
    fn request(&self) -> HybridRequest {
        let mut request = HybridRequest::default();
        request.cluster.clone_from(&self.cluster);
        request.modes = (self.error.map(ModeCount::Error))
            .or(self.modes.map(ModeCount::Count))
            .or(self.share.map(ModeCount::Share))
            .unwrap_or_default();
        request.force = match self.cluster_force.unwrap_or(Force::Sample) {
            Force::Sample => ClusterForce::Sample,
            Force::Linear => ClusterForce::Linear,
            Force::Polynomial => ClusterForce::Polynomial,
            Force::EveryPair => ClusterForce::EveryPair,
        };
        request
    }
}

impl TrainArguments {
    fn file(&self, default_name: &str) -> PathBuf {
        (self.out.clone()).unwrap_or_else(|| self.folders[0].join(default_name))
    }
}

pub fn train(arguments: &TrainArguments) -> anyhow::Result<Status> {
    if let Some(runs) = ElasticRuns::find(&arguments.folders)? {
        messages::warnings(runs.warnings());
        fit_hybrid(&runs, arguments)?;
        return Ok(Status::Done);
    }
    let runs = TrainingRuns::find(&arguments.folders)?;
    if arguments.hybrid != HybridArguments::default() {
        let cause = "these runs train a velocity field, which has no cluster and no modes";
        return Err(SceneError::new(cause, "leave out the options for elastic bodies").into());
    }
    messages::warnings(runs.warnings());
    match &arguments.test {
        Some(model) => {
            let text = serde_json::to_string_pretty(&runs.assess(model)?)?;
            messages::output(&(text + "\n"))?;
        }
        None => fit_velocity_field(&runs, arguments)?,
    }
    Ok(Status::Done)
}

fn fit_velocity_field(runs: &TrainingRuns, arguments: &TrainArguments) -> anyhow::Result<()> {
    let note = |text| arguments.work.note(text);
    let file = arguments.file("model.gvf");
    note(format!("fitting a velocity field to {} runs", runs.count()));
    let trained = runs.train_velocity_field(&file, arguments.work.existing())?;
    for (name, fit) in [("field", trained.field), ("loads", trained.loads)] {
        if let Some(fit) = fit {
            let scores = format!("λ = {}, R² = {:.3}", figure(fit.penalty), fit.held_out);
            note(format!("{name}: {scores} on held-out runs"));
        }
    }
    if let Some(accuracy) = &trained.accuracy {
        let shares = [accuracy.error, accuracy.noise, accuracy.baseline_error];
        let [error, noise, baseline] = shares.map(|share| format!("{:.1}%", 100.0 * share));
        note(format!(
            "velocity error on held-out runs: {error} of the control, with noise of {noise}; \
             a model that ignores where the material is has {baseline}"
        ));
    }
    if !trained.mirrors.is_empty() {
        let axes = Vec::from_iter(trained.mirrors.iter().map(|&axis| AXES[axis].to_string()));
        let axes = axes.join(" and ");
        note(format!(
            "the flow is symmetric in {axes}, so mirror images were fitted too"
        ));
    }
    messages::warnings(&trained.warnings);
    let (samples, taken) = (trained.samples, clock(trained.fit_seconds));
    let usage = usage(&file, &trained.scene);
    note(format!("fitted {samples} samples in {taken}; {usage}"));
    Ok(())
}

/// Says where a model is, and how to run its scene.
fn usage(model: &Path, scene: &Path) -> String {
    let (model, scene) = (model.display(), scene.display());
    format!("the model is {model}. To use it:\n  granule run {scene}")
}

fn fit_hybrid(runs: &ElasticRuns, arguments: &TrainArguments) -> anyhow::Result<()> {
    if arguments.test.is_some() {
        let cause = "`--test` is for velocity fields, and these runs are of an elastic body";
        let fix =
            "run the scene with `reduction: KarhunenLoeve(model: ...)`, and use `granule compare`";
        return Err(SceneError::new(cause, fix).into());
    }
    let note = |text| arguments.work.note(text);
    let file = arguments.file("model.gkl");
    let (count, request) = (runs.count(), arguments.hybrid.request());
    note(format!("fitting a Karhunen-Loève model; runs: {count}"));
    let trained = runs.train(&request, &file, arguments.work.existing())?;
    for (size, modes) in &trained.pieces {
        note(format!("a piece of {size} particles keeps {modes} modes"));
    }
    for (folder, error) in &trained.errors {
        let percent = 100.0 * error;
        note(format!("{}: rms error {percent:.2}%", folder.display()));
    }
    note(format!(
        "by counted work, its steps are {:.1} times as fast as the full model's",
        trained.speed_up
    ));
    messages::warnings(&trained.warnings);
    let [full, hybrid] = trained.degrees_of_freedom;
    let reduction = format!("{hybrid} degrees of freedom in place of {full}");
    let (taken, usage) = (clock(trained.fit_seconds), usage(&file, &trained.scene));
    note(format!("{reduction}, after {taken}; {usage}"));
    Ok(())
}
