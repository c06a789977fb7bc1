//! LAMMPS, the peer that Granule is compared with.

use std::ffi::OsStr;
use std::fmt::Write;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};
use glam::DVec3;

use crate::granule::Run;
use crate::process::{self, Finished};

pub const PROGRAM: &str = "lmp";

/// The version of the `lmp` on the path. The error says how to install one.
pub fn version() -> Result<String> {
    let help = help(PROGRAM)
        .context("LAMMPS is needed, as `lmp` on the path: `apt-get install lammps` provides it")?;
    Ok(version_in(&help))
}

/// The output of `lmp -h`, which gives the build's version and lists its styles.
pub fn help(program: impl AsRef<OsStr>) -> Result<String> {
    Ok(process::run(command(program).args(["-h", "-log", "none"]))?.output)
}

pub fn version_in(help: &str) -> String {
    let (_, rest) = help.split_once("Simulator - ").unwrap_or_default();
    (rest.lines().next().unwrap_or("of unknown version")).to_owned()
}

fn command(program: impl AsRef<OsStr>) -> Command {
    let mut command = Command::new(program);
    // A single process sends no messages, so MPI need not open the network.
    command.env("OMP_NUM_THREADS", "1").env("UCX_TLS", "self");
    command
}

/// Runs the script `input` from `folder` on one thread, with the given variables set.
pub fn run(
    program: impl AsRef<OsStr>,
    folder: &Path,
    input: &str,
    variables: &[(&str, &str)],
) -> Result<Finished> {
    let mut command = command(program);
    command.current_dir(folder);
    command.args(["-in", input, "-log", "none"]);
    for (name, value) in variables {
        command.args(["-var", name, value]);
    }
    process::run(&mut command)
}

/// Writes `files`, each a name and a text, into a temporary folder, and runs the first of them there as the script.
pub fn run_files(
    program: impl AsRef<OsStr>,
    files: &[(&str, &str)],
    variables: &[(&str, &str)],
) -> Result<Run> {
    Run::in_scratch(|results| {
        for (name, text) in files {
            std::fs::write(results.file(name), text)?;
        }
        run(program, results.folder(), files[0].0, variables)
    })
}

/// The script with `line` in place of its first line that has the same command.
pub fn with_line(script: &str, line: &str) -> Result<String> {
    let command = line.split_whitespace().next();
    let mut lines = Vec::from_iter(script.lines());
    let is_same_command = |old: &&mut &str| old.split_whitespace().next() == command;
    let old = (lines.iter_mut().find(is_same_command))
        .with_context(|| format!("LAMMPS's script has no line for `{line}` to replace"))?;
    *old = line;
    Ok(lines.join("\n") + "\n")
}

/// The seconds that the last `run` command spent stepping, without its set-up.
pub fn loop_seconds(output: &str) -> Result<f64> {
    let report = output.rsplit_once("Loop time of ");
    let (_, report) = report.context("LAMMPS printed no loop time")?;
    let seconds = report.split_whitespace().next().unwrap_or_default();
    (seconds.parse()).context("LAMMPS's loop time is not a number")
}

/// The processor time of the last `run` command's steps, in s.
pub fn loop_processor_seconds(output: &str) -> Result<f64> {
    let percent = (output.rsplit_once("% CPU use"))
        .and_then(|(before, _)| before.split_whitespace().next_back()?.parse::<f64>().ok())
        .context("LAMMPS printed no use of the processor")?;
    Ok(loop_seconds(output)? * percent / 100.0)
}

/// A sphere in a LAMMPS data file. `kind` is its atom type, from 1.
pub struct Atom {
    pub kind: u32,
    pub diameter: f64,
    pub density: f64,
    pub position: DVec3,
    pub velocity: DVec3,
    pub spin: DVec3,
}

/// The text of a data file with `kinds` atom types, in the box from `low` to `high`.
pub fn data_file(atoms: &[Atom], kinds: u32, low: DVec3, high: DVec3) -> Result<String> {
    let mut text = format!("Spheres\n\n{} atoms\n{kinds} atom types\n\n", atoms.len());
    for (index, axis) in ["x", "y", "z"].into_iter().enumerate() {
        writeln!(text, "{} {} {axis}lo {axis}hi", low[index], high[index])?;
    }
    text += "\nAtoms # sphere\n\n";
    for (atom, id) in atoms.iter().zip(1..) {
        let (kind, [x, y, z]) = (atom.kind, atom.position.to_array());
        let (diameter, density) = (atom.diameter, atom.density);
        writeln!(text, "{id} {kind} {diameter} {density} {x} {y} {z}")?;
    }
    text += "\nVelocities\n\n";
    for (atom, id) in atoms.iter().zip(1..) {
        let ([x, y, z], [a, b, c]) = (atom.velocity.to_array(), atom.spin.to_array());
        writeln!(text, "{id} {x} {y} {z} {a} {b} {c}")?;
    }
    Ok(text)
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_line_replaces_its_own_command_and_no_other() {
        let script = "# neighbor\nneighbors 1\nneighbor 2 bin\nrun 3\n";
        let edited = super::with_line(script, "neighbor 4 multi").unwrap();
        assert_eq!(edited, "# neighbor\nneighbors 1\nneighbor 4 multi\nrun 3\n");
        assert!(super::with_line(script, "timestep 1").is_err());
    }

    #[test]
    fn loop_time_is_that_of_the_last_run() {
        let output = "Loop time of 1e-06 on 1 procs\nLoop time of 13.44 on 1 procs for 1000 steps";
        assert_eq!(super::loop_seconds(output).unwrap(), 13.44);
        assert!(super::loop_seconds("ERROR: Lost atoms").is_err());
    }
}
