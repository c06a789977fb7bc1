//! Order, stability and damping.

use std::f64::consts::PI;

use glam::DVec3;
use granule_klt::{
    Body, Drive, Dynamics, Integrator, KltError, Potential, Relax, Settings, Support,
};

use crate::{full, gripped, random, strip, sway};

fn with(body: &Body, integrator: Integrator) -> Dynamics {
    let mut settings = Settings::default();
    settings.integrator = integrator;
    Dynamics::full(body.clone(), &settings).unwrap()
}

/// Unit masses on unit springs along x, of which the first is clamped.
fn chain(links: u32) -> Body {
    let positions = Vec::from_iter((0..=links).map(|link| DVec3::X * f64::from(link)));
    let mut body = Body::new(
        positions,
        vec![1.0; links as usize + 1],
        Potential::Bonds {
            stiffness: 1.0,
            reach: 1.5,
        },
    );
    body.supports.push(Support::new(vec![0], Drive::Clamped));
    body
}

#[test]
fn a_damped_spring_converges_to_its_closed_form_at_each_order() {
    let mut body = chain(1);
    (body.velocities[1], body.damping) = (DVec3::X * 0.1, 0.2);
    let frequency = 0.99_f64.sqrt();
    let exact = 0.1 / frequency * (-0.1 * 8.0_f64).exp() * (8.0 * frequency).sin();
    for (integrator, order) in [(Integrator::Verlet, 2.0), (Integrator::Gear, 4.0)] {
        let [coarse, fine] = [200, 400].map(|steps| {
            let mut dynamics = with(&body, integrator);
            dynamics.set_time_step(8.0 / steps as f64, 8.0).unwrap();
            dynamics.advance(steps).unwrap();
            dynamics.displacements()[1].x - exact
        });
        assert!(
            ((coarse / fine).log2() - order).abs() < 0.3,
            "{integrator:?}: {coarse:e}, {fine:e}"
        );
    }
}

#[test]
fn a_driven_lattice_converges_at_each_order() {
    // No cutoff, whose jump in force would limit the order.
    let potential = Potential::LennardJones {
        epsilon: 200.0,
        sigma: 1.0,
        exponents: [12, 6],
        cutoff: 100.0,
    };
    let mut body = gripped(strip(4, 8, potential), 4, sway(0.2, 10.0));
    body.velocities.fill_with(random(1, true));
    // Gear gains an order where the force does not depend on the velocity.
    for (integrator, order) in [(Integrator::Verlet, 2.0), (Integrator::Gear, 5.0)] {
        let ends = [1000, 2000, 4000].map(|steps| {
            let mut dynamics = with(&body, integrator);
            dynamics.set_time_step(0.02 / steps as f64, 0.02).unwrap();
            dynamics.advance(steps).unwrap();
            dynamics.displacements()
        });
        let [coarse, fine] = [0, 1].map(|run| {
            ends[run]
                .iter()
                .zip(&ends[run + 1])
                .map(|(a, b)| a.distance(*b))
                .sum::<f64>()
        });
        assert!(
            ((coarse / fine).log2() - order).abs() < 0.3,
            "{integrator:?}: {coarse:e}, {fine:e}"
        );
    }
}

#[test]
fn an_unstable_step_is_refused_with_the_largest_stable_one() {
    let mut body = chain(30);
    body.velocities[30] = DVec3::X * 0.01;
    let highest = 2.0 * (PI * 59.0 / 122.0).sin();
    for (integrator, limit) in [(Integrator::Verlet, 2.0), (Integrator::Gear, 0.25)] {
        let mut dynamics = with(&body, integrator);
        let Err(KltError::Unstable { largest, .. }) =
            dynamics.set_time_step(1.01 * limit / highest, 100.0)
        else {
            panic!("{integrator:?} took an unstable step");
        };
        assert!((largest * highest / limit - 1.0).abs() < 1e-3);
        dynamics.set_time_step(0.995 * largest, 100.0).unwrap();
        dynamics.advance(5000).unwrap();
        assert!(
            dynamics
                .displacements()
                .iter()
                .all(|displacement| displacement.length() < 0.2)
        );
    }
}

