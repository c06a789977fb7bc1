//! The checkpoint's file, and when the next one is due.

use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::time::Instant;

use granule_io::{Archive, ArchiveError};
use granule_results::RunError;
use granule_results::names::{CHECKPOINT, NEXT_CHECKPOINT, PREVIOUS_CHECKPOINT};
use granule_world::State;
use serde::{Deserialize, Serialize};

use super::origin::Origin;

const ARCHIVE: Archive = Archive {
    kind: "checkpoint",
    version: 1,
};

/// Unless the scene says otherwise, checkpoints are this share of the time so far apart, within these many seconds.
const GAP_SHARE: f64 = 0.25;
const GAP_RANGE: [f64; 2] = [2.0, 60.0];

/// And at least this many times as far apart as the last one took to write.
const COST_FACTOR: f64 = 50.0;

#[derive(Deserialize, Serialize)]
struct Header {
    origin: Origin,
    /// The name and the length in bytes of each array of the payload.
    arrays: Vec<(String, usize)>,
}

/// A checkpoint that has been read.
pub(super) struct Checkpoint {
    pub path: PathBuf,
    pub origin: Origin,
    pub state: State,
}

impl Checkpoint {
    /// Those in a folder, the latest first. Each is read only when it is asked for.
    pub fn all_in(folder: &Path) -> impl Iterator<Item = Result<Self, ArchiveError>> {
        let paths = [CHECKPOINT, PREVIOUS_CHECKPOINT].map(|name| folder.join(name));
        paths
            .into_iter()
            .filter(|path| path.exists())
            .map(Self::read)
    }

    fn read(path: PathBuf) -> Result<Self, ArchiveError> {
        let (Header { origin, arrays }, payload) = ARCHIVE.read(&path)?;
        let mut rest = &payload[..];
        let array =
            |(name, length): (String, usize)| Some((name, rest.split_off(..length)?.to_vec()));
        match arrays.into_iter().map(array).collect() {
            Some(state) => Ok(Self {
                path,
                origin,
                state,
            }),
            None => Err(ArchiveError::new(
                &path,
                "it holds fewer numbers than it lists",
            )),
        }
    }
}

/// Writes a run's checkpoints.
pub(super) struct Keeper {
    origin: Origin,
    /// The seconds between them, if the scene says.
    every: Option<f64>,
    start: Instant,
    /// When the last was done, and how long it took, in s from the start.
    done: f64,
    cost: f64,
    /// The steps taken by the latest in the folder.
    steps: Option<u64>,
}

impl Keeper {
    pub fn new(origin: Origin, every: Option<f64>, steps: Option<u64>) -> Self {
        Self {
            origin,
            every,
            start: Instant::now(),
            done: 0.0,
            cost: 0.0,
            steps,
        }
    }

    /// The time on the clock after which a run with this interval writes its first, in s.
    pub fn first_gap(every: Option<f64>) -> f64 {
        every.unwrap_or(GAP_RANGE[0])
    }

    /// Whether to write one of the state after so many steps.
    pub fn is_due(&self, steps: u64, is_end: bool) -> bool {
        let plain = (GAP_SHARE * self.done).clamp(GAP_RANGE[0], GAP_RANGE[1]);
        let gap = self.every.unwrap_or(plain.max(COST_FACTOR * self.cost));
        self.steps != Some(steps)
            && (is_end || self.start.elapsed().as_secs_f64() >= self.done + gap)
    }

    /// Writes a state whose gathering was `begun` earlier. The latest checkpoint becomes the previous one only once
    /// the new one is whole and on the disk.
    pub fn write(
        &mut self,
        folder: &Path,
        state: State,
        steps: u64,
        begun: Instant,
    ) -> Result<(), RunError> {
        let (arrays, parts): (_, Vec<_>) = (state.arrays())
            .map(|(name, bytes)| ((name.to_owned(), bytes.len()), bytes))
            .unzip();
        let header = Header {
            origin: self.origin.clone(),
            arrays,
        };
        let [next, latest, previous] =
            [NEXT_CHECKPOINT, CHECKPOINT, PREVIOUS_CHECKPOINT].map(|name| folder.join(name));
        let failure = |cause: String| RunError::checkpoint(&latest, cause);
        (ARCHIVE.write_parts(&next, &header, &parts)).map_err(|error| failure(error.cause))?;
        match fs::rename(&latest, &previous) {
            Err(cause) if cause.kind() != ErrorKind::NotFound => Err(cause),
            _ => fs::rename(&next, &latest),
        }
        .map_err(|cause| failure(format!("cannot replace it: {cause}")))?;
        // This makes the new names outlast a power cut. Not every system can open a folder.
        let _ = File::open(folder).and_then(|folder| folder.sync_all());
        (self.done, self.cost) = (
            self.start.elapsed().as_secs_f64(),
            begun.elapsed().as_secs_f64(),
        );
        self.steps = Some(steps);
        Ok(())
    }
}
