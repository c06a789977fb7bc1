//! What each contact remembers from the last step.

/// Values on the links between numbered elements, such as the impulses that start the next solve.
///
/// Links lie end to end, grouped by the element that owns them, so recording is one pass and a lookup scans a handful.
/// Clearing costs as much as what was recorded, however high the elements' numbers are.
#[derive(Clone, Debug)]
pub struct Network<T> {
    links: Vec<(u32, T)>,
    /// For each element, where its links start and end.
    spans: Vec<[u32; 2]>,
    owners: Vec<u32>,
}

impl<T> Default for Network<T> {
    fn default() -> Self {
        Self {
            links: Vec::new(),
            spans: Vec::new(),
            owners: Vec::new(),
        }
    }
}

impl<T: Copy> Network<T> {
    /// Forgets every link.
    pub fn clear(&mut self) {
        self.links.clear();
        for owner in self.owners.drain(..) {
            self.spans[owner as usize] = [0, 0];
        }
    }

    /// Records a link. It is cheapest to record all of an owner's links in a row.
    #[inline]
    pub fn insert(&mut self, owner: u32, other: u32, value: T) {
        if self.spans.len() <= owner as usize {
            self.spans.resize(owner as usize + 1, [0, 0]);
        }
        let [start, end] = &mut self.spans[owner as usize];
        let last = self.links.len() as u32;
        if start == end {
            self.owners.push(owner);
            *start = last;
        } else if *end != last {
            self.links
                .extend_from_within(*start as usize..*end as usize);
            *start = last;
        }
        self.links.push((other, value));
        *end = self.links.len() as u32;
    }

    /// The links that an element owns, as the other side and the value.
    #[inline]
    pub fn links(&self, owner: u32) -> &[(u32, T)] {
        self.spans.get(owner as usize).map_or(&[], |&[start, end]| {
            &self.links[start as usize..end as usize]
        })
    }

    /// The value of the first link from `owner` to `other`.
    #[inline]
    pub fn get(&self, owner: u32, other: u32) -> Option<T> {
        self.links(owner)
            .iter()
            .find(|link| link.0 == other)
            .map(|link| link.1)
    }

    /// Every link, as owner, other side and value.
    pub fn iter(&self) -> impl Iterator<Item = (u32, u32, T)> {
        self.owners.iter().flat_map(|&owner| {
            self.links(owner)
                .iter()
                .map(move |&(other, value)| (owner, other, value))
        })
    }
}
