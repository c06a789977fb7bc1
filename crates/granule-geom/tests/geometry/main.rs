//! Geometry against brute force and closed forms.

mod neighbours;
mod regions;
mod shapes;

use glam::DVec3;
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

fn vector(size: f64) -> impl Strategy<Value = DVec3> + Clone {
    [-size..size, -size..size, -size..size].prop_map(DVec3::from_array)
}
