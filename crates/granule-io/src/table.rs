//! The CSV files of a run.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};

use glam::DVec3;

use crate::error::WriteError;
use crate::number::Shortest;
use crate::{escape_cell, output};

/// One particle of `final.csv`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FinalRow<'a> {
    /// The particle's number, in order of creation.
    pub id: u64,
    /// The position of the centre, in m.
    pub position: DVec3,
    /// The diameter, in m.
    pub diameter: f64,
    /// The velocity, in m/s.
    pub velocity: DVec3,
    /// The angular velocity, in rad/s.
    pub spin: DVec3,
    /// The name of its material.
    pub material: &'a str,
    /// The number of the rigid clump that the particle belongs to, if any.
    pub clump: Option<u64>,
}

impl<'a> FinalRow<'a> {
    /// A sphere at rest that is in no clump.
    pub fn new(id: u64, position: DVec3, diameter: f64, material: &'a str) -> Self {
        Self {
            id,
            position,
            diameter,
            velocity: DVec3::ZERO,
            spin: DVec3::ZERO,
            material,
            clump: None,
        }
    }
}

/// Writes particles in the order given, so that [`read_particles`](crate::read_particles) returns the same bits. There
/// is a `clump` column only if some row has one. The file appears only once it is complete.
///
/// # Errors
///
/// If the file cannot be written in full.
pub fn write_final<'a>(
    path: impl AsRef<Path>,
    rows: impl IntoIterator<Item = FinalRow<'a>>,
) -> Result<(), WriteError> {
    let rows = Vec::from_iter(rows);
    let has_clumps = rows.iter().any(|row| row.clump.is_some());
    output::replace(path.as_ref(), |output| {
        let last = if has_clumps { ",clump" } else { "" };
        writeln!(output, "id,x,y,z,diameter,vx,vy,vz,wx,wy,wz,material{last}")?;
        for row in rows {
            write!(output, "{}", row.id)?;
            let numbers = (row.position.to_array().into_iter())
                .chain([row.diameter])
                .chain(row.velocity.to_array())
                .chain(row.spin.to_array());
            for number in numbers {
                write!(output, ",{}", Shortest(number))?;
            }
            write!(output, ",{}", escape_cell(row.material))?;
            match row.clump {
                Some(clump) => writeln!(output, ",{clump}")?,
                None if has_clumps => writeln!(output, ",-1")?,
                None => writeln!(output)?,
            }
        }
        Ok(())
    })
}

/// Writes a whole CSV table of numbers. The file appears only once it is complete.
///
/// # Errors
///
/// If the file cannot be written in full.
pub fn write_table<const N: usize>(
    path: impl AsRef<Path>,
    columns: [&str; N],
    rows: impl IntoIterator<Item = [f64; N]>,
) -> Result<(), WriteError> {
    output::replace(path.as_ref(), |output| {
        writeln!(output, "{}", columns.map(escape_cell).join(","))?;
        rows.into_iter().try_for_each(|row| {
            let cells = row.map(|value| Shortest(value).to_string());
            writeln!(output, "{}", cells.join(","))
        })
    })
}

/// A CSV table of numbers that grows by rows. Each row reaches the file at once, so the table can
/// be watched during a run and survives an interruption.
#[derive(Debug)]
pub struct TableWriter {
    path: PathBuf,
    file: File,
    columns: usize,
}

impl TableWriter {
    /// Creates or truncates the file and writes its header.
    ///
    /// # Errors
    ///
    /// If the file cannot be written.
    pub fn create(path: impl AsRef<Path>, columns: &[impl AsRef<str>]) -> Result<Self, WriteError> {
        let path = path.as_ref();
        let mut table = Self {
            path: path.to_owned(),
            file: File::create(path).map_err(|cause| WriteError::io(path, cause))?,
            columns: columns.len(),
        };
        table.write_line(columns.iter().map(|name| escape_cell(name.as_ref()).into()))?;
        Ok(table)
    }

    /// Reopens a table that [`create`](Self::create) began, to append after its first `rows` rows, and deletes any
    /// later ones. Returns `None`, and changes nothing, if the file is missing or lacks that many whole rows of
    /// `columns` cells.
    ///
    /// # Errors
    ///
    /// If the file cannot be read or written.
    pub fn resume(path: &Path, columns: usize, rows: usize) -> Result<Option<Self>, WriteError> {
        let cut = || {
            let file = File::options().read(true).append(true).open(path)?;
            let Some(length) = length_of(&file, columns, rows)? else {
                return Ok(None);
            };
            // Windows does not let a file that is open for appending be shortened.
            File::options().write(true).open(path)?.set_len(length)?;
            let path = path.to_owned();
            Ok(Some(Self {
                path,
                file,
                columns,
            }))
        };
        output::none_if_missing(path, cut())
    }

    /// Whether [`resume`](Self::resume) would succeed. It changes nothing, so several files can be checked first.
    ///
    /// # Errors
    ///
    /// If the file is there and cannot be read.
    pub fn can_resume(path: &Path, columns: usize, rows: usize) -> Result<bool, WriteError> {
        let length = File::open(path).and_then(|file| length_of(&file, columns, rows));
        Ok(output::none_if_missing(path, length)?.is_some())
    }

    /// Waits until all rows are on the disk.
    ///
    /// # Errors
    ///
    /// If they cannot be written.
    pub fn sync(&self) -> Result<(), WriteError> {
        output::sync(&self.file).map_err(|cause| WriteError::io(&self.path, cause))
    }

    /// Appends a row, in numbers that read back exactly.
    ///
    /// # Errors
    ///
    /// If the row is not as long as the header, or cannot be written.
    pub fn write_row(&mut self, values: &[f64]) -> Result<(), WriteError> {
        WriteError::check_length(&self.path, "a row", self.columns, values.len())?;
        self.write_line(values.iter().map(|&value| Shortest(value).to_string()))
    }

    fn write_line(&mut self, cells: impl Iterator<Item = String>) -> Result<(), WriteError> {
        let line = cells.collect::<Vec<_>>().join(",") + "\n";
        (self.file.write_all(line.as_bytes())).map_err(|cause| WriteError::io(&self.path, cause))
    }
}

/// The length in bytes of a table's header and first `rows` rows, or `None` if any of those rows is incomplete.
fn length_of(file: &File, columns: usize, rows: usize) -> io::Result<Option<u64>> {
    let (mut reader, mut line) = (BufReader::new(file), Vec::new());
    let mut length = reader.skip_until(b'\n')?;
    for _ in 0..rows {
        line.clear();
        length += reader.read_until(b'\n', &mut line)?;
        if !line.ends_with(b"\n") || line.split(|&byte| byte == b',').count() != columns {
            return Ok(None);
        }
    }
    Ok(Some(length as u64))
}
