//! Tables of particles. Whatever is read must survive being written as `final.csv`.
#![no_main]

use granule_io::{FinalRow, ParticleRow, read_particles, write_final};
use granule_io_fuzz::{particles, with_file};

fn saved(row: &ParticleRow) -> FinalRow<'_> {
    let material = row.material.as_deref().unwrap_or_default();
    let mut saved = FinalRow::new(0, row.position, row.diameter, material);
    (saved.velocity, saved.spin, saved.clump) = (row.velocity, row.spin, row.clump);
    saved
}

libfuzzer_sys::fuzz_target!(|content: &[u8]| {
    if let Some(file) = particles(content) {
        let again = with_file(b"", |path| {
            write_final(path, file.rows.iter().map(saved)).unwrap();
            read_particles(path).unwrap()
        });
        assert!(file.rows.iter().map(saved).eq(again.rows.iter().map(saved)));
    }
});
