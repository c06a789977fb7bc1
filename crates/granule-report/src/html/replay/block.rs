//! Packing integers into text: as variable-length bytes (LEB128), deflated, in base 64.

use std::io::Write;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use flate2::Compression;
use flate2::write::ZlibEncoder;

#[derive(Default)]
pub(crate) struct Block {
    bytes: Vec<u8>,
}

impl Block {
    pub fn push(&mut self, mut value: u64) {
        while value >= 0x80 {
            self.bytes.push(value as u8 | 0x80);
            value >>= 7;
        }
        self.bytes.push(value as u8);
    }

    /// Adds a signed number in zigzag encoding, which keeps small ones short: 0, -1, 1, -2 become 0, 1, 2, 3.
    pub fn push_signed(&mut self, value: i64) {
        self.push(((value << 1) ^ (value >> 63)).cast_unsigned());
    }

    pub fn finish(self) -> String {
        // Nearly all the compression comes from Huffman coding, which the fastest level already does.
        let mut encoder = ZlibEncoder::new(Vec::new(), Compression::fast());
        let deflated = (encoder.write_all(&self.bytes)).and_then(|()| encoder.finish());
        BASE64_STANDARD.encode(deflated.expect("writing to memory cannot fail"))
    }
}
