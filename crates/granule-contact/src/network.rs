//! What each contact remembers from the last step.

use std::hint::select_unpredictable;

/// Links compared at once. Hardly any element owns more.
const WINDOW: usize = 8;

/// Values on the links between numbered elements, such as the impulses that start the next solve.
///
/// Links lie end to end, grouped by the element that owns them, so recording is one pass and a lookup is one vector
/// comparison. Its size follows the highest owner's number, so the numbers should have few gaps.
#[derive(Clone, Debug, Default)]
pub struct Network<T> {
    others: Vec<u32>,
    values: Vec<T>,
    /// For each element, where its links start and end.
    spans: Vec<[u32; 2]>,
}

impl<T: Copy + Default> Network<T> {
    /// Replaces all links. Each is an owner below `owners`, the other side and a value, and an owner's come in a row.
    #[inline]
    pub fn refill(&mut self, owners: usize, links: impl ExactSizeIterator<Item = (u32, u32, T)>) {
        self.spans.clear();
        self.spans.resize(owners, [0, 0]);
        self.others.resize(links.len(), 0);
        self.values.resize(links.len(), T::default());
        let places = self.others.iter_mut().zip(&mut self.values);
        let (mut last_owner, mut start) = (u32::MAX, 0);
        for ((place, link), (owner, other, value)) in (0..).zip(places).zip(links) {
            start = select_unpredictable(owner == last_owner, start, place);
            (*link.0, *link.1, last_owner) = (other, value, owner);
            self.spans[owner as usize] = [start, place + 1];
        }
    }

    /// Adds a link. It is cheapest to add all of an owner's links in a row.
    pub fn insert(&mut self, owner: u32, other: u32, value: T) {
        if self.spans.len() <= owner as usize {
            self.spans.resize(owner as usize + 1, [0, 0]);
        }
        let links = self.span(owner);
        if links.end < self.others.len() {
            self.others.extend_from_within(links.clone());
            self.values.extend_from_within(links.clone());
        }
        self.others.push(other);
        self.values.push(value);
        let end = self.others.len() as u32;
        self.spans[owner as usize] = [end - 1 - links.len() as u32, end];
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

    /// The value of the first link from `owner` to `other`, or the default if there is none.
    ///
    /// Whether there is one is unpredictable, so the usual case has no branch.
    #[inline(always)]
    pub fn get(&self, owner: u32, other: u32) -> T {
        let span = self.span(owner);
        let Some(window) = self.others[span.start..]
            .first_chunk::<WINDOW>()
            .filter(|_| span.len() <= WINDOW)
        else {
            return self
                .links(owner)
                .find(|link| link.0 == other)
                .unwrap_or_default()
                .1;
        };
        let matches = (0..WINDOW).fold(1 << WINDOW, |bits, place| {
            bits | u32::from(window[place] == other) << place
        });
        let place = matches.trailing_zeros() as usize;
        *select_unpredictable(
            place < span.len(),
            &self.values[span.start + place % WINDOW],
            &T::default(),
        )
    }

    /// Every link, as owner, other side and value.
    pub fn iter(&self) -> impl Iterator<Item = (u32, u32, T)> {
        (0..self.spans.len() as u32)
            .flat_map(|owner| (self.links(owner)).map(move |(other, value)| (owner, other, value)))
    }
}
