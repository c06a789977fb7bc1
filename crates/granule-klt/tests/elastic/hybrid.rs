//! The hybrid against the full model.

use glam::DVec3;
use granule_klt::{
    Body, Cluster, ClusterForce, Dynamics, Integrator, KltError, ModeCount, Model, Settings,
    Training,
};
use granule_mcp::SimdLevel;
use proptest::prelude::*;

use crate::{
    PAPER, POTENTIALS, Track, bar, config, full, gripped, hybrid, random, strip, sway, trained,
};

fn beam(amplitude: f64) -> Body {
    gripped(strip(4, 40, PAPER), 8, sway(amplitude, 2.0))
}

proptest! {
    #![proptest_config(config(8))]

    #[test]
    fn with_all_modes_and_pairs_it_is_the_full_model(seed: u64, planar: bool, kind in 0..4_usize, is_gear: bool, first in 8..20_u32) {
        let body = if planar { strip(4, 12, POTENTIALS[kind]) } else { bar(4, 6, POTENTIALS[kind]) };
        let (mut body, mut random) = (gripped(body, 8, sway(0.3, 8.0)), random(seed, planar));
        (body.gravity, body.damping) = (50.0 * random(), 3.0);
        body.velocities.fill_with(random);
        let (model, _) = trained(&body, 0.05, None, |training| {
            training.cluster = Cluster::Particles((first..36).collect());
            (training.modes, training.force) = (ModeCount::Count(usize::MAX), ClusterForce::EveryPair);
        });
        let [whole, reduced] = model.degrees_of_freedom();
        prop_assert_eq!(whole, reduced);

        // Another excitation than that of training.
        body.supports[1].drive = granule_klt::Drive::Triangle { amplitude: DVec3::new(-0.2, 0.0, 0.05), frequency: 11.0 };
        let mut settings = Settings::default();
        settings.integrator = if is_gear { Integrator::Gear } else { Integrator::Verlet };
        let reference = Track::new(&mut Dynamics::full(body.clone(), &settings).unwrap(), 0.05, Some(5e-5));
        let error = Track::new(&mut Dynamics::hybrid(body, &model, &settings).unwrap(), 0.05, Some(5e-5)).error(&reference);
        prop_assert!(error < 1e-11, "{error:e}");
    }
}

#[test]
fn a_series_is_right_to_its_order() {
    // With one basis for all, only the force differs. Halving the motion must halve a linear force's relative error,
    // and divide a cubic one's by eight.
    let models = [
        ClusterForce::EveryPair,
        ClusterForce::Linear,
        ClusterForce::Polynomial,
    ]
    .map(|force| {
        let cluster = Cluster::Particles((8..120).collect());
        trained(&beam(1.0), 0.5, None, |training| {
            (training.cluster, training.modes, training.force) =
                (cluster, ModeCount::Count(12), force)
        })
        .0
    });
    let [large, small] = [0.02, 0.01].map(|amplitude| {
        let [exact, linear, cubic] = models
            .each_ref()
            .map(|model| Track::new(&mut hybrid(&beam(amplitude), model), 0.5, Some(4e-4)));
        [linear.error(&exact), cubic.error(&exact)]
    });
    let orders = [0, 1].map(|series| (large[series] / small[series]).log2());
    assert!(
        orders[0] > 0.9 && orders[1] > 2.9 && large[1] < 1e-2 * large[0],
        "{large:?} {small:?}"
    );
}

#[test]
fn the_default_follows_each_potential_in_two_and_three_dimensions() {
    for potential in POTENTIALS {
        for body in [
            gripped(strip(4, 30, potential), 8, sway(0.5, 0.5)),
            gripped(bar(4, 20, potential), 16, sway(0.3, 0.5)),
        ] {
            let (model, reference) = trained(&body, 1.0, None, |_| {});
            let ([whole, reduced], error) = (
                model.degrees_of_freedom(),
                Track::new(&mut hybrid(&body, &model), 1.0, None).error(&reference),
            );
            assert!(
                error < 0.02 && reduced < whole / 2,
                "{potential:?}: {error}, {reduced} of {whole}"
            );
        }
    }
}

