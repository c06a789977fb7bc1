//! The plug that sinks in a tall silo.

use granule_geom::Cell;
use granule_world::conformance;

use super::*;

const WIDTH: f64 = 0.1;
const GATE: usize = 2;
const OPENING: f64 = 0.7;

fn block(min: [f64; 2], max: [f64; 2]) -> Body {
    let (min, max) = (dvec3(min[0], -1.0, min[1]), dvec3(max[0], 1.0, max[1]));
    Body::new(Shape::Box { min, max }, 1)
}

/// A slice of a silo that is six times as tall as wide, over a slot. Bodies 0 and 1 are the floor, and those after the gate are
/// the walls, of which `left` gives one. `change` may alter the materials of the grains and the walls.
fn silo_with(seed: u64, slot: f64, left: Vec<Body>, change: fn([&mut Material; 2])) -> World {
    let mut grain = Material::new(Stiffness::Linear(1e5));
    (grain.density, grain.restitution) = (Some(2500.0), 0.3);
    (grain.friction, grain.rolling) = (0.5, 0.05);
    let mut wall = grain;
    wall.friction = 0.2;
    change([&mut grain, &mut wall]);
    let mut settings = granule_world::Settings::new(0.004);
    settings.cell = Cell::new([None, Some((0.0, 0.04)), None]).unwrap();
    settings.seed = seed;
    let materials = MaterialTable::new(vec![grain, wall], &[]).unwrap();
    let mut world = World::new(settings, materials).unwrap();
    let [near, far] = [-0.5, 0.5].map(|side| 0.5 * WIDTH + side * slot);
    let mut gate = block([near, -0.01], [far, 0.0]);
    gate.until = OPENING;
    let floor = [
        block([-0.1, -0.01], [near, 0.0]),
        block([far, -0.01], [0.2, 0.0]),
    ];
    let right = plane(DVec3::X * WIDTH, -DVec3::X, 1);
    for body in floor.into_iter().chain([gate, right]).chain(left) {
        world.add_body(body).unwrap();
    }
    let (min, max) = (DVec3::ZERO, dvec3(WIDTH, 0.04, 0.85));
    let sizes = Sizes::Uniform {
        min: 0.008,
        max: 0.012,
    };
    (world.fill(&Fill::new(Region::Box { min, max }, 2800, sizes, 0))).unwrap();
    let (min, max) = (DVec3::NEG_ONE, dvec3(1.0, 1.0, -0.05));
    world.add_sink(Region::Box { min, max }).unwrap();
    world
}

fn silo(seed: u64) -> World {
    silo_with(seed, 0.05, whole_wall(), |_| ())
}

fn whole_wall() -> Vec<Body> {
    vec![plane(DVec3::ZERO, DVec3::X, 1)]
}

/// Steps until a time, and returns the means of the level and of the force on each body.
fn means_until(run: &mut Run, time: f64) -> (f64, Vec<DVec3>) {
    let (mut level, mut steps) = (0.0, 0.0);
    let mut forces = vec![DVec3::ZERO; run.world.bodies().len()];
    while run.world.time() < time {
        run.step();
        (level, steps) = (level + run.level(), steps + 1.0);
        (forces.iter_mut().enumerate()).for_each(|(body, sum)| *sum += run.world.body_force(body));
    }
    (
        level / steps,
        forces.iter().map(|sum| sum / steps).collect(),
    )
}

/// Steps to just after the first plug has merged.
fn with_plug(world: World) -> Run {
    let mut run = Run::new(world, Settings::default());
    run.until(OPENING + 0.1);
    while run.level() < 0.4 {
        assert!(run.world.time() < OPENING + 0.6, "no plug has merged");
        run.step();
    }
    run.until(0.0);
    run
}

fn total_energy(run: &mut Run) -> f64 {
    let energy = run.until(0.0).world.energy();
    energy.kinetic + energy.potential + energy.dissipated - energy.work_in
}

#[test]
fn it_merges_and_the_silo_drains_and_loads_its_walls_as_a_resolved_one() {
    let mut sums = [[0.0; 3]; 2];
    for seed in 0..3 {
        for (run, sum) in Run::both(|| silo(seed)).iter_mut().zip(&mut sums) {
            run.until(OPENING + 0.2);
            let (energy, heat) = (total_energy(run), run.world.energy().dissipated);
            let (level, forces) = means_until(run, OPENING + 1.3);
            assert!(run.aggregates.is_none() || level > 0.45, "{level}");
            let unexplained = total_energy(run) - energy;
            assert!(
                unexplained.abs() < 0.01 * (run.world.energy().dissipated - heat),
                "{unexplained}"
            );
            sum[0] += run.world.drained(0).mass;
            sum[1] += forces[GATE + 1].x;
            sum[2] += forces[GATE + 1].z + forces[GATE + 2].z;
        }
    }
    for (reduced, resolved) in sums[0].into_iter().zip(sums[1]) {
        assert_close(reduced, resolved, 0.05);
    }
}

