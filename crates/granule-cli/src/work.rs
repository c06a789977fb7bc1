//! The options and threads that the long-running commands share.

use std::env;

use anyhow::{Context, anyhow};
use clap::{Args, value_parser};
use granule_format::SceneError;
use granule_run::{Existing, Outcome, SimdLevel};

use crate::{Status, messages, signals};

#[derive(Args)]
pub struct WorkArguments {
    /// The number of threads, which does not change the result [default: one for each processor]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Replace the results that the folder already holds
    #[arg(long)]
    pub force: bool,
    /// Print only warnings and errors
    #[arg(long)]
    pub quiet: bool,
}

impl WorkArguments {
    /// Prints a line, unless `--quiet` was given.
    pub fn note(&self, text: String) {
        if !self.quiet {
            messages::note(&text);
        }
    }

    pub fn existing(&self) -> Existing {
        if self.force {
            Existing::Replace
        } else {
            Existing::Keep
        }
    }
}

/// The instruction set that `GRANULE_SIMD` names, or else the fastest that this processor has.
pub fn simd_level() -> Result<SimdLevel, SceneError> {
    let Some(wanted) = env::var_os("GRANULE_SIMD").filter(|wanted| !wanted.is_empty()) else {
        return Ok(SimdLevel::best());
    };
    let available = SimdLevel::available();
    let is_wanted = |level: &&SimdLevel| wanted.eq_ignore_ascii_case(level.name());
    available.iter().find(is_wanted).copied().ok_or_else(|| {
        let names = Vec::from_iter(available.iter().map(|level| level.name())).join(", ");
        let name = wanted.display();
        let cause =
            format!("GRANULE_SIMD is `{name}`, which is not a level that this processor has");
        SceneError::new(cause, format!("unset it, or use one of: {names}"))
    })
}

/// Listens for signals, and does the work on the threads asked for.
pub fn start(
    arguments: &WorkArguments,
    work: impl FnOnce() -> anyhow::Result<Status> + Send,
) -> anyhow::Result<Status> {
    signals::listen()?;
    pool(arguments.threads.map_or(0, usize::from))?.install(work)
}

/// A pool of this many threads. With 0, it has one for each processor.
pub fn pool(threads: usize) -> anyhow::Result<rayon::ThreadPool> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.context("cannot start the threads; ask for fewer with `--threads`")
}

/// Prints the cause of a failure. Returns a word for how the work ended, such as `finished`, and the exit status.
pub fn conclude(outcome: &Outcome, finished: &'static str) -> (&'static str, Status) {
    match outcome {
        Outcome::Finished => (finished, Status::Done),
        Outcome::Failed(reason) => {
            messages::error(&anyhow!(reason.clone()));
            ("failed", Status::Failed)
        }
        _ => ("interrupted", Status::Interrupted),
    }
}
