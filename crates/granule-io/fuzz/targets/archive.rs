//! The container of models and checkpoints. An input is an archive without its checksum.
#![no_main]

use granule_io::Archive;
use granule_io_fuzz::with_file;

const ARCHIVE: Archive = Archive {
    kind: "model",
    version: 1,
};

/// Lists, text and numbers, as real headers have: each reserves memory in its own way.
type Typed = (Vec<f64>, Vec<String>, Option<[u32; 3]>);

libfuzzer_sys::fuzz_target!(|content: &[u8]| {
    // No mutation would find the right checksum, and nothing behind it would be reached.
    let sealed = [content, &crc32fast::hash(content).to_le_bytes()].concat();
    for bytes in [content, &sealed] {
        with_file(bytes, |path| {
            let typed = ARCHIVE.read::<Typed>(path).map(|parts| parts.1);
            let any = ARCHIVE.read::<ciborium::Value>(path).map(|parts| parts.1);
            for payload in [typed, any].into_iter().flatten() {
                assert!(bytes[..bytes.len() - 4].ends_with(&payload));
            }
        });
    }
});
