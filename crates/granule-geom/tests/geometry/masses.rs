use std::f64::consts::PI;

use glam::{DMat3, DVec3};
use granule_geom::{GeomError, MassProperties, Pose, Shape};
use proptest::prelude::*;

use crate::{block, config, mesh, refined, triangles, vector};

#[track_caller]
fn assert_close(found: MassProperties, expected: MassProperties, tolerance: f64) {
    let inertia = expected
        .inertia
        .to_cols_array()
        .into_iter()
        .fold(0.0, f64::max);
    assert!(
        (found.mass / expected.mass - 1.0).abs() < tolerance
            && found.centre.abs_diff_eq(
                expected.centre,
                tolerance * (inertia / expected.mass).sqrt()
            )
            && found
                .inertia
                .abs_diff_eq(expected.inertia, tolerance * inertia),
        "{found:?} is not {expected:?}"
    );
}

fn placed(body: MassProperties, pose: Pose) -> MassProperties {
    let turn = DMat3::from_quat(pose.rotation);
    MassProperties {
        mass: body.mass,
        centre: pose.apply(body.centre),
        inertia: turn * body.inertia * turn.transpose(),
    }
}

fn cylinder(hollow: bool) -> Shape {
    Shape::Cylinder {
        from: DVec3::X,
        to: DVec3::new(2.0, 1.0, 3.0),
        radius: 0.7,
        hollow,
    }
}

fn cube(half: f64) -> Shape {
    block([-half; 3], [half; 3])
}

/// The solid of one mesh that has all these shapes, against their sum with these densities.
#[track_caller]
fn assert_sum(parts: &[(Shape, f64)]) {
    let all: Vec<_> = parts.iter().flat_map(|part| triangles(&part.0)).collect();
    let solids = parts.iter().map(|(shape, density)| {
        let solid = shape.solid().unwrap();
        solid.with_mass(solid.mass * density)
    });
    assert_close(
        mesh(&all).solid().unwrap(),
        solids.reduce(MassProperties::joined).unwrap(),
        1e-12,
    );
}

#[test]
fn a_box_has_the_textbook_inertia_and_is_the_sum_of_its_parts() {
    let whole = block([0.0; 3], [1.0, 2.0, 3.0]).solid().unwrap();
    let inertia = DMat3::from_diagonal(DVec3::new(13.0, 10.0, 5.0));
    assert_close(
        whole.with_mass(12.0),
        MassProperties {
            mass: 12.0,
            centre: DVec3::new(0.5, 1.0, 1.5),
            inertia,
        },
        1e-14,
    );
    let [low, high] = [(0.0, 1.0), (1.0, 3.0)]
        .map(|(from, to)| block([0.0, 0.0, from], [1.0, 2.0, to]).solid().unwrap());
    assert_close(low.joined(high), whole, 1e-14);
}

#[test]
fn tessellated_shapes_match_the_closed_forms() {
    let ball = Shape::Sphere {
        centre: DVec3::Y,
        radius: 2.0,
    };
    for (shape, tolerance) in [
        (block([1.0; 3], [2.0, 3.0, 5.0]), 1e-13),
        (ball, 0.015),
        (cylinder(false), 0.007),
    ] {
        let tessellated = mesh(&triangles(&shape));
        assert_close(
            tessellated.solid().unwrap(),
            shape.solid().unwrap(),
            tolerance,
        );
        assert_close(
            tessellated.shell().unwrap(),
            shape.shell().unwrap(),
            tolerance,
        );
    }
    assert_close(
        mesh(&triangles(&cylinder(true))).shell().unwrap(),
        cylinder(true).shell().unwrap(),
        0.004,
    );
    let square = [
        [DVec3::ZERO, DVec3::X, DVec3::Y],
        [DVec3::X, DVec3::Y, DVec3::X + DVec3::Y],
    ];
    assert_close(
        mesh(&square).shell().unwrap(),
        block([0.0; 3], [1.0, 1.0, 0.0]).shell().unwrap(),
        1e-14,
    );
}

#[test]
fn shapes_without_an_inside_are_refused() {
    let plane = Shape::Plane {
        point: DVec3::ZERO,
        normal: DVec3::Z,
    };
    assert_eq!(
        [plane.solid(), plane.shell()],
        [Err(GeomError::Unbounded), Err(GeomError::Unbounded)]
    );
    let flat = block([0.0; 3], [1.0, 1.0, 0.0]);
    for shape in [
        cylinder(true),
        mesh(&triangles(&flat)),
        flat,
        mesh(&triangles(&cube(1.0))[1..]),
    ] {
        assert_eq!(shape.solid(), Err(GeomError::NoVolume), "{shape:?}");
    }
    assert_eq!(
        block([0.0; 3], [1.0, 0.0, 0.0]).shell(),
        Err(GeomError::NoVolume)
    );
}

#[test]
fn nested_shells_are_cavities_and_islands_in_turn() {
    assert_sum(&[
        (cube(3.0), 1.0),
        (block([-2.0; 3], [1.5; 3]), -1.0),
        (cube(1.0), 1.0),
    ]);
}

#[test]
fn a_solid_in_the_corner_of_anothers_bounds_is_no_cavity() {
    let ball = mesh(&triangles(&Shape::Sphere {
        centre: DVec3::ZERO,
        radius: 1.0,
    }));
    assert_sum(&[(ball, 1.0), (block([0.7; 3], [0.9; 3]), 1.0)]);
}

#[test]
fn solids_may_be_apart_or_share_a_corner_an_edge_or_a_face() {
    for shift in [
        [5.0, 0.0, 0.0],
        [1.0, 1.0, 1.0],
        [1.0, 1.0, 0.0],
        [1.0, 0.0, 0.0],
        [1.0, 0.3, 0.0],
    ] {
        assert_sum(&[
            (block([0.0; 3], [1.0; 3]), 1.0),
            (block(shift, shift.map(|min| min + 1.0)), 1.0),
        ]);
    }
}

