//! Storage for the values that contacts keep from one step to the next.

use std::hint::select_unpredictable;

/// The number of links that one SIMD comparison covers. Hardly any particle owns more.
const WINDOW: usize = 8;

/// Marks a free slot in `others`, into which the preceding owner's links can grow.
const SPARE: u32 = u32::MAX;

/// A value for each link between two numbered things, such as the contact impulses that warm-start the next solve.
///
/// A link leads from its *owner* to an *other* side, and is found only under its owner. Both are numbers below
/// `u32::MAX`. An owner's links are contiguous in memory, so recording them takes one pass and a lookup one SIMD
/// comparison. Memory grows with the highest owner's number, so the numbers should have few gaps.
///
/// ```
/// let mut impulses = granule_contact::Network::default();
/// impulses.insert(0, 7, 1.5);
/// assert_eq!((*impulses.get(0, 7), *impulses.get(7, 0)), (1.5, 0.0));
/// ```
#[derive(Clone, Debug)]
pub struct Network<T> {
    /// The other side of each link. Link 0 has no owner and holds the default value, which failed lookups return.
    others: Vec<u32>,
    values: Vec<T>,
    /// For each owner, the start and end of its links in `others` and `values`.
    spans: Vec<[u32; 2]>,
}

impl<T: Default> Default for Network<T> {
    fn default() -> Self {
        Self {
            others: vec![0],
            values: vec![T::default()],
            spans: Vec::new(),
        }
    }
}

impl<T: Copy + Default> Network<T> {
    /// Replaces all links with these, each given as `(owner, other, value)`. An owner's links must be consecutive, or
    /// only its last run of them is kept.
    ///
    /// # Panics
    ///
    /// If an owner is not below `owners`.
    #[inline]
    pub fn refill(&mut self, owners: usize, links: impl ExactSizeIterator<Item = (u32, u32, T)>) {
        self.spans.clear();
        self.spans.resize(owners, [0, 0]);
        self.others.resize(1 + links.len(), 0);
        self.values.resize(1 + links.len(), T::default());
        let places = self.others[1..].iter_mut().zip(&mut self.values[1..]);
        let (mut last_owner, mut start) = (u32::MAX, 0);
        for ((place, link), (owner, other, value)) in (1..).zip(places).zip(links) {
            start = select_unpredictable(owner == last_owner, start, place);
            (*link.0, *link.1, last_owner) = (other, value, owner);
            self.spans[owner as usize] = [start, place + 1];
        }
    }

    /// Adds a link after the owner's others. It does not replace an earlier link to the same side.
    pub fn insert(&mut self, owner: u32, other: u32, value: T) {
        if self.spans.len() <= owner as usize {
            self.spans.resize(owner as usize + 1, [0, 0]);
        }
        let links = self.span(owner);
        let mut start = links.start;
        if links.is_empty() || self.others.get(links.end) != Some(&SPARE) {
            // The links move to the end, with room for as many again, so that adding many takes linear time.
            start = self.others.len();
            self.others.extend_from_within(links.clone());
            self.values.extend_from_within(links.clone());
            self.others.resize(start + 2 * links.len() + 1, SPARE);
            self.values.resize(self.others.len(), T::default());
        }
        let place = start + links.len();
        (self.others[place], self.values[place]) = (other, value);
        self.spans[owner as usize] = [start as u32, place as u32 + 1];
    }

    #[inline(always)]
    fn span(&self, owner: u32) -> std::ops::Range<usize> {
        self.spans
            .get(owner as usize)
            .map_or(0..0, |&[start, end]| start as usize..end as usize)
    }

    /// The links of one owner, as `(other, value)`, in the order in which they were added.
    #[inline]
    pub fn links(&self, owner: u32) -> impl Iterator<Item = (u32, T)> {
        self.span(owner)
            .map(|link| (self.others[link], self.values[link]))
    }

    /// The memory that holds the links of a range of owners, for prefetching. It is exact after a
    /// [`refill`](Self::refill) in ascending order of owners. Otherwise it may lack some links and include others.
    pub fn stretch(&self, owners: std::ops::RangeInclusive<u32>) -> (&[u32], &[T]) {
        let mut spans = owners
            .map(|owner| self.span(owner))
            .filter(|span| !span.is_empty());
        let start = spans.next().map_or(0, |span| span.start);
        let end = spans.next_back().map_or(start, |span| span.end.max(start));
        (&self.others[start..end], &self.values[start..end])
    }

    /// The value of the first link from `owner` to `other`, or the default if there is none.
    #[inline]
    pub fn get(&self, owner: u32, other: u32) -> &T {
        let mut links = self.span(owner);
        &self.values[links.find(|&link| self.others[link] == other).unwrap_or(0)]
    }

    /// Like [`get`](Self::get), but with no unpredictable branch for an owner of up to eight links. `matches` receives
    /// eight numbers, and must return a mask in which bit `i` is set if number `i` equals `other`.
    #[inline(always)]
    pub fn get_by(&self, owner: u32, other: u32, matches: impl Fn(&[u32; WINDOW]) -> u64) -> &T {
        let span = self.span(owner);
        let window = (self.others.get(span.start..)).and_then(<[u32]>::first_chunk);
        let length = span.end - span.start;
        let Some(window) = window.filter(|_| length <= WINDOW) else {
            return self.get(owner, other);
        };
        let place = matches(window).trailing_zeros() as usize;
        &self.values[select_unpredictable(place < length, span.start + place, 0)]
    }

    /// Every link, as `(owner, other, value)`, in ascending order of owners.
    pub fn iter(&self) -> impl Iterator<Item = (u32, u32, T)> {
        (0..self.spans.len() as u32)
            .flat_map(|owner| (self.links(owner)).map(move |(other, value)| (owner, other, value)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn owners_that_take_turns_need_room_in_proportion_to_their_links() {
        let mut network = Network::default();
        (0..2000).for_each(|link| network.insert(link % 2, link, link));
        assert!(network.links(1).map(|link| link.1).eq((1..2000).step_by(2)));
        assert!(network.others.len() < 5 * 2000, "{}", network.others.len());
    }
}
