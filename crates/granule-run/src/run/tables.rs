//! What the tables of every run have in common: the first columns of `series.csv`, and the state at the end.

use std::path::Path;

use glam::DVec3;
use granule_io::{FinalRow, WriteError, write_final, write_table};
use granule_results::names::{AGGREGATES, FINAL};

use super::Progress;

const FIRST_COLUMNS: [&str; 6] = [
    "time",
    "particles",
    "com_x",
    "com_y",
    "com_z",
    "kinetic_energy",
];

/// The titles that every series begins with, and then an engine's own.
pub(super) fn first_columns(own: &[&str]) -> impl Iterator<Item = String> {
    FIRST_COLUMNS.iter().chain(own).map(|&title| title.into())
}

/// The values that every row begins with, from each particle's position and mass.
pub(super) fn first_values(
    now: Progress,
    particles: impl Iterator<Item = (DVec3, f64)>,
    kinetic_energy: f64,
) -> [f64; FIRST_COLUMNS.len()] {
    let (moment, mass) = particles.fold((DVec3::ZERO, 0.0), |sums, (position, mass)| {
        (sums.0 + position * mass, sums.1 + mass)
    });
    let [x, y, z] = (moment / mass).to_array();
    [now.time, now.particles as f64, x, y, z, kinetic_energy]
}

/// Writes `final.csv`, and for a reduced run `aggregates.csv` from each particle's id and aggregate.
pub(super) fn write_state<'a>(
    folder: &Path,
    rows: impl Iterator<Item = FinalRow<'a>>,
    aggregates: Option<impl Iterator<Item = (u64, i64)>>,
) -> Result<(), WriteError> {
    write_final(folder.join(FINAL), rows)?;
    let Some(aggregates) = aggregates else {
        return Ok(());
    };
    let rows = aggregates.map(|(id, aggregate)| [id as f64, aggregate as f64]);
    write_table(folder.join(AGGREGATES), ["id", "aggregate"], rows)
}
