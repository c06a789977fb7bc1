//! The dump files of LAMMPS, to which this target's seeds lead the reader of particles.
#![no_main]

libfuzzer_sys::fuzz_target!(|content: &[u8]| {
    granule_io_fuzz::particles(content);
});
