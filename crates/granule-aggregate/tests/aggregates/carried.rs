//! The default settings: what rides on bodies, and what makes it give way.

use granule_world::{Emitter, Rate};

use crate::*;

const SIZE: DVec3 = dvec3(0.12, 0.08, 0.2);

fn add_feed(world: &mut World, centre: DVec3, from: f64, until: f64) {
    let region = Region::Box {
        min: centre - 0.025,
        max: centre + 0.025,
    };
    let mut emitter = Emitter::new(
        region,
        Rate::PerSecond(300.0.into()),
        Sizes::Single(0.012),
        ORE,
    );
    (emitter.from, emitter.until) = (from, until);
    world.add_emitter(emitter).unwrap();
}

#[test]
fn a_bed_at_rest_costs_nothing_and_still_loads_each_wall() {
    let [mut reduced, mut resolved] = Run::both(|| bin(SIZE, 700, |_, _| ()));
    assert_eq!(reduced.until(1.5).level(), 1.0);
    assert_eq!(reduced.step().contacts, 0);
    assert_close(reduced.centre().z, resolved.until(1.5).centre().z, 0.01);
    assert!(
        reduced
            .total_force()
            .abs_diff_eq(DVec3::NEG_Z * G * reduced.mass(), 1e-6)
    );
    for body in 0..5 {
        assert_close(
            reduced.world.body_force(body).length(),
            resolved.world.body_force(body).length(),
            0.1,
        );
    }
    assert!(
        reduced
            .aggregates
            .unwrap()
            .contact_forces(&reduced.world)
            .count()
            > 700
    );
}

#[test]
fn a_merged_column_collapses_when_its_wall_goes() {
    let [mut reduced, mut resolved] = Run::both(|| {
        bin(SIZE, 700, |number, body| {
            body.until = if number == 1 { 1.0 } else { body.until }
        })
    });
    assert_eq!(reduced.until(1.0).level(), 1.0);
    let (found, expected) = (reduced.until(2.5).centre(), resolved.until(2.5).centre());
    assert_close(found.x, expected.x, 0.05);
    assert_close(found.z, expected.z, 0.05);
    assert!(expected.x > 1.25 * 0.5 * SIZE.x, "{expected}");
    assert!(reduced.level() > 0.95, "{}", reduced.level());
}

#[test]
fn a_merged_bed_falls_freely_when_its_floor_goes() {
    let mut run = Run::new(
        bin(SIZE, 700, |number, body| {
            body.until = if number == 0 { 1.0 } else { body.until }
        }),
        Settings::default(),
    );
    assert_eq!(run.until(1.0).level(), 1.0);
    // The floor's last impulse lasted until the middle of its last step.
    let fall = 0.3 + 0.5 * STEP;
    assert_close(run.until(1.3).momentum().z, -fall * G * run.mass(), 1e-4);
}

#[test]
fn a_merged_bed_follows_a_wall_that_draws_back_and_yields_to_one_that_pushes() {
    for speed in [0.05, -0.03] {
        let [mut reduced, mut resolved] = Run::both(|| {
            let mut world = bin(SIZE, 700, |number, body| {
                body.until = if number == 1 { 1.0 } else { body.until }
            });
            let mut wall = plane(SIZE, -DVec3::X, SLICK);
            (wall.from, wall.motion) = (
                1.0,
                Motion::Slide {
                    velocity: (DVec3::X * speed).into(),
                },
            );
            world.add_body(wall).unwrap();
            world
        });
        let (found, expected) = (reduced.until(2.0).centre(), resolved.until(2.0).centre());
        assert_close(found.x, expected.x, 0.03);
        assert_close(found.z, expected.z, 0.04);
    }
}

