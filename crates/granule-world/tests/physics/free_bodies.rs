//! Free bodies, presses and timed motions against closed forms.

use granule_world::{Emitter, Rate};

use super::*;

#[test]
fn a_free_top_keeps_its_angular_momentum_and_energy_and_precesses_as_euler_says() {
    let mut world = world_with(material(SOFT, 0.0, 0.0, 0.0), settings(STEP, DVec3::ZERO));
    let shape = Shape::Cylinder {
        from: DVec3::ZERO,
        to: DVec3::Z * 0.1,
        radius: 0.2,
        hollow: false,
    };
    let top = add_free(&mut world, shape, |free| {
        (free.mass, free.spin) = (Some(2.0), dvec3(3.0, 0.0, 10.0))
    });
    let momentum =
        |world: &World| world.body_mass(top).unwrap().inertia * world.body_twist(top).angular;
    let (across, along) = (2.0 * (3.0 * 0.04 + 0.01) / 12.0, 0.04);
    let start = dvec3(3.0 * across, 0.0, 10.0 * along);
    run(&mut world, 2.0);
    assert!(momentum(&world).distance(start) < 1e-12);
    assert_close(
        momentum(&world).dot(world.body_twist(top).angular),
        start.dot(dvec3(3.0, 0.0, 10.0)),
        1e-4,
    );
    let axis = glam::DQuat::from_scaled_axis(start / across * 2.0) * DVec3::Z;
    assert!((world.body_pose(top).unwrap().rotation * DVec3::Z).distance(axis) < 0.01);
}

/// Gravity as on a slope of this angle that falls toward x.
fn slope(angle: f64, friction: f64) -> World {
    let mut world = world_with(
        material(SOFT, 0.0, friction, 0.0),
        settings(STEP, dvec3(angle.sin(), 0.0, -angle.cos()) * G),
    );
    add_wall(&mut world, floor());
    world
}

#[test]
fn on_a_slope_a_box_sticks_or_slides_by_coulombs_law_and_a_cylinder_rolls() {
    for (angle, expected) in [(0.4, 0.0), (0.6, G * (0.6f64.sin() - 0.5 * 0.6f64.cos()))] {
        let mut world = slope(angle, 0.5);
        let body = add_free(
            &mut world,
            block(DVec3::Z * 0.05, dvec3(0.4, 0.3, 0.1)),
            |_| (),
        );
        run(&mut world, 1.0);
        assert!(
            (world.body_twist(body).linear.x - expected).abs() < 1e-3,
            "{:?}",
            world.body_twist(body)
        );
        assert!((body_centre(&world, body).z - 0.05).abs() < 1e-5);
    }
    let mut world = slope(0.3, 0.5);
    let shape = Shape::Cylinder {
        from: dvec3(0.0, -0.1, 0.2),
        to: dvec3(0.0, 0.1, 0.2),
        radius: 0.2,
        hollow: false,
    };
    let roller = add_free(&mut world, shape, |_| ());
    run(&mut world, 1.0);
    assert_close(
        world.body_twist(roller).linear.x,
        2.0 / 3.0 * G * 0.3f64.sin(),
        2e-3,
    );
}

#[test]
fn a_dropped_ball_rebounds_by_its_restitution() {
    let mut world = world(material(SOFT, 0.6, 0.5, 0.0));
    add_wall(&mut world, floor());
    let ball = add_free(
        &mut world,
        Shape::Sphere {
            centre: DVec3::Z * 1.1,
            radius: 0.1,
        },
        |_| (),
    );
    run(&mut world, 0.5);
    let highest = (0..80)
        .map(|_| (run(&mut world, STEP), body_centre(&world, ball).z).1)
        .fold(0.0, f64::max);
    assert_close(highest - 0.1, 0.36, 0.03);
}

