//! What the tables of every run have in common: the first columns of `series.csv`, and the state at the end.

use std::path::Path;

use glam::DVec3;
use granule_io::{FinalRow, WriteError, write_final, write_table};
use granule_results::names::{AGGREGATES, FINAL};

use crate::engine::{Engine, ParticleState, Progress};

const FIRST_COLUMNS: [&str; 6] = [
    "time",
    "particles",
    "com_x",
    "com_y",
    "com_z",
    "kinetic_energy",
];

/// The titles that every series begins with, followed by an engine's `own`.
pub(crate) fn first_columns(own: &[&str]) -> impl Iterator<Item = String> {
    FIRST_COLUMNS.iter().chain(own).map(|&title| title.into())
}

/// The values that every row begins with. `particles` gives each particle's position and mass.
pub(crate) fn first_values(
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

/// What the files give as a particle's `aggregate`: its group in a reduction, or -1 if it is resolved.
pub(crate) fn group_label(group: Option<u32>) -> i64 {
    group.map_or(-1, i64::from)
}

/// Writes `final.csv`, and for a reduced run `aggregates.csv`.
pub(crate) fn write_state(folder: &Path, engine: &mut dyn Engine) -> Result<(), WriteError> {
    let particles = engine.particles();
    let materials = Vec::from_iter(engine.scene().materials.keys());
    let rows = particles.iter().map(|particle| {
        let material = materials[particle.material];
        let mut row = FinalRow::new(particle.id, particle.position, particle.diameter, material);
        (row.velocity, row.spin, row.clump) = (particle.velocity, particle.spin, particle.clump);
        row
    });
    write_final(folder.join(FINAL), rows)?;
    if engine.progress().reduction_level.is_none() {
        return Ok(());
    }
    let row = |particle: &ParticleState| [particle.id as f64, group_label(particle.group) as f64];
    let rows = particles.iter().map(row);
    write_table(folder.join(AGGREGATES), ["id", "aggregate"], rows)
}
