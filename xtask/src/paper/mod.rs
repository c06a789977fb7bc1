//! The experiments of the papers that Granule implements, with our results beside theirs.
//!
//! A paper is a module with a [`Paper`], which is listed in [`PAPERS`].

mod cores;
mod experiment;
mod finding;
mod glosmann;
mod krijgsman_luding;
mod lab;
mod output;
mod profizi_charles;
mod servin_wang;
mod side_view;
mod wallin_servin;

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Result, ensure};
use clap::builder::PossibleValuesParser;

pub use self::cores::RUNS_AT_ONCE;
use self::experiment::{Experiment, Outcome, Paper};
use self::finding::{Finding, Published, Seeds};
pub use self::lab::Lab;
use self::output::{Report, Section};
use crate::granule::Executable;
use crate::machine;

/// Where results and runs are kept, from the root of the repository.
pub const USUAL_FOLDER: &str = "runs/paper";
/// The page that quotes the results.
const DOCS: &str = "docs/papers.md";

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
    /// Run every cell with this many seeds [default: 3; 1 with --quick]
    #[arg(long, value_name = "N")]
    seeds: Option<NonZeroUsize>,
    /// Where results and runs are kept [default: runs/paper, runs/paper-quick or runs/paper-full]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    granule: Executable,
    /// Also replace the results in docs/papers.md
    #[arg(long, conflicts_with_all = ["quick", "only"])]
    update_docs: bool,
}

impl Options {
    /// The options that decide what is run, as they would be typed, each after a space.
    fn as_typed(&self) -> String {
        let flags = [(self.quick, " --quick"), (self.full, " --full")];
        let flags = flags.iter().filter(|flag| flag.0).map(|flag| flag.1.into());
        let only = self.only.iter().map(|name| format!(" --only {name}"));
        let seeds = self.seeds.map(|count| format!(" --seeds {count}"));
        flags.chain(only).chain(seeds).collect()
    }
}

static PAPERS: [Paper; 5] = [
    servin_wang::PAPER,
    profizi_charles::PAPER,
    krijgsman_luding::PAPER,
    wallin_servin::PAPER,
    glosmann::PAPER,
];

fn experiments() -> impl Iterator<Item = &'static Experiment> {
    PAPERS.iter().flat_map(|paper| paper.experiments)
}

fn experiment_names() -> PossibleValuesParser {
    PossibleValuesParser::new(experiments().map(|experiment| experiment.name))
}

pub fn run(options: &Options) -> Result<()> {
    let default = match (options.quick, options.full) {
        (true, _) => "runs/paper-quick",
        (_, true) => "runs/paper-full",
        _ => USUAL_FOLDER,
    };
    let out = (options.out.clone()).unwrap_or_else(|| crate::workspace().join(default));
    let out = std::path::absolute(out)?;
    let mut lab = Lab::new(options.granule.path()?, out.join("runs"))?;
    (lab.quick, lab.full, lab.seed_count) = (options.quick, options.full, options.seeds);
    let start = Instant::now();

    let wanted = experiments().filter(|it| crate::is_chosen(&options.only, it.name));
    let mut report = Report {
        papers: by_paper(run_all(&lab, wanted.collect())),
        failures: lab.into_failures(),
        quick: options.quick,
        options: options.as_typed(),
        processor: machine::processor(),
        elapsed: start.elapsed().as_secs_f64(),
    };
    print!("{}", report.write(&out)?);
    eprintln!("The page is {}.", out.join("results.md").display());
    if options.update_docs {
        report.update_docs(&crate::workspace().join(DOCS))?;
    }
    let failed = report.failures.len();
    ensure!(failed == 0, "the page lists {failed} failures");
    Ok(())
}

/// Runs two experiments at a time, so that a core which one leaves idle serves the other. Experiments that can fill
/// both cores by themselves go last.
fn run_all(lab: &Lab, mut wanted: Vec<&Experiment>) -> Vec<Section> {
    let start = Instant::now();
    wanted.sort_by_key(|experiment| !experiment.is_serial);
    cores::in_parallel(&wanted, |experiment| {
        let (name, began) = (experiment.name, Instant::now());
        let outcome = experiment.run(lab);
        let tally = lab.tally(name);
        eprintln!(
            "== {name} took {:.0} s, and its runs add up to {:.0} s. {:.1} minutes so far",
            began.elapsed().as_secs_f64(),
            tally.seconds,
            start.elapsed().as_secs_f64() / 60.0
        );
        Section {
            name,
            outcome,
            tally,
        }
    })
}

/// Groups the sections by paper, in the order of [`PAPERS`]. A paper of which nothing was run is left out.
fn by_paper(mut sections: Vec<Section>) -> Vec<(&'static Paper, Vec<Section>)> {
    let mut take = |experiment: &Experiment| {
        let index = (sections.iter()).position(|section| section.name == experiment.name)?;
        Some(sections.swap_remove(index))
    };
    let group = |paper: &'static Paper| {
        let own = Vec::from_iter(paper.experiments.iter().filter_map(&mut take));
        (!own.is_empty()).then_some((paper, own))
    };
    PAPERS.iter().filter_map(group).collect()
}
