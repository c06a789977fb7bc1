//! The frames that a run has written for ParaView, and the collection that lists them.

use std::path::Path;

use granule_io::{Collection, WriteError};
use granule_world::stored;

/// One file of a frame.
pub(crate) struct Part {
    /// The name that ParaView shows for this part.
    pub name: String,
    /// The file's path, relative to the collection. It is empty for a body that is absent from the frame.
    pub file: String,
}

pub(crate) struct Frame {
    /// Simulated time, in s.
    pub time: f64,
    pub parts: Vec<Part>,
}

stored!(Part { "name" => name, "file" => file });
stored!(Frame { "time" => time, "parts" => parts });

impl Frame {
    pub fn add_to(&self, collection: &mut Collection) -> Result<(), WriteError> {
        collection.add_frame(self.time, &self.names_and_files())
    }

    fn names_and_files(&self) -> Vec<(&str, &str)> {
        Vec::from_iter((self.parts.iter()).map(|part| (part.name.as_str(), part.file.as_str())))
    }
}

/// Makes the collection at `path` list these frames. With none, the file is left as it is.
pub(crate) fn collect(path: &Path, frames: &[Frame]) -> Result<Collection, WriteError> {
    let frames = (frames.iter()).map(|frame| (frame.time, frame.names_and_files()));
    Collection::with_frames(path, frames)
}
