//! Ways in which merged material could stand, or be somewhere, that it should not.

use crate::*;

/// Slick particles and walls, under gravity that leans toward +x.
fn slope(degrees: f64) -> World {
    let flat = world(G, 0);
    let (mut settings, (sine, cosine)) = (*flat.settings(), degrees.to_radians().sin_cos());
    settings.gravity = G * dvec3(sine, 0.0, -cosine);
    let mut world = World::new(settings, flat.materials().clone()).unwrap();
    world.add_body(plane(DVec3::ZERO, DVec3::Z, SLICK)).unwrap();
    world
}

#[test]
fn a_ball_does_not_freeze_at_the_top_of_its_climb() {
    let mut world = slope(1.0);
    let mut ball = Particle::new(DVec3::Z * 0.005, 0.01, SLICK);
    ball.velocity.x = -0.05;
    world.add_particle(ball).unwrap();
    let mut run = Run::new(world, Settings::default());
    assert_close(
        run.until(1.0).momentum().x / run.mass(),
        G * 1f64.to_radians().sin() - 0.05,
        1e-3,
    );
}

#[test]
fn a_row_on_a_gentle_slope_follows_a_gate_that_draws_back() {
    let mut world = slope(6.0);
    let mut gate = Body::new(
        Shape::Box {
            min: dvec3(0.0, -1.0, 0.0),
            max: dvec3(0.1, 0.15, 1.0),
        },
        SLICK,
    );
    gate.motion = Motion::Slide {
        velocity: (DVec3::NEG_Y * 0.2).into(),
    };
    world.add_body(gate).unwrap();
    for place in 0..5 {
        world
            .add_particle(Particle::new(
                dvec3(-0.005 - 0.01 * f64::from(place), 0.0, 0.005),
                0.01,
                SLICK,
            ))
            .unwrap();
    }
    let mut run = Run::new(world, Settings::default());
    assert_eq!(run.until(0.7).level(), 1.0);
    assert!(
        run.until(2.5)
            .world
            .particles()
            .all(|particle| particle.position.x > 0.05)
    );
}

#[test]
fn a_paddle_that_keeps_pace_with_a_belt_does_not_pass_through_its_load() {
    let mut world = world(G, 0);
    let mut belt = plane(DVec3::ZERO, DVec3::Z, ORE);
    belt.motion = Motion::Belt {
        velocity: (DVec3::X * 0.1).into(),
    };
    world.add_body(belt).unwrap();
    let shape = Shape::Box {
        min: dvec3(-0.2, -1.0, 0.104),
        max: dvec3(0.0, 1.0, 0.106),
    };
    let mut paddle = Body::new(shape.clone(), ORE);
    paddle.motion = Motion::Spin {
        centre: DVec3::Z * 0.105,
        axis: DVec3::NEG_Y,
        speed: 1.0.into(),
    };
    world.add_body(paddle).unwrap();
    world
        .add_particle(Particle::new(dvec3(-0.09, 0.0, 0.005), 0.01, ORE))
        .unwrap();
    let mut run = Run::new(world, Settings::default());
    for step in 1..500 {
        let centre = run.until(f64::from(step) * STEP).centre();
        assert!(
            shape
                .touches(run.world.body_pose(1).unwrap().undo(centre), 0.004)
                .is_empty(),
            "step {step}"
        );
    }
}

#[test]
fn what_is_left_of_a_clipped_aggregate_does_not_depend_on_publishing() {
    let finals = [1, 100].map(|outputs| {
        let mut world = world(G, 0);
        world
            .add_body(plane(DVec3::NEG_Z * 0.3, DVec3::Z, ORE))
            .unwrap();
        world
            .add_sink(Region::Box {
                min: dvec3(-1.0, -1.0, -0.25),
                max: dvec3(0.005, 1.0, -0.2),
            })
            .unwrap();
        add_block(&mut world, 0.01);
        // A shelf takes the block's place once it has fallen away.
        let mut shelf = Body::new(
            Shape::Box {
                min: dvec3(0.0, 0.0, 0.0),
                max: dvec3(0.03, 0.03, 0.02),
            },
            ORE,
        );
        shelf.from = 0.18;
        world.add_body(shelf).unwrap();
        let mut run = Run::new(world, Settings::default());
        (1..=outputs)
            .for_each(|output| _ = run.until(0.5 * f64::from(output) / f64::from(outputs)));
        assert_eq!(run.world.drained(0).count, 16);
        run.world
            .particles()
            .map(|particle| particle.position)
            .collect::<Vec<_>>()
    });
    assert_eq!(finals[0], finals[1]);
}
