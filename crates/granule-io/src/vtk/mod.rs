//! VTK XML files for ParaView.

mod collection;
mod image;
mod polydata;
mod read;

pub use collection::Collection;
pub use image::write_image;
pub use polydata::{Array, write_points, write_segments, write_triangles};
pub use read::{CollectionEntry, PolyData, read_collection, read_polydata};

/// Escapes `text` for use as the value of an XML attribute in double quotes.
fn attribute(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for letter in text.chars() {
        match letter {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            // A parser would turn these into spaces.
            '\t' | '\n' | '\r' => escaped.push_str(&format!("&#{};", u32::from(letter))),
            // XML 1.0 has no way to spell these.
            '\0'..='\u{1f}' | '\u{fffe}' | '\u{ffff}' => escaped.push(char::REPLACEMENT_CHARACTER),
            _ => escaped.push(letter),
        }
    }
    escaped
}