#[test]
fn a_blade_that_reaches_a_merged_bed_ploughs_it() {
    let make = |count| {
        let mut world = bin(dvec3(0.4, 0.06, 0.1), count, |_, _| ());
        let mut blade = Body::new(
            Shape::Box {
                min: dvec3(-0.11, -1.0, 0.015),
                max: dvec3(-0.1, 1.0, 1.0),
            },
            ORE,
        );
        blade.motion = Motion::Slide {
            velocity: (DVec3::X * 0.1).into(),
        };
        world.add_body(blade).unwrap();
        world
    };
    // Grains jam under the blade by chance, which scatters its force, so several beds are summed.
    let mut sums = [[0.0; 2]; 2];
    for count in [880, 890, 900, 910, 920, 930] {
        let mut runs = Run::both(|| make(count));
        assert_eq!(runs[0].until(0.95).level(), 1.0);
        for ([shift, push], run) in sums.iter_mut().zip(&mut runs) {
            let start = run.until(1.0).centre().x;
            *push += (0..200)
                .map(|_| (run.step(), run.world.body_force(5).x).1)
                .sum::<f64>();
            *shift += run.until(2.0).centre().x - start;
        }
        assert!(runs[0].deepest_overlap() < 2.0 * runs[1].deepest_overlap());
    }
    let [found, expected] = sums;
    assert_close(found[0], expected[0], 0.2);
    assert_close(found[1], expected[1], 0.2);
}

#[test]
fn a_boulder_sinks_into_a_merged_bed_as_into_a_loose_one() {
    let depths = Run::both(|| bin(dvec3(0.16, 0.16, 0.18), 1700, |_, _| ())).map(|mut run| {
        let mut boulder = Particle::new(dvec3(0.08, 0.08, 0.16), 0.05, ORE);
        boulder.velocity.z = -3.0;
        let element = run.until(1.0).world.add_particle(boulder).unwrap();
        run.until(1.6).world.particle(element).unwrap().position.z
    });
    assert!((depths[0] - depths[1]).abs() < 0.008, "{depths:?}");
}

#[test]
fn pouring_on_a_merged_bed_reaches_the_walls() {
    // The push on the walls scatters by about 5% from one bed to another, so several are summed.
    let mut pushes = [0.0; 2];
    for count in [480, 490, 500, 510] {
        let [mut reduced, mut resolved] = Run::both(|| {
            let mut world = bin(SIZE, count, |_, _| ());
            add_feed(&mut world, dvec3(0.06, 0.04, 0.28), 1.0, 3.0);
            world
        });
        // So small a bed gains nothing from merging under a stream, and would be left resolved.
        let mut settings = Settings::default();
        settings.economise = false;
        reduced.aggregates = Some(Aggregates::new(settings).unwrap());
        assert!(reduced.until(2.0).greatest_level_until(2.5) > 0.3);
        assert_close(
            reduced.until(4.0).centre().z,
            resolved.until(4.0).centre().z,
            0.05,
        );
        assert_close(reduced.total_force().z, -G * reduced.mass(), 1e-3);
        for (push, run) in pushes.iter_mut().zip([reduced, resolved]) {
            *push += (1..5)
                .map(|body| run.world.body_force(body).length())
                .sum::<f64>();
        }
    }
    assert_close(pushes[0], pushes[1], 0.1);
}

fn conveyor(end: f64) -> World {
    let mut world = world(G, 0);
    let mut belt = Body::new(
        Shape::Box {
            min: dvec3(-0.3, -0.3, -0.02),
            max: dvec3(end, 0.3, 0.0),
        },
        ORE,
    );
    belt.motion = Motion::Belt {
        velocity: (DVec3::X * 0.2).into(),
    };
    world.add_body(belt).unwrap();
    add_feed(&mut world, DVec3::Z * 0.08, 0.0, 2.0);
    world
}

