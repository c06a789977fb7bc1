//! The loop of a run: steps, rows, frames and checkpoints.

use std::ops::ControlFlow;
use std::time::Instant;

use granule_format::limits::most_particles;
use granule_io::{Collection, TableWriter};
use granule_results::names::{CHECKPOINT, COLLECTION, SERIES};
use granule_results::{Claim, Outcome, RunError, remove};
use granule_setup::Overview;
use granule_world::{State, stored};

use super::checkpoint::Keeper;
use super::engine::Engine;
use super::{Progress, Summary, summary};
use crate::frames::{self, Frame};

/// A simulation with the folder that it writes, which no other run can have meanwhile.
pub struct Run {
    pub(super) engine: Box<dyn Engine>,
    pub(super) claim: Claim,
    pub(super) books: Books,
    /// Absent if the run writes no checkpoints.
    pub(super) keeper: Option<Keeper>,
    pub(super) start: Start,
    /// Absent unless it starts from a checkpoint.
    pub(super) takeover: Option<Takeover>,
    pub(super) warnings: Vec<String>,
    /// When the time on the clock was last added to the books.
    booked: Instant,
}

/// Where a [`Run`] starts from.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Start {
    /// Time zero.
    Beginning,
    /// A checkpoint, which had come so far.
    Checkpoint(Progress),
    /// Its end. The results are complete, and will be left as they are.
    Finished,
}

/// What a run that goes on must see to in its folder, once nothing there can refuse it.
#[derive(Clone, Copy)]
pub(super) struct Takeover {
    /// Whether the latest checkpoint could not be used.
    pub is_latest_bad: bool,
    /// Whether the scene takes particles from the folder's own `final.csv`.
    pub reads_final: bool,
}

/// What a run has written and spent so far.
#[derive(Default)]
pub(super) struct Books {
    rows: usize,
    frames: Vec<Frame>,
    pub clock: Clock,
}

/// Time on the clock, in s. What was spent on steps that a kill undid is not in it.
#[derive(Default)]
pub(super) struct Clock {
    pub whole: f64,
    pub setup: f64,
    pub steps: f64,
    pub output: f64,
    pub checkpoints: f64,
}

stored!(Books { "rows" => rows, "frames" => frames, "clock" => clock });
stored!(Clock {
    "whole" => whole, "setup" => setup, "steps" => steps, "output" => output, "checkpoints" => checkpoints
});

/// The files that grow as a run goes.
struct Files {
    series: TableWriter,
    collection: Collection,
}

fn timed<T>(seconds: &mut f64, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = work();
    *seconds += start.elapsed().as_secs_f64();
    result
}

impl Run {
    pub(super) fn new(engine: Box<dyn Engine>, claim: Claim) -> Self {
        Self {
            engine,
            claim,
            books: Books::default(),
            keeper: None,
            start: Start::Beginning,
            takeover: None,
            warnings: Vec::new(),
            booked: Instant::now(),
        }
    }

    /// Counts, sizes, the step and warnings, as at time zero.
    pub fn overview(&self) -> &Overview {
        self.engine.overview()
    }

    /// Where it starts from.
    pub fn start(&self) -> Start {
        self.start
    }

