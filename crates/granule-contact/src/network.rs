//! What each contact remembers from the last step.

use std::hint::select_unpredictable;

/// Links compared at once. Hardly any element owns more.
const WINDOW: usize = 8;

/// In place of the other side: room for one more link of the owner before it.
const SPARE: u32 = u32::MAX;

/// Values on the links between numbered elements, such as the impulses that start the next solve.
///
/// Links lie end to end, grouped by the element that owns them, so recording is one pass and a lookup is one vector
/// comparison. Its size follows the highest owner's number, so the numbers should have few gaps.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct Network<T> {
    /// The first link is nobody's, and has the default value.
    others: Vec<u32>,
    values: Vec<T>,
    /// For each element, where its links start and end.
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
    /// Replaces all links. Each is an owner below `owners`, the other side and a value, and an owner's come in a row.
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

    /// Adds a link.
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

    /// The links that an element owns, as the other side and the value.
    #[inline]
    pub fn links(&self, owner: u32) -> impl Iterator<Item = (u32, T)> {
        self.span(owner)
            .map(|link| (self.others[link], self.values[link]))
    }

    /// The other sides and the values of some owners' links, or of most of them, as they lie after a `refill`.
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

    /// The same with no branch in the usual case, as which link it is cannot be predicted. `matches` gives a bit for
    /// each of some links' other sides that is the one wanted.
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

    /// Every link, as owner, other side and value.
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