#[test]
fn tumbling_boxes_and_an_open_mesh_come_to_rest_on_the_ground_and_on_each_other() {
    let mut world = world(material(SOFT, 0.2, 0.6, 0.0));
    add_wall(&mut world, block(DVec3::Z * -0.5, dvec3(10.0, 10.0, 1.0)));
    let low = add_free(
        &mut world,
        block(DVec3::Z * 0.1, dvec3(0.8, 0.8, 0.1)),
        |_| (),
    );
    let high = add_free(
        &mut world,
        block(DVec3::Z * 0.3, DVec3::splat(0.2)),
        |free| free.spin = dvec3(1.0, 2.0, 0.5),
    );
    let cup =
        block(dvec3(2.0, 0.0, 0.3), dvec3(0.4, 0.4, 0.2)).triangles(granule_geom::Aabb::EMPTY);
    let cup: Vec<_> = cup
        .into_iter()
        .filter(|corners| corners.iter().any(|corner| corner.z < 0.3))
        .collect();
    let cup = add_free(&mut world, Shape::Mesh(Mesh::new(&cup).unwrap()), |free| {
        (free.mass, free.spin) = (Some(5.0), DVec3::X)
    });
    run(&mut world, 2.0);
    for body in [low, high, cup] {
        let twist = world.body_twist(body);
        assert!(
            twist.linear.length() < 1e-4 && twist.angular.length() < 1e-3,
            "{body}: {twist:?}"
        );
    }
    assert!((body_centre(&world, high).z - 0.2).abs() < 1e-4);
    assert!(
        world
            .body_pose(cup)
            .unwrap()
            .apply(dvec3(2.0, 0.0, 0.2))
            .z
            .abs()
            < 2e-3
    );
    assert_eq!(world.overlapping_bodies(), []);
}

#[test]
fn a_block_ten_thousand_times_a_grain_comes_to_rest_on_a_bed_that_passes_its_weight_to_the_floor() {
    let mut world = world(material(STIFF, 0.2, 0.5, 0.1));
    fill_bin(
        &mut world,
        DVec3::ZERO,
        dvec3(0.1, 0.1, 0.08),
        1,
        450,
        DIAMETER,
    );
    let lid = add_free(
        &mut world,
        block(dvec3(0.05, 0.05, 0.09), dvec3(0.098, 0.098, 0.02)),
        |free| free.mass = Some(1e4 * MASS),
    );
    run(&mut world, 3.0);
    assert_close(world.body_force(lid).z, 1e4 * MASS * G, 0.01);
    assert_close(
        -world.body_force(0).z,
        (1e4 * MASS + total_mass(&world)) * G,
        0.01,
    );
    let start = body_centre(&world, lid);
    for _ in 0..100 {
        run(&mut world, STEP);
        assert!(body_centre(&world, lid).distance(start) < 2e-3 * DIAMETER);
    }
    assert!(overlaps(&world).iter().all(|pair| pair.2 < 0.01 * DIAMETER));
}

#[test]
fn a_press_holds_its_force_and_gives_way_to_a_rising_floor() {
    for stiffness in [SOFT, STIFF, GLASS] {
        let mut world = world(material(stiffness, 0.2, 0.5, 0.1));
        fill_bin(
            &mut world,
            DVec3::ZERO,
            dvec3(0.08, 0.08, 0.1),
            1,
            350,
            DIAMETER,
        );
        let mut lid = Body::new(plane(DVec3::Z * 0.1, DVec3::NEG_Z), 0);
        lid.motion = Motion::Press {
            direction: DVec3::NEG_Z,
            force: table(&[(1.5, 10.0), (1.6, 40.0)]),
            speed: 0.1,
        };
        let lid = world.add_body(lid).unwrap();
        let mut floor = Body::new(floor(), 0);
        (floor.motion, floor.from) = (
            Motion::Slide {
                velocity: (DVec3::Z * 0.02).into(),
            },
            2.5,
        );
        world.add_body(floor).unwrap();
        for (seconds, force, speed) in [(1.5, 10.0, 0.0), (1.0, 40.0, 0.0), (1.0, 40.0, 0.02)] {
            run(&mut world, seconds);
            assert_close(world.body_force(lid).z, force, 0.01);
            assert!(
                (world.body_twist(lid).linear.z - speed).abs() < 1e-3,
                "{:?}",
                world.body_twist(lid)
            );
        }
    }
}

