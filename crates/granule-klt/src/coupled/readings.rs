//! What is read from a body in a world: its loads, the forces on its supports, its energy and its error.

use glam::DVec3;
use granule_world::Energy;

use super::CoupledBody;
use crate::{Drive, Survey};

impl CoupledBody {
    /// The sum of all contacts' impulses on each of the body's particles so far, in N s.
    pub fn contact_impulses(&self) -> &[DVec3] {
        &self.impulses
    }

    /// Checks a hybrid against every pair, as [`Dynamics::monitor`](crate::Dynamics::monitor) does without contacts.
    pub fn monitor(&mut self) {
        self.leapfrog
            .dynamics
            .monitor_under(&self.loads, &self.impulses);
    }

    /// The force that the rest of the body and all contacts put on each support, in N.
    pub fn support_forces(&self) -> Vec<DVec3> {
        let dynamics = self.dynamics();
        (self.shares).support_forces(dynamics.unknowns(), &dynamics.moment_under(&self.loads))
    }

    /// Adds to a world's ledger what only the body knows: its strain energy, its damping and the work of its drives.
    pub fn add_energy(&self, energy: &mut Energy) {
        let (dynamics, leapfrog) = (self.dynamics(), &self.leapfrog);
        let survey = dynamics.survey();
        energy.potential += dynamics.strain_energy(&survey);
        energy.dissipated += leapfrog.dissipated;
        // No step finds the forces on the supports, so their work is what the body's own balance leaves.
        if (dynamics.body().supports.iter()).any(|support| support.drive != Drive::Clamped) {
            energy.work_in += self.own_energy(&survey) - self.first_energy + leapfrog.dissipated
                - leapfrog.contact_work;
        }
    }

    /// The kinetic and potential energy of all the body's particles, in J.
    pub(super) fn own_energy(&self, survey: &Survey) -> f64 {
        let body = self.dynamics().body();
        let held = body.supports.iter().flat_map(|support| &support.particles);
        let kinetic = |&particle: &u32| {
            0.5 * body.masses[particle as usize]
                * self.twist(particle as usize).linear.length_squared()
        };
        survey.kinetic_energy + survey.potential_energy + held.map(kinetic).sum::<f64>()
    }
}
