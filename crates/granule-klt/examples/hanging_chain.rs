//! A hybrid is trained on a chain of springs that drops under its weight, and then gives its sag on the Moon.

use granule_klt::glam::DVec3;
use granule_klt::{
    Body, Drive, Dynamics, KltError, Model, Potential, Recording, Settings, Support, Training,
};

/// The beads under the clamped one, each one's mass in kg, and each spring's stiffness in N/m.
const BEADS: u32 = 60;
const MASS: f64 = 0.01;
const STIFFNESS: f64 = 5000.0;

/// In s. The damping has by then stopped the chain.
const DURATION: f64 = 2.0;

fn chain(gravity: f64) -> Body {
    let positions = Vec::from_iter((0..=BEADS).map(|bead| DVec3::NEG_Z * 0.02 * f64::from(bead)));
    let (masses, bonds) = (
        vec![MASS; positions.len()],
        Potential::Bonds {
            stiffness: STIFFNESS,
            reach: 0.03,
        },
    );
    let mut chain = Body::new(positions, masses, bonds);
    chain.supports.push(Support::new(vec![0], Drive::Clamped));
    (chain.gravity, chain.damping) = (DVec3::NEG_Z * gravity, 10.0);
    chain
}

fn main() -> Result<(), KltError> {
    let mut full = Dynamics::full(chain(9.81), &Settings::default())?;
    let mut recording = Recording::new(chain(9.81));
    while full.time() < DURATION {
        full.advance(10)?;
        recording.add(full.time(), full.displacements(), full.velocities());
    }
    let model = Model::train(&full, &[recording], &Training::default())?;

    let moon = 1.62;
    let mut hybrid = Dynamics::hybrid(chain(moon), &model, &Settings::default())?;
    while hybrid.time() < DURATION {
        hybrid.advance(10)?;
    }
    let sag = -hybrid.displacements()[BEADS as usize].z;
    let exact = MASS * moon / STIFFNESS * f64::from(BEADS * (BEADS + 1) / 2);
    println!(
        "the end sags by {:.3} mm, and by Hooke's law {:.3} mm",
        1e3 * sag,
        1e3 * exact
    );
    assert!((sag / exact - 1.0).abs() < 0.015);
    Ok(())
}
