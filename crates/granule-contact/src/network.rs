//! What each contact remembers from the last step.

use std::hint::select_unpredictable;

/// Links compared at once. Hardly any element owns more.
const WINDOW: usize = 8;

/// Values on the links between numbered elements, such as the impulses that start the next solve.
///
/// Links lie end to end, grouped by the element that owns them, so recording is one pass and a lookup is one vector
/// comparison. Clearing costs as much as what was recorded, however high the elements' numbers are.
#[derive(Clone, Debug, Default)]
pub struct Network<T> {
    owners: Vec<u32>,
    others: Vec<u32>,
    values: Vec<T>,
    /// For each element, where its links start and end.
    spans: Vec<[u32; 2]>,
}

impl<T: Copy + Default> Network<T> {
    /// Forgets every link.
    pub fn clear(&mut self) {
        self.others.clear();
        self.values.clear();
        for owner in self.owners.drain(..) {
            self.spans[owner as usize] = [0, 0];
        }
    }

    /// Records a link. It is cheapest to record all of an owner's links in a row.
    #[inline(always)]
    pub fn insert(&mut self, owner: u32, other: u32, value: T) {
        if self.spans.len() <= owner as usize {
            self.spans.resize(owner as usize + 1, [0, 0]);
        }
        let (last, [start, end]) = (self.others.len() as u32, self.spans[owner as usize]);
        if (end - start).min(last - end) > 0 {
            self.copy_to_end(start as usize..end as usize);
        }
        self.owners.push(owner);
        self.others.push(other);
        self.values.push(value);
        let new_end = self.others.len() as u32;
        self.spans[owner as usize] = [new_end - 1 - (end - start), new_end];
    }

    #[cold]
    fn copy_to_end(&mut self, links: std::ops::Range<usize>) {
        self.owners.extend_from_within(links.clone());
        self.others.extend_from_within(links.clone());
        self.values.extend_from_within(links);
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
        let current =
            (0..self.owners.len()).filter(|link| self.span(self.owners[*link]).contains(link));
        current.map(|link| (self.owners[link], self.others[link], self.values[link]))
    }
}
