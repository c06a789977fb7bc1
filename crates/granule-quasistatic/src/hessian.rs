//! The second derivatives of the energy (Eq. 7), kept by contact and never as a matrix.

use granule_contact::Spring;

use crate::contacts::{Contact, exponent};
use crate::vector::{dot, plus, scaled};
use crate::{Packing, PackingError};

/// Stands for the second side of a contact with a wall.
const WALL: u32 = u32::MAX;

/// One contact's `K = along n ⊗ n + across I`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stiffness<const D: usize> {
    sides: [u32; 2],
    normal: [f64; D],
    along: f64,
    across: f64,
}

impl<const D: usize> Stiffness<D> {
    /// The stiffness of a contact. A wall counts as flat.
    fn new(contact: &Contact<D>, spring: Spring) -> Self {
        // A contact that pushes is softer sideways than no contact at all.
        let across = contact.second.map_or(0.0, |_| {
            -contact.force / contact.length.max(1e-6 * contact.overlap)
        });
        let along = match spring {
            Spring::Linear(stiffness) => stiffness,
            _ => exponent(spring) * contact.force / contact.overlap.max(f64::MIN_POSITIVE),
        };
        let second = contact.second.map_or(WALL, |second| second as u32);
        Self {
            sides: [contact.first as u32, second],
            normal: contact.normal,
            along: along - across,
            across,
        }
    }

    #[inline(always)]
    pub fn times(&self, shift: [f64; D]) -> [f64; D] {
        let stretch = self.along * dot(self.normal, shift);
        plus(scaled(shift, self.across), stretch, self.normal)
    }
}

/// The Hessian, as the stiffness of each contact in turn.
#[derive(Clone, Debug, Default)]
pub(crate) struct Hessian<const D: usize>(pub Vec<Stiffness<D>>);

impl<const D: usize> Hessian<D> {
    pub fn new(contacts: &[Contact<D>], spring: Spring) -> Self {
        let stiffness = |contact| Stiffness::new(contact, spring);
        Self(contacts.iter().map(stiffness).collect())
    }

    pub fn times(&self, shifts: &[[f64; D]], product: &mut [[f64; D]]) {
        product.fill([0.0; D]);
        for stiffness in &self.0 {
            let [first, second] = stiffness.sides.map(|side| side as usize);
            let other = shifts.get(second).copied().unwrap_or([0.0; D]);
            let force = stiffness.times(plus(shifts[first], -1.0, other));
            product[first] = plus(product[first], 1.0, force);
            if let Some(sum) = product.get_mut(second) {
                *sum = plus(*sum, -1.0, force);
            }
        }
    }
}

impl<const D: usize> Packing<D> {
    /// The gradient of the potential energy, which is minus the net force on each particle.
    pub fn gradient(&self) -> Result<Vec<[f64; D]>, PackingError> {
        Ok(self.gradient_of(&self.contacts()?))
    }

    /// The Hessian of the potential energy (Eq. 7) times a small shift of each particle: the change of the
    /// [`gradient`](Self::gradient) that the shifts cause. Walls count as flat.
    pub fn hessian_times(&self, shifts: &[[f64; D]]) -> Result<Vec<[f64; D]>, PackingError> {
        let fits = shifts.len() == self.positions.len();
        crate::error::require(fits, "the number of shifts", "that of the particles")?;
        let mut product = shifts.to_vec();
        Hessian::new(&self.contacts()?, self.spring).times(shifts, &mut product);
        Ok(product)
    }
}
