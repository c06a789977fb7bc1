//! Several simulations at once, each on threads of its own.

use std::sync::{Mutex, PoisonError};
use std::thread;

use anyhow::Context;
use granule_run::SimdLevel;
use granule_study::{Job, Sweep};
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::progress::StageProgress;
use crate::work;

/// A thread pool for each simulation that runs at one time. Separate runs scale better than the threads of one run, so
/// a pool has several threads only when there are fewer jobs than threads.
pub fn pools(threads: usize, jobs: usize) -> anyhow::Result<Vec<ThreadPool>> {
    let count = jobs.clamp(1, threads);
    (0..count)
        .map(|index| {
            ThreadPoolBuilder::new()
                .num_threads((threads + index) / count)
                .build()
        })
        .collect::<Result<_, _>>()
        .context("cannot start the threads; ask for fewer with `--threads`")
}

/// Does jobs until `next` has no more, or Ctrl-C is pressed.
pub fn run_jobs(
    pools: &[ThreadPool],
    next: &(dyn Fn() -> Option<Job> + Sync),
    sweep: &Sweep,
    simd: SimdLevel,
    progress: &StageProgress,
) {
    // MPI takes calls from one thread at a time.
    let next = Mutex::new(next);
    let take = || next.lock().unwrap_or_else(PoisonError::into_inner)();
    let worker = || {
        while work::verdict().is_continue()
            && let Some(job) = take()
        {
            let mut entry = progress.begin(job);
            let report = sweep.execute(job, simd, |share| {
                entry.advance(share);
                work::verdict()
            });
            report.into_iter().for_each(|report| entry.end(report));
        }
    };
    thread::scope(|scope| {
        for pool in pools {
            scope.spawn(|| pool.install(worker));
        }
    });
}
