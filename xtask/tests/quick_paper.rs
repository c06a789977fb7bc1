//! `reproduce-paper --quick` as a whole, against a snapshot of its page.

use std::env::consts::EXE_SUFFIX;
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

const RECORDED: &str = include_str!("snapshots/quick_paper__page.snap");

/// The index of our value among the cells of a finding's row.
const OURS: usize = 3;

/// Parts of the names of the quantities that are computed from wall times.
const TIMINGS: [&str; 4] = ["speed-up", "cost of", "CPU time", "gain at equal"];

/// This timing has no value if runs of a few milliseconds happen to show no gain.
const REPAYMENT: &str = "runs that repay training";

/// The experiments that train a model. Training uses faer, whose last digits depend on the processor.
const TRAINED: [&str; 3] = ["pile-discharge", "bulldozer", "cantilever"];

/// The share by which a value may differ from the recorded one.
///
/// Granule gives the same bytes on every machine, so values must repeat to all their printed digits, unless they come
/// from a trained model.
fn tolerance(experiment: &str, quantity: &str, method: &str) -> f64 {
    match method {
        _ if !TRAINED.contains(&experiment) => 0.0,
        "`resolved`" => 0.0,
        // Adaptive runs are chaotic. Changing the solver's tolerance by up to 5% moves the greatest error between 13%
        // and 21%, and the accuracy and the reduction level by 2% of their values.
        "`adaptive`" if quantity.contains("error") || quantity.contains("move") => 0.5,
        // These models keep a sample of pairs, and rounding decides between equal pairs of the lattice.
        "`paper-sample`" | "`default`" => 0.2,
        _ => 0.05,
    }
}

/// Our value for a quantity and a method in the snapshot.
fn recorded(experiment: &str, quantity: &str, method: &str) -> Option<&'static str> {
    let (_, rows) = RECORDED.split_once(&format!("### `{experiment}`"))?;
    let start = format!("{quantity} | {method} |");
    let row = rows.lines().find(|row| row.starts_with(&start))?;
    row.split('|').nth(OURS).map(str::trim)
}

/// A row of a table, without what may differ between machines: a positive timing is masked, and a value that is within
/// its [`tolerance`] is replaced by the recorded one.
fn stable(experiment: &str, row: &str) -> String {
    let mut cells: Vec<_> = row.split_terminator('|').skip(1).map(str::trim).collect();
    if let [quantity, method, _, ours, _, _] = cells[..] {
        let number = |text: &str| text.parse().unwrap_or(f64::NAN);
        let is_timing = TIMINGS.iter().any(|part| quantity.contains(part));
        if quantity == REPAYMENT || is_timing && number(ours) > 0.0 {
            cells[OURS] = "[timing]";
        } else if let Some(recorded) = recorded(experiment, quantity, method)
            && (number(ours) / number(recorded) - 1.0).abs()
                < tolerance(experiment, quantity, method)
        {
            cells[OURS] = recorded;
        }
    }
    cells.join(" | ").trim_end().to_owned()
}

#[test]
fn only_timings_and_small_changes_of_trained_values_are_hidden() {
    let changed = |experiment, quantity: &str, method, factor: f64| {
        let value: f64 = recorded(experiment, quantity, method)
            .unwrap()
            .parse()
            .unwrap();
        let row = format!("| {quantity} | {method} |  | {} | 1 |  |", factor * value);
        !stable(experiment, &row).contains(&format!("| {value} |"))
    };
    assert!(changed("drum", "dynamic angle (°)", "`default`", 1.01));
    let accuracy = "accuracy of velocity (%)";
    assert!(!changed("bulldozer", accuracy, "`adaptive`", 1.04));
    assert!(changed("bulldozer", accuracy, "`adaptive`", 0.94));
    assert!(stable("drum", "| speed-up | `default` |  | none | 1 |  |").contains("none"));
}

#[test]
#[ignore = "takes minutes, and needs `cargo build --workspace` first; .ci/run runs it"]
fn the_quick_page_has_its_recorded_values_and_figures() {
    let xtask = Path::new(env!("CARGO_BIN_EXE_xtask"));
    let scratch = tempfile::tempdir().unwrap();
    let mut command = Command::new(xtask);
    command.args(["reproduce-paper", "--quick", "--granule"]);
    command.arg(xtask.with_file_name(format!("granule{EXE_SUFFIX}")));
    command.arg("--out").arg(scratch.path());
    assert!(command.stdout(Stdio::null()).status().unwrap().success());

    let read = |name: &str| fs::read_to_string(scratch.path().join(name)).unwrap();
    let mut experiment = String::new();
    let outline = |line: &str| {
        if let Some(name) = line.strip_prefix("### ") {
            experiment = name.replace('`', "");
        }
        if let Some((_, file)) = line.strip_prefix("![").and_then(|it| it.split_once("](")) {
            assert!(read(file.trim_end_matches(')')).starts_with("<svg"));
            Some(line.to_owned())
        } else if line.starts_with("| ") {
            Some(stable(&experiment, line))
        } else {
            line.starts_with('#').then(|| format!("\n{line}"))
        }
    };
    let lines: Vec<_> = read("results.md").lines().filter_map(outline).collect();
    insta::assert_snapshot!("page", lines.join("\n"));
}
