//! An elastic body's displacements and velocities over a run, for training and for comparing.

use std::path::{Path, PathBuf};

use glam::DVec3;
use granule_io::{NpyReader, NpyWriter, Precision, WriteError};

use crate::error::{RESTORE, RunError, SceneError};
use crate::run::arrays;
use crate::scene::explain;

/// Its axes are the snapshot, displacement or velocity, the particle, and x, y or z.
pub(crate) const SNAPSHOTS: &str = "snapshots.npy";
pub(crate) const SNAPSHOT_TIMES: &str = "snapshot-times.npy";

pub(crate) struct Snapshot {
    pub time: f64,
    pub displacements: Vec<DVec3>,
    pub velocities: Vec<DVec3>,
}

pub(crate) struct Writer(Vec<NpyWriter>);

impl Writer {
    /// Begins the files, or cuts them back to some snapshots.
    pub fn open(folder: &Path, particles: usize, kept: usize) -> Result<Self, RunError> {
        let layouts = [
            (
                folder.join(SNAPSHOTS),
                Precision::Single,
                vec![2, particles, 3],
            ),
            (folder.join(SNAPSHOT_TIMES), Precision::Double, Vec::new()),
        ];
        arrays::open(&layouts, kept).map(Self)
    }

    pub fn append(&mut self, snapshot: &Snapshot) -> Result<(), WriteError> {
        let vectors = snapshot.displacements.iter().chain(&snapshot.velocities);
        self.0[0].append(vectors.flat_map(DVec3::to_array))?;
        self.0[1].append([snapshot.time])
    }

    pub fn sync(&self) -> Result<(), WriteError> {
        self.0.iter().try_for_each(NpyWriter::sync)
    }
}

/// Gives a run's snapshots one at a time.
pub(crate) struct Reader {
    files: [NpyReader; 2],
    path: PathBuf,
}

impl Reader {
    pub fn open(folder: &Path, particles: usize) -> Result<Self, SceneError> {
        let [vectors, times] = [SNAPSHOTS, SNAPSHOT_TIMES]
            .map(|name| NpyReader::open(folder.join(name)).map_err(explain));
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

    pub fn count(&self) -> usize {
        self.files[0].shape()[0].min(self.files[1].shape()[0])
    }

    pub fn read(&mut self) -> Result<Option<Snapshot>, SceneError> {
        let [numbers, time] = self
            .files
            .each_mut()
            .map(|file| file.next_row().map_err(explain));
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
        let cause = format!(
            "{} does not hold the motion of this run's particles",
            self.path.display()
        );
        SceneError::new(cause, RESTORE)
    }
}
