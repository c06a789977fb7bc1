//! The runner of the papers' jobs. It shares the cores, reuses runs that have finished before, and records failures.

use std::collections::BTreeMap;
use std::fs;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use anyhow::{Context, Result};
use serde::Serialize;

use super::cores::{Cores, RUNS_AT_ONCE, in_parallel, lock};
use crate::granule::{self, Job};
use crate::results::Results;

/// The number of seeds for each value, unless an experiment or `--seeds` asks for another.
const USUAL_SEEDS: usize = 3;

/// What an experiment's runs have cost.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    /// The summed wall time of the runs, including the original time of those that were reused, in s.
    pub seconds: f64,
    /// The number of runs that were reused from an earlier command.
    pub reused: usize,
}

/// A run that did not finish, or could not be measured.
#[derive(Serialize)]
pub struct Failure {
    pub run: String,
    pub error: String,
}

pub struct Lab {
    /// Whether scenes are to be small and short.
    pub quick: bool,
    /// Whether experiments that are usually scaled down are to have their paper's sizes.
    pub full: bool,
    /// The value of `--seeds`.
    pub seed_count: Option<NonZeroUsize>,
    binary: PathBuf,
    binary_fingerprint: u64,
    folder: PathBuf,
    cores: Cores,
    /// The costs of each experiment, whose name is the first part of its runs' names.
    tallies: Mutex<BTreeMap<String, Tally>>,
    failures: Mutex<Vec<Failure>>,
}

impl Lab {
    /// A lab that runs experiments at their usual size, in `folder`.
    pub fn new(binary: PathBuf, folder: PathBuf) -> Result<Self> {
        fs::create_dir_all(&folder)
            .with_context(|| format!("cannot create {}", folder.display()))?;
        Ok(Self {
            quick: false,
            full: false,
            seed_count: None,
            binary_fingerprint: granule::fingerprint(std::slice::from_ref(&binary), ())?,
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

    /// How many seeds to run, for an experiment with a `usual` number of its own.
    pub fn seeds_or(&self, usual: usize) -> usize {
        (self.seed_count).map_or(if self.quick { 1 } else { usual }, usize::from)
    }

    /// Chooses among the quick, the usual and the full size of something.
    pub fn size<T>(&self, [quick, usual, full]: [T; 3]) -> T {
        match (self.quick, self.full) {
            (true, _) => quick,
            (false, false) => usual,
            (false, true) => full,
        }
    }

    /// Returns `items` in a quick run, and no items otherwise.
    pub fn if_quick<'a, T>(&self, items: &'a [T]) -> &'a [T] {
        self.size([items, &[], &[]])
    }

    pub fn binary(&self) -> &Path {
        &self.binary
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    pub fn job(&self, scene: &str) -> Job {
        Job::scene(&self.binary, &crate::scene(scene))
    }

    pub fn example(&self, name: &str) -> Job {
        Job::example(&self.binary, name)
    }

    /// Runs and measures a job. If either fails, records the failure and returns `None`.
    pub fn run_one<T>(
        &self,
        name: &str,
        job: &Job,
        measure: impl FnOnce(Results) -> Result<T>,
    ) -> Option<T> {
        self.attempt(name, self.run(name, job).and_then(measure))
    }

    /// Runs and measures named jobs in parallel, starting them in order. A job that fails gives `None`.
    pub fn run_all<T: Send + Sync>(
        &self,
        jobs: &[(String, Job)],
        measure: impl Fn(Results) -> Result<T> + Sync,
    ) -> Vec<Option<T>> {
        in_parallel(jobs, |(name, job)| self.run_one(name, job, &measure))
    }

    /// Does work that uses every core, once the runs that are under way have ended.
    pub fn on_all_cores<T>(&self, work: impl FnOnce() -> T) -> T {
        self.cores.occupy(RUNS_AT_ONCE, work)
    }

    /// Adds the cost of a run to its experiment's tally.
    pub fn add_cost(&self, run: &str, seconds: f64, is_reused: bool) {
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

    /// Records the errors among `results` under one name, and returns the values of the others.
    pub fn attempt_each<T>(&self, name: &str, results: impl Iterator<Item = Result<T>>) -> Vec<T> {
        (results.filter_map(|result| self.attempt(name, result))).collect()
    }

    pub fn into_failures(self) -> Vec<Failure> {
        std::mem::take(&mut lock(&self.failures))
    }

    /// Runs a job into the folder `name`, unless it has finished there before.
    pub fn run(&self, name: &str, job: &Job) -> Result<Results> {
        let results = Results::at(self.folder.join(name));
        let stamp = results.file("fingerprint");
        let (of_binary, of_job) = (self.binary_fingerprint, job.fingerprint()?);
        let fingerprint = format!("{of_binary:016x}{of_job:016x} ");
        // The stamp file ends in the run's seconds and a newline, so a stamp that was cut short is not accepted.
        let found = fs::read_to_string(&stamp).unwrap_or_default();
        let rest = (found.strip_prefix(&fingerprint)).and_then(|rest| rest.strip_suffix('\n'));
        if let Some(seconds) = rest.and_then(|rest| rest.parse().ok()) {
            eprintln!("{name}: reused");
            self.add_cost(name, seconds, true);
            return Ok(results);
        }
        // The old stamp is removed first, so that an interrupted run is not mistaken for the run that it replaces.
        if stamp.exists() {
            fs::remove_file(&stamp)?;
        }
        let seconds = self.cores.occupy(1, || job.run_into(&results))?.seconds;
        fs::write(&stamp, format!("{fingerprint}{seconds}\n"))?;
        eprintln!("{name}: {seconds:.1} s");
        self.add_cost(name, seconds, false);
        Ok(results)
    }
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
        let open = || Lab::new(binary.clone(), scratch.path().join("runs")).unwrap();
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
