//! A hashed grid, for finding things by place when they stand still or arrive one at a time.
//!
//! The grid is a hash table whose buckets are linked lists in flat arrays. Refilling it therefore needs neither
//! sorting nor an allocation for each cell, and the order in which it gives items depends only on what was put in.

use glam::{DVec3, IVec3};

/// The index that ends a bucket's list.
const END: u32 = u32::MAX;

/// Items stored under the integer coordinates of grid cells. Empty cells take no memory.
///
/// The caller chooses the size and origin of the cells, by how it turns positions into coordinates. A grid that is
/// rebuilt as a whole holds any number of items in a cell: see [`refill`](Self::refill) and
/// [`candidates`](Self::candidates). A grid that changes gradually holds one item in a cell, usually a `Vec`: see
/// [`get_or_default`](Self::get_or_default) and [`get`](Self::get). It holds fewer than 2³² items.
///
/// ```
/// use granule_geom::glam::{DVec3, IVec3};
/// use granule_geom::{GridRange, HashGrid};
///
/// let cell = |point: DVec3| (point / 0.5).floor().as_ivec3();
/// let mut grid = HashGrid::<Vec<&str>>::default();
/// grid.get_or_default(cell(DVec3::splat(0.7))).push("near");
/// grid.get_or_default(cell(DVec3::splat(90.0))).push("far");
///
/// let range = GridRange { min: IVec3::ZERO, max: cell(DVec3::ONE) };
/// assert!(range.cells().filter_map(|cell| grid.get(cell)).flatten().eq(&["near"]));
/// ```
#[derive(Clone, Debug, Default)]
pub struct HashGrid<T> {
    /// The index of the first item in each bucket. The length is a power of two, or zero in a new grid.
    heads: Vec<u32>,
    /// One link for each item, at the same index.
    links: Vec<Link>,
    items: Vec<T>,
}

/// An item's cell, and the index of the next item in its bucket.
#[derive(Clone, Copy, Debug)]
struct Link {
    cell: IVec3,
    next: u32,
}

impl<T> HashGrid<T> {
    /// Replaces the contents with these items, each in the cell that comes with it. The memory is reused.
    pub fn refill(&mut self, items: impl IntoIterator<Item = (IVec3, T)>) {
        self.links.clear();
        self.items.clear();
        items.into_iter().for_each(|(cell, item)| {
            self.links.push(Link { cell, next: END });
            self.items.push(item);
        });
        self.rehash(self.items.len());
    }

    /// All items. They are in the order in which they were stored, unless one has been removed since.
    pub fn items(&self) -> &[T] {
        &self.items
    }

    /// The items in a cell, mixed with those of other cells that have the same hash bucket.
    ///
    /// The caller must test each item, and may meet it again among the candidates of another cell.
    #[inline]
    pub fn candidates(&self, cell: IVec3) -> impl Iterator<Item = &T> {
        self.list(cell).map(|index| &self.items[index])
    }

    /// The item in a cell, or one of them if [`refill`](Self::refill) put several there.
    #[inline]
    pub fn get(&self, cell: IVec3) -> Option<&T> {
        self.find(cell).map(|index| &self.items[index])
    }

    /// The item that [`get`](Self::get) gives. An empty cell is first given the default value.
    pub fn get_or_default(&mut self, cell: IVec3) -> &mut T
    where
        T: Default,
    {
        let index = self.find(cell).unwrap_or_else(|| {
            let index = self.items.len();
            // With at least half of the buckets empty, most searches of an empty cell read no link.
            if 2 * index >= self.heads.len() {
                self.rehash(4 * index);
            }
            self.links.push(Link { cell, next: END });
            self.items.push(T::default());
            self.link(index);
            index
        });
        &mut self.items[index]
    }

    /// Takes out the item that [`get`](Self::get) gives.
    pub fn remove(&mut self, cell: IVec3) -> Option<T> {
        let (index, last) = (self.find(cell)?, self.items.len() - 1);
        self.redirect(index, self.links[index].next);
        if index != last {
            self.redirect(last, index as u32);
        }
        self.links.swap_remove(index);
        Some(self.items.swap_remove(index))
    }

    /// The index of a cell's bucket. Neighbours along z have neighbouring buckets, which share cache lines.
    #[inline(always)]
    fn bucket(&self, cell: IVec3) -> usize {
        let hash = (cell.x.wrapping_mul(73_856_093))
            .wrapping_add(cell.y.wrapping_mul(19_349_663))
            .wrapping_add(cell.z);
        hash as usize & self.heads.len().wrapping_sub(1)
    }

    /// The indices of the items in a cell's bucket.
    #[inline(always)]
    fn list(&self, cell: IVec3) -> impl Iterator<Item = usize> {
        let mut next = self.heads.get(self.bucket(cell)).copied().unwrap_or(END);
        std::iter::from_fn(move || {
            let index = next as usize;
            next = self.links.get(index)?.next;
            Some(index)
        })
    }

    #[inline(always)]
    fn find(&self, cell: IVec3) -> Option<usize> {
        self.list(cell)
            .find(|&index| self.links[index].cell == cell)
    }

    /// Puts an item at the head of its bucket's list.
    #[inline(always)]
    fn link(&mut self, index: usize) {
        let bucket = self.bucket(self.links[index].cell);
        self.links[index].next = std::mem::replace(&mut self.heads[bucket], index as u32);
    }

    /// Makes the head or link that points to the item at `index` point to `target`.
    fn redirect(&mut self, index: usize, target: u32) {
        let cell = self.links[index].cell;
        let (bucket, points_to_it) = (self.bucket(cell), |&other: &usize| {
            self.links[other].next as usize == index
        });
        let previous = self.list(cell).find(points_to_it);
        match previous {
            Some(previous) => self.links[previous].next = target,
            None => self.heads[bucket] = target,
        }
    }

    /// Links all items afresh into at least this many buckets.
    fn rehash(&mut self, buckets: usize) {
        self.heads.clear();
        self.heads.resize(buckets.next_power_of_two(), END);
        (0..self.links.len()).for_each(|index| self.link(index));
    }
}

/// A box of the cells of a [`HashGrid`]. It is empty if `min` exceeds `max` along any axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GridRange {
    /// The cell with the least coordinates.
    pub min: IVec3,
    /// The cell with the greatest coordinates, which is part of the range.
    pub max: IVec3,
}

impl GridRange {
    /// The number of cells. It is a float because it can exceed any 64-bit integer.
    #[inline]
    pub fn count(self) -> f64 {
        let sides = self.max.as_dvec3() - self.min.as_dvec3() + 1.0;
        sides.max(DVec3::ZERO).element_product()
    }

    /// The cells in ascending order, with z changing fastest and x slowest.
    #[inline]
    pub fn cells(self) -> impl Iterator<Item = IVec3> {
        let Self { min, max } = self;
        let mut next = min.cmple(max).all().then_some(min);
        std::iter::from_fn(move || {
            let IVec3 { x, y, z } = next?;
            let following = if z < max.z {
                Some(IVec3::new(x, y, z + 1))
            } else if y < max.y {
                Some(IVec3::new(x, y + 1, min.z))
            } else {
                (x < max.x).then(|| IVec3::new(x + 1, min.y, min.z))
            };
            std::mem::replace(&mut next, following)
        })
    }
}
