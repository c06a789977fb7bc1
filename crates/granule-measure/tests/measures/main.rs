//! The measures against closed forms.

mod fields;
mod flight;
mod streams;
mod subspace;
mod surfaces;

use glam::{DQuat, DVec3};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn seeded(cases: u32) -> ProptestConfig {
    let mut config = ProptestConfig::with_cases(cases);
    (config.rng_seed, config.failure_persistence) = (RngSeed::Fixed(7), None);
    config
}

fn point(reach: f64) -> impl Strategy<Value = DVec3> {
    prop::array::uniform3(-reach..reach).prop_map(DVec3::from)
}

fn rotation() -> impl Strategy<Value = DQuat> {
    point(3.0).prop_map(DQuat::from_scaled_axis)
}
