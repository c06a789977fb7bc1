//! Thin walls with material on both sides, and the openings above outlets.

use granule_contact::{Material, MaterialTable, Stiffness};
use granule_geom::{Mesh, Pose, Region, Shape};
use granule_rom::{Coupling, Flow, VelocityField};
use granule_world::{Body, Settings, World};

use super::conserving::{bin, sloping};
use super::*;

/// A wall with no thickness that runs along y between two points.
fn sheet(from: DVec3, to: DVec3) -> Shape {
    let [a, b, c, d] =
        [(from, -1.0), (to, -1.0), (to, 2.0), (from, 2.0)].map(|(point, y)| point.with_y(y));
    Shape::Mesh(Mesh::new(&[[a, b, c], [a, c, d]]).unwrap())
}

/// An upright wall across the middle of the unit cube.
fn divider() -> Shape {
    sheet(dvec3(0.5, 0.0, -1.0), dvec3(0.5, 0.0, 2.0))
}

#[test]
fn a_particle_beside_a_thin_wall_moves_with_its_own_side() {
    let mut flow = Flow::new(model(|place, _| DVec3::Y * f64::from(place.x < 0.5)));
    let wall = flow.add_wall(divider());
    for x in [0.49, 0.51] {
        flow.add(dvec3(x, 0.5, 0.3), 0.01, 0.001);
    }
    let mut speeds = |lift: f64| {
        flow.move_wall(
            wall,
            Pose {
                translation: DVec3::Z * lift,
                ..Pose::IDENTITY
            },
        );
        for _ in 0..2 {
            flow.observe_heights(|_, _| 1.0);
            flow.step(&[1.0], 0.01).unwrap();
        }
        [0, 1].map(|grain| flow.grains()[grain].velocity.y)
    };
    let [near, far] = speeds(0.0);
    assert!(
        (near - 1.0).abs() < 0.01 && far.abs() < 0.01,
        "{near} {far}"
    );
    let [near, far] = speeds(5.0);
    assert!(
        (near - 0.54).abs() < 0.01 && (far - 0.46).abs() < 0.01,
        "{near} {far} with the wall lifted out"
    );
}

#[test]
fn a_bed_does_not_slump_towards_a_lower_one_behind_a_wall() {
    let mut flow = bin(sloping(), |x| if x < 0.5 { 0.2 } else { 0.8 });
    flow.add_wall(divider());
    let top_at_the_wall = |flow: &Flow| {
        let places = flow.grains().iter().map(|grain| grain.position);
        places
            .filter(|place| (0.52..0.58).contains(&place.x) && place.z > 0.6)
            .count()
    };
    let before = top_at_the_wall(&flow);
    (0..100).for_each(|_| _ = flow.step(&[1.0], 0.03).unwrap());
    let after = top_at_the_wall(&flow);
    assert!(after > before * 3 / 4, "{after} from {before}");
}

#[test]
fn an_opening_is_measured_where_it_is_narrowest_and_parallel_walls_are_none() {
    let (setup, runs) = super::judging::draining();
    let model = train(&setup, &runs[..]).unwrap();
    let narrow = |walls: &[[(f64, f64); 2]], limit: f64| {
        let materials = MaterialTable::new(vec![Material::new(Stiffness::Linear(1e6))], &[]);
        let mut world = World::new(Settings::new(0.01), materials.unwrap()).unwrap();
        for ends in walls {
            let [from, to] = ends.map(|(x, z)| dvec3(x, 0.0, z));
            world.add_body(Body::new(sheet(from, to), 0)).unwrap();
        }
        let (min, max) = (dvec3(0.35, -1.0, -1.0), dvec3(0.65, 2.0, 0.1));
        world
            .add_outlet(Region::Box { min, max }, DVec3::NEG_Z.into())
            .unwrap();
        let mut coupling = Coupling::default();
        (coupling.controls, coupling.bodies, coupling.outlets) =
            (vec![1.0.into()], vec![0], vec![0]);
        let field = VelocityField::new(model.clone(), coupling, &world).unwrap();
        field.narrow_outlets(&world, limit)
    };
    let slot = [[(-1.0, 0.2), (0.3, 0.2)], [(0.7, 0.2), (2.0, 0.2)]];
    let found = narrow(&slot, 0.45);
    assert!(
        found[0].0 == "feeder" && (found[0].1 - 0.4).abs() < 0.005,
        "{found:?}"
    );
    assert_eq!(narrow(&slot, 0.35), []);
    let shaft = [[(0.3, -1.0), (0.3, 3.0)], [(0.7, -1.0), (0.7, 3.0)]];
    assert_eq!(narrow(&shaft, 0.45), []);
}
