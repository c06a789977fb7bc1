//! Both minimisers.

use std::f64::consts::PI;
use std::ops::ControlFlow;

use glam::DVec3;
use granule_geom::{Region, Shape};
use granule_quasistatic::Wall;

use super::*;

fn check_jams<const D: usize>(fraction: f64, seed: u64, spring: Spring) {
    let energies = METHODS.map(|method| {
        let mut packing = Packing::<D>::random(256, fraction, 2.0, seed).unwrap();
        packing.spring = spring;
        assert_eq!(
            minimiser(method).relax(&mut packing).unwrap().outcome,
            Outcome::Jammed
        );
        let state = packing.state().unwrap();
        assert!(state.residual <= 1e-8, "{method:?}: {}", state.residual);
        assert!(
            state.coordination > 2.0 * D as f64 && state.rattlers < 0.1,
            "{method:?}: {}",
            state.coordination
        );
        state.energy
    });
    assert_close(energies[0], energies[1], 0.4);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 6, ..config() })]

    #[test]
    fn both_end_in_balance_with_more_contacts_than_maxwell_asks(seed in 0..1000u64, spring in 0..2usize) {
        check_jams::<2>(0.92, seed, SPRINGS[spring]);
        check_jams::<3>(0.74, seed, SPRINGS[spring]);
    }

    #[test]
    fn below_jamming_both_end_with_nothing_touching(seed in 0..1000u64, spring in 0..2usize, fraction in 0.05..0.8) {
        for method in METHODS {
            let mut packing = Packing::<2>::random(200, fraction, 2.0, seed).unwrap();
            packing.spring = SPRINGS[spring];
            prop_assert_eq!(minimiser(method).relax(&mut packing).unwrap().outcome, Outcome::NotJammed);
            let state = packing.state().unwrap();
            prop_assert!(state.energy < 1e-15 && state.rattlers == 1.0 && state.coordination == 0.0);
        }
    }

    #[test]
    fn the_same_minimum_is_found_in_any_units(length in -6..6, stiffness in -6..12) {
        let (length, stiffness) = (10f64.powi(length), 10f64.powi(stiffness));
        let mut packing = crystal(0.01);
        packing.positions[7][0] += 0.2;
        packing.positions.as_flattened_mut().iter_mut().chain(&mut packing.size).for_each(|x| *x *= length);
        packing.radii.iter_mut().for_each(|radius| *radius *= length);
        packing.spring = Spring::Linear(stiffness);
        assert_close(relaxed(packing).state().unwrap().energy, 108.0 * 0.5 * 1e-4 * stiffness * length * length, 1e-9);
    }
}

#[test]
fn a_column_under_gravity_has_the_overlaps_of_statics() {
    for method in METHODS {
        let mut packing = Packing::new(
            (0..10)
                .map(|row| [0.5, 3.0 + 1.5 * f64::from(row)])
                .collect(),
            vec![0.5; 10],
            [1.0, 20.0],
        );
        (packing.periodic, packing.weight, packing.spring) =
            ([false; 2], [0.0, -1.0], Spring::Linear(1e3));
        assert_eq!(
            minimiser(method).relax(&mut packing).unwrap().outcome,
            Outcome::Jammed
        );
        assert_close(9.5 - packing.positions[9][1], 55.0 * 0.25 * PI / 1e3, 1e-6);
    }
}

#[test]
fn the_floor_bears_the_weight_of_a_bed() {
    for method in METHODS {
        let mut packing = Packing::<3>::random(300, 0.3, 1.5, 1).unwrap();
        (packing.periodic[2], packing.weight[2], packing.spring) =
            (false, -1.0, Spring::Hertz(1e4));
        assert_eq!(
            minimiser(method).relax(&mut packing).unwrap().outcome,
            Outcome::Jammed
        );
        let state = packing.state().unwrap();
        assert_close(
            state
                .bonds
                .iter()
                .filter(|bond| bond.second.is_none())
                .map(|bond| bond.force)
                .sum(),
            0.3,
            1e-6,
        );
        assert!(packing.positions.iter().all(|position| position[2] < 0.6));
    }
}

#[test]
fn spheres_are_pushed_clear_of_a_cylinder_and_an_obstacle_in_it() {
    let mut packing = Packing::<3>::random(400, 0.38, 1.5, 2).unwrap();
    let middle = DVec3::splat(0.5);
    let region = Region::Cylinder {
        from: middle.with_z(0.0),
        to: middle.with_z(1.0),
        radius: 0.5,
    };
    (packing.periodic, packing.walls) = (
        [false; 3],
        vec![
            Wall::Around(region),
            Wall::Obstacle(Shape::Sphere {
                centre: middle,
                radius: 0.2,
            }),
        ],
    );
    assert_eq!(
        Minimiser::default().relax(&mut packing).unwrap().outcome,
        Outcome::NotJammed
    );
    for (&position, radius) in packing.positions.iter().zip(&packing.radii) {
        assert!(
            region
                .depth(position.into())
                .min(middle.distance(position.into()) - 0.2)
                > 0.999 * radius
        );
    }
}

#[test]
fn coincident_centres_come_apart() {
    for method in METHODS {
        let mut packing = Packing::new(vec![[0.5; 2]; 20], vec![0.05; 20], [1.0; 2]);
        assert_close(packing.state().unwrap().energy, 190.0 * 0.5 * 0.01, 1e-12);
        assert_eq!(
            minimiser(method).relax(&mut packing).unwrap().outcome,
            Outcome::NotJammed
        );
    }
}

#[test]
fn what_cannot_be_packed_is_refused() {
    for fraction in [0.0, -0.5, 1.2, f64::NAN] {
        assert!(matches!(
            Packing::<2>::random(100, fraction, 2.0, 0),
            Err(PackingError::Invalid { .. })
        ));
    }
    let refusal = |mut packing: Packing<2>| Minimiser::default().relax(&mut packing).unwrap_err();
    assert!(matches!(
        refusal(Packing::random(3, 0.86, 2.0, 0).unwrap()),
        PackingError::CellTooSmall { .. }
    ));
    assert_eq!(
        refusal(Packing::new(
            vec![[0.5; 2]; 100_000],
            vec![0.01; 100_000],
            [1.0; 2]
        )),
        PackingError::Crowded
    );
    assert_eq!(
        refusal(Packing::new(
            vec![[0.5; 2], [f64::NAN; 2]],
            vec![0.01; 2],
            [1.0; 2]
        )),
        PackingError::Particle(1)
    );
}

#[test]
fn limits_and_watchers_end_the_search() {
    for method in METHODS {
        let (start, mut limited) = (
            Packing::<2>::random(200, 0.9, 2.0, 0).unwrap(),
            minimiser(method),
        );
        for iterations in [0, 7] {
            let mut packing = start.clone();
            limited.max_iterations = iterations;
            let relaxation = limited.relax(&mut packing).unwrap();
            assert_eq!(
                (relaxation.outcome, relaxation.iterations),
                (Outcome::Unfinished, iterations)
            );
            assert_eq!(packing.positions == start.positions, iterations == 0);
        }
        let stop = |progress: &granule_quasistatic::Progress| {
            if progress.iterations < 5 {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        };
        assert_eq!(
            minimiser(method)
                .relax_watched(&mut start.clone(), stop)
                .unwrap()
                .outcome,
            Outcome::Stopped
        );
    }
}

#[test]
fn the_result_has_the_same_bits_on_any_number_of_threads() {
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| relaxed(Packing::<2>::random(2500, 0.92, 2.0, 3).unwrap()).positions)
    });
    assert!(one == three);
}