#[test]
fn the_bodies_bear_its_weight_less_its_inertia_in_every_step() {
    let mut run = with_plug(silo(0));
    let (momentum, time) = (run.momentum().z, run.world.time());
    let (mut impulse, mut least_level) = (0.0, 1.0_f64);
    for _ in 0..20 {
        let mass = run.mass();
        run.step();
        let left = run
            .world
            .passages()
            .iter()
            .map(|(_, particle)| particle.mass() * particle.velocity.z);
        impulse -= (run.total_force().z + mass * G) * run.world.force_time() + left.sum::<f64>();
        least_level = least_level.min(run.level());
    }
    assert!(least_level > 0.3, "{least_level}");
    let weight = run.mass() * G * (run.world.time() - time);
    assert!((run.until(0.0).momentum().z - momentum - impulse).abs() < 0.01 * weight);
}

#[test]
fn it_gives_way_to_a_resting_bed_when_the_outlet_is_choked() {
    let mut world = silo(0);
    // The stream fills a closed box under the slot.
    let sides = [
        block([0.0, -0.05], [0.02, -0.01]),
        block([0.08, -0.05], [0.1, -0.01]),
    ];
    let mut lid = block([0.0, -0.05], [WIDTH, -0.04]);
    lid.from = OPENING + 0.7;
    for body in sides.into_iter().chain([lid]) {
        world.add_body(body).unwrap();
    }
    let mut run = with_plug(world);
    assert!(run.until(OPENING + 2.0).level() > 0.95, "{}", run.level());
    assert!(run.world.kinetic_energy() < 1e-6);
    assert_close(-run.total_force().z, run.mass() * G, 1e-2);
}

#[test]
fn it_is_freed_by_a_stone_that_lands_on_it() {
    let mut run = with_plug(silo(0));
    let top = (run.world.particles()).fold(0.0, |top, particle| particle.position.z.max(top));
    let mut stone = Particle::new(dvec3(0.05, 0.02, top + 0.01), 0.015, 0);
    stone.velocity = DVec3::NEG_Z;
    run.world.add_particle(stone).unwrap();
    let time = run.world.time();
    assert_eq!(run.until(time + 0.05).level(), 0.0);
}

#[test]
fn a_blade_that_comes_through_the_wall_meets_loose_particles() {
    let (mut world, speed) = (silo(0), 0.05);
    let mut blade = block([-0.2, 0.4], [-speed * (OPENING + 0.6), 0.41]);
    blade.motion = Motion::Slide {
        velocity: (DVec3::X * speed).into(),
    };
    world.add_body(blade).unwrap();
    let mut run = with_plug(world);
    for step in 1..=10 {
        let time = 0.03 * f64::from(step);
        for particle in run.until(OPENING + 0.6 + time).world.particles() {
            let DVec3 { x, z, .. } = particle.position;
            let distance = (x - speed * time).max(0.0).hypot(z - z.clamp(0.4, 0.41));
            assert!(distance > 0.9 * particle.radius(), "{particle:?}");
        }
    }
}

#[test]
fn no_hard_rough_grain_wedges_it_against_a_wall() {
    let hard_and_rough = |[grain, wall]: [&mut Material; 2]| {
        (grain.stiffness, wall.stiffness) = (Stiffness::Linear(1e8), Stiffness::Linear(1e8));
        (grain.friction, wall.friction) = (0.7, 0.37);
    };
    // Whether and when such grains form a plug is a matter of chance.
    let mut plugs = 0;
    for seed in 0..6 {
        let mut run = Run::new(
            silo_with(seed, 0.07, whole_wall(), hard_and_rough),
            Settings::default(),
        );
        run.until(OPENING + 0.1);
        while run.level() < 0.4 && run.world.time() < OPENING + 0.6 {
            run.step();
        }
        if run.level() < 0.4 {
            continue;
        }
        let weight = run.until(0.0).mass() * G;
        while run.world.time() < OPENING + 1.2 {
            run.step();
            let on_wall = run.world.body_force(GATE + 1).x / weight;
            assert!(on_wall < 8.0, "{on_wall} weights at {} s", run.world.time());
        }
        plugs += 1;
    }
    assert!(plugs >= 2, "{plugs} plugs have merged");
}

