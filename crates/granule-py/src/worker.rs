//! Doing work on threads of its own while the calling thread waits without the GIL, and listens for Ctrl-C.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::fault::Fault;

/// The time between looks for signals. It is longer than a slice of steps, so that a handler normally runs between two
/// slices, where it can use the simulation.
const PATIENCE: Duration = Duration::from_millis(250);

/// A pool of this many threads. With 0, it has one for each processor.
pub fn pool(threads: usize) -> Result<ThreadPool, Fault> {
    (ThreadPoolBuilder::new().num_threads(threads).build()).map_err(|error| {
        Fault::input(
            format!("cannot start the threads: {error}"),
            "ask for fewer `threads`",
        )
    })
}

/// Starts `work` on a pool. The receiver gets its result, or is disconnected if it panics.
pub fn start<T: Send + 'static>(
    pool: &ThreadPool,
    work: impl FnOnce() -> T + Send + 'static,
) -> Receiver<T> {
    let (sender, receiver) = channel();
    pool.spawn(move || {
        // The caller may have been interrupted, and no longer want the result.
        drop(catch_unwind(AssertUnwindSafe(work)).map(|result| sender.send(result)));
    });
    receiver
}

/// Waits for a result, or until a signal's handler raises an exception. The work then goes on, and can be waited for again.
pub fn wait<T: Send>(py: Python<'_>, receiver: &mut Receiver<T>) -> PyResult<T> {
    loop {
        let receiver = &mut *receiver;
        match py.detach(move || receiver.recv_timeout(PATIENCE)) {
            Ok(result) => return Ok(result),
            Err(RecvTimeoutError::Timeout) => py.check_signals()?,
            Err(RecvTimeoutError::Disconnected) => return Err(Fault::panicked().into()),
        }
    }
}

/// Does work that belongs to no simulation. Rayon's global pool is never used, since it hangs in a forked process.
pub fn once<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> Result<T, Fault> + Send + 'static,
) -> PyResult<T> {
    let pool = pool(0)?;
    Ok(wait(py, &mut start(&pool, work))??)
}
