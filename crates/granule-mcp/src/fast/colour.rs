//! Sorting contacts into colours, within which no two share a sphere.

use std::ops::Range;

use crate::Pair;
use crate::rows::WIDTH;

const COLOURS: usize = u64::BITS as usize;

/// Gives each contact a place, as `batch * WIDTH + lane`, and sets the batch at which each colour ends.
///
/// A contact takes the first colour that neither of its spheres has, and each colour fills whole batches. When a
/// sphere has used all 64, its remaining contacts wait for another round.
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
    let mut used = vec![0u64; spheres.len()];
    let mut next = [0u32; COLOURS + 1];
    for entry in entries.clone() {
        let pair = contacts[entry].1;
        let [first, second] =
            [pair.first(), pair.second().unwrap_or(pair.first())].map(|side| side - spheres.start);
        let (own, other) = (used[first], used[second]);
        let lowest_free = !(own | other) & (own | other).wrapping_add(1);
        (used[first], used[second]) = (own | lowest_free, other | lowest_free);
        next[lowest_free.trailing_zeros() as usize] += 1;
        places[entry] = lowest_free.trailing_zeros();
    }
    let mut batches = ends.last().copied().unwrap_or(0);
    for next in next[..COLOURS].iter_mut().take_while(|count| **count > 0) {
        batches += (std::mem::replace(next, (batches * WIDTH) as u32) as usize).div_ceil(WIDTH);
        ends.push(batches);
    }
    for entry in entries {
        let colour = places[entry] as usize;
        if colour == COLOURS {
            waiting.push(entry);
        }
        places[entry] = next[colour];
        next[colour] += 1;
    }
    waiting
}
