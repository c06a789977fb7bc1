//! Finding carried particles by position, on a grid that is refilled every few steps.
//!
//! The entries are sorted by cell, with z changing fastest, so each upright row of cells is one slice. Cell numbers wrap
//! around, which keeps the table small however far apart the particles lie.

use glam::{DVec3, IVec3};
use granule_geom::Aabb;

/// A box that spans more rows of cells than this is searched by testing every entry.
const MOST_ROWS: f64 = 1024.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub centre: DVec3,
    pub index: u32,
}

#[derive(Debug, Default)]
pub(crate) struct Nearby {
    given: Vec<Entry>,
    /// The indices of the given entries, in order of their cells.
    sorted: Vec<u32>,
    /// For each cell's number, the index of its first sorted entry. One more value ends the last cell.
    starts: Vec<u32>,
    /// The differences between the numbers of neighbouring cells along x and y, and the bits that a number keeps.
    strides: [i32; 2],
    mask: usize,
    cells_per_metre: f64,
    /// The box around all centres, if there are any.
    pub bounds: Option<Aabb>,
}

impl Nearby {
    /// Replaces the contents with these centres, each with the caller's index, in cells `cell_size` metres wide.
    pub fn fill(&mut self, centres: impl Iterator<Item = (u32, DVec3)>, cell_size: f64) {
        let (mut min, mut max) = (DVec3::INFINITY, DVec3::NEG_INFINITY);
        self.given.clear();
        centres.for_each(|(index, centre)| {
            (min, max) = (min.min(centre), max.max(centre));
            self.given.push(Entry { centre, index });
        });
        self.bounds = (!self.given.is_empty()).then_some(Aabb { min, max });
        self.cells_per_metre = cell_size.recip();
        // Odd strides spread the rows evenly over the table when their numbers wrap around.
        let counts = ((max - min) * self.cells_per_metre + 2.0).as_ivec3() | 1;
        self.strides = [counts.y.wrapping_mul(counts.z), counts.z];
        self.mask = self.given.len().next_power_of_two() - 1;

        let numbers = Vec::from_iter(
            self.given
                .iter()
                .map(|entry| self.number(self.cell(entry.centre))),
        );
        self.starts.clear();
        self.starts.resize(self.mask + 2, 0);
        numbers.iter().for_each(|&number| self.starts[number] += 1);
        let mut end = 0;
        for start in &mut self.starts {
            end += *start;
            *start = end;
        }
        self.sorted.resize(self.given.len(), 0);
        for (entry, &number) in numbers.iter().enumerate().rev() {
            self.starts[number] -= 1;
            self.sorted[self.starts[number] as usize] = entry as u32;
        }
    }

    /// The indices and centres that were given to [`fill`](Self::fill), in the same order.
    pub fn centres(&self) -> impl Iterator<Item = (u32, DVec3)> {
        self.given.iter().map(|entry| (entry.index, entry.centre))
    }

    /// Visits the entries whose centres are in a box, some more than once. The order of the visits becomes the order
    /// of the particles in the step, so it affects the last digits of results.
    #[inline(always)]
    pub fn visit(&self, bounds: Aabb, mut visit: impl FnMut(&Entry)) {
        let Some(all) = self.bounds else { return };
        let (min, max) = (bounds.min.max(all.min), bounds.max.min(all.max));
        if !min.cmple(max).all() {
            return;
        }
        let mut scan = |entries: &[u32]| {
            for entry in entries.iter().map(|&entry| &self.given[entry as usize]) {
                // One test of all six sides is faster than six that the processor cannot predict.
                if (min - entry.centre).max(entry.centre - max).max_element() <= 0.0 {
                    visit(entry);
                }
            }
        };
        let (first, last) = (self.cell(min), self.cell(max));
        let counts = last.as_dvec3() - first.as_dvec3() + 1.0;
        if counts.x * counts.y > MOST_ROWS || counts.z > self.mask as f64 {
            return scan(&self.sorted);
        }
        for x in first.x..=last.x {
            for y in first.y..=last.y {
                let [low, high] = [first.z, last.z].map(|z| self.number(IVec3::new(x, y, z)));
                let (start, end) = (self.starts[low] as usize, self.starts[high + 1] as usize);
                if low <= high {
                    scan(&self.sorted[start..end]);
                } else {
                    scan(&self.sorted[start..]);
                    scan(&self.sorted[..end]);
                }
            }
        }
    }

    /// The cell that holds a point within the [`bounds`](Self::bounds).
    #[inline(always)]
    fn cell(&self, point: DVec3) -> IVec3 {
        let least = self.bounds.map_or(DVec3::ZERO, |bounds| bounds.min);
        ((point - least) * self.cells_per_metre).as_ivec3()
    }

    #[inline(always)]
    fn number(&self, cell: IVec3) -> usize {
        let row = (cell.x.wrapping_mul(self.strides[0]))
            .wrapping_add(cell.y.wrapping_mul(self.strides[1]));
        row.wrapping_add(cell.z) as usize & self.mask
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_box_finds_exactly_its_centres_even_beside_a_far_stray() {
        let steps = DVec3::new(0.819_172_513, 0.671_043_607, 0.549_700_478);
        for stray in [DVec3::ONE, DVec3::new(-3e3, 1e12, -50.0)] {
            let scattered = (0..500).map(|index| (steps * f64::from(index)).fract());
            let points = Vec::from_iter(scattered.chain([stray]));
            let mut nearby = Nearby::default();
            nearby.fill((0..).zip(points.iter().copied()), 0.05);
            for &point in &points {
                let (bounds, mut found) = (Aabb::around([point]).grown(0.12), Vec::new());
                nearby.visit(bounds, |entry| found.push(entry.index as usize));
                found.sort_unstable();
                found.dedup();
                let inside = (0..points.len()).filter(|&index| bounds.contains(points[index]));
                assert_eq!(found, Vec::from_iter(inside));
            }
        }
    }
}
