use std::collections::BTreeMap;

use granule_geom::glam::IVec3;
use granule_geom::{GridRange, HashGrid};
use proptest::prelude::*;

/// Cells close enough together to repeat and to share buckets, near the origin or at the ends of the coordinates.
fn cells(count: usize) -> impl Strategy<Value = Vec<IVec3>> {
    let origins = prop::sample::select(vec![-3, i32::MIN, i32::MAX - 5]);
    let offsets = prop::collection::vec(prop::array::uniform3(0..6), 2..count);
    (origins, offsets).prop_map(|(origin, offsets)| {
        offsets
            .into_iter()
            .map(|offset| IVec3::from(offset) + origin)
            .collect()
    })
}

proptest! {
    #![proptest_config(crate::config())]

    #[test]
    fn a_grid_that_changes_gradually_agrees_with_a_map(cells in cells(400), removals in prop::collection::vec(prop::bool::weighted(0.4), 400)) {
        let (mut grid, mut map) = (HashGrid::<Vec<usize>>::default(), BTreeMap::<[i32; 3], Vec<usize>>::new());
        for (index, (&cell, is_removal)) in cells.iter().zip(removals).enumerate() {
            if is_removal {
                prop_assert_eq!(grid.remove(cell), map.remove(&cell.to_array()));
            } else {
                grid.get_or_default(cell).push(index);
                map.entry(cell.to_array()).or_default().push(index);
            }
            prop_assert_eq!(grid.items().len(), map.len());
        }
        for cell in cells {
            prop_assert_eq!(grid.get(cell), map.get(&cell.to_array()));
        }
    }

    #[test]
    fn a_refilled_grid_offers_every_item_of_a_range(earlier in cells(300), cells in cells(300), is_ordered: bool) {
        let mut grid = HashGrid::default();
        grid.refill(earlier.into_iter().zip(0..));
        grid.refill(cells.iter().copied().zip(0..));
        prop_assert!(grid.items().iter().copied().eq(0..cells.len()));

        let (a, b) = (cells[0], cells[1]);
        let (min, max) = if is_ordered { (a.min(b), a.max(b)) } else { (a, b) };
        let (range, is_inside) = (GridRange { min, max }, |cell: IVec3| min.cmple(cell).all() && cell.cmple(max).all());
        prop_assert_eq!(range.count(), range.cells().count() as f64);
        prop_assert!(range.cells().all(is_inside));
        prop_assert!(range.cells().is_sorted_by(|a, b| a.to_array() < b.to_array()));

        let mut found = Vec::new();
        for cell in range.cells() {
            found.extend(grid.candidates(cell).copied().filter(|&index| cells[index] == cell));
        }
        found.sort_unstable();
        prop_assert_eq!(found, Vec::from_iter((0..cells.len()).filter(|&index| is_inside(cells[index]))));
    }
}
