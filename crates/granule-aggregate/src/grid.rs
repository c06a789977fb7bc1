//! Finding a frame's members by position. They never move within their frame, so the grid changes only when they come and go.

use glam::{DVec3, IVec3};
use granule_geom::{Aabb, GridRange, HashGrid};
use granule_world::stored;

/// A block is so many cells wide.
const BLOCK: i32 = 4;

/// The coordinates of the cell at a level's origin. They make a cast to an integer round down.
const OFFSET: f64 = (1 << 30) as f64;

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
    /// The coordinates of each block that has any spheres, with their number.
    blocks: HashGrid<(IVec3, usize)>,
}

/// A cube of cells that holds some spheres.
pub(crate) struct Block<'a> {
    level: &'a Level,
    cells: GridRange,
}

impl Block<'_> {
    /// A box around its spheres.
    pub fn bounds(&self) -> Aabb {
        let layout = self.level.layout;
        let corner = |cell: IVec3| {
            layout.centre + (cell.as_dvec3() - OFFSET) / f64::from(0.25 / layout.radius)
        };
        let (min, max) = (
            corner(self.cells.min),
            corner(self.cells.max.saturating_add(IVec3::ONE)),
        );
        Aabb { min, max }.grown(layout.largest)
    }

    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        (self
            .cells
            .cells()
            .filter_map(|cell| self.level.cells.get(cell)))
        .flatten()
    }
}

/// The part of a level that depends on members that may have left it. A checkpoint holds only this part, and the
/// present members are inserted again when it is loaded.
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
        let (cells, blocks) = Default::default();
        Self {
            layout,
            cells,
            blocks,
        }
    }

    fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.cells.items().iter().flatten()
    }

    #[inline]
    fn cell(&self, point: DVec3) -> IVec3 {
        // Far from the origin the cast saturates, which is slow but correct.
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
        let place = cell.div_euclid(IVec3::splat(BLOCK));
        let block = level.blocks.get_or_default(place);
        *block = (place, block.1 + 1);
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
        let place = cell.div_euclid(IVec3::splat(BLOCK));
        let block = level.blocks.get_or_default(place);
        block.1 -= 1;
        if block.1 == 0 {
            level.blocks.remove(place);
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

    /// The blocks that hold all the spheres, in no particular order.
    pub fn blocks(&self) -> impl Iterator<Item = Block<'_>> {
        self.levels.iter().flat_map(|level| {
            level.blocks.items().iter().map(move |&(place, _)| {
                let (min, max) = (place * BLOCK, place * BLOCK + (BLOCK - 1));
                let cells = GridRange { min, max };
                Block { level, cells }
            })
        })
    }

    /// Whether any sphere may reach into a box. This looks only at blocks, and is never wrongly false.
    pub fn may_reach(&self, bounds: Aabb) -> bool {
        self.levels.iter().any(|level| {
            let wider = bounds.grown(level.layout.largest);
            let [min, max] = [wider.min, wider.max]
                .map(|corner| level.cell(corner).div_euclid(IVec3::splat(BLOCK)));
            let (range, blocks) = (GridRange { min, max }, &level.blocks);
            match range.count() > blocks.items().len() as f64 {
                true => (blocks.items().iter())
                    .any(|(place, _)| place.cmpge(min).all() && place.cmple(max).all()),
                false => range.cells().any(|place| blocks.get(place).is_some()),
            }
        })
    }

    /// The elements of all entries, in ascending order.
    pub fn elements(&self) -> Vec<u32> {
        let entries = self.levels.iter().flat_map(Level::entries);
        let mut elements: Vec<u32> = entries.map(|entry| entry.element).collect();
        elements.sort_unstable();
        elements
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 32, rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn blocks_hold_each_sphere_once_and_hide_none_from_a_search(
            spheres in prop::collection::vec((prop::array::uniform3(-200.0..200.0), -2.0..2.0_f64), 100),
        ) {
            let entry = |(element, &(centre, size)): (u32, &([f64; 3], f64))| {
                Entry { centre: centre.into(), radius: size.exp2() as f32, element }
            };
            let (mut grid, all) = (Grid::default(), Vec::from_iter((0..).zip(&spheres).map(entry)));
            all.iter().for_each(|&entry| grid.insert(entry));
            all[60..].iter().for_each(|&entry| grid.remove(entry));
            let mut found = Vec::new();
            for block in grid.blocks() {
                prop_assert!(block.entries().next().is_some());
                for entry in block.entries() {
                    let ball = Aabb::around([entry.centre]).grown(0.999 * f64::from(entry.radius));
                    prop_assert!(ball.corners().iter().all(|&corner| block.bounds().contains(corner)));
                    prop_assert!(grid.may_reach(Aabb::around([ball.max])));
                    found.push(entry.element);
                }
            }
            found.sort_unstable();
            prop_assert!(found.into_iter().eq(0..60));
            prop_assert!(!grid.may_reach(Aabb::around([DVec3::splat(400.0)]).grown(10.0)));
        }
    }
}
