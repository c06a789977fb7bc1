//! Positions in a scene by key, for errors of meaning.

use granule_io::ReadError;
use serde::de::DeserializeOwned;

use super::Document;
use super::decode::decode;
use super::tree::{Node, Span};
use crate::error::SceneError;

/// A value of the scene. One that the text leaves out points at what would hold it.
#[derive(Clone, Copy, Debug)]
pub struct Place<'a> {
    pub(super) document: &'a Document,
    pub(super) node: Option<&'a Node>,
    pub(super) span: Span,
    /// The last key on the way here.
    key: &'a str,
}

impl<'a> Place<'a> {
    pub(super) fn root(document: &'a Document) -> Self {
        Self {
            document,
            node: Some(&document.root),
            span: document.root.span,
            key: "Scene",
        }
    }

    /// The whole scene that this is part of.
    pub fn scene(self) -> Self {
        Self::root(self.document)
    }

    /// The value under `key` in this one.
    pub fn key(self, key: &'a str) -> Self {
        let index = self.node.and_then(|node| node.group()?.position(key));
        Self {
            key,
            ..self.item(index.unwrap_or(usize::MAX))
        }
    }

    /// The entry with this index in this list, tuple or map.
    pub fn item(self, index: usize) -> Self {
        let node = self
            .node
            .and_then(|node| Some(&node.group()?.entries.get(index)?.node));
        Self {
            node,
            span: node.map_or(self.span, |node| node.span),
            ..self
        }
    }

    /// The same place, under a name for a value that has no key of its own.
    pub fn called(self, key: &'a str) -> Self {
        Self { key, ..self }
    }

    /// The key that leads here.
    pub(crate) fn name(self) -> &'a str {
        self.key
    }

    /// The number or bare name that stands here.
    pub(crate) fn word(self) -> Option<&'a str> {
        self.node?.word()
    }

    /// The word before the bracket that stands here.
    pub fn kind(self) -> Option<&'a str> {
        self.node?.group()?.name.as_deref()
    }

    /// Whether the text has a value here.
    pub fn is_given(self) -> bool {
        self.node.is_some()
    }

    /// How many entries stand here in brackets.
    pub fn count(self) -> usize {
        self.node
            .and_then(Node::group)
            .map_or(0, |group| group.entries.len())
    }

    /// The value that stands here.
    pub fn decode<T: DeserializeOwned>(self) -> Result<T, SceneError> {
        let missing = || self.error(format!("`{}` is missing", self.key), "add it here");
        decode(self.node.ok_or_else(missing)?, self.key)
            .map_err(|fault| self.document.sources.locate(fault))
    }

    /// The error for a file that the scene names here. It shows the file's own line instead, if one is at fault.
    pub fn file_error(self, error: ReadError) -> SceneError {
        match SceneError::from(error) {
            error if error.excerpt.is_some() => error,
            error => self.error(error.cause, error.fix),
        }
    }

    /// An error that shows this value in its line.
    pub fn error(self, cause: impl Into<String>, fix: impl Into<String>) -> SceneError {
        self.document.sources.locate(self.span.fault(cause, fix))
    }

    /// A warning's text, which begins with the file and line.
    pub fn warning(self, cause: impl Into<String>, fix: impl Into<String>) -> String {
        self.error(cause, fix).to_string()
    }

    /// An error, unless the condition holds.
    pub fn require(self, holds: bool, cause: &str, fix: &str) -> Result<(), SceneError> {
        if holds {
            Ok(())
        } else {
            Err(self.error(cause, fix))
        }
    }
}
