//! The forces on a body's supports.
//!
//! A hybrid's modes leave part of each particle's load unbalanced, and the full body would carry that part to its supports. So
//! it is shared among them by their nearness, which makes their sum exact.

use glam::DVec3;

use crate::Body;
use crate::monitor::Moment;
use crate::unknowns::Unknowns;

/// For each particle that moves in modes, the share of its load that each support bears.
#[derive(Debug)]
pub(crate) struct SupportShares(Vec<Vec<f64>>);

impl SupportShares {
    /// The shares go by the inverse square of the distance, which is close to how a clamped beam shares a load between its ends.
    pub fn new(unknowns: &Unknowns) -> Self {
        let (rest, mut shares) = (&unknowns.rest, vec![Vec::new(); unknowns.rest.len()]);
        for (particle, ..) in unknowns.modal_rows() {
            let nearness = unknowns.body.supports.iter().map(|support| {
                let distances = (support.particles.iter())
                    .map(|&held| rest[held as usize].distance_squared(rest[particle]));
                distances.fold(f64::INFINITY, f64::min).recip()
            });
            let nearness = Vec::from_iter(nearness);
            let sum = nearness.iter().sum::<f64>().max(f64::MIN_POSITIVE);
            shares[particle] = nearness.iter().map(|nearness| nearness / sum).collect();
        }
        Self(shares)
    }

    /// The force on each support, in N.
    pub fn support_forces(&self, unknowns: &Unknowns, now: &Moment) -> Vec<DVec3> {
        let mut forces = on_supports(&unknowns.body, &now.survey.forces);
        for (particle, ..) in unknowns.modal_rows() {
            let residual = now.residual(&unknowns.body, particle);
            (forces.iter_mut().zip(&self.0[particle]))
                .for_each(|(force, share)| *force += residual * share);
        }
        forces
    }
}

/// The sums of the particles' `forces` over each support.
pub(crate) fn on_supports(body: &Body, forces: &[DVec3]) -> Vec<DVec3> {
    let force_on = |&particle: &u32| forces[particle as usize];
    (body.supports.iter())
        .map(|support| support.particles.iter().map(force_on).sum())
        .collect()
}
