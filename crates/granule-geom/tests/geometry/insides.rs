//! What is inside a closed mesh, and the spheres that stand for one.

use granule_geom::{Pose, SphereFit};

use super::*;

fn mesh(shapes: &[Shape], pose: Pose) -> Mesh {
    let all = shapes.iter().flat_map(triangles);
    Mesh::new(&Vec::from_iter(
        all.map(|corners| corners.map(|corner| pose.apply(corner))),
    ))
    .unwrap()
}

#[test]
fn a_ball_needs_one_sphere_and_a_bar_a_row_of_them() {
    let ball = Shape::Sphere {
        centre: DVec3::splat(50.0),
        radius: 2.0,
    };
    let fit = SphereFit::new(&mesh(&[ball], Pose::IDENTITY), 1).unwrap();
    let (centre, diameter) = fit.spheres[0];
    assert!(
        fit.likeness > 0.93
            && centre.distance(DVec3::splat(50.0)) < 0.1
            && (diameter - 4.0).abs() < 0.1,
        "{fit:?}"
    );

    let bar = mesh(
        &[block([0.0; 3], [4e-3, 1e-3, 1e-3])],
        Pose::turned(DVec3::ZERO, DVec3::ONE),
    );
    let fits = [1, 4, 12].map(|count| SphereFit::new(&bar, count).unwrap().likeness);
    assert!(
        fits[0] < 0.4 && fits[1] > 0.7 && fits[2] > fits[1],
        "{fits:?}"
    );
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn a_cavity_is_outside_and_solids_that_touch_or_overlap_are_one(turn in vector(3.0), points in prop::collection::vec(vector(2.5), 50)) {
        let (pose, cavity) = (Pose::turned(DVec3::ZERO, turn), block([-1.5, -0.5, -0.5], [-0.5, 0.5, 0.5]));
        let solids = [block([-2.0; 3], [0.0, 2.0, 2.0]), block([0.0, -2.0, -2.0], [2.0; 3]), cavity.clone(), block([1.0; 3], [2.3; 3])];
        let whole = mesh(&solids, pose);
        // A point on the shared face is on neither side of it.
        for point in points.into_iter().filter(|point| point.x != 0.0) {
            let is_inside = (point.abs().max_element() < 2.0 && !cavity.encloses(point)) || solids[3].encloses(point);
            prop_assert_eq!(whole.encloses(pose.apply(point)), is_inside, "{}", point);
        }
    }

    #[test]
    fn a_prism_has_the_volume_of_its_face_times_its_depth(corner in vector(1.0), shift in vector(1.0)) {
        let (corner, shift) = (corner.with_z(0.0) + DVec3::new(2.0, 2.0, 0.0), shift + 2.0 * DVec3::Z);
        let face = Mesh::new(&[[DVec3::ZERO, DVec3::X, corner], [DVec3::ZERO, corner, DVec3::Y]]).unwrap();
        let volume = Shape::Mesh(face.extruded(shift).unwrap()).solid().unwrap().mass;
        prop_assert!((volume / (0.5 * (corner.x + corner.y) * shift.z) - 1.0).abs() < 1e-9);
    }
}
