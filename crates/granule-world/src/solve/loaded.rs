//! The contacts that a solve has loaded, and how many of them each particle has.

use granule_collide::sift;
use granule_mcp::Pair;

use super::ContactSolver;
use crate::contacts::Contacts;

/// The contacts that carried an impulse.
#[derive(Debug, Default)]
pub(crate) struct Loaded {
    /// Each loaded contact's index among the step's contacts, in ascending order, with its sides.
    pub contacts: Vec<(u32, Pair)>,
    /// How many of them rebounded.
    pub rebounds: usize,
    /// The counts for each active particle.
    counts: Vec<Counts>,
}

/// One particle's loaded contacts.
#[derive(Clone, Copy, Debug, Default)]
struct Counts {
    all: u32,
    /// The contacts that it did not rebound from: first those with other particles, then those with walls.
    lasting: [u16; 2],
}

impl Loaded {
    /// The loaded contacts between particles, and those at walls.
    pub fn by_kind(&self) -> [&[(u32, Pair)]; 2] {
        let between = (self.contacts).partition_point(|entry| entry.1.second().is_some());
        self.contacts.split_at(between).into()
    }

    /// Whether the particle with this index has just one loaded contact.
    pub fn has_one(&self, index: usize) -> bool {
        self.counts[index].all == 1
    }

    /// Whether a contact holds the particle with this index at the end of the step.
    #[inline(always)]
    pub fn supports(&self, index: usize) -> bool {
        self.counts[index].lasting != [0; 2]
    }

    /// The number of other particles that this one is pressed against at the end of the step.
    #[inline(always)]
    pub fn coordination(&self, index: usize) -> u8 {
        self.counts[index].lasting[0].min(u8::MAX.into()) as u8
    }
}

impl ContactSolver {
    pub fn find_loaded(&mut self, contacts: &Contacts) {
        let (pairs, impulses) = (&contacts.pairs[..], &self.solution.impulses[..]);
        let loaded = &mut self.loaded;
        sift(
            pairs.len(),
            &mut loaded.contacts,
            #[inline(always)]
            move |index| {
                let is_loaded = impulses[index].linear.abs().element_sum() > 0.0;
                ((index as u32, pairs[index]), is_loaded)
            },
        );
        loaded.counts.clear();
        (loaded.counts).resize(contacts.sorted.particles.len(), Counts::default());
        loaded.rebounds = 0;
        for &(index, pair) in &loaded.contacts {
            let rebounds = self.solution.rebounds[index as usize];
            loaded.rebounds += usize::from(rebounds);
            let mut count = |side: usize, kind: usize| {
                let counts = &mut loaded.counts[side];
                counts.all += 1;
                counts.lasting[kind] = counts.lasting[kind].saturating_add((!rebounds).into());
            };
            match pair.second() {
                Some(second) => _ = [pair.first(), second].map(|side| count(side, 0)),
                None => count(pair.first(), 1),
            }
        }
    }
}
