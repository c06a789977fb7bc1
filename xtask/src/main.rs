//! The project's tasks, which `cargo xtask --help` lists.

mod api;
mod bench;
mod compat;
mod elastic;
mod excavator;
mod fixtures;
mod gauntlet;
mod granule;
mod install;
mod json;
mod lammps;
mod machine;
mod memory;
mod paper;
mod pile;
mod process;
mod quasistatic;
mod results;
mod series;
mod shear;
mod snapshot;
mod statistics;
mod stl;
mod velocity_field;
mod viewer;

use std::path::{Path, PathBuf};

use anyhow::Context;
use clap::Parser;

/// Fixtures, benchmarks and reproduced papers of the Granule project.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Regenerate everything in fixtures/ except fixtures/compat/. Needs LAMMPS.
    Fixtures,
    /// Add this version's sample of every format to fixtures/compat/.
    SaveCompat(granule::Executable),
    /// Check that programs written for a release still compile against today's crates.
    CheckApi(api::Options),
    /// Install the last commit from its packages and by a git URL, outside the checkout, and run it.
    CheckInstall(install::Options),
    /// Time Granule against LAMMPS, and reductions against the resolved model, and compare results
    /// with theirs and with the laws of silos.
    Bench(bench::Options),
    /// Set the memory that `granule check` estimates beside the peak of the run, for many scenes.
    Memory(memory::Options),
    /// Run small, ordinary scenes drawn at random, and judge each against a closed form or LAMMPS.
    Gauntlet(gauntlet::Options),
    /// Repeat the experiments of the papers, and set our results beside theirs.
    ReproducePaper(paper::Options),
    /// Rebuild the bundle of the report's viewer from its source. Needs Node.js.
    Viewer(viewer::Options),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Fixtures => fixtures::regenerate(&workspace().join("fixtures")),
        Task::SaveCompat(executable) => compat::save(&executable),
        Task::CheckApi(options) => api::check(&options),
        Task::CheckInstall(options) => install::check(&options),
        Task::Bench(options) => bench::run(&options),
        Task::Memory(options) => memory::run(&options),
        Task::Gauntlet(options) => gauntlet::run(&options),
        Task::ReproducePaper(options) => paper::run(&options),
        Task::Viewer(options) => viewer::run(&options),
    }
}

/// Whether the values of `--only` let something run. If there are none, everything does.
fn is_chosen(only: &[String], name: &str) -> bool {
    only.is_empty() || only.iter().any(|chosen| chosen == name)
}

/// Writes a file, and names it in any error.
fn write(path: &Path, contents: impl AsRef<[u8]>) -> anyhow::Result<()> {
    std::fs::write(path, contents).with_context(|| format!("cannot write {}", path.display()))
}

/// One of the scene files that the tasks run.
fn scene(name: &str) -> PathBuf {
    workspace().join("xtask/scenes").join(name)
}

/// The root of the repository.
fn workspace() -> &'static Path {
    let manifest = Path::new(env!("CARGO_MANIFEST_DIR"));
    manifest.parent().unwrap_or(manifest)
}
