//! Writing a run's rows, frames and checkpoints as they fall due.

use std::path::Path;
use std::time::Instant;
use std::{fmt, mem};

use granule_io::{Collection, TableWriter, WriteError};
use granule_results::names::{CHECKPOINT, COLLECTION, SERIES};
use granule_results::{Claim, RunError, remove};
use granule_world::{State, StateError, stored};

use super::checkpoints::Checkpoints;
use crate::frames::{self, Frame};
use crate::simulation::Simulation;

pub(super) struct Recorder {
    pub claim: Claim,
    pub log: Log,
    /// Absent if the run writes no checkpoints.
    pub checkpoints: Option<Checkpoints>,
    /// Absent unless the run is resumed from a checkpoint.
    pub resumption: Option<Resumption>,
    /// Absent until the run is first stepped or closed, so that resuming alone changes no file.
    files: Option<Files>,
    /// When the elapsed wall time was last added to the log.
    logged_at: Instant,
}

/// What a resumed run has to tidy in its folder when it opens the files.
#[derive(Clone, Copy)]
pub(super) struct Resumption {
    /// Whether the latest checkpoint could not be used, so that the run goes on from the previous one.
    pub is_latest_bad: bool,
    /// Whether the scene takes particles from the folder's own `final.csv`.
    pub reads_final: bool,
}

/// What a run has written so far, and the wall time that it has taken.
#[derive(Default)]
pub(super) struct Log {
    pub rows: usize,
    frames: Vec<Frame>,
    pub seconds: WallSeconds,
}

/// Wall time, in s. It leaves out work that was lost because the process was killed after its last checkpoint.
#[derive(Default)]
pub(super) struct WallSeconds {
    pub whole: f64,
    pub setup: f64,
    pub steps: f64,
    pub output: f64,
    pub checkpoints: f64,
}

stored!(Log { "rows" => rows, "frames" => frames, "clock" => seconds });
stored!(WallSeconds {
    "whole" => whole,
    "setup" => setup,
    "steps" => steps,
    "output" => output,
    "checkpoints" => checkpoints,
});

/// The files that grow as a run goes.
struct Files {
    series: TableWriter,
    collection: Collection,
}

impl fmt::Debug for Recorder {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        (formatter.debug_struct("Recorder"))
            .field("folder", &self.folder())
            .finish_non_exhaustive()
    }
}

impl Recorder {
    pub fn new(claim: Claim) -> Self {
        Self {
            claim,
            log: Log::default(),
            checkpoints: None,
            resumption: None,
            files: None,
            logged_at: Instant::now(),
        }
    }

    pub fn folder(&self) -> &Path {
        self.claim.path()
    }

    pub fn is_open(&self) -> bool {
        self.files.is_some()
    }

    /// The wall time of the whole run so far, in s.
    pub fn wall_seconds(&self) -> f64 {
        self.log.seconds.whole + self.logged_at.elapsed().as_secs_f64()
    }

    /// Restores the simulation and the log from a checkpoint's state.
    pub fn restore(
        &mut self,
        simulation: &mut Simulation,
        state: &State,
    ) -> Result<(), StateError> {
        self.log = state.get("run")?;
        simulation.engine.restore(state)?;
        simulation.engine.restore_output(state)
    }

    /// Refuses a `series.csv` that has fewer rows than the log says were written.
    pub fn require_series(&self, simulation: &Simulation) -> Result<(), RunError> {
        let (path, rows) = (self.folder().join(SERIES), self.log.rows);
        if rows > 0 && !TableWriter::can_resume(&path, simulation.engine.columns().len(), rows)? {
            return Err(RunError::cut_short(&path));
        }
        Ok(())
    }

