//! The motion that only carries a body along. Damping stands for losses inside the body, so it leaves this motion alone.

use glam::{DMat3, DVec3};

use crate::Dynamics;
use crate::fast::Lanes;
use crate::unknowns::add;

/// This share of the inertia is added about every axis, since a straight chain has none about its own.
const LEAST_INERTIA: f64 = 1e-9;

/// Finds the rates at which a body would move if it did not deform.
#[derive(Debug)]
pub(super) struct Carrier {
    /// The rates that fit a unit velocity along each axis best.
    translations: [Vec<Lanes>; 3],
}

impl Carrier {
    pub fn new(dynamics: &Dynamics) -> Self {
        let along = |axis| (dynamics.unknowns()).project(&vec![axis; dynamics.rest().len()]);
        Self {
            translations: DVec3::AXES.map(along),
        }
    }

    /// The rates of the mean velocity of the supports' particles, given each support's. Without supports they are those
    /// of the rigid motion that has the body's momentum and angular momentum. They are absent if the supports stand still.
    pub fn rates(&self, dynamics: &Dynamics, support_rates: &[DVec3]) -> Option<Vec<Lanes>> {
        let (unknowns, supports) = (dynamics.unknowns(), &dynamics.body().supports);
        if supports.is_empty() {
            return Some(unknowns.project(&rigid_velocities(dynamics)));
        }
        let (mut sum, mut count) = (DVec3::ZERO, 0.0);
        for (support, rate) in supports.iter().zip(support_rates) {
            sum += rate * support.particles.len() as f64;
            count += support.particles.len() as f64;
        }
        (sum != DVec3::ZERO).then(|| {
            let mut rates = unknowns.zeros();
            for (translation, speed) in self.translations.iter().zip((sum / count).to_array()) {
                add(&mut rates, speed, translation);
            }
            rates
        })
    }
}

/// Each particle's velocity in the rigid motion that has the body's momentum and angular momentum.
fn rigid_velocities(dynamics: &Dynamics) -> Vec<DVec3> {
    let (masses, velocities) = (&dynamics.body().masses, dynamics.velocities());
    let positions = (dynamics.unknowns()).positions(&dynamics.state[0], dynamics.time());
    let mean = |vectors: &[DVec3]| {
        let weighed = vectors
            .iter()
            .zip(masses)
            .map(|(vector, mass)| vector * mass);
        weighed.sum::<DVec3>() / masses.iter().sum::<f64>()
    };
    let (centre, linear) = (mean(&positions), mean(&velocities));
    let (mut spread, mut momentum) = (DMat3::ZERO, DVec3::ZERO);
    for ((position, velocity), mass) in positions.iter().zip(&velocities).zip(masses) {
        let lever = position - centre;
        spread += DMat3::from_cols(lever * lever.x, lever * lever.y, lever * lever.z) * mass;
        momentum += lever.cross(velocity - linear) * mass;
    }
    // The inertia is divided by this before it is inverted, so that its determinant is in range in any units.
    let size = (spread.x_axis.x + spread.y_axis.y + spread.z_axis.z).max(f64::MIN_POSITIVE);
    let inertia = DMat3::IDENTITY * (1.0 + LEAST_INERTIA) - spread / size;
    let spin = inertia.inverse() * (momentum / size);
    Vec::from_iter((positions.iter()).map(|position| linear + spin.cross(position - centre)))
}
