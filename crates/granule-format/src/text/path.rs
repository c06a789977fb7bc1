//! The backslashes in a quoted path, which are mostly the separators of Windows and sometimes escapes.

/// The path that the text between plain quotes stands for, with `/` between folders. `\"`, `\'` and `\u{e9}` are
/// escapes. Any other backslash, or pair of them, is a separator, since `\n` and `\t` begin many names.
pub(super) fn unescape(content: &str) -> String {
    let (mut path, mut rest, mut has_single) = (String::new(), content, false);
    while let Some((before, after)) = rest.split_once('\\') {
        let (letter, length) = match after.chars().next() {
            Some('\\') => ('/', 1),
            Some(quote @ ('"' | '\'')) => (quote, 1),
            _ => code_point(after).unwrap_or(('/', 0)),
        };
        has_single |= length == 0;
        path.push_str(before);
        path.push(letter);
        rest = &after[length..];
    }
    // If other backslashes are single, a leading pair begins a Windows network path, and is not an escape.
    let is_network = has_single && content.starts_with(r"\\");
    format!("{}{path}{rest}", if is_network { "/" } else { "" })
}

/// The character that `text` begins with in the form `u{e9}`, and the length of that form.
fn code_point(text: &str) -> Option<(char, usize)> {
    let inside = text.strip_prefix("u{")?;
    let (digits, after) = inside.split_at(inside.bytes().take_while(u8::is_ascii_hexdigit).count());
    let after = after.strip_prefix('}')?;
    let letter = char::from_u32(u32::from_str_radix(digits, 16).ok()?)?;
    Some((letter, text.len() - after.len()))
}
