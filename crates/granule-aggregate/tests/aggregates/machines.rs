//! Merging with free and jointed bodies, and with motions that change.

use granule_geom::{Aabb, Mesh};
use granule_world::{Free, Goal, Joint, JointKind, Motor};

use super::*;

const SIZE: DVec3 = dvec3(0.1, 0.1, 0.12);

/// A world whose body 0 is an open free box of 2 kg, filled with grains.
fn tub() -> World {
    let (mut world, (min, max)) = (world(G, 0), (DVec3::ZERO, SIZE));
    let mut sides = Shape::Box { min, max }.triangles(Aabb::EMPTY);
    sides.retain(|corners| corners.iter().any(|corner| corner.z == 0.0));
    let (mut body, mut free) = (
        Body::new(Shape::Mesh(Mesh::new(&sides).unwrap()), ORE),
        Free::default(),
    );
    free.mass = Some(2.0);
    body.motion = Motion::Free(free);
    world.add_body(body).unwrap();
    world
        .fill(&Fill::new(
            Region::Box { min, max },
            500,
            Sizes::Uniform {
                min: 0.010,
                max: 0.013,
            },
            ORE,
        ))
        .unwrap();
    world
}

fn driven_tub(kind: JointKind, speeds: &[(f64, f64)]) -> World {
    let (mut world, mut joint) = (tub(), Joint::new(0, kind));
    joint.motor = Some(Motor::new(Goal::Speed(
        Schedule::table(speeds.to_vec()).unwrap(),
    )));
    world.add_joint(joint).unwrap();
    world
}

#[test]
fn a_merged_load_is_lifted_with_its_whole_weight_and_inertia() {
    let world = driven_tub(
        JointKind::Slider { axis: DVec3::Z },
        &[(1.0, 0.0), (2.0, 1.0)],
    );
    let mut run = Run::new(world, Settings::default());
    let (start, work) = (run.until(1.0).centre(), run.world.joint(0).motor_work);
    assert!(run.until(1.5).level() > 0.99, "{}", run.level());
    let mass = 2.0 + run.mass();
    assert_close(run.world.joint(0).motor_force, mass * (G + 1.0), 1e-4);
    assert_close(-run.world.body_force(0).z, run.mass() * (G + 1.0), 1e-4);
    assert_close((run.until(2.0).centre() - start).z, 0.5, 1e-3);
    assert_close(
        run.world.joint(0).motor_work - work,
        mass * (0.5 * G + 0.5),
        5e-3,
    );
}

#[test]
fn a_tub_that_drops_suddenly_leaves_its_merged_load_to_fall_freely() {
    let mut runs = Run::both(|| {
        driven_tub(
            JointKind::Slider { axis: DVec3::Z },
            &[(1.0, 0.0), (1.0, -1.0)],
        )
    });
    assert!(runs[0].until(1.0 - STEP).level() > 0.99);
    // The tub's walls drag a little of the load with them, but far from all of it to 1 m/s.
    let [found, expected] =
        runs.map(|mut run| run.until(1.0 + 2.0 * STEP).momentum().z / run.mass());
    assert!(
        (found - expected).abs() < 0.03 && found > -0.3,
        "{found} against {expected}"
    );
}

#[test]
fn a_merged_load_pours_out_of_a_tipping_tub_as_a_loose_one_does() {
    let hinge = JointKind::Hinge {
        point: DVec3::X * SIZE.x,
        axis: DVec3::Y,
    };
    let [mut reduced, mut resolved] = Run::both(|| driven_tub(hinge, &[(1.0, 0.0), (1.2, 0.8)]));
    let torques =
        [&mut reduced, &mut resolved].map(|run| run.until(1.0).world.joint(0).motor_force);
    assert!(reduced.level() > 0.99);
    assert_close(torques[0], torques[1], 0.01);
    let left = [&mut reduced, &mut resolved].map(|run| {
        run.until(3.8)
            .world
            .particles()
            .filter(|particle| particle.position.z > -0.1)
            .count()
    });
    assert!(left[1] < 450 && left[0].abs_diff(left[1]) < 50, "{left:?}");
}

#[test]
fn a_free_tub_with_a_merged_load_slides_to_a_stop_as_with_a_loose_one() {
    let ends = Run::both(|| {
        let mut world = tub();
        let mut belt = plane(DVec3::ZERO, DVec3::Z, ORE);
        let speeds = [(1.0, 0.0), (1.5, 0.3), (2.5, 0.3), (3.0, 0.0)]
            .map(|(time, speed)| (time, DVec3::X * speed));
        belt.motion = Motion::Belt {
            velocity: Schedule::table(speeds.to_vec()).unwrap(),
        };
        world.add_body(belt).unwrap();
        world
    })
    .map(|mut run| run.until(3.5).centre());
    assert_close(ends[0].x, 0.05 + 0.45, 0.01);
    assert!(ends[0].distance(ends[1]) < 2e-3, "{ends:?}");
}

#[test]
fn a_free_block_sinks_into_a_merged_bed_as_into_a_loose_one() {
    let [reduced, resolved] = Run::both(|| {
        let mut world = bin(dvec3(0.2, 0.1, 0.14), 1200, |_, _| ());
        let mut block = Body::new(
            Shape::Box {
                min: dvec3(0.08, 0.03, 0.25),
                max: dvec3(0.12, 0.07, 0.35),
            },
            ORE,
        );
        (block.motion, block.from) = (Motion::Free(Free::default()), 1.0);
        world.add_body(block).unwrap();
        world
    })
    .map(|mut run| {
        assert!(run.aggregates.is_none() || run.until(0.99).level() == 1.0);
        let lowest = (200..260)
            .map(|step| {
                run.until(f64::from(step) * STEP)
                    .world
                    .body_mass(5)
                    .unwrap()
                    .centre
                    .z
            })
            .fold(1.0, f64::min);
        (lowest, run.until(3.0).level())
    });
    assert!(
        (reduced.0 - resolved.0).abs() < 0.01 && reduced.1 > 0.8,
        "{reduced:?} against {resolved:?}"
    );
}

#[test]
fn a_merged_bed_follows_a_belt_that_starts_later_and_merges_again_at_its_speed() {
    let mut world = world(G, 0);
    let mut belt = plane(DVec3::ZERO, DVec3::Z, ORE);
    belt.motion = Motion::Belt {
        velocity: Schedule::table(vec![(1.5, DVec3::ZERO), (2.5, DVec3::X * 0.5)]).unwrap(),
    };
    world.add_body(belt).unwrap();
    let region = Region::Box {
        min: DVec3::ZERO,
        max: dvec3(0.15, 0.15, 0.04),
    };
    world
        .fill(&Fill::new(region, 300, Sizes::Single(0.012), ORE))
        .unwrap();
    let mut run = Run::new(world, Settings::default());
    let start = run.until(1.5).centre();
    assert!(run.level() > 0.9);
    assert_close((run.until(3.5).centre() - start).x, 0.75, 0.02);
    assert!(run.level() > 0.9);
}
