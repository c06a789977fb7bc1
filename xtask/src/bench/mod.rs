//! `bench`: the speed and accuracy of Granule against LAMMPS, and of the reductions against the resolved model,
//! measured in one run on one machine. docs/benchmarks.md describes each case.

mod aggregates;
mod clumps;
mod collapse;
mod determinism;
mod drum;
mod elastic;
mod extremes;
mod frames;
mod jamming;
mod live;
mod periodic;
mod phases;
mod reading;
mod report;
mod scaling;
mod silos;
mod velocity_field;

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use clap::builder::PossibleValuesParser;

use self::aggregates::{belt, cost, excavator, flow, release};
use self::report::{Report, Row};
use crate::granule::{Executable, Job, Run};
use crate::{lammps, process};

#[derive(clap::Args)]
pub struct Options {
    /// The reference folder, with scenes/, peers/ and data/ [default: ../shared from the repository]
    folder: Option<PathBuf>,
    /// Run only this case; may be repeated
    #[arg(long, value_name = "NAME", value_parser = PossibleValuesParser::new(CASES.map(|case| case.0)))]
    only: Vec<String>,
    #[command(flatten)]
    granule: Executable,
    /// An earlier executable, whose resolved solver `long-belt` also times
    #[arg(long, value_name = "PATH")]
    before: Option<PathBuf>,
}

/// What a case needs besides Granule: nothing, the reference folder, LAMMPS, or both.
#[derive(Clone, Copy, PartialEq)]
enum Needs {
    Nothing,
    Folder,
    Lammps,
    Both,
}

type Measure = fn(&Bench) -> Result<Vec<Row>>;

const CASES: [(&str, Needs, Measure); 31] = [
    // `scaling` runs first, since a small run's peak memory reads no lower than what xtask holds by then.
    ("scaling", Needs::Folder, scaling::measure),
    ("collapse", Needs::Both, collapse::soft),
    ("collapse-stiff", Needs::Both, collapse::stiff),
    ("collapse-hertz", Needs::Folder, collapse::hertz),
    ("open-drum", Needs::Both, drum::measure),
    ("determinism", Needs::Folder, determinism::measure),
    ("extremes", Needs::Lammps, extremes::measure),
    ("beverloo", Needs::Nothing, silos::beverloo::measure),
    ("janssen", Needs::Nothing, silos::janssen::measure),
    ("periodic", Needs::Nothing, periodic::measure),
    ("clumps", Needs::Nothing, clumps::measure),
    ("long-belt", Needs::Folder, belt::long_belt),
    ("pour", Needs::Nothing, cost::pour),
    ("merged-collapse", Needs::Nothing, release::merged_collapse),
    ("tilt", Needs::Nothing, flow::tilt),
    ("silo", Needs::Nothing, release::silo),
    ("tall-silo", Needs::Nothing, flow::tall_silo),
    ("paper-drum", Needs::Nothing, flow::paper_drum),
    ("open-drum-reduced", Needs::Folder, cost::open_drum),
    ("excavator", Needs::Nothing, excavator::excavator),
    ("jamming-values", Needs::Folder, jamming::values::values),
    ("jamming", Needs::Folder, jamming::relaxation::relaxation),
    ("jamming-point", Needs::Nothing, jamming::point::point),
    ("soft-shear", Needs::Nothing, jamming::soft_shear::measure),
    ("jamming-large", Needs::Nothing, jamming::large::large),
    ("velocity-field", Needs::Nothing, velocity_field::measure),
    ("live", Needs::Nothing, live::measure),
    ("cantilever", Needs::Nothing, elastic::cantilever),
    ("elastic-bar", Needs::Nothing, elastic::bar),
    ("reading", Needs::Nothing, reading::measure),
    ("frames", Needs::Nothing, frames::measure),
];

/// The run under test, and the run that it is compared with.
type Pair = [Run; 2];

/// A measure of the first run of every pair, and the same measure of the second.
fn measure_all(pairs: &[Pair], measure: impl Fn(&Run) -> Result<f64>) -> Result<[Vec<f64>; 2]> {
    let side = |side: usize| Result::from_iter(pairs.iter().map(|pair| measure(&pair[side])));
    Ok([side(0)?, side(1)?])
}

/// The reference folder and the executables, which every case is given.
struct Bench {
    folder: PathBuf,
    binary: PathBuf,
    before: Option<PathBuf>,
}

impl Bench {
    /// A run of one of the reference scenes.
    fn job(&self, scene: &str) -> Job {
        Job::scene(&self.binary, &self.folder.join("scenes").join(scene))
    }

    /// A run of one of the repository's own scenes.
    fn own_job(&self, scene: &str) -> Job {
        Job::scene(&self.binary, &crate::scene(scene))
    }
}

pub fn run(options: &Options) -> Result<()> {
    let default = || crate::workspace().join("../shared");
    // The path must be absolute, since LAMMPS runs in another folder.
    let folder = std::path::absolute(options.folder.clone().unwrap_or_else(default))?;
    let mut cases = CASES.to_vec();
    cases.retain(|case| crate::is_chosen(&options.only, case.0));
    let is_needed = |needs| (cases.iter()).any(|case| case.1 == needs || case.1 == Needs::Both);
    if is_needed(Needs::Folder) {
        check_reference_folder(&folder)?;
    }
    let mut peers = Vec::new();
    if is_needed(Needs::Lammps) {
        peers.push(lammps::version()?);
    }
    if cases.iter().any(|case| case.0 == "jamming") {
        let version = jamming::peer::lammps_version()?;
        peers.push(format!("{version} for `jamming`"));
    }
    if let Some(before) = &options.before {
        process::run(Command::new(before).arg("--version")).context("--before names no granule")?;
    }
    let bench = Bench {
        folder,
        binary: options.granule.path()?,
        before: options.before.clone(),
    };

    let (mut report, mut failed) = (Report::begin(&peers), Vec::new());
    for (name, _, measure) in cases {
        match measure(&bench) {
            Ok(rows) => report.add(name, &rows),
            Err(error) => {
                eprintln!("In case {name}: {error:#}");
                failed.push(name.to_owned());
            }
        }
    }
    report.end();
    ensure!(failed.is_empty(), "could not measure {}", failed.join(", "));
    Ok(())
}

fn check_reference_folder(folder: &Path) -> Result<()> {
    for part in ["scenes", "peers", "data"] {
        ensure!(
            folder.join(part).is_dir(),
            "{} has no {part}/; give the reference folder, which is not part of the repository: \
             cargo xtask bench FOLDER",
            folder.display()
        );
    }
    Ok(())
}
