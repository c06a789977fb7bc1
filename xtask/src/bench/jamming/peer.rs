//! LAMMPS's conjugate gradients on discs.

use std::env;
use std::fmt::Write;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use super::discs::Disc;
use crate::bench::Bench;
use crate::lammps;

/// The environment variable that names a LAMMPS for this comparison alone, since few builds have the pair style.
const VARIABLE: &str = "JAMMING_LAMMPS";
const STYLE: &str = "harmonic/cut";

fn program() -> Result<PathBuf> {
    match env::var_os(VARIABLE).filter(|path| !path.is_empty()) {
        // The path must be absolute, since LAMMPS runs in another folder.
        Some(path) => Ok(std::path::absolute(path)?),
        None => Ok(lammps::PROGRAM.into()),
    }
}

/// The version of the chosen LAMMPS. If it lacks the pair style, the error says how to get one that has it.
pub fn lammps_version() -> Result<String> {
    let program = program()?;
    let advice = format!(
        "the case `jamming` needs a LAMMPS with the pair style {STYLE}: \
         `pip install lammps mpich` provides one; set {VARIABLE} to the path of its `lmp`"
    );
    let help = lammps::help(&program).with_context(|| advice.clone())?;
    ensure!(
        help.split_whitespace().any(|word| word == STYLE),
        "{} lacks {STYLE}; {advice}",
        program.display()
    );
    Ok(lammps::version_in(&help))
}

/// What a minimisation cost, and how it ended.
pub struct Minimised {
    /// The wall time of the whole process, in s.
    pub seconds: f64,
    /// The wall time of the minimisation alone, in s.
    pub loop_seconds: f64,
    pub is_converged: bool,
}

/// Relaxes `discs` until the rms net force falls to `force`. `skin` is in units of the smallest diameter.
pub fn relax(bench: &Bench, discs: &[Disc], force: f64, skin: f64) -> Result<Minimised> {
    let mut radii: Vec<_> = discs.iter().map(|disc| disc.radius).collect();
    radii.sort_by(f64::total_cmp);
    radii.dedup();
    // The script expects a smallest diameter of 1. The springs are linear, so forces scale as lengths do.
    let scale = 0.5 / radii.first().context("there are no discs")?;
    let norm = scale * force * (discs.len() as f64).sqrt();

    let script = granule_io::read_text(bench.folder.join("peers/jamming.lmp"))?;
    let script = lammps::with_line(&script, &format!("neighbor {skin} bin"))?;
    let files = [
        ("jamming.lmp", &*script),
        ("discs.data", &data_file(discs, &radii, scale)?),
        ("pairs.lmp", &pairs(&radii, scale)?),
    ];
    let variables = [
        ("discs", "discs.data"),
        ("pairs", "pairs.lmp"),
        ("ftol", &format!("{norm:e}")),
    ];
    let run = lammps::run_files(program()?, &files, &variables)?.process;
    Ok(Minimised {
        seconds: run.seconds,
        loop_seconds: lammps::loop_seconds(&run.output)?,
        is_converged: run.output.contains("Stopping criterion = force tolerance"),
    })
}

/// The text of a LAMMPS data file, with one atom type for each of the sorted `radii`.
fn data_file(discs: &[Disc], radii: &[f64], scale: f64) -> Result<String> {
    let mut text = format!(
        "Discs\n\n{} atoms\n{} atom types\n\n\
         0 {scale} xlo xhi\n0 {scale} ylo yhi\n-0.5 0.5 zlo zhi\n\nAtoms # atomic\n\n",
        discs.len(),
        radii.len()
    );
    for (disc, id) in discs.iter().zip(1..) {
        let kind = radii.partition_point(|&radius| radius <= disc.radius);
        let [x, y] = (scale * disc.centre).to_array();
        writeln!(text, "{id} {kind} {x} {y} 0")?;
    }
    Ok(text)
}

fn pairs(radii: &[f64], scale: f64) -> Result<String> {
    let mut text = String::new();
    for (index, first) in radii.iter().enumerate() {
        for (other, second) in radii.iter().enumerate().skip(index) {
            let reach = scale * (first + second);
            writeln!(text, "pair_coeff {} {} 0.5 {reach}", index + 1, other + 1)?;
        }
    }
    Ok(text)
}
