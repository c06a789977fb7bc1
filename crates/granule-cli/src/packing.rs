//! `granule pack` and `granule shear`.

use std::path::Path;

use granule_format::figure;
use granule_pack::{Deformation, PackingJob, PackingProgress, PackingSummary};

use crate::packing_arguments::PackArguments;
use crate::progress::{ProgressDisplay, clock};
use crate::{Status, messages, report, work};

/// The length of the progress bar, which counts percent.
const PERCENT: u64 = 100;

pub fn run(arguments: &PackArguments, deformation: Option<Deformation>) -> anyhow::Result<Status> {
    let name = deformation.as_ref().map_or("pack", |_| "shear");
    let folder = (arguments.out.clone()).unwrap_or_else(|| Path::new("runs").join(name));
    let mut request = arguments.request();
    request.deformation = deformation;
    let job = PackingJob::new(request)?;
    work::stop_gently();
    arguments.work.note(format!("{name}: {job}"));
    messages::warnings(job.warnings());

    let mut display = (!arguments.work.quiet).then(|| ProgressDisplay::new(PERCENT));
    let mut straining_since = None;
    let summary = job.run(&folder, arguments.work.existing(), move |progress| {
        if progress.strain.is_some() {
            straining_since.get_or_insert_with(std::time::Instant::now);
        }
        if let Some(display) = display.as_mut().filter(|display| display.due().is_some()) {
            let seconds = straining_since.map_or(0.0, |start| start.elapsed().as_secs_f64());
            let percent = (PERCENT as f64 * progress.share) as u64;
            display.show(percent, line(progress, seconds));
        }
        work::verdict()
    })?;
    report::write_or_warn(&folder);

    let finished = match (summary.jammed, summary.converged) {
        (true, _) => "jammed",
        (false, true) => "not jammed",
        (false, false) => "evaluated",
    };
    let (ending, status) = work::conclude(&summary.outcome, finished);
    let (reached, taken) = (measures(&summary), clock(summary.wall_seconds));
    let place = folder.display();
    arguments.work.note(format!(
        "{ending} {reached}, after {taken}; results are in {place}"
    ));
    Ok(status)
}

/// The line of progress. `seconds` is the wall-clock time since the deformation began.
fn line(progress: PackingProgress, seconds: f64) -> String {
    let (share, iterations) = (progress.share, progress.iterations);
    let Some(strain) = progress.strain.map(figure) else {
        return format!("iteration {iterations}, residual {:.1e}", progress.residual);
    };
    let left = (share > 0.0).then(|| format!(", {} left", clock(seconds * (1.0 - share) / share)));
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
