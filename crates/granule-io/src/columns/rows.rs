//! Reading a table of numbers one row at a time.

use std::fmt;
use std::path::{Path, PathBuf};

use super::header::Header;
use crate::cut::LastColumn;
use crate::decimal::DecimalMarks;
use crate::error::{Fault, ReadError, ReadWarning, excerpt};
use crate::escape::unguard;
use crate::stream::TextStream;
use crate::text::{Lines, split_line};
use crate::{number, record};

/// Reads a table of numbers, such as a run's `series.csv`, in memory that does not grow with its length.
///
/// ```
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("series.csv");
/// std::fs::write(&path, "time,note,flow\n0,start,1.5\n1,,2.5\n")?;
///
/// let mut rows = granule_io::RowReader::open(&path, &["flow"], &[])?;
/// let mut sum = 0.0;
/// while let Some((_line, values)) = rows.next_row()? {
///     sum += values[0];
/// }
/// assert_eq!((sum, rows.finish()?), (4.0, None));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct RowReader {
    path: PathBuf,
    stream: TextStream,
    header: Header,
    sources: Vec<Source>,
    /// Which values are accepted although they are not finite.
    is_allowed: fn(f64) -> bool,
    values: Vec<f64>,
    marks: DecimalMarks,
    last_column: LastColumn,
}

/// A column that is read.
struct Source {
    index: usize,
    name: String,
    /// The name, quoted for messages.
    shown: String,
}

impl Source {
    fn new(index: usize, name: &str) -> Self {
        let (name, shown) = (name.to_owned(), excerpt(name));
        Self { index, name, shown }
    }
}

impl RowReader {
    /// Opens a table to read the `required` columns, and then those of the `optional` ones that it has. Their values
    /// must be finite or NaN, and other columns may hold anything.
    ///
    /// # Errors
    ///
    /// If the file is unreadable, lacks a `required` column, or has two columns with a wanted name.
    pub fn open(
        path: impl AsRef<Path>,
        required: &[&str],
        optional: &[&str],
    ) -> Result<Self, ReadError> {
        Self::start(path.as_ref(), f64::is_nan, |lines| {
            let header = Header::find(lines, required)?;
            let mut sources = Vec::new();
            for &name in required.iter().chain(optional) {
                match header.matches(name)[..] {
                    [] => {}
                    [index] => sources.push(Source::new(index, name)),
                    _ => {
                        let cause = format!("more than one column is named {}", excerpt(name));
                        return Err(Fault::at(header.line, cause, "remove or rename the others"));
                    }
                }
            }
            Ok((header, sources))
        })
    }

    /// Opens a table whose first line is its header, to read every column. Values need not be finite.
    ///
    /// # Errors
    ///
    /// If the file is unreadable, or its header is malformed.
    pub fn open_all(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        let is_allowed = |value: f64| !value.is_finite();
        Self::start(path.as_ref(), is_allowed, |lines| {
            let header = Header::first(lines)?;
            let source = |index: usize| Source::new(index, unguard(&header.names[index]));
            let sources = (0..record::width(&header.names)).map(source).collect();
            Ok((header, sources))
        })
    }

    fn start(
        path: &Path,
        is_allowed: fn(f64) -> bool,
        read_header: impl FnOnce(&mut Lines<'_>) -> Result<(Header, Vec<Source>), Fault>,
    ) -> Result<Self, ReadError> {
        let mut stream = TextStream::open(path)?;
        stream.look_ahead().map_err(|fault| fault.in_file(path))?;
        let mut lines = stream.lines();
        let (header, sources) = read_header(&mut lines).map_err(|fault| fault.in_file(path))?;
        stream.consume(lines.rest.len(), lines.number);
        Ok(Self {
            path: path.to_owned(),
            stream,
            header,
            sources,
            is_allowed,
            values: Vec::new(),
            marks: DecimalMarks::default(),
            last_column: LastColumn::default(),
        })
    }

    /// The names of the columns that are read, in the order of a row's values.
    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.sources.iter().map(|source| source.name.as_str())
    }

    /// The next row's line, counted from 1, and its values. After the last row, call [`finish`](Self::finish).
    ///
    /// # Errors
    ///
    /// If the row is malformed, or the file cannot be read further. No more rows should be asked for then.
    pub fn next_row(&mut self) -> Result<Option<(usize, &[f64])>, ReadError> {
        let line = self.read_row().map_err(|fault| fault.in_file(&self.path))?;
        Ok(line.map(|line| (line, self.values.as_slice())))
    }

    /// Checks what only all the rows together show. Gives a warning if the last may be cut short within a value.
    ///
    /// # Errors
    ///
    /// If the decimal mark of the rows that were read is unclear. Their values may then be wrong.
    pub fn finish(self) -> Result<Option<ReadWarning>, ReadError> {
        (self.marks.check(self.header.delimiter)).map_err(|fault| fault.in_file(&self.path))?;
        Ok(self.last_column.warning())
    }

    /// Reads the next row that is neither blank nor a comment into `values`, and returns its line.
    fn read_row(&mut self) -> Result<Option<usize>, Fault> {
        loop {
            self.stream.look_ahead()?;
            let mut lines = self.stream.lines();
            let (line, text, mut fields) = (lines.number, lines.rest, Vec::new());
            if text.is_empty() {
                return Ok(None);
            } else if record::comment(split_line(text).0).is_some() {
                lines.next();
            } else {
                fields.reserve(self.header.names.len());
                record::read(&mut lines, self.header.delimiter, &mut fields)?;
            }
            let Some(last) = fields.iter().rposition(|field| !field.is_empty()) else {
                self.stream.consume(lines.rest.len(), lines.number);
                continue;
            };
            let (width, found) = (record::width(&self.header.names), fields.len());
            if found < width || last >= self.header.names.len() {
                let above = self.header.line;
                let cause =
                    format!("the header on line {above} has {width} fields, and this row {found}");
                let fix = "complete or remove the row; decimal commas need `;` between fields";
                return Err(Fault::at(line, cause, fix));
            }
            self.values.clear();
            for source in &self.sources {
                let field = fields.get(source.index).map_or("", |field| field.trim());
                let special = || field.parse().ok().filter(|&value| (self.is_allowed)(value));
                let value = number::finite(field, &source.shown, line);
                (self.values).push(value.or_else(|fault| special().ok_or(fault))?);
                self.marks.observe(field, line);
                if source.index + 1 == found {
                    let row = &text[..text.len() - lines.rest.len()];
                    self.last_column.observe(field, row, line);
                }
            }
            self.stream.consume(lines.rest.len(), lines.number);
            return Ok(Some(line));
        }
    }
}

impl fmt::Debug for RowReader {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "RowReader({})", self.path.display())
    }
}
