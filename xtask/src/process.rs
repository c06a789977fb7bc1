//! Running a program to its end and measuring what it cost.

use std::io::{Read, Seek};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, bail};
use wait4::Wait4;

/// A process that succeeded.
pub struct Finished {
    /// Wall time from start to exit.
    pub seconds: f64,
    /// The most memory that it held at once.
    pub peak_bytes: u64,
    /// Its standard output and error, interleaved.
    pub output: String,
}

/// Runs `command`. A failure carries the end of its output.
pub fn run(command: &mut Command) -> Result<Finished> {
    // A file, unlike a pipe, needs no reader while the clock runs.
    let mut log = tempfile::tempfile()?;
    command
        .stdin(Stdio::null())
        .stdout(log.try_clone()?)
        .stderr(log.try_clone()?);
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
