//! Progress, warnings and failures of the simulations of one stage.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use anyhow::anyhow;
use granule_run::Outcome;
use granule_study::{Job, JobReport, Stage};

use crate::messages;
use crate::progress::{ProgressDisplay, clock};

/// A simulation reports its progress in this many increments, so that its steps seldom take the lock.
const PARTS: u64 = 200;

pub struct StageProgress {
    stage: Stage,
    /// The number of jobs that this process will do, if that is known.
    total: Option<usize>,
    quiet: bool,
    shows_warnings: bool,
    counts: Mutex<Counts>,
}

#[derive(Default)]
struct Counts {
    display: Option<ProgressDisplay>,
    parts: u64,
    ended: usize,
    has_failed: bool,
}

impl StageProgress {
    pub fn new(stage: Stage, total: Option<usize>, quiet: bool, shows_warnings: bool) -> Self {
        let shown = total.filter(|&total| total > 0 && !quiet);
        let counts = Mutex::new(Counts {
            display: shown.map(|total| ProgressDisplay::new(total as u64 * PARTS)),
            ..Counts::default()
        });
        Self {
            stage,
            total,
            quiet,
            shows_warnings,
            counts,
        }
    }

    pub fn has_failed(&self) -> bool {
        self.counts().has_failed
    }

    fn counts(&self) -> MutexGuard<'_, Counts> {
        self.counts.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Records that this `share` of a simulation is done. `reported` is how many of its parts have been counted so far.
    pub fn advance(&self, reported: &mut u64, share: f64) {
        let parts = (share * PARTS as f64) as u64;
        if parts <= *reported {
            return;
        }
        let counts = &mut *self.counts();
        counts.parts += parts - std::mem::replace(reported, parts);
        if let (Some(display), Some(total)) = (&mut counts.display, self.total)
            && let Some(elapsed) = display.due()
        {
            let done = (counts.parts as f64 / (total as u64 * PARTS) as f64).min(1.0);
            let (percent, stage) = ((100.0 * done) as u32, self.stage.name());
            let (ended, left) = (counts.ended, clock(elapsed * (1.0 - done) / done));
            let line = format!("{percent:>3}%  {ended} of {total} {stage}, {left} left");
            display.show(counts.parts, line);
        }
    }

    /// Records the end of a job that began at `start`, and prints its warnings and any failure.
    pub fn end(&self, job: Job, start: Instant, reported: u64, report: &JobReport) {
        let counts = &mut *self.counts();
        counts.parts += PARTS.saturating_sub(reported);
        counts.ended += 1;
        counts.has_failed |= matches!(report.outcome, Outcome::Failed(_));
        let tell = || {
            let warnings = report.warnings.iter().map(|text| format!("{job}: {text}"));
            messages::warnings(&Vec::from_iter(warnings.filter(|_| self.shows_warnings)));
            match &report.outcome {
                Outcome::Failed(reason) => messages::error(&anyhow!("{job} failed: {reason}")),
                Outcome::Finished if self.total.is_none() && !self.quiet => {
                    let taken = clock(start.elapsed().as_secs_f64());
                    messages::note(&format!("{job} finished after {taken}"));
                }
                _ => {}
            }
        };
        match &counts.display {
            Some(display) => display.suspend(tell),
            None => tell(),
        }
    }
}
