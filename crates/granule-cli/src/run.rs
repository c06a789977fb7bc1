//! `granule run`.

use std::path::Path;

use anyhow::anyhow;
use granule_format::figure;
use granule_run::{Outcome, Overview, Run, Simulation, Start};

use crate::arguments::RunArguments;
use crate::progress::{Meter, clock, population};
use crate::work::{self, simd_level};
use crate::{Status, check, messages, report};

pub fn run(arguments: &RunArguments) -> anyhow::Result<Status> {
    work::start(&arguments.work, || simulate(arguments))
}

fn simulate(arguments: &RunArguments) -> anyhow::Result<Status> {
    let (simd, scene) = (simd_level()?, arguments.scene.load()?);
    let name = scene.name().to_owned();
    let folder = arguments
        .out
        .clone()
        .unwrap_or_else(|| Path::new("runs").join(&name));
    let (quiet, existing) = (arguments.work.quiet, arguments.work.existing());
    let mut run = if arguments.resume {
        let run = Run::resume(scene, simd, &folder)?;
        let place = folder.display();
        let note = match run.start() {
            Start::Beginning => {
                format!("{place} has no checkpoint, so the run starts from the beginning")
            }
            Start::Checkpoint(from) => format!(
                "going on from the checkpoint in {place}, at {} s",
                figure(from.time)
            ),
            _ => return Ok(leave_finished(&folder, quiet)),
        };
        announce(&name, run.overview(), quiet);
        messages::warnings(run.warnings());
        if !quiet {
            messages::note(&note);
        }
        run
    } else {
        let simulation = Simulation::new(scene, simd)?;
        announce(&name, simulation.overview(), quiet);
        simulation.record(&folder, existing)?
    };

    let mut meter = (!quiet).then(|| Meter::new(run.overview()));
    // The cause of a step that fails comes back in the summary.
    while !run.simulation().is_finished() && work::verdict().is_continue() && run.step().is_ok() {
        if let Some(meter) = &mut meter {
            meter.update(run.simulation().progress());
        }
    }
    let summary = run.close()?;
    drop(meter);
    messages::warnings(&summary.warnings);
    report::write_or_warn(&folder);

    let (ending, status) = match summary.outcome {
        Outcome::Finished => ("finished", Status::Done),
        Outcome::Failed(reason) => {
            messages::error(&anyhow!(reason));
            ("failed", Status::Failed)
        }
        _ => ("interrupted", Status::Interrupted),
    };
    if !quiet {
        let time = figure(summary.reached.time);
        let particles = population(summary.reached.particles, summary.reached.reduction_level);
        let (taken, folder) = (clock(summary.wall_seconds), folder.display());
        messages::note(&format!(
            "{ending} at {time} s with {particles}, after {taken}; results are in {folder}"
        ));
    }
    Ok(status)
}

/// Ends `--resume` for a run that has nothing left to do.
fn leave_finished(folder: &Path, quiet: bool) -> Status {
    // The process may have been killed between writing the results and writing their report.
    if !folder.join("report.html").exists() {
        report::write_or_warn(folder);
    }
    if !quiet {
        let place = folder.display();
        messages::note(&format!(
            "the run in {place} has finished already; to go on, lengthen its `duration`"
        ));
    }
    Status::Done
}

/// Says what is about to run. From here on, a first signal stops the run after its present step.
fn announce(name: &str, overview: &Overview, quiet: bool) {
    work::stop_gently();
    if !quiet {
        let (particles, steps, step) = (
            overview.particles,
            check::steps(overview),
            check::time_step(overview),
        );
        messages::note(&format!(
            "{name}: {particles} particles at the start, {steps} steps; time step {step}"
        ));
    }
    messages::warnings(&overview.warnings);
}
