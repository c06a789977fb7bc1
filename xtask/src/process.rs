//! Running a program to its end and measuring what it cost.

use std::io::{Read, Seek};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, bail};
use wait4::Wait4;

/// A process that succeeded.
pub struct Finished {
    /// Wall time from start to exit.
    pub seconds: f64,
    /// The peak resident memory. On Linux it is never less than what xtask itself holds when it starts the process.
    pub peak_bytes: u64,
    /// The standard output and standard error, interleaved.
    pub output: String,
}

/// Resets xtask's own peak memory. Linux starts a child's peak at its parent's, which may be far above what the parent
/// still holds. On other systems the write fails, and is not needed.
fn forget_own_peak() {
    const RESET_PEAK: &str = "5";
    let _ = std::fs::write("/proc/self/clear_refs", RESET_PEAK);
}

/// A Cargo command that runs in `folder`. `arguments` is split at its spaces.
pub fn cargo(folder: &Path, arguments: &str) -> Command {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(folder).args(arguments.split(' '));
    cargo
}

/// Runs `command`, and parses its standard output as JSON. If that fails, the error has its standard error.
pub fn json(command: &mut Command) -> Result<serde_json::Value> {
    let output = (command.output()).with_context(|| format!("cannot run {command:?}"))?;
    let errors = String::from_utf8_lossy(&output.stderr);
    serde_json::from_slice(&output.stdout)
        .with_context(|| format!("{command:?} gave no JSON ({}):\n{errors}", output.status))
}

/// Runs `command` to its end. If it fails, the error has the last lines of its output.
pub fn run(command: &mut Command) -> Result<Finished> {
    // A file, unlike a pipe, needs no reader while the clock runs.
    let mut log = tempfile::tempfile()?;
    command.stdin(Stdio::null());
    command.stdout(log.try_clone()?).stderr(log.try_clone()?);
    forget_own_peak();
    let start = Instant::now();
    let ending = (command.spawn().and_then(|child| child.wait4()))
        .with_context(|| format!("cannot run {command:?}"))?;
    let seconds = start.elapsed().as_secs_f64();

    let mut bytes = Vec::new();
    log.rewind()?;
    log.read_to_end(&mut bytes)?;
    let output = String::from_utf8_lossy(&bytes).into_owned();
    if !ending.status.success() {
        let lines: Vec<_> = output.lines().collect();
        let tail = lines[lines.len().saturating_sub(20)..].join("\n");
        bail!("{command:?} failed ({}):\n{tail}", ending.status);
    }
    Ok(Finished {
        seconds,
        peak_bytes: ending.rusage.maxrss,
        output,
    })
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn memory_that_the_parent_has_freed_is_not_the_child_s() {
        const BYTES: usize = 200_000_000;
        drop(std::hint::black_box(vec![1_u8; BYTES]));
        let peak = run(&mut Command::new("true")).unwrap().peak_bytes;
        assert!(peak < BYTES as u64 / 2, "{peak}");
    }
}
