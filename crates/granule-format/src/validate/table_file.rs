//! Reading the rows of a `TableFile`.

use std::path::Path;

use granule_io::{Columns, read_all_columns, read_columns};

use crate::error::SceneError;
use crate::limits::LARGEST_NUMBER;
use crate::text::Place;
use crate::wording::shorten;

/// The units that a column's title may name, in lower case: those of time, and those of any timed value.
const SECONDS: &[&str] = &["s", "sec"];
pub(super) const SI: &[&str] = &["m", "m/s", "rad", "rad/s", "1/s", "kg/s", "n", "-"];

/// Titles that are a unit by themselves, with no brackets.
const BARE_UNITS: &[&str] = &["rpm", "t/h", "tph", "hz"];

/// What is asked of a table's file.
pub(super) struct Request<'a> {
    /// The titles of the columns to read, with the time's first. If there are none, the file has just those columns.
    pub columns: &'a [String],
    /// The number of values in a row, besides the time.
    pub width: usize,
    /// The units that the titles of the values may name. Without a list, any unit will do.
    pub units: Option<&'a [&'a str]>,
}

/// Each row's time and values. `at` is where the scene names the file.
pub(super) fn read(
    path: &Path,
    request: &Request,
    at: Place<'_>,
) -> Result<Vec<Vec<f64>>, SceneError> {
    let (file, needed) = (path.display(), request.width + 1);
    let meaning = ["the time and a value", "the time, x, y and z"][usize::from(needed > 2)];
    let table = open(path, request, meaning, at)?;
    let (titles, columns): (Vec<&str>, Vec<&[f64]>) = table.iter().unzip();
    at.key("path").require(
        titles.len() == needed,
        &format!("`{file}` has {} columns, and this table needs {needed}: {meaning}", titles.len()),
        "separate them by commas, semicolons or tabs, or pick them by title with `columns: [\"time\", ...]`",
    )?;
    let in_line = |line: usize, cause: &str, fix: &str| {
        at.key("path").error(format!("{file}:{line}: {cause}"), fix)
    };
    if let Some(doubt) = table.warning() {
        return Err(at
            .key("path")
            .error(format!("{file}: {}", doubt.cause), &doubt.fix));
    }

    // A file may begin with its first row.
    let first = Vec::from_iter(
        titles
            .iter()
            .filter_map(|title| title.trim().replace(',', ".").parse::<f64>().ok()),
    );
    let mut rows = match first.len() {
        _ if !request.columns.is_empty() => Vec::new(),
        0 => Vec::new(),
        count if count == needed => vec![(1, first)],
        _ => {
            return Err(in_line(
                1,
                "this line has both titles and numbers",
                "give a title for every column, or none",
            ));
        }
    };
    if rows.is_empty() {
        check_units(&titles, request.units)
            .map_err(|(cause, fix)| at.key("path").error(format!("{file}: {cause}"), fix))?;
    }
    let row = |(index, &line): (usize, &usize)| {
        (
            line,
            Vec::from_iter(columns.iter().map(|column| column[index])),
        )
    };
    rows.extend(table.lines().iter().enumerate().map(row));
    at.key("path").require(
        !rows.is_empty(),
        &format!("`{file}` has no rows"),
        &format!("give {meaning} in each line"),
    )?;

    let mut latest = f64::NEG_INFINITY;
    for (line, row) in &rows {
        if !row.iter().all(|number| number.abs() <= LARGEST_NUMBER) {
            return Err(in_line(
                *line,
                "a cell is empty, or is not a finite number",
                "fill it in, or remove the row",
            ));
        }
        if row[0] < latest {
            let cause = format!(
                "the table goes back in time, from {latest} s to {} s",
                row[0]
            );
            return Err(in_line(
                *line,
                &cause,
                "put the time in the first column, and the rows in order",
            ));
        }
        latest = row[0];
    }
    Ok(rows.into_iter().map(|row| row.1).collect())
}

fn open(
    path: &Path,
    request: &Request,
    meaning: &str,
    at: Place<'_>,
) -> Result<Columns, SceneError> {
    let in_file = |error| at.key("path").file_error(error);
    if request.columns.is_empty() {
        let (table, damage) = read_all_columns(path).map_err(in_file)?;
        return damage.map_or(Ok(table), |error| Err(in_file(error)));
    }
    at.key("columns").require(
        request.columns.len() == request.width + 1,
        &format!("`columns` needs {} titles here", request.width + 1),
        &format!("name those of {meaning}, in that order"),
    )?;
    let titles = Vec::from_iter(request.columns.iter().map(String::as_str));
    read_columns(path, &titles, &[]).map_err(in_file)
}

/// Refuses a title that names another unit than the scene takes. The error is its cause and its fix.
fn check_units(titles: &[&str], of_values: Option<&[&str]>) -> Result<(), (String, &'static str)> {
    for (index, title) in titles.iter().enumerate() {
        let lower = title.trim().to_lowercase();
        if index > 0 && matches!(lower.split([' ', '[', '(']).next(), Some("time" | "t")) {
            let fix = "put the time first, or name the order with `columns: [\"time\", ...]`";
            return Err((
                format!("the column `{}` is not the first", shorten(title)),
                fix,
            ));
        }
        let bracketed = (lower.rsplit_once(['[', '(']))
            .map(|(_, rest)| rest.trim_end_matches([']', ')']).trim());
        let last_word = lower
            .rsplit([' ', '_'])
            .next()
            .filter(|word| BARE_UNITS.contains(word));
        let (Some(unit), Some(allowed)) = (
            bracketed.or(last_word),
            if index == 0 { Some(SECONDS) } else { of_values },
        ) else {
            continue;
        };
        if !allowed.contains(&unit) {
            let fix = match index {
                0 => "give the times in seconds, in the first column",
                _ => {
                    "convert it with `times: FACTOR`, or put the table inside `Rpm(...)` or `TonnesPerHour(...)`"
                }
            };
            return Err((
                format!(
                    "the column `{}` is not in the unit that is needed here",
                    shorten(title)
                ),
                fix,
            ));
        }
    }
    Ok(())
}