#[test]
fn its_load_is_not_carried_from_one_section_of_a_wall_to_the_next() {
    let sections = || {
        vec![
            block([-0.1, 0.0], [0.0, 0.35]),
            block([-0.1, 0.35], [0.0, 1.0]),
        ]
    };
    let mut run = Run::new(silo_with(0, 0.05, sections(), |_| ()), Settings::default());
    let mut greatest_level = 0.0_f64;
    for step in 10..30 {
        greatest_level = greatest_level.max(run.until(OPENING + 0.02 * f64::from(step)).level());
        let frozen = run.aggregates.as_ref().unwrap().contact_forces(&run.world);
        let mut on_upper = frozen.filter(|contact| contact.body == Some(GATE + 3));
        assert!(on_upper.all(|contact| contact.to.z > 0.35));
    }
    assert!(greatest_level > 0.25, "{greatest_level}");
}

#[test]
fn a_run_that_is_restored_while_a_plug_is_sought_or_sinks_keeps_the_same_bits() {
    let make = || Run::new(silo(0), Settings::default());
    let (mut steady, mut stopped, mut greatest_level) = (make(), make(), 0.0_f64);
    for stop in 0..12 {
        let state = stopped.saved();
        stopped = make();
        stopped.restore(&state).unwrap();
        let time = OPENING + 0.06 * f64::from(stop);
        let [first, second] = [&mut steady, &mut stopped].map(|run| run.until(time));
        assert!(
            first.world.particles().eq(second.world.particles()),
            "at {time} s"
        );
        assert_eq!(first.total_force(), second.total_force());
        if time > OPENING {
            greatest_level = greatest_level.max(first.level());
        }
    }
    assert!(greatest_level > 0.4, "{greatest_level}");
}

#[test]
fn it_conforms_through_whole_steps() {
    let make = || (silo(0), Aggregates::new(Settings::default()).unwrap());
    let (world, aggregates) = conformance::check(make, 300).unwrap();
    assert!(aggregates.level(&world) > 0.5);
}

/// A tall, closed slice of a bin, whose floor is body 0 and whose right wall is body 1.
fn closed_bin(seed: u64, height: f64, floor: Motion) -> World {
    let mut grain = Material::new(Stiffness::Hertz {
        young: 1e8,
        poisson: 0.3,
    });
    (grain.density, grain.restitution) = (Some(2500.0), 0.3);
    (grain.friction, grain.rolling) = (0.45, 0.05);
    let mut wall = grain;
    wall.friction = 0.2;
    let mut settings = granule_world::Settings::new(0.004);
    settings.cell = Cell::new([None, Some((0.0, 0.04)), None]).unwrap();
    settings.seed = seed;
    let materials = MaterialTable::new(vec![grain, wall], &[]).unwrap();
    let mut world = World::new(settings, materials).unwrap();
    let mut bottom = plane(DVec3::ZERO, DVec3::Z, 1);
    bottom.motion = floor;
    let right = plane(DVec3::X * 0.05, -DVec3::X, 1);
    for body in [bottom, right].into_iter().chain(whole_wall()) {
        world.add_body(body).unwrap();
    }
    let (min, max) = (DVec3::ZERO, dvec3(0.05, 0.04, height));
    let sizes = Sizes::Uniform {
        min: 0.009,
        max: 0.011,
    };
    (world.fill(&Fill::new(Region::Box { min, max }, 1200, sizes, 0))).unwrap();
    world
}

#[test]
fn a_column_that_lands_on_a_stop_keeps_the_stress_of_the_blow() {
    let mut loads = [0.0; 2];
    for seed in 0..4 {
        let sinking = vec![(0.6, DVec3::ZERO), (0.6, DVec3::Z * -0.1)];
        let velocity = Schedule::table(sinking).unwrap();
        let bin = || {
            let velocity = velocity.clone();
            let mut world = closed_bin(seed, 0.8, Motion::Slide { velocity });
            world.add_body(block([-0.1, -0.2], [0.1, -0.1])).unwrap();
            world
        };
        for (run, load) in Run::both(bin).iter_mut().zip(&mut loads) {
            *load += run.until(1.9).world.body_force(1).x;
            assert!(run.aggregates.is_none() || run.level() > 0.9);
        }
    }
    assert_close(loads[0], loads[1], 0.08);
}

#[test]
fn the_springs_of_merged_contacts_stay_in_the_ledger() {
    let [merged, resolved] = Run::both(|| closed_bin(0, 0.8, Motion::Fixed)).map(|mut run| {
        let mut energy = run.until(0.8).world.energy();
        if let Some(aggregates) = &run.aggregates {
            assert!(run.level() > 0.9);
            aggregates.add_energy(&run.world, &mut energy);
        }
        let height = run.centre().z;
        energy.potential - run.mass() * G * height
    });
    assert!(resolved > 1e-4);
    assert_close(merged, resolved, 0.1);
}
