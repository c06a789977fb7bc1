//! Mixing rules, force laws and the network.

use std::collections::BTreeMap;

use granule_contact::{
    Material, MaterialError, MaterialTable, Network, PairOverride, Potential, Spring, Stiffness,
};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn config() -> ProptestConfig {
    ProptestConfig {
        cases: 64,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

fn material(stiffness: Stiffness, coefficient: f64) -> Material {
    let mut material = Material::new(stiffness);
    (material.density, material.restitution) = (Some(1000.0), coefficient);
    (material.friction, material.rolling) = (1.0 - coefficient, 0.5 * coefficient);
    material
}

const GLASS: Stiffness = Stiffness::Hertz {
    young: 7e10,
    poisson: 0.25,
};

#[test]
fn mixing_takes_the_smaller_coefficients_and_the_harmonic_stiffness() {
    let (soft, mut hard) = (
        material(Stiffness::Linear(1000.0), 0.25),
        material(Stiffness::Linear(3000.0), 0.75),
    );
    hard.twisting = false;
    let table = MaterialTable::new(vec![soft, hard], &[]).unwrap();
    let law = table.law(1, 0);
    assert_eq!(
        (
            law.spring,
            law.restitution,
            law.friction,
            law.rolling,
            law.twisting
        ),
        (Spring::Linear(1500.0), 0.25, 0.25, 0.125, false)
    );
    assert_eq!(
        (table.law(0, 0).spring, table.law(0, 0).twisting),
        (Spring::Linear(1000.0), true)
    );
}

#[test]
fn hertz_solids_take_the_effective_modulus() {
    let rubber = Stiffness::Hertz {
        young: 1e7,
        poisson: 0.5,
    };
    let table = MaterialTable::new(vec![material(GLASS, 0.5), material(rubber, 0.5)], &[]).unwrap();
    let expected = 4.0 / 3.0 / (0.9375 / 7e10 + 0.75 / 1e7) * 0.004f64.sqrt() * 1e-5f64.powf(1.5);
    assert!((table.law(0, 1).spring.force(1e-5, 0.004) / expected - 1.0).abs() < 1e-12);
    assert_eq!(table.law(0, 1).spring.force(-1e-5, 0.004), 0.0);
}

#[test]
fn linear_against_hertz_needs_an_override_unless_both_are_walls() {
    let materials = vec![material(GLASS, 0.5), material(Stiffness::Linear(10.0), 0.5)];
    assert_eq!(
        MaterialTable::new(materials.clone(), &[]).err(),
        Some(MaterialError::Unmixable(0, 1))
    );
    let mut pair = PairOverride::new(1, 0);
    (pair.stiffness, pair.friction) = (Some(Stiffness::Linear(7.0)), Some(0.9));
    let table = MaterialTable::new(materials, &[pair]).unwrap();
    assert_eq!(
        (
            table.law(0, 1).spring,
            table.law(0, 1).friction,
            table.law(1, 1).friction
        ),
        (Spring::Linear(7.0), 0.9, 0.5)
    );
    assert!(
        MaterialTable::new(
            vec![Material::new(GLASS), Material::new(Stiffness::Linear(1.0))],
            &[]
        )
        .is_ok()
    );
}

#[test]
fn meaningless_values_are_refused() {
    for bad in [
        material(GLASS, 1.5),
        material(GLASS, f64::NAN),
        material(Stiffness::Linear(0.0), 0.5),
    ] {
        assert!(matches!(
            MaterialTable::new(vec![bad], &[]),
            Err(MaterialError::OutOfRange { .. })
        ));
    }
    assert_eq!(
        MaterialTable::new(vec![], &[PairOverride::new(0, 0)]).err(),
        Some(MaterialError::Unknown(0))
    );
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn an_expected_force_gives_nearly_its_own_stiffness_and_never_more(exponent in -14.0..-2.0f64) {
        let (spring, overlap) = (Spring::Hertz(1e9), 10f64.powf(exponent));
        let force = spring.force(overlap, 0.01);
        let share = spring.stiffness(0.0, 0.01, || force) / (force / overlap);
        prop_assert!((0.89..0.96).contains(&share), "{share}");
    }

    #[test]
    fn the_network_holds_what_a_map_holds(rounds in prop::collection::vec(prop::collection::vec((0..9u32, 0..9u32), 0..90), 3)) {
        let mut network = Network::default();
        for links in rounds {
            let mut valued = Vec::from_iter((1..).zip(&links).map(|(value, &(owner, other))| (owner, other, value)));
            let half = links.len() / 2;
            valued[..half].sort_by_key(|link| link.0);
            network.refill(9, valued[..half].iter().copied());
            valued[half..].iter().for_each(|&(owner, other, value)| network.insert(owner, other, value));
            let mut map = BTreeMap::new();
            for (owner, other, value) in valued {
                map.entry((owner, other)).or_insert(value);
            }
            prop_assert_eq!(network.iter().count(), links.len());
            for key in (0..100).map(|index| (index / 10, index % 10)) {
                let matches = |others: &[u32; 8]| (0..8).map(|place| u64::from(others[place] == key.1) << place).sum();
                let expected = map.get(&key).unwrap_or(&0);
                prop_assert_eq!([network.get(key.0, key.1), network.get_by(key.0, key.1, matches)], [expected; 2]);
            }
        }
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn each_derivative_of_a_potential_is_the_slope_of_the_last(ratio in 0.85..2.0_f64, low in 1..8_u32, more in 1..8_u32, is_spring: bool) {
        let potential = match is_spring {
            true => Potential::Harmonic { stiffness: 30.0, length: 0.7, cutoff: 9.0 },
            false => Potential::LennardJones { epsilon: 3.0, sigma: 0.5, exponents: [low + more, low], cutoff: 9.0 },
        };
        let neutral = potential.neutral_distance().unwrap();
        let values = |squared: f64| {
            let [first, second, third, fourth] = potential.derivatives(squared, neutral);
            [potential.energy(squared.sqrt(), neutral), first, second, third, fourth]
        };
        let squared = (ratio * neutral).powi(2);
        let [before, here, after] = [1.0 - 1e-6, 1.0, 1.0 + 1e-6].map(|factor| values(squared * factor));
        for order in 0..4 {
            let slope = (after[order] - before[order]) / (2e-6 * squared);
            prop_assert!((slope - here[order + 1]).abs() < 1e-6 * (slope.abs() + here[order].abs() / squared), "{order}");
        }
    }

    #[test]
    fn lennard_and_joness_potential_vanishes_at_sigma_and_is_epsilon_deep(low in 4..10_u32, more in 1..10_u32) {
        let potential = Potential::LennardJones { epsilon: 3.0, sigma: 0.5, exponents: [low + more, low], cutoff: 1e4 };
        let neutral = potential.neutral_distance().unwrap();
        prop_assert!(potential.energy(0.5, neutral).abs() < 1e-12);
        prop_assert!((potential.energy(neutral, neutral) + 3.0).abs() < 1e-12);
    }
}
