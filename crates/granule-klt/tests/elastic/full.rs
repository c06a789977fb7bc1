//! The full model's forces, drives and conservation laws.

use glam::{DQuat, DVec3};
use granule_geom::Schedule;
use granule_klt::{Body, Drive, Dynamics, Integrator, KltError, Potential, Settings, Support};
use granule_mcp::SimdLevel;
use proptest::prelude::*;

use crate::{PAPER, POTENTIALS, bar, config, full, gripped, random, strip, sway};

/// The forces that a step applies, from the velocities after a very short one.
fn stepped_forces(body: &Body) -> Vec<DVec3> {
    let mut dynamics = full(body);
    dynamics.set_time_step(1e-13, 0.0).unwrap();
    dynamics.advance(1).unwrap();
    (dynamics.velocities().iter().zip(&body.masses))
        .map(|(velocity, mass)| velocity * mass / 1e-13)
        .collect()
}

fn worst(found: &[DVec3], expected: &[DVec3]) -> f64 {
    assert_eq!(found.len(), expected.len());
    let errors = found
        .iter()
        .zip(expected)
        .map(|(found, expected)| found.distance(*expected));
    errors.fold(0.0, f64::max)
        / expected
            .iter()
            .map(|force| force.length())
            .fold(0.0, f64::max)
}

fn shaken(planar: bool, potential: Potential, seed: u64, size: f64) -> Body {
    let mut body = if planar {
        strip(5, 9, potential)
    } else {
        bar(4, 7, potential)
    };
    let mut random = random(seed, planar);
    body.positions
        .iter_mut()
        .for_each(|position| *position += size * random());
    body
}

#[test]
fn forces_and_energies_are_those_of_lammps() {
    let cases = [
        (
            include_str!("../../../../fixtures/potentials/lj-2d.csv"),
            true,
            PAPER,
        ),
        (
            include_str!("../../../../fixtures/potentials/lj-3d.csv"),
            false,
            PAPER,
        ),
        (
            include_str!("../../../../fixtures/potentials/mie-3d.csv"),
            false,
            POTENTIALS[1],
        ),
    ];
    for (table, planar, potential) in cases {
        let rows =
            Vec::from_iter(table.lines().skip(1).map(|line| {
                Vec::from_iter(line.split(',').map(|cell| cell.parse::<f64>().unwrap()))
            }));
        let vectors =
            |start: usize| Vec::from_iter(rows.iter().map(|row| DVec3::from_slice(&row[start..])));
        let mut body = Body::new(vectors(0), vec![1.0; rows.len()], potential);
        body.planar = planar;
        assert!(rows.len() > 100);
        assert!(worst(&stepped_forces(&body), &vectors(3)) < 1e-12);
        assert!(worst(&full(&body).survey().forces, &vectors(3)) < 1e-12);

        let neutral = potential.neutral_distance().unwrap();
        for (own, row) in body.positions.iter().zip(&rows) {
            let others = body.positions.iter().filter(|other| *other != own);
            let energy: f64 = others
                .map(|other| 0.5 * potential.energy(own.distance(*other), neutral))
                .sum();
            assert!((energy - row[6]).abs() < 1e-9);
        }
    }
}

proptest! {
    #![proptest_config(config(12))]

    #[test]
    fn a_steps_forces_are_the_sum_over_all_pairs(seed: u64, planar: bool, kind in 0..3_usize) {
        let body = shaken(planar, POTENTIALS[kind], seed, 0.12);
        let neutral = body.potential.neutral_distance().unwrap();
        let force = |own: &DVec3| {
            let offsets = body.positions.iter().filter(|other| *other != own).map(|other| own - other);
            offsets.map(|offset| -2.0 * body.potential.slope(offset.length_squared(), neutral) * offset).sum::<DVec3>()
        };
        prop_assert!(worst(&stepped_forces(&body), &Vec::from_iter(body.positions.iter().map(force))) < 1e-12);
    }

    #[test]
    fn a_tumbling_body_keeps_its_energy_and_momenta(seed: u64, planar: bool, kind in 0..4_usize, is_gear: bool) {
        let (mut body, mut random) = (shaken(planar, POTENTIALS[kind], seed, 0.01), random(!seed, planar));
        body.velocities = body.positions.iter().map(|position| 10.0 * random() + DVec3::Y.cross(*position) * 5.0).collect();
        body.relax = granule_klt::Relax::Free;
        let mut settings = Settings::default();
        settings.integrator = if is_gear { Integrator::Gear } else { Integrator::Verlet };
        let mut dynamics = Dynamics::full(body.clone(), &settings).unwrap();
        dynamics.set_time_step(4e-5, 0.2).unwrap();
        let totals = |dynamics: &Dynamics| {
            let momenta = dynamics.velocities().into_iter().zip(&body.masses).map(|(velocity, mass)| velocity * mass);
            let positions = dynamics.displacements().into_iter().zip(dynamics.rest()).map(|(shift, start)| start + shift);
            let spin: DVec3 = positions.zip(momenta.clone()).map(|(position, momentum)| position.cross(momentum)).sum();
            let survey = dynamics.survey();
            (survey.kinetic_energy + survey.potential_energy, momenta.sum::<DVec3>(), spin)
        };
        let before = totals(&dynamics);
        dynamics.advance(5000).unwrap();
        let after = totals(&dynamics);
        prop_assert!((after.0 / before.0 - 1.0).abs() < 2e-3, "{before:?} {after:?}");
        prop_assert!(after.1.distance(before.1) < 1e-10 * before.1.length());
        prop_assert!(after.2.distance(before.2) < 1e-5 * before.2.length());
    }
}

