//! The dump files of LAMMPS, to which this target's seeds lead the reader of particles.
#![no_main]

use granule_io::ParticleFile;
use granule_io_fuzz::{across_blocks, particles};

libfuzzer_sys::fuzz_target!(|content: &[u8]| {
    let spheres = |file: ParticleFile| {
        Vec::from_iter((file.rows.iter()).map(|row| (row.position, row.diameter, row.clump)))
    };
    let found = particles(content).map(spheres);
    if let Some(longer) = across_blocks(content).filter(|_| content.starts_with(b"ITEM:")) {
        assert_eq!(particles(&longer).map(spheres), found);
    }
});
