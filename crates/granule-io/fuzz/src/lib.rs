//! What the fuzz targets share.

use std::path::{Path, PathBuf};
use std::{env, fs, process};

use granule_io::{ParticleFile, ReadError, read_particles_or_discs};

/// Hands `read` a file that holds `content`: in memory, where the system has a folder for that.
pub fn with_file<T>(content: &[u8], read: impl FnOnce(&Path) -> T) -> T {
    let folder = Some(PathBuf::from("/dev/shm")).filter(|folder| folder.is_dir());
    let path = (folder.unwrap_or_else(env::temp_dir)).join(format!("granule-{}", process::id()));
    fs::write(&path, content).unwrap();
    let outcome = read(&path);
    fs::remove_file(path).unwrap();
    outcome
}

/// What was read. A refusal must be one short line, with nothing that a terminal would obey.
pub fn accepted<T>(outcome: Result<T, ReadError>) -> Option<T> {
    let check = |error: &ReadError| {
        let message = error.to_string();
        assert!(
            message.len() < 2000 && !message.contains(char::is_control),
            "{message:?}"
        );
    };
    outcome.inspect_err(check).ok()
}

/// Reads particles, and holds them to the promises of their type.
pub fn particles(content: &[u8]) -> Option<ParticleFile> {
    let file = accepted(with_file(content, |path| read_particles_or_discs(path)))?;
    for row in &file.rows {
        assert!(row.position.is_finite() && row.velocity.is_finite() && row.spin.is_finite());
        for size in [Some(row.diameter), row.density].into_iter().flatten() {
            assert!(size.is_finite() && size > 0.0);
        }
    }
    for warning in file.warnings() {
        assert!(warning.cause.len() < 4000 && !warning.cause.contains(char::is_control));
    }
    Some(file)
}

/// Plain text below a comment so long that a streaming reader's first block ends within the text. That is slow to read,
/// so it is given for only one length in eight.
pub fn across_blocks(content: &[u8]) -> Option<Vec<u8>> {
    const BLOCK_BYTES: usize = 1 << 16;
    let length = BLOCK_BYTES.checked_sub(content.len() / 2)?;
    (content.is_ascii() && content.len().is_multiple_of(8))
        .then(|| [&vec![b'#'; length][..], b"\n", content].concat())
}
