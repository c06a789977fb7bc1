//! Granule against LAMMPS, and reductions against the resolved model: speed and accuracy, measured
//! in one run on one machine. Also Granule against the laws of silos, a periodic bed against
//! itself, and jammed packings against LAMMPS and soft particles, and the cost of reading and
//! writing files.

mod aggregates;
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
use clap::ValueEnum;

use self::report::{Report, Row};
use crate::granule::{self, Job};
use crate::{lammps, process};

#[derive(clap::Args)]
pub struct Options {
    /// The reference folder, with scenes/, peers/ and data/ [default: ../shared from the repository]
    folder: Option<PathBuf>,
    /// Run only this case; may be repeated
    #[arg(long, value_name = "NAME")]
    only: Vec<Case>,
    /// Measure this executable instead of building one
    #[arg(long, value_name = "PATH")]
    granule: Option<PathBuf>,
    /// An earlier executable, whose resolved solver `long-belt` also times
    #[arg(long, value_name = "PATH")]
    before: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Case {
    // First, since a small run's peak memory reads no lower than what this program holds.
    Scaling,
    Collapse,
    CollapseStiff,
    CollapseHertz,
    OpenDrum,
    Determinism,
    Extremes,
    Beverloo,
    Janssen,
    Periodic,
    LongBelt,
    Pour,
    MergedCollapse,
    Tilt,
    Silo,
    PaperDrum,
    OpenDrumReduced,
    Excavator,
    JammingValues,
    Jamming,
    JammingPoint,
    SoftShear,
    JammingLarge,
    VelocityField,
    Live,
    Cantilever,
    ElasticBar,
    Reading,
    Frames,
}

impl Case {
    fn needs_lammps(self) -> bool {
        matches!(
            self,
            Self::Collapse | Self::CollapseStiff | Self::OpenDrum | Self::Extremes
        )
    }

    fn needs_folder(self) -> bool {
        !matches!(
            self,
            Self::Extremes
                | Self::Beverloo
                | Self::Janssen
                | Self::Periodic
                | Self::Excavator
                | Self::Pour
                | Self::MergedCollapse
                | Self::Tilt
                | Self::Silo
                | Self::PaperDrum
                | Self::JammingPoint
                | Self::SoftShear
                | Self::JammingLarge
                | Self::VelocityField
                | Self::Live
                | Self::Cantilever
                | Self::ElasticBar
                | Self::Reading
                | Self::Frames
        )
    }

    fn measure(self, bench: &Bench) -> Result<Vec<Row>> {
        match self {
            Self::Collapse => collapse::soft(bench),
            Self::CollapseStiff => collapse::stiff(bench),
            Self::CollapseHertz => collapse::hertz(bench),
            Self::OpenDrum => drum::measure(bench),
            Self::Determinism => determinism::measure(bench),
            Self::Scaling => scaling::measure(bench),
            Self::Extremes => extremes::measure(bench),
            Self::Beverloo => silos::beverloo(bench),
            Self::Janssen => silos::janssen(bench),
            Self::Periodic => periodic::measure(bench),
            Self::LongBelt => aggregates::long_belt(bench),
            Self::Pour => aggregates::pour(bench),
            Self::MergedCollapse => aggregates::merged_collapse(bench),
            Self::Tilt => aggregates::tilt(bench),
            Self::Silo => aggregates::silo(bench),
            Self::PaperDrum => aggregates::paper_drum(bench),
            Self::OpenDrumReduced => aggregates::open_drum(bench),
            Self::Excavator => aggregates::excavator(bench),
            Self::JammingValues => jamming::values(bench),
            Self::Jamming => jamming::relaxation(bench),
            Self::JammingPoint => jamming::point(bench),
            Self::SoftShear => jamming::soft_shear(bench),
            Self::JammingLarge => jamming::large(bench),
            Self::VelocityField => velocity_field::measure(bench),
            Self::Live => live::measure(),
            Self::Cantilever => elastic::cantilever(bench),
            Self::ElasticBar => elastic::bar(bench),
            Self::Reading => reading::measure(bench),
            Self::Frames => frames::measure(bench),
        }
    }
}

/// What every case needs.
struct Bench {
    folder: PathBuf,
    binary: PathBuf,
    before: Option<PathBuf>,
}

impl Bench {
    /// A run of one of the reference scenes.
    fn job(&self, scene: &str) -> Job {
        Job::new(&self.binary, &self.folder.join("scenes").join(scene))
    }

    /// A run of one of the repository's own scenes.
    fn own_job(&self, scene: &str) -> Job {
        Job::new(&self.binary, &crate::scene(scene))
    }
}

pub fn run(options: &Options) -> Result<()> {
    let default = || crate::workspace().join("../shared");
    // Absolute, since LAMMPS runs from elsewhere.
    let folder = std::path::absolute(options.folder.clone().unwrap_or_else(default))?;
    let mut cases = Case::value_variants().to_vec();
    cases.retain(|case| options.only.is_empty() || options.only.contains(case));
    if cases.iter().any(|case| case.needs_folder()) {
        check_reference_folder(&folder)?;
    }
    let mut peers = Vec::new();
    if cases.iter().any(|case| case.needs_lammps()) {
        peers.push(lammps::version()?);
    }
    if cases.contains(&Case::Jamming) {
        peers.push(format!("{} for `jamming`", jamming::lammps_version()?));
    }
    if let Some(before) = &options.before {
        process::run(Command::new(before).arg("--version")).context("--before names no granule")?;
    }
    let bench = Bench {
        folder,
        binary: options.granule.clone().map_or_else(granule::build, Ok)?,
        before: options.before.clone(),
    };

    let (mut report, mut failed) = (Report::begin(&peers), Vec::new());
    for case in cases {
        let value = case.to_possible_value().context("a case has no name")?;
        let name = value.get_name();
        match case.measure(&bench) {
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
