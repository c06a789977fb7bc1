//! STL meshes, binary and ASCII.
//!
//! The word "solid" does not tell the two apart, since many binary exports begin with it. A file
//! is binary if its length is what its triangle count implies, or if it is not text.

use glam::DVec3;

use super::{EXPORT, EXPORT_AGAIN, Triangle};
use crate::error::{Fault, excerpt};
use crate::limits::TRIANGLES;
use crate::text::{self, Lines};
use crate::{foreign, number};

const HEADER_BYTES: usize = 80;
/// The size of a binary triangle: a normal, three corners, and two bytes of attributes.
const TRIANGLE_BYTES: usize = 50;

/// The length of a file without the zeros that some exporters put after the `endsolid` of ASCII STL.
pub(super) fn length_without_padding(bytes: &[u8]) -> usize {
    let length = bytes.iter().position(|&byte| byte == 0);
    let (text, padding) = bytes.split_at(length.unwrap_or(bytes.len()));
    let is_complete = || {
        let mut lines = (text.trim_ascii_end()).rsplit(|byte| matches!(byte, b'\n' | b'\r'));
        let mut words = (lines.next().unwrap_or(text)).split(u8::is_ascii_whitespace);
        words.any(|word| word.eq_ignore_ascii_case(b"endsolid"))
    };
    let is_padding = (padding.iter()).all(|&byte| byte == 0 || byte.is_ascii_whitespace());
    match is_padding && is_complete() {
        true => text.len(),
        false => bytes.len(),
    }
}

/// The declared triangle count and the bytes after it, if the file is binary.
pub(super) fn binary_body(bytes: &[u8]) -> Option<(u64, &[u8])> {
    let (count, body) = bytes.get(HEADER_BYTES..)?.split_first_chunk()?;
    let count = u64::from(u32::from_le_bytes(*count));
    let fits = count * TRIANGLE_BYTES as u64 == body.len() as u64;
    // A zero as the very last byte may be the end of a C string.
    let has_zeros = bytes[..bytes.len() - 1].contains(&0);
    // UTF-16 text and known foreign formats also hold zero bytes. The text decoder reads or names them.
    let is_other = || text::encoding(bytes).is_some() || foreign::refuse(bytes, EXPORT).is_err();
    (fits || (has_zeros && !is_other())).then_some((count, body))
}

pub(super) fn parse_binary(declared: u64, body: &[u8]) -> Result<Vec<Triangle>, Fault> {
    let (records, remainder) = body.as_chunks::<TRIANGLE_BYTES>();
    let present = records.len();
    let is_padding = |record: &[u8; TRIANGLE_BYTES]| record.iter().all(|&byte| byte == 0);
    let count = match usize::try_from(declared) {
        // Exporters that stream their output never go back to fill in the count.
        Ok(0) if remainder.is_empty() => present,
        // Some exporters pad the file with zeros to a block size.
        Ok(count) if count <= present && records[count..].iter().all(is_padding) => count,
        _ => {
            let cause = format!(
                "as binary STL it declares {declared} triangles but has room for {present}, \
                 so it is cut short, damaged or of another format"
            );
            return Err(Fault::whole_file(cause, EXPORT_AGAIN));
        }
    };
    TRIANGLES.check("the mesh", count as u64, None)?;
    let triangle = |(index, record): (usize, &[u8; TRIANGLE_BYTES])| {
        let (words, _) = record.as_chunks();
        let number = |word: usize| f64::from(f32::from_le_bytes(words[word]));
        let corners = [3, 6, 9].map(|x| DVec3::new(number(x), number(x + 1), number(x + 2)));
        if corners.iter().all(|corner| corner.is_finite()) {
            return Ok(corners);
        }
        let cause = format!("triangle {} has a corner that is not finite", index + 1);
        Err(Fault::whole_file(cause, EXPORT_AGAIN))
    };
    records[..count].iter().enumerate().map(triangle).collect()
}

