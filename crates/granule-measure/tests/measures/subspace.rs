use glam::DVec3;
use granule_measure::{Ball, MeasureError, subspace_errors};
use proptest::prelude::*;

use crate::{point, rotation, seeded};

fn ball((position, mass): (DVec3, f64)) -> Ball {
    Ball {
        position,
        diameter: 0.1,
        mass,
    }
}

fn cluster() -> impl Strategy<Value = Vec<Ball>> {
    prop::collection::vec((point(1.0), 0.1..10.0).prop_map(ball), 1..12)
}

#[test]
fn a_stretch_is_orthogonal_and_a_free_particle_parallel() {
    let reference = [
        (DVec3::X * -1.0, 3.0),
        (DVec3::X * 3.0, 1.0),
        (DVec3::Y, 4.0),
    ]
    .map(ball);
    let reduced = [DVec3::X * -0.5, DVec3::X * 1.5, DVec3::Y * 3.0];
    let errors = subspace_errors(&reference, &reduced, &[Some(9), Some(9), None]).unwrap();
    assert!((errors.orthogonal.powi(2) - (3.0 * 0.25 + 2.25) / 8.0).abs() < 1e-12);
    assert!((errors.parallel.powi(2) - 4.0 * 4.0 / 8.0).abs() < 1e-12);
}

#[test]
fn a_mirror_image_is_not_a_rigid_motion() {
    let corners = [DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Z];
    let reference = corners.map(|corner| ball((-corner, 1.0)));
    let errors = subspace_errors(&reference, &corners, &[Some(0); 4]).unwrap();
    // The best fit leaves the thinnest axis, of variance 1/16, reversed.
    assert!((errors.orthogonal - 0.5).abs() < 1e-12, "{errors:?}");
}

#[test]
fn unmatched_slices_are_refused() {
    let reference = [ball((DVec3::X, 1.0))];
    assert_eq!(
        subspace_errors(&reference, &[DVec3::X], &[]),
        Err(MeasureError::Counts(1, 0))
    );
    assert_eq!(
        subspace_errors(&reference, &[DVec3::NAN], &[None]),
        Err(MeasureError::Ball(0))
    );
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn rigidly_moved_clusters_have_only_a_parallel_error(
        clusters in prop::collection::vec((cluster(), rotation(), point(5.0)), 1..4)
    ) {
        let (mut reference, mut reduced, mut labels) = (Vec::new(), Vec::new(), Vec::new());
        for (label, (balls, turn, shift)) in (0..).zip(clusters) {
            reduced.extend(balls.iter().map(|ball| turn * ball.position + shift));
            labels.extend(balls.iter().map(|_| Some(label)));
            reference.extend(balls);
        }
        let errors = subspace_errors(&reference, &reduced, &labels).unwrap();
        prop_assert!(errors.orthogonal < 1e-9, "{errors:?}");
        prop_assert!((errors.parallel - errors.total).abs() < 1e-9);
    }

    #[test]
    fn small_errors_add_in_squares(
        reference in cluster(), noise in prop::collection::vec(point(1e-5), 12)
    ) {
        let reduced: Vec<_> = reference.iter().zip(noise).map(|(ball, by)| ball.position + by).collect();
        let errors = subspace_errors(&reference, &reduced, &vec![Some(0); reduced.len()]).unwrap();
        prop_assert!((errors.orthogonal.hypot(errors.parallel) / errors.total - 1.0).abs() < 1e-3);
        prop_assert_eq!(errors.orthogonal > 1e-12, reference.len() > 1);
    }
}
