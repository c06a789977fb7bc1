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
    counts: Mutex<Counts>,
}

struct Counts {
    display: Option<ProgressDisplay>,
    parts: u64,
    ended: usize,
    has_failed: bool,
}

/// The progress of one simulation, which it adds to that of its stage.
pub struct JobProgress<'a> {
    progress: &'a StageProgress,
    job: Job,
    start: Instant,
    parts: u64,
}

impl StageProgress {
    pub fn new(stage: Stage, total: Option<usize>, quiet: bool) -> Self {
        let shown = total.filter(|&total| total > 0 && !quiet);
        let counts = Mutex::new(Counts {
            display: shown.map(|total| ProgressDisplay::new(total as u64 * PARTS)),
            parts: 0,
            ended: 0,
            has_failed: false,
        });
        Self {
            stage,
            total,
            quiet,
            counts,
        }
    }

    pub fn begin(&self, job: Job) -> JobProgress<'_> {
        JobProgress {
            progress: self,
            job,
            start: Instant::now(),
            parts: 0,
        }
    }

    pub fn has_failed(&self) -> bool {
        self.counts().has_failed
    }

    fn counts(&self) -> MutexGuard<'_, Counts> {
        self.counts.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl JobProgress<'_> {
    /// Records that this `share` of the simulation is done.
    pub fn advance(&mut self, share: f64) {
        let parts = (share * PARTS as f64) as u64;
        if parts <= self.parts {
            return;
        }
        let counts = &mut *self.progress.counts();
        counts.parts += parts - std::mem::replace(&mut self.parts, parts);
        if let (Some(display), Some(total)) = (&mut counts.display, self.progress.total)
            && let Some(elapsed) = display.due()
        {
            let done = (counts.parts as f64 / (total as u64 * PARTS) as f64).min(1.0);
            let line = format!(
                "{:>3}%  {} of {total} {}, {} left",
                (100.0 * done) as u32,
                counts.ended,
                self.progress.stage.name(),
                clock(elapsed * (1.0 - done) / done),
            );
            display.show(counts.parts, line);
        }
    }

    pub fn end(&mut self, report: JobReport) {
        let (job, counts) = (self.job, &mut *self.progress.counts());
        counts.parts += PARTS.saturating_sub(self.parts);
        counts.ended += 1;
        counts.has_failed |= matches!(report.outcome, Outcome::Failed(_));
        let tell = || {
            let warnings = report.warnings.iter().map(|text| format!("{job}: {text}"));
            messages::warnings(&warnings.collect::<Vec<_>>());
            match &report.outcome {
                Outcome::Failed(reason) => messages::error(&anyhow!("{job} failed: {reason}")),
                Outcome::Finished if self.progress.total.is_none() && !self.progress.quiet => {
                    let taken = clock(self.start.elapsed().as_secs_f64());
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
