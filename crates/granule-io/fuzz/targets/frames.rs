//! A run's `frames.pvd`, and the `.vtp` files that it lists.
#![no_main]

use granule_io::{read_collection, read_polydata};
use granule_io_fuzz::{accepted, with_file};

libfuzzer_sys::fuzz_target!(|content: &[u8]| {
    with_file(content, |path| {
        accepted(read_collection(path));
        let Some(piece) = accepted(read_polydata(path)) else {
            return;
        };
        let counts = [
            Some(piece.points().len()),
            piece.triangles().map(|values| values.len()),
            piece.scalars("diameter").map(|values| values.len()),
            piece.vectors("velocity").map(|values| values.len()),
            piece.integers("id").map(|values| values.len()),
        ];
        assert!(
            counts
                .into_iter()
                .flatten()
                .all(|count| count <= content.len())
        );
    });
});
