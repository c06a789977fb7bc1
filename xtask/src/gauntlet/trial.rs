//! One run of Granule on a scene, which may fail or never end.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use wait4::Wait4;

use super::scene::Scene;
use super::scene_file;
use crate::granule::Job;
use crate::results::Results;

pub struct Candidate {
    pub binary: PathBuf,
    /// The wall time after which a run is stopped.
    pub timeout: Duration,
    /// A number of equal steps to take in place of those that Granule chooses.
    pub fixed_steps: Option<u32>,
}

/// The measurements of a finished run.
pub struct Trial {
    /// The quantity, in the scene's units.
    pub value: f64,
    pub warnings: Vec<String>,
    pub steps: u64,
    /// The processor time of the run's steps, without set-up and output, in s.
    pub seconds: f64,
}

impl Candidate {
    /// Runs the scene's file. Its results and messages are left beside it, under the same name.
    pub fn run(&self, scene: &Scene, file: &Path) -> Result<Trial> {
        let results = Results::at(file.with_extension(""));
        let time = scene.units.time();
        let step = |steps: u32| format!("time_step={:e}", scene.duration * time / f64::from(steps));
        let step = self.fixed_steps.map(step);
        let seconds = self.time(file, step.as_deref().as_slice(), &results)?;

        let signal = scene.quantity.signal;
        let unit = signal.unit(&scene.units);
        let column = results.column(&scene_file::column(signal))?;
        let record = Vec::from_iter(column.iter().map(|row| [row[0] / time, row[1] / unit]));
        Ok(Trial {
            value: scene.quantity.of(&record),
            warnings: results.summary("/warnings")?,
            steps: results.summary("/steps")?,
            seconds,
        })
    }

    /// Runs a scene's file with some settings, and returns the processor time of its steps, in s.
    pub fn time(&self, file: &Path, settings: &[&str], results: &Results) -> Result<f64> {
        let job = Job::new(&self.binary, "run")
            .arguments([file])
            .set_all(settings);
        let log = results.folder().with_extension("log");
        let processor_seconds = self.execute(&mut job.command(results), &log)?;
        // The steps' wall time overstates their processor time by any wait for a core, and the process's processor
        // time overstates it by set-up and output, so the lesser is taken.
        Ok(results.stepping_seconds()?.min(processor_seconds))
    }

    /// Runs the command with its messages going to `log`, and returns the processor time of the whole process, in s.
    fn execute(&self, command: &mut Command, log: &Path) -> Result<f64> {
        command.stdin(Stdio::null()).stdout(Stdio::null());
        let child = command.stderr(File::create(log)?).spawn();
        let mut child = child.with_context(|| format!("cannot run {command:?}"))?;
        let start = Instant::now();
        let ending = loop {
            if let Some(ending) = child.try_wait4()? {
                break ending;
            }
            if start.elapsed() > self.timeout {
                child.kill()?;
                child.wait()?;
                bail!("it was stopped after {} s", self.timeout.as_secs());
            }
            sleep(Duration::from_millis(10));
        };
        let messages = fs::read_to_string(log)?;
        let error = messages.lines().find(|line| line.starts_with("error"));
        let error = error.unwrap_or("see its log");
        ensure!(ending.status.success(), "{}: {error}", ending.status);
        Ok((ending.rusage.utime + ending.rusage.stime).as_secs_f64())
    }
}
