//! The file of a checkpoint: a header that describes the scene, and the arrays of a [`State`].

use std::path::{Path, PathBuf};

use granule_io::{Archive, ArchiveError};
use granule_results::{read_state, write_state};
use granule_world::State;

use crate::origin::Origin;

const ARCHIVE: Archive = Archive {
    kind: "checkpoint",
    version: 1,
};

/// A checkpoint that has been read.
pub(crate) struct Checkpoint {
    pub path: PathBuf,
    pub origin: Origin,
    pub state: State,
}

impl Checkpoint {
    pub fn read(path: PathBuf) -> Result<Self, ArchiveError> {
        let (origin, state) = read_state(ARCHIVE, &path)?;
        Ok(Self {
            path,
            origin,
            state,
        })
    }
}

/// Replaces the file at `path` only once the new one is whole and on the disk.
pub(crate) fn write(path: &Path, origin: Origin, state: &State) -> Result<(), ArchiveError> {
    write_state(ARCHIVE, path, origin, state)
}
