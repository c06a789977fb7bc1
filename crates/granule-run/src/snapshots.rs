//! An elastic body's displacements and velocities over a run, for training and for comparing.

use std::path::{Path, PathBuf};

use glam::DVec3;
use granule_format::SceneError;
use granule_io::{NpyReader, NpyWriter, Precision, WriteError};
use granule_klt::Dynamics;
use granule_results::RunError;
use granule_results::names::{SNAPSHOT_TIMES, SNAPSHOTS};
use granule_world::{State, StateError};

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
    /// For a body that touches grains and walls, the sum of their impulses on each particle so far, in N s.
    pub impulses: Option<Vec<DVec3>>,
}

/// The files of a run's snapshots. A row of the first holds all displacements, then all velocities, and for a body in a
/// world the impulses. The second holds the times.
#[derive(Default)]
pub(crate) struct SnapshotWriter {
    /// It is empty until a run has opened its files.
    arrays: Vec<NpyWriter>,
    /// The number of snapshots in the files.
    count: usize,
}

impl SnapshotWriter {
    /// Creates the files for so many vectors of so many particles, or on resuming cuts them back.
    pub fn open(
        &mut self,
        folder: &Path,
        [vectors, particles]: [usize; 2],
    ) -> Result<(), RunError> {
        let row = vec![vectors, particles, 3];
        let motion = (folder.join(SNAPSHOTS), Precision::Single, row);
        let times = (folder.join(SNAPSHOT_TIMES), Precision::Double, Vec::new());
        self.arrays = arrays::open(&[motion, times], self.count)?;
        Ok(())
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// Adds the body as it is now, if the files are open.
    pub fn write(&mut self, dynamics: &Dynamics, impulses: &[DVec3]) -> Result<(), WriteError> {
        if let [motion, times] = &mut self.arrays[..] {
            let vectors = [dynamics.displacements(), dynamics.velocities()];
            motion.append(
                vectors
                    .iter()
                    .flatten()
                    .chain(impulses)
                    .flat_map(DVec3::to_array),
            )?;
            times.append([dynamics.time()])?;
            self.count += 1;
        }
        Ok(())
    }

    pub fn sync(&self) -> Result<(), WriteError> {
        self.arrays.iter().try_for_each(NpyWriter::sync)
    }

    pub fn save(&self, state: &mut State) {
        state.put("elastic.snapshots", &self.count);
    }

    pub fn restore(&mut self, state: &State) -> Result<(), StateError> {
        self.count = state.get("elastic.snapshots")?;
        Ok(())
    }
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
        let snapshots = Self::of_any_body(folder)?;
        match snapshots.particles() == particles {
            true => Ok(snapshots),
            false => Err(damaged(&snapshots.path)),
        }
    }

    /// Opens the snapshots in a run's `folder`, whatever their number of particles.
    pub fn of_any_body(folder: &Path) -> Result<Self, SceneError> {
        let path = folder.join(SNAPSHOTS);
        let motion = NpyReader::open(&path)?;
        let times = NpyReader::open(folder.join(SNAPSHOT_TIMES))?;
        if !matches!(motion.shape(), [_, 2 | 3, (1..), 3]) || times.shape().len() != 1 {
            return Err(damaged(&path));
        }
        Ok(Self {
            motion,
            times,
            path,
        })
    }

    /// The number of the body's particles.
    pub fn particles(&self) -> usize {
        self.motion.shape()[2]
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
        let impulses = displacements.split_off(2 * self.particles());
        let velocities = displacements.split_off(self.particles());
        Ok(Some(Snapshot {
            time: time[0],
            displacements,
            velocities,
            impulses: (!impulses.is_empty()).then_some(impulses),
        }))
    }
}

fn damaged(path: &Path) -> SceneError {
    let cause = "it does not hold the motion of this run's particles";
    granule_results::damaged(path, None, cause)
}
