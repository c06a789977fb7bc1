//! `granule train`.

use std::path::PathBuf;

use clap::Args;
use granule_scene::{TrainError, TrainingRuns, figure};

use crate::arguments::WorkArguments;
use crate::progress::clock;
use crate::{Status, messages, work};

#[derive(Args)]
pub struct TrainArguments {
    /// The folders of runs that wrote fields, or of campaigns of such runs
    #[arg(value_name = "DIR", required = true)]
    folders: Vec<PathBuf>,
    /// The model's file, by default model.gvf in the first folder; model.json and reduced.ron go beside it
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Fit nothing, and print this model's errors on the runs as JSON
    #[arg(long, value_name = "MODEL", conflicts_with_all = ["out", "force"])]
    test: Option<PathBuf>,
    #[command(flatten)]
    work: WorkArguments,
}

pub fn train(arguments: &TrainArguments) -> anyhow::Result<Status> {
    work::start(&arguments.work, || {
        let runs = TrainingRuns::find(&arguments.folders)?;
        messages::warnings(runs.warnings());
        match &arguments.test {
            Some(model) => {
                let text = serde_json::to_string_pretty(&runs.assess(model)?)?;
                messages::output(&(text + "\n"))?;
            }
            None => fit_velocity_field(&runs, arguments)?,
        }
        Ok(Status::Done)
    })
}

fn fit_velocity_field(runs: &TrainingRuns, arguments: &TrainArguments) -> anyhow::Result<()> {
    let note = |text: String| {
        if !arguments.work.quiet {
            messages::note(&text);
        }
    };
    let file = (arguments.out.clone()).unwrap_or_else(|| arguments.folders[0].join("model.gvf"));
    note(format!("fitting a velocity field to {} runs", runs.count()));
    let trained = match runs.train_velocity_field(&file, arguments.work.existing()) {
        Err(TrainError::Input(error)) => return Err(error.into()),
        other => other?,
    };
    for (name, fit) in [("field", trained.field), ("loads", trained.loads)] {
        if let Some(fit) = fit {
            let (penalty, score) = (figure(fit.penalty), fit.held_out);
            note(format!(
                "{name}: λ = {penalty}, R² = {score:.3} on held-out runs"
            ));
        }
    }
    note(format!(
        "fitted {} samples in {}; the model is {}. To use it:\n  granule run {}",
        trained.samples,
        clock(trained.fit_seconds),
        file.display(),
        trained.scene.display()
    ));
    Ok(())
}
