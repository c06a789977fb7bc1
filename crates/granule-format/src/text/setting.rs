//! Overrides of a scene that are written in a campaign, and whose errors point into the campaign's text.

use super::set::{self, split};
use super::tree::{Bracket, Entry, Group, Key, Node, Value, unquote};
use super::{Document, Place};
use crate::error::SceneError;

/// An override of a scene that another document gives: a path such as `materials.ore.friction`, and a value for it.
#[derive(Debug)]
pub struct Setting {
    key: Key,
    value: Node,
}

impl Setting {
    /// The override whose path is the key of entry `index` in `map`, and whose value is at `value`, if both are
    /// written.
    pub fn new(map: Place<'_>, index: usize, value: Place<'_>) -> Option<Self> {
        Some(Self {
            key: map.node?.group()?.entries.get(index)?.key.clone()?,
            value: value.node?.clone(),
        })
    }

    /// The same override with a computed number as its value. Errors still point at the written value.
    pub fn with_number(&self, number: f64) -> Self {
        Self {
            key: self.key.clone(),
            value: Node::bare(number.to_string(), self.value.span),
        }
    }

    /// The override's path, as it is written.
    pub fn key(&self) -> &str {
        &self.key.name
    }

    /// The override's value on one line, without its quotes if it is a string.
    pub fn shown(&self) -> String {
        match &self.value.value {
            Value::Quoted(literal) => {
                unquote(literal, self.value.span).unwrap_or_else(|_| literal.clone())
            }
            _ => spell(&self.value),
        }
    }

    /// An error that shows the override's path in `campaign`. It may panic if the override is from another document.
    pub fn error(&self, campaign: &Document, cause: String, fix: &str) -> SceneError {
        campaign.sources.locate(self.key.span.fault(cause, fix))
    }
}

/// The keys along a path such as `particles[0].count`, or along the path of a `KEY=VALUE`.
pub fn key_path(key: &str) -> Vec<String> {
    let path = key.split_once('=').map_or(key, |(path, _)| path);
    split(path, 0).into_iter().map(|key| key.name).collect()
}

impl Document {
    /// Applies one more `KEY=VALUE`. It is an error if the override is malformed or its path leads nowhere.
    pub fn set(&mut self, flag: &str) -> Result<(), SceneError> {
        let source = self.sources.push("--set", flag);
        set::apply(&mut self.root, source, flag).map_err(|fault| self.sources.locate(fault))
    }

    /// Applies `settings`, which must have been read from `campaign`. It is an error if a path leads nowhere.
    pub fn adopt<'a>(
        &mut self,
        campaign: &Self,
        settings: impl IntoIterator<Item = &'a Setting>,
    ) -> Result<(), SceneError> {
        let offset = self.include(campaign);
        for Setting { key, value } in settings {
            let (mut span, mut value) = (key.span, value.clone());
            span.source += offset;
            shift(&mut value, offset);
            let keys = split(&key.name, 0).into_iter();
            let keys = keys.map(|key| Key { span, ..key }).collect();
            set::put(&mut self.root, keys, span, value)
                .map_err(|fault| self.sources.locate(fault))?;
        }
        Ok(())
    }

    /// Replaces all sources of particles, other than emitters, by the file at `path`. Errors about it point at `blame`.
    pub fn start_from(&mut self, path: &str, material: Option<&str>, blame: Place<'_>) {
        let mut span = blame.span;
        span.source += self.include(blame.document);
        let field = |name: &str, text: &str| {
            let (name, node) = (name.to_owned(), Node::bare(text.to_owned(), span));
            let key = Some(Key { name, span });
            Entry { key, node }
        };
        let fields = [field("path", path)].into_iter();
        let value = Value::Group(Group {
            name: Some("File".to_owned()),
            bracket: Bracket::Round,
            entries: (fields.chain(material.map(|name| field("material", name)))).collect(),
        });
        if let Value::Group(scene) = &mut self.root.value
            && let Some(index) = scene.position("particles")
            && let Value::Group(sources) = &mut scene.entries[index].node.value
        {
            (sources.entries).retain(|source| source.node.kind() == Some("Emit"));
            let node = Node { span, value };
            sources.entries.insert(0, Entry { key: None, node });
        }
    }

    /// Appends the texts of `other` to this document's, and returns the index of the first of them.
    fn include(&mut self, other: &Self) -> usize {
        let offset = self.sources.0.len();
        self.sources.0.extend_from_slice(&other.sources.0);
        offset
    }
}

fn shift(node: &mut Node, offset: usize) {
    node.span.source += offset;
    if let Value::Group(group) = &mut node.value {
        for entry in &mut group.entries {
            (entry.key.iter_mut()).for_each(|key| key.span.source += offset);
            shift(&mut entry.node, offset);
        }
    }
}

fn spell(node: &Node) -> String {
    let group = match &node.value {
        Value::Word(text) | Value::Quoted(text) => return text.clone(),
        Value::Group(group) => group,
    };
    let entries = group.entries.iter().map(|entry| match &entry.key {
        Some(key) if group.bracket == Bracket::Curly => {
            format!("{:?}: {}", key.name, spell(&entry.node))
        }
        Some(key) => format!("{}: {}", key.name, spell(&entry.node)),
        None => spell(&entry.node),
    });
    let inside = entries.collect::<Vec<_>>().join(", ");
    match group.bracket {
        Bracket::Square => format!("[{inside}]"),
        Bracket::Curly => format!("{{{inside}}}"),
        _ => format!("{}({inside})", group.name.as_deref().unwrap_or("")),
    }
}