pub(super) fn parse_ascii(text: &str) -> Result<Vec<Triangle>, Fault> {
    let mut words = Words {
        lines: Lines::new(text),
        rest: "",
        line: 1,
    };
    let mut triangles = Vec::new();
    while let Some(word) = words.next() {
        words.check(Some(word), "solid")?;
        words.skip_name();
        loop {
            let word = words.next();
            if is_keyword(word, "endsolid") {
                break;
            }
            // Some exporters give a solid, or the facets that follow, a colour.
            if is_keyword(word, "color") || is_keyword(word, "colour") {
                words.skip_numbers();
                continue;
            }
            // Without `endsolid` there is no telling whether triangles were lost.
            words.check(word, if word.is_some() { "facet" } else { "endsolid" })?;
            triangles.push(words.facet()?);
            TRIANGLES.check("the mesh", triangles.len() as u64, None)?;
        }
        // The name is repeated after `endsolid`. Another solid follows on that line only if line breaks were lost.
        words.skip_name();
        if !words.rest.is_empty() {
            let cause = "several solids share one line";
            let fix = "start each `solid` on a new line";
            return Err(Fault::at(words.line, cause, fix));
        }
    }
    Ok(triangles)
}

fn is_keyword(word: Option<&str>, keyword: &str) -> bool {
    word.is_some_and(|word| word.eq_ignore_ascii_case(keyword))
}

/// The words of an ASCII file, wherever its lines break.
struct Words<'a> {
    lines: Lines<'a>,
    /// What is left of the current line.
    rest: &'a str,
    line: usize,
}

impl<'a> Words<'a> {
    fn next_on_line(&mut self) -> Option<&'a str> {
        let rest = self.rest.trim_start();
        let (word, rest) = rest.split_once(char::is_whitespace).unwrap_or((rest, ""));
        self.rest = rest;
        (!word.is_empty()).then_some(word)
    }

    fn next(&mut self) -> Option<&'a str> {
        self.next_on_line().or_else(|| {
            (self.line, self.rest) = self.lines.next_filled()?;
            self.next_on_line()
        })
    }

    /// Skips a solid's name, which ends with its line or at the words `facet normal`.
    fn skip_name(&mut self) {
        loop {
            let mut ahead = self.rest.split_whitespace();
            let is_next = |keyword| is_keyword(ahead.next(), keyword);
            if ["facet", "normal"].into_iter().all(is_next) || self.next_on_line().is_none() {
                return;
            }
        }
    }

    /// Skips the numbers that come next on this line.
    fn skip_numbers(&mut self) {
        let is_number = |word: &str| !word.starts_with(char::is_alphabetic);
        while self.rest.split_whitespace().next().is_some_and(is_number) {
            self.next_on_line();
        }
    }

    fn check(&self, word: Option<&str>, keyword: &str) -> Result<(), Fault> {
        let cause = match word {
            Some(word) if word.eq_ignore_ascii_case(keyword) => return Ok(()),
            Some(word) => format!("ASCII STL has `{keyword}` here, not {}", excerpt(word)),
            None => format!("the file ends before `{keyword}`, so it may be cut short"),
        };
        Err(Fault::at(self.line, cause, EXPORT_AGAIN))
    }

    fn expect(&mut self, keyword: &str) -> Result<(), Fault> {
        let word = self.next();
        self.check(word, keyword)
    }

    /// Reads from after `facet` to after `endfacet`.
    fn facet(&mut self) -> Result<Triangle, Fault> {
        // Skip `normal` and its three values, which may be absent or not be numbers.
        let mut word = self.next();
        if is_keyword(word, "normal") {
            for _ in 0..4 {
                word = self.next();
            }
        }
        self.check(word, "outer")?;
        self.expect("loop")?;
        let mut corners = [DVec3::ZERO; 3];
        for corner in &mut corners {
            self.expect("vertex")?;
            for axis in 0..3 {
                let Some(word) = self.next() else {
                    let cause = "the file ends in a vertex";
                    return Err(Fault::at(self.line, cause, EXPORT_AGAIN));
                };
                corner[axis] = number::finite(word, "a vertex coordinate", self.line)?;
            }
        }
        self.expect("endloop")?;
        self.expect("endfacet")?;
        Ok(corners)
    }
}
