//! Moduli, packing to a pressure, and soft particles.

use std::ops::ControlFlow;

use granule_quasistatic::SoftParticles;

use super::*;

fn check_moduli<const D: usize>(fraction: f64, spring: Spring) {
    let mut packing = Packing::<D>::random(300, fraction, 2.0, 4).unwrap();
    packing.spring = spring;
    let (packing, step) = (relaxed(packing), 1e-7);
    let stress = |strain: [f64; D]| {
        let mut strained = packing.clone();
        strained.deform(strain).unwrap();
        // The forces that so small a strain adds are themselves near the default tolerance.
        let mut minimiser = Minimiser::default();
        minimiser.tolerance = 1e-12;
        minimiser.relax(&mut strained).unwrap();
        strained.state().unwrap().stress
    };
    let (moduli, start) = (packing.moduli().unwrap(), stress([0.0; D]));
    assert_close(
        (stress([-step / D as f64; D]).isotropic() - start.isotropic()) / step,
        moduli.bulk,
        1e-3,
    );
    let sheared = stress(std::array::from_fn(|axis| [-0.5, 0.5, 0.0][axis] * step)).0;
    assert_close(
        0.5 * ((sheared[0][0] - sheared[1][1]) - (start.0[0][0] - start.0[1][1])) / step,
        moduli.pure_shear,
        1e-2,
    );
}

#[test]
fn the_hessians_moduli_are_those_of_a_small_strain() {
    for spring in SPRINGS {
        check_moduli::<2>(0.9, spring);
        check_moduli::<3>(0.72, spring);
    }
}

#[test]
fn a_pressure_is_reached_from_either_side_and_a_low_one_is_near_the_jamming_point() {
    for (start, spring, pressure) in [
        (0.5, SPRINGS[0], 3e-4),
        (0.9, SPRINGS[0], 3e-4),
        (0.8, SPRINGS[1], 1e-6),
    ] {
        let mut packing = Packing::<2>::random(400, start, 2.0, 5).unwrap();
        packing.spring = spring;
        let relaxation = Minimiser::default()
            .compress(&mut packing, pressure, |_| ControlFlow::Continue(()))
            .unwrap();
        let state = packing.state().unwrap();
        assert_eq!(relaxation.outcome, Outcome::Jammed);
        assert_close(state.stress.isotropic(), pressure, 1e-4);
        assert!(
            (packing.fraction() - 0.842).abs() < 0.01 && (state.coordination - 4.0).abs() < 0.2,
            "{}",
            packing.fraction()
        );
    }
    let unreachable = Minimiser::default().compress(
        &mut Packing::<2>::random(100, 0.9, 2.0, 5).unwrap(),
        1e3,
        |_| ControlFlow::Continue(()),
    );
    assert!(matches!(
        unreachable,
        Err(PackingError::PressureNotReached { .. })
    ));
}

#[test]
fn slow_soft_particles_follow_the_minimiser_through_an_elastic_strain() {
    let mut packing = relaxed(Packing::<2>::random(100, 0.92, 2.0, 6).unwrap());
    let (start, mut soft) = (
        packing.state().unwrap().stress.0,
        SoftParticles::new(packing.clone()).unwrap(),
    );
    for step in 0..40_000 {
        soft.step(if step < 10_000 {
            [-1e-8, 1e-8]
        } else {
            [0.0; 2]
        })
        .unwrap();
    }
    packing.deform([-1e-4, 1e-4]).unwrap();
    let [found, expected] =
        [soft.packing().clone(), relaxed(packing)].map(|packing| packing.state().unwrap().stress.0);
    assert_close(
        found[0][0] - start[0][0],
        expected[0][0] - start[0][0],
        0.01,
    );
}

#[test]
fn two_soft_particles_part_in_half_a_collision_time() {
    let mut soft = SoftParticles::new(Packing::new(
        vec![[0.4, 0.5], [0.599, 0.5]],
        vec![0.1; 2],
        [1.0; 2],
    ))
    .unwrap();
    let steps = (1..100)
        .find(|_| soft.step([0.0; 2]).is_ok() && soft.packing().state().unwrap().energy == 0.0);
    assert!((25..=28).contains(&steps.unwrap()), "{steps:?}");
    // Half a collision loses the root of what a whole one does, and the drag a little more.
    assert_close(soft.kinetic_energy(), 0.8 * 0.5e-6, 0.05);
}
