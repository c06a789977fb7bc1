//! The model against scikit-learn, closed forms and the subspaces' conformance suite.

mod carrying;
mod conserving;
mod fitting;
mod judging;
mod walls;

use glam::{DVec3, Vec3, dvec3};
use granule_measure::Grid;
use granule_rom::{Intake, Model, Sample, Setup, train};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const BULK: f64 = 1500.0;

fn config() -> ProptestConfig {
    ProptestConfig {
        cases: 16,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// The unit cube, with one control and one body.
fn setup() -> Setup {
    let mut setup = Setup::new(
        Grid::new(DVec3::ZERO, DVec3::ONE, [4, 1, 5]).unwrap(),
        vec!["speed".into()],
    );
    setup.bodies.push("lid".into());
    setup
}

/// Runs in which the cube is filled to each level in turn. `motion` gives the velocity for a control of 1, from the
/// place and the number of full layers. Each layer weighs 100 N on the body.
fn runs(motion: impl Fn(DVec3, usize) -> DVec3) -> Vec<Vec<Sample>> {
    let setup = setup();
    let sample = |speed: f64, layers: usize| {
        let mut sample = Sample::new(&setup);
        for voxel in (0..20).filter(|voxel| voxel % 5 < layers) {
            sample.density[voxel] = BULK as f32;
            sample.velocity[voxel] = (motion(setup.grid.centre(voxel), layers) * speed).as_vec3();
        }
        (sample.controls[0], sample.loads[0][0]) = (speed, DVec3::NEG_Z * 100.0 * layers as f64);
        sample
    };
    [0.2, 0.4, 0.6, 0.8, 1.0]
        .map(|speed| (0..100).map(|index| sample(speed, 1 + index % 5)).collect())
        .into()
}

fn model(motion: impl Fn(DVec3, usize) -> DVec3) -> Model {
    train(&setup(), &runs(motion)[..]).unwrap()
}
