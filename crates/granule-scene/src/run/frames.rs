//! The names of frames for ParaView, and the collection that lists them.

use std::path::Path;

use granule_io::{Collection, WriteError};
use granule_world::stored;

use super::folder::FRAMES;

/// One file of a frame.
pub(crate) struct Part {
    /// What ParaView calls it.
    pub name: String,
    /// Relative to the collection.
    pub file: String,
}

pub(crate) struct Frame {
    /// In s.
    pub time: f64,
    pub parts: Vec<Part>,
}

stored!(Part { name, file });
stored!(Frame { time, parts });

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
    let frames = frames
        .iter()
        .map(|frame| (frame.time, frame.names_and_files()));
    Collection::with_frames(path, frames)
}

/// The file for a part of a frame, relative to the folder of results.
pub(crate) fn frame_file(part: &str, frame: usize) -> String {
    format!("{FRAMES}/{part}_{frame:05}.vtp")
}

/// The number of the frame, if a run could have written a file of this name.
pub(super) fn frame_number(name: &str) -> Option<usize> {
    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let (part, frame) = name.strip_suffix(".vtp")?.split_once('_')?;
    let is_part = matches!(part, "particles" | "contacts")
        || part.strip_prefix("body").is_some_and(is_number);
    (is_part && frame.len() == 5 && is_number(frame)).then(|| frame.parse().ok())?
}
