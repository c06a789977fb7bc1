//! `granule pack` and `granule shear`.

use std::path::Path;

use anyhow::anyhow;
use granule_format::figure;
use granule_pack::{Deformation, Outcome, PackingJob, PackingProgress, PackingSummary};

use crate::packing_arguments::PackArguments;
use crate::progress::{ProgressDisplay, clock};
use crate::{Status, messages, report, work};

/// The length of the progress bar, which counts percent.
const PERCENT: u64 = 100;

pub fn run(arguments: &PackArguments, deformation: Option<Deformation>) -> anyhow::Result<Status> {
    work::start(&arguments.work, || pack(arguments, deformation))
}

fn pack(arguments: &PackArguments, deformation: Option<Deformation>) -> anyhow::Result<Status> {
    let name = if deformation.is_some() {
        "shear"
    } else {
        "pack"
    };
    let folder = (arguments.out.clone()).unwrap_or_else(|| Path::new("runs").join(name));
    let mut request = arguments.request();
    request.deformation = deformation;
    let job = PackingJob::new(request)?;
    work::stop_gently();
    if !arguments.work.quiet {
        messages::note(&format!("{name}: {job}"));
    }
    messages::warnings(job.warnings());

    let mut display = (!arguments.work.quiet).then(|| ProgressDisplay::new(PERCENT));
    let mut straining_since = None;
    let summary = job.run(&folder, arguments.work.existing(), move |progress| {
        if progress.strain.is_some() {
            straining_since.get_or_insert_with(std::time::Instant::now);
        }
        if let Some(display) = display.as_mut().filter(|display| display.due().is_some()) {
            let seconds = straining_since.map_or(0.0, |start| start.elapsed().as_secs_f64());
            display.show(
                (PERCENT as f64 * progress.share) as u64,
                line(progress, seconds),
            );
        }
        work::verdict()
    })?;
    report::write_or_warn(&folder);

    let (ending, status) = match &summary.outcome {
        Outcome::Finished if summary.jammed => ("jammed", Status::Done),
        Outcome::Finished if summary.converged => ("not jammed", Status::Done),
        Outcome::Finished => ("evaluated", Status::Done),
        Outcome::Failed(reason) => {
            messages::error(&anyhow!(reason.clone()));
            ("failed", Status::Failed)
        }
        _ => ("interrupted", Status::Interrupted),
    };
    if !arguments.work.quiet {
        let (taken, folder) = (clock(summary.wall_seconds), folder.display());
        messages::note(&format!(
            "{ending} {}, after {taken}; results are in {folder}",
            measures(&summary)
        ));
    }
    Ok(status)
}

/// The line of progress. `seconds` is the wall-clock time since the deformation began.
fn line(progress: PackingProgress, seconds: f64) -> String {
    let PackingProgress {
        share, iterations, ..
    } = progress;
    match progress.strain {
        None => format!("iteration {iterations}, residual {:.1e}", progress.residual),
        Some(strain) => {
            let left =
                (share > 0.0).then(|| format!(", {} left", clock(seconds * (1.0 - share) / share)));
            format!(
                "{:>3.0}%  strain {}, {iterations} iterations{}",
                100.0 * share,
                figure(strain),
                left.unwrap_or_default()
            )
        }
    }
}

fn measures(summary: &PackingSummary) -> String {
    let mut text = format!("at fraction {}", figure(summary.fraction));
    if summary.coordination > 0.0 {
        text += &format!(
            " with pressure {}, coordination {} and {:.1}% rattlers",
            figure(summary.pressure),
            figure(summary.coordination),
            100.0 * summary.rattlers
        );
    }
    format!("{text}, in {} iterations", summary.iterations)
}