#[test]
fn a_long_edge_that_meets_several_short_ones_is_closed() {
    let mut faces = triangles(&cube(1.0));
    let fine = refined(faces.split_off(9), 2);
    assert_close(
        mesh(&[faces, fine].concat()).solid().unwrap(),
        cube(1.0).solid().unwrap(),
        1e-13,
    );
}

#[test]
fn hidden_and_repeated_balls_add_nothing() {
    let (union, shares) = MassProperties::of_spheres(&[
        (DVec3::X * 0.5, 0.5),
        (DVec3::ZERO, 1.0),
        (DVec3::ZERO, 1.0),
    ]);
    assert_close(
        union,
        Shape::Sphere {
            centre: DVec3::ZERO,
            radius: 1.0,
        }
        .solid()
        .unwrap(),
        1e-15,
    );
    assert!(
        shares.iter().all(|&share| share > 0.0) && shares[1] > 1.0 - 1e-8,
        "{shares:?}"
    );
}

#[test]
fn balls_that_do_not_overlap_are_exact() {
    let balls = [(DVec3::ZERO, 1.0), (DVec3::X * 3.0, 2.0)];
    let [small, large] =
        balls.map(|(centre, radius)| Shape::Sphere { centre, radius }.solid().unwrap());
    let (union, shares) = MassProperties::of_spheres(&balls);
    assert_close(union, small.joined(large), 1e-15);
    assert!((shares[0] - 1.0 / 9.0).abs() < 1e-15);
}

#[test]
fn the_middle_of_a_lattice_of_balls_gets_one_cell() {
    let place = |code: i32| DVec3::from_array([code / 36, code / 6 % 6, code % 6].map(f64::from));
    // At the first radius eight surfaces meet in each corner of a cell.
    for radius in [0.75f64.sqrt(), 1.0, 1.7] {
        let balls: Vec<_> = (0..216).map(|code| (place(code), radius)).collect();
        let (union, shares) = MassProperties::of_spheres(&balls);
        assert!(
            (shares[2 * 36 + 2 * 6 + 2] * union.mass - 1.0).abs() < 1e-6,
            "{radius}"
        );
        assert!(union.centre.abs_diff_eq(DVec3::splat(2.5), 1e-6));
    }
}

/// The part of a ball on the z axis between two heights, from the integrals over its discs.
fn slice(centre: f64, radius: f64, from: f64, to: f64) -> MassProperties {
    let power =
        |n: i32| ((to - centre).powi(n + 1) - (from - centre).powi(n + 1)) / f64::from(n + 1);
    let [mass, first, second] = [0, 1, 2].map(|n| PI * (radius * radius * power(n) - power(n + 2)));
    let axial = 0.5 * (radius * radius * mass - second);
    let across = 0.5 * axial + second - first * first / mass;
    MassProperties {
        mass,
        centre: DVec3::Z * (centre + first / mass),
        inertia: DMat3::from_diagonal(DVec3::new(across, across, axial)),
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn a_careless_export_far_from_the_origin_has_the_same_mass(
        order in Just((0..20).collect::<Vec<usize>>()).prop_shuffle(),
        faults in prop::collection::vec((any::<bool>(), vector(1e-7)), 20),
        turn in vector(3.0),
        translation in vector(1e6),
    ) {
        let shape = block([0.0; 3], [1.0, 2.0, 3.0]);
        let pose = Pose { translation, ..Pose::turned(DVec3::ZERO, turn) };
        let mut export = vec![[translation; 3]];
        for (index, (is_flipped, noise)) in order.into_iter().zip(faults) {
            let [a, b, c] = triangles(&shape)[index % 12].map(|corner| pose.apply(corner) + noise);
            export.push(if is_flipped { [b, a, c] } else { [a, b, c] });
        }
        assert_close(mesh(&export).solid().unwrap(), placed(shape.solid().unwrap(), pose), 1e-6);
        assert_close(mesh(&export).shell().unwrap(), placed(shape.shell().unwrap(), pose), 1e-6);
    }

    #[test]
    fn two_balls_lose_a_lens(radius in 0.05..1.0f64, apart in -0.99..0.99f64, turn in vector(3.0), pivot in vector(1e3)) {
        let distance = 1.0 + apart * radius;
        let plane = (distance * distance + 1.0 - radius * radius) / (2.0 * distance);
        let (low, high) = (slice(0.0, 1.0, -1.0, plane), slice(distance, radius, plane, distance + radius));
        let pose = Pose::turned(pivot, turn);
        let (union, shares) = MassProperties::of_spheres(&[(pose.translation, 1.0), (pose.apply(DVec3::Z * distance), radius)]);
        assert_close(union, placed(low.joined(high), pose), 1e-5);
        prop_assert!((shares[1] - high.mass / union.mass).abs() < 1e-5);
    }

    #[test]
    fn a_clump_turns_with_its_balls(balls in prop::collection::vec((vector(1.0), 0.2..1.0f64), 3..30), turn in vector(3.0)) {
        let pose = Pose::turned(DVec3::X, turn);
        let turned: Vec<_> = balls.iter().map(|&(centre, radius)| (pose.apply(centre), radius)).collect();
        let (before, after) = (MassProperties::of_spheres(&balls), MassProperties::of_spheres(&turned));
        assert_close(after.0, placed(before.0, pose), 1e-5);
        prop_assert!(before.1.iter().zip(&after.1).all(|(a, b)| *a > 0.0 && (a - b).abs() < 1e-5));
        prop_assert!((after.1.iter().sum::<f64>() - 1.0).abs() < 1e-14);
    }
}
