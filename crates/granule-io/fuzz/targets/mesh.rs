//! STL, binary and ASCII, and OBJ.
#![no_main]

use granule_io::read_mesh;
use granule_io_fuzz::{accepted, with_file};

libfuzzer_sys::fuzz_target!(|content: &[u8]| {
    if let Some(triangles) = accepted(with_file(content, |path| read_mesh(path))) {
        assert!(!triangles.is_empty());
        assert!(
            triangles
                .as_flattened()
                .iter()
                .all(|corner| corner.is_finite())
        );
    }
});
