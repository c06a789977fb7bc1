//! Whether the intervals of `granule verify` hold the gauntlet's references.

use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use super::families::Entry;
use super::peer::Peer;
use super::quantity::{Reading, Signal};
use super::{save, scene_file};
use crate::json;
use crate::statistics::median;

#[derive(Deserialize)]
struct Estimate {
    converged: f64,
    interval: [f64; 2],
    single_run_interval: [f64; 2],
}

/// One scene's result. The last two are shares of the reference.
struct Outcome {
    has_closed_form: bool,
    holds: bool,
    half_width: f64,
    error: f64,
}

pub fn run(entries: &[Entry], binary: &Path, peer: &Peer, out: &Path) -> Result<()> {
    let mut outcomes = Vec::new();
    for entry in entries {
        let outcome = judge(entry, binary, peer, out)
            .with_context(|| format!("in the scene {}", entry.name()))?;
        let verdict = if outcome.holds { "holds" } else { "MISSES" };
        let [error, half_width] = [outcome.error, outcome.half_width].map(|share| 100.0 * share);
        eprintln!(
            "{:<11} {error:+6.2}% ± {half_width:5.2}%  {verdict}",
            entry.name()
        );
        outcomes.push(outcome);
    }
    println!(
        "| Reference | Scenes | Held | Median half-width | Worst miss |\n|---|---|---|---|---|"
    );
    for (title, has_closed_form) in [("LAMMPS", false), ("A closed form", true)] {
        let own = Vec::from_iter(
            outcomes
                .iter()
                .filter(|outcome| outcome.has_closed_form == has_closed_form),
        );
        if !own.is_empty() {
            let held = own.iter().filter(|outcome| outcome.holds).count();
            let width = 100.0 * median(own.iter().map(|outcome| outcome.half_width));
            let misses = own.iter().filter(|outcome| !outcome.holds);
            let worst = 100.0 * misses.fold(0.0, |worst, outcome| outcome.error.abs().max(worst));
            println!(
                "| {title} | {} | {held} | {width:.2}% | {worst:.1}% |",
                own.len()
            );
        }
    }
    Ok(())
}

fn judge(entry: &Entry, binary: &Path, peer: &Peer, out: &Path) -> Result<Outcome> {
    let scene = entry.scene(0);
    let (file, quantity) = (save(&entry.name(), &scene, out)?, scene.quantity);
    let (folder, from) = (file.with_extension(""), quantity.start * scene.units.time());
    let mut command = Command::new(binary);
    command
        .arg("verify")
        .arg(&file)
        .arg("--out")
        .arg(&folder)
        .args(["--force", "--quiet"]);
    let output = (command
        .arg(format!("--set=output.steady_from={from:e}"))
        .stdin(Stdio::null()))
    .output()?;
    ensure!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );

    let (column, unit) = (
        scene_file::column(quantity.signal),
        quantity.signal.unit(&scene.units),
    );
    let (name, origin) = match (quantity.reading, quantity.signal) {
        (Reading::MeanFrom(origin), Signal::Drag(_)) => (column, origin),
        (Reading::MeanFrom(origin), Signal::Torque(body)) => {
            (format!("measure_{body}_mean_torque_z"), origin)
        }
        (Reading::MeanFrom(origin), _) => (format!("mean_{column}"), origin),
        (Reading::Change, _) => (format!("change_{column}"), 0.0),
    };
    let found: Estimate = json::read(&folder.join("verify.json"), &format!("/quantities/{name}"))?;
    // LAMMPS's value is that of one run, which scatters as Granule's do. A closed form has no scatter.
    let has_closed_form = scene.closed_form.is_some();
    let interval = if has_closed_form {
        found.interval
    } else {
        found.single_run_interval
    };
    let (reference, scaled) = (peer.reference(&scene)?, |value: f64| value / unit - origin);
    let [low, high] = interval.map(scaled);
    Ok(Outcome {
        has_closed_form,
        holds: (low..=high).contains(&reference),
        half_width: 0.5 * (high - low) / reference.abs(),
        error: scaled(found.converged) / reference - 1.0,
    })
}
