//! Reading a text file a block of lines at a time, for files that may be larger than the memory.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use encoding_rs::{Decoder, DecoderResult, UTF_8};

use crate::error::{Fault, ReadError};
use crate::gzip::{self, Unpacker};
use crate::limits::LINE_BYTES;
use crate::text::{self, EXPORT_TABLE, Lines};

const BLOCK_BYTES: usize = 1 << 16;

/// How much text [`TextStream::look_ahead`] provides. It bounds the titles above a header, and a quoted field with line
/// breaks.
const AHEAD_BYTES: usize = 1 << 20;

/// One line of a text file, counted from 1, for showing beside an error. The file is not read whole. Returns `None` if
/// it has no such line, or cannot be read that far.
pub fn read_line(path: impl AsRef<Path>, number: usize) -> Option<String> {
    let mut stream = TextStream::open(path.as_ref()).ok()?;
    while stream.extend().ok()? {
        if let Some((_, line)) = stream.lines().find(|line| line.0 == number) {
            return Some(line.to_owned());
        }
        stream.consume(0, stream.next_line);
    }
    None
}

enum Source {
    Plain(BufReader<File>),
    Packed(Box<Unpacker<BufReader<File>>>),
}

/// A window that moves over a text file, and always holds whole lines. It reads the same forms as
/// [`read_text`](crate::read_text).
pub(crate) struct TextStream {
    source: Source,
    /// Set if the file is UTF-16.
    utf16: Option<Decoder>,
    is_marked_utf8: bool,
    is_at_start: bool,
    is_at_end: bool,
    /// The bytes of a line whose end has not been read yet.
    partial_line: Vec<u8>,
    window: String,
    /// The number of bytes at the start of the window that are done with.
    consumed: usize,
    /// The numbers of the first line that is not consumed, and of the first that is not yet in the window.
    first_line: usize,
    next_line: usize,
}

impl TextStream {
    /// Opens a file. The window is empty at first.
    pub(crate) fn open(path: &Path) -> Result<Self, ReadError> {
        let size = text::require_file(path)?;
        let failed = |cause| ReadError::io(path, cause);
        let mut file = BufReader::new(File::open(path).map_err(failed)?);
        let source = match file.fill_buf().map_err(failed)?.starts_with(gzip::MAGIC) {
            true => Source::Packed(Box::new(Unpacker::new(file, size))),
            false => Source::Plain(file),
        };
        Ok(Self {
            source,
            utf16: None,
            is_marked_utf8: false,
            is_at_start: true,
            is_at_end: false,
            partial_line: Vec::new(),
            window: String::new(),
            consumed: 0,
            first_line: 1,
            next_line: 1,
        })
    }

    /// The lines of the window that are not consumed.
    pub(crate) fn lines(&self) -> Lines<'_> {
        Lines {
            rest: &self.window[self.consumed..],
            number: self.first_line,
        }
    }

    /// Consumes all but the last `left` bytes of the window, which begin with the line `number`.
    pub(crate) fn consume(&mut self, left: usize, number: usize) {
        (self.consumed, self.first_line) = (self.window.len() - left, number);
    }

    /// Extends the window until it holds a long stretch of text, or the rest of the file.
    pub(crate) fn look_ahead(&mut self) -> Result<(), Fault> {
        while self.lines().rest.len() < AHEAD_BYTES && self.extend()? {}
        Ok(())
    }

    /// Adds the next block's lines to the window. Returns `false` if the file had ended already.
    pub(crate) fn extend(&mut self) -> Result<bool, Fault> {
        if self.is_at_end {
            return Ok(false);
        }
        // Waiting until half is consumed keeps the cost of moving the rest linear in the file's size.
        if 2 * self.consumed >= self.window.len() {
            self.window.drain(..std::mem::take(&mut self.consumed));
        }
        let block = self.read_block()?;
        // A carriage return at the very end may be the first half of a line end.
        let searched = block.strip_suffix(b"\r").unwrap_or(&block);
        let last_end = (searched.iter()).rposition(|byte| matches!(byte, b'\n' | b'\r'));
        let whole = match self.is_at_end {
            true => block.len(),
            false => last_end.map_or(0, |end| end + 1),
        };
        if whole > 0 || self.is_at_end {
            let mut bytes = std::mem::take(&mut self.partial_line);
            bytes.extend(&block[..whole]);
            self.add_lines(bytes)?;
        }
        self.partial_line.extend(&block[whole..]);
        let length = self.partial_line.len() as u64;
        LINE_BYTES.check("this line", length, Some(self.next_line))?;
        Ok(true)
    }

    /// The next bytes of the file, unpacked, and converted to UTF-8 if they are UTF-16.
    fn read_block(&mut self) -> Result<Vec<u8>, Fault> {
        let mut block = Vec::new();
        match &mut self.source {
            Source::Packed(packed) => packed.append(BLOCK_BYTES as u64, &mut block)?,
            Source::Plain(file) => {
                let outcome = file.take(BLOCK_BYTES as u64).read_to_end(&mut block);
                outcome.map_err(|cause| {
                    Fault::whole_file(format!("cannot read it: {cause}"), "check its disk")
                })?;
            }
        }
        self.is_at_end = block.len() < BLOCK_BYTES;
        if std::mem::take(&mut self.is_at_start) {
            text::refuse_other_kinds(&block, EXPORT_TABLE)?;
            match text::encoding(&block) {
                Some((encoding, _)) if encoding == UTF_8 => self.is_marked_utf8 = true,
                Some((encoding, _)) => {
                    self.utf16 = Some(encoding.new_decoder_without_bom_handling());
                }
                None => {}
            }
        }
        if let Some(decoder) = &mut self.utf16 {
            // Two bytes become at most three, and the last block may have left part of a character.
            let mut text = String::with_capacity(2 * block.len() + 16);
            match decoder.decode_to_string_without_replacement(&block, &mut text, self.is_at_end) {
                (DecoderResult::InputEmpty, _) => block = text.into_bytes(),
                _ => return Err(text::damaged_utf16()),
            }
        }
        // A file of zeros has no line ends, and should not be refused for that.
        text::refuse_zeros(&block[..block.len().saturating_sub(1)], EXPORT_TABLE)?;
        Ok(block)
    }

    fn add_lines(&mut self, bytes: Vec<u8>) -> Result<(), Fault> {
        let decoded = text::from_bytes(bytes, self.is_marked_utf8, self.next_line)?;
        let mut rest = decoded.as_str();
        if self.next_line == 1 {
            rest = rest.trim_start_matches('\u{feff}');
        }
        if self.is_at_end {
            rest = text::without_end_mark(rest);
        }
        text::refuse_zeros(rest.as_bytes(), EXPORT_TABLE)?;
        let number = self.next_line;
        for (number, line) in (Lines { rest, number }) {
            LINE_BYTES.check("this line", line.len() as u64, Some(number))?;
            self.next_line = number + 1;
        }
        self.window.push_str(rest);
        Ok(())
    }
}