#[test]
fn a_sampled_body_that_is_left_alone_neither_gains_nor_loses_energy() {
    let mut body = gripped(strip(4, 40, PAPER), 8, granule_klt::Drive::Clamped);
    body.velocities = body
        .positions
        .iter()
        .map(|position| DVec3::X * 5.0 * (position.z * 0.0706).sin().powi(2))
        .collect();
    let mut dynamics = hybrid(&body, &trained(&body, 1.0, None, |_| {}).0);
    let start = dynamics.survey().kinetic_energy;
    for _ in 0..20 {
        dynamics.advance(5000).unwrap();
        let survey = dynamics.survey();
        assert!(((survey.kinetic_energy + survey.potential_energy) / start - 1.0).abs() < 0.02);
    }
}

#[test]
fn a_body_without_supports_falls_as_it_rings() {
    let mut body = strip(4, 20, PAPER);
    (body.relax, body.gravity) = (granule_klt::Relax::Free, DVec3::Z * -10.0);
    body.velocities = body
        .positions
        .iter()
        .map(|position| DVec3::X * (position.z * 0.28).cos())
        .collect();
    let (model, reference) = trained(&body, 0.5, None, |_| {});
    assert!(Track::new(&mut hybrid(&body, &model), 0.5, None).error(&reference) < 0.01);
}

#[test]
fn the_particles_that_an_impact_rearranges_stay_free_and_strike_the_rest() {
    let mut body = gripped(strip(6, 40, PAPER), 12, granule_klt::Drive::Clamped);
    body.positions.push(DVec3::new(-5.0, 0.0, 22.0));
    body.velocities.push(DVec3::X * 100.0);
    body.masses.push(0.014);
    let (model, reference) = trained(&body, 0.12, Some(2e-4), |training| {
        (training.modes, training.force) = (ModeCount::Count(90), ClusterForce::EveryPair)
    });
    let reduced = Vec::from_iter(
        model
            .pieces()
            .iter()
            .flat_map(|piece| piece.particles())
            .copied(),
    );
    assert!(
        reduced.len() > 180 && !reduced.contains(&240) && !reduced.contains(&120),
        "{reduced:?}"
    );
    let error = Track::new(&mut hybrid(&body, &model), 0.12, Some(2e-4)).error(&reference);
    assert!(error < 0.05, "{error}");
}

#[test]
fn each_connected_piece_has_its_own_modes_and_an_interface() {
    let cluster = Cluster::Particles((8..60).chain(100..140).chain([80]).collect());
    let (model, reference) = trained(&beam(0.5), 1.0, None, |training| {
        (training.cluster, training.modes) = (cluster, ModeCount::Count(16))
    });
    let [lower, upper] = model.pieces() else {
        panic!("{} pieces", model.pieces().len())
    };
    assert_eq!((lower.particles().len(), upper.particles().len()), (52, 40));
    assert_eq!(model.degrees_of_freedom(), [320, 2 * 68 + 32]);
    assert!(
        [100, 139].iter().all(|end| upper.interface().contains(end))
            && !upper.interface().contains(&120)
    );
    assert!(Track::new(&mut hybrid(&beam(0.5), &model), 1.0, None).error(&reference) < 0.02);
}

#[test]
fn modes_are_orthonormal_in_the_mass_and_leave_out_what_their_eigenvalues_say() {
    let body = gripped(bar(4, 24, PAPER), 16, sway(0.4, 6.0));
    let (model, track) = trained(&body, 0.5, None, |training| {
        training.modes = ModeCount::Share(0.99999)
    });
    let piece = &model.pieces()[0];
    let masses = || {
        piece
            .particles()
            .iter()
            .map(|&particle| body.masses[particle as usize])
    };
    let product = |first: &[DVec3], second: &[DVec3]| {
        first
            .iter()
            .zip(second)
            .zip(masses())
            .map(|((a, b), mass)| a.dot(*b) * mass)
            .sum::<f64>()
    };
    let shapes = Vec::from_iter((0..piece.modes()).map(|mode| Vec::from_iter(piece.shape(mode))));
    for (first, second) in
        (0..shapes.len()).flat_map(|first| (0..=first).map(move |second| (first, second)))
    {
        assert!(
            (product(&shapes[first], &shapes[second]) - f64::from(first == second)).abs() < 1e-12
        );
    }
    let (mut total, mut kept) = (0.0, 0.0);
    for snapshot in &track.displacements {
        let own = Vec::from_iter(
            piece
                .particles()
                .iter()
                .map(|&particle| snapshot[particle as usize]),
        );
        total += product(&own, &own);
        kept += shapes
            .iter()
            .map(|shape| product(shape, &own).powi(2))
            .sum::<f64>();
    }
    let share = |modes: usize| piece.spectrum()[..modes].iter().sum::<f64>();
    assert!((kept / total - share(shapes.len())).abs() < 1e-10);
    assert!(share(shapes.len()) >= 0.99999 && share(shapes.len() - 1) < 0.99999);
}

