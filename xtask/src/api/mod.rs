//! `check-api`: whether programs that were written for a release still compile.
//!
//! The release's rustdoc JSON is turned into a program that uses every public item by its released path and with its
//! released signature. The compiler then checks that program, and the release's examples, against today's crates. So an
//! item may move to another crate, as long as a re-export keeps its path.

mod program;
mod syntax;

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::{json, process, workspace};

#[derive(clap::Args)]
pub struct Options {
    /// The commit of the release to check against
    #[arg(default_value = "217e4db")]
    release: String,
}

/// The crates of others that a release's signatures and examples name.
const DEPENDENCIES: &str = r#"glam = { version = "*", default-features = false }
rayon = "*"
serde = "*"
serde_json = "*"
tempfile = "*"
"#;

pub fn check(options: &Options) -> Result<()> {
    let folder = workspace().join("target/check-api");
    let [release, probe] = ["release", "probe"].map(|name| folder.join(name));
    for stale in [&release, &probe] {
        fs::remove_dir_all(stale)
            .or_else(|error| if stale.exists() { Err(error) } else { Ok(()) })?;
        fs::create_dir_all(stale)?;
    }
    // With the same profile, the release and the probe share their dependencies' builds.
    let cargo = |root: &Path, arguments| {
        let mut cargo = process::cargo(root, arguments);
        cargo.env("CARGO_TARGET_DIR", folder.join("target"));
        cargo.envs(["OPT_LEVEL", "DEBUG"].map(|key| (format!("CARGO_PROFILE_DEV_{key}"), "0")));
        cargo
    };

    eprintln!("Reading the API of {}", options.release);
    let archive = folder.join("release.tar");
    let mut git = Command::new("git");
    git.current_dir(workspace()).args(["archive", "--output"]);
    process::run(git.arg(&archive).arg(&options.release))?;
    let mut tar = Command::new("tar");
    process::run(tar.current_dir(&release).arg("-xf").arg(archive))?;
    // JSON is an unstable output of rustdoc, which this variable unlocks on a stable toolchain.
    let mut doc = cargo(&release, "doc --locked --no-deps --lib");
    doc.env("RUSTC_BOOTSTRAP", "1");
    process::run(doc.env("RUSTDOCFLAGS", "-Zunstable-options --output-format=json"))?;

    let mut manifest = format!(
        "[workspace]\n[package]\nname = \"probe\"\nedition = \"2024\"\n[dependencies]\n{DEPENDENCIES}"
    );
    let mut documents: Vec<Value> = Vec::new();
    fs::create_dir(probe.join("src"))?;
    fs::create_dir(probe.join("examples"))?;
    for entry in fs::read_dir(release.join("crates"))? {
        let entry = entry?;
        let name = entry.file_name().display().to_string();
        // The command and the Python package have no interface in Rust.
        if ["granule-cli", "granule-py"].contains(&name.as_str()) {
            continue;
        }
        let today = workspace().join("crates").join(&name);
        manifest += &format!("{name}.path = {today:?}\n");
        let document = format!("target/doc/{}.json", name.replace('-', "_"));
        documents.push(json::read(&folder.join(document), "")?);
        for example in fs::read_dir(entry.path().join("examples"))? {
            let example = example?;
            let copy = probe.join("examples").join(example.file_name());
            fs::copy(example.path(), copy)?;
        }
    }
    let program = program::Program::of(&documents);
    ensure!(
        !program.checks.is_empty(),
        "rustdoc's JSON has no items; its format may have changed"
    );
    fs::write(probe.join("src/lib.rs"), program.text())?;
    fs::write(probe.join("Cargo.toml"), manifest)?;
    fs::copy(workspace().join("Cargo.lock"), probe.join("Cargo.lock"))?;

    let status = cargo(&probe, "check --lib --examples --keep-going").status();
    ensure!(
        status.context("cannot run cargo")?.success(),
        "today's crates break the API of {}; the errors are in {}",
        options.release,
        probe.display()
    );
    for skipped in &program.skipped {
        println!("Not checked, since a type in it has no public path: {skipped}");
    }
    let count = program.checks.len();
    println!("{count} checks and the release's examples compile.");
    Ok(())
}
