//! From RON text to a tree.

use std::collections::HashSet;

use super::lookalike;
use super::tree::{Bracket, Entry, Fault, Group, Key, Node, Span, Value, unquote};
use crate::limits::MOST_NESTING;
use crate::wording::shorten;

/// Parses the one value that `text` holds from byte `start` on.
pub(super) fn parse(source: usize, text: &str, start: usize) -> Result<Node, Fault> {
    let mut parser = Parser {
        source,
        text,
        at: start,
        last_end: start,
    };
    if let Some(at) = text.find('\u{1b}') {
        let fix = "remove the codes, or copy the scene from its file and not from a terminal";
        let escape = parser.span(at, at + 1);
        return Err(escape.fault("the text holds a terminal's colour codes", fix));
    }
    parser.skip_blanks()?;
    // RON's `#![enable(...)]` lines switch on spellings that are accepted here in any case.
    while parser.rest().starts_with("#![") {
        let rest = parser.rest();
        parser.at += rest.find(']').map_or(rest.len(), |end| end + 1);
        parser.skip_blanks()?;
    }
    if parser.rest().is_empty() {
        let fix = "write `Scene(...)`; `granule example collapse` prints one to start from";
        let beginning = parser.span(start, start);
        return Err(beginning.fault("there is nothing to read here", fix));
    }
    let node = (parser.value(0)).map_err(|fault| lookalike::curly_quote(fault, text))?;
    match parser.peek() {
        None => Ok(node),
        Some(':') => Err(node.span.fault(
            "this key is outside any brackets",
            "put `Scene(` and `)` around the keys",
        )),
        Some(_) => Err(parser.unexpected(
            "nothing more",
            "remove it, or look above for one closing bracket too many",
        )),
    }
}

struct Parser<'a> {
    source: usize,
    text: &'a str,
    /// The byte offset at which the next token starts.
    at: usize,
    /// The byte offset at which the last token ended.
    last_end: usize,
}

