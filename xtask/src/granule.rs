//! The `granule` command, driven as a user drives it.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use tempfile::TempDir;

use crate::process::{self, Finished};
use crate::results::Results;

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

/// Runs a `granule` command that has its own arguments already. It replaces whatever is at `out`.
pub fn run(command: &mut Command, threads: usize, out: &Path) -> Result<Finished> {
    command.args(["--quiet", "--force", "--threads", &threads.to_string()]);
    process::run(command.arg("--out").arg(out))
}

/// A hash of what the files hold, and of the settings.
pub fn fingerprint<'a>(
    files: impl Iterator<Item = &'a PathBuf>,
    settings: impl Hash,
) -> Result<u64> {
    let mut hasher = DefaultHasher::new();
    for path in files {
        let bytes = fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
        bytes.hash(&mut hasher);
    }
    settings.hash(&mut hasher);
    Ok(hasher.finish())
}

/// A run that is yet to start. It uses one thread and writes no frames.
#[derive(Clone)]
pub struct Job {
    binary: PathBuf,
    /// A file, or the name of a built-in example.
    scene: PathBuf,
    /// The scene's file if it has one, and the particles and models that it is made to read.
    inputs: Vec<PathBuf>,
    assignments: Vec<String>,
    threads: usize,
    simd: Option<String>,
}

impl Job {
    pub fn new(binary: &Path, scene: &Path) -> Self {
        Self {
            binary: binary.to_owned(),
            scene: scene.to_owned(),
            inputs: vec![scene.to_owned()],
            assignments: vec!["output.frames=false".into()],
            threads: 1,
            simd: None,
        }
    }

    /// A run of one of the executable's built-in examples.
    pub fn example(binary: &Path, name: &str) -> Self {
        Self {
            inputs: Vec::new(),
            ..Self::new(binary, Path::new(name))
        }
    }

    /// Overrides a value of the scene, given as `KEY=VALUE`.
    pub fn set(mut self, assignment: &str) -> Self {
        self.assignments.push(assignment.to_owned());
        self
    }

    pub fn duration(self, seconds: f64) -> Self {
        self.set(&format!("duration={seconds}"))
    }

    pub fn seed(self, seed: usize) -> Self {
        self.set(&format!("seed={seed}"))
    }

    pub fn time_step(self, seconds: f64) -> Self {
        self.set(&format!("time_step={seconds}"))
    }

    /// The same run by another executable.
    pub fn by(self, binary: &Path) -> Self {
        Self {
            binary: binary.to_owned(),
            ..self
        }
    }

    /// With aggregates at their defaults.
    pub fn merged(self) -> Self {
        self.set("reduction=Aggregates()")
    }

    pub fn resolved(self) -> Self {
        self.set("reduction=None")
    }

    /// Writes a frame and a row of the series at this interval, s.
    pub fn frames(self, every: f64) -> Self {
        self.set(&format!("output=(every: {every}, frames: true)"))
    }

    /// Makes another run's `final.csv` the source at `index` in `particles`, which may be one past
    /// the last. The path must be absolute.
    pub fn starting_from(mut self, index: usize, particles: PathBuf) -> Self {
        let source = format!("particles.{index}=File(path: \"{}\")", particles.display());
        self.inputs.push(particles);
        self.set(&source)
    }

    /// Reduces the scene by a model, whose path must be absolute. `settings` are the other keys of
    /// `VelocityField`.
    pub fn velocity_field(mut self, model: PathBuf, settings: &str) -> Self {
        let reduction = format!(
            "reduction=VelocityField(model: \"{}\", {settings})",
            model.display()
        );
        self.inputs.push(model);
        self.set(&reduction)
    }

    /// Reduces an elastic body by a model, whose path must be absolute.
    pub fn karhunen_loeve(mut self, model: PathBuf) -> Self {
        let reduction = format!("reduction=KarhunenLoeve(model: \"{}\")", model.display());
        self.inputs.push(model);
        self.set(&reduction)
    }

    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    pub fn simd(self, level: &str) -> Self {
        Self {
            simd: Some(level.to_owned()),
            ..self
        }
    }

    /// A hash of the input files and the overrides. The files that a scene itself names are not in it.
    pub fn fingerprint(&self) -> Result<u64> {
        fingerprint(self.inputs.iter(), (&self.scene, &self.assignments))
    }

    /// Runs into a temporary folder.
    pub fn run(&self) -> Result<Run> {
        Run::in_scratch(|results| self.run_into(results))
    }

    /// Runs an odd number of times, and keeps the run whose wall time is the median.
    pub fn median_of(&self, repeats: usize) -> Result<Run> {
        let mut runs = (0..repeats)
            .map(|_| self.run())
            .collect::<Result<Vec<_>>>()?;
        runs.sort_by(|a, b| a.process.seconds.total_cmp(&b.process.seconds));
        runs.into_iter().nth(repeats / 2).context("nothing was run")
    }

    /// Runs into a folder that stays, replacing any results in it.
    pub fn run_into(&self, results: &Results) -> Result<Finished> {
        let mut command = Command::new(&self.binary);
        command.arg("run").arg(&self.scene);
        for assignment in &self.assignments {
            command.args(["--set", assignment]);
        }
        command.envs(self.simd.iter().map(|level| ("GRANULE_SIMD", level)));
        run(&mut command, self.threads, results.folder())
    }
}

/// A finished run. Its folder is removed when this is dropped.
pub struct Run {
    pub process: Finished,
    results: Results,
    _scratch: TempDir,
}

impl Run {
    /// Has `run` fill a temporary folder.
    pub fn in_scratch(run: impl FnOnce(&Results) -> Result<Finished>) -> Result<Self> {
        let scratch = tempfile::tempdir()?;
        let results = Results::at(scratch.path().join("results"));
        Ok(Self {
            process: run(&results)?,
            results,
            _scratch: scratch,
        })
    }
}

impl Deref for Run {
    type Target = Results;

    fn deref(&self) -> &Results {
        &self.results
    }
}
