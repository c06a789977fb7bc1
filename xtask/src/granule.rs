//! The `granule` command, driven as a user drives it, and the folder that a run leaves.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use tempfile::TempDir;

use crate::process::{self, Finished};

/// Builds the release binary and returns its path.
pub fn build() -> Result<PathBuf> {
    let build = Command::new(env!("CARGO"))
        .current_dir(crate::workspace())
        .args(["build", "--release", "--package", "granule-cli"])
        .arg("--message-format=json-render-diagnostics")
        .stderr(Stdio::inherit())
        .output()
        .context("cannot run cargo")?;
    ensure!(build.status.success(), "granule does not build");
    (String::from_utf8_lossy(&build.stdout).lines())
        .filter_map(|line| serde_json::from_str::<Value>(line).ok())
        .find_map(|message| message["executable"].as_str().map(PathBuf::from))
        .context("cargo built no executable")
}

/// A run that is yet to start. It uses one thread and writes no frames.
pub struct Job {
    command: Command,
    threads: usize,
}

impl Job {
    pub fn new(binary: &Path, scene: &Path) -> Self {
        let mut command = Command::new(binary);
        command.arg("run").arg(scene).arg("--quiet");
        Self {
            command,
            threads: 1,
        }
        .set("output.frames=false")
    }

    /// Overrides a value of the scene, given as `KEY=VALUE`.
    pub fn set(mut self, assignment: &str) -> Self {
        self.command.args(["--set", assignment]);
        self
    }

    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    pub fn simd(mut self, level: &str) -> Self {
        self.command.env("GRANULE_SIMD", level);
        self
    }

    pub fn run(mut self) -> Result<Run> {
        let scratch = tempfile::tempdir()?;
        self.command.args(["--threads", &self.threads.to_string()]);
        self.command.arg("--out").arg(scratch.path().join(RESULTS));
        let process = process::run(&mut self.command)?;
        Ok(Run { process, scratch })
    }
}

const RESULTS: &str = "results";

/// A finished run. Its folder is removed when this is dropped.
pub struct Run {
    pub process: Finished,
    scratch: TempDir,
}

impl Run {
    /// The path of one of its files.
    pub fn file(&self, name: &str) -> PathBuf {
        self.scratch.path().join(RESULTS).join(name)
    }

    /// The value at a JSON pointer into `summary.json`, such as `/solver/sweep_seconds`.
    pub fn summary<T: serde::de::DeserializeOwned>(&self, pointer: &str) -> Result<T> {
        let summary: Value =
            serde_json::from_str(&granule_io::read_text(self.file("summary.json"))?)?;
        let value = summary.pointer(pointer).cloned().unwrap_or_default();
        serde_json::from_value(value).with_context(|| format!("reading {pointer} of summary.json"))
    }

    /// Whether both runs ended in the same `final.csv`, byte for byte.
    pub fn same_bytes(&self, other: &Self) -> Result<bool> {
        Ok(fs::read(self.file("final.csv"))? == fs::read(other.file("final.csv"))?)
    }
}
