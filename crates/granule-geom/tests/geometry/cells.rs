use glam::DVec3;
use granule_geom::{Aabb, Cell, GeomError, MovingSphere, closest_approach};
use proptest::prelude::*;

use crate::{config, vector};

fn cell() -> impl Strategy<Value = Cell> {
    let span = || {
        prop::option::weighted(
            0.75,
            (-3.0..3.0, 1.0..2.0).prop_map(|(min, period): (f64, f64)| (min, min + period)),
        )
    };
    [span(), span(), span()].prop_map(|spans| Cell::new(spans).unwrap())
}

/// Every shift by at most `most` periods along each axis that repeats.
fn lattice(cell: &Cell, most: i32) -> Vec<DVec3> {
    let steps = |axis: usize| {
        if cell.span(axis).is_some() {
            -most..=most
        } else {
            0..=0
        }
    };
    let steps = steps(0).flat_map(|x| steps(1).flat_map(move |y| steps(2).map(move |z| [x, y, z])));
    steps
        .map(|steps| DVec3::from_array(steps.map(f64::from)) * cell.period())
        .collect()
}

#[test]
fn a_span_without_length_is_refused() {
    for span in [
        (1.0, 1.0),
        (1.0, 0.0),
        (0.0, f64::INFINITY),
        (f64::NAN, 1.0),
    ] {
        assert_eq!(
            Cell::new([None, Some(span), None]),
            Err(GeomError::EmptyCell)
        );
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn wrapping_and_shortening_move_by_whole_periods(cell in cell(), point in vector(3.0)) {
        let images: Vec<DVec3> = lattice(&cell, 7).into_iter().map(|shift| point + shift).collect();
        let inside = images.iter().find(|&&image| cell.bounds().contains(image)).unwrap();
        let shortest = images.iter().min_by(|a, b| a.length().total_cmp(&b.length())).unwrap();
        prop_assert!(cell.wrap(point).abs_diff_eq(*inside, 1e-12));
        prop_assert!(cell.shortest(point).abs_diff_eq(*shortest, 1e-12));
    }

    #[test]
    fn pairs_across_are_those_of_brute_force(
        cell in cell(),
        spheres in prop::collection::vec((vector(1.0), 0.01..0.25f64, vector(0.2)), 0..80),
    ) {
        let moving = |&(centre, radius, travel)| MovingSphere { centre: cell.wrap(centre), radius, travel };
        let spheres: Vec<MovingSphere> = spheres.iter().map(moving).collect();
        let mut shifts = lattice(&cell, 2);
        shifts.retain(|&shift| shift != DVec3::ZERO);
        let meet = |pair: &[u32; 2]| {
            let [a, b] = pair.map(|index| spheres[index as usize]);
            let approach = |&shift: &DVec3| closest_approach(a.centre + shift - b.centre, a.travel - b.travel);
            shifts.iter().any(|shift| approach(shift) <= a.radius + b.radius)
        };
        let count = spheres.len() as u32;
        let expected: Vec<_> = (0..count).flat_map(|a| (a + 1..count).map(move |b| [a, b])).filter(meet).collect();
        prop_assert_eq!(cell.pairs_across(spheres.len(), |index| spheres[index]), expected);
    }

    #[test]
    fn shifts_are_those_of_brute_force(cell in cell(), centres in [vector(2.0), vector(2.0)], sizes in [vector(0.7), vector(0.7)]) {
        let [moved, fixed] = [0, 1].map(|side| Aabb::around([centres[side] - sizes[side], centres[side] + sizes[side]]));
        let mut expected = lattice(&cell, 6);
        expected.retain(|&shift| {
            let meet = (moved.min + shift).cmple(fixed.max) & fixed.min.cmple(moved.max + shift);
            (0..3).all(|axis| meet.test(axis) || cell.span(axis).is_none())
        });
        let found: Vec<DVec3> = cell.shifts(moved, fixed).collect();
        prop_assert_eq!(found.len(), expected.len());
        prop_assert!(expected.iter().all(|&shift| found.iter().any(|found| found.abs_diff_eq(shift, 1e-12))));
    }
}
