//! Karhunen-Loève hybrids against the full model at its fastest.

use anyhow::{Context, Result};

use super::{Bench, Row};
use crate::elastic::{EXCITATIONS, Model, PAPER_CLUSTER, Trial};
use crate::paper::Lab;
use crate::statistics;

/// The time steps of the full models, in s: nine tenths of velocity Verlet's largest stable step. The step that Granule
/// chooses has a wider margin, which would flatter the hybrids.
const BEAM_STEP: f64 = 7.7e-4;
const BAR_STEP: f64 = 5.6e-4;

pub fn cantilever(bench: &Bench) -> Result<Vec<Row>> {
    let scratch = tempfile::tempdir()?;
    let lab = Lab::new(bench.binary.clone(), scratch.path().to_owned())?;
    let jobs = EXCITATIONS.map(|excitation| excitation.apply(&lab.example("cantilever")));
    let run = |index: usize| {
        let job = jobs[index].clone().time_step(BEAM_STEP);
        lab.run(EXCITATIONS[index].name, &job)
    };
    let full = (0..jobs.len()).map(run).collect::<Result<Vec<_>>>()?;
    let test_all = |name: &str, model: &Model| {
        let test = |index: usize| {
            let name = format!("{name}-{}", EXCITATIONS[index].name);
            model.test(&lab, &name, &jobs[index], &full[index])
        };
        (0..jobs.len()).map(test).collect::<Result<Vec<_>>>()
    };

    let paper = Model::train(&lab, "paper", &[&full[0]], &PAPER_CLUSTER)?;
    let default = Model::train(&lab, "default", &[&full[0]], &[])?;
    let mut trials = test_all("default", &default)?;
    let freedom = paper.value("/degrees_of_freedom/1")?;
    let measure = "degrees of freedom with the paper's cluster";
    let mut rows = vec![Row::relative(measure, [freedom, 487.0], "", 0.0)];
    rows.extend(training_run_rows(&default, trials[0], 3.0)?);
    let stable = trials[1..].iter().flatten().count();
    rows.push(Row::all("other excitations that do not diverge", stable, 4));
    trials.extend(test_all("paper", &paper)?);

    let mut least = f64::INFINITY;
    for (unseen, excitation) in EXCITATIONS.iter().enumerate() {
        let mut others = Vec::from_iter(&full);
        others.remove(unseen);
        let name = format!("without-{}", excitation.name);
        let found = test_all(&name, &Model::train(&lab, &name, &others, &[])?)?;
        let error_and_speed_up = |trial: Trial| (trial.error, trial.stepping.speed_up());
        let (error, speed_up) = found[unseen].map_or((f64::INFINITY, 0.0), error_and_speed_up);
        let measure = format!("{}, trained on the other four: rms error", excitation.name);
        rows.push(Row::new(measure).at_most(100.0 * error, "%", 5.0));
        least = least.min(speed_up);
        trials.extend(found);
    }
    rows.push(Row::new("least speed-up of those").result(least, "times"));
    rows.extend(monitor(&Vec::from_iter(trials.into_iter().flatten())));
    Ok(rows)
}

pub fn bar(bench: &Bench) -> Result<Vec<Row>> {
    let scratch = tempfile::tempdir()?;
    let lab = Lab::new(bench.binary.clone(), scratch.path().to_owned())?;
    let job = lab.job("elastic-bar.ron");
    let full = lab.run("full", &job.clone().time_step(BAR_STEP))?;
    let model = Model::train(&lab, "model", &[&full], &[])?;
    let trial = model.test(&lab, "hybrid", &job, &full)?;
    let mut rows = vec![Row::new("particles").at_least(full.summary("/particles")?, "", 1e4)];
    rows.extend(training_run_rows(&model, trial, 10.0)?);
    Ok(rows)
}

/// Rows for a default model on the run that it was trained on. `least` is the target for its speed-up.
fn training_run_rows(model: &Model, trial: Option<Trial>, least: f64) -> Result<[Row; 5]> {
    let trial = trial.context("the hybrid diverges on its own run")?;
    let (hybrid, full) = (trial.stepping.reduced, trial.stepping.resolved);
    let [whole, whole_full] = trial.whole_seconds;
    Ok([
        Row::new("rms error on the training run").at_most(100.0 * trial.error, "%", 2.0),
        Row::speed_up("stepping time, with the monitor", hybrid, full, least),
        Row::ratio("whole run, with set-up and output", whole, whole_full),
        (Row::new("modes, and sampled pairs").granule(model.total("modes"), ""))
            .result(model.total("sampled_pairs"), "pairs"),
        Row::new("training").granule(model.value("/fit_seconds")?, "s"),
    ])
}

/// Rows for whether the error monitor warns of the inaccurate runs, and only of those.
fn monitor(trials: &[Trial]) -> [Row; 4] {
    let bad = Vec::from_iter(trials.iter().filter(|trial| trial.error > 0.1));
    let good = Vec::from_iter(trials.iter().filter(|trial| trial.error < 0.02));
    let estimate = |trial: &&Trial| 100.0 * trial.estimated_error;
    let least = statistics::least(bad.iter().map(estimate));
    let greatest = statistics::greatest(good.iter().map(estimate));
    let warned = bad.iter().filter(|trial| trial.has_warned).count();
    let quiet = good.iter().filter(|trial| !trial.has_warned).count();
    [
        Row::all("runs over 10% off that warn", warned, bad.len()),
        Row::new("their least estimated error").result(least, "%"),
        Row::all("runs under 2% off that are quiet", quiet, good.len()),
        Row::new("their greatest estimated error").result(greatest, "%"),
    ]
}