impl<'a> Parser<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    fn span(&self, start: usize, end: usize) -> Span {
        let source = self.source;
        Span { source, start, end }
    }

    /// Consumes a token of `length` bytes and the blanks after it.
    fn take(&mut self, length: usize) -> Result<&'a str, Fault> {
        let token = &self.rest()[..length];
        self.at += length;
        self.last_end = self.at;
        self.skip_blanks()?;
        Ok(token)
    }

    fn skip_blanks(&mut self) -> Result<(), Fault> {
        loop {
            let rest = self.rest().trim_start();
            self.at = self.text.len() - rest.len();
            if rest.starts_with("//") {
                self.at += rest.find('\n').unwrap_or(rest.len());
            } else if rest.starts_with("/*") {
                let opening = self.span(self.at, self.at + 2);
                let unclosed = || opening.fault("this comment never ends", "close it with `*/`");
                self.at += block_comment_length(rest).ok_or_else(unclosed)?;
            } else {
                return Ok(());
            }
        }
    }

    fn unexpected(&self, wanted: &str, fix: &str) -> Fault {
        let Some(letter) = self.peek() else {
            let end = self.span(self.last_end, self.last_end);
            return end.fault(format!("expected {wanted}, but the text ends"), fix);
        };
        let fix = match letter {
            '#' => "comments begin with `//`",
            '=' => "write `key: value`, with a colon",
            ';' => "separate values with commas",
            '\'' | '‘' | '’' | '“' | '”' => lookalike::STRAIGHTEN,
            _ => fix,
        };
        let length = word_length(self.rest()).max(letter.len_utf8());
        let found = shorten(&self.rest()[..length]);
        self.span(self.at, self.at + length)
            .fault(format!("expected {wanted}, found `{found}`"), fix)
    }

    fn value(&mut self, depth: usize) -> Result<Node, Fault> {
        let start = self.at;
        let value = if let Some(length) = self.string_length()? {
            Value::Quoted(self.take(length)?.to_owned())
        } else {
            let word = self.take(word_length(self.rest()))?;
            lookalike::refuse_in_word(word, self.span(start, self.last_end))?;
            let name = (word.starts_with(char::is_alphabetic)).then(|| word.to_owned());
            match self.peek() {
                Some('(') if word.is_empty() || name.is_some() => {
                    self.group(name, Bracket::Round, ')', depth)?
                }
                _ if !word.is_empty() => Value::Word(word.to_owned()),
                Some('[') => self.group(None, Bracket::Square, ']', depth)?,
                Some('{') => self.group(None, Bracket::Curly, '}', depth)?,
                _ => {
                    let fix = "write a value here, or remove the comma or key before";
                    return Err(self.unexpected("a value", fix));
                }
            }
        };
        Ok(match value {
            Value::Group(mut group)
                if group.name.as_deref() == Some("Some")
                    && group.has_bare_values()
                    && group.entries.len() == 1 =>
            {
                group.entries.remove(0).node
            }
            value => Node {
                span: self.span(start, self.last_end),
                value,
            },
        })
    }

    /// The length of the plain or raw string that begins here, if one does.
    fn string_length(&self) -> Result<Option<usize>, Fault> {
        let rest = self.rest();
        let raw = (rest.strip_prefix('r')).map(|after| after.trim_start_matches('#'));
        let Some(content) = raw.unwrap_or(rest).strip_prefix('"') else {
            return Ok(None);
        };
        let opening = rest.len() - content.len();
        let closing = format!("\"{}", "#".repeat(opening.saturating_sub(2)));
        // No name or path holds a line break, so a missing quote is reported on its own line.
        let mut letters = (content.char_indices()).take_while(|&(_, letter)| letter != '\n');
        while let Some((index, letter)) = letters.next() {
            if letter == '\\' && raw.is_none() {
                letters.next();
            } else if content[index..].starts_with(&closing) {
                return Ok(Some(opening + index + closing.len()));
            }
        }
        let string = self.span(self.at, self.text.len());
        Err(string.fault("this string does not end on its line", "close it with `\"`"))
    }

    fn group(
        &mut self,
        name: Option<String>,
        bracket: Bracket,
        closing: char,
        depth: usize,
    ) -> Result<Value, Fault> {
        let opening = self.span(self.at, self.at + 1);
        if depth >= MOST_NESTING {
            let cause = format!("brackets nest more than {MOST_NESTING} deep");
            return Err(opening.fault(cause, "remove the extra brackets"));
        }
        self.take(1)?;
        let mut group = Group {
            name,
            bracket,
            entries: Vec::new(),
        };
        let mut names = HashSet::new();
        let mut separated = true;
        while self.peek() != Some(closing) {
            if self.peek().is_none() {
                let fix = format!("add the missing `{closing}`");
                return Err(opening.fault("this bracket is never closed", fix));
            }
            if matches!(self.peek(), Some(')' | ']' | '}')) {
                let line = self.text[..opening.start].matches('\n').count() + 1;
                let fix = format!("close the bracket that opens on line {line} first");
                return Err(self.unexpected(&format!("`{closing}`"), &fix));
            }
            if !separated {
                return Err(self.missing_comma(closing));
            }
            let entry = self.entry(bracket, depth)?;
            check_entry(&group, &entry, &mut names)?;
            group.entries.push(entry);
            separated = self.peek() == Some(',');
            if separated {
                self.take(1)?;
            }
        }
        self.take(1)?;
        group.entries.shrink_to_fit();
        Ok(Value::Group(group))
    }

    fn missing_comma(&self, closing: char) -> Fault {
        let on_next_line = self.text[self.last_end..self.at].contains('\n');
        if on_next_line && !self.rest().starts_with('#') {
            let end = self.span(self.last_end, self.last_end);
            return end.fault("a comma is missing after this value", "add `,` here");
        }
        let fix =
            "put a comma between values; numbers are plain SI values, with no unit or arithmetic";
        self.unexpected(&format!("`,` or `{closing}`"), fix)
    }

    fn entry(&mut self, bracket: Bracket, depth: usize) -> Result<Entry, Fault> {
        let node = self.value(depth + 1)?;
        if self.peek() != Some(':') {
            if bracket == Bracket::Curly {
                return Err(self.unexpected("`:`", "write each entry as `\"name\": value`"));
            }
            return Ok(Entry { key: None, node });
        }
        let (span, found) = (node.span, node.describe());
        let name = match (node.value, bracket) {
            (Value::Word(word), Bracket::Round) => word,
            (Value::Quoted(literal), Bracket::Curly) => unquote(&literal, span)?,
            (_, Bracket::Curly) => {
                let fix = "names in `{...}` need double quotes, and fields go in `(...)`";
                return Err(span.fault(format!("{found} is not a quoted name"), fix));
            }
            (_, Bracket::Round) => {
                let fix = "fields in `(...)` have no quotes, and names go in `{...}`; is a `)` missing above?";
                return Err(span.fault(format!("{found} is not the name of a field"), fix));
            }
            _ => {
                let fix = "fields go in `(...)` and names in `{...}`; is a `]` missing above?";
                return Err(span.fault(format!("a list cannot have a key such as {found}"), fix));
            }
        };
        self.take(1)?;
        Ok(Entry {
            key: Some(Key { name, span }),
            node: self.value(depth + 1)?,
        })
    }
}

/// Refuses a key that is repeated, and a mixture of entries with and without keys.
fn check_entry(group: &Group, entry: &Entry, names: &mut HashSet<String>) -> Result<(), Fault> {
    match &entry.key {
        Some(key) if !names.insert(key.name.clone()) => Err(key.span.fault(
            format!("`{}` is given twice", shorten(&key.name)),
            "remove or rename one of the two",
        )),
        Some(key) if group.has_bare_values() => Err(key.span.fault(
            format!("`{}` follows a value that has no key", shorten(&key.name)),
            "write every field as `key: value`, and check that the brackets before it are closed",
        )),
        None if group.has_keys() => Err(entry.node.span.fault(
            format!("{} has no key", entry.node.describe()),
            "write `key: value`; a decimal number takes a point, and a vector takes round brackets",
        )),
        _ => Ok(()),
    }
}

fn word_length(text: &str) -> usize {
    let ends = |&(index, letter): &(usize, char)| {
        letter.is_whitespace()
            || "()[]{},:;=#\"'‘’“”".contains(letter)
            || text[index..].starts_with("//")
            || text[index..].starts_with("/*")
    };
    text.char_indices()
        .find(ends)
        .map_or(text.len(), |(index, _)| index)
}

/// The length in bytes of the block comment that `text` begins with, if it ends. Block comments nest.
fn block_comment_length(text: &str) -> Option<usize> {
    let (mut depth, mut at) = (0_usize, 0);
    loop {
        match text.as_bytes().get(at..at + 2)? {
            b"/*" => (depth, at) = (depth + 1, at + 2),
            b"*/" if depth == 1 => return Some(at + 2),
            b"*/" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
}
