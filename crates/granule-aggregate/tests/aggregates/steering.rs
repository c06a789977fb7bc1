//! Changes between steps, and a run that is shared with another reduction.

use granule_mcp::{Identity, Subspace};
use granule_world::{Reduction, Reductions};

use super::*;

const SIZE: DVec3 = dvec3(0.12, 0.06, 0.15);

/// A velocity that jumps at each of some times.
fn jumps(first: DVec3, later: &[(f64, DVec3)]) -> Schedule<DVec3> {
    let mut rows = vec![(0.0, first)];
    for &(time, velocity) in later {
        rows.extend([(time, rows[rows.len() - 1].1), (time, velocity)]);
    }
    Schedule::table(rows).unwrap()
}

/// Runs a scene with aggregates and without, changes both at 1 s when all has merged, and returns them.
fn changed(make: impl Fn() -> World, change: impl Fn(&mut World)) -> [Run; 2] {
    let mut runs = Run::both(make);
    runs.iter_mut()
        .for_each(|run| change(&mut run.until(1.0).world));
    assert_eq!(runs[0].level(), 1.0);
    runs
}

fn slide(world: &mut World, body: usize, velocity: DVec3) {
    let velocity = jumps(DVec3::ZERO, &[(world.time(), velocity)]);
    world.set_motion(body, Motion::Slide { velocity }).unwrap();
}

#[test]
fn a_merged_bed_follows_a_fixed_wall_that_is_set_moving() {
    for speed in [0.05, -0.03] {
        let make = || bin(SIZE, 500, |_, _| ());
        let runs = changed(make, |world| slide(world, 1, DVec3::X * speed));
        let [found, expected] = runs.map(|mut run| run.until(2.0).centre());
        assert_close(found.x, expected.x, 0.03);
        assert_close(found.z, expected.z, 0.04);
    }
}

#[test]
fn a_blade_that_is_set_moving_frees_a_merged_bed_only_when_it_arrives() {
    let make = || {
        let mut world = bin(dvec3(0.3, 0.06, 0.1), 700, |_, _| ());
        let (min, max) = (dvec3(-0.04, -1.0, 0.015), dvec3(-0.03, 1.0, 1.0));
        world
            .add_body(Body::new(Shape::Box { min, max }, ORE))
            .unwrap();
        world
    };
    let mut runs = changed(make, |world| slide(world, 5, DVec3::X * 0.1));
    // The change has every merged particle checked again, which frees a few that have come to touch a wall.
    assert!(runs[0].until(1.0 + STEP).level() > 0.9);
    assert_eq!(runs[0].until(1.25).level(), 1.0);
    let [found, expected] = runs.each_mut().map(|run| {
        let start = run.until(1.25).centre().x;
        run.until(2.3).centre().x - start
    });
    assert_close(found, expected, 0.2);
    assert!(runs[0].deepest_overlap() < 2.0 * runs[1].deepest_overlap());
}

#[test]
fn a_merged_load_takes_each_new_speed_of_its_belt() {
    let make = || {
        let (mut world, mut belt) = (world(G, 0), plane(DVec3::Z * -0.005, DVec3::Z, ORE));
        let velocity = (DVec3::X * 0.1).into();
        belt.motion = Motion::Belt { velocity };
        world.add_body(belt).unwrap();
        for index in 0..20 {
            let position = DVec3::X * 0.012 * f64::from(index);
            world
                .add_particle(Particle::new(position, 0.01, ORE))
                .unwrap();
        }
        world
    };
    for speed in [0.2, 0.0] {
        let runs = changed(make, |world| {
            let velocity = jumps(DVec3::X * 0.1, &[(world.time(), DVec3::X * speed)]);
            world.set_motion(0, Motion::Belt { velocity }).unwrap();
        });
        let [mut reduced, mut resolved] = runs;
        let lag = reduced.until(2.0).centre().x - resolved.until(2.0).centre().x;
        assert!(lag.abs() < 1e-4 && reduced.level() == 1.0, "{lag}");
        assert!((reduced.momentum().x / reduced.mass() - speed).abs() < 1e-9);
    }
}

