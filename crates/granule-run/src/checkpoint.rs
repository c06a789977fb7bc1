//! The file of a checkpoint: a header that describes the scene, and the arrays of a [`State`].

use std::path::{Path, PathBuf};

use granule_io::{Archive, ArchiveError};
use granule_world::State;
use serde::{Deserialize, Serialize};

use crate::origin::Origin;

const ARCHIVE: Archive = Archive {
    kind: "checkpoint",
    version: 1,
};

#[derive(Deserialize, Serialize)]
struct Header {
    origin: Origin,
    /// The name and the length in bytes of each array of the payload.
    arrays: Vec<(String, usize)>,
}

/// A checkpoint that has been read.
pub(crate) struct Checkpoint {
    pub path: PathBuf,
    pub origin: Origin,
    pub state: State,
}

impl Checkpoint {
    pub fn read(path: PathBuf) -> Result<Self, ArchiveError> {
        let (Header { origin, arrays }, payload) = ARCHIVE.read(&path)?;
        let mut rest = &payload[..];
        let array =
            |(name, length): (String, usize)| Some((name, rest.split_off(..length)?.to_vec()));
        let state = (arrays.into_iter().map(array).collect::<Option<State>>())
            .ok_or_else(|| ArchiveError::new(&path, "it holds fewer numbers than it lists"))?;
        Ok(Self {
            path,
            origin,
            state,
        })
    }
}

/// Replaces the file at `path` only once the new one is whole and on the disk.
pub(crate) fn write(path: &Path, origin: Origin, state: &State) -> Result<(), ArchiveError> {
    let (arrays, parts): (_, Vec<_>) = (state.arrays())
        .map(|(name, bytes)| ((name.to_owned(), bytes.len()), bytes))
        .unzip();
    ARCHIVE.write_parts(path, &Header { origin, arrays }, &parts)
}
