//! Energies and forces from every pair.

use glam::DVec3;

use crate::fast::Lanes;
use crate::pairs::offset;
use crate::unknowns::Unknowns;

/// The energies and forces of a body at one moment.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Survey {
    /// The kinetic energy of the particles that are in no support, in J.
    pub kinetic_energy: f64,
    /// The potential energy of the pairs and of gravity, less its value at rest, in J.
    pub potential_energy: f64,
    /// The pairs' net force on each particle, in N.
    pub forces: Vec<DVec3>,
}

impl Survey {
    /// Surveys a state. The caller must still subtract the potential energy at rest.
    pub(crate) fn new(unknowns: &Unknowns, state: &[Lanes], rates: &[Lanes], time: f64) -> Self {
        let (body, positions) = (&unknowns.body, unknowns.positions(state, time));
        let pairs = unknowns.pairs.at(&positions, 0.0);
        let elastic: f64 = (pairs.iter())
            .map(|&pair| unknowns.pairs.energy(pair, offset(&positions, pair)))
            .sum();
        let moves = positions.iter().zip(&unknowns.rest).zip(&body.masses);
        let fall: DVec3 = moves.map(|((now, rest), mass)| (now - rest) * mass).sum();
        Self {
            kinetic_energy: 0.5 * unknowns.dot(rates, rates),
            potential_energy: elastic - fall.dot(body.gravity),
            forces: unknowns.pairs.forces(&pairs, &positions),
        }
    }
}
