//! Unpacking gzip, with a bound on the size of the result.

use std::io::{self, BufRead, ErrorKind, Read};

use flate2::bufread::GzDecoder;

use crate::error::Fault;
use crate::limits::FILE_BYTES;

/// The two bytes that identify gzip, and the code of its only compression method.
pub(crate) const MAGIC: &[u8] = b"\x1f\x8b\x08";

/// The greatest compression ratio that is accepted. Numbers as text reach 3 to 30. A run of one byte reaches 1,000,
/// with which a small file could fill the memory.
const MOST_GROWTH: u64 = 100;

/// Up to this many unpacked bytes, any compression ratio is accepted.
const HARMLESS: u64 = 64 << 20;

/// Unpacks the members of a gzip file one after another, as `gunzip` does.
pub(crate) struct Unpacker<R> {
    /// The member that is being read, or `None` after the last.
    member: Option<GzDecoder<R>>,
    /// The number of bytes that may still be unpacked.
    room: u64,
}

impl<R: BufRead> Unpacker<R> {
    pub(crate) fn new(packed: R, packed_bytes: u64) -> Self {
        Self {
            member: Some(GzDecoder::new(packed)),
            room: HARMLESS.max(packed_bytes.saturating_mul(MOST_GROWTH)),
        }
    }

    /// Appends `wanted` bytes to `content`, or fewer if the file ends.
    pub(crate) fn append(&mut self, wanted: u64, content: &mut Vec<u8>) -> Result<(), Fault> {
        let mut left = wanted;
        while let Some(member) = self.member.as_mut().filter(|_| left > 0) {
            let mut part = member.take(left.min(self.room.saturating_add(1)));
            let count = part.read_to_end(content).map_err(damaged)? as u64;
            self.room = self.room.checked_sub(count).ok_or_else(|| {
                Fault::whole_file(
                    format!("it unpacks to over {MOST_GROWTH} times its size, which is the limit"),
                    "if it is the right file, unpack it with `gunzip` first",
                )
            })?;
            left -= count;
            if let Some(ended) = self.member.take_if(|_| left > 0) {
                self.member = next_member(ended.into_inner()).map_err(damaged)?;
            }
        }
        Ok(())
    }
}

/// The member that `rest` begins with, if any. Tapes and some transfers pad the last member with zeros.
fn next_member<R: BufRead>(mut rest: R) -> io::Result<Option<GzDecoder<R>>> {
    if rest.fill_buf()?.first().is_some_and(|&byte| byte != 0) {
        return Ok(Some(GzDecoder::new(rest)));
    }
    match rest.bytes().find(|byte| !matches!(byte, Ok(0))) {
        Some(byte) => byte.and(Err(io::Error::other("there are zeros between its parts"))),
        None => Ok(None),
    }
}

fn damaged(error: io::Error) -> Fault {
    let cause = match error.kind() {
        ErrorKind::UnexpectedEof => "its gzip data is cut short".to_owned(),
        _ => format!("its gzip data cannot be unpacked: {error}"),
    };
    Fault::whole_file(cause, "copy or pack it again, once it is written in full")
}

/// The whole content of a gzip file.
pub(crate) fn unpack(packed: &[u8]) -> Result<Vec<u8>, Fault> {
    let mut content = Vec::new();
    Unpacker::new(packed, packed.len() as u64).append(FILE_BYTES.effective() + 1, &mut content)?;
    FILE_BYTES.check("unpacked, the file", content.len() as u64, None)?;
    Ok(content)
}
