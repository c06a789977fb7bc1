//! Finding riders by position. They never move within their frame, so the grid changes only when they come and go.

use glam::{DVec3, IVec3};
use granule_geom::{Aabb, GridRange, HashGrid};
use granule_world::stored;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub centre: DVec3,
    pub radius: f32,
    pub element: u32,
}

/// Spheres stored by their centres, with one level of cells for each range of radii.
#[derive(Debug, Default)]
pub(crate) struct Grid {
    levels: Vec<Level>,
    len: usize,
}

#[derive(Debug)]
struct Level {
    layout: Layout,
    cells: HashGrid<Vec<Entry>>,
}

/// The part of a level that depends on riders that may have left it. A checkpoint holds only this part, and the
/// present riders are inserted again when it is loaded.
#[derive(Clone, Copy, Debug)]
struct Layout {
    /// The centre of the level's first sphere, which is the origin of the cells.
    centre: DVec3,
    /// The radius of the level's first sphere. A cell is four such radii wide.
    radius: f32,
    /// The largest radius that the level has ever held.
    largest: f64,
}

stored!(Layout { "centre" => centre, "radius" => radius, "largest" => largest });
stored!(Grid as Vec<Layout>: |grid| grid.layouts().collect(), |layouts| {
    Some(Grid { levels: layouts.into_iter().map(Level::empty).collect(), len: 0 })
});

impl Level {
    fn empty(layout: Layout) -> Self {
        let cells = HashGrid::default();
        Self { layout, cells }
    }

    fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.cells.items().iter().flatten()
    }

    #[inline]
    fn cell(&self, point: DVec3) -> IVec3 {
        // The offset makes the cast round down. Far from the origin the cast saturates, which is slow but correct.
        const OFFSET: f64 = (1 << 30) as f64;
        ((point - self.layout.centre) * f64::from(0.25 / self.layout.radius) + OFFSET).as_ivec3()
    }
}

impl Grid {
    pub fn len(&self) -> usize {
        self.len
    }

    fn layouts(&self) -> impl Iterator<Item = Layout> {
        self.levels.iter().map(|level| level.layout)
    }

    /// The smallest radius that the grid has held, to within a factor of two.
    pub fn smallest_radius(&self) -> f64 {
        (self.layouts()).fold(f64::INFINITY, |least, layout| {
            least.min(layout.radius.into())
        })
    }

    /// The largest radius that the grid has held.
    pub fn largest_radius(&self) -> f64 {
        (self.layouts()).fold(0.0, |most, layout| most.max(layout.largest))
    }

    /// The level for spheres of this one's size, which is created if there is none.
    fn level_for(&mut self, Entry { centre, radius, .. }: Entry) -> &mut Level {
        let suits = |layout: Layout| (0.5 * layout.radius..=1.5 * layout.radius).contains(&radius);
        let index = self.layouts().position(suits).unwrap_or(self.levels.len());
        if index == self.levels.len() {
            let largest = 0.0;
            self.levels.push(Level::empty(Layout {
                centre,
                radius,
                largest,
            }));
        }
        &mut self.levels[index]
    }

    pub fn insert(&mut self, entry: Entry) {
        let level = self.level_for(entry);
        level.layout.largest = level.layout.largest.max(f64::from(entry.radius));
        let cell = level.cell(entry.centre);
        level.cells.get_or_default(cell).push(entry);
        self.len += 1;
    }

    /// Removes an entry, which must equal one that was inserted.
    pub fn remove(&mut self, entry: Entry) {
        let level = self.level_for(entry);
        let cell = level.cell(entry.centre);
        let entries = level.cells.get_or_default(cell);
        entries.retain(|other| other.element != entry.element);
        if entries.is_empty() {
            level.cells.remove(cell);
        }
        self.len -= 1;
    }

    /// Visits at least the spheres that reach into a box, in no particular order.
    #[inline]
    pub fn near(&self, bounds: Aabb, mut visit: impl FnMut(&Entry)) {
        self.cells_near(bounds, |cell| cell.iter().for_each(&mut visit));
    }

    /// Visits the same spheres as [`near`](Self::near), a slice at a time.
    #[inline]
    pub fn cells_near(&self, bounds: Aabb, mut visit: impl FnMut(&[Entry])) {
        for level in &self.levels {
            let wider = bounds.grown(level.layout.largest);
            let (min, max) = (level.cell(wider.min), level.cell(wider.max));
            let range = GridRange { min, max };
            if range.count() > level.cells.items().len() as f64 {
                (level.entries().filter(|entry| wider.contains(entry.centre)))
                    .for_each(|entry| visit(std::slice::from_ref(entry)));
            } else {
                let occupied = range.cells().filter_map(|cell| level.cells.get(cell));
                occupied.for_each(|entries| visit(entries));
            }
        }
    }

    /// The elements of all entries, in ascending order.
    pub fn elements(&self) -> Vec<u32> {
        let entries = self.levels.iter().flat_map(Level::entries);
        let mut elements: Vec<u32> = entries.map(|entry| entry.element).collect();
        elements.sort_unstable();
        elements
    }
}
