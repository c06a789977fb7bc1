//! Strides, durations and mixing.

use glam::dvec3;
use granule_geom::{Cell, Region};
use granule_measure::{Durations, PathSegment, Zone, lacey_index};

use super::*;

#[test]
fn a_stride_through_a_face_crosses_each_plane_on_its_way_once() {
    let cell = Cell::new([Some((0.0, 1.0)), Some((0.0, 1.0)), None]).unwrap();
    let (start, end) = (dvec3(0.9, 0.05, 1.0), dvec3(0.1, 0.75, 0.0));
    let segment = PathSegment::new(&cell, start, end, DVec3::ZERO);
    let along_x =
        [0.0, 0.05, 0.5, 0.95, 1.0].map(|x| segment.crossing(DVec3::X * x, DVec3::X, None));
    assert_eq!(along_x, [1.0, 1.0, 0.0, 1.0, 1.0]);
    for height in [0.1, 0.7, 0.9] {
        assert_eq!(segment.crossing(DVec3::Z * height, DVec3::Z, None), -1.0);
    }
    let gate = Zone::new(Region::Box {
        min: DVec3::ZERO,
        max: dvec3(0.5, 1.0, 1.0),
    });
    let gated = [0.1, 0.9].map(|height| segment.crossing(DVec3::Z * height, DVec3::Z, Some(&gate)));
    assert_eq!(gated, [-1.0, 0.0]);

    let long_way = PathSegment::new(&cell, start, end, DVec3::X * -0.7);
    assert_eq!(long_way.crossing(DVec3::X * 0.5, DVec3::X, None), -1.0);
}

#[test]
fn a_stride_is_in_a_ball_for_the_length_of_its_chord() {
    let ball = Zone::new(Region::Sphere {
        centre: DVec3::ZERO,
        radius: 5.0,
    });
    let span = |y| {
        PathSegment::new(
            &Cell::OPEN,
            dvec3(-10.0, y, 0.0),
            dvec3(10.0, y, 0.0),
            DVec3::ZERO,
        )
        .within(&ball)
    };
    let [entry, exit] = span(3.0).unwrap();
    assert!((entry - 0.3).abs() < 2e-6 && (exit - 0.7).abs() < 2e-6);
    assert_eq!(span(5.1), None);
}

#[test]
fn evenly_spread_durations_have_the_statistics_of_a_uniform_distribution() {
    let mut durations = Durations::default();
    assert_eq!((durations.mean(), durations.percentile(50)), (None, None));
    (1..=1000).for_each(|rank| durations.add(f64::from(rank * 3 % 1001)));
    assert!((durations.mean().unwrap() - 500.5).abs() < 1e-9);
    assert!((durations.deviation().unwrap().powi(2) - (1e6 - 1.0) / 12.0).abs() < 1e-6);
    for percent in [1, 10, 50, 90, 100] {
        assert!(
            (durations.percentile(percent).unwrap() / f64::from(10 * percent) - 1.0).abs() <= 1e-3
        );
    }
    assert_eq!(Durations::resume(&durations.suspend()), Ok(durations));
    assert!(Durations::resume(&[1.0; 3]).is_err());
}

#[test]
fn laceys_index_is_zero_apart_and_one_on_average_over_all_deals() {
    // Samples of one, three and four particles.
    let centres = [0.5, 1.1, 1.2, 1.3, 2.1, 2.2, 2.3, 2.4].map(|x| DVec3::X * x);
    let index = |deal: u8| {
        lacey_index(
            (0..8).map(|place| (centres[place], deal >> place & 1 > 0)),
            DVec3::ZERO,
            1.0,
        )
    };
    assert!(index(0b1110).unwrap().abs() < 1e-12);
    let deals = Vec::from_iter(
        (0..=255_u8)
            .filter(|deal| deal.count_ones() == 3)
            .filter_map(index),
    );
    assert!((deals.iter().sum::<f64>() / 56.0 - 1.0).abs() < 1e-12);
    assert_eq!([index(0), index(255)], [None; 2]);
}
