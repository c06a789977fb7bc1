//! Several simulations at once, each on threads of its own.

use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::Instant;

use granule_run::SimdLevel;
use granule_study::{Job, Sweep};
use rayon::ThreadPool;

use super::progress::StageProgress;
use crate::{signals, work};

/// A thread pool for each simulation that runs at one time. Separate runs scale better than the threads of one run, so
/// a pool has several threads only when there are fewer jobs than threads.
pub fn pools(threads: usize, jobs: usize) -> anyhow::Result<Vec<ThreadPool>> {
    let count = jobs.clamp(1, threads);
    let pool = |index| work::pool((threads + index) / count);
    (0..count).map(pool).collect()
}

/// Does jobs until `next` has no more, or Ctrl-C is pressed.
pub fn run_jobs(
    pools: &[ThreadPool],
    next: &(dyn Fn() -> Option<Job> + Sync),
    sweep: &Sweep,
    simd: SimdLevel,
    progress: &StageProgress,
) {
    granule_format::limits::share_memory(pools.len());
    // MPI takes calls from one thread at a time.
    let next = Mutex::new(next);
    let take = || next.lock().unwrap_or_else(PoisonError::into_inner)();
    let worker = || {
        while signals::verdict().is_continue()
            && let Some(job) = take()
        {
            let (start, mut reported) = (Instant::now(), 0);
            let report = sweep.execute(job, simd, |share| {
                progress.advance(&mut reported, share);
                signals::verdict()
            });
            (report.iter()).for_each(|report| progress.end(job, start, reported, report));
        }
    };
    thread::scope(|scope| {
        for pool in pools {
            scope.spawn(|| pool.install(worker));
        }
    });
}