#[test]
fn the_energy_criteria_choose_what_moves_or_bends_least() {
    let chosen = |cluster| {
        let model = trained(
            &gripped(strip(4, 40, PAPER), 8, sway(1.0, 0.3)),
            2.0,
            None,
            |training| (training.cluster, training.modes) = (cluster, ModeCount::Count(3)),
        )
        .0;
        Vec::from_iter(
            model
                .pieces()
                .iter()
                .flat_map(|piece| piece.particles())
                .copied(),
        )
    };
    // A slowly swayed beam moves most at its driven end, and bends least in its middle.
    let (kinetic, potential, total) = (
        chosen(Cluster::Kinetic(0.5)),
        chosen(Cluster::Potential(0.5)),
        chosen(Cluster::Total(1e3)),
    );
    assert!(
        kinetic.contains(&16) && !kinetic.contains(&140),
        "{kinetic:?}"
    );
    assert!(
        potential.contains(&81) && !potential.contains(&16) && !potential.contains(&140),
        "{potential:?}"
    );
    assert_eq!(total, Vec::from_iter(8..152));
}

#[test]
fn a_restored_run_goes_on_with_the_same_bits_at_any_level() {
    let body = beam(2.0);
    let model = trained(&body, 0.5, None, |training| {
        training.cluster = Cluster::Particles((8..100).collect())
    })
    .0;
    for integrator in [Integrator::Verlet, Integrator::Gear] {
        let start = |simd| {
            let mut settings = Settings::default();
            (settings.integrator, settings.simd) = (integrator, simd);
            Dynamics::hybrid(body.clone(), &model, &settings).unwrap()
        };
        let (mut unbroken, mut state) = (
            start(SimdLevel::Portable),
            start(SimdLevel::Portable).state(),
        );
        for simd in SimdLevel::available().into_iter().cycle().take(8) {
            let mut resumed = start(simd);
            resumed.restore(&state).unwrap();
            resumed.advance(137).unwrap();
            state = resumed.state();
        }
        unbroken.advance(8 * 137).unwrap();
        assert!(unbroken.state() == state);
        assert!(full(&body).restore(&state).is_err());
    }
}

#[test]
fn runs_that_teach_nothing_and_other_bodies_are_refused() {
    let mut still = gripped(strip(3, 8, POTENTIALS[3]), 3, granule_klt::Drive::Clamped);
    still.relax = granule_klt::Relax::Off;
    let mut recording = granule_klt::Recording::new(still.clone());
    assert!(Model::train(&full(&still), &[recording.clone()], &Training::default()).is_err());
    recording.add(1.0, vec![DVec3::ZERO; 24], vec![DVec3::ZERO; 24]);
    assert!(matches!(
        Model::train(&full(&still), &[recording], &Training::default()),
        Err(KltError::NothingToReduce(_))
    ));

    let model = trained(&beam(0.5), 0.2, None, |_| {}).0;
    let difference = |change: fn(&mut Body)| {
        let mut body = beam(0.1);
        change(&mut body);
        Dynamics::hybrid(body, &model, &Settings::default())
            .err()
            .map(|error| error.to_string())
            .unwrap_or_default()
    };
    assert_eq!(difference(|body| body.gravity.z = -1.0), "");
    assert!(difference(|body| body.masses[50] *= 2.0).ends_with("other masses"));
    assert!(difference(|body| body.positions[50].x += 0.01).ends_with("other positions"));
    assert!(difference(|body| body.potential = POTENTIALS[1]).ends_with("another potential"));
    assert!(difference(|body| body.supports[0].particles.push(8)).ends_with("its supports"));
}
