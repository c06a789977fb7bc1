//! The text of a scene, as a tree that remembers where each value was written.
//!
//! `ron` reports a position only while it parses, and its own tree loses the names of variants. Errors of meaning
//! and `--set` need both, so the brackets are parsed here, and `ron` reads the numbers and strings between them.

mod decode;
mod lookalike;
mod parse;
mod path;
mod place;
mod set;
mod setting;
mod tree;

use crate::error::{Excerpt, SceneError};
use crate::limits::{BYTES_PER_TEXT_BYTE, MOST_TEXT, beyond_memory};
pub(crate) use decode::{CONTROL, MATRIX, TABLE, TIMED};
pub use place::Place;
pub use setting::{Setting, key_path};
use tree::{Fault, Node};

/// The parsed text of a scene or a campaign, with its overrides applied. It knows where each value was written.
#[derive(Debug)]
pub struct Document {
    sources: Sources,
    root: Node,
}

/// The texts that a [`Span`] can point into: first the scene, and then each override.
#[derive(Debug)]
struct Sources(Vec<SourceText>);

#[derive(Clone, Debug)]
struct SourceText {
    /// The path or flag by which errors name the text.
    origin: String,
    text: String,
}

impl Sources {
    /// Appends a text, and returns its number.
    fn push(&mut self, origin: &str, text: &str) -> usize {
        let (origin, text) = (origin.to_owned(), text.to_owned());
        self.0.push(SourceText { origin, text });
        self.0.len() - 1
    }

    fn locate(&self, fault: Fault) -> SceneError {
        let error = SceneError::new(fault.cause, fault.fix);
        let Some(span) = fault.span else { return error };
        let SourceText { origin, text } = &self.0[span.source];
        error.showing(Excerpt::new(origin, text, span.start..span.end))
    }
}

/// Refuses a text of this many bytes if it is over the limit, or if its tree would not fit in the memory.
pub(crate) fn require_short(origin: &str, bytes: u64) -> Result<(), SceneError> {
    let excess = match bytes > MOST_TEXT {
        true => Some(format!("is over the limit of {} MB", MOST_TEXT / 1_000_000)),
        false => beyond_memory(bytes as f64 * BYTES_PER_TEXT_BYTE),
    };
    excess.map_or(Ok(()), |excess| {
        Err(SceneError::new(
            format!("`{origin}` has {bytes} bytes, which {excess}"),
            "check that it is the scene; many particles belong in a `File`, and many triangles in a `Mesh`",
        ))
    })
}

impl Document {
    /// Parses `text`, which errors call `origin`, and applies each `KEY=VALUE`. It is an error if either is malformed.
    pub fn parse(origin: &str, text: &str, overrides: &[&str]) -> Result<Self, SceneError> {
        require_short(origin, text.len() as u64)?;
        let text = text.trim_start_matches('\u{feff}');
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let mut sources = Sources(Vec::new());
        let root = parse::parse(sources.push(origin, &text), &text, 0);
        let root = root.map_err(|fault| sources.locate(fault))?;
        let mut document = Self { sources, root };
        overrides.iter().try_for_each(|flag| document.set(flag))?;
        Ok(document)
    }

    /// The outermost value.
    pub fn root(&self) -> Place<'_> {
        Place::root(self)
    }
}
