//! Small-strain moduli from the Hessian.
//!
//! Along a true strain `t ε`, each branch `d` becomes `d + t ε d + t² ε² d / 2`. That gives the energy's affine second
//! derivative, and forces `Ξ` that are out of balance. The particles then move off the affine path, which takes away
//! `Ξᵀ H⁻¹ Ξ`.

use std::array::from_fn;

use crate::contacts::Contact;
use crate::error::require;
use crate::hessian::Hessian;
use crate::vector::{blend, dot, inner, scaled};
use crate::{Packing, PackingError};

/// The share of the contacts' affine forces that may be left out of balance. It is not a share of `Ξ`, which in a
/// lattice is only rounding.
const TOLERANCE: f64 = 1e-7;

/// The elastic moduli, for a strain that is too small to open or close a contact.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Moduli {
    /// The bulk modulus, `-V dp/dV`.
    pub bulk: f64,
    /// The shear modulus for a stretch along x and an equal squeeze along y.
    pub pure_shear: f64,
    /// The shear modulus for a stretch and a squeeze along the two diagonals of x and y.
    pub simple_shear: f64,
}

impl<const D: usize> Packing<D> {
    /// The moduli of a relaxed packing that is periodic along every axis.
    pub fn moduli(&self) -> Result<Moduli, PackingError> {
        require(
            self.periodic == [true; D] && self.walls.is_empty(),
            "a packing whose moduli are wanted",
            "periodic, with no walls",
        )?;
        let state = self.state()?;
        let mut contacts = self.contacts()?;
        let is_held = |side: usize| state.contact_counts[side] > 0;
        contacts.retain(|contact| is_held(contact.first) && contact.second.is_none_or(is_held));
        let hessian = Hessian::new(&contacts, self.spring);
        let modulus = |entry: &dyn Fn(usize, usize) -> f64| {
            let strain = from_fn(|row| from_fn(|column| entry(row, column)));
            self.second_derivative(&contacts, &hessian, strain) / self.volume()
        };
        Ok(Moduli {
            bulk: modulus(&|row, column| f64::from(row == column) / D as f64)
                + state.stress.isotropic(),
            pure_shear: modulus(&|row, column| f64::from(row == column) * [0.5, -0.5, 0.0][row]),
            simple_shear: modulus(&|row, column| 0.5 * f64::from(row + column == 1)),
        })
    }

    /// The second derivative of the relaxed energy along a strain.
    fn second_derivative(
        &self,
        contacts: &[Contact<D>],
        hessian: &Hessian<D>,
        strain: [[f64; D]; D],
    ) -> f64 {
        let strained = |vector: [f64; D]| strain.map(|row| dot(row, vector));
        let (mut derivative, mut scale, mut residual) =
            (0.0, 0.0, vec![[0.0; D]; self.radii.len()]);
        for (contact, stiffness) in contacts.iter().zip(&hessian.0) {
            let shift = strained(scaled(contact.normal, contact.length));
            derivative += dot(shift, stiffness.times(shift))
                - contact.force * dot(contact.normal, strained(shift));
            scale += dot(stiffness.times(shift), stiffness.times(shift));
            contact.spread(stiffness.times(shift), &mut residual);
        }
        // Conjugate gradients, of which only the energy that each step releases is wanted.
        let (mut direction, mut product) = (residual.clone(), residual.clone());
        let mut squared = inner(&residual, &residual);
        for _ in 0..10 * D * residual.len() {
            hessian.times(&direction, &mut product);
            let curvature = inner(&direction, &product);
            if squared <= TOLERANCE * TOLERANCE * scale || curvature <= 0.0 {
                break;
            }
            derivative -= squared * squared / curvature;
            blend(1.0, &mut residual, -squared / curvature, &product);
            let last = std::mem::replace(&mut squared, inner(&residual, &residual));
            blend(squared / last, &mut direction, 1.0, &residual);
        }
        derivative
    }
}
