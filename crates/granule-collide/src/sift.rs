//! A parallel filter for tests that a processor cannot predict.

use std::ops::Range;

use crate::CHUNK;

/// Items that are tested before those that passed are copied out.
const RUN: usize = 256;

/// Replaces `kept` with the items that pass a test, in order, on all threads and without a branch for each item.
///
/// `item` gives the item at each index below `count`, and whether it passes. Mark it `#[inline(always)]`.
pub fn sift<T: Copy + Send>(
    count: usize,
    kept: &mut Vec<T>,
    item: impl Fn(usize) -> (T, bool) + Sync,
) {
    kept.clear();
    kept.reserve(count);
    append(0..count, rayon::current_num_threads(), kept, &item);
}

fn append<T: Copy + Send>(
    indices: Range<usize>,
    threads: usize,
    kept: &mut Vec<T>,
    item: &(impl Fn(usize) -> (T, bool) + Sync),
) {
    if threads > 1 && indices.len() > 8 * CHUNK {
        let (middle, threads) = (indices.start.midpoint(indices.end), threads.div_ceil(2));
        let mut later = Vec::with_capacity(indices.end - middle);
        rayon::join(
            || append(indices.start..middle, threads, kept, item),
            || append(middle..indices.end, threads, &mut later, item),
        );
        return kept.append(&mut later);
    }
    let Some(first) = indices.clone().next() else {
        return;
    };
    let mut run = [item(first).0; RUN];
    for start in indices.clone().step_by(RUN) {
        // Every item is written, and then counted in or not, without a branch.
        let mut length = 0;
        for index in start..indices.end.min(start + RUN) {
            let passes;
            (run[length % RUN], passes) = item(index);
            length += usize::from(passes);
        }
        kept.extend_from_slice(&run[..length]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_number_of_threads_keeps_what_a_filter_does() {
        let passes = |index: usize| index < 3 * RUN || index.count_ones().is_multiple_of(3);
        for threads in [1, 2, 5] {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
            let (pool, mut kept) = (pool.build().unwrap(), vec![7]);
            for count in [40 * CHUNK + 1, RUN, 1, 0] {
                pool.install(|| sift(count, &mut kept, |index| (index, passes(index))));
                assert_eq!(kept, Vec::from_iter((0..count).filter(|&at| passes(at))));
            }
        }
    }
}
