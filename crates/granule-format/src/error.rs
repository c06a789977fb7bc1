//! The error for input that cannot be used, with the line at fault and a likely fix.

use std::io::ErrorKind;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::{fmt, fs};

use granule_io::{ReadError, read_line};

use crate::wording::nearest;

/// A scene, a file that it names, or a file of a run's results cannot be used.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SceneError {
    /// A sentence that says what is wrong.
    pub cause: String,
    /// The change that is likely to correct it.
    pub fix: String,
    /// The line of input that is at fault, if there is one to show.
    pub excerpt: Option<Box<Excerpt>>,
}

impl SceneError {
    /// An error with no line of input to show.
    pub fn new(cause: impl Into<String>, fix: impl Into<String>) -> Self {
        Self {
            cause: cause.into(),
            fix: fix.into(),
            excerpt: None,
        }
    }

    /// An error in a data file. If a `line` is given, counted from 1, the file is read again to show it.
    pub fn in_file(
        path: &Path,
        line: Option<usize>,
        cause: impl Into<String>,
        fix: impl Into<String>,
    ) -> Self {
        let (cause, origin) = (cause.into(), path.display().to_string());
        let text = line.and_then(|line| read_line(path, line));
        match (line, text) {
            (Some(line), Some(text)) => SceneError::new(cause, fix).showing(Excerpt {
                origin,
                line,
                mark: 0..text.len(),
                text,
            }),
            (Some(line), None) => SceneError::new(format!("{origin}:{line}: {cause}"), fix),
            (None, _) => SceneError::new(format!("{origin}: {cause}"), fix),
        }
    }

    pub(crate) fn showing(mut self, excerpt: Excerpt) -> Self {
        self.excerpt = Some(Box::new(excerpt));
        self
    }
}

impl fmt::Display for SceneError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(excerpt) = &self.excerpt {
            write!(formatter, "{}:{}: ", excerpt.origin, excerpt.line)?;
        }
        write!(formatter, "{}; {}", self.cause, self.fix)
    }
}

impl std::error::Error for SceneError {}

/// One line of input, with the part that is at fault.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Excerpt {
    /// The path of a file, the name of an example, or `--set` for an override.
    pub origin: String,
    /// The line's number, counted from 1.
    pub line: usize,
    /// The line, without its ending.
    pub text: String,
    /// The bytes of `text` that are at fault.
    pub mark: Range<usize>,
}

impl Excerpt {
    /// The line of `source` on which the bytes `span` begin.
    pub(crate) fn new(origin: &str, source: &str, span: Range<usize>) -> Self {
        let (before, after) = source.split_at(span.start);
        let start = before.rfind('\n').map_or(0, |newline| newline + 1);
        let end = span.start + after.find('\n').unwrap_or(after.len());
        Self {
            origin: origin.to_owned(),
            line: before.matches('\n').count() + 1,
            text: source[start..end].to_owned(),
            mark: span.start - start..span.end.min(end) - start,
        }
    }
}

impl From<ReadError> for SceneError {
    fn from(error: ReadError) -> SceneError {
        match error {
            ReadError::Io { path, cause, .. } if cause.kind() == ErrorKind::NotFound => {
                let fix = match similar_file(&path).as_deref().and_then(Path::file_name) {
                    Some(name) => format!("did you mean `{}`?", name.display()),
                    None => "check the path, which is relative to the scene's file".to_owned(),
                };
                SceneError::new(format!("there is no file `{}`", path.display()), fix)
            }
            ReadError::Io { path, cause, .. } => SceneError::new(
                format!("cannot read `{}`: {cause}", path.display()),
                "check the path and its permissions",
            ),
            ReadError::NotAFile { path, found, .. } => SceneError::new(
                format!("`{}` is {found}", path.display()),
                "give the path of an ordinary file",
            ),
            ReadError::Invalid {
                path,
                line,
                cause,
                fix,
                ..
            } => SceneError::in_file(&path, line, cause, fix),
            other => SceneError::new(other.to_string(), "check the file"),
        }
    }
}

/// The path of a file in the same folder as `path` whose name is nearly the same, if there is one.
pub(crate) fn similar_file(path: &Path) -> Option<PathBuf> {
    let entries = fs::read_dir(Path::new(".").join(path.parent()?)).ok()?;
    let files = entries.flatten().filter(|entry| entry.path().is_file());
    let names = Vec::from_iter(files.filter_map(|entry| entry.file_name().into_string().ok()));
    let names = Vec::from_iter(names.iter().map(String::as_str));
    Some(path.with_file_name(nearest(path.file_name()?.to_str()?, &names)?))
}
