use std::f64::consts::TAU;

use glam::DVec3;
use granule_geom::{Abutment, Outline, Pose, Shape};
use proptest::prelude::*;

use crate::{block, config, mesh, refined, triangles, vector};

const STILL: Pose = Pose::IDENTITY;

fn posed(turn: DVec3, translation: DVec3) -> Pose {
    Pose {
        translation,
        ..Pose::turned(DVec3::ZERO, turn)
    }
}

fn ground() -> Shape {
    Shape::Plane {
        point: DVec3::ZERO,
        normal: DVec3::Z * 2.0,
    }
}

/// Level at height zero, and eight wide if they end.
fn floors() -> [Shape; 5] {
    let (slab, sheet) = (
        block([-4.0, -4.0, -1.0], [4.0, 4.0, 0.0]),
        block([-4.0, -4.0, 0.0], [4.0, 4.0, 0.0]),
    );
    [
        ground(),
        mesh(&refined(triangles(&sheet)[..2].to_vec(), 3)),
        mesh(&refined(triangles(&slab), 2)),
        slab,
        sheet,
    ]
}

fn cube() -> Shape {
    block([-0.5, -0.5, 0.0], [0.5, 0.5, 1.0])
}

/// Open at the top, where it is twice as wide.
fn bucket() -> Shape {
    let mut faces = triangles(&cube());
    faces.retain(|face| face.iter().any(|corner| corner.z == 0.0));
    let flare = |corner: DVec3| (corner * (1.0 + corner.z)).with_z(corner.z);
    mesh(&refined(
        faces.into_iter().map(|face| face.map(flare)).collect(),
        2,
    ))
}

fn roller(half_length: f64, hollow: bool) -> Shape {
    Shape::Cylinder {
        from: DVec3::Y * -half_length,
        to: DVec3::Y * half_length,
        radius: 0.5,
        hollow,
    }
}

fn abut(first: &Shape, pose: Pose, second: &Shape, reach: f64) -> Vec<Abutment> {
    Outline::new(first).abutments(pose, &Outline::new(second), STILL, reach)
}

/// What the documentation promises, if either shape is a sheet.
fn skin(first: &Shape, second: &Shape) -> f64 {
    let (Some(a), Some(b)) = (first.bounds(), second.bounds()) else {
        return 0.0;
    };
    let has_sheet = first.solid().is_err()
        || second.solid().is_err()
        || [first, second]
            .iter()
            .any(|shape| matches!(shape, Shape::Mesh(_)));
    if has_sheet {
        1e-3 * a.size().length().min(b.size().length())
    } else {
        0.0
    }
}

/// Checks that every normal is upward, and that the places with the least gap surround a circle about `middle`.
#[track_caller]
fn assert_rests(found: &[Abutment], gap: f64, middle: DVec3, radius: f64) {
    assert!(
        found.len() <= 8 && found.iter().all(|abutment| abutment.normal.z > 1.0 - 1e-9),
        "{found:#?}"
    );
    assert!(
        found
            .first()
            .is_some_and(|deepest| (deepest.gap - gap).abs() < 1e-9),
        "{gap} {found:#?}"
    );
    for step in 0..32 {
        let direction = glam::DVec2::from_angle(TAU * f64::from(step) / 32.0).extend(0.0);
        let holds = |abutment: &Abutment| {
            abutment.gap < gap + 1e-9 && direction.dot(abutment.point - middle) >= radius - 1e-9
        };
        assert!(
            found.iter().any(holds),
            "it tips towards {direction}: {found:#?}"
        );
    }
}

#[test]
fn planes_and_distant_shapes_have_none() {
    assert_eq!(abut(&ground(), STILL, &ground(), 1.0), []);
    for floor in floors() {
        let above = posed(DVec3::ZERO, DVec3::Z * 0.2);
        assert_eq!(abut(&cube(), above, &floor, 0.19), []);
        assert_eq!(abut(&cube(), above, &floor, 0.21).len(), 4);
    }
}

