//! `granule run`.

use std::path::Path;

use anyhow::anyhow;
use granule_scene::{Outcome, Simulation, figure};

use crate::arguments::{RunArguments, simd_level};
use crate::messages::{self, Usage};
use crate::progress::{Meter, clock, population};
use crate::{Status, check, work};

pub fn run(arguments: &RunArguments) -> anyhow::Result<Status> {
    if arguments.resume {
        let cause = "`--resume` needs a checkpoint, and this version of Granule writes none".into();
        let fix =
            "to go on from where a run ended, read its final.csv with `File(path: ...)` in a scene"
                .into();
        return Err(Usage { cause, fix }.into());
    }
    work::start(&arguments.work, || simulate(arguments))
}

fn simulate(arguments: &RunArguments) -> anyhow::Result<Status> {
    let (simd, scene) = (simd_level()?, arguments.scene.load()?);
    let name = scene.name().to_owned();
    let folder = arguments
        .out
        .clone()
        .unwrap_or_else(|| Path::new("runs").join(&name));
    let simulation = Simulation::new(scene, simd)?;
    let overview = simulation.overview();
    work::stop_gently();
    if !arguments.work.quiet {
        let (particles, steps, step) = (
            overview.particles,
            overview.steps,
            check::time_step(overview),
        );
        messages::note(&format!(
            "{name}: {particles} particles at the start, {steps} steps; time step {step}"
        ));
    }
    messages::warnings(&overview.warnings);

    let mut meter = (!arguments.work.quiet).then(|| Meter::new(overview));
    let summary = simulation.run(&folder, arguments.work.existing(), move |progress| {
        meter.iter_mut().for_each(|meter| meter.update(progress));
        work::verdict()
    })?;
    messages::warnings(&summary.warnings);

    let (ending, status) = match summary.outcome {
        Outcome::Finished => ("finished", Status::Done),
        Outcome::Failed(reason) => {
            messages::error(&anyhow!(reason));
            ("failed", Status::Failed)
        }
        _ => ("interrupted", Status::Interrupted),
    };
    if !arguments.work.quiet {
        let time = figure(summary.reached.time);
        let particles = population(summary.reached.particles, summary.reached.reduction_level);
        let (taken, folder) = (clock(summary.wall_seconds), folder.display());
        messages::note(&format!(
            "{ending} at {time} s with {particles}, after {taken}; results are in {folder}"
        ));
    }
    Ok(status)
}
