//! Overrides of the form `KEY=VALUE`.

use super::parse::parse;
use super::tree::{Bracket, Entry, Fault, Group, Key, Node, Span, Value};
use crate::limits::MOST_NESTING;
use crate::wording::{shorten, suggest};

const FORM: &str = "write KEY=VALUE, as in `duration=0.5` or `materials.ore.friction=0.4`";

/// Applies the override `flag`, which is text number `source` of the document. Missing groups on its path are created.
pub(super) fn apply(root: &mut Node, source: usize, flag: &str) -> Result<(), Fault> {
    let span = |start, end| Span { source, start, end };
    let parts = flag.split_once('=');
    let Some((path, text)) = parts.filter(|(_, text)| !text.trim().is_empty()) else {
        return Err(span(0, flag.len()).fault("this override has no value", FORM));
    };
    let value = if text.contains(['(', '[', '{', '"']) {
        parse(source, flag, path.len() + 1)?
    } else {
        // A shell removes quotes, so a name or a path arrives bare.
        Node::bare(text.trim().to_owned(), span(path.len() + 1, flag.len()))
    };
    put(root, split(path, source), span(0, path.len()), value)
}

/// Replaces the value that `keys` lead to. `path` is where those keys are written, for errors.
pub(super) fn put(root: &mut Node, keys: Vec<Key>, path: Span, value: Node) -> Result<(), Fault> {
    if keys.is_empty() || keys.len() > MOST_NESTING {
        return Err(path.fault("this is not a key of a scene", FORM));
    }
    let last = keys.len() - 1;
    let mut node = root;
    for (index, key) in keys.into_iter().enumerate() {
        node = descend(node, key, index == last)?;
    }
    *node = value;
    Ok(())
}

/// Splits a path such as `a.b[0]."c.d"` into its keys.
pub(super) fn split(path: &str, source: usize) -> Vec<Key> {
    let (mut keys, mut start, mut quoted) = (Vec::new(), 0, false);
    for (end, letter) in path.char_indices().chain([(path.len(), '.')]) {
        quoted ^= letter == '"';
        if end == path.len() || (!quoted && matches!(letter, '.' | '[' | ']')) {
            let name = path[start..end].trim().trim_matches('"');
            if !name.is_empty() {
                keys.push(Key {
                    name: name.to_owned(),
                    span: Span { source, start, end },
                });
            }
            start = end + 1;
        }
    }
    keys
}

fn implied(span: Span) -> Node {
    let value = Value::Group(Group {
        name: None,
        bracket: Bracket::Implied,
        entries: Vec::new(),
    });
    Node { span, value }
}

/// The entry of `node` at `key`, added if it is absent.
fn descend(node: &mut Node, key: Key, is_last: bool) -> Result<&mut Node, Fault> {
    if node.is_none() {
        *node = implied(key.span);
    }
    let (found, name, span) = (node.describe(), shorten(&key.name), key.span);
    let no_part = |fix| span.fault(format!("{found} has no part `{name}`"), fix);
    let Value::Group(group) = &mut node.value else {
        return Err(no_part("set the whole value"));
    };
    let count = group.entries.len();
    let is_list = group.bracket == Bracket::Square || group.has_bare_values();
    let (index, key) = match key.name.parse::<usize>() {
        Ok(index) if is_list || (count == 0 && group.bracket == Bracket::Implied) => (index, None),
        Err(_) if is_list => {
            let fix = "set the whole value, or an item by its number from 0";
            return Err(no_part(fix));
        }
        _ => (group.position(&key.name).unwrap_or(count), Some(key)),
    };
    if index > count || (index == count && is_list && !is_last) {
        let fix = format!(
            "it writes {count}, counted from 0; set the whole list or vector, as in `gravity=(0, 0, -1.6)`"
        );
        return Err(span.fault(format!("the scene writes no item {index} here"), fix));
    }
    if index == count {
        // A path through an unknown name is far more likely a typing error than a new material or body.
        if group.bracket == Bracket::Curly && !is_last && count > 0 {
            let fix = suggest(&name, group.keys().map(|key| key.name.as_str()));
            return Err(span.fault(format!("nothing here is named `{name}`"), fix));
        }
        let node = implied(span);
        group.entries.push(Entry { key, node });
    }
    Ok(&mut group.entries[index].node)
}
