//! Sorting contacts into colours, within which no two share a sphere.

use std::ops::Range;

use crate::Pair;
use crate::rows::WIDTH;

const COLOURS: usize = u64::BITS as usize;

/// Returns each contact's place, as `batch * WIDTH + lane`, and sets `ends` to the batch at which each colour ends.
///
/// A contact takes the first colour that neither of its spheres has, and each colour fills whole batches. When a sphere
/// has used all 64, its remaining contacts wait for another round.
pub(super) fn colour(
    contacts: &[(u32, Pair)],
    spheres: Range<usize>,
    ends: &mut Vec<usize>,
) -> Vec<u32> {
    ends.clear();
    let mut places = vec![0; contacts.len()];
    let mut waiting = round(contacts, 0..contacts.len(), &spheres, &mut places, ends);
    while !waiting.is_empty() {
        waiting = round(contacts, waiting.into_iter(), &spheres, &mut places, ends);
    }
    places
}

/// Places as many of the `entries` as 64 colours hold, and returns the rest.
fn round(
    contacts: &[(u32, Pair)],
    entries: impl ExactSizeIterator<Item = usize> + Clone,
    spheres: &Range<usize>,
    places: &mut [u32],
    ends: &mut Vec<usize>,
) -> Vec<usize> {
    let mut waiting = Vec::new();
    if entries.len() == 0 {
        return waiting;
    }
    let (mut used, mut counts) = (vec![0u64; spheres.len()], [0u32; COLOURS + 1]);
    let mut colours = vec![0u8; entries.len()];
    for (entry, colour) in entries.clone().zip(&mut colours) {
        let pair = contacts[entry].1;
        let [first, second] =
            [pair.first(), pair.second().unwrap_or(pair.first())].map(|side| side - spheres.start);
        let (own, other) = (used[first], used[second]);
        let lowest_free = !(own | other) & (own | other).wrapping_add(1);
        (used[first], used[second]) = (own | lowest_free, other | lowest_free);
        let count = &mut counts[lowest_free.trailing_zeros() as usize];
        (*colour, places[entry]) = (lowest_free.trailing_zeros() as u8, *count);
        *count += 1;
    }
    let (mut batches, mut starts) = (ends.last().copied().unwrap_or(0), [0; COLOURS]);
    let counts = counts.into_iter().take_while(|&count| count > 0);
    for (start, count) in starts.iter_mut().zip(counts) {
        *start = (batches * WIDTH) as u32;
        batches += (count as usize).div_ceil(WIDTH);
        ends.push(batches);
    }
    for (entry, colour) in entries.zip(colours) {
        match starts.get(usize::from(colour)) {
            Some(start) => places[entry] += start,
            None => waiting.push(entry),
        }
    }
    waiting
}
