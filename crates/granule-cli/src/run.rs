//! `granule run`.

use std::ops::ControlFlow;
use std::path::Path;
use std::process;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Context, anyhow};
use granule_scene::{Existing, Outcome, Simulation, figure};

use crate::arguments::{RunArguments, simd_level};
use crate::messages::{self, Usage};
use crate::progress::{Meter, clock, population};
use crate::{Status, check};

/// Whether the next signal should wait for the state to be saved. Before the run there is none to save, and a second
/// signal means that the user will not wait.
static STOPS_GENTLY: AtomicBool = AtomicBool::new(false);

pub fn run(arguments: &RunArguments) -> anyhow::Result<Status> {
    if arguments.resume {
        let cause = "`--resume` needs a checkpoint, and this version of Granule writes none".into();
        let fix =
            "to go on from where a run ended, read its final.csv with `File(path: ...)` in a scene"
                .into();
        return Err(Usage { cause, fix }.into());
    }
    let handler = ctrlc::set_handler(|| {
        if !STOPS_GENTLY.swap(false, Ordering::SeqCst) {
            process::exit(Status::Interrupted as i32);
        }
    });
    handler.context("cannot listen for Ctrl-C")?;
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(arguments.threads.map_or(0, usize::from))
        .build();
    pool.context("cannot start the threads; ask for fewer with `--threads`")?
        .install(|| simulate(arguments))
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
    STOPS_GENTLY.store(true, Ordering::SeqCst);
    if !arguments.quiet {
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

    let mut meter = (!arguments.quiet).then(|| Meter::new(overview));
    let existing = if arguments.force {
        Existing::Replace
    } else {
        Existing::Keep
    };
    let summary = simulation.run(&folder, existing, move |progress| {
        meter.iter_mut().for_each(|meter| meter.update(progress));
        if STOPS_GENTLY.load(Ordering::SeqCst) {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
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
    if !arguments.quiet {
        let time = figure(summary.reached.time);
        let particles = population(summary.reached.particles, summary.reached.reduction_level);
        let (taken, folder) = (clock(summary.wall_seconds), folder.display());
        messages::note(&format!(
            "{ending} at {time} s with {particles}, after {taken}; results are in {folder}"
        ));
    }
    Ok(status)
}
