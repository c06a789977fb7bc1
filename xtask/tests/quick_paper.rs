//! `reproduce-paper --quick` as a whole, against a snapshot of its page.

use std::env::consts::EXE_SUFFIX;
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

/// The column of our values in a table of findings.
const OURS: usize = 3;
/// These may have no value by chance: if a timing of milliseconds shows no gain, or if an arch holds.
const BY_CHANCE: [&str; 2] = ["runs that repay training", "discharge time (ms)"];

/// A row of a table. Our value is chaotic or a timing, so only whether there is one is kept.
fn masked(row: &str) -> String {
    let mut cells: Vec<_> = row.split_terminator('|').skip(1).map(str::trim).collect();
    if cells.len() == 6 && cells[1].starts_with('`') {
        if BY_CHANCE.contains(&cells[0]) {
            cells[OURS] = "[any]";
        } else if cells[OURS].parse().is_ok_and(f64::is_finite) {
            cells[OURS] = "[number]";
        }
    }
    cells.join(" | ").trim_end().to_owned()
}

#[test]
#[ignore = "takes minutes, and needs `cargo build --workspace` first; .ci/run runs it"]
fn the_quick_page_has_every_row_and_figure() {
    let xtask = Path::new(env!("CARGO_BIN_EXE_xtask"));
    let scratch = tempfile::tempdir().unwrap();
    let mut command = Command::new(xtask);
    command.args(["reproduce-paper", "--quick", "--granule"]);
    command.arg(xtask.with_file_name(format!("granule{EXE_SUFFIX}")));
    command.arg("--out").arg(scratch.path());
    assert!(command.stdout(Stdio::null()).status().unwrap().success());

    let read = |name: &str| fs::read_to_string(scratch.path().join(name)).unwrap();
    let outline = |line: &str| {
        if let Some((_, file)) = line.strip_prefix("![").and_then(|it| it.split_once("](")) {
            assert!(read(file.trim_end_matches(')')).starts_with("<svg"));
            Some(line.to_owned())
        } else if line.starts_with("| ") {
            Some(masked(line))
        } else {
            line.starts_with('#').then(|| format!("\n{line}"))
        }
    };
    let lines: Vec<_> = read("results.md").lines().filter_map(outline).collect();
    insta::assert_snapshot!("page", lines.join("\n"));
}