#[test]
fn bodies_that_start_far_apart_find_each_other_and_keep_their_energy() {
    let mut body = strip(4, 4, PAPER);
    let others = Vec::from_iter(
        body.positions
            .iter()
            .map(|position| position + DVec3::X * 40.0),
    );
    body.positions.extend(others);
    body.masses = vec![0.014; 32];
    body.velocities = [[DVec3::X * 300.0; 16], [DVec3::ZERO; 16]].concat();
    let mut dynamics = full(&body);
    dynamics.set_time_step(1e-5, 0.2).unwrap();
    let start = dynamics.survey().kinetic_energy;
    dynamics.advance(20_000).unwrap();
    let survey = dynamics.survey();
    assert!(dynamics.velocities()[16..].iter().sum::<DVec3>().x > 16.0 * 100.0);
    assert!(((survey.kinetic_energy + survey.potential_energy) / start - 1.0).abs() < 2e-3);
}

#[test]
fn a_body_that_is_turned_and_far_from_the_origin_moves_alike() {
    let (turn, near) = (
        DQuat::from_rotation_x(0.7),
        gripped(bar(4, 12, PAPER), 16, sway(0.3, 5.0)),
    );
    let mut far = near.clone();
    far.positions
        .iter_mut()
        .for_each(|position| *position = turn * *position + 1e4);
    let [near, far] = [near, far].map(|body| {
        let mut dynamics = full(&body);
        dynamics.set_time_step(2e-4, 0.06).unwrap();
        dynamics.advance(300).unwrap();
        dynamics.displacements()
    });
    assert!(
        worst(
            &far,
            &Vec::from_iter(near.iter().map(|displacement| turn * *displacement))
        ) < 1e-5
    );
}

#[test]
fn supports_follow_their_drives() {
    let (amplitude, table) = (
        DVec3::Z * 2.0,
        Schedule::table(vec![(0.0, DVec3::ZERO), (0.5, DVec3::Z), (1.0, -DVec3::Z)]).unwrap(),
    );
    // The displacement and velocity at 0.125, 0.625 and 1.125 s.
    let root = 2.0_f64.sqrt();
    let speed = root * std::f64::consts::TAU;
    let drives = [
        (
            Drive::Sine {
                amplitude,
                frequency: 1.0,
            },
            [[root, speed], [-root, -speed], [root, speed]],
        ),
        (
            Drive::Triangle {
                amplitude,
                frequency: 1.0,
            },
            [[1.0, 8.0], [-1.0, -8.0], [1.0, 8.0]],
        ),
        (
            Drive::Step {
                amplitude,
                rise: 0.25,
            },
            [[1.0, 8.0], [2.0, 0.0], [2.0, 0.0]],
        ),
        (Drive::Table(table), [[0.25, 2.0], [0.5, -4.0], [-1.0, 0.0]]),
    ];
    for (drive, expected) in drives {
        let mut body = Body::new(vec![DVec3::ZERO], vec![1.0], PAPER);
        body.supports.push(Support::new(vec![0], drive));
        let mut dynamics = full(&body);
        dynamics.set_time_step(0.125, 2.0).unwrap();
        for (steps, [displacement, velocity]) in [1, 4, 4].into_iter().zip(expected) {
            dynamics.advance(steps).unwrap();
            assert!(
                (dynamics.displacements()[0].z - displacement).abs()
                    + (dynamics.velocities()[0].z - velocity).abs()
                    < 1e-12
            );
        }
    }
}

#[test]
fn every_level_and_number_of_threads_gives_the_same_bits() {
    let mut body = bar(10, 24, PAPER);
    body.velocities.fill_with({
        let mut random = random(3, false);
        move || 20.0 * random() + 50.0
    });
    let run = |simd, threads| {
        let mut settings = Settings::default();
        settings.simd = simd;
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| {
                let mut dynamics = Dynamics::full(body.clone(), &settings).unwrap();
                dynamics.advance(20).unwrap();
                dynamics.state()
            })
    };
    let reference = run(SimdLevel::Portable, 1);
    for (simd, threads) in SimdLevel::available().into_iter().zip([2, 5, 3]) {
        assert!(run(simd, threads) == reference, "{simd:?}");
    }
}

#[test]
fn bodies_without_meaning_are_refused() {
    let error = |change: fn(&mut Body)| {
        let mut body = gripped(strip(3, 5, PAPER), 3, sway(0.1, 1.0));
        change(&mut body);
        Dynamics::full(body, &Settings::default())
            .unwrap_err()
            .to_string()
    };
    assert_eq!(
        error(|body| body.positions[7] = body.positions[4]),
        "particles 4 and 7 are at the same place"
    );
    assert!(error(|body| body.masses[2] = 0.0).contains("masses"));
    assert!(error(|body| body.positions[2].y = 0.1).contains("planar"));
    assert!(error(|body| body.velocities[2].x = f64::NAN).contains("finite"));
    assert!(error(|body| body.supports[0].particles.push(14)).contains("particle 14"));
    assert!(error(|body| body.supports[0].particles.push(15)).contains("particle 15"));
    assert!(error(|body| body.supports[1].drive = sway(0.1, -1.0)).contains("frequency"));
    assert!(
        error(|body| body.supports[1].drive = Drive::Table(DVec3::X.into()))
            .contains("start from no displacement")
    );
    let crowded = bar(
        20,
        20,
        Potential::Harmonic {
            stiffness: 1.0,
            length: 1.0,
            cutoff: 1e3,
        },
    );
    assert!(matches!(
        Dynamics::full(crowded, &Settings::default()),
        Err(KltError::Crowded(4000))
    ));
}
