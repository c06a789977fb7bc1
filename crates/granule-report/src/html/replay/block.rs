//! Whole numbers packed into text: seven bits to a byte, deflated, in base 64.

use std::io::Write;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use flate2::Compression;
use flate2::write::ZlibEncoder;

#[derive(Default)]
pub(super) struct Block(Vec<u8>);

impl Block {
    pub fn push(&mut self, mut value: u64) {
        while value >= 0x80 {
            self.0.push(value as u8 | 0x80);
            value >>= 7;
        }
        self.0.push(value as u8);
    }

    /// Small numbers of either sign stay short: 0, -1, 1, -2 become 0, 1, 2, 3.
    pub fn push_signed(&mut self, value: i64) {
        self.push(((value << 1) ^ (value >> 63)).cast_unsigned());
    }

    pub fn finish(self) -> String {
        // The gain is from the bytes' frequencies, which the fastest level already has.
        let mut encoder = ZlibEncoder::new(Vec::new(), Compression::fast());
        let deflated = encoder.write_all(&self.0).and_then(|()| encoder.finish());
        BASE64_STANDARD.encode(deflated.expect("writing to memory cannot fail"))
    }
}
