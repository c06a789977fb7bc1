//! A parallel filter for tests that a processor cannot predict.

use rayon::prelude::*;

use crate::CHUNK;

/// Replaces `kept` with the items that pass, in order. `item` gives the one at each index below `count`, and whether
/// it passes. Every item is written, and then counted in or not, without a branch. `item` should be inlined by force.
pub(crate) fn sift<T: Copy + Send>(
    count: usize,
    kept: &mut Vec<T>,
    item: impl Fn(usize) -> (T, bool) + Sync,
) {
    if count == 0 {
        return kept.clear();
    }
    kept.resize(count, item(0).0);
    let chunks = kept.par_chunks_mut(CHUNK).enumerate().with_min_len(4);
    let lengths: Vec<usize> = chunks
        .map(|(chunk, items)| {
            let mut length = 0;
            for index in chunk * CHUNK..chunk * CHUNK + items.len() {
                let passes;
                (items[length], passes) = item(index);
                length += usize::from(passes);
            }
            length
        })
        .collect();
    let total = lengths
        .into_iter()
        .enumerate()
        .fold(0, |total, (chunk, length)| {
            kept.copy_within(chunk * CHUNK..chunk * CHUNK + length, total);
            total + length
        });
    kept.truncate(total);
}
