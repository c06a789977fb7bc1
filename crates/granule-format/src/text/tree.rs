//! The tree of a parsed text, in which every value has its position.

use crate::wording::shorten;

/// A range of bytes in the scene's text (source 0) or in an override (source 1 and up).
#[derive(Clone, Copy, Debug)]
pub(super) struct Span {
    pub source: usize,
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn is_override(self) -> bool {
        self.source > 0
    }

    pub fn fault(self, cause: impl Into<String>, fix: impl Into<String>) -> Fault {
        Fault {
            cause: cause.into(),
            fix: fix.into(),
            span: Some(self),
        }
    }
}

/// An error whose position is not yet turned into a line.
#[derive(Debug, thiserror::Error)]
#[error("{cause}")]
pub(super) struct Fault {
    pub cause: String,
    pub fix: String,
    pub span: Option<Span>,
}

#[derive(Clone, Debug)]
pub(super) struct Node {
    pub span: Span,
    pub value: Value,
}

#[derive(Clone, Debug)]
pub(super) enum Value {
    /// A number, a boolean or a bare name.
    Word(String),
    /// A string as written, quotes included.
    Quoted(String),
    Group(Group),
}

#[derive(Clone, Debug)]
pub(super) struct Group {
    /// The word before the bracket, as in `Box(...)`.
    pub name: Option<String>,
    pub bracket: Bracket,
    /// Either all entries have keys, or none has.
    pub entries: Vec<Entry>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Bracket {
    Round,
    Square,
    Curly,
    /// The group is not written, but was created for an override's path. It is accepted as any kind of bracket.
    Implied,
}

#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub key: Option<Key>,
    pub node: Node,
}

#[derive(Clone, Debug)]
pub(super) struct Key {
    pub name: String,
    pub span: Span,
}

impl Group {
    pub fn keys(&self) -> impl Iterator<Item = &Key> {
        self.entries.iter().filter_map(|entry| entry.key.as_ref())
    }

    pub fn position(&self, name: &str) -> Option<usize> {
        self.keys().position(|key| key.name == name)
    }

    pub fn has_keys(&self) -> bool {
        matches!(self.entries.first(), Some(Entry { key: Some(_), .. }))
    }

    pub fn has_bare_values(&self) -> bool {
        matches!(self.entries.first(), Some(Entry { key: None, .. }))
    }
}

impl Node {
    /// A number or a name without quotes.
    pub fn bare(word: String, span: Span) -> Self {
        let value = Value::Word(word);
        Self { span, value }
    }

    /// The word before the value's bracket, such as `Box` in `Box(...)`.
    pub fn kind(&self) -> Option<&str> {
        self.group()?.name.as_deref()
    }

    pub fn group(&self) -> Option<&Group> {
        match &self.value {
            Value::Group(group) => Some(group),
            _ => None,
        }
    }

    pub fn word(&self) -> Option<&str> {
        match &self.value {
            Value::Word(word) => Some(word),
            _ => None,
        }
    }

    pub fn is_none(&self) -> bool {
        self.word() == Some("None")
    }

    /// A short form of the value for a message, such as `Box(...)`.
    pub fn describe(&self) -> String {
        match &self.value {
            Value::Word(text) | Value::Quoted(text) => format!("`{}`", shorten(text)),
            Value::Group(group) => match group.bracket {
                Bracket::Round => format!("`{}(...)`", shorten(self.kind().unwrap_or(""))),
                Bracket::Square => "`[...]`".into(),
                Bracket::Curly => "`{...}`".into(),
                Bracket::Implied => "something with parts".into(),
            },
        }
    }
}

/// The content of a quoted string, with its escapes resolved.
pub(super) fn unquote(literal: &str, span: Span) -> Result<String, Fault> {
    let cause = "this string has a backslash that begins no known escape";
    ron::from_str(literal).map_err(|_| span.fault(cause, r"write `\\` for a backslash"))
}