#[test]
fn a_tray_on_a_timed_path_carries_its_load_and_a_ramped_feed_delivers_its_integral() {
    let mut world = world(material(STIFF, 0.0, 0.9, 0.9));
    let mut tray = Body::new(block(DVec3::Z * -0.01, dvec3(0.2, 0.2, 0.02)), 0);
    let rows = |end: DVec3| {
        Schedule::table(
            (0..=20)
                .map(|row| f64::from(row) / 20.0)
                .map(|time| (time, end * time * time * (3.0 - 2.0 * time)))
                .collect(),
        )
        .unwrap()
    };
    tray.motion = Motion::Path {
        centre: DVec3::ZERO,
        shift: rows(dvec3(0.05, 0.0, 0.02)),
        turn: rows(DVec3::Z * 0.5),
    };
    world.add_body(tray).unwrap();
    add_ball(&mut world, dvec3(0.05, 0.0, RADIUS), DVec3::ZERO);
    let region = Region::Box {
        min: DVec3::splat(1.0),
        max: DVec3::splat(1.2),
    };
    world
        .add_emitter(Emitter::new(
            region,
            Rate::PerSecond(table(&[(0.0, 0.0), (1.0, 200.0), (1.0, 0.0)])),
            Sizes::Single(DIAMETER),
            0,
        ))
        .unwrap();
    run(&mut world, 1.5);
    let expected = dvec3(
        0.05 + 0.05 * 0.5f64.cos(),
        0.05 * 0.5f64.sin(),
        0.02 + RADIUS,
    );
    assert!(
        first(&world).position.distance(expected) < 0.2 * RADIUS,
        "{}",
        first(&world).position
    );
    assert_eq!(world.emitted(0).count, 100);
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn a_grain_that_strikes_a_free_body_conserves_momentum_and_gains_no_energy(aim in -0.04..0.04, ratio in 0.5..1e4f64, restitution in 0.0..1.0) {
        let mut world = world_with(material(STIFF, restitution, 0.3, 0.0), settings(1e-3, DVec3::ZERO));
        let body = add_free(&mut world, block(DVec3::ZERO, DVec3::splat(0.1)), |free| free.mass = Some(ratio * MASS));
        add_ball(&mut world, dvec3(-0.0612, aim, 0.01), dvec3(1.0, 0.1, 0.0));
        let energy = world.kinetic_energy();
        run(&mut world, 0.03);
        let (twist, mass) = (world.body_twist(body), world.body_mass(body).unwrap());
        prop_assert!((first(&world).velocity + ratio * twist.linear).distance(dvec3(1.0, 0.1, 0.0)) < 1e-9);
        let taken = 0.5 * (mass.mass * twist.linear.length_squared() + twist.angular.dot(mass.inertia * twist.angular));
        prop_assert!(taken > 0.0 && world.kinetic_energy() + taken < energy * 1.001);
    }
}

#[test]
fn a_tray_that_lands_with_a_load_rebounds_with_it() {
    let mut world = world(material(STIFF, 0.5, 0.5, 0.0));
    add_wall(&mut world, floor());
    let tray = add_free(
        &mut world,
        block(DVec3::Z * 0.21, dvec3(0.1, 0.1, 0.02)),
        |free| free.mass = Some(MASS),
    );
    add_ball(&mut world, DVec3::Z * (0.22 + RADIUS), DVec3::ZERO);
    let fastest = (0..50)
        .map(|_| {
            (
                run(&mut world, STEP),
                world
                    .body_twist(tray)
                    .linear
                    .z
                    .min(first(&world).velocity.z),
            )
                .1
        })
        .fold(0.0, f64::max);
    assert_close(fastest, 0.5 * (2.0 * G * 0.2).sqrt(), 0.03);
}
