//! `results.md`, `results.json`, the figures, and the results in the docs.

mod json;
mod page;
mod table;
#[cfg(test)]
mod tests;

use std::path::Path;

use anyhow::{Context, Result};

use super::experiment::{Figure, Outcome, Paper};
use super::lab::{Failure, Tally};

/// [`Report::update_docs`] replaces everything after this heading in docs/papers.md.
const DOCS_HEADING: &str = "\n## Results\n";

/// Everything that one command found.
pub struct Report {
    pub papers: Vec<(&'static Paper, Vec<Section>)>,
    pub failures: Vec<Failure>,
    pub quick: bool,
    /// The options that decide what is run, each after a space.
    pub options: String,
    pub processor: String,
    /// The wall time of the whole command, in s.
    pub elapsed: f64,
}

/// One experiment of a report.
pub struct Section {
    pub name: &'static str,
    pub outcome: Outcome,
    pub tally: Tally,
}

impl Section {
    fn file_of(&self, figure: &Figure) -> String {
        let number = figure.number.replace(' ', "-");
        format!("{}-figure-{number}.svg", self.name)
    }
}

impl Report {
    /// Writes every file, and returns the page. A figure that cannot be drawn joins the failures.
    pub fn write(&mut self, folder: &Path) -> Result<String> {
        for section in self.papers.iter().flat_map(|(_, sections)| sections) {
            for figure in &section.outcome.figures {
                let file = section.file_of(figure);
                match granule_report::to_svg(&figure.plots, 2) {
                    Ok(svg) => crate::write(&folder.join(file), svg)?,
                    Err(error) => self.failures.push(Failure {
                        run: file,
                        error: error.to_string(),
                    }),
                }
            }
        }
        let json = format!("{:#}\n", json::of(self));
        crate::write(&folder.join("results.json"), json)?;
        let page = format!("# Reproduced results\n{}", page::whole(self)?);
        crate::write(&folder.join("results.md"), &page)?;
        Ok(page)
    }

    /// Replaces the results at the end of a page of the docs.
    pub fn update_docs(&self, path: &Path) -> Result<()> {
        let old = granule_io::read_text(path)?;
        let (manual, _) = (old.split_once(DOCS_HEADING))
            .with_context(|| format!("{} has no heading {DOCS_HEADING:?}", path.display()))?;
        let results = page::quoted(self)?;
        crate::write(path, format!("{manual}{DOCS_HEADING}{results}"))
    }
}
