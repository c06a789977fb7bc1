//! Bundling the report's viewer, whose source is TypeScript, into the files that its crate embeds.

use std::fs;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::{process, workspace};

const BUNDLE: [&str; 2] = ["viewer.js", "viewer.css"];

#[derive(clap::Args)]
pub struct Options {
    /// Change nothing, and fail if the committed bundle is not what the source gives.
    #[arg(long)]
    check: bool,
}

pub fn run(options: &Options) -> Result<()> {
    let report = workspace().join("crates/granule-report");
    let scratch = tempfile::tempdir()?;
    let npm = |arguments: &[&str]| {
        let mut command = Command::new(if cfg!(windows) { "npm.cmd" } else { "npm" });
        command.current_dir(report.join("viewer")).args(arguments);
        command
    };
    process::run(&mut npm(&["ci", "--no-audit", "--no-fund"]))
        .context("the viewer's tools need Node.js 20 or later, with npm")?;
    process::run(npm(&["run", "bundle", "--"]).arg(scratch.path()))?;
    for name in BUNDLE {
        let built = fs::read(scratch.path().join(name))?;
        let committed = report.join("assets").join(name);
        if fs::read(&committed).is_ok_and(|bytes| bytes == built) {
            continue;
        }
        let shown = committed.display();
        ensure!(
            !options.check,
            "{shown} is out of date; run `cargo xtask viewer`"
        );
        crate::write(&committed, built)?;
        println!("wrote {shown}");
    }
    Ok(())
}
