//! What can be measured of a packing.

use granule_measure::{Bond, Tensor, backbone};

use crate::contacts::Contact;
use crate::convergence::{Balance, Scales};
use crate::vector::to_dvec3;
use crate::{Packing, PackingError};

/// A minimiser leaves rattlers just touching, so a contact with less than this share of the mean force is not counted.
const FAINT: f64 = 1e-6;

/// A packing's measures.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct State<const D: usize> {
    /// The potential energy of the contacts and the weights.
    pub energy: f64,
    /// The stress tensor (Eq. 15), positive in compression. Its isotropic part is the pressure.
    pub stress: Tensor<D>,
    /// The fabric tensor (Eq. 14).
    pub fabric: Tensor<D>,
    /// The mean number of contacts of a particle, with rattlers and their contacts left out.
    pub coordination: f64,
    /// The share of the particles that have too few contacts to be held.
    pub rattlers: f64,
    /// The rms net force over the mean contact force. Zero if the packing is not jammed.
    pub residual: f64,
    /// Each particle's number of contacts, or zero for a rattler.
    pub contact_counts: Vec<u32>,
    /// The contacts that bear a force.
    pub bonds: Vec<Bond>,
}

impl<const D: usize> Packing<D> {
    /// Measures the packing as it is.
    pub fn state(&self) -> Result<State<D>, PackingError> {
        let (contacts, scales) = (self.contacts()?, Scales::new(self));
        let balance = Balance::new(&contacts, &self.gradient_of(&contacts));
        let bond = |contact: &Contact<D>| {
            let branch = to_dvec3(contact.normal) * contact.length;
            Bond::new(contact.first, contact.second, branch, contact.force)
        };
        let mut bonds = Vec::from_iter(contacts.iter().map(bond));
        let is_unjammed = scales.is_unjammed(&balance);
        let stress = Tensor::stress(&bonds, self.volume());
        bonds.retain(|bond| !is_unjammed && bond.force * balance.contacts > FAINT * balance.forces);
        // A particle needs D + 1 contacts to be held, and gravity does the work of one.
        let needed = D as u32 + u32::from(self.weight == [0.0; D]);
        let contact_counts = backbone(&bonds, self.radii.len(), needed);
        let held = contact_counts.iter().filter(|&&count| count > 0).count() as f64;
        let residual = scales.residual(&balance);
        Ok(State {
            energy: self.elastic_energy(&contacts) + self.weight_energy(),
            stress,
            fabric: Tensor::fabric(&bonds, &self.volumes().collect::<Vec<_>>(), self.volume()),
            coordination: contact_counts.iter().copied().map(f64::from).sum::<f64>()
                / held.max(1.0),
            rattlers: 1.0 - held / self.radii.len() as f64,
            residual: if is_unjammed { 0.0 } else { residual },
            contact_counts,
            bonds,
        })
    }
}
