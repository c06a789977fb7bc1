//! Any text is a scene or a campaign, or else gives an error that can be shown.

#![no_main]

use std::{fs};

use granule_study::{Campaign};
use granule_format::{Scene};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let input = String::from_utf8_lossy(bytes);
    let mut parts = input.split("\n--set ");
    let text = parts.next().unwrap_or("");
    let overrides = Vec::from_iter(parts);
    let error = if text.contains("Campaign") {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("campaign.ron");
        fs::write(&path, text).unwrap();
        Campaign::load(path, &overrides).err()
    } else {
        Scene::parse("scene", text, "", &overrides).err()
    };
    if let Some(error) = error {
        assert!(!error.cause.is_empty() && !error.fix.is_empty());
        if let Some(excerpt) = error.excerpt {
            assert!(excerpt.text.get(excerpt.mark).is_some());
        }
    }
});