#[test]
fn a_belt_carries_riders_off_its_end_or_into_a_sink() {
    for (end, sink) in [(0.6, dvec3(9.0, 9.0, -0.1)), (9.0, dvec3(9.0, 9.0, 9.0))] {
        let mut world = conveyor(end);
        world
            .add_sink(Region::Box {
                min: dvec3(if end > 1.0 { 0.6 } else { -9.0 }, -9.0, -9.0),
                max: sink,
            })
            .unwrap();
        let mut run = Run::new(world, Settings::default());
        assert!(run.until(2.4).level() > 0.9);
        assert!(
            run.until(4.0)
                .world
                .particles()
                .all(|particle| particle.position.x < 0.7)
        );
        assert_eq!(run.until(7.0).world.drained(0).count, 600);
    }
}

#[test]
fn a_mesh_belt_carries_riders_past_its_joints_and_drops_them_at_a_hole() {
    let make = || {
        // The belt has two lanes of ten pieces, and one lane lacks its sixth piece.
        let corner = |piece: u32, lane: u32| {
            dvec3(
                0.05 * f64::from(piece) - 0.05,
                0.04 * f64::from(lane),
                -0.005,
            )
        };
        let cells = (0..10)
            .flat_map(|piece| [(piece, 0), (piece, 1)])
            .filter(|&cell| cell != (5, 0));
        let triangles = cells.flat_map(|(piece, lane)| {
            let [a, b, c, d] =
                [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(x, y)| corner(piece + x, lane + y));
            [[a, b, c], [a, c, d]]
        });
        let mesh = granule_geom::Mesh::new(&Vec::from_iter(triangles)).unwrap();
        let (mut world, mut belt) = (world(G, 0), Body::new(Shape::Mesh(mesh), ORE));
        belt.motion = Motion::Belt {
            velocity: (DVec3::X * 0.1).into(),
        };
        world.add_body(belt).unwrap();
        for y in [0.02, 0.06] {
            let mut ball = Particle::new(DVec3::Y * y, 0.01, ORE);
            ball.velocity.x = 0.1;
            world.add_particle(ball).unwrap();
        }
        world
    };
    let [mut reduced, mut resolved] = Run::both(make);
    for (time, level) in [(1.0, 1.0), (2.3, 0.5), (4.8, 0.0)] {
        assert_eq!(reduced.until(time).level(), level);
        let mut pairs = reduced
            .world
            .particles()
            .zip(resolved.until(time).world.particles());
        assert!(
            pairs.all(|(a, b)| a.position.distance(b.position) < 1e-4 + 0.02 * b.position.z.abs())
        );
    }
}

#[test]
fn riders_on_a_belt_do_not_pass_through_a_merged_heap_beside_it() {
    let mut world = conveyor(0.6);
    world
        .add_body(Body::new(
            Shape::Box {
                min: dvec3(0.6, -0.5, -0.02),
                max: dvec3(2.0, 0.5, 0.0),
            },
            ORE,
        ))
        .unwrap();
    let mut run = Run::new(world, Settings::default());
    for step in 0..20 {
        assert!(run.until(3.0 + 0.1 * f64::from(step)).deepest_overlap() < 0.003);
    }
}

#[test]
fn a_tilted_plate_holds_a_merged_ball_up_to_its_angle_of_rolling_resistance() {
    let mut world = world(G, 0);
    let mut plate = plane(DVec3::ZERO, DVec3::Z, ORE);
    plate.motion = Motion::Spin {
        centre: DVec3::ZERO,
        axis: DVec3::Y,
        speed: 0.05.into(),
    };
    world.add_body(plate).unwrap();
    world
        .add_particle(Particle::new(DVec3::Z * 0.005, 0.01, ORE))
        .unwrap();
    let (mut run, critical) = (Run::new(world, Settings::default()), 0.32f64.atan() / 0.05);
    let merged = (0..(critical / STEP) as usize)
        .filter(|_| (run.step(), run.level()).1 == 1.0)
        .count();
    assert!(merged as f64 > 0.8 * critical / STEP && run.until(critical).centre().x < 0.002);
    assert!(run.until(critical + 2f64.to_radians() / 0.05).momentum().x / run.mass() > 0.02);
}

