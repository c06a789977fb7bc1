//! Project tasks: `cargo xtask fixtures` and `cargo xtask bench`.

mod bench;
mod fixtures;
mod granule;
mod lammps;
mod pile;
mod process;

use std::path::Path;

use clap::Parser;

/// Fixtures and benchmarks of the Granule project.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Regenerate everything in fixtures/ except fixtures/compat/. Needs LAMMPS.
    Fixtures,
    /// Time Granule and LAMMPS on the same work, and compare their results.
    Bench(bench::Options),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Fixtures => fixtures::regenerate(&workspace().join("fixtures")),
        Task::Bench(options) => bench::run(&options),
    }
}

/// The root of the repository.
fn workspace() -> &'static Path {
    let manifest = Path::new(env!("CARGO_MANIFEST_DIR"));
    manifest.parent().unwrap_or(manifest)
}
