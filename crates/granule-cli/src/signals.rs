//! Stopping on Ctrl-C, SIGTERM or a hang-up, after the work has saved its state.

use std::ops::ControlFlow;
use std::process;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use anyhow::Context;

use crate::Status;

/// A signal that comes this soon after the first is the same request. `timeout` signals both the process and its group,
/// and a shell passes on a hang-up that the terminal has sent already.
const ECHO: Duration = Duration::from_secs(1);

/// Whether the work has any state to save. Until then, a signal exits at once.
static STOPS_GENTLY: AtomicBool = AtomicBool::new(false);
static IS_TOLD_TO_STOP: AtomicBool = AtomicBool::new(false);

/// Listens for signals. A hang-up stays ignored if it was when the process began, as under `nohup`.
pub fn listen() -> anyhow::Result<()> {
    let mut first = None;
    let handler = move || {
        let since_first = first.get_or_insert_with(Instant::now).elapsed();
        if !STOPS_GENTLY.load(Ordering::SeqCst) || since_first > ECHO {
            process::exit(Status::Interrupted as i32);
        }
        IS_TOLD_TO_STOP.store(true, Ordering::SeqCst);
    };
    let was_ignored = ignore_hang_up();
    ctrlc::set_handler(handler).context("cannot listen for Ctrl-C")?;
    if was_ignored {
        ignore_hang_up();
    }
    Ok(())
}

/// From now on, a first signal does not exit, but makes [`verdict`] tell the work to stop.
pub fn stop_gently() {
    STOPS_GENTLY.store(true, Ordering::SeqCst);
}

/// Tells the work whether to go on, or to stop because a signal came.
pub fn verdict() -> ControlFlow<()> {
    match IS_TOLD_TO_STOP.load(Ordering::SeqCst) {
        true => ControlFlow::Break(()),
        false => ControlFlow::Continue(()),
    }
}

/// Ignores SIGHUP from now on, and returns whether it was ignored before.
#[cfg(unix)]
#[expect(
    unsafe_code,
    reason = "no safe interface tells how a signal is handled"
)]
fn ignore_hang_up() -> bool {
    // SAFETY: No handler is installed, so no code runs in a signal's context, and the old handler is only compared.
    unsafe { libc::signal(libc::SIGHUP, libc::SIG_IGN) == libc::SIG_IGN }
}

#[cfg(not(unix))]
fn ignore_hang_up() -> bool {
    false
}