    /// What was amiss in taking it up, such as a checkpoint that was damaged.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Runs to the end, as [`Simulation::run`](crate::Simulation::run) does.
    ///
    /// # Errors
    ///
    /// If the folder cannot be written, or has lost what was written before the checkpoint.
    pub fn finish(
        mut self,
        mut watch: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Summary, RunError> {
        if self.start == Start::Finished {
            return Ok(self.summary(Outcome::Finished));
        }
        let mut files = self.open()?;
        let outcome = (self.advance(&mut files, &mut watch))
            .unwrap_or_else(|error| Outcome::Failed(error.to_string()));
        timed(&mut self.books.clock.output, || {
            self.engine.write_final(self.claim.path())
        })?;
        let summary = self.summary(outcome);
        summary::write(
            self.claim.path(),
            self.engine.as_mut(),
            &summary,
            &self.books.clock,
        )?;
        Ok(summary)
    }

    /// Refuses a series that has lost rows which the books count.
    pub(super) fn require_series(&self) -> Result<(), RunError> {
        let (path, rows) = (self.claim.path().join(SERIES), self.books.rows);
        if rows > 0 && !TableWriter::can_resume(&path, self.engine.columns().len(), rows)? {
            return Err(RunError::cut_short(&path));
        }
        Ok(())
    }

    /// Begins the files, or cuts them back to what the books have.
    fn open(&mut self) -> Result<Files, RunError> {
        let (folder, columns) = (self.claim.path(), self.engine.columns());
        self.claim.drop_summary(|| self.engine.open(folder))?;
        if self.takeover.is_some_and(|takeover| takeover.is_latest_bad) {
            // It would otherwise take the place of the good one when the next is written.
            remove(&folder.join(CHECKPOINT))?;
        }
        let path = folder.join(SERIES);
        let series = match self.books.rows {
            0 => TableWriter::create(&path, &columns)?,
            rows => TableWriter::resume(&path, columns.len(), rows)?
                .ok_or_else(|| RunError::cut_short(&path))?,
        };
        (self.claim).cut_back(self.books.frames.len(), self.engine.scene().output.frames)?;
        let collection = frames::collect(&folder.join(COLLECTION), &self.books.frames)?;
        if let Some(takeover) = self.takeover {
            self.claim
                .reopen(self.engine.scene(), takeover.reads_final)?;
        }
        Ok(Files { series, collection })
    }

    fn advance(
        &mut self,
        files: &mut Files,
        watch: &mut dyn FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Outcome, RunError> {
        let (timing, most) = (self.engine.timing(), most_particles());
        loop {
            let now = self.engine.progress();
            let ending = if self.engine.beats() >= timing.steps as f64 {
                Some(Outcome::Finished)
            } else if watch(now).is_break() {
                Some(Outcome::Interrupted)
            } else {
                (now.particles as u64 > most).then(|| {
                    Outcome::Failed(format!(
                        "there are now more than {most} particles, the limit on this machine; \
                     lower the emitters' rates, or add a sink"
                    ))
                })
            };
            let kept = self.keep(files, now.steps, ending.is_some());
            let has_row = self.engine.is_output() || ending.is_some() || kept.is_err();
            let recorded = if has_row { self.record(files) } else { Ok(()) };
            kept.and(recorded)?;
            if let Some(outcome) = ending {
                return Ok(outcome);
            }
            // A step that fails leaves nothing to go on from, so the last checkpoint stays.
            if let Err(reason) = timed(&mut self.books.clock.steps, || self.engine.step()) {
                if !has_row {
                    self.record(files)?;
                }
                return Ok(Outcome::Failed(format!(
                    "step {} failed: {reason}",
                    now.steps + 1
                )));
            }
            timed(&mut self.books.clock.output, || self.engine.sample())?;
        }
    }

    /// Writes a checkpoint, if one is due.
    fn keep(&mut self, files: &Files, steps: u64, is_end: bool) -> Result<(), RunError> {
        let Some(keeper) = self
            .keeper
            .as_mut()
            .filter(|keeper| keeper.is_due(steps, is_end))
        else {
            return Ok(());
        };
        let (begun, mut state) = (Instant::now(), State::default());
        // The rows that it counts must not be lost while it is kept.
        files.series.sync()?;
        self.engine.sync()?;
        self.books.clock.whole +=
            (begun - std::mem::replace(&mut self.booked, begun)).as_secs_f64();
        state.put("run", &self.books);
        self.engine.save(&mut state);
        let written = keeper.write(self.claim.path(), state, steps, begun);
        self.books.clock.checkpoints += begun.elapsed().as_secs_f64();
        written
    }

    fn record(&mut self, files: &mut Files) -> Result<(), RunError> {
        let (
            engine,
            Books {
                rows,
                frames,
                clock,
            },
        ) = (&mut self.engine, &mut self.books);
        timed(&mut clock.output, || {
            files.series.write_row(&engine.row(clock.steps))?;
            *rows += 1;
            if engine.scene().output.frames {
                let (parts, time) = (
                    engine.frame(self.claim.path(), frames.len())?,
                    engine.progress().time,
                );
                frames
                    .push_mut(Frame { time, parts })
                    .add_to(&mut files.collection)?;
            }
            Ok(())
        })
    }

    fn summary(&mut self, outcome: Outcome) -> Summary {
        Summary {
            outcome,
            reached: self.engine.progress(),
            wall_seconds: self.books.clock.whole + self.booked.elapsed().as_secs_f64(),
            warnings: self.engine.warnings(),
        }
    }
}
