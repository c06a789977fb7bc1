//! `granule pack` and `granule shear`.

use std::path::Path;
use std::time::Instant;

use granule_format::figure;
use granule_pack::{Deformation, PackingJob, PackingProgress, PackingRun, PackingSummary};

use crate::packing_arguments::PackArguments;
use crate::progress::{ProgressDisplay, clock};
use crate::{Status, messages, report, signals, work};

/// The length of the progress bar, which counts percent.
const PERCENT: u64 = 100;

pub fn run(arguments: &PackArguments, deformation: Option<Deformation>) -> anyhow::Result<Status> {
    let name = deformation.as_ref().map_or("pack", |_| "shear");
    let folder = (arguments.out.clone()).unwrap_or_else(|| Path::new("runs").join(name));
    let mut request = arguments.request();
    request.deformation = deformation;
    let (options, place) = (&arguments.work, folder.display());
    let announce = |job: &PackingJob| {
        signals::stop_gently();
        options.note(format!("{name}: {job}"));
        messages::warnings(job.warnings());
    };
    let run = if arguments.resume {
        let Some(run) = PackingRun::resume(request, &folder)? else {
            report::write_if_lost(&folder);
            options.note(format!("the work in {place} has finished already"));
            return Ok(Status::Done);
        };
        announce(run.job());
        options.note(match run.progress().iterations {
            0 => format!("the work in {place} starts from the beginning"),
            done => format!("going on from the checkpoint in {place}, after {done} iterations"),
        });
        run
    } else {
        let job = PackingJob::new(request)?;
        announce(&job);
        job.record(&folder, options.existing())?
    };
    // The folder stays this job's until its report is written.
    let _claim = run.claim().clone();

    let mut display = (!options.quiet).then(|| ProgressDisplay::new(PERCENT));
    let mut straining_since = None;
    let summary = run.finish(move |progress| {
        if progress.strain.is_some() {
            straining_since.get_or_insert_with(|| (Instant::now(), progress.share));
        }
        if let Some(display) = display.as_mut().filter(|display| display.due().is_some()) {
            let pace = |(start, share): (Instant, f64)| {
                (progress.share > share)
                    .then(|| start.elapsed().as_secs_f64() / (progress.share - share))
            };
            let percent = (PERCENT as f64 * progress.share) as u64;
            display.show(percent, line(progress, straining_since.and_then(pace)));
        }
        signals::verdict()
    })?;
    report::write_or_warn(&folder);

    let finished = match (summary.jammed, summary.converged) {
        (true, _) => "jammed",
        (false, true) => "not jammed",
        (false, false) => "evaluated",
    };
    let (ending, status) = work::conclude(&summary.outcome, finished);
    let (reached, taken) = (measures(&summary), clock(summary.wall_seconds));
    options.note(format!(
        "{ending} {reached}, after {taken}; results are in {place}"
    ));
    Ok(status)
}

/// The line of progress. `pace` is the wall-clock time that the whole deformation would take, in s, once that is known.
fn line(progress: PackingProgress, pace: Option<f64>) -> String {
    let (share, iterations) = (progress.share, progress.iterations);
    let Some(strain) = progress.strain.map(figure) else {
        return format!("iteration {iterations}, residual {:.1e}", progress.residual);
    };
    let left = pace.map(|seconds| format!(", {} left", clock(seconds * (1.0 - share))));
    let (percent, left) = (100.0 * share, left.unwrap_or_default());
    format!("{percent:>3.0}%  strain {strain}, {iterations} iterations{left}")
}

fn measures(summary: &PackingSummary) -> String {
    let mut text = format!("at fraction {}", figure(summary.fraction));
    if summary.coordination > 0.0 {
        let [pressure, coordination] = [summary.pressure, summary.coordination].map(figure);
        text += &format!(" with pressure {pressure}, coordination {coordination}");
        text += &format!(" and {:.1}% rattlers", 100.0 * summary.rattlers);
    }
    format!("{text}, in {} iterations", summary.iterations)
}
