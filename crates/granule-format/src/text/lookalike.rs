//! Characters that word processors put in place of plain ones. They are hard to see, so errors name them.

use super::tree::{Fault, Span};

pub(super) const STRAIGHTEN: &str = "put text in straight double quotes, `\"like this\"`";

/// Refuses a number or a bare name, written at `span`, that holds such a character.
pub(super) fn refuse_in_word(word: &str, span: Span) -> Result<(), Fault> {
    for letter in word.chars() {
        let (what, fix) = match letter {
            '\u{2010}'..='\u{2015}' | '\u{2212}' => ("a typographic dash", "type `-` in its place"),
            '\u{ad}'
            | '\u{200b}'..='\u{200f}'
            | '\u{202a}'..='\u{202e}'
            | '\u{2060}'
            | '\u{feff}' => (
                "an invisible character",
                "delete this part of the line and type it again",
            ),
            '„' | '«' | '»' => ("a typographic quote", STRAIGHTEN),
            '\u{ff01}'..='\u{ff5e}' => {
                ("a full-width character", "type the plain one in its place")
            }
            _ => continue,
        };
        let cause = format!("this holds {what}, U+{:04X}", u32::from(letter));
        return Err(span.fault(cause, fix));
    }
    Ok(())
}

/// Moves a `fault` to a curly quote in the same line, if that left a string open. A string that opens with a straight
/// quote and closes with a curly one runs on, so the parser stumbles only later.
pub(super) fn curly_quote(fault: Fault, text: &str) -> Fault {
    let Some(span) = fault.span.filter(|_| fault.fix != STRAIGHTEN) else {
        return fault;
    };
    let start = text[..span.start].rfind('\n').map_or(0, |end| end + 1);
    let line = text[start..].lines().next().unwrap_or("");
    let code = line.split("//").next().unwrap_or(line);
    match code.find(['“', '”']) {
        Some(at) if code.matches('"').count() % 2 == 1 => {
            let (start, end) = (start + at, start + at + '”'.len_utf8());
            Span { start, end, ..span }.fault("this quote is curly, so it ends no text", STRAIGHTEN)
        }
        _ => fault,
    }
}
