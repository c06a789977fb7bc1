//! The `.pvd` index that turns frames into an animation.

use std::io::Write;
use std::path::PathBuf;

use super::attribute;
use crate::error::WriteError;
use crate::number::Shortest;
use crate::output;

/// A ParaView collection (`.pvd`): for each time, the files that make up the frame.
#[derive(Debug)]
pub struct Collection {
    path: PathBuf,
    /// Part names in order of first use. A part keeps its number through frames that lack it.
    parts: Vec<String>,
    entries: String,
}

impl Collection {
    /// An empty collection. Nothing is written before the first frame.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self {
            path: path.into(),
            parts: Vec::new(),
            entries: String::new(),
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
        if !collection.entries.is_empty() {
            collection.write()?;
        }
        Ok(collection)
    }

    /// Adds the frame at `time`, in s, and replaces the file atomically, so that ParaView can open it at any moment of
    /// a run. Each part is a name and a file, whose path is relative to the collection and has `/` between folders.
    ///
    /// # Errors
    ///
    /// If the file cannot be written. Its previous version is then left in place.
    pub fn add_frame(&mut self, time: f64, parts: &[(&str, &str)]) -> Result<(), WriteError> {
        self.list(time, parts);
        self.write()
    }

    fn list(&mut self, time: f64, parts: &[(&str, &str)]) {
        for &(name, file) in parts {
            let known = self.parts.iter().position(|part| part == name);
            let part = known.unwrap_or_else(|| {
                self.parts.push(name.to_owned());
                self.parts.len() - 1
            });
            self.entries += &format!(
                "    <DataSet timestep=\"{}\" part=\"{part}\" name=\"{}\" file=\"{}\"/>\n",
                Shortest(time),
                attribute(name),
                attribute(file),
            );
        }
    }

    fn write(&self) -> Result<(), WriteError> {
        output::replace(&self.path, |output| {
            writeln!(output, r#"<?xml version="1.0"?>"#)?;
            writeln!(output, r#"<VTKFile type="Collection" version="1.0">"#)?;
            writeln!(output, "  <Collection>\n{}  </Collection>", self.entries)?;
            writeln!(output, "</VTKFile>")
        })
    }
}
