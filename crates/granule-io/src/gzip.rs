//! Unpacking gzip, with a bound on the size of the result.

use std::io::{ErrorKind, Read};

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

/// Unpacks all the members of a gzip file and concatenates them, as `gunzip` does.
pub(crate) fn unpack(packed: &[u8]) -> Result<Vec<u8>, Fault> {
    let plausible = HARMLESS.max(MOST_GROWTH * packed.len() as u64);
    let most = plausible.min(FILE_BYTES.effective());
    let (mut rest, mut content) = (packed, Vec::new());
    // Tapes and some transfers pad the last member with zeros.
    while rest.iter().any(|&byte| byte != 0) {
        let room = most + 1 - content.len() as u64;
        let mut member = GzDecoder::new(&mut rest).take(room);
        member.read_to_end(&mut content).map_err(|error| {
            let cause = match error.kind() {
                ErrorKind::UnexpectedEof => "its gzip data is cut short".to_owned(),
                _ => format!("its gzip data cannot be unpacked: {error}"),
            };
            Fault::whole_file(cause, "copy or pack it again, once it is written in full")
        })?;
        FILE_BYTES.check("unpacked, the file", content.len() as u64, None)?;
        if content.len() as u64 > plausible {
            return Err(Fault::whole_file(
                format!("it unpacks to over {MOST_GROWTH} times its size, which is the limit"),
                "if it is the right file, unpack it with `gunzip` first",
            ));
        }
    }
    Ok(content)
}
