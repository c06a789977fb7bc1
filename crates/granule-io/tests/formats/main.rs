//! The readers and writers, through the public interface.

mod columns;
mod cut_short;
mod delimited;
mod lammps;
mod lammps_forms;
mod limits;
mod obj;
mod properties;
mod stl;
mod streams;
mod text;
mod writers;

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::write::GzEncoder;
use granule_io::{ParticleRow, ReadError, read_particles};

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../../fixtures")
        .join(name)
}

fn fixture_text(name: &str) -> String {
    fs::read_to_string(fixture(name)).unwrap()
}

/// Hands `read` a file called `sample` that holds `content`.
fn with_file<T>(content: impl AsRef<[u8]>, read: impl FnOnce(PathBuf) -> T) -> T {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("sample");
    fs::write(&path, content).unwrap();
    read(path)
}

fn gzip(content: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(content.as_ref()).unwrap();
    encoder.finish().unwrap()
}

fn rows(content: &str) -> Vec<ParticleRow> {
    with_file(content, read_particles)
        .unwrap_or_else(|error| panic!("{content:?}: {error}"))
        .rows
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(
    outcome: Result<T, ReadError>,
    line: Option<usize>,
    words: &str,
) {
    let message = outcome.expect_err(words).to_string();
    let place = line.map_or("sample: ".to_owned(), |line| format!("sample:{line}: "));
    assert!(
        message.contains(&place) && message.contains(words),
        "wanted {place}{words}, got {message}"
    );
}
