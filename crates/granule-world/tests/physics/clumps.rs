//! Clumps against closed forms.

use std::f64::consts::PI;

use granule_world::{Clump, Emitter, Rate};

use super::*;

#[test]
fn two_spheres_through_each_others_centres_have_the_mass_and_inertia_of_their_union() {
    // Each half is a ball cut off half a radius from its centre, integrated in slices.
    let (volume, along) = (9.0 / 4.0 * PI, 153.0 / 160.0 * PI);
    let slices = |weight: &dyn Fn(f64, f64) -> f64| {
        let slice = |index: i32| (f64::from(index) + 0.5) * 1.5e-4;
        (0..10_000)
            .map(slice)
            .map(|x| 3e-4 * weight(x, 1.0 - (x - 0.5) * (x - 0.5)))
            .sum::<f64>()
    };
    assert_close(slices(&|_, squared| PI * squared), volume, 1e-6);
    assert_close(
        slices(&|_, squared| 0.5 * PI * squared * squared),
        along,
        1e-6,
    );
    let across = slices(&|x, squared| PI * squared * (0.25 * squared + x * x));
    for (spin, inertia) in [(DVec3::X, along), (DVec3::Y, across)] {
        let mut world = world_with(material(SOFT, 0.0, 0.0, 0.0), settings(STEP, DVec3::ZERO));
        let mut spheres = [-0.5, 0.5].map(|x| Particle::new(DVec3::X * x, 2.0, 0));
        (spheres[0].spin, spheres[0].velocity) = (spin, spin.cross(spheres[0].position));
        world.add_clump(&spheres).unwrap();
        run(&mut world, 1.0);
        assert_close(total_mass(&world), 3700.0 * volume, 1e-4);
        assert_close(world.kinetic_energy(), 0.5 * 3700.0 * inertia, 1e-4);
        assert_close(first(&world).position.x, -0.5 * (spin.y).cos(), 1e-4);
    }
}

#[test]
fn a_dumbbell_rolls_down_a_slope_as_its_inertia_says() {
    let mut world = world_with(
        material(STIFF, 0.0, 0.9, 0.0),
        settings(0.2 * STEP, dvec3(0.2f64.sin(), 0.0, -0.2f64.cos()) * G),
    );
    add_wall(&mut world, floor());
    world
        .add_clump(&[-0.5, 0.5].map(|y| Particle::new(dvec3(0.0, y, 1.0) * RADIUS, DIAMETER, 0)))
        .unwrap();
    run(&mut world, 0.2);
    let gyration = 153.0 / 160.0 / (9.0 / 4.0);
    assert_close(
        first(&world).velocity.x,
        0.2 * G * 0.2f64.sin() / (1.0 + gyration),
        2e-3,
    );
}

#[test]
fn poured_clumps_stay_rigid_come_to_rest_and_drain_whole() {
    let mut world = world(material(STIFF, 0.2, 0.5, 0.0));
    let size = dvec3(0.08, 0.08, 0.2);
    fill_bin(&mut world, DVec3::ZERO, size, 1, 50, DIAMETER);
    let rod = Clump::new(&[-0.6, 0.0, 0.6].map(|x| (DVec3::X * x, 1.0))).unwrap();
    let mut feed = Emitter::new(
        Region::Box {
            min: DVec3::Z * 0.1,
            max: size,
        },
        Rate::PerSecond(400.0.into()),
        Sizes::Single(1.2 * DIAMETER),
        0,
    );
    (feed.clump, feed.until) = (Some(rod), 0.5);
    world.add_emitter(feed).unwrap();
    run(&mut world, 2.5);
    assert_eq!(world.particle_count(), 50 + 3 * 200);
    assert_close(world.emitted(0).mass, 200.0 * 1.728 * MASS, 1e-9);
    assert_close(-world.body_force(0).z, total_mass(&world) * G, 0.01);
    assert!(rms_speed(&world) < 2e-3, "{}", rms_speed(&world));
    for (a, b, depth) in overlaps(&world) {
        let expected = if a.clump().is_some() && a.clump() == b.clump() {
            0.4 * a.diameter
        } else {
            0.0
        };
        assert!((depth - expected).abs() < 0.01 * DIAMETER, "{depth}");
    }
    let (mass, sink) = (
        total_mass(&world),
        world
            .add_sink(Region::Box {
                min: DVec3::ZERO,
                max: size.with_z(0.02),
            })
            .unwrap(),
    );
    run(&mut world, 1.0);
    assert_eq!(
        (world.particle_count(), world.drained(sink).count),
        (0, 250)
    );
    assert_close(world.drained(sink).mass, mass, 1e-9);
}
