//! Work that is paused and taken up again ends with the bits of work that never was.

use std::ops::ControlFlow;

use granule_quasistatic::granule_state::State;
use granule_quasistatic::{Progress, Relaxation, SoftParticles};

use super::*;

/// Pauses at every `gap`-th report, and goes on from a fresh copy of the start, as a new process would.
fn with_pauses<const D: usize>(
    minimiser: Minimiser,
    start: &Packing<D>,
    pressure: Option<f64>,
    gap: usize,
) -> (Packing<D>, Relaxation, Vec<Progress>, usize) {
    let (mut paused, mut reports, mut pauses) = (State::default(), Vec::new(), 0);
    loop {
        let (mut packing, due) = (start.clone(), reports.len().saturating_add(gap));
        let watch = |now: &Progress| {
            reports.push(*now);
            match reports.len() >= due {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            }
        };
        let relaxation = (minimiser.proceed(&mut packing, pressure, &mut paused, watch)).unwrap();
        if relaxation.outcome != Outcome::Stopped {
            assert_eq!(paused, State::default());
            return (packing, relaxation, reports, pauses);
        }
        pauses += 1;
    }
}

fn assert_pauses_change_nothing<const D: usize>(
    minimiser: Minimiser,
    start: &Packing<D>,
    pressure: Option<f64>,
    gap: usize,
) {
    let (mut unbroken, mut reports) = (start.clone(), Vec::new());
    let watch = |now: &Progress| {
        reports.push(*now);
        ControlFlow::Continue(())
    };
    let expected = match pressure {
        Some(pressure) => minimiser.compress(&mut unbroken, pressure, watch),
        None => minimiser.relax_watched(&mut unbroken, watch),
    };
    let (packing, relaxation, paused_reports, pauses) =
        with_pauses(minimiser, start, pressure, gap);
    assert_eq!(relaxation, expected.unwrap());
    assert!(packing.positions == unbroken.positions && packing.size == unbroken.size);
    assert!(paused_reports == reports && pauses > 0);
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn a_minimisation_may_pause_after_any_iteration(
        seed in 0..1000_u64, count in 40..90_usize, spring in 0..2_usize, has_weight: bool, gap in 1..6_usize,
    ) {
        for method in METHODS {
            let mut discs = Packing::<2>::random(count, 0.88, 1.7, seed).unwrap();
            discs.spring = SPRINGS[spring];
            if has_weight {
                (discs.periodic[1], discs.weight[1]) = (false, -0.01);
            }
            assert_pauses_change_nothing(minimiser(method), &discs, None, gap);
            let spheres = Packing::<3>::random(count + 30, 0.67, 1.2, seed).unwrap();
            assert_pauses_change_nothing(minimiser(method), &spheres, None, gap + 4);
        }
    }
}

#[test]
fn the_search_for_a_pressure_may_pause_in_any_round() {
    for method in METHODS {
        let discs = Packing::<2>::random(50, 0.8, 1.4, 3).unwrap();
        assert_pauses_change_nothing(minimiser(method), &discs, Some(1e-3), 3);
    }
}

#[test]
fn pauses_do_not_stretch_the_limit_on_iterations() {
    for mut minimiser in METHODS.map(minimiser) {
        minimiser.max_iterations = 9;
        let discs = Packing::<2>::random(50, 0.88, 1.4, 3).unwrap();
        assert_pauses_change_nothing(minimiser, &discs, None, 1);
    }
}

#[test]
fn soft_particles_go_on_with_the_same_bits() {
    let start = SoftParticles::new(Packing::<2>::random(60, 0.86, 1.4, 2).unwrap()).unwrap();
    let (mut unbroken, mut state) = (start.clone(), State::default());
    start.save(&mut state);
    for _ in 0..40 {
        let mut resumed = start.clone();
        resumed.restore(&state).unwrap();
        for _ in 0..17 {
            unbroken.step([2e-4, -2e-4]).unwrap();
            resumed.step([2e-4, -2e-4]).unwrap();
        }
        resumed.save(&mut state);
        assert_eq!(resumed.packing().positions, unbroken.packing().positions);
        assert_eq!(resumed.kinetic_energy(), unbroken.kinetic_energy());
    }
}

#[test]
fn the_pause_of_another_packing_is_refused() {
    for minimiser in METHODS.map(minimiser) {
        let [mut small, mut large] =
            [50, 70].map(|count| Packing::<2>::random(count, 0.88, 1.4, 1).unwrap());
        let (mut paused, stop) = (State::default(), |_: &Progress| ControlFlow::Break(()));
        minimiser
            .proceed(&mut small, None, &mut paused, stop)
            .unwrap();
        let refusal = minimiser.proceed(&mut large, None, &mut paused, stop);
        assert!(matches!(refusal, Err(PackingError::Paused(_))));
    }
}
