//! The full model against closed forms and LAMMPS, and the hybrid against the full model.

mod cantilever;
mod coupled;
mod files;
mod full;
mod hybrid;
mod integrators;
mod monitor;
mod subspace;

use glam::DVec3;
use granule_klt::{
    Body, Drive, Dynamics, KltError, Model, Potential, Recording, Relax, Settings, Support,
    Training,
};
use proptest::prelude::ProptestConfig;
use proptest::test_runner::RngSeed;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

/// 2^(1/6), the neutral distance of [`PAPER`].
const NEUTRAL: f64 = 1.122462048309373;

const PAPER: Potential = Potential::LennardJones {
    epsilon: 200.0,
    sigma: 1.0,
    exponents: [12, 6],
    cutoff: 2.5 * NEUTRAL,
};

const POTENTIALS: [Potential; 4] = [
    PAPER,
    Potential::LennardJones {
        epsilon: 300.0,
        sigma: 0.98,
        exponents: [9, 6],
        cutoff: 2.6,
    },
    Potential::Harmonic {
        stiffness: 1e4,
        length: NEUTRAL,
        cutoff: 1.25 * NEUTRAL,
    },
    Potential::Bonds {
        stiffness: 1e4,
        reach: 1.8 * NEUTRAL,
    },
];

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// Vectors with parts from -1 to 1.
fn random(seed: u64, planar: bool) -> impl FnMut() -> DVec3 {
    let mut generator = ChaCha8Rng::seed_from_u64(seed);
    move || {
        let [x, y, z] = [(); 3].map(|()| f64::from(generator.next_u32()) / 2f64.powi(31) - 1.0);
        DVec3::new(x, if planar { 0.0 } else { y }, z)
    }
}

/// A strip of a triangular lattice along z, row by row.
fn strip(columns: u32, rows: u32, potential: Potential) -> Body {
    let position = |index: u32| {
        let (row, column) = (f64::from(index / columns), f64::from(index % columns));
        DVec3::new(column * 0.75_f64.sqrt(), 0.0, row + 0.5 * (column % 2.0)) * NEUTRAL
    };
    let positions = Vec::from_iter((0..columns * rows).map(position));
    let mut body = Body::new(positions, vec![0.014; (columns * rows) as usize], potential);
    body.planar = true;
    body
}

/// A bar of a face-centred lattice along z, layer by layer, with `side² / 2` particles in each.
fn bar(side: u32, layers: u32, potential: Potential) -> Body {
    let sites = (0..side * side * layers)
        .map(|index| glam::uvec3(index % side, index / side % side, index / (side * side)));
    let positions = Vec::from_iter(
        sites
            .filter(|site| site.element_sum() % 2 == 0)
            .map(|site| site.as_dvec3() * NEUTRAL * 0.5_f64.sqrt()),
    );
    let masses = (0..positions.len())
        .map(|index| 0.012 + 0.002 * (index % 3) as f64)
        .collect();
    Body::new(positions, masses, potential)
}

/// The body relaxed, with its first `held` particles clamped and its last driven.
fn gripped(mut body: Body, held: u32, drive: Drive) -> Body {
    let count = body.positions.len() as u32;
    body.relax = Relax::Free;
    body.supports = vec![
        Support::new((0..held).collect(), Drive::Clamped),
        Support::new((count - held..count).collect(), drive),
    ];
    body
}

fn sway(amplitude: f64, frequency: f64) -> Drive {
    Drive::Sine {
        amplitude: DVec3::X * amplitude,
        frequency,
    }
}

fn full(body: &Body) -> Dynamics {
    Dynamics::full(body.clone(), &Settings::default()).unwrap()
}

fn hybrid(body: &Body, model: &Model) -> Dynamics {
    Dynamics::hybrid(body.clone(), model, &Settings::default()).unwrap()
}

/// A run's snapshots at a hundred even times.
struct Track {
    recording: Recording,
    displacements: Vec<Vec<DVec3>>,
}

impl Track {
    /// At the suggested step, or at one that is given.
    fn new(dynamics: &mut Dynamics, duration: f64, step: Option<f64>) -> Self {
        Self::attempt(dynamics, duration, step).unwrap()
    }

    fn attempt(
        dynamics: &mut Dynamics,
        duration: f64,
        step: Option<f64>,
    ) -> Result<Self, KltError> {
        let steps = (duration / 100.0 / step.unwrap_or(dynamics.suggested_step(duration))).ceil();
        dynamics
            .set_time_step(duration / 100.0 / steps, duration)
            .unwrap();
        let (mut recording, mut displacements) =
            (Recording::new(dynamics.body().clone()), Vec::new());
        for snapshot in 1..=100 {
            dynamics.advance(steps as u64)?;
            if snapshot % 4 == 0 {
                dynamics.monitor();
            }
            recording.add(
                dynamics.time(),
                dynamics.displacements(),
                dynamics.velocities(),
            );
            displacements.push(dynamics.displacements());
        }
        Ok(Self {
            recording,
            displacements,
        })
    }

    /// The rms distance from a reference over its rms displacement.
    fn error(&self, reference: &Self) -> f64 {
        let pairs = self
            .displacements
            .iter()
            .flatten()
            .zip(reference.displacements.iter().flatten());
        let (error, size) = pairs.fold((0.0, 0.0), |sums, (own, other)| {
            (
                sums.0 + own.distance_squared(*other),
                sums.1 + other.length_squared(),
            )
        });
        (error / size).sqrt()
    }
}

/// A model from one run, and that run.
fn trained(
    body: &Body,
    duration: f64,
    step: Option<f64>,
    change: impl FnOnce(&mut Training),
) -> (Model, Track) {
    let (mut dynamics, mut training) = (full(body), Training::default());
    let track = Track::new(&mut dynamics, duration, step);
    change(&mut training);
    (
        Model::train(&dynamics, std::slice::from_ref(&track.recording), &training).unwrap(),
        track,
    )
}
