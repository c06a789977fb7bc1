//! Packings against closed forms, finite differences and the other minimiser.

mod derivatives;
mod minima;
mod pauses;
mod strain;

use granule_contact::Spring;
use granule_quasistatic::{Method, Minimiser, Outcome, Packing, PackingError};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const METHODS: [Method; 2] = [Method::Lbfgs, Method::TrustRegion];
const SPRINGS: [Spring; 2] = [Spring::Linear(3.0), Spring::Hertz(5.0)];

fn config() -> ProptestConfig {
    ProptestConfig {
        cases: 12,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

fn minimiser(method: Method) -> Minimiser {
    let mut minimiser = Minimiser::default();
    minimiser.method = method;
    minimiser
}

fn relaxed<const D: usize>(mut packing: Packing<D>) -> Packing<D> {
    assert_eq!(
        Minimiser::default().relax(&mut packing).unwrap().outcome,
        Outcome::Jammed
    );
    packing
}

/// A triangular lattice of unit pitch.
fn crystal(overlap: f64) -> Packing<2> {
    let height = 0.75f64.sqrt();
    let site = |index: i32| {
        [
            f64::from(index % 6) + 0.5 * f64::from(index / 6 % 2),
            f64::from(index / 6) * height,
        ]
    };
    Packing::new(
        (0..36).map(site).collect(),
        vec![0.5 + 0.5 * overlap; 36],
        [6.0, 6.0 * height],
    )
}

#[track_caller]
fn assert_close(value: f64, expected: f64, relative: f64) {
    assert!(
        (value - expected).abs() <= relative * expected.abs(),
        "{value} is not within {relative} of {expected}"
    );
}
