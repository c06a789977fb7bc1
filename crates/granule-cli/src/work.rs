//! Threads and Ctrl-C, for the commands that take long.

use std::ops::ControlFlow;
use std::process;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::Context;

use crate::Status;
use crate::arguments::WorkArguments;

/// Whether the next signal should wait for the state to be saved. Before the run there is none to save, and a second
/// signal means that the user will not wait.
static STOPS_GENTLY: AtomicBool = AtomicBool::new(false);

/// Listens for signals, and does the work on the threads asked for.
pub fn start(
    arguments: &WorkArguments,
    work: impl FnOnce() -> anyhow::Result<Status> + Send,
) -> anyhow::Result<Status> {
    let handler = ctrlc::set_handler(|| {
        if !STOPS_GENTLY.swap(false, Ordering::SeqCst) {
            process::exit(Status::Interrupted as i32);
        }
    });
    handler.context("cannot listen for Ctrl-C")?;
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(arguments.threads.map_or(0, usize::from))
        .build();
    pool.context("cannot start the threads; ask for fewer with `--threads`")?
        .install(work)
}

/// From now on a first signal only changes the [`verdict`].
pub fn stop_gently() {
    STOPS_GENTLY.store(true, Ordering::SeqCst);
}

/// Whether to go on.
pub fn verdict() -> ControlFlow<()> {
    if STOPS_GENTLY.load(Ordering::SeqCst) {
        ControlFlow::Continue(())
    } else {
        ControlFlow::Break(())
    }
}
