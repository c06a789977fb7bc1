//! Outside forces, and changes to bodies and feeds between steps.

use granule_world::{Emitter, Goal, Joint, JointKind, Motor, Rate, State};

use super::*;

fn adaptive(gravity: DVec3) -> World {
    let mut settings = settings(STEP, gravity);
    settings.adaptive = true;
    world_with(material(SOFT, 0.2, 0.5, 0.1), settings)
}

fn balance(world: &World) -> f64 {
    let energy = world.energy();
    energy.kinetic + energy.potential + energy.dissipated - energy.work_in
}

#[test]
fn a_force_acts_from_the_instant_at_which_it_is_set_on_spheres_clumps_and_bodies() {
    for gravity in [DVec3::ZERO, -G * DVec3::Z] {
        let mut world = adaptive(gravity);
        let ball = add_ball(&mut world, DVec3::ZERO, DVec3::ZERO);
        let pair = [1.0, 1.008].map(|x| Particle::new(DVec3::X * x, DIAMETER, 0));
        world.add_clump(&pair).unwrap();
        let body = add_free(&mut world, block(DVec3::Y, DVec3::splat(0.1)), |_| {});
        let masses = Vec::from_iter(world.particles().map(Particle::mass));
        let (push, before) = (dvec3(3.0, 0.0, 0.0), balance(&world));

        // The clump is pulled by one of its spheres, along the line through both.
        for (seconds, sign) in [(0.1, 0.0), (0.2, 1.0), (0.1, -1.0)] {
            world.set_force(ball, sign * masses[0] * push).unwrap();
            (world.set_force(1, sign * (masses[1] + masses[2]) * push)).unwrap();
            (world.set_body_force(body, sign * 3.7 * push, DVec3::ZERO)).unwrap();
            run(&mut world, seconds);
        }
        let (velocity, shift) = (0.1 * push + 0.4 * gravity, 0.035 * push + 0.08 * gravity);
        for (particle, x) in world.particles().zip([0.0, 1.0, 1.008]) {
            assert!(particle.velocity.distance(velocity) < 1e-9, "{particle:?}");
            assert!(particle.position.distance(DVec3::X * x + shift) < 1e-9);
        }
        assert!(world.body_twist(body).linear.distance(velocity) < 1e-9);
        assert!(body_centre(&world, body).distance(DVec3::Y + shift) < 1e-9);
        let work = 0.5 * (3.7 + masses.iter().sum::<f64>()) * 0.3 * 0.3;
        assert_close(world.energy().work_in, work, 1e-6);
        assert!((balance(&world) - before).abs() < 1e-6 * work);
    }
}

#[test]
fn a_floor_bears_the_weight_and_the_outside_force() {
    let mut world = adaptive(-G * DVec3::Z);
    let floor = add_wall(&mut world, floor());
    let ball = add_ball(&mut world, DVec3::Z * RADIUS, DVec3::ZERO);
    world.set_force(ball, -2.0 * MASS * G * DVec3::Z).unwrap();
    run(&mut world, 0.5);
    assert_close(world.body_force(floor).z, -3.0 * MASS * G, 1e-3);
}

#[test]
fn a_new_particle_does_not_inherit_the_force_of_one_that_left() {
    let mut world = adaptive(DVec3::ZERO);
    let (centre, radius) = (DVec3::X * 0.1, 0.05);
    world.add_sink(Region::Sphere { centre, radius }).unwrap();
    let gone = add_ball(&mut world, DVec3::ZERO, DVec3::ZERO);
    world.set_force(gone, DVec3::X * MASS).unwrap();
    run(&mut world, 0.5);
    assert_eq!(add_ball(&mut world, DVec3::ZERO, DVec3::ZERO), gone);
    run(&mut world, 0.1);
    assert_eq!(first(&world).velocity, DVec3::ZERO);
}

#[test]
fn a_motion_is_replaced_only_by_one_that_leaves_the_body_in_place() {
    let mut world = adaptive(-G * DVec3::Z);
    let wall = add_wall(&mut world, floor());
    add_ball(&mut world, DVec3::Z * RADIUS, DVec3::ZERO);
    run(&mut world, 0.1);
    let lift = DVec3::Z * 0.05;
    let from_the_start = Motion::Slide {
        velocity: lift.into(),
    };
    let refusal = world.set_motion(wall, from_the_start).unwrap_err();
    assert!(refusal.to_string().contains("where it is now"), "{refusal}");
    assert!((world.set_motion(wall, Motion::Free(Free::default()))).is_err());
    assert!(world.set_motion(7, Motion::Fixed).is_err());
    assert!(world.set_force(0, DVec3::NAN).is_err() && world.set_force(7, DVec3::X).is_err());
    assert!(world.set_body_force(wall, DVec3::X, DVec3::ZERO).is_err());

    let now = world.time();
    let velocity = Schedule::table(vec![(now, DVec3::ZERO), (now, lift)]).unwrap();
    world.set_motion(wall, Motion::Slide { velocity }).unwrap();
    while world.time() < 0.5 - 1e-9 {
        world.step(&mut Resolved).unwrap();
    }
    assert_close(first(&world).position.z, RADIUS + 0.4 * 0.05, 0.01);
}

#[test]
fn a_motor_and_a_feed_take_their_new_tables() {
    let mut world = world_with(material(SOFT, 0.2, 0.5, 0.1), settings(STEP, DVec3::ZERO));
    let body = add_free(&mut world, block(DVec3::Y, DVec3::splat(0.1)), |_| {});
    let mut joint = Joint::new(body, JointKind::Slider { axis: DVec3::X });
    joint.motor = Some(Motor::new(Goal::Speed(1.0.into())));
    let joint = world.add_joint(joint).unwrap();
    let (centre, radius) = (DVec3::ZERO, 0.2);
    let rate = Rate::PerSecond(100.0.into());
    let feed = Emitter::new(
        Region::Sphere { centre, radius },
        rate,
        Sizes::Single(0.01),
        0,
    );
    let feed = world.add_emitter(feed).unwrap();
    run(&mut world, 0.1);
    (world.set_motor_goal(joint, Goal::Speed((-0.5).into()))).unwrap();
    let rate = Rate::PerSecond(table(&[(0.1, 100.0), (0.1, 300.0)]));
    world.set_feed(feed, rate, DVec3::ZERO.into()).unwrap();
    run(&mut world, 0.1);
    assert_close(world.joint(joint).position, 0.05, 1e-4);
    assert_eq!(world.emitted(feed).count, 40);
}

#[test]
fn forces_and_removed_bodies_survive_a_checkpoint() {
    let build = || {
        let mut world = adaptive(-G * DVec3::Z);
        fill_bin(&mut world, DVec3::ZERO, DVec3::splat(0.05), 0, 30, DIAMETER);
        world
    };
    let (mut world, mut twin, mut state) = (build(), build(), State::default());
    run(&mut world, 0.1);
    world.remove_body(1).unwrap();
    world.set_force(3, DVec3::Z * 3.0 * MASS * G).unwrap();
    world.save(&mut state);
    twin.restore(&state).unwrap();
    assert!(twin.body_pose(1).is_none());
    run(&mut world, 0.2);
    run(&mut twin, 0.2);
    assert!(world.particles().eq(twin.particles()));
}
