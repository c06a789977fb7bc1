//! `results.csv`: a row for each run.

use std::borrow::Cow;

use granule_io::escape_cell;
use granule_results::RunError;

use super::figures::Figures;
use super::record::{Status, replace};
use super::sweep::TABLE;
use super::{InitialStates, Job, Stage, Sweep};

/// How many runs of the whole campaign have each status.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// The number of runs that reached their duration.
    pub finished: usize,
    /// The number of runs that failed, or whose initial state did.
    pub failed: usize,
    /// The number of runs that have not begun, are under way, or were interrupted.
    pub pending: usize,
}

impl Sweep {
    /// Writes the table of all runs, those of other shards included.
    ///
    /// # Errors
    ///
    /// If the table cannot be written.
    pub fn gather(&self) -> Result<Tally, RunError> {
        let path = self.folder.join(TABLE);
        // A slow shard may write an old table over a newer one. So each shard reads the records again after writing,
        // until they no longer change. The last to write has then seen every record.
        let settle = || {
            let mut written = Vec::new();
            loop {
                let (table, tally) = self.table();
                if table == written {
                    return Ok(tally);
                }
                replace(&path, &table, self.shard)?;
                written = table;
            }
        };
        settle().map_err(RunError::save(&path))
    }

    fn table(&self) -> (Vec<u8>, Tally) {
        let mut tally = Tally::default();
        let rows: Vec<_> = (0..self.campaign.count(Stage::Runs))
            .map(|number| self.row(number, &mut tally))
            .collect();
        // Runs may differ in their bodies and sinks, and those that never began have no figures.
        let mut titles = Vec::new();
        for (title, _) in rows.iter().flatten() {
            if !titles.contains(&title) {
                titles.push(title);
            }
        }
        let mut table = line(titles.iter().map(|title| title.as_str()));
        for row in &rows {
            table += &line(titles.iter().map(|&title| {
                let found = row.iter().find(|cell| cell.0 == *title);
                found.map_or("", |cell| cell.1.as_str())
            }));
        }
        (table.into_bytes(), tally)
    }

    fn row(&self, number: usize, tally: &mut Tally) -> Figures {
        let (campaign, job) = (&self.campaign, Job::run(number));
        let run = campaign.plan.runs[number];
        let state = run.state.map(|state| state.to_string());
        let mut row = vec![
            ("run".to_owned(), number.to_string()),
            ("state".to_owned(), state.unwrap_or_default()),
        ];
        match (run.state, &campaign.initial_states) {
            (Some(state), InitialStates::Simulated(design)) => {
                let varied = design.varied(state);
                row.extend(varied.map(|it| (format!("state.{}", it.key()), it.shown())));
            }
            (Some(state), InitialStates::Files(files)) => {
                row.push(("state.file".to_owned(), files[state].1.clone()));
            }
            _ => {}
        }
        let varied = campaign.runs.varied(run.variation);
        row.extend(varied.map(|setting| (setting.key().to_owned(), setting.shown())));
        if let Some(own) = campaign.own_overrides.get(run.variation) {
            row.retain(|cell| cell.0 != "version");
            row.push(("set".to_owned(), own.join(" ")));
        }
        let record = self.record(job).unwrap_or_else(|| self.blank_record(job));
        let (status, count) = match record.status {
            Status::Finished => ("finished", &mut tally.finished),
            Status::Failed => ("failed", &mut tally.failed),
            Status::Pending => ("pending", &mut tally.pending),
        };
        *count += 1;
        row.push(("status".to_owned(), status.to_owned()));
        row.push(("error".to_owned(), record.error.unwrap_or_default()));
        row.extend(record.figures);
        row
    }
}

fn line<'a>(cells: impl Iterator<Item = &'a str>) -> String {
    // Text is escaped so that a spreadsheet cannot take it for a formula. A negative number must not be escaped.
    let cells = cells.map(|cell| match cell.parse::<f64>() {
        Ok(_) => Cow::from(cell),
        Err(_) => escape_cell(cell),
    });
    Vec::from_iter(cells).join(",") + "\n"
}
