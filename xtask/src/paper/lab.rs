//! Runs scenes alone or two at a time, reuses those that have finished before, and keeps the failures.

use std::fs;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::thread;

use anyhow::{Context, Result};
use serde::Serialize;

use crate::granule::Job;
use crate::process::Finished;
use crate::quasistatic::PackingJob;
use crate::results::Results;

/// Fixed, so that timings are taken under the same load on every machine.
pub const RUNS_AT_ONCE: usize = 2;

/// A run that did not finish, or could not be measured.
#[derive(Serialize)]
pub struct Failure {
    pub run: String,
    pub error: String,
}

/// A command that fills a folder with results.
pub trait Runnable: Sync {
    /// Changes whenever the results might.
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
    folder: PathBuf,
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
            binary,
            folder,
            failures: Mutex::default(),
        })
    }

    /// How many seeds to run, for a cell that can afford `usual`.
    pub fn seeds(&self, usual: usize) -> usize {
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

    /// Runs and measures a job with no other beside it to disturb its timing. One that fails gives
    /// `None`.
    pub fn run_alone<T>(
        &self,
        name: &str,
        job: &Job,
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
        let next = AtomicUsize::new(0);
        let slots: Vec<_> = jobs.iter().map(|_| OnceLock::new()).collect();
        let work = || {
            while let Some(((name, job), slot)) = jobs
                .iter()
                .zip(&slots)
                .nth(next.fetch_add(1, Ordering::Relaxed))
            {
                if let Some(value) = self.attempt(name, self.run(name, job).and_then(&measure)) {
                    slot.get_or_init(|| value);
                }
            }
        };
        thread::scope(|scope| {
            for _ in 0..RUNS_AT_ONCE {
                scope.spawn(work);
            }
        });
        slots.into_iter().map(OnceLock::into_inner).collect()
    }

    /// Records an error under a run's name, so that the work can go on.
    pub fn attempt<T>(&self, run: &str, result: Result<T>) -> Option<T> {
        let record = |error: &anyhow::Error| {
            eprintln!("{run}: failed");
            let mut failures = self.failures.lock().unwrap_or_else(PoisonError::into_inner);
            failures.push(Failure {
                run: run.to_owned(),
                error: format!("{error:#}"),
            });
        };
        result.inspect_err(record).ok()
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
        let fingerprint = format!("{:016x}\n", job.fingerprint()?);
        if fs::read_to_string(&stamp).is_ok_and(|found| found == fingerprint) {
            eprintln!("{name}: reused");
            return Ok(results);
        }
        // A run that is cut short must not pass for the one that it replaces.
        if stamp.exists() {
            fs::remove_file(&stamp)?;
        }
        let seconds = job.run_into(&results)?.seconds;
        fs::write(&stamp, fingerprint)?;
        eprintln!("{name}: {seconds:.1} s");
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
        let lab = Lab::new(binary.clone(), scratch.path().join("runs"), true, None).unwrap();
        let calls = |seed| {
            let job = |name: &str, seed| (name.to_owned(), lab.job("silo.ron").seed(seed));
            let count = |run: Results| Ok(fs::read(run.file("calls"))?.len());
            lab.run_all(&[job("varied", seed), job("steady", 0)], count)
        };
        assert_eq!(calls(1), [Some(1), Some(1)]);
        assert_eq!(calls(1), [Some(1), Some(1)]);
        assert_eq!(calls(2), [Some(2), Some(1)]);
        assert_eq!(calls(13), [None, Some(1)]);
        assert_eq!(calls(2), [Some(3), Some(1)]);
        fs::write(&binary, format!("{SCRIPT}# rebuilt\n")).unwrap();
        assert_eq!(calls(2), [Some(4), Some(2)]);

        let failures = lab.into_failures();
        assert_eq!(failures.len(), 1);
        assert!(failures[0].run == "varied" && failures[0].error.contains("unlucky"));
    }
}
