//! Keeping the active particles in spatial order as they come and go.
//!
//! The search needs each aligned run of eight to be compact, and hardly minds where in the list a run lies. So a
//! particle that leaves does not shift the rest: the last run takes the place of its own, whose other members join the
//! newcomers in a short tail. Only that tail is sorted each step, until it has grown long or the search slow.

use glam::DVec3;
use granule_geom::sort_spatially;

const RUN: usize = 8;

/// The whole list is sorted again when the search has become this many times slower than it was after the last sort,
/// when the tail is this share of the list, or when this many runs have changed places.
const STALE: f64 = 1.2;
const LONGEST_TAIL: f64 = 0.125;
const MOST_MOVED: usize = 64;

/// How well a list of particle numbers is sorted in space. Its fields are public so that a checkpoint can hold them.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct SpatialOrder {
    /// The number of compact runs that the list begins with. The rest is its tail.
    pub runs: usize,
    /// The number of runs that have changed places since the last whole sort.
    pub moved: usize,
    /// Whether the tail has been sorted since it last changed.
    pub is_tail_sorted: bool,
    /// The work that the neighbour search took just after the last whole sort.
    pub fresh_effort: Option<usize>,
}

impl SpatialOrder {
    /// Whether it can describe a list of this length.
    pub fn fits(&self, length: usize) -> bool {
        self.runs <= length / RUN && self.moved <= u32::MAX as usize
    }

    /// Appends an element to the list.
    pub fn push(&mut self, elements: &mut Vec<u32>, element: u32) {
        elements.push(element);
        self.is_tail_sorted = false;
    }

    /// Drops the elements for which `stays` is false. It is asked once of each.
    pub fn retain(&mut self, elements: &mut Vec<u32>, mut stays: impl FnMut(u32) -> bool) {
        let mut tail = elements.split_off(self.runs * RUN);
        tail.retain(|&element| stays(element));
        let (runs, _) = elements.as_chunks_mut::<RUN>();
        // Going from the end means that a run which takes another's place has already been checked.
        for index in (0..self.runs).rev() {
            let flags = runs[index].map(&mut stays);
            if flags.contains(&false) {
                tail.extend(
                    (0..RUN)
                        .filter(|&lane| flags[lane])
                        .map(|lane| runs[index][lane]),
                );
                (self.runs, self.moved) = (self.runs - 1, self.moved + 1);
                runs[index] = runs[self.runs];
            }
        }
        elements.truncate(self.runs * RUN);
        elements.append(&mut tail);
        self.is_tail_sorted = false;
    }

    /// Sorts the list's tail, or the whole list if its order has worn out.
    pub fn mend(&mut self, elements: &mut [u32], position: impl Fn(u32) -> DVec3 + Sync) {
        let tail = elements.len() - self.runs * RUN;
        if std::mem::replace(&mut self.is_tail_sorted, true) {
            return;
        }
        if self.moved <= MOST_MOVED && tail as f64 <= LONGEST_TAIL * elements.len() as f64 {
            return sort_spatially(&mut elements[self.runs * RUN..], position);
        }
        sort_spatially(elements, position);
        (self.runs, self.moved, self.fresh_effort) = (elements.len() / RUN, 0, None);
    }

    /// Asks for a whole sort if the search's work has grown too much since the last one.
    pub(crate) fn note_effort(&mut self, effort: usize) {
        if effort as f64 > STALE * *self.fresh_effort.get_or_insert(effort) as f64 {
            (self.runs, self.is_tail_sorted) = (0, false);
        }
    }
}

#[cfg(test)]
mod tests {
    use granule_geom::{MovingSphere, SphereTree};

    use super::*;

    #[test]
    fn a_stream_keeps_every_element_and_a_quick_search_with_few_sorts() {
        // A bar of 10 by 10 by 80 spheres loses its oldest and gains new ones at the other end.
        let position =
            |element: u32| glam::uvec3(element / 100, element / 10 % 10, element % 10).as_dvec3();
        let (mut order, mut elements, mut tree) =
            (SpatialOrder::default(), Vec::new(), SphereTree::default());
        (0..8000).for_each(|element| order.push(&mut elements, element));
        let (mut efforts, mut sorts) = (Vec::new(), 0);
        for oldest in (5..=500).step_by(5) {
            order.retain(&mut elements, |element| element >= oldest);
            (7995..8000).for_each(|offset| order.push(&mut elements, oldest + offset));
            order.mend(&mut elements, position);
            sorts += usize::from(order.fresh_effort.is_none());
            tree.fit(elements.len(), |index| MovingSphere {
                centre: position(elements[index]),
                radius: 0.55,
                travel: DVec3::ZERO,
            });
            efforts.push(tree.pairs(&mut Vec::new()));
            order.note_effort(efforts[efforts.len() - 1]);

            let mut listed = elements.clone();
            listed.sort_unstable();
            assert!(listed.into_iter().eq(oldest..oldest + 8000) && order.fits(elements.len()));
        }
        assert!(sorts <= 10, "{sorts} sorts in 100 steps");
        assert!(
            efforts.iter().all(|&effort| 2 * effort < 3 * efforts[0]),
            "{efforts:?}"
        );
    }
}
