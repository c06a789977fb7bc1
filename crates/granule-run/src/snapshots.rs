//! An elastic body's displacements and velocities over a run, for training and for comparing.

use std::path::{Path, PathBuf};

use glam::DVec3;
use granule_format::SceneError;
use granule_io::{NpyReader, NpyWriter, Precision};
use granule_results::RunError;
use granule_results::names::{SNAPSHOT_TIMES, SNAPSHOTS};

use crate::arrays;

/// An elastic body's motion at one time.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Snapshot {
    /// Simulated time, in s.
    pub time: f64,
    /// Each particle's displacement from its position at rest, in m.
    pub displacements: Vec<DVec3>,
    /// Each particle's velocity, in m/s.
    pub velocities: Vec<DVec3>,
}

/// Creates the files of the motion and of the times, or on resuming cuts them back to the first `kept` snapshots. A row
/// of the first holds all displacements, and then all velocities.
pub(crate) fn open(
    folder: &Path,
    particles: usize,
    kept: usize,
) -> Result<Vec<NpyWriter>, RunError> {
    let row = vec![2, particles, 3];
    let motion = (folder.join(SNAPSHOTS), Precision::Single, row);
    let times = (folder.join(SNAPSHOT_TIMES), Precision::Double, Vec::new());
    arrays::open(&[motion, times], kept)
}

/// Reads the snapshots that a run of an elastic body saved, one at a time.
pub struct SavedSnapshots {
    motion: NpyReader,
    times: NpyReader,
    path: PathBuf,
}

impl SavedSnapshots {
    /// Opens the snapshots in a run's `folder`. It is an error if they are missing or of another number of particles.
    pub fn open(folder: &Path, particles: usize) -> Result<Self, SceneError> {
        let path = folder.join(SNAPSHOTS);
        let motion = NpyReader::open(&path)?;
        let times = NpyReader::open(folder.join(SNAPSHOT_TIMES))?;
        if motion.shape()[1..] != [2, particles, 3] || times.shape().len() != 1 {
            return Err(damaged(&path));
        }
        Ok(Self {
            motion,
            times,
            path,
        })
    }

    /// The number of snapshots.
    pub fn count(&self) -> usize {
        self.motion.shape()[0].min(self.times.shape()[0])
    }

    /// The next snapshot, or `None` after the last. It is an error if the file is cut or a number is not finite.
    pub fn read(&mut self) -> Result<Option<Snapshot>, SceneError> {
        let Some((numbers, time)) = self.motion.next_row()?.zip(self.times.next_row()?) else {
            return Ok(None);
        };
        if !numbers.iter().chain(&time).all(|number| number.is_finite()) {
            return Err(damaged(&self.path));
        }
        let mut displacements =
            Vec::from_iter(numbers.as_chunks().0.iter().copied().map(DVec3::from_array));
        let velocities = displacements.split_off(displacements.len() / 2);
        Ok(Some(Snapshot {
            time: time[0],
            displacements,
            velocities,
        }))
    }
}

fn damaged(path: &Path) -> SceneError {
    let cause = "it does not hold the motion of this run's particles";
    granule_results::damaged(path, None, cause)
}