#[test]
fn a_ball_is_let_go_by_a_gate_that_no_longer_stops_where_its_first_table_said() {
    // The ball leans on the gate, whose end passes it at 2 s unless the gate stops at 1.2 s.
    let speed = DVec3::Y * 0.1;
    let make = || {
        let (mut world, normal) = (world(G, 0), dvec3(-0.3, 0.0, 1.0).normalize());
        world
            .add_body(plane(normal * -0.005, normal, SLICK))
            .unwrap();
        let (min, max) = (dvec3(-0.02, -0.2, -1.0), dvec3(-0.005, 1.0, 1.0));
        let mut gate = Body::new(Shape::Box { min, max }, SLICK);
        let velocity = jumps(speed, &[(1.2, DVec3::ZERO)]);
        gate.motion = Motion::Slide { velocity };
        world.add_body(gate).unwrap();
        world
            .add_particle(Particle::new(DVec3::ZERO, 0.01, SLICK))
            .unwrap();
        world
    };
    let runs = changed(make, |world| {
        let velocity = speed.into();
        world.set_motion(1, Motion::Slide { velocity }).unwrap();
    });
    let [found, expected] = runs.map(|mut run| run.until(2.5).centre().x);
    assert!(expected < -0.2);
    assert_close(found, expected, 0.03);
}

#[test]
fn a_merged_column_collapses_when_its_wall_is_removed() {
    let make = || bin(SIZE, 500, |_, _| ());
    let runs = changed(make, |world| world.remove_body(1).unwrap());
    let [found, expected] = runs.map(|mut run| run.until(2.0).centre());
    assert_close(found.x, expected.x, 0.05);
    assert_close(found.z, expected.z, 0.05);
}

#[test]
fn an_outside_force_frees_a_merged_particle_and_keeps_it_free() {
    let top = |world: &World| {
        let highest = world
            .particles()
            .max_by(|a, b| a.position.z.total_cmp(&b.position.z));
        *highest.unwrap()
    };
    for lift in [0.5, 2.0] {
        let mut run = Run::new(bin(SIZE, 500, |_, _| ()), Settings::default());
        assert_eq!(run.until(1.0).level(), 1.0);
        let start = top(&run.world);
        let force = DVec3::Z * lift * G * start.mass();
        run.world.set_force(start.element(), force).unwrap();
        let rise = top(&run.until(1.5).world).position.z - start.position.z;
        let expected = 0.5 * G * f64::max(lift - 1.0, 0.0) * 0.5 * 0.5;
        assert!((rise - expected).abs() < 1e-4 + 0.02 * expected, "{rise}");
        assert_eq!(run.level(), 499.0 / 500.0);
    }
}

/// A reduction that only claims a territory.
struct Claim(Region);

impl Reduction for Claim {
    fn subspace(&self) -> &impl Subspace {
        &Identity
    }

    fn territory(&self) -> Option<Region> {
        Some(self.0)
    }
}

#[test]
fn a_belt_takes_nothing_merged_into_the_territory_of_another_reduction() {
    let (mut world, mut belt) = (world(G, 0), plane(DVec3::Z * -0.005, DVec3::Z, ORE));
    let velocity = (DVec3::X * 0.2).into();
    belt.motion = Motion::Belt { velocity };
    world.add_body(belt).unwrap();
    add_block(&mut world, 0.01);
    let (min, max) = (dvec3(0.2, -1.0, -1.0), dvec3(0.25, 1.0, 1.0));
    let (territory, mut both) = (Region::Box { min, max }, Reductions::default());
    both.push(Aggregates::new(Settings::default()).unwrap())
        .unwrap();
    both.push(Claim(territory)).unwrap();
    let mut levels = Vec::new();
    while world.time() < 3.0 {
        both.step(&mut world).unwrap();
        both.publish(&mut world);
        let mut inside = world
            .particles()
            .filter(|particle| territory.depth(particle.position) > 1e-9);
        assert!(inside.all(|particle| both.group_of(particle.element()).is_none()));
        levels.push(both.level(&world));
    }
    assert_eq!([levels[150], levels[599]], [1.0; 2]);
    assert!(
        world
            .particles()
            .all(|particle| particle.position.x > max.x)
    );
}
