//! The pull-off force and the work of separation.

use granule_contact::ContactLaw;

use super::*;

fn sticky(stiffness: Stiffness, cohesion: f64) -> Material {
    let mut material = material(stiffness, 0.0, 0.5, 0.1);
    material.cohesion = cohesion;
    material
}

#[test]
fn a_chain_hangs_from_a_ceiling_just_if_it_weighs_less_than_the_pull_off_force_at_any_step() {
    for (stiffness, time_step) in [SOFT, STIFF, GLASS]
        .into_iter()
        .flat_map(|stiffness| [STEP, 0.1 * STEP].map(|step| (stiffness, step)))
    {
        for (share, hangs) in [(1.01, true), (0.99, false)] {
            let mut world = world_with(
                sticky(stiffness, share * 3.0 * MASS * G),
                Settings::new(time_step),
            );
            let ceiling = add_wall(&mut world, plane(DVec3::ZERO, DVec3::NEG_Z));
            for link in 0..3 {
                add_ball(
                    &mut world,
                    DVec3::NEG_Z * (RADIUS + DIAMETER * f64::from(link)),
                    DVec3::ZERO,
                );
            }
            run(&mut world, 0.5);
            assert_eq!(
                first(&world).position.z > -DIAMETER,
                hangs,
                "{stiffness:?}, {time_step}, {share}"
            );
            let expected = if hangs { -3.0 * MASS * G } else { 0.0 };
            assert_close(world.body_force(ceiling).z, expected, 1e-3);
        }
    }
}

#[test]
fn the_speed_of_escape_follows_from_the_work_of_separation_at_any_step() {
    let force = 50.0 * MASS * G;
    let escape = (2.0 * force * ContactLaw::COHESION_RANGE * 0.5 * RADIUS / (0.5 * MASS)).sqrt();
    for time_step in [STEP, 0.2 * STEP, 0.002 * STEP] {
        for (share, expected) in [(0.9, 0.0), (1.25, 0.75)] {
            let mut world = world_with(sticky(STIFF, force), settings(time_step, DVec3::ZERO));
            for side in [0.5, -0.5] {
                add_ball(
                    &mut world,
                    DVec3::X * side * DIAMETER,
                    DVec3::X * side * share * escape,
                );
            }
            run(&mut world, 0.03);
            let parting = 2.0 * first(&world).velocity.x / escape;
            assert!(
                (parting - expected).abs() < 0.02,
                "{parting} at {time_step}, {share}"
            );
        }
    }
}

#[test]
fn a_cohesive_bed_stands_without_its_walls_and_weighs_what_it_did() {
    let height_after_release = |cohesion: f64| {
        let mut world = world(sticky(STIFF, cohesion));
        let floor = add_wall(&mut world, floor());
        let (from, to, radius) = (DVec3::ZERO, DVec3::Z * 0.15, 0.035);
        let mut tube = Body::new(
            Shape::Cylinder {
                from,
                to,
                radius,
                hollow: true,
            },
            1,
        );
        tube.until = 1.0;
        world.add_body(tube).unwrap();
        world
            .fill(&Fill::new(
                Region::Cylinder { from, to, radius },
                300,
                Sizes::Single(DIAMETER),
                0,
            ))
            .unwrap();
        run(&mut world, 1.0);
        let before = centre_of_mass(&world).z;
        run(&mut world, 1.0);
        assert_close(-world.body_force(floor).z, total_mass(&world) * G, 0.02);
        centre_of_mass(&world).z / before
    };
    assert!(height_after_release(0.0) < 0.5 && height_after_release(100.0 * MASS * G) > 0.95);
}

#[test]
fn a_pull_across_a_gap_does_not_keep_the_solver_sweeping() {
    let mut settings = Settings::new(STEP);
    (settings.scheme, settings.anticipate) = (granule_world::Scheme::MoreauJean, false);
    let mut world = world_with(sticky(STIFF, MASS * G), settings);
    fill_bin(
        &mut world,
        DVec3::ZERO,
        dvec3(0.05, 0.05, 0.1),
        0,
        100,
        DIAMETER,
    );
    let sweeps: u32 = (0..100)
        .map(|_| world.step(&mut Resolved).unwrap().sweeps)
        .sum();
    assert!(sweeps < 100 * 60, "{sweeps}");
}
