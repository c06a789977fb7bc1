//! A parser for the subset of XML that this crate writes: tags with attributes in double quotes.

use std::str::FromStr;

use super::RESTORE;
use crate::error::{Fault, excerpt};
use crate::text::count_line_ends;

pub(super) struct Tag<'a> {
    /// The tag's name, which begins with a slash in a closing tag.
    pub name: &'a str,
    attributes: &'a str,
    line: usize,
}

/// The tags of a text, in order. The iterator ends at a tag that is cut short.
pub(super) fn tags(text: &str) -> impl Iterator<Item = Tag<'_>> {
    let (mut rest, mut line) = (text, 1);
    std::iter::from_fn(move || {
        let (before, opened) = rest.split_once('<')?;
        let (inside, after) = opened.split_once('>')?;
        let (name, attributes) = (inside.split_once(char::is_whitespace)).unwrap_or((inside, ""));
        let start = line + count_line_ends(before.as_bytes());
        (rest, line) = (after, start + count_line_ends(inside.as_bytes()));
        Some(Tag {
            name,
            attributes,
            line: start,
        })
    })
}

impl Tag<'_> {
    pub fn fault(&self, cause: impl Into<String>) -> Fault {
        Fault::at(self.line, cause, RESTORE)
    }

    /// An attribute's value as it is spelt in the file.
    pub fn get(&self, key: &str) -> Option<&str> {
        let mut rest = self.attributes;
        loop {
            let (name, opened) = rest.split_once("=\"")?;
            let (value, after) = opened.split_once('"')?;
            if name.trim() == key {
                return Some(value);
            }
            rest = after;
        }
    }

    pub fn text(&self, key: &str) -> Result<String, Fault> {
        let spelt = (self.get(key))
            .ok_or_else(|| self.fault(format!("{} has no `{key}`", excerpt(self.name))))?;
        unescape(spelt).ok_or_else(|| self.fault(format!("`{key}` has a malformed `&` escape")))
    }

    pub fn number<T: FromStr>(&self, key: &str) -> Result<T, Fault> {
        let text = self.text(key)?;
        (text.parse()).map_err(|_| self.fault(format!("`{key}` cannot be {}", excerpt(&text))))
    }

    pub fn expect(&self, key: &str, wanted: &str) -> Result<(), Fault> {
        match self.text(key)? {
            found if found == wanted => Ok(()),
            found => Err(self.fault(format!("`{key}` is {}, not `{wanted}`", excerpt(&found)))),
        }
    }
}

fn unescape(spelt: &str) -> Option<String> {
    let mut pieces = spelt.split('&');
    let mut text = pieces.next()?.to_owned();
    for piece in pieces {
        let (entity, rest) = piece.split_once(';')?;
        text.push(match entity {
            "amp" => '&',
            "lt" => '<',
            "gt" => '>',
            "quot" => '"',
            "apos" => '\'',
            _ => char::from_u32(entity.strip_prefix('#')?.parse().ok()?)?,
        });
        text.push_str(rest);
    }
    Some(text)
}