#[test]
fn equal_boxes_rest_on_each_other() {
    for gap in [0.01, 0.0, -1e-9, -1e-3, -0.3] {
        for (twist, aside) in [
            (0.0, 0.0),
            (1e-9, 0.0),
            (1e-4, 1e-5),
            (0.0, 0.1),
            (0.02, 0.0),
            (TAU / 8.0, 0.0),
        ] {
            let pose = posed(DVec3::Z * twist, DVec3::new(aside, aside, 1.0 + gap));
            assert_rests(&abut(&cube(), pose, &cube(), 0.1), gap, DVec3::ZERO, 0.35);
        }
    }
}

#[test]
fn a_plank_rests_across_a_beam() {
    let (plank, beam) = (
        block([-9.0, -0.1, 0.0], [8.0, 0.1, 0.05]),
        block([-0.1, -7.0, -0.3], [0.1, 9.0, 0.0]),
    );
    for beam in [mesh(&triangles(&beam)), beam] {
        let found = abut(&plank, posed(DVec3::ZERO, DVec3::Z * 0.01), &beam, 0.5);
        assert_rests(&found, 0.01 - skin(&plank, &beam), DVec3::ZERO, 0.1);
    }
}

#[test]
fn a_body_put_exactly_on_a_sheet_is_lifted_by_the_skin() {
    for body in [cube(), bucket()] {
        for floor in floors() {
            assert_rests(
                &abut(&body, STILL, &floor, 0.1),
                -skin(&body, &floor),
                DVec3::ZERO,
                0.5,
            );
        }
    }
}

#[test]
fn a_box_that_has_crossed_a_mesh_is_pushed_back() {
    let floor = &floors()[1];
    let found = abut(&cube(), posed(DVec3::ZERO, DVec3::Z * -0.02), floor, 0.1);
    assert_rests(&found, -0.02 - skin(&cube(), floor), DVec3::ZERO, 0.5);
}

#[test]
fn a_box_in_a_corner_has_the_floor_and_both_walls() {
    let room = mesh(&triangles(&block([-0.51, -0.52, -0.03], [3.0; 3])));
    let found = abut(&cube(), STILL, &room, 0.1);
    let count = |axis: DVec3| {
        found
            .iter()
            .filter(|abutment| abutment.normal.abs_diff_eq(axis, 1e-9))
            .count()
    };
    assert_eq!((DVec3::AXES.map(count), found.len()), ([4; 3], 12));
}

#[test]
fn a_cylinder_stands_on_its_end() {
    let post = Shape::Cylinder {
        from: DVec3::ZERO,
        to: DVec3::Z,
        radius: 0.5,
        hollow: false,
    };
    for floor in floors() {
        let found = abut(&post, posed(DVec3::Z, DVec3::Z * 0.01), &floor, 2.0);
        assert_rests(&found, 0.01 - skin(&post, &floor), DVec3::ZERO, 0.4);
    }
    assert_rests(
        &abut(&post, posed(DVec3::Z, DVec3::Z * 0.999), &post, 0.1),
        -0.001,
        DVec3::ZERO,
        0.4,
    );
}

#[test]
fn a_cylinder_rests_on_a_narrow_rail_and_across_another() {
    let (log, pose) = (roller(3.0, false), posed(DVec3::Y, DVec3::Z * 0.51));
    let found = abut(&log, pose, &block([-4.0, -0.1, -1.0], [4.0, 0.1, 0.0]), 0.2);
    assert_rests(&found, 0.01, DVec3::ZERO, 0.0);
    assert_eq!(found.len(), 2);
    let under = Shape::Cylinder {
        from: DVec3::new(-2.0, 0.0, -1.0),
        to: DVec3::new(5.0, 0.0, -1.0),
        radius: 1.0,
        hollow: false,
    };
    assert_rests(&abut(&log, pose, &under, 0.2), 0.01, DVec3::ZERO, 0.0);
}

#[test]
fn a_large_mesh_keeps_its_extreme_points() {
    let ball = refined(
        triangles(&Shape::Sphere {
            centre: DVec3::ZERO,
            radius: 1.0,
        }),
        1,
    );
    let mut ball: Vec<_> = ball
        .into_iter()
        .map(|face| face.map(DVec3::normalize))
        .collect();
    let spike = DVec3::new(0.3, 0.5, -0.9).normalize();
    ball.push([spike * 1.05, spike, spike + DVec3::X * 0.01]);
    let ball = Outline::new(&mesh(&ball));
    let gap = |down: DVec3| {
        let floor = Outline::new(&Shape::Plane {
            point: down,
            normal: -down,
        });
        ball.abutments(STILL, &floor, STILL, 0.1)[0].gap
    };
    assert!((gap(spike) + 0.05).abs() < 1e-12);
    assert!((0.0..0.005).contains(&gap(DVec3::new(0.1, -0.7, 0.4).normalize())));
}

