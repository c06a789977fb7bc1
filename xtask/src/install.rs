//! Getting Granule as its users do, outside the checkout: from its packages, and by a git URL.

use std::path::{self, Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, ensure};

use crate::{process, workspace};

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The crate that the trial project depends on, and that crate's example, which becomes the project's `main.rs`.
const LIBRARY: [&str; 2] = ["granule-quasistatic", "crystal.rs"];

/// Only the install from git sees the workspace's profiles. Giving every build these settings lets them share compiled
/// dependencies.
const PROFILES: [(&str, &str); 5] = [
    ("CARGO_PROFILE_DEV_OPT_LEVEL", "0"),
    ("CARGO_PROFILE_DEV_DEBUG", "0"),
    ("CARGO_PROFILE_RELEASE_LTO", "false"),
    ("CARGO_PROFILE_RELEASE_CODEGEN_UNITS", "16"),
    ("CARGO_INCREMENTAL", "0"),
];

#[derive(clap::Args)]
pub struct Options {
    /// Build without optimising, and run only the first steps of the scene
    #[arg(long)]
    debug: bool,
}

struct Check<'a> {
    scratch: &'a Path,
    target: PathBuf,
    is_debug: bool,
}

pub fn check(options: &Options) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let target =
        env::var_os("CARGO_TARGET_DIR").map_or(scratch.path().join("target"), PathBuf::from);
    let check = Check {
        scratch: scratch.path(),
        target: path::absolute(target)?,
        is_debug: options.debug,
    };
    let url = format!("file://{}", workspace().display());

    let (command, patches) = check.unpack()?;
    // The packaged lock file expects our crates in a registry. This changes only their entries.
    let mut update = check.cargo(&command, "update --workspace");
    step("Locking the packages", update.args(&patches))?;
    let mut install = check.cargo(&command, "install --path .");
    check.install_and_run("packages", install.args(&patches))?;

    let mut install = check.cargo(check.scratch, "install granule-cli --git");
    check.install_and_run("git", install.arg(&url))?;
    check.depend(&url)
}

impl Check<'_> {
    fn cargo(&self, folder: &Path, arguments: &str) -> Command {
        let mut cargo = process::cargo(folder, arguments);
        cargo.env("CARGO_TARGET_DIR", &self.target).envs(PROFILES);
        cargo
    }

    /// Packages the workspace, and unpacks it. Returns the folder of `granule-cli`, and the arguments that make Cargo
    /// take the other packages in place of published ones.
    fn unpack(&self) -> Result<(PathBuf, Vec<String>)> {
        let mut package = self.cargo(workspace(), "package --workspace --no-verify");
        step("Packaging", package.arg("--target-dir").arg(self.scratch))?;
        let (mut command, mut patches) = (None, Vec::new());
        for entry in fs::read_dir(workspace().join("crates"))? {
            let name = entry?.file_name().display().to_string();
            let archive = format!("package/{name}-{VERSION}.crate");
            let mut tar = Command::new("tar");
            process::run(tar.current_dir(self.scratch).args(["-xzf", &archive]))?;
            let folder = self.scratch.join(format!("{name}-{VERSION}"));
            let patch = format!("patch.crates-io.{name}.path='{}'", folder.display());
            match &*name {
                "granule-cli" => command = Some(folder),
                _ => patches.push(format!("--config={patch}")),
            }
        }
        Ok((command.context("there is no granule-cli")?, patches))
    }

    fn install_and_run(&self, source: &str, install: &mut Command) -> Result<()> {
        let root = self.scratch.join(source);
        install.arg("--locked").arg("--root").arg(&root);
        install.args(self.is_debug.then_some("--debug"));
        step(&format!("Installing from {source}"), install)?;
        let mut granule = Command::new(root.join("bin/granule"));
        granule.current_dir(&root).args(["run", "collapse"]);
        granule.args(self.is_debug.then_some("--set=duration=0.05"));
        step("Running `granule run collapse`", &mut granule)?;
        for file in ["final.csv", "report.html"] {
            let path = root.join("runs/collapse").join(file);
            ensure!(path.exists(), "the run wrote no {file}");
        }
        Ok(())
    }

    fn depend(&self, url: &str) -> Result<()> {
        let ([library, example], project) = (LIBRARY, self.scratch.join("newcomer"));
        process::run(&mut self.cargo(self.scratch, "new newcomer --vcs none"))?;
        process::run(self.cargo(&project, "add").args([library, "--git", url]))?;
        let examples = workspace().join("crates").join(library).join("examples");
        fs::copy(examples.join(example), project.join("src/main.rs"))?;
        let mut run = self.cargo(&project, "run");
        run.args((!self.is_debug).then_some("--release"));
        step(&format!("Running a project that uses {library}"), &mut run)
    }
}

fn step(what: &str, command: &mut Command) -> Result<()> {
    eprint!("{what} ... ");
    let finished = process::run(command)?;
    eprintln!("{:.0} s", finished.seconds);
    Ok(())
}
