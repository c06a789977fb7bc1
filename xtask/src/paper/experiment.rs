//! The description of a paper and its experiments, and the outcome of running an experiment.

use std::panic::{self, AssertUnwindSafe};

use anyhow::{Result, anyhow};
use granule_report::Plot;

use super::{Finding, Lab};

pub struct Paper {
    pub authors: &'static str,
    pub title: &'static str,
    /// Rows of a Markdown table: each of the paper's results, and where it is rerun or why it is not.
    pub contents: &'static [&'static str],
    /// Notes on the set-up that the paper's experiments share.
    pub notes: &'static [&'static str],
    pub experiments: &'static [Experiment],
}

type Reproduce = fn(&Lab, &mut Outcome) -> Result<()>;

pub struct Experiment {
    /// The name that `--only` takes, which also names the folder of the experiment's runs.
    pub name: &'static str,
    /// Whether the runs go one after another, which leaves a core free for another experiment.
    pub is_serial: bool,
    reproduce: Reproduce,
}

impl Experiment {
    pub const fn parallel(name: &'static str, reproduce: Reproduce) -> Self {
        Self {
            name,
            is_serial: false,
            reproduce,
        }
    }

    pub const fn serial(name: &'static str, reproduce: Reproduce) -> Self {
        Self {
            is_serial: true,
            ..Self::parallel(name, reproduce)
        }
    }

    /// Runs the experiment. An error or a panic is recorded as a failure, so that other experiments keep their results.
    pub fn run(&self, lab: &Lab) -> Outcome {
        let mut outcome = Outcome::default();
        let ending = panic::catch_unwind(AssertUnwindSafe(|| (self.reproduce)(lab, &mut outcome)));
        lab.attempt(self.name, ending.unwrap_or(Err(anyhow!("it panicked"))));
        outcome
    }
}

#[derive(Default)]
pub struct Outcome {
    pub findings: Vec<Finding>,
    pub figures: Vec<Figure>,
    /// How the runs were set up, above all where that departs from the paper.
    pub notes: Vec<String>,
}

impl Outcome {
    /// Adds a figure, unless every run that it shows has failed.
    pub fn draw(&mut self, number: &str, caption: &str, plots: impl IntoIterator<Item = Plot>) {
        let plots = Vec::from_iter(plots);
        if !plots.is_empty() {
            self.figures.push(Figure {
                number: number.into(),
                caption: caption.into(),
                plots,
            });
        }
    }

    /// Adds a figure as [`draw`](Self::draw) does, or records why its plots could not be made.
    pub fn try_draw(&mut self, lab: &Lab, number: &str, caption: &str, plots: Result<Vec<Plot>>) {
        let plots = lab.attempt(&format!("Figure {number}: {caption}"), plots);
        self.draw(number, caption, plots.into_iter().flatten());
    }
}

pub struct Figure {
    /// The figure's number in the paper.
    pub number: String,
    pub caption: String,
    pub plots: Vec<Plot>,
}
