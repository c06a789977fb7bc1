//! Finding riders by place. They never move within their frame, so a hashed grid costs nothing to keep.

use glam::{DVec3, IVec3};
use granule_geom::Aabb;
use granule_world::stored;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub centre: DVec3,
    pub radius: f32,
    pub element: u32,
}

/// Spheres by their centres, with one level for each range of sizes.
#[derive(Debug, Default)]
pub(crate) struct Grid {
    levels: Vec<Level>,
    len: usize,
}

#[derive(Debug)]
struct Level {
    /// Its first sphere. The cells are two of these across, and are counted from it.
    first: Entry,
    largest: f64,
    cells: FxHashMap<IVec3, Vec<Entry>>,
}

/// What the riders that have been in a level have made of it. Those that are in it now are inserted again.
struct Layout {
    centre: DVec3,
    radius: f32,
    largest: f64,
}

stored!(Layout {
    centre,
    radius,
    largest
});
stored!(
    Grid as Vec<Layout>,
    |grid| grid.levels.iter().map(Level::layout).collect(),
    |layouts| Some(Grid {
        levels: layouts.into_iter().map(Level::empty).collect(),
        len: 0
    }),
);

impl Level {
    fn empty(
        Layout {
            centre,
            radius,
            largest,
        }: Layout,
    ) -> Self {
        Self {
            first: Entry {
                centre,
                radius,
                element: 0,
            },
            largest,
            cells: FxHashMap::default(),
        }
    }

    fn layout(&self) -> Layout {
        Layout {
            centre: self.first.centre,
            radius: self.first.radius,
            largest: self.largest,
        }
    }

    fn suits(&self, radius: f32) -> bool {
        (0.5 * self.first.radius..=1.5 * self.first.radius).contains(&radius)
    }

    #[inline]
    fn cell(&self, point: DVec3) -> IVec3 {
        // Far from the first sphere the numbers saturate, which is slow but still correct.
        const OFFSET: f64 = (1 << 30) as f64;
        ((point - self.first.centre) * f64::from(0.25 / self.first.radius) + OFFSET).as_ivec3()
    }
}

impl Grid {
    pub fn len(&self) -> usize {
        self.len
    }

    /// To within a factor of two.
    pub fn smallest_radius(&self) -> f64 {
        self.levels
            .iter()
            .map(|level| f64::from(level.first.radius))
            .fold(f64::INFINITY, f64::min)
    }

    pub fn largest_radius(&self) -> f64 {
        self.levels
            .iter()
            .map(|level| level.largest)
            .fold(0.0, f64::max)
    }

    pub fn insert(&mut self, entry: Entry) {
        let index = self
            .levels
            .iter()
            .position(|level| level.suits(entry.radius))
            .unwrap_or_else(|| {
                self.levels.push(Level {
                    first: entry,
                    largest: 0.0,
                    cells: FxHashMap::default(),
                });
                self.levels.len() - 1
            });
        let level = &mut self.levels[index];
        level.largest = level.largest.max(f64::from(entry.radius));
        level
            .cells
            .entry(level.cell(entry.centre))
            .or_default()
            .push(entry);
        self.len += 1;
    }

    pub fn remove(&mut self, entry: Entry) {
        let Some(level) = self
            .levels
            .iter_mut()
            .find(|level| level.suits(entry.radius))
        else {
            return;
        };
        let cell = level.cell(entry.centre);
        let Some(entries) = level.cells.get_mut(&cell) else {
            return;
        };
        entries.retain(|other| other.element != entry.element);
        if entries.is_empty() {
            level.cells.remove(&cell);
        }
        self.len -= 1;
    }

    /// Visits at least the spheres that reach into a box, in no particular order.
    #[inline]
    pub fn near(&self, bounds: Aabb, mut visit: impl FnMut(&Entry)) {
        self.cells_near(bounds, |cell| cell.iter().for_each(&mut visit));
    }

    /// The same, several at a time.
    #[inline]
    pub fn cells_near(&self, bounds: Aabb, mut visit: impl FnMut(&[Entry])) {
        for level in &self.levels {
            let wider = bounds.grown(level.largest);
            let (low, high) = (level.cell(wider.min), level.cell(wider.max));
            let counts = (high.as_dvec3() - low.as_dvec3() + 1.0).max(DVec3::ZERO);
            if counts.element_product() > level.cells.len() as f64 {
                let entries = level.cells.values().flatten();
                (entries.filter(|entry| wider.contains(entry.centre)))
                    .for_each(|entry| visit(std::slice::from_ref(entry)));
                continue;
            }
            for x in low.x..=high.x {
                for y in low.y..=high.y {
                    for z in low.z..=high.z {
                        if let Some(cell) = level.cells.get(&IVec3::new(x, y, z)) {
                            visit(cell);
                        }
                    }
                }
            }
        }
    }

    /// Every element, ascending.
    pub fn elements(&self) -> Vec<u32> {
        let mut elements: Vec<u32> = self
            .levels
            .iter()
            .flat_map(|level| level.cells.values().flatten())
            .map(|entry| entry.element)
            .collect();
        elements.sort_unstable();
        elements
    }
}
