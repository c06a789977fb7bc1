//! Finding a value's position in the text by its keys, so that an error about its meaning can show its line.

use std::collections::HashMap;

use granule_io::ReadError;
use serde::de::DeserializeOwned;

use super::Document;
use super::decode::decode;
use super::tree::{Bracket, Node, Span, Value};
use crate::error::SceneError;

/// The position of a value in a [`Document`]. If the text leaves the value out, it is the position of the nearest
/// enclosing value that is written.
#[derive(Clone, Copy, Debug)]
pub struct Place<'a> {
    pub(super) document: &'a Document,
    pub(super) node: Option<&'a Node>,
    pub(super) span: Span,
    /// The innermost key on the path to this value. Errors call the value by it.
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

    /// The outermost value of the same document.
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

    /// [`key`](Self::key) for many look-ups in one long map, each of which would otherwise go through all its keys.
    pub fn keys(self) -> impl Fn(&'a str) -> Self {
        let keys = (self.node.and_then(Node::group).into_iter()).flat_map(|group| group.keys());
        let indices: HashMap<&str, usize> = keys.map(|key| key.name.as_str()).zip(0..).collect();
        move |key| (self.item(indices.get(key).copied().unwrap_or(usize::MAX))).called(key)
    }

    /// The entry with this index in this list, tuple or map.
    pub fn item(self, index: usize) -> Self {
        let group = self.node.and_then(Node::group);
        let node = group.and_then(|group| Some(&group.entries.get(index)?.node));
        Self {
            node,
            span: node.map_or(self.span, |node| node.span),
            ..self
        }
    }

    /// The same place, which errors now call `key`. This is for a value that has no key of its own.
    pub fn called(self, key: &'a str) -> Self {
        Self { key, ..self }
    }

    /// The name by which errors call this value.
    pub(crate) fn name(self) -> &'a str {
        self.key
    }

    /// The text of the value, if it is a number or a bare name.
    pub(crate) fn word(self) -> Option<&'a str> {
        self.node?.word()
    }

    /// The word before the value's bracket, such as `Box` in `Box(...)`.
    pub fn kind(self) -> Option<&'a str> {
        self.node?.kind()
    }

    /// Whether the value is written in square brackets.
    pub(crate) fn is_list(self) -> bool {
        (self.node.and_then(Node::group)).is_some_and(|group| group.bracket == Bracket::Square)
    }

    /// [Decodes](Self::decode) the value as if one of its keys were not written.
    pub(crate) fn decode_without<T: DeserializeOwned>(self, key: &str) -> Result<T, SceneError> {
        let mut node = self.node.cloned();
        if let Some(Value::Group(group)) = node.as_mut().map(|node| &mut node.value)
            && let Some(index) = group.position(key)
        {
            group.entries.remove(index);
        }
        Place {
            node: node.as_ref(),
            ..self
        }
        .decode()
    }

    /// Whether the text gives this value, and does not leave it to its default.
    pub fn is_given(self) -> bool {
        self.node.is_some()
    }

    /// The number of entries between the value's brackets, or 0 if it has none.
    pub fn count(self) -> usize {
        let group = self.node.and_then(Node::group);
        group.map_or(0, |group| group.entries.len())
    }

    /// Decodes the value as a `T`. It is an error if the value is absent or has another form.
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

    /// The text of a warning about this value, which begins with the file and line.
    pub fn warning(self, cause: impl Into<String>, fix: impl Into<String>) -> String {
        self.error(cause, fix).to_string()
    }

    /// Returns an [`error`](Self::error) at this value unless the condition `holds`.
    pub fn require(self, holds: bool, cause: &str, fix: &str) -> Result<(), SceneError> {
        holds.then_some(()).ok_or_else(|| self.error(cause, fix))
    }
}
