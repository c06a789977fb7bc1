//! NumPy arrays.
#![no_main]

use granule_io::NpyReader;
use granule_io_fuzz::{accepted, with_file};

libfuzzer_sys::fuzz_target!(|content: &[u8]| {
    with_file(content, |path| {
        let Some(mut reader) = accepted(NpyReader::open(path)) else {
            return;
        };
        let shape = reader.shape().to_vec();
        // Only empty rows can outnumber the bytes, and reading them all would teach nothing.
        for _ in 0..shape[0].min(content.len()) {
            let row = reader.next_row().unwrap().unwrap();
            assert_eq!(row.len(), shape[1..].iter().product());
        }
        assert_eq!(
            reader.next_row().unwrap().is_none(),
            shape[0] <= content.len()
        );
    });
});
