//! The file of a checkpoint: a header that says where the work came from, and the arrays of a [`State`].

use std::path::Path;

use granule_io::{Archive, ArchiveError};
use granule_state::State;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

#[derive(Deserialize, Serialize)]
struct Header<Origin> {
    origin: Origin,
    /// The name and the length in bytes of each array of the payload.
    arrays: Vec<(String, usize)>,
}

/// Reads what [`write_state`] wrote. It is an error if the file is damaged, or of another kind or a later version.
pub fn read_state<Origin: DeserializeOwned>(
    format: Archive,
    path: &Path,
) -> Result<(Origin, State), ArchiveError> {
    let (Header { origin, arrays }, payload) = format.read(path)?;
    let mut rest = &payload[..];
    let array = |(name, length): (String, usize)| Some((name, rest.split_off(..length)?.to_vec()));
    let state = (arrays.into_iter().map(array).collect::<Option<State>>())
        .ok_or_else(|| ArchiveError::new(path, "it holds fewer numbers than it lists"))?;
    Ok((origin, state))
}

/// Replaces the file at `path` only once the new one is whole and on the disk.
pub fn write_state(
    format: Archive,
    path: &Path,
    origin: impl Serialize,
    state: &State,
) -> Result<(), ArchiveError> {
    let (arrays, parts): (_, Vec<_>) = (state.arrays())
        .map(|(name, bytes)| ((name.to_owned(), bytes.len()), bytes))
        .unzip();
    format.write_parts(path, &Header { origin, arrays }, &parts)
}
