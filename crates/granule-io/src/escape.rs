//! Escaping names in CSV cells, so that spreadsheets treat them as text and they read back unchanged.

use std::borrow::Cow;

/// Whether a spreadsheet would evaluate `name`, once any guarding apostrophes are gone.
fn is_formula(name: &str) -> bool {
    name.trim_start_matches('\'')
        .starts_with(['=', '+', '-', '@', '\t', '\r'])
}

/// Escapes text for a CSV cell. It is quoted where needed, and gets a leading apostrophe if a spreadsheet would take it
/// for a formula. This crate's readers undo both.
pub fn escape_cell(name: &str) -> Cow<'_, str> {
    let guard = if is_formula(name) { "'" } else { "" };
    if name.contains([',', ';', '"', '\t', '\n', '\r']) || name.trim() != name {
        format!("\"{guard}{}\"", name.replace('"', "\"\"")).into()
    } else if guard.is_empty() {
        name.into()
    } else {
        format!("{guard}{name}").into()
    }
}

/// Removes the apostrophe that [`escape_cell`] adds, from a cell whose quotes are already gone.
pub(crate) fn unguard(cell: &str) -> &str {
    (cell.strip_prefix('\'').filter(|name| is_formula(name))).unwrap_or(cell)
}
