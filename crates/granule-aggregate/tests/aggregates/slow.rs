//! Drives and loads that change so slowly that every contact looks calm, and the audit.

use std::collections::BTreeMap;

use granule_geom::Cell;
use granule_world::{Emitter, Free, Goal, Joint, JointKind, Motor, Rate, State};

use super::*;

const SIZE: DVec3 = dvec3(0.08, 0.06, 0.15);

/// A velocity that is zero until a time.
fn from(time: f64, velocity: DVec3) -> Schedule<DVec3> {
    Schedule::table(vec![(time, DVec3::ZERO), (time, velocity)]).unwrap()
}

/// A bed on which so many grains fall in a second, from between two heights.
fn rained_on_bed(rate: f64, [low, high]: [f64; 2]) -> World {
    let mut world = bin(SIZE, 350, |_, _| ());
    let region = Region::Box {
        min: DVec3::Z * low,
        max: SIZE.with_z(high),
    };
    let emitter = Emitter::new(
        region,
        Rate::PerSecond(rate.into()),
        Sizes::Single(0.011),
        ORE,
    );
    world.add_emitter(emitter).unwrap();
    world
}

/// The mean force on a body from the present until a time.
fn mean_force(run: &mut Run, body: usize, until: f64) -> DVec3 {
    let (start, mut impulse) = (run.world.time(), DVec3::ZERO);
    while run.world.time() < until {
        run.step();
        impulse += run.world.body_force(body) * run.world.force_time();
    }
    impulse / (run.world.time() - start)
}

#[test]
fn a_wall_that_creeps_pushes_a_row_with_the_force_of_its_friction() {
    for speed in [1e-3, 1e-4] {
        // The balls cannot roll, so the row slides as a block.
        let mut block = Material::new(Stiffness::Linear(3e5));
        (block.density, block.friction, block.rolling) = (Some(3700.0), 0.4, 2.0);
        let mut smooth = block;
        (smooth.friction, smooth.rolling) = (0.0, 0.0);
        let materials = MaterialTable::new(vec![block, smooth], &[]).unwrap();
        let mut world = World::new(granule_world::Settings::new(STEP), materials).unwrap();
        world
            .add_body(plane(DVec3::Z * -0.005, DVec3::Z, 0))
            .unwrap();
        let mut wall = plane(DVec3::X * -0.005, DVec3::X, 1);
        wall.motion = Motion::Slide {
            velocity: from(0.3, DVec3::X * speed),
        };
        world.add_body(wall).unwrap();
        for index in 0..10 {
            world
                .add_particle(Particle::new(DVec3::X * 0.01 * f64::from(index), 0.01, 0))
                .unwrap();
        }
        let mut run = Run::new(world, Settings::default());
        assert_eq!(run.until(0.25).level(), 1.0);
        let start = run.until(1.0).centre().x;
        assert_close(-mean_force(&mut run, 1, 3.0).x, 0.4 * G * run.mass(), 0.03);
        assert_close(run.until(3.0).centre().x - start, 2.0 * speed, 0.02);
    }
}

#[test]
fn a_bed_goes_on_yielding_to_a_load_that_rises_slowly() {
    let make = || {
        let mut world = bin(SIZE, 350, |_, _| ());
        let mut lid = plane(SIZE, DVec3::NEG_Z, SLICK);
        let force = Schedule::table(vec![(1.5, 2.0), (4.0, 60.0)]).unwrap();
        lid.motion = Motion::Press {
            direction: DVec3::NEG_Z,
            force,
            speed: 0.1,
        };
        world.add_body(lid).unwrap();
        world
    };
    let mut runs = Run::both(make);
    assert!(runs[0].until(1.5).level() > 0.5);
    let [found, expected] = runs.map(|mut run| {
        let start = run.until(1.5).world.body_shift(5).z;
        run.until(4.0).world.body_shift(5).z - start
    });
    assert_close(found, expected, 0.05);
}

/// A bed between slick walls, which stands on an outlet that is 3 cm deep and has no floor.
fn drawn_bed(velocity: Schedule<DVec3>) -> World {
    let mut world = bin(SIZE, 350, |number, body| {
        if number == 0 {
            body.until = STEP;
        }
    });
    let (min, max) = (dvec3(-1.0, -1.0, -0.015), dvec3(1.0, 1.0, 0.015));
    world
        .add_outlet(Region::Box { min, max }, velocity)
        .unwrap();
    world
}

