//! The markup around the viewer and its data.
//!
//! Text from the results reaches the page only inside JSON, and the viewer sets it only as text.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use std::process;

use granule_io::replace_file;
use serde::Serialize;

use super::Content;

const SCRIPT: &str = include_str!("../../assets/viewer.js");
const STYLE: &str = include_str!("../../assets/viewer.css");

/// The start of the page. Its content security policy makes the browser refuse any network request.
pub(super) const HEAD: &str = r#"<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>Granule report</title>"#;

/// Serialises to JSON with every `<` escaped, so that no string in it can close the `script` element.
pub(super) fn json(value: &impl Serialize) -> String {
    // Only maps with keys other than text can fail, and there are none.
    (serde_json::to_string(value).unwrap_or_default()).replace('<', "\\u003c")
}

/// The bytes that the page takes with no replays.
pub(super) fn size(content: &Content) -> usize {
    HEAD.len() + SCRIPT.len() + STYLE.len() + json(content).len()
}

/// Replaces the file atomically, so that a full disk leaves the earlier report.
pub(super) fn write(path: &Path, content: &Content) -> io::Result<()> {
    // A report may be written while a run owns the folder, so two processes may be drafting one at once.
    let mut draft = path.with_added_extension("partial");
    if File::create_new(&draft).is_err() && draft.is_file() {
        draft = path.with_added_extension(format!("partial-{}", process::id()));
    }
    replace_file(path, &draft, |page| fill(page, content))
}

fn fill(mut page: impl Write, content: &Content) -> io::Result<()> {
    writeln!(page, "{HEAD}\n<style>{STYLE}</style>\n<body>")?;
    writeln!(page, "<noscript>This report needs JavaScript.</noscript>")?;
    let mut add_data = |kind: &str, id: &str, data: &str| {
        writeln!(page, r#"<script type="{kind}" id="{id}">{data}</script>"#)
    };
    add_data("application/json", "content", &json(content))?;
    for (run, results) in content.runs.iter().enumerate() {
        let blocks = results.replay.iter().flat_map(|replay| &replay.blocks);
        for (index, block) in blocks.enumerate() {
            add_data("text/plain", &format!("block-{run}-{index}"), block)?;
        }
    }
    writeln!(page, "<script>{SCRIPT}</script>\n</body>\n</html>")?;
    page.flush()
}
