//! `granule run`.

use std::path::Path;

use granule_format::figure;
use granule_run::{Overview, Run, Simulation, Start};

use crate::arguments::RunArguments;
use crate::progress::{Meter, clock, population};
use crate::work::{self, WorkArguments, simd_level};
use crate::{Status, check, messages, report, signals};

pub fn run(arguments: &RunArguments) -> anyhow::Result<Status> {
    let (simd, scene) = (simd_level()?, arguments.scene.load()?);
    let name = scene.name().to_owned();
    let folder = (arguments.out.clone()).unwrap_or_else(|| Path::new("runs").join(&name));
    let (options, place) = (&arguments.work, folder.display());
    let mut run = if arguments.resume {
        let run = Run::resume(scene, simd, &folder)?;
        let note = match run.start() {
            Start::Beginning => {
                format!("{place} has no checkpoint, so the run starts from the beginning")
            }
            Start::Checkpoint(from) => {
                let time = figure(from.time);
                format!("going on from the checkpoint in {place}, at {time} s")
            }
            _ => return Ok(leave_finished(&folder, options)),
        };
        announce(&name, run.overview(), options);
        messages::warnings(run.warnings());
        options.note(note);
        run
    } else {
        let simulation = Simulation::new(scene, simd)?;
        announce(&name, simulation.overview(), options);
        simulation.record(&folder, options.existing())?
    };

    let mut meter = (!options.quiet).then(|| Meter::new(run.overview()));
    // The cause of a step that fails comes back in the summary.
    while !run.simulation().is_finished() && signals::verdict().is_continue() && run.step().is_ok()
    {
        if let Some(meter) = &mut meter {
            meter.update(run.simulation().progress());
        }
    }
    // The folder stays this run's until its report is written.
    let _claim = run.claim().clone();
    let summary = run.close()?;
    drop(meter);
    messages::warnings(&summary.warnings);
    report::write_or_warn(&folder);

    let (ending, status) = work::conclude(&summary.outcome, "finished");
    let (time, taken) = (figure(summary.reached.time), clock(summary.wall_seconds));
    let particles = population(summary.reached.particles, summary.reached.reduction_level);
    options.note(format!(
        "{ending} at {time} s with {particles}, after {taken}; results are in {place}"
    ));
    Ok(status)
}

/// Ends `--resume` for a run that has nothing left to do.
fn leave_finished(folder: &Path, options: &WorkArguments) -> Status {
    report::write_if_lost(folder);
    let finished = format!("the run in {} has finished already", folder.display());
    options.note(format!("{finished}; to go on, lengthen its `duration`"));
    Status::Done
}

/// Says what is about to run. From here on, a first signal stops the run after its present step.
fn announce(name: &str, overview: &Overview, options: &WorkArguments) {
    signals::stop_gently();
    let (steps, step) = (check::steps(overview), check::time_step(overview));
    let start = format!("{} particles at the start", overview.particles);
    options.note(format!("{name}: {start}, {steps} steps; time step {step}"));
    messages::warnings(&overview.warnings);
}
