//! Splitting a data file into its header and its sections.

use glam::DMat3;

use super::frame_box::FrameBox;
use crate::error::{Fault, excerpt};
use crate::limits::ROWS;
use crate::number;
use crate::text::Lines;

/// The names of the sections that are read.
pub(super) const ATOMS: &str = "Atoms";
pub(super) const VELOCITIES: &str = "Velocities";
pub(super) const MOLECULES: &str = "Molecules";
pub(super) const TYPE_LABELS: &str = "Atom Type Labels";
const KNOWN: [&str; 4] = [ATOMS, VELOCITIES, MOLECULES, TYPE_LABELS];

/// A line's number, and its text without any comment.
pub(super) type Entry<'a> = (usize, &'a str);

pub(super) struct Section<'a> {
    pub(super) name: &'a str,
    /// The heading's line, and the comment on it.
    pub(super) line: usize,
    pub(super) comment: &'a str,
    entries: Vec<Entry<'a>>,
}

impl Section<'_> {
    pub(super) fn is_known(&self) -> bool {
        KNOWN.contains(&self.name)
    }
}

/// The lines of a data file, sorted by what they belong to.
pub(super) struct Layout<'a> {
    header: Vec<Entry<'a>>,
    pub(super) sections: Vec<Section<'a>>,
}

pub(super) fn without_comment(line: &str) -> &str {
    line.split('#').next().unwrap_or(line).trim()
}

pub(super) fn atom_count(line: &str) -> Option<usize> {
    line.strip_suffix("atoms")?.trim_end().parse().ok()
}

impl<'a> Layout<'a> {
    /// Splits the `lines` below the title. A file typed by hand may have a line of its header in place of the title.
    pub(super) fn split(title: Entry<'a>, lines: Lines<'a>) -> Result<Self, Fault> {
        let mut header = vec![(title.0, without_comment(title.1))];
        let mut sections = Vec::<Section<'a>>::new();
        let (mut is_in_header, mut rows) = (true, 0);
        for (line, text) in lines {
            let content = without_comment(text);
            let is_known = KNOWN.contains(&content);
            if content.starts_with(char::is_alphabetic) {
                if !is_known && (content.eq_ignore_ascii_case(VELOCITIES) || content == "Velocity")
                {
                    let cause = format!("{} is not a section", excerpt(content));
                    return Err(Fault::at(line, cause, "write `Velocities`"));
                }
                // LAMMPS skips the line under a heading, where people name the columns.
                if !is_known && (sections.last()).is_some_and(|above| above.line + 1 == line) {
                    continue;
                }
                sections.pop_if(|above| !above.is_known() && above.entries.is_empty());
                sections.push(Section {
                    name: content,
                    line,
                    comment: text.split_once('#').map_or("", |(_, comment)| comment),
                    entries: Vec::new(),
                });
                is_in_header &= !is_known;
                rows = 0;
            } else if !content.is_empty() {
                rows += 1;
                ROWS.check("the file", rows, None)?;
                // Lines of the header end with a keyword, and may follow a note that looks like a heading.
                match sections.last_mut() {
                    Some(section) if !(is_in_header && content.ends_with(char::is_alphabetic)) => {
                        section.entries.push((line, content));
                    }
                    _ => header.push((line, content)),
                }
            }
        }
        sections.pop_if(|last| !last.is_known() && last.entries.is_empty());
        Ok(Self { header, sections })
    }

    /// The declared number of atoms, and its line.
    pub(super) fn atom_count(&self) -> (usize, usize) {
        let count = |&(line, text): &Entry<'_>| Some((atom_count(text)?, line));
        (self.header.iter().rev().find_map(count)).unwrap_or((0, self.header[0].0))
    }

    /// The entries of the named section, if there is one. LAMMPS skips the line under a heading whatever it holds, but
    /// it is kept here if it begins with a number and the section would otherwise have fewer than `count` entries.
    pub(super) fn entries(&self, name: &str, count: usize) -> Option<Vec<Entry<'a>>> {
        let mut found: Option<Vec<_>> = None;
        for section in self.sections.iter().filter(|section| section.name == name) {
            let is_skipped = section.entries.first().is_some_and(|&(line, text)| {
                let is_entry =
                    text.starts_with(|first: char| first.is_ascii_digit() || first == '+');
                line == section.line + 1 && (!is_entry || section.entries.len() - 1 == count)
            });
            (found.get_or_insert_default()).extend(&section.entries[usize::from(is_skipped)..]);
        }
        found
    }

    /// The box, if the header gives one.
    pub(super) fn bounds(&self) -> Option<FrameBox> {
        let vectors = ["avec", "bvec", "cvec"].map(|keyword| self.numbers::<3>(&[keyword]));
        if let [Some(a), Some(b), Some(c)] = vectors {
            return Some(FrameBox::with_edges(DMat3::from_cols_array_2d(&[a, b, c])));
        }
        let length = |keywords| self.numbers(keywords).map(|[low, high]| high - low);
        let [xy, xz, yz] = self.numbers(&["xy", "xz", "yz"]).unwrap_or_default();
        Some(FrameBox::with_edges(DMat3::from_cols_array_2d(&[
            [length(&["xlo", "xhi"])?, 0.0, 0.0],
            [xy, length(&["ylo", "yhi"])?, 0.0],
            // A file of two dimensions need not bound z.
            [xz, yz, length(&["zlo", "zhi"]).unwrap_or(1.0)],
        ])))
    }

    /// The numbers on the line of the header that ends with `keywords`.
    fn numbers<const N: usize>(&self, keywords: &[&str]) -> Option<[f64; N]> {
        self.header.iter().rev().find_map(|&(line, text)| {
            let (mut words, mut numbers) = (text.split_whitespace(), [0.0; N]);
            for value in &mut numbers {
                *value = number::finite(words.next()?, "", line).ok()?;
            }
            words.eq(keywords.iter().copied()).then_some(numbers)
        })
    }
}