#[test]
fn nothing_merges_with_a_drum_that_turns_too_fast_to_gain() {
    let spin = |_, body: &mut Body| {
        body.motion = Motion::Spin {
            centre: 0.5 * SIZE,
            axis: DVec3::Y,
            speed: 1.0.into(),
        }
    };
    let [mut reduced, mut resolved] = Run::both(|| bin(SIZE, 300, spin));
    assert!(
        reduced
            .until(1.0)
            .world
            .particles()
            .eq(resolved.until(1.0).world.particles())
    );
}

#[test]
fn merging_rests_while_it_does_not_pay_and_returns_when_all_is_calm() {
    // A bed lies in a box that turns too fast to ride on, with one ball on a fixed shelf above it. Then the box goes.
    let spin = Motion::Spin {
        centre: 0.5 * SIZE,
        axis: DVec3::Y,
        speed: 0.35.into(),
    };
    let mut world = bin(SIZE, 300, |_, body| {
        (body.motion, body.until) = (spin.clone(), 2.0)
    });
    world
        .add_body(plane(DVec3::NEG_Z * 0.05, DVec3::Z, ORE))
        .unwrap();
    world
        .add_body(Body::new(
            Shape::Box {
                min: dvec3(0.0, 0.0, 0.2),
                max: dvec3(1.0, 1.0, 0.21),
            },
            ORE,
        ))
        .unwrap();
    world
        .add_particle(Particle::new(dvec3(0.13, 0.04, 0.215), 0.01, ORE))
        .unwrap();
    let mut run = Run::new(world, Settings::default());
    let resting = (0..400)
        .filter(|_| (run.step(), run.level()).1 == 0.0)
        .count();
    assert!(resting > 200, "{resting}");
    assert!(run.until(3.5).level() > 0.95, "{}", run.level());
}

#[test]
fn the_bits_depend_neither_on_threads_nor_on_publishing() {
    let finals = [(1, 1), (2, 50), (5, 3)].map(|(threads, outputs)| {
        let mut world = bin(dvec3(0.3, 0.2, 0.1), 2200, |_, _| ());
        add_feed(&mut world, dvec3(0.1, 0.1, 0.15), 0.5, 9.0);
        let mut run = Run::new(world, Settings::default());
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| {
            (1..=outputs).for_each(|output| _ = run.until(f64::from(output) / f64::from(outputs)));
            assert!(run.greatest_level_until(1.2) > 0.5);
            run.until(1.2);
        });
        run.world
            .particles()
            .map(|particle| (particle.position, particle.twist()))
            .collect::<Vec<_>>()
    });
    assert!(finals[0] == finals[1] && finals[0] == finals[2]);
}

#[test]
fn the_held_load_is_that_of_the_frozen_contacts_through_merges_and_splits() {
    use granule_mcp::Subspace;
    use granule_world::Reduction;

    let opening =
        |number: usize, body: &mut Body| body.until = if number == 1 { 1.0 } else { body.until };
    let mut run = Run::new(
        bin(dvec3(0.08, 0.06, 0.25), 300, opening),
        Settings::default(),
    );
    let mut greatest = 0.0_f64;
    for tenths in 5..20 {
        run.until(0.1 * f64::from(tenths));
        let (world, aggregates) = (&run.world, run.aggregates.as_ref().unwrap());
        // A contact at a wall ends on the surface, where no particle has its centre.
        let inverse_mass = |centre: DVec3| {
            let mut there = world
                .particles()
                .filter(|particle| particle.position.distance(centre) < 1e-9);
            there.next().map_or(0.0, |particle| particle.mass().recip())
        };
        let loads = aggregates.contact_forces(world).map(|contact| {
            (contact.force * STEP).length_squared()
                * (inverse_mass(contact.from) + inverse_mass(contact.to))
        });
        let (expected, held) = (loads.sum::<f64>(), aggregates.subspace().held_load());
        greatest = greatest.max(expected);
        assert!(
            (held - expected).abs() <= 1e-5 * greatest,
            "{held} against {expected}"
        );
    }
    assert!(greatest > 0.0);
}
