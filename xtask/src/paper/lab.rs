//! Runs jobs on the shared cores, reuses those that have finished before, and keeps the failures.

use std::collections::BTreeMap;
use std::fs;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use anyhow::{Context, Result};
use serde::Serialize;

use super::cores::{Cores, RUNS_AT_ONCE, in_parallel};
use crate::granule::{self, Job};
use crate::process::Finished;
use crate::quasistatic::PackingJob;
use crate::results::Results;

/// The seeds of a value, unless an experiment or the command asks for another number.
const USUAL_SEEDS: usize = 3;

/// What an experiment's runs have cost.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    /// Of every run on its core, whenever that was made.
    pub seconds: f64,
    /// The runs that an earlier command had finished.
    pub reused: usize,
}

/// A run that did not finish, or could not be measured.
#[derive(Serialize)]
pub struct Failure {
    pub run: String,
    pub error: String,
}

/// A command that fills a folder with results.
pub trait Runnable: Sync {
    /// Changes whenever the results of one executable might.
    fn fingerprint(&self) -> Result<u64>;
    fn run_into(&self, results: &Results) -> Result<Finished>;
}

impl Runnable for Job {
    fn fingerprint(&self) -> Result<u64> {
        Self::fingerprint(self)
    }

    fn run_into(&self, results: &Results) -> Result<Finished> {
        Self::run_into(self, results)
    }
}

impl Runnable for PackingJob {
    fn fingerprint(&self) -> Result<u64> {
        Self::fingerprint(self)
    }

    fn run_into(&self, results: &Results) -> Result<Finished> {
        Self::run_into(self, results)
    }
}

pub struct Lab {
    /// Whether scenes are to be small and short.
    pub quick: bool,
    /// Whether experiments that are usually scaled down are to have their paper's sizes.
    pub full: bool,
    seeds: Option<NonZeroUsize>,
    binary: PathBuf,
    binary_fingerprint: u64,
    folder: PathBuf,
    cores: Cores,
    /// By experiment, which is the first part of a run's name.
    tallies: Mutex<BTreeMap<String, Tally>>,
    failures: Mutex<Vec<Failure>>,
}

impl Lab {
    pub fn new(
        binary: PathBuf,
        folder: PathBuf,
        quick: bool,
        seeds: Option<NonZeroUsize>,
    ) -> Result<Self> {
        fs::create_dir_all(&folder)
            .with_context(|| format!("cannot create {}", folder.display()))?;
        Ok(Self {
            quick,
            full: false,
            seeds,
            binary_fingerprint: granule::fingerprint([&binary].into_iter(), ())?,
            binary,
            folder,
            cores: Cores::default(),
            tallies: Mutex::default(),
            failures: Mutex::default(),
        })
    }

    /// How many seeds to run.
    pub fn seeds(&self) -> usize {
        self.seeds_or(USUAL_SEEDS)
    }

    /// The same, for an experiment with a `usual` number of its own.
    pub fn seeds_or(&self, usual: usize) -> usize {
        self.seeds
            .map_or(if self.quick { 1 } else { usual }, usize::from)
    }

    /// Chooses among the quick, the usual and the full size of something.
    pub fn size<T>(&self, [quick, usual, full]: [T; 3]) -> T {
        match (self.quick, self.full) {
            (true, _) => quick,
            (false, false) => usual,
            (false, true) => full,
        }
    }

