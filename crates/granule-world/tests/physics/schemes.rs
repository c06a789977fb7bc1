//! The midpoint schemes.

use granule_world::Scheme;

use super::*;

fn with_scheme(scheme: Scheme, anticipate: bool, gravity: DVec3) -> World {
    let mut settings = settings(STEP, gravity);
    (settings.scheme, settings.anticipate) = (scheme, anticipate);
    world_with(material(SOFT, 0.0, 0.5, 0.0), settings)
}

#[test]
fn a_midpoint_scheme_follows_a_parabola_exactly() {
    let mut world = with_scheme(Scheme::MoreauJean, true, DVec3::NEG_Z * G);
    add_ball(&mut world, DVec3::ZERO, dvec3(1.0, 0.0, 2.0));
    let body = add_free(&mut world, block(DVec3::Y, DVec3::splat(0.1)), |free| {
        free.velocity = dvec3(1.0, 0.0, 2.0)
    });
    run(&mut world, 1.0);
    let expected = dvec3(1.0, 0.0, 2.0 - 0.5 * G);
    assert!(first(&world).position.distance(expected) < 1e-10);
    assert!(body_centre(&world, body).distance(expected + DVec3::Y) < 1e-10);
}

#[test]
fn both_slide_by_coulombs_law_where_friction_leaves_the_load_alone() {
    for scheme in [Scheme::MoreauJean, Scheme::Staggered] {
        let mut world = with_scheme(scheme, true, dvec3(1.2f64.sin(), 0.0, -1.2f64.cos()) * G);
        add_wall(&mut world, floor());
        add_ball(&mut world, DVec3::Z * RADIUS, DVec3::ZERO);
        run(&mut world, 0.2);
        assert_close(
            first(&world).velocity.x,
            0.2 * G * (1.2f64.sin() - 0.5 * 1.2f64.cos()),
            1e-4,
        );
    }
}

#[test]
fn in_a_groove_staggering_brakes_one_plus_mu_squared_times_as_hard() {
    let braking = [Scheme::MoreauJean, Scheme::Staggered].map(|scheme| {
        let mut world = with_scheme(scheme, true, DVec3::NEG_Z * G);
        for side in [1.0, -1.0] {
            add_wall(&mut world, plane(DVec3::ZERO, dvec3(side, 0.0, 1.0)));
        }
        let mut ball = Particle::new(DVec3::Z * RADIUS * 2f64.sqrt() * (1.0 - 1e-9), DIAMETER, 0);
        ball.spin.y = 500.0;
        world.add_particle(ball).unwrap();
        run(&mut world, 0.1);
        (500.0 - first(&world).spin.y) / 0.1 * 0.4 * RADIUS
    });
    assert_close(braking[0], 0.5 * 2f64.sqrt() * G / 1.25, 0.01);
    assert_close(braking[1] / braking[0], 1.25, 0.01);
}

#[test]
fn contacts_made_before_touching_cut_the_penetration_of_a_poured_bed() {
    for scheme in [Scheme::MoreauJean, Scheme::Staggered] {
        let [early, late] = [true, false].map(|anticipate| {
            let mut world = with_scheme(scheme, anticipate, DVec3::NEG_Z * G);
            fill_bin(
                &mut world,
                DVec3::ZERO,
                dvec3(0.05, 0.05, 0.1),
                0,
                100,
                DIAMETER,
            );
            run(&mut world, 0.6);
            let report = world.step(&mut Resolved).unwrap();
            assert_eq!(report.frictionless_sweeps > 0, scheme == Scheme::Staggered);
            report.summed_overlap
        });
        assert!(10.0 * early < late, "{scheme:?}: {early} against {late}");
    }
}
