//! The `granule` command, driven as a user drives it.

use std::cmp::Ordering;
use std::ffi::{OsStr, OsString};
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

#[derive(clap::Args)]
pub struct Executable {
    /// Use this executable instead of building one
    #[arg(long, value_name = "PATH")]
    granule: Option<PathBuf>,
}

impl Executable {
    /// The absolute path of the given executable, once it has been seen to run, or else of a new release build.
    pub fn path(&self) -> Result<PathBuf> {
        if let Some(given) = &self.granule {
            let path = std::path::absolute(given)?;
            process::run(Command::new(&path).arg("--version"))?;
            return Ok(path);
        }
        let build = process::cargo(crate::workspace(), "build --release --package granule-cli")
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
}

/// A hash of the files' contents and of `settings`.
pub fn fingerprint(files: &[PathBuf], settings: impl Hash) -> Result<u64> {
    let mut hasher = DefaultHasher::new();
    for path in files {
        let bytes = fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
        bytes.hash(&mut hasher);
    }
    settings.hash(&mut hasher);
    Ok(hasher.finish())
}

/// A `granule` command that fills a folder with results, and has not started yet. It uses one thread by default.
#[derive(Clone, Default)]
pub struct Job {
    binary: PathBuf,
    arguments: Vec<OsString>,
    /// The files whose contents decide the results: a scene, particles, models or training data.
    inputs: Vec<PathBuf>,
    /// The file in the folder that `--out` names, for a command that takes a file there and not a folder.
    out_file: Option<&'static str>,
    threads: Option<usize>,
    simd: Option<&'static str>,
}

impl Job {
    pub fn new(binary: &Path, subcommand: &str) -> Self {
        Self {
            binary: binary.to_owned(),
            arguments: vec![subcommand.into()],
            ..Self::default()
        }
    }

    /// A run of a scene file, without frames.
    pub fn scene(binary: &Path, file: &Path) -> Self {
        Self::example(binary, file).reading(file.to_owned())
    }

    /// A run of one of the executable's built-in examples, without frames.
    pub fn example(binary: &Path, name: impl AsRef<OsStr>) -> Self {
        let job = Self::new(binary, "run").arguments([name]);
        job.set("output.frames=false")
    }

    /// Trains a model on `runs`, into the file `model`. The file `record` of each run shows whether that run changed.
    pub fn train(binary: &Path, runs: &[PathBuf], record: &str, model: &'static str) -> Self {
        Self {
            inputs: runs.iter().map(|run| run.join(record)).collect(),
            out_file: Some(model),
            ..Self::new(binary, "train").arguments(runs)
        }
    }

    pub fn arguments(mut self, more: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Self {
        let more = more.into_iter().map(|word| word.as_ref().to_owned());
        self.arguments.extend(more);
        self
    }

    pub fn option(self, name: &str, value: impl ToString) -> Self {
        self.arguments([name, &value.to_string()])
    }

    /// Adds a file that the command reads to its [`fingerprint`](Self::fingerprint).
    pub fn reading(mut self, file: PathBuf) -> Self {
        self.inputs.push(file);
        self
    }

    /// Overrides a value of the scene, given as `KEY=VALUE`.
    pub fn set(self, assignment: &str) -> Self {
        self.option("--set", assignment)
    }

    pub fn set_all(self, assignments: &[&str]) -> Self {
        assignments.iter().copied().fold(self, Self::set)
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

    /// Runs the job with another executable.
    pub fn with_binary(mut self, binary: &Path) -> Self {
        self.binary = binary.to_owned();
        self
    }

    /// Reduces the scene by rigid aggregates, with their default settings.
    pub fn merged(self) -> Self {
        self.set("reduction=Aggregates()")
    }

    pub fn resolved(self) -> Self {
        self.set("reduction=None")
    }

    /// Writes a frame and a row of the series at this interval, in s.
    pub fn frames(self, every: f64) -> Self {
        self.set(&format!("output=(every: {every}, frames: true)"))
    }

    /// Makes another run's `final.csv` the source at `index` in `particles`, which may be one past
    /// the last. The path must be absolute.
    pub fn starting_from(self, index: usize, particles: PathBuf) -> Self {
        let source = format!("particles.{index}=File(path: {particles:?})");
        self.reading(particles).set(&source)
    }

    /// Reduces the scene by a model, whose path must be absolute. `settings` are the other keys of
    /// `VelocityField`.
    pub fn velocity_field(self, model: &Path, settings: &str) -> Self {
        let reduction = format!("reduction=VelocityField(model: {model:?}, {settings})");
        self.reading(model.to_owned()).set(&reduction)
    }

    /// Reduces an elastic body by a model, whose path must be absolute.
    pub fn karhunen_loeve(self, model: PathBuf) -> Self {
        let reduction = format!("reduction=KarhunenLoeve(model: {model:?})");
        self.reading(model).set(&reduction)
    }

    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = Some(threads);
        self
    }

    pub fn simd(mut self, level: &'static str) -> Self {
        self.simd = Some(level);
        self
    }

    /// A hash of the input files and the arguments. It does not cover the files that a scene itself names.
    pub fn fingerprint(&self) -> Result<u64> {
        fingerprint(&self.inputs, &self.arguments)
    }

    /// Runs into a temporary folder.
    pub fn run(&self) -> Result<Run> {
        Run::in_scratch(|results| self.run_into(results))
    }

    /// Runs an odd number of times, and keeps the run whose wall time is the median.
    pub fn median_of(&self, repeats: usize) -> Result<Run> {
        let mut runs = Result::<Vec<_>>::from_iter((0..repeats).map(|_| self.run()))?;
        runs.sort_by(Run::by_wall_time);
        runs.into_iter().nth(repeats / 2).context("nothing was run")
    }

    /// Runs into a folder that stays, replacing any results in it.
    pub fn run_into(&self, results: &Results) -> Result<Finished> {
        process::run(&mut self.command(results))
    }

    pub fn command(&self, results: &Results) -> Command {
        let mut command = Command::new(&self.binary);
        let threads = self.threads.unwrap_or(1).to_string();
        command.args(&self.arguments);
        command.args(["--quiet", "--force", "--threads", &threads, "--out"]);
        let file = self.out_file.map(|name| results.file(name));
        command.arg(file.as_deref().unwrap_or(results.folder()));
        command.envs(self.simd.map(|level| ("GRANULE_SIMD", level)));
        command
    }
}

/// A finished run of Granule or LAMMPS. Its folder is removed when the `Run` is dropped.
pub struct Run {
    pub process: Finished,
    results: Results,
    _scratch: TempDir,
}

impl Run {
    pub fn by_wall_time(&self, other: &Self) -> Ordering {
        self.process.seconds.total_cmp(&other.process.seconds)
    }

    /// Calls `run` with a new temporary folder to fill.
    pub fn in_scratch(run: impl FnOnce(&Results) -> Result<Finished>) -> Result<Self> {
        let scratch = tempfile::tempdir()?;
        let results = Results::at(scratch.path().to_owned());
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