    pub fn binary(&self) -> &Path {
        &self.binary
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    pub fn job(&self, scene: &str) -> Job {
        Job::new(&self.binary, &crate::scene(scene))
    }

    pub fn example(&self, name: &str) -> Job {
        Job::example(&self.binary, name)
    }

    /// Runs and measures a job. One that fails gives `None`.
    pub fn run_one<T>(
        &self,
        name: &str,
        job: &impl Runnable,
        measure: impl FnOnce(Results) -> Result<T>,
    ) -> Option<T> {
        self.attempt(name, self.run(name, job).and_then(measure))
    }

    /// Runs and measures named jobs, starting them in order. One that fails gives `None`.
    pub fn run_all<T: Send + Sync>(
        &self,
        jobs: &[(String, impl Runnable)],
        measure: impl Fn(Results) -> Result<T> + Sync,
    ) -> Vec<Option<T>> {
        in_parallel(jobs, |(name, job)| self.run_one(name, job, &measure))
    }

    /// Does work that uses every core, once the runs that are under way have ended.
    pub fn on_all_cores<T>(&self, work: impl FnOnce() -> T) -> T {
        self.cores.occupy(RUNS_AT_ONCE, work)
    }

    /// Books the cost of a run to its experiment.
    pub fn book(&self, run: &str, seconds: f64, is_reused: bool) {
        let experiment = run.split_once('/').map_or(run, |(first, _)| first);
        let mut tallies = lock(&self.tallies);
        let tally = tallies.entry(experiment.to_owned()).or_default();
        tally.seconds += seconds;
        tally.reused += usize::from(is_reused);
    }

    pub fn tally(&self, experiment: &str) -> Tally {
        (lock(&self.tallies).get(experiment).copied()).unwrap_or_default()
    }

    /// Records an error under a run's name, so that the work can go on.
    pub fn attempt<T>(&self, run: &str, result: Result<T>) -> Option<T> {
        let record = |error: &anyhow::Error| {
            eprintln!("{run}: failed: {error:#}");
            lock(&self.failures).push(Failure {
                run: run.to_owned(),
                error: format!("{error:#}"),
            });
        };
        result.inspect_err(record).ok()
    }

    /// Attempts each result under one name, and keeps those that succeeded.
    pub fn attempt_each<T>(&self, name: &str, results: impl Iterator<Item = Result<T>>) -> Vec<T> {
        (results.filter_map(|result| self.attempt(name, result))).collect()
    }

    pub fn into_failures(self) -> Vec<Failure> {
        self.failures
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs a job into the folder `name`, unless it has finished there before.
    pub fn run(&self, name: &str, job: &impl Runnable) -> Result<Results> {
        let results = Results::at(self.folder.join(name));
        let stamp = results.file("fingerprint");
        let fingerprint = format!(
            "{:016x}{:016x} ",
            self.binary_fingerprint,
            job.fingerprint()?
        );
        // The stamp ends in the run's seconds and a newline, so one that was cut short does not count.
        let found = fs::read_to_string(&stamp).unwrap_or_default();
        let rest = (found.strip_prefix(&fingerprint)).and_then(|rest| rest.strip_suffix('\n'));
        if let Some(seconds) = rest.and_then(|rest| rest.parse().ok()) {
            eprintln!("{name}: reused");
            self.book(name, seconds, true);
            return Ok(results);
        }
        // A run that is cut short must not pass for the one that it replaces.
        if stamp.exists() {
            fs::remove_file(&stamp)?;
        }
        let seconds = self.cores.occupy(1, || job.run_into(&results))?.seconds;
        fs::write(&stamp, format!("{fingerprint}{seconds}\n"))?;
        eprintln!("{name}: {seconds:.1} s");
        self.book(name, seconds, false);
        Ok(results)
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(all(test, unix))]
mod tests {
    use std::os::unix::fs::PermissionsExt;

    use super::*;

    /// Stands in for `granule`: it counts its calls in the output folder, and fails on seed 13.
    const SCRIPT: &str = r#"#!/bin/sh
case "$*" in *seed=13*) echo unlucky; exit 1;; esac
while [ "$1" != --out ]; do shift; done
mkdir -p "$2" && printf x >> "$2/calls"
"#;

    #[test]
    fn only_an_unchanged_finished_run_is_reused() {
        let scratch = tempfile::tempdir().unwrap();
        let binary = scratch.path().join("granule");
        fs::write(&binary, SCRIPT).unwrap();
        fs::set_permissions(&binary, fs::Permissions::from_mode(0o755)).unwrap();
        let open = || Lab::new(binary.clone(), scratch.path().join("runs"), true, None).unwrap();
        let calls = |lab: &Lab, seed| {
            let job = |name: &str, seed| (name.to_owned(), lab.job("silo.ron").seed(seed));
            let count = |run: Results| Ok(fs::read(run.file("calls"))?.len());
            lab.run_all(&[job("a/varied", seed), job("a/steady", 0)], count)
        };
        let (first, lab) = (open(), open());
        assert_eq!(calls(&first, 1), [Some(1), Some(1)]);
        assert_eq!(calls(&lab, 1), [Some(1), Some(1)]);
        let [made, reused] = [first.tally("a"), lab.tally("a")];
        assert_eq!((made.reused, reused.reused), (0, 2));
        assert!(made.seconds > 0.0 && made.seconds == reused.seconds);

        assert_eq!(calls(&lab, 2), [Some(2), Some(1)]);
        assert_eq!(calls(&lab, 13), [None, Some(1)]);
        assert_eq!(calls(&lab, 2), [Some(3), Some(1)]);
        let stamp = lab.folder().join("a/varied/fingerprint");
        fs::write(&stamp, fs::read_to_string(&stamp).unwrap().trim_end()).unwrap();
        assert_eq!(calls(&lab, 2), [Some(4), Some(1)]);
        fs::write(&binary, format!("{SCRIPT}# rebuilt\n")).unwrap();
        assert_eq!(calls(&open(), 2), [Some(5), Some(2)]);

        let failures = lab.into_failures();
        assert_eq!(failures.len(), 1);
        assert!(failures[0].run == "a/varied" && failures[0].error.contains("unlucky"));
    }
}