#[test]
fn a_bed_that_an_outlet_draws_down_merges_and_leaves_at_the_outlets_pace() {
    let mut runs = Run::both(|| drawn_bed(from(1.0, DVec3::NEG_Z * 0.01)));
    assert!(runs[0].until(0.95).level() > 0.8 && runs[0].until(1.5).level() > 0.8);
    let [found, expected] = runs.each_mut().map(|run| {
        let start = run.until(1.5).centre().z;
        let wall = mean_force(run, 1, 2.0);
        // The walls have no friction, so the outlet bears all the weight.
        assert!(run.total_force().z.abs() < 1e-3 * G * run.mass());
        assert_close(run.until(2.0).centre().z - start, -0.005, 0.01);
        let fallen = run
            .until(5.0)
            .world
            .particles()
            .filter(|particle| particle.position.z < -0.016);
        [wall.x, fallen.count() as f64]
    });
    assert!(runs[0].level() > 0.5 && expected[1] > 30.0);
    assert_close(found[0], expected[0], 0.1);
    assert_close(found[1], expected[1], 0.05);
}

#[test]
fn a_smooth_floor_that_a_motor_lowers_by_microns_sheds_its_load_as_under_a_loose_bed() {
    let make = || {
        let mut world = bin(SIZE, 350, |number, body| {
            if number == 0 {
                (body.shape, body.material) = (
                    Shape::Box {
                        min: dvec3(0.04, 0.0, -0.02),
                        max: SIZE.with_z(0.0),
                    },
                    SLICK,
                );
            }
        });
        let mut door = Body::new(
            Shape::Box {
                min: dvec3(0.001, 0.001, -0.02),
                max: dvec3(0.039, 0.059, 0.0),
            },
            SLICK,
        );
        let mut free = Free::default();
        free.mass = Some(0.5);
        door.motion = Motion::Free(free);
        let mut joint = Joint::new(
            world.add_body(door).unwrap(),
            JointKind::Slider { axis: DVec3::Z },
        );
        joint.motor = Some(Motor::new(Goal::Speed(
            Schedule::table(vec![(1.0, 0.0), (1.0, -3e-5)]).unwrap(),
        )));
        world.add_joint(joint).unwrap();
        world
    };
    let mut runs = Run::both(make);
    assert!(runs[0].until(1.0).level() > 0.8);
    let [found, expected] = runs.map(|mut run| {
        mean_force(run.until(1.0), 5, 1.05).z - mean_force(run.until(4.0), 5, 5.0).z
    });
    assert_close(found, expected, 0.2);
}

#[test]
fn a_local_trial_leaves_the_frozen_forces_as_they_are() {
    // Forces that a trial had changed would not fit the overlaps, and each split would then cost the bed some of its stress.
    let world = rained_on_bed(10.0, [0.1, 0.12]);
    let (mut run, mut before, mut compared) =
        (Run::new(world, Settings::default()), BTreeMap::new(), 0);
    while run.world.time() < 2.0 {
        run.step();
        let frozen = run.aggregates.as_ref().unwrap().contact_forces(&run.world);
        let now = BTreeMap::from_iter(
            frozen
                .filter(|contact| contact.second.is_some())
                .map(|contact| ((contact.first, contact.second), contact.force)),
        );
        for (pair, force) in now.iter().filter(|entry| before.contains_key(entry.0)) {
            assert_eq!(before[pair], *force, "{pair:?} at {} s", run.world.time());
            compared += 1;
        }
        before = now;
    }
    assert!(compared > 10_000, "{compared}");
}

#[test]
fn the_walls_of_a_bin_that_fills_while_merged_are_in_doubt_and_its_floor_is_not() {
    for (rate, walls) in [(25.0, vec![1, 2, 3, 4]), (2.0, vec![])] {
        let world = rained_on_bed(rate, [0.13, SIZE.z]);
        let mut settings = Settings::default();
        settings.economise = false;
        let mut run = Run::new(world, settings);
        let doubtful = run.until(5.0).aggregates.as_ref().unwrap().doubtful_walls();
        assert_eq!(Vec::from_iter(doubtful), walls);
    }
}

