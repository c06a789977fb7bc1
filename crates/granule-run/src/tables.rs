//! The tables of the particles' state at the end of a run.

use std::path::Path;

use granule_io::{FinalRow, WriteError, write_final, write_table};
use granule_results::names::{AGGREGATES, FINAL};

use crate::engine::Engine;
use crate::readings::ParticleState;

/// What the files give as a particle's `aggregate`: its group in a reduction, or -1 if it is resolved.
pub(crate) fn group_label(group: Option<u32>) -> i64 {
    group.map_or(-1, i64::from)
}

/// Writes `final.csv`, and for a reduced run `aggregates.csv`.
pub(crate) fn write_state(folder: &Path, engine: &mut Engine) -> Result<(), WriteError> {
    let particles = engine.model.view().particles();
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