/// The distance between convex shapes that are apart, by projecting from each to the other in turn.
fn distance(first: &Shape, pose: Pose, second: &Shape) -> f64 {
    let project = |shape: &Shape, point: DVec3| {
        let touch = shape.touches(point, f64::INFINITY)[0];
        point - touch.normal * touch.distance.max(0.0)
    };
    let across = |point: DVec3| pose.apply(project(first, pose.undo(point)));
    let point = (0..5000).fold(DVec3::ZERO, |point, _| project(second, across(point)));
    point.distance(across(point))
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn sliding_over_a_floor_meets_only_its_top(place in vector(3.7), twist in 0.0..TAU, gap in -5e-4..1e-3f64, reach in 0.01..1.5f64) {
        for body in [cube(), bucket()] {
            for floor in floors() {
                let pose = posed(DVec3::Z * twist, place.with_z(gap + skin(&body, &floor)));
                assert_rests(&abut(&body, pose, &floor, reach), gap, place, 0.25);
            }
        }
    }

    #[test]
    fn a_cylinder_rolls_on_its_lowest_line(place in vector(3.2), spin in 0.0..TAU, hollow: bool, gap in -5e-4..1e-3f64) {
        let body = roller(0.7, hollow);
        for floor in floors() {
            let found = abut(&body, posed(DVec3::Y * spin, place.with_z(0.5 + gap + skin(&body, &floor))), &floor, 0.3);
            assert_rests(&found, gap, place, 0.0);
            prop_assert!(found.len() == 2 && found.iter().all(|abutment| (abutment.point.x - place.x).abs() < 1e-12));
        }
    }

    #[test]
    fn a_ball_is_exact_whichever_comes_first(place in vector(3.0), turn in vector(3.0), gap in -0.1..0.1f64) {
        let ball = Outline::new(&Shape::Sphere { centre: DVec3::X, radius: 0.3 });
        let frame = posed(turn, DVec3::Y);
        let (pose, up) = (posed(DVec3::ZERO, frame.apply(place.with_z(0.3 + gap)) - DVec3::X), frame.rotation * DVec3::Z);
        for floor in floors().iter().map(Outline::new) {
            for (found, normal) in [(ball.abutments(pose, &floor, frame, 0.2), up), (floor.abutments(frame, &ball, pose, 0.2), -up)] {
                prop_assert_eq!(found.len(), 1);
                prop_assert!(found[0].normal.abs_diff_eq(normal, 1e-9) && (found[0].gap - gap).abs() < 1e-12);
                prop_assert!(found[0].point.abs_diff_eq(frame.apply(place.with_z(gap)), 1e-9));
            }
        }
    }

    #[test]
    fn the_least_gap_is_the_distance_in_any_pose(turn in vector(3.0), direction in vector(1.0), frame in vector(3.0)) {
        let target = block([-0.6, -0.4, -0.3], [0.6, 0.4, 0.3]);
        for body in [cube(), roller(0.7, false)] {
            let mut pose = posed(turn, direction.normalize() * 3.0);
            for _ in 0..4 {
                pose.translation -= direction.normalize() * (distance(&body, pose, &target) - 0.02);
            }
            let expected = distance(&body, pose, &target);
            let frame = posed(frame, frame);
            let pose = Pose { rotation: frame.rotation * pose.rotation, translation: frame.apply(pose.translation) };
            for other in [target.clone(), mesh(&triangles(&target))] {
                let found = Outline::new(&body).abutments(pose, &Outline::new(&other), frame, expected + 0.05);
                let gap = found.first().map(|deepest| deepest.gap + skin(&body, &other));
                prop_assert!(gap.is_some_and(|gap| (gap / expected - 1.0).abs() < 0.05), "{body:?} {other:?} {gap:?} {expected}");
            }
        }
    }
}
