//! Finding carried particles by position, on a grid that is refilled every few steps.

use glam::{DVec3, IVec3};
use granule_geom::{Aabb, GridRange, HashGrid};

/// A box that spans more cells than this is searched by testing every entry.
const MOST_CELLS: f64 = 4096.0;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Entry {
    pub centre: DVec3,
    pub index: u32,
}

#[derive(Debug, Default)]
pub(crate) struct Nearby {
    grid: HashGrid<Entry>,
    cells_per_metre: f64,
    /// The box around all centres, if there are any.
    pub bounds: Option<Aabb>,
}

impl Nearby {
    /// Replaces the contents with these centres, each with the caller's index, in cells `cell_size` metres wide.
    pub fn fill(&mut self, centres: impl Iterator<Item = (u32, DVec3)>, cell_size: f64) {
        let (scale, mut bounds) = (cell_size.recip(), Aabb::EMPTY);
        self.grid.refill(centres.map(|(index, centre)| {
            bounds = bounds.union(Aabb {
                min: centre,
                max: centre,
            });
            (cell(centre * scale), Entry { centre, index })
        }));
        self.cells_per_metre = scale;
        self.bounds = (!self.grid.items().is_empty()).then_some(bounds);
    }

    /// The indices and centres that were given to [`fill`](Self::fill), in the same order.
    pub fn centres(&self) -> impl Iterator<Item = (u32, DVec3)> {
        (self.grid.items().iter()).map(|entry| (entry.index, entry.centre))
    }

    /// Visits the entries whose centres are in a box, some more than once. The order of the visits becomes the order
    /// of the particles in the step, so it affects the last digits of results.
    #[inline]
    pub fn visit(&self, bounds: Aabb, mut visit: impl FnMut(&Entry)) {
        let Some(all) = self.bounds else { return };
        let range = GridRange {
            min: cell(bounds.min.max(all.min) * self.cells_per_metre),
            max: cell(bounds.max.min(all.max) * self.cells_per_metre),
        };
        let is_inside = |entry: &&Entry| bounds.contains(entry.centre);
        if range.count() > MOST_CELLS {
            return self.grid.items().iter().filter(is_inside).for_each(visit);
        }
        for cell in range.cells() {
            (self.grid.candidates(cell).filter(is_inside)).for_each(&mut visit);
        }
    }
}

/// The cell that holds a position, which is given in cell widths.
#[inline(always)]
fn cell(position: DVec3) -> IVec3 {
    // The sum snaps the position to about 1/4096 of a cell. The difference leaves it 2³⁰ cells up, where it is
    // positive and the cast rounds down.
    const SNAP: f64 = (1u64 << 40) as f64;
    (position + SNAP - (SNAP - f64::from(1 << 30))).as_ivec3()
}
