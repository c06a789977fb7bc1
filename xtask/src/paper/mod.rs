//! The experiments of the papers that Granule implements, with our results beside theirs.
//!
//! A paper is a module with a function from a [`Lab`] to an [`Outcome`], and a row in [`PAPERS`].

mod finding;
mod glosmann;
mod krijgsman_luding;
mod lab;
mod output;
mod profizi_charles;
mod servin_wang;
mod wallin_servin;

use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::builder::PossibleValuesParser;
use granule_report::Plot;

use self::finding::Finding;
pub use self::lab::{Lab, RUNS_AT_ONCE, Runnable};
use crate::granule;

/// Where results and runs are kept, from the root of the repository.
pub const USUAL_FOLDER: &str = "runs/paper";

#[derive(clap::Args)]
pub struct Options {
    /// Run only this experiment; may be repeated
    #[arg(long, value_name = "NAME", value_parser = experiment_names())]
    only: Vec<String>,
    /// Check the machinery on small, short scenes, which are not comparable with the papers
    #[arg(long)]
    quick: bool,
    /// Use Krijgsman and Luding's own sizes and seeds, and Wallin and Servin's numbers of runs, which takes days
    #[arg(long, conflicts_with = "quick")]
    full: bool,
    /// Run every cell with this many seeds [default: about 3, fewer for the slowest cells; 1 with --quick]
    #[arg(long, value_name = "N")]
    seeds: Option<NonZeroUsize>,
    /// Where results and runs are kept [default: runs/paper, runs/paper-quick or runs/paper-full]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Use this executable instead of building one
    #[arg(long, value_name = "PATH")]
    granule: Option<PathBuf>,
}

struct Paper {
    citation: &'static str,
    experiments: &'static [&'static str],
    /// Runs the named experiments.
    reproduce: fn(&Lab, &[&str]) -> Outcome,
}

const PAPERS: [Paper; 5] = [
    servin_wang::PAPER,
    profizi_charles::PAPER,
    krijgsman_luding::PAPER,
    wallin_servin::PAPER,
    glosmann::PAPER,
];

/// What came of one paper's experiments.
#[derive(Default)]
struct Outcome {
    findings: Vec<Finding>,
    figures: Vec<Figure>,
    /// How the runs were set up, above all where that departs from the paper.
    notes: Vec<String>,
}

struct Figure {
    /// The file's name, without `.svg`.
    name: &'static str,
    plots: Vec<Plot>,
}

fn experiment_names() -> PossibleValuesParser {
    PossibleValuesParser::new(PAPERS.iter().flat_map(|paper| paper.experiments).copied())
}

pub fn run(options: &Options) -> Result<()> {
    let default = if options.quick {
        "runs/paper-quick"
    } else if options.full {
        "runs/paper-full"
    } else {
        USUAL_FOLDER
    };
    let out = options
        .out
        .clone()
        .unwrap_or_else(|| crate::workspace().join(default));
    let out = std::path::absolute(out)?;
    let binary = options.granule.clone().map_or_else(granule::build, Ok)?;
    ensure!(binary.is_file(), "{} is not a file", binary.display());
    let mut lab = Lab::new(binary, out.join("runs"), options.quick, options.seeds)?;
    lab.full = options.full;

    let mut outcomes = Vec::new();
    for paper in &PAPERS {
        let mut wanted = paper.experiments.to_vec();
        wanted
            .retain(|name| options.only.is_empty() || options.only.iter().any(|only| only == name));
        if !wanted.is_empty() {
            outcomes.push((paper.citation, (paper.reproduce)(&lab, &wanted)));
        }
    }
    let failures = lab.into_failures();
    print!(
        "{}",
        output::write(&out, &outcomes, &failures, options.quick)?
    );
    eprintln!("Results and figures are in {}.", out.display());
    ensure!(
        failures.is_empty(),
        "the results lack {} runs, which failed",
        failures.len()
    );
    Ok(())
}