#[test]
fn the_walls_of_a_merged_bed_are_in_doubt_once_a_tool_has_worked_in_it_for_long() {
    let mut world = bin(dvec3(0.5, 0.06, 0.12), 1700, |_, _| ());
    let (min, max) = (dvec3(0.02, 0.025, 0.05), dvec3(0.03, 0.035, 0.3));
    let mut tine = Body::new(Shape::Box { min, max }, ORE);
    tine.motion = Motion::Slide {
        velocity: from(1.0, DVec3::X * 0.1),
    };
    world.add_body(tine).unwrap();
    let mut settings = Settings::default();
    settings.economise = false;
    let mut run = Run::new(world, settings);
    let mut doubtful = |time| {
        Vec::from_iter(
            run.until(time)
                .aggregates
                .as_ref()
                .unwrap()
                .doubtful_walls(),
        )
    };
    assert_eq!(doubtful(1.5), []);
    let walls = doubtful(5.4);
    assert!(
        walls.contains(&2) && walls.contains(&4) && !walls.contains(&0),
        "{walls:?}"
    );
}

#[test]
fn the_audit_finds_that_a_bed_at_rest_stays_where_it_is() {
    let mut run = Run::new(bin(SIZE, 350, |_, _| ()), Settings::default());
    assert_eq!(run.until(5.0).level(), 1.0);
    let audit = run.aggregates.as_ref().unwrap().audit();
    // Nothing has changed since the first sample, so no other is drawn.
    assert!(audit.samples == 1 && audit.failed == 0, "{audit:?}");
    assert!(0.0 < audit.mean_movement && audit.mean_movement <= audit.greatest_movement);
    assert!(audit.greatest_movement < 0.005, "{audit:?}");
}

#[test]
fn the_audit_finds_balls_that_loose_thresholds_froze_on_a_slick_slope() {
    let mut settings = merge_everything();
    let mut trial = granule_aggregate::Trial::default();
    trial.force = f64::INFINITY;
    (settings.trial, settings.merge.steps) = (Some(trial), 20);
    let (mut world, normal) = (world(G, 0), dvec3(1.0, 0.0, 1.0).normalize());
    world
        .add_body(plane(normal * -0.005, normal, SLICK))
        .unwrap();
    let down = dvec3(1.0, 0.0, -1.0).normalize();
    for index in 0..100 {
        let position = (down * f64::from(index / 10) + DVec3::Y * f64::from(index % 10)) * 0.03;
        world
            .add_particle(Particle::new(position, 0.01, SLICK))
            .unwrap();
    }
    let mut run = Run::new(world, settings);
    let audit = run.until(3.0).aggregates.as_ref().unwrap().audit();
    assert!(
        audit.failed > 0 && audit.greatest_movement > 0.5,
        "{audit:?}"
    );
}

#[test]
fn an_adaptive_run_with_a_feed_an_outlet_and_audits_keeps_its_bits_when_it_is_restored() {
    let make = || {
        let mut settings = granule_world::Settings::new(STEP);
        (settings.adaptive, settings.cell) = (
            true,
            Cell::new([Some((0.0, 0.15)), Some((0.0, 0.05)), None]).unwrap(),
        );
        let mut world = World::new(settings, world(G, 0).materials().clone()).unwrap();
        let slab = |low: f64, high: f64| Region::Box {
            min: dvec3(0.0, 0.0, low),
            max: dvec3(0.15, 0.05, high),
        };
        world
            .add_outlet(slab(-0.03, 0.015), from(0.8, DVec3::NEG_Z * 0.004))
            .unwrap();
        world
            .fill(&Fill::new(slab(0.0, 0.14), 500, Sizes::Single(0.011), ORE))
            .unwrap();
        let rate = Rate::PerSecond(15.0.into());
        world
            .add_emitter(Emitter::new(
                slab(0.16, 0.18),
                rate,
                Sizes::Single(0.011),
                ORE,
            ))
            .unwrap();
        Run::new(world, Settings::default())
    };
    let (mut steady, mut stopped) = (make(), make());
    while steady.world.time() < 4.0 {
        let mut next = make();
        next.restore(&stopped.saved()).unwrap();
        // Anything that was saved and then restored wrongly would show here, long before it changed the motion.
        let (mut saved, mut again) = (State::default(), State::default());
        stopped.aggregates.as_ref().unwrap().save(&mut saved);
        next.aggregates.as_ref().unwrap().save(&mut again);
        assert!(saved == again);
        stopped = next;
        for run in [&mut steady, &mut stopped] {
            (0..11).for_each(|_| _ = run.step());
            run.until(0.0);
        }
        assert!(
            steady.world.particles().eq(stopped.world.particles()),
            "at {} s",
            steady.world.time()
        );
    }
    let audits = [&steady, &stopped].map(|run| run.aggregates.as_ref().unwrap().audit());
    assert!(
        audits[0] == audits[1] && audits[0].samples > 0,
        "{audits:?}"
    );
    assert!(steady.world.steps() as f64 > 4.1 / STEP);
}
