//! Karhunen-Loève hybrids against the full model at its fastest.

use anyhow::{Context, Result};
use tempfile::TempDir;

use super::Bench;
use super::report::{Row, Target};
use crate::elastic::{EXCITATIONS, Model, PAPER_CLUSTER, Trial};
use crate::paper::Lab;
use crate::results::Results;
use crate::statistics::{self, greatest};

/// The full models take velocity Verlet's steps at nine tenths of the largest stable one, in s. The chosen step has a
/// wider margin, which would flatter the hybrids.
const BEAM_STEP: f64 = 7.7e-4;
const BAR_STEP: f64 = 5.6e-4;

fn lab(bench: &Bench) -> Result<(Lab, TempDir)> {
    let scratch = tempfile::tempdir()?;
    Ok((
        Lab::new(bench.binary.clone(), scratch.path().to_owned(), false, None)?,
        scratch,
    ))
}

pub fn cantilever(bench: &Bench) -> Result<Vec<Row>> {
    let (lab, _scratch) = lab(bench)?;
    let jobs = EXCITATIONS.map(|excitation| excitation.of(&lab.example("cantilever")));
    let run = |index: usize| {
        lab.run(
            EXCITATIONS[index].name,
            &jobs[index].clone().time_step(BEAM_STEP),
        )
    };
    let full = (0..jobs.len()).map(run).collect::<Result<Vec<Results>>>()?;
    let test_all = |name: &str, model: &Model| {
        let test = |index: usize| {
            model.test(
                &lab,
                &format!("{name}-{}", EXCITATIONS[index].name),
                &jobs[index],
                &full[index],
            )
        };
        (0..jobs.len()).map(test).collect::<Result<Vec<_>>>()
    };

    let (paper, default) = (
        Model::train(&lab, "paper", &[&full[0]], &PAPER_CLUSTER)?,
        Model::train(&lab, "default", &[&full[0]], &[])?,
    );
    let mut trials = test_all("default", &default)?;
    let freedom = paper.value("/degrees_of_freedom/1")?;
    let mut rows = vec![Row::relative(
        "degrees of freedom with the paper's cluster",
        [freedom, 487.0],
        "",
        0.0,
    )];
    rows.extend(trained(
        &default,
        trials[0].context("the hybrid diverges on its own run")?,
        3.0,
    )?);
    rows.push(Row::all(
        "other excitations that do not diverge",
        trials[1..].iter().flatten().count(),
        4,
    ));
    trials.extend(test_all("paper", &paper)?);

    let mut least = f64::INFINITY;
    for (unseen, excitation) in EXCITATIONS.iter().enumerate() {
        let others = Vec::from_iter(
            (0..full.len())
                .filter(|&run| run != unseen)
                .map(|run| &full[run]),
        );
        let name = format!("without-{}", excitation.name);
        let found = test_all(&name, &Model::train(&lab, &name, &others, &[])?)?;
        let (error, speed_up) = found[unseen].map_or((f64::INFINITY, 0.0), |trial| {
            (trial.error, trial.seconds[1] / trial.seconds[0])
        });
        rows.push(
            Row::new(format!(
                "{}, trained on the other four: rms error",
                excitation.name
            ))
            .judge(100.0 * error, "%", Target::AtMost(5.0)),
        );
        least = least.min(speed_up);
        trials.extend(found);
    }
    rows.push(Row::new("least speed-up of those").result(least, "times"));
    rows.extend(monitor(&Vec::from_iter(trials.into_iter().flatten())));
    Ok(rows)
}

pub fn bar(bench: &Bench) -> Result<Vec<Row>> {
    let (lab, _scratch) = lab(bench)?;
    let job = lab.job("elastic-bar.ron");
    let full = lab.run("full", &job.clone().time_step(BAR_STEP))?;
    let model = Model::train(&lab, "model", &[&full], &[])?;
    let trial = model.test(&lab, "hybrid", &job, &full)?;
    let mut rows =
        vec![Row::new("particles").judge(full.summary("/particles")?, "", Target::AtLeast(1e4))];
    rows.extend(trained(
        &model,
        trial.context("the hybrid diverges on its own run")?,
        10.0,
    )?);
    Ok(rows)
}

/// A default model on the run that it was trained on.
fn trained(model: &Model, trial: Trial, least: f64) -> Result<[Row; 5]> {
    let ([hybrid, full], [whole, whole_full]) = (trial.seconds, trial.whole_seconds);
    Ok([
        Row::new("rms error on the training run").judge(
            100.0 * trial.error,
            "%",
            Target::AtMost(2.0),
        ),
        Row::speed_up("stepping time, with the monitor", hybrid, full, least),
        Row::ratio("whole run, with set-up and output", whole, whole_full),
        (Row::new("modes, and sampled pairs").granule(model.total("modes"), ""))
            .result(model.total("sampled_pairs"), "pairs"),
        Row::new("training").granule(model.value("/fit_seconds")?, "s"),
    ])
}

fn monitor(trials: &[Trial]) -> [Row; 4] {
    let bad = Vec::from_iter(trials.iter().filter(|trial| trial.error > 0.1));
    let good = Vec::from_iter(trials.iter().filter(|trial| trial.error < 0.02));
    let estimates = |trials: &[&Trial]| {
        Vec::from_iter(trials.iter().map(|trial| 100.0 * trial.estimated_error))
    };
    [
        Row::all(
            "runs over 10% off that warn",
            bad.iter().filter(|trial| trial.has_warned).count(),
            bad.len(),
        ),
        Row::new("their least estimated error").result(statistics::least(estimates(&bad)), "%"),
        Row::all(
            "runs under 2% off that are quiet",
            good.iter().filter(|trial| !trial.has_warned).count(),
            good.len(),
        ),
        Row::new("their greatest estimated error").result(greatest(estimates(&good)), "%"),
    ]
}
