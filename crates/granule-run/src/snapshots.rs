//! An elastic body's displacements and velocities over a run, for training and for comparing.

use std::path::{Path, PathBuf};

use glam::DVec3;
use granule_format::SceneError;
use granule_io::{NpyReader, NpyWriter, Precision, WriteError};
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

pub(crate) struct Writer {
    /// The displacements and velocities, and then the times.
    arrays: Vec<NpyWriter>,
}

impl Writer {
    /// Creates the files, or on resuming cuts them back to the first `kept` snapshots.
    pub fn open(folder: &Path, particles: usize, kept: usize) -> Result<Self, RunError> {
        let row = vec![2, particles, 3];
        let layouts = [
            (folder.join(SNAPSHOTS), Precision::Single, row),
            (folder.join(SNAPSHOT_TIMES), Precision::Double, Vec::new()),
        ];
        arrays::open(&layouts, kept).map(|arrays| Self { arrays })
    }

    pub fn append(&mut self, snapshot: &Snapshot) -> Result<(), WriteError> {
        let vectors = snapshot.displacements.iter().chain(&snapshot.velocities);
        self.arrays[0].append(vectors.flat_map(DVec3::to_array))?;
        self.arrays[1].append([snapshot.time])
    }

    pub fn sync(&self) -> Result<(), WriteError> {
        self.arrays.iter().try_for_each(NpyWriter::sync)
    }
}

/// Reads the snapshots that a run of an elastic body saved, one at a time.
pub struct SavedSnapshots {
    files: [NpyReader; 2],
    path: PathBuf,
}

impl SavedSnapshots {
    /// Opens the snapshots in a run's `folder`. It is an error if they are missing or of another number of particles.
    pub fn open(folder: &Path, particles: usize) -> Result<Self, SceneError> {
        let [vectors, times] = [SNAPSHOTS, SNAPSHOT_TIMES]
            .map(|name| NpyReader::open(folder.join(name)).map_err(SceneError::from));
        let reader = Self {
            files: [vectors?, times?],
            path: folder.join(SNAPSHOTS),
        };
        let fits =
            reader.files[0].shape()[1..] == [2, particles, 3] && reader.files[1].shape().len() == 1;
        if fits {
            Ok(reader)
        } else {
            Err(reader.damaged())
        }
    }

    /// The number of snapshots.
    pub fn count(&self) -> usize {
        self.files[0].shape()[0].min(self.files[1].shape()[0])
    }

    /// The next snapshot, or `None` after the last. It is an error if the file is cut or a number is not finite.
    pub fn read(&mut self) -> Result<Option<Snapshot>, SceneError> {
        let [numbers, time] = self
            .files
            .each_mut()
            .map(|file| file.next_row().map_err(SceneError::from));
        let Some((numbers, time)) = numbers?.zip(time?) else {
            return Ok(None);
        };
        if !numbers.iter().chain(&time).all(|number| number.is_finite()) {
            return Err(self.damaged());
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

    fn damaged(&self) -> SceneError {
        let cause = "it does not hold the motion of this run's particles";
        granule_results::damaged(&self.path, None, cause)
    }
}
