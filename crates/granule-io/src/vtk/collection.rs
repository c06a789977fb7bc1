//! The `.pvd` index that turns frames into an animation.
//!
//! ParaView numbers the blocks of a frame by their position in the index, and ignores the attribute `part`. So every
//! frame lists all parts in one order, and a part that it lacks points at an empty file.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use super::{attribute, write_triangles};
use crate::error::WriteError;
use crate::number::Shortest;
use crate::output;

const HEAD: &str =
    "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n  <Collection>\n";
const TAIL: &str = "  </Collection>\n</VTKFile>\n";

/// A ParaView collection (`.pvd`): for each time, the files that make up the frame.
///
/// Each part is the same block of ParaView's in every frame. Where a frame lacks a part, the collection `NAME.pvd` lists
/// an empty file in its place, which it writes beside itself as `NAME-absent.vtp`.
#[derive(Debug)]
pub struct Collection {
    path: PathBuf,
    /// The names of the parts in order of first use, and the position of each name in that order.
    parts: Vec<String>,
    positions: HashMap<String, usize>,
    frames: Vec<Frame>,
    /// Where the file's closing tags begin, unless the file has to be written anew.
    end_of_entries: Option<u64>,
    has_empty_file: bool,
}

#[derive(Debug)]
struct Frame {
    time: f64,
    /// The file of each part by its position, which is an empty name if the part is absent. Parts that were first used
    /// after this frame are left out.
    files: Vec<String>,
}

impl Collection {
    /// An empty collection. Nothing is written before the first frame.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self {
            path: path.into(),
            parts: Vec::new(),
            positions: HashMap::new(),
            frames: Vec::new(),
            end_of_entries: None,
            has_empty_file: false,
        }
    }

    /// A collection that starts with these frames, as when a run is resumed. Each is a time and its parts, as for
    /// [`add_frame`](Self::add_frame). The file is written once, or not at all if there are no frames.
    ///
    /// # Errors
    ///
    /// If the file cannot be written.
    pub fn with_frames<'a>(
        path: impl Into<PathBuf>,
        frames: impl IntoIterator<Item = (f64, Vec<(&'a str, &'a str)>)>,
    ) -> Result<Self, WriteError> {
        let mut collection = Self::new(path);
        for (time, parts) in frames {
            collection.list(time, &parts);
        }
        if !collection.parts.is_empty() {
            collection.write_whole()?;
        }
        Ok(collection)
    }

    /// Adds the frame at `time`, in s. Each part is a name and a file, whose path is relative to the collection and has
    /// `/` between folders. An empty path keeps a place for a part that is absent.
    ///
    /// The frame and the closing tags are appended in one write, so ParaView can open the file during a run. Only a part
    /// that no earlier frame named makes it necessary to write the whole file again.
    ///
    /// # Errors
    ///
    /// If the file cannot be written. Its previous version is then left in place.
    pub fn add_frame(&mut self, time: f64, parts: &[(&str, &str)]) -> Result<(), WriteError> {
        self.list(time, parts);
        let latest = self.frames.len() - 1;
        self.write_empty_file(latest)?;
        if let Some(end) = self.end_of_entries.take() {
            let entries = self.entries(&self.frames[latest]);
            if append(&self.path, end, &entries).is_ok() {
                self.end_of_entries = Some(end + entries.len() as u64);
                return Ok(());
            }
        }
        // This also mends a file that somebody has removed or changed.
        self.write_whole()
    }

    /// Waits until the file is on the disk. The files that it lists are not flushed.
    ///
    /// # Errors
    ///
    /// If it cannot be written.
    pub fn sync(&self) -> Result<(), WriteError> {
        let file = File::options().write(true).open(&self.path);
        let synced = file.and_then(|file| output::sync(&file)).map(Some);
        output::none_if_missing(&self.path, synced).map(drop)
    }

    fn list(&mut self, time: f64, parts: &[(&str, &str)]) {
        let mut files = vec![String::new(); self.parts.len()];
        for &(name, file) in parts {
            match self.positions.get(name) {
                Some(&position) if files[position].is_empty() => files[position] = file.to_owned(),
                // A name that a frame gives twice gets a second block, so that neither file is lost.
                _ => {
                    (self.positions.entry(name.to_owned())).or_insert(files.len());
                    self.parts.push(name.to_owned());
                    files.push(file.to_owned());
                    self.end_of_entries = None;
                }
            }
        }
        self.frames.push(Frame { time, files });
    }

    fn entries(&self, frame: &Frame) -> String {
        let (time, absent) = (Shortest(frame.time), empty_file_name(&self.path));
        let entry = |(part, name): (usize, &String)| {
            let file = frame.files.get(part).filter(|file| !file.is_empty());
            let (name, file) = (attribute(name), attribute(file.unwrap_or(&absent)));
            format!(
                "    <DataSet timestep=\"{time}\" part=\"{part}\" name=\"{name}\" file=\"{file}\"/>\n"
            )
        };
        self.parts.iter().enumerate().map(entry).collect()
    }

    /// Writes the file that stands for absent parts, if a frame from the `first` on is the first to need it.
    fn write_empty_file(&mut self, first: usize) -> Result<(), WriteError> {
        let lacks_a_part = |frame: &Frame| {
            frame.files.len() < self.parts.len() || frame.files.iter().any(String::is_empty)
        };
        if !self.has_empty_file && self.frames[first..].iter().any(lacks_a_part) {
            let path = self.path.with_file_name(empty_file_name(&self.path));
            write_triangles(path, &[], &[])?;
            self.has_empty_file = true;
        }
        Ok(())
    }

    fn write_whole(&mut self) -> Result<(), WriteError> {
        self.write_empty_file(0)?;
        let mut end = HEAD.len();
        output::replace(&self.path, |output| {
            output.write_all(HEAD.as_bytes())?;
            for entries in self.frames.iter().map(|frame| self.entries(frame)) {
                output.write_all(entries.as_bytes())?;
                end += entries.len();
            }
            output.write_all(TAIL.as_bytes())
        })?;
        self.end_of_entries = Some(end as u64);
        Ok(())
    }
}

/// The name of the file that stands for the absent parts of the collection at `path`.
pub(super) fn empty_file_name(path: &Path) -> String {
    let stem = path.file_stem().unwrap_or_default();
    format!("{}-absent.vtp", stem.display())
}

/// Writes `entries` and new closing tags over the closing tags that begin at `end`. If that fails, as on a full disk,
/// it puts the old tags back.
fn append(path: &Path, end: u64, entries: &str) -> io::Result<()> {
    let (mut file, length) = (
        File::options().write(true).open(path)?,
        end + TAIL.len() as u64,
    );
    if file.metadata()?.len() != length {
        return Err(io::Error::other("the file has been changed"));
    }
    let mut write = |text: &str| {
        file.seek(SeekFrom::Start(end))?;
        file.write_all(text.as_bytes())
    };
    let Err(cause) = write(&[entries, TAIL].concat()) else {
        return Ok(());
    };
    write(TAIL).and_then(|()| file.set_len(length))?;
    Err(cause)
}
