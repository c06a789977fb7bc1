//! Periodic cells and planar worlds.

use granule_geom::Cell;
use granule_world::{Emitter, Rate, SetupError};

use super::*;

const SIDE: f64 = 0.06;

fn cell() -> Cell {
    Cell::new([Some((0.0, SIDE)), Some((0.0, SIDE)), None]).unwrap()
}

fn periodic() -> World {
    let mut settings = Settings::new(STEP);
    settings.cell = cell();
    let mut world = world_with(material(SOFT, 0.3, 0.5, 0.1), settings);
    add_wall(&mut world, floor());
    world
}

fn column(height: f64) -> Region {
    Region::Box {
        min: DVec3::ZERO,
        max: dvec3(SIDE, SIDE, height),
    }
}

fn deepest_overlap(world: &World) -> f64 {
    let all: Vec<&Particle> = world.particles().collect();
    let depth = |a: &Particle, b: &Particle| {
        a.radius() + b.radius() - cell().shortest(a.position - b.position).length()
    };
    (0..all.len())
        .flat_map(|a| (0..a).map(move |b| (a, b)))
        .map(|(a, b)| depth(all[a], all[b]))
        .fold(0.0, f64::max)
}

#[test]
fn fills_and_feeds_reach_across_the_faces_and_touch_nothing() {
    let mut world = periodic();
    world
        .fill(&Fill::new(column(0.1), 340, Sizes::Single(DIAMETER), 0))
        .unwrap();
    assert_eq!(deepest_overlap(&world), 0.0);
    let near_a_face = world
        .particles()
        .filter(|particle| (particle.position.x - 0.5 * SIDE).abs() > 0.5 * SIDE - RADIUS);
    assert_close(near_a_face.count() as f64, 340.0 * DIAMETER / SIDE, 0.25);
    world
        .add_emitter(Emitter::new(
            column(0.15),
            Rate::PerSecond(1e5.into()),
            Sizes::Single(DIAMETER),
            0,
        ))
        .unwrap();
    run(&mut world, STEP);
    assert!(world.particle_count() > 400 && deepest_overlap(&world) < 0.01 * DIAMETER);
}

#[test]
fn a_cell_that_is_not_over_two_diameters_is_refused() {
    let refused = periodic().add_particle(Particle::new(DVec3::Z, 0.5 * SIDE, 0));
    assert!(matches!(
        refused,
        Err(SetupError::CellTooThin { axis: 0, .. })
    ));
}

#[test]
fn discs_stay_in_their_plane_and_roll_as_cylinders_do() {
    let mut settings = settings(STEP, dvec3(0.2f64.sin(), 0.0, -0.2f64.cos()) * G);
    settings.disc_thickness = Some(0.002);
    let mut world = world_with(material(STIFF, 0.2, 0.9, 0.0), settings);
    add_wall(&mut world, floor());
    add_wall(
        &mut world,
        Shape::Sphere {
            centre: dvec3(-0.25, 0.01, 0.0),
            radius: 0.03,
        },
    );
    add_ball(&mut world, dvec3(2.0, 0.0, RADIUS), DVec3::ZERO);
    let plate = add_free(
        &mut world,
        block(dvec3(-0.25, 0.01, 0.22), dvec3(0.05, 0.05, 0.01)),
        |_| (),
    );
    let region = Region::Box {
        min: dvec3(-0.3, 0.0, 0.0),
        max: dvec3(-0.2, 0.0, 0.2),
    };
    world
        .fill(&Fill::new(region, 120, Sizes::Single(DIAMETER), 0))
        .unwrap();
    run(&mut world, 0.3);
    assert_close(
        first(&world).mass(),
        3700.0 * std::f64::consts::PI * RADIUS * RADIUS * 0.002,
        1e-12,
    );
    assert_close(
        first(&world).velocity.x,
        0.3 * 2.0 / 3.0 * G * 0.2f64.sin(),
        1e-3,
    );
    assert!(
        world
            .particles()
            .all(|disc| disc.position.y == 0.0 && disc.spin.x == 0.0)
    );
    assert!((body_centre(&world, plate).y - 0.01).abs() < 1e-9);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 4, ..config() })]

    #[test]
    fn a_bed_shifted_across_the_faces_settles_alike(shift in prop::array::uniform2(-1.0..1.0)) {
        let mut world = periodic();
        world.fill(&Fill::new(column(0.25), 500, Sizes::Uniform { min: 0.009, max: 0.012 }, 0)).unwrap();
        let mut shifted = periodic();
        for &(mut particle) in world.particles() {
            particle.position += dvec3(shift[0], shift[1], 0.0);
            shifted.add_particle(particle).unwrap();
        }
        for world in [&mut world, &mut shifted] {
            run(world, 1.0);
            assert_close(-world.body_force(0).z, total_mass(world) * G, 0.01);
            prop_assert!(deepest_overlap(world) < 0.05 * DIAMETER);
            prop_assert!(world.particles().all(|particle| column(1.0).contains(particle.position)));
        }
        assert_close(centre_of_mass(&shifted).z, centre_of_mass(&world).z, 0.02);
    }

    /// Without chaos to spread the rounding, the shifted collision is the same one.
    #[test]
    fn a_collision_across_a_corner_is_the_one_inside(aim in -0.8..0.8) {
        let [inside, across] = [0.5 * SIDE, 0.0].map(|middle| {
            let mut world = periodic();
            for side in [1.0, -1.0] {
                let offset = dvec3(0.9, 0.5 * aim, 0.0) * side * DIAMETER;
                add_ball(&mut world, dvec3(middle, middle, 1.0) + offset, DVec3::NEG_X * 0.3 * side);
            }
            run(&mut world, 0.05);
            first(&world).velocity
        });
        prop_assert!(inside.x > -0.29 && inside.distance(across) < 1e-5, "{inside} {across}");
    }
}
