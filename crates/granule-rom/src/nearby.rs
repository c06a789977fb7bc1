//! Finding carried particles by place. The table is made again every few steps, in one pass and with no sorting.

use glam::{DVec3, I64Vec3};
use granule_geom::Aabb;

const END: u32 = u32::MAX;

/// A box that spans more cells than this is searched by looking at every entry.
const MOST_CELLS: f64 = 4096.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub centre: DVec3,
    pub index: u32,
    next: u32,
}

#[derive(Debug, Default)]
pub(crate) struct Nearby {
    /// The first entry of each bucket.
    heads: Vec<u32>,
    entries: Vec<Entry>,
    per_cell: f64,
    /// Around the centres, if there are any.
    pub bounds: Option<Aabb>,
}

impl Nearby {
    /// Files centres, each with the caller's index, in cells of a given size.
    pub fn fill(&mut self, centres: impl Iterator<Item = (u32, DVec3)>, cell_size: f64) {
        self.entries.clear();
        self.entries.extend(centres.map(|(index, centre)| Entry {
            centre,
            index,
            next: END,
        }));
        self.per_cell = cell_size.recip();
        self.heads.clear();
        self.heads
            .resize(self.entries.len().next_power_of_two(), END);
        for place in 0..self.entries.len() {
            let bucket = self.bucket(self.cell(self.entries[place].centre));
            self.entries[place].next = std::mem::replace(&mut self.heads[bucket], place as u32);
        }
        self.bounds = (!self.entries.is_empty())
            .then(|| Aabb::around(self.entries.iter().map(|entry| entry.centre)));
    }

    /// What it was filled with.
    pub fn centres(&self) -> impl Iterator<Item = (u32, DVec3)> {
        self.entries.iter().map(|entry| (entry.index, entry.centre))
    }

    #[inline(always)]
    fn cell(&self, point: DVec3) -> I64Vec3 {
        const OFFSET: f64 = (1u64 << 40) as f64;
        (point * self.per_cell + OFFSET).as_i64vec3()
    }

    #[inline(always)]
    fn bucket(&self, cell: I64Vec3) -> usize {
        let mixed = cell
            .x
            .wrapping_mul(73_856_093)
            .wrapping_add(cell.y.wrapping_mul(19_349_663))
            .wrapping_add(cell.z);
        mixed as usize & (self.heads.len() - 1)
    }

    /// Visits the entries whose centres are in a box, some more than once.
    #[inline]
    pub fn visit(&self, bounds: Aabb, mut visit: impl FnMut(&Entry)) {
        let Some(all) = self.bounds else { return };
        let (low, high) = (
            self.cell(bounds.min.max(all.min)),
            self.cell(bounds.max.min(all.max)),
        );
        if (high.as_dvec3() - low.as_dvec3() + 1.0)
            .max(DVec3::ZERO)
            .element_product()
            > MOST_CELLS
        {
            return self
                .entries
                .iter()
                .filter(|entry| bounds.contains(entry.centre))
                .for_each(visit);
        }
        for x in low.x..=high.x {
            for y in low.y..=high.y {
                for z in low.z..=high.z {
                    let mut place = self.heads[self.bucket(I64Vec3::new(x, y, z))];
                    while let Some(entry) = self.entries.get(place as usize) {
                        if bounds.contains(entry.centre) {
                            visit(entry);
                        }
                        place = entry.next;
                    }
                }
            }
        }
    }
}