    /// Creates the files, or cuts them back to what the log has. It does nothing if they are open.
    pub fn open(&mut self, simulation: &mut Simulation) -> Result<(), RunError> {
        if self.is_open() {
            return Ok(());
        }
        self.require_series(simulation)?;
        let (folder, engine) = (self.claim.path(), &mut simulation.engine);
        self.claim.drop_summary(|| engine.open(folder))?;
        if let Some(resumption) = self.resumption
            && resumption.is_latest_bad
        {
            // The bad checkpoint would otherwise replace the good, previous one when the next is written.
            remove(&folder.join(CHECKPOINT))?;
        }
        let (path, columns) = (folder.join(SERIES), engine.columns());
        let series = match self.log.rows {
            0 => TableWriter::create(&path, &columns)?,
            rows => TableWriter::resume(&path, columns.len(), rows)?
                .ok_or_else(|| RunError::cut_short(&path))?,
        };
        (self.claim).cut_back(self.log.frames.len(), engine.scene().output.frames)?;
        let collection = frames::collect(&folder.join(COLLECTION), &self.log.frames)?;
        if let Some(resumption) = self.resumption {
            self.claim.reopen(engine.scene(), resumption.reads_final)?;
        }
        self.files = Some(Files { series, collection });
        Ok(())
    }

    /// Writes the checkpoint and then the row and frame, each if it is due or the run `is_ending`. Returns whether it
    /// wrote a row.
    pub fn write_due(
        &mut self,
        simulation: &mut Simulation,
        is_ending: bool,
    ) -> Result<bool, RunError> {
        // The scene alone cannot bring back a recording that begins after time zero, so that begins with a checkpoint.
        let is_forced = is_ending || (self.log.rows == 0 && simulation.engine.steps() > 0);
        let saved = self.write_checkpoint(simulation, is_forced);
        let has_row = is_forced || saved.is_err() || simulation.engine.is_output_due();
        let written = has_row.then(|| self.write_row(simulation)).transpose();
        saved.and(written).map(|_| has_row)
    }

    /// Writes a row of the series, and a frame if the scene has frames.
    pub fn write_row(&mut self, simulation: &mut Simulation) -> Result<(), RunError> {
        let (start, time, engine) = (Instant::now(), simulation.time(), &mut simulation.engine);
        let files = self.files.as_mut().expect("the files are opened first");
        let log = &mut self.log;
        files.series.write_row(&engine.row(log.seconds.steps))?;
        log.rows += 1;
        if engine.scene().output.frames {
            let parts = engine.frame(self.claim.path(), log.frames.len())?;
            (log.frames.push_mut(Frame { time, parts })).add_to(&mut files.collection)?;
        }
        log.seconds.output += start.elapsed().as_secs_f64();
        Ok(())
    }

    /// Has the engine measure the step that was just taken, and counts the wall time as output.
    pub fn sample(&mut self, simulation: &mut Simulation) -> Result<(), WriteError> {
        let start = Instant::now();
        simulation.engine.sample()?;
        self.log.seconds.output += start.elapsed().as_secs_f64();
        Ok(())
    }

    /// Waits until the files that grow as the run goes are on the disk, other than the frames themselves.
    pub fn sync(&self, simulation: &Simulation) -> Result<(), WriteError> {
        sync(self.files.as_ref(), simulation)
    }

    fn write_checkpoint(
        &mut self,
        simulation: &mut Simulation,
        is_forced: bool,
    ) -> Result<(), RunError> {
        let steps = simulation.engine.steps();
        let Some(checkpoints) =
            (self.checkpoints.as_mut()).filter(|checkpoints| checkpoints.is_due(steps, is_forced))
        else {
            return Ok(());
        };
        let start = Instant::now();
        // The rows that a checkpoint counts must reach the disk before it does.
        sync(self.files.as_ref(), simulation)?;
        self.log.seconds.whole += (start - mem::replace(&mut self.logged_at, start)).as_secs_f64();
        let mut state = simulation.state();
        state.put("run", &self.log);
        simulation.engine.save_output(&mut state);
        let written = checkpoints.write(self.claim.path(), &state, steps, start);
        self.log.seconds.checkpoints += start.elapsed().as_secs_f64();
        written
    }
}

fn sync(files: Option<&Files>, simulation: &Simulation) -> Result<(), WriteError> {
    if let Some(files) = files {
        files.series.sync()?;
        files.collection.sync()?;
    }
    simulation.engine.sync()
}
