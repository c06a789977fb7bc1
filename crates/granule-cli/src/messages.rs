//! Everything that is printed, other than progress. A closed pipe is never a reason to panic.

use std::env;
use std::fmt::Display;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use granule_format::{Excerpt, SceneError};
use granule_run::RunError;
use granule_study::{CompareError, TrainError};
use serde_json::json;

/// Lines are cut to this many columns around the fault.
const WIDTH: usize = 160;

/// Who reads standard error.
#[derive(Clone, Copy, PartialEq)]
pub enum Audience {
    /// Somebody at a terminal, or who reads a log.
    Person,
    /// The Python package, which gets each message as a line of JSON with its `kind`.
    Program,
}

static IS_FOR_A_PROGRAM: AtomicBool = AtomicBool::new(false);

pub fn address(audience: Audience) {
    IS_FOR_A_PROGRAM.store(audience == Audience::Program, Ordering::Relaxed);
}

pub fn is_for_a_program() -> bool {
    IS_FOR_A_PROGRAM.load(Ordering::Relaxed)
}

/// Writes a command's result to standard output.
pub fn output(text: &str) -> io::Result<()> {
    match io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result,
    }
}

/// Rows of cells as text, in columns.
pub fn table(rows: &[impl AsRef<[String]>]) -> String {
    let mut widths = Vec::new();
    for (column, cell) in rows.iter().flat_map(|row| row.as_ref().iter().enumerate()) {
        widths.resize(widths.len().max(column + 1), 0);
        widths[column] = cell.chars().count().max(widths[column]);
    }
    let pad = |(cell, &width): (&String, &usize)| format!("{cell:width$}  ");
    let padded = |row: &[String]| line(&String::from_iter(row.iter().zip(&widths).map(pad)));
    rows.iter().map(|row| padded(row.as_ref())).collect()
}

/// Text as one line of output. Control characters are removed, since names come from files and must not steer a terminal.
pub fn line(text: &str) -> String {
    text.trim_end().replace(char::is_control, " ") + "\n"
}

/// Writes a line to standard error.
pub fn note(text: &str) {
    match is_for_a_program() {
        true => write_line(&json!({"kind": "note", "text": text})),
        false => write_line(&text),
    }
}

/// Writes a line of progress where there is no bar. `share` is how much of the work is done.
pub fn progress(share: f64, text: &str) {
    match is_for_a_program() {
        true => write_line(&json!({"kind": "progress", "share": share, "text": text})),
        false => write_line(&text),
    }
}

/// If writing fails, there is nowhere left to say so.
fn write_line(line: &dyn Display) {
    let _ = writeln!(io::stderr().lock(), "{line}");
}

pub fn warnings(warnings: &[String]) {
    for warning in warnings {
        match is_for_a_program() {
            true => write_line(&json!({"kind": "warning", "text": warning})),
            false => show(Group::with_title(Level::WARNING.primary_title(warning))),
        }
    }
}

/// The [`SceneError`] inside `error`, if bad input caused it, whichever command found it.
pub fn bad_input(error: &anyhow::Error) -> Option<&SceneError> {
    let (run, train) = (error.downcast_ref(), error.downcast_ref());
    match (run, train, error.downcast_ref()) {
        (Some(RunError::Input(error)), ..)
        | (_, Some(TrainError::Input(error)), _)
        | (.., Some(CompareError::Damaged(error))) => Some(error),
        _ => error.downcast_ref(),
    }
}

pub fn error(error: &anyhow::Error) {
    if let Some(error) = bad_input(error) {
        return show_error(&error.cause, error.excerpt.as_deref(), Some(&error.fix));
    }
    if let Some(error) = error.downcast_ref::<CompareError>() {
        return show_error(&error.to_string(), None, Some(&error.fix()));
    }
    show_error(&format!("{error:#}"), None, folder_fix(error));
}

/// The advice for an `error` that is about the folder of results, or `None` for any other.
pub fn folder_fix(error: &anyhow::Error) -> Option<&'static str> {
    match error.downcast_ref::<RunError>()? {
        error if error.is_in_use() => Some(
            "wait until it has ended, or choose another folder with `--out`; sweeps of one campaign share a folder if each has its own `--shard K/N`",
        ),
        RunError::Occupied(folder) if folder.join("checkpoint.gcp").exists() => Some(
            "add `--force` to replace them or `--resume` to go on, or choose another folder with `--out`",
        ),
        RunError::Occupied(_) | RunError::OtherCampaign(_) => {
            Some("add `--force` to replace them, or choose another folder with `--out`")
        }
        RunError::ForeignScene(_) | RunError::InputAmongResults(_) | RunError::Folder { .. } => {
            Some("choose another folder with `--out`")
        }
        _ => None,
    }
}

fn show_error(cause: &str, excerpt: Option<&Excerpt>, fix: Option<&str>) {
    if is_for_a_program() {
        let line = excerpt.map(|excerpt| json!([excerpt.origin, excerpt.line, excerpt.text]));
        return write_line(&json!({"kind": "error", "cause": cause, "fix": fix, "excerpt": line}));
    }
    let snippet = excerpt.map(|excerpt| {
        Snippet::source(&excerpt.text)
            .path(&excerpt.origin)
            .line_start(excerpt.line)
            .annotation(AnnotationKind::Primary.span(excerpt.mark.clone()))
    });
    // The renderer removes control characters from the title and the source line, but not from the help.
    let help = fix.map(|fix| Level::HELP.message(fix.replace(char::is_control, " ")));
    let title = Group::with_title(Level::ERROR.primary_title(cause));
    show(title.elements(snippet).elements(help));
}

fn show(group: Group<'_>) {
    let is_coloured =
        io::stderr().is_terminal() && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    let renderer = if is_coloured {
        Renderer::styled()
    } else {
        Renderer::plain()
    };
    note(&renderer.term_width(WIDTH).render(&[group]));
}
