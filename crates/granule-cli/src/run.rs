//! `granule run`.

use std::ops::ControlFlow;
use std::path::Path;

use anyhow::anyhow;
use granule_format::figure;
use granule_run::{Outcome, Overview, Progress, Run, Simulation, Start};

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
    let summary = if arguments.resume {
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
            _ => {
                // A kill may have come between the results and their report.
                if !folder.join("report.html").exists() {
                    report::write_or_warn(&folder);
                }
                if !quiet {
                    messages::note(&format!(
                        "the run in {place} has finished already; to go on, lengthen its `duration`"
                    ));
                }
                return Ok(Status::Done);
            }
        };
        let watch = announce(&name, run.overview(), quiet);
        messages::warnings(run.warnings());
        if !quiet {
            messages::note(&note);
        }
        run.finish(watch)
    } else {
        let simulation = Simulation::new(scene, simd)?;
        let watch = announce(&name, simulation.overview(), quiet);
        simulation.run(&folder, existing, watch)
    }?;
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

/// Says what is about to run, and returns what shows its progress and stops it on a signal.
fn announce(
    name: &str,
    overview: &Overview,
    quiet: bool,
) -> impl FnMut(Progress) -> ControlFlow<()> + use<> {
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
    let mut meter = (!quiet).then(|| Meter::new(overview));
    move |progress| {
        meter.iter_mut().for_each(|meter| meter.update(progress));
        work::verdict()
    }
}