#[test]
fn gears_step_shrinks_with_the_length_of_the_run_so_that_a_vibration_stays_bounded() {
    let (mut body, duration) = (chain(1), 2e5);
    body.velocities[1] = DVec3::X * 0.01;
    let mut dynamics = with(&body, Integrator::Gear);
    let step = dynamics.largest_stable_step(duration);
    dynamics.set_time_step(step, duration).unwrap();
    dynamics.advance((duration / step) as u64).unwrap();
    let survey = dynamics.survey();
    let growth = ((survey.kinetic_energy + survey.potential_energy) / 5e-5).sqrt();
    assert!((2.0..2.8).contains(&growth), "{growth}");
}

#[test]
fn a_collision_that_is_too_fast_for_the_step_fails_and_leaves_finite_numbers() {
    let mut body = Body::new(
        vec![DVec3::ZERO, DVec3::X * 4.0],
        vec![0.014; 2],
        crate::PAPER,
    );
    body.velocities[0] = DVec3::X * 3500.0;
    let mut dynamics = full(&body);
    dynamics.set_time_step(5e-4, 1.0).unwrap();
    assert!(matches!(dynamics.advance(10), Err(KltError::Diverged)));
    assert!(
        dynamics
            .displacements()
            .iter()
            .chain(&dynamics.velocities())
            .all(|vector| vector.is_finite())
    );
}

#[test]
fn a_hanging_chain_relaxes_to_its_closed_form_and_stays() {
    let mut body = chain(20);
    (body.gravity, body.relax) = (DVec3::X * 0.01, Relax::Loaded);
    let mut dynamics = full(&body);
    assert!(dynamics.is_relaxed());
    assert!((dynamics.rest()[20].x - 20.0 - 0.01 * 210.0).abs() < 1e-6);
    dynamics.advance(500).unwrap();
    assert!(dynamics.displacements()[20].length() < 1e-6);
    assert!((dynamics.survey().forces[0].x - 0.2).abs() < 1e-7);
}

#[test]
fn at_the_suggested_step_a_collision_keeps_its_energy_at_any_speed() {
    for (speed, gap) in [1.0, 30.0, 3000.0]
        .into_iter()
        .flat_map(|speed| [3.0, 3.13, 3.31].map(|gap| (speed, gap)))
    {
        let mut body = Body::new(
            vec![DVec3::ZERO, DVec3::X * gap],
            vec![0.014; 2],
            crate::PAPER,
        );
        body.velocities = vec![DVec3::X * 5.0 * speed, DVec3::X * -5.0 * speed];
        let mut dynamics = full(&body);
        while dynamics.time() < 0.8 / speed + 0.05 {
            dynamics.advance(100).unwrap();
        }
        let (survey, start) = (dynamics.survey(), 0.014 * 25.0 * speed * speed);
        // Energies are measured against the depth of the well where that is the greater.
        assert!(
            (survey.kinetic_energy + survey.potential_energy - start).abs()
                < 0.02 * start.max(200.0),
            "{speed} {gap} {survey:?}"
        );
        assert!(dynamics.displacements()[0].x < gap + dynamics.displacements()[1].x);
    }
}

#[test]
fn at_the_suggested_step_a_heavily_damped_body_creeps_at_its_true_speed() {
    let mut body = chain(1);
    (body.gravity, body.damping) = (DVec3::X * 0.01, 100.0);
    let mut dynamics = full(&body);
    dynamics.advance(10_000).unwrap();
    let exact = 0.01 * (1.0 - (-dynamics.time() / 100.0).exp());
    assert!((dynamics.displacements()[1].x / exact - 1.0).abs() < 0.01);
}
