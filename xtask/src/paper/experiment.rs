//! What a paper's module provides, and what comes of running it.

use std::panic::{self, AssertUnwindSafe};

use anyhow::{Result, anyhow};
use granule_report::Plot;

use super::Lab;
use super::finding::Finding;

pub struct Paper {
    pub authors: &'static str,
    pub title: &'static str,
    /// Each of its tables, figures and other results, with where it is rerun or why it is not.
    pub contents: &'static [[&'static str; 2]],
    /// On the set-up that its experiments share.
    pub notes: &'static [&'static str],
    pub experiments: &'static [Experiment],
}

pub struct Experiment {
    /// For `--only`, and of the folder of its runs.
    pub name: &'static str,
    /// Whether its runs go one after another, so that it needs another experiment beside it.
    pub is_serial: bool,
    pub reproduce: fn(&Lab, &mut Outcome),
}

impl Experiment {
    /// A panic is one more failure, since it must not cost the other experiments their results.
    pub fn run(&self, lab: &Lab) -> Outcome {
        let mut outcome = Outcome::default();
        let ending = panic::catch_unwind(AssertUnwindSafe(|| (self.reproduce)(lab, &mut outcome)));
        lab.attempt(self.name, ending.map_err(|_| anyhow!("it panicked")));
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
    pub fn draw(
        &mut self,
        number: &'static str,
        caption: &'static str,
        plots: impl IntoIterator<Item = Plot>,
    ) {
        let plots: Vec<_> = plots.into_iter().collect();
        if !plots.is_empty() {
            self.figures.push(Figure {
                number,
                caption,
                plots,
            });
        }
    }

    /// The same for plots that may have failed, which is then recorded.
    pub fn try_draw(
        &mut self,
        lab: &Lab,
        number: &'static str,
        caption: &'static str,
        plots: Result<Vec<Plot>>,
    ) {
        let plots = lab.attempt(&format!("Figure {number}: {caption}"), plots);
        self.draw(number, caption, plots.into_iter().flatten());
    }
}

pub struct Figure {
    /// In the paper.
    pub number: &'static str,
    pub caption: &'static str,
    pub plots: Vec<Plot>,
}
