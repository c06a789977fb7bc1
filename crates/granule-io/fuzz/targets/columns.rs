//! A run's tables of numbers.
#![no_main]

use granule_io::{read_all_columns, read_columns};
use granule_io_fuzz::{accepted, with_file};

libfuzzer_sys::fuzz_target!(|content: &[u8]| {
    let outcome = with_file(content, |path| {
        read_columns(path, &["time", "flow"], &["=a"])
    });
    if let Some(table) = accepted(outcome) {
        let required = ["time", "flow"].map(|name| table.get(name).unwrap());
        for values in required.into_iter().chain(table.get("=a")) {
            assert_eq!(values.len(), table.lines().len());
            assert!(!values.iter().any(|value| value.is_infinite()));
        }
    }
    if let Some((table, fault)) = accepted(with_file(content, |path| read_all_columns(path))) {
        accepted(fault.map_or(Ok(()), Err));
        for (_, values) in table.iter() {
            assert_eq!(values.len(), table.lines().len());
        }
    }
});
