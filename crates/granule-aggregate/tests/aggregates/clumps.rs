//! Clumps merge, stay rigid, and are freed whole.

use granule_world::{Clump, Emitter, Rate};

use super::*;

/// Three spheres of different sizes that do not lie in a line.
fn stone() -> Clump {
    let spheres = [
        (DVec3::ZERO, 1.0),
        (DVec3::X * 0.6, 0.8),
        (DVec3::Y * 0.5, 0.7),
    ];
    Clump::new(&spheres).unwrap()
}

fn rod() -> Clump {
    Clump::new(&[0.0, 0.6, 1.2].map(|x| (DVec3::X * x, 1.0))).unwrap()
}

fn fill(world: &mut World, [min, max]: [DVec3; 2], count: usize, clump: Clump) {
    let mut fill = Fill::new(Region::Box { min, max }, count, Sizes::Single(0.014), ORE);
    fill.clump = Some(clump);
    world.fill(&fill).unwrap();
}

/// Stones and rods in a bin whose floor and walls `change` may alter.
fn bed(change: impl Fn(usize, &mut Body)) -> World {
    let mut world = bin(dvec3(0.08, 0.08, 0.02), 10, change);
    fill(
        &mut world,
        [DVec3::Z * 0.02, dvec3(0.08, 0.08, 0.4)],
        160,
        stone(),
    );
    fill(
        &mut world,
        [DVec3::Z * 0.4, dvec3(0.08, 0.08, 0.7)],
        60,
        rod(),
    );
    world
}

/// The distance from each sphere to the first of its grain.
fn shapes(world: &World) -> Vec<f64> {
    let to_first = |sphere: &Particle| {
        let first = world.grain(sphere.element()).next().unwrap();
        (world.particle(first).unwrap().position).distance(sphere.position)
    };
    world.particles().map(to_first).collect()
}

#[test]
fn a_bed_of_clumps_merges_weighs_what_it_should_and_collapses_as_a_resolved_one() {
    let [mut reduced, mut resolved] =
        Run::both(|| bed(|number, body| body.until = if number == 1 { 2.0 } else { body.until }));
    let before = shapes(&reduced.world);
    assert!(reduced.until(1.9).level() > 0.99, "{}", reduced.level());
    assert_close(-reduced.total_force().z, reduced.mass() * G, 1e-3);
    let start = reduced.centre();
    let [end, expected] = [&mut reduced, &mut resolved].map(|run| run.until(4.0).centre());
    assert!(end.x > start.x + 0.01, "{start} {end}");
    assert!(
        end.distance(expected) < 0.3 * expected.distance(start),
        "{end} {expected}"
    );
    assert!(reduced.level() > 0.9, "{}", reduced.level());
    for (now, before) in shapes(&reduced.world).into_iter().zip(before) {
        assert!((now - before).abs() < 1e-12, "{now} {before}");
    }
}

#[test]
fn clumps_that_a_turntable_carried_are_freed_where_they_lie_and_as_they_moved() {
    let (mut world, speed) = (world(G, 0), 0.8);
    let mut table = plane(DVec3::ZERO, DVec3::Z, ORE);
    table.motion = Motion::Spin {
        centre: DVec3::ZERO,
        axis: DVec3::Z,
        speed: speed.into(),
    };
    table.until = 3.0;
    world.add_body(table).unwrap();
    fill(
        &mut world,
        [dvec3(0.0, 0.0, 0.0), dvec3(0.1, 0.1, 0.05)],
        15,
        stone(),
    );
    fill(
        &mut world,
        [dvec3(-0.1, -0.1, 0.0), dvec3(0.0, 0.0, 0.05)],
        10,
        rod(),
    );
    let mut run = Run::new(world, Settings::default());
    assert_eq!(run.until(3.0).level(), 1.0);
    let before = Vec::from_iter(run.world.particles().copied());
    let energy = run.world.kinetic_energy();
    let of_spheres = |sphere: &Particle| 0.5 * sphere.mass() * sphere.velocity.length_squared();
    assert_close(energy, before.iter().map(of_spheres).sum(), 0.02);
    assert_eq!(run.until(3.0 + STEP).level(), 0.0);
    for (now, before) in run.world.particles().zip(before) {
        let expected = before.position + (before.velocity - DVec3::Z * (G * STEP)) * STEP;
        assert!(now.position.distance(expected) < 2e-4, "{now:?} {before:?}");
    }
}

#[test]
fn a_belt_carries_merged_clumps_into_a_sink_at_the_rate_of_the_feed() {
    let mut world = world(G, 0);
    let mut belt = plane(DVec3::ZERO, DVec3::Z, ORE);
    belt.motion = Motion::Belt {
        velocity: (DVec3::X * 0.2).into(),
    };
    world.add_body(belt).unwrap();
    let (min, max) = (dvec3(0.0, -0.04, 0.02), dvec3(0.06, 0.04, 0.06));
    let rate = Rate::PerSecond(60.0.into());
    let mut feed = Emitter::new(Region::Box { min, max }, rate, Sizes::Single(0.014), ORE);
    (feed.clump, feed.velocity, feed.until) = (Some(stone()), (DVec3::X * 0.2).into(), 3.0);
    world.add_emitter(feed).unwrap();
    let (min, max) = (dvec3(0.8, -1.0, -1.0), DVec3::splat(2.0));
    world.add_sink(Region::Box { min, max }).unwrap();
    let mut run = Run::new(world, Settings::default());
    assert!(run.until(3.0).level() > 0.7, "{}", run.level());
    assert_eq!(run.until(8.0).world.particle_count(), 0);
    assert_close(run.world.drained(0).mass, run.world.emitted(0).mass, 1e-12);
}

#[test]
fn a_stone_that_lands_on_merged_clumps_frees_them_and_sinks_in_no_less() {
    let [mut reduced, mut resolved] = Run::both(|| bed(|_, _| ()));
    let rest = [&mut reduced, &mut resolved].map(|run| {
        run.until(1.5);
        let stone = Particle::new(dvec3(0.04, 0.04, 0.4), 0.035, ORE);
        run.world.add_particle(stone).unwrap();
        run.until(3.5).world.particles().last().unwrap().position.z
    });
    assert!((rest[0] - rest[1]).abs() < 0.01, "{rest:?}");
    assert!(reduced.level() > 0.95, "{}", reduced.level());
    assert_close(-reduced.total_force().z, reduced.mass() * G, 1e-2);
}
