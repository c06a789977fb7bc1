//! `cargo xtask memory`: the estimate of `granule check` against the peak resident size of `granule run`.

mod scenes;

use std::f32::consts::TAU;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};
use glam::Vec3;

use crate::granule::Executable;
use crate::{process, stl};
use scenes::Case;

/// An estimate counts as high above this multiple of the peak.
const HIGH: f64 = 1.5;

#[derive(clap::Args)]
pub struct Options {
    /// Measure only these scenes
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    only: Vec<String>,
    #[command(flatten)]
    executable: Executable,
}

pub fn run(options: &Options) -> Result<()> {
    let (granule, scratch) = (options.executable.path()?, tempfile::tempdir()?);
    let folder = scratch.path();
    std::fs::copy(crate::scene("memory.ron"), folder.join("scene.ron"))?;
    crate::write(&folder.join("ground.stl"), stl::binary("ground", &ground()))?;
    let (mut count, mut low, mut high) = (0, Vec::new(), Vec::new());
    for (title, cases) in scenes::SETS {
        println!(
            "\n| {title} | Threads | Estimate, MB | Peak, MB | Ratio |\n|---|---|---|---|---|"
        );
        for case in cases
            .iter()
            .filter(|it| crate::is_chosen(&options.only, it.name))
        {
            let [estimate, peak] = measure(&granule, folder, case)?.map(|bytes| bytes / 1e6);
            let (Case { name, threads, .. }, ratio) = (case, estimate / peak);
            println!("| `{name}` | {threads} | {estimate:.0} | {peak:.1} | {ratio:.2} |");
            low.extend((ratio < 1.0).then_some(*name));
            high.extend((ratio > HIGH).then_some(*name));
            count += 1;
        }
    }
    ensure!(count > 0, "no scene has such a name");
    println!("\nOf {count} estimates, these are over {HIGH} times the peak: {high:?}");
    ensure!(low.is_empty(), "the estimate is under the peak for {low:?}");
    Ok(())
}

/// The estimate and the peak of one scene, in bytes.
fn measure(granule: &Path, folder: &Path, case: &Case) -> Result<[f64; 2]> {
    let run = |words: &str, settings: &[&str]| {
        let mut command = Command::new(granule);
        command.current_dir(folder).args(words.split(' '));
        process::run(command.args(settings.iter().flat_map(|setting| ["--set", setting])))
    };
    let mut settings = case.settings.concat();
    if let Some((variations, reduction)) = case.trained {
        let _ = std::fs::remove_dir_all(folder.join("full"));
        for (number, variation) in variations.iter().enumerate() {
            let words = format!("run scene.ron --out full/runs/{number:04} --quiet");
            run(&words, &[&settings[..], &[variation]].concat())?;
        }
        run("train full --quiet", &[])?;
        settings.push(reduction);
    }
    let estimate = estimate(&run("check scene.ron", &settings)?.output)?;
    let words = format!(
        "run scene.ron --out out --force --quiet --threads {}",
        case.threads
    );
    Ok([estimate, run(&words, &settings)?.peak_bytes as f64])
}

/// The bytes on the `memory` line of what `granule check` printed.
fn estimate(printed: &str) -> Result<f64> {
    let line = (printed.lines().find(|line| line.starts_with("memory"))).context("no estimate")?;
    let words = Vec::from_iter(line.split([' ', ',']));
    for pair in words.windows(2) {
        match pair[1] {
            "MB" => return Ok(pair[0].parse::<f64>()? * 1e6),
            "GB" => return Ok(pair[0].parse::<f64>()? * 1e9),
            _ => {}
        }
    }
    bail!("there is no size in `{line}`")
}

/// A square metre of rippled ground just under z = 0, in 180,000 triangles.
fn ground() -> Vec<[Vec3; 3]> {
    const CELLS: usize = 300;
    let point = |x: usize, y: usize| {
        let [x, y] = [x, y].map(|line| line as f32 / CELLS as f32);
        Vec3::new(x, y, 0.001 * ((10.0 * TAU * x).sin() - 1.0))
    };
    let cells = (0..CELLS * CELLS).map(|cell| (cell / CELLS, cell % CELLS));
    let halves = cells.flat_map(|(x, y)| {
        let [a, b, c, d] = [
            point(x, y),
            point(x + 1, y),
            point(x + 1, y + 1),
            point(x, y + 1),
        ];
        [[a, b, c], [a, c, d]]
    });
    halves.collect()
}
