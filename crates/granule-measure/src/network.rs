//! Stress, fabric and coordination of a static network of contacts (Krijgsman and Luding, Eq. 14 and 15).

use glam::{DMat3, DVec3};

/// A contact that pushes along its normal.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bond {
    /// The index of the first particle.
    pub first: usize,
    /// The index of the second particle, or `None` at a wall.
    pub second: Option<usize>,
    /// The branch vector to the first particle's centre, from the second's or from the wall.
    pub branch: DVec3,
    /// The magnitude of the normal force.
    pub force: f64,
}

impl Bond {
    /// A contact between two particles, or with a wall if there is no `second`.
    pub fn new(first: usize, second: Option<usize>, branch: DVec3, force: f64) -> Self {
        Self {
            first,
            second,
            branch,
            force,
        }
    }

    fn sides(&self) -> impl Iterator<Item = usize> {
        [self.first].into_iter().chain(self.second)
    }

    /// The dyad `n ⊗ n` of the contact normal.
    fn direction(&self) -> DMat3 {
        let normal = self.branch.normalize_or(DVec3::X);
        DMat3::from_cols(normal * normal.x, normal * normal.y, normal * normal.z)
    }
}

/// A symmetric tensor in two or three dimensions.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tensor<const D: usize>(pub [[f64; D]; D]);

impl<const D: usize> Tensor<D> {
    /// The stress in a volume, positive in compression.
    pub fn stress(bonds: &[Bond], volume: f64) -> Self {
        Self::sum(bonds, |bond| bond.force * bond.branch.length() / volume)
    }

    /// The fabric tensor in a `volume`. Each contact is weighted by the `volumes` of its particles.
    pub fn fabric(bonds: &[Bond], volumes: &[f64], volume: f64) -> Self {
        Self::sum(bonds, |bond| {
            bond.sides().map(|side| volumes[side]).sum::<f64>() / volume
        })
    }

    fn sum(bonds: &[Bond], weight: impl Fn(&Bond) -> f64) -> Self {
        let terms = bonds.iter().map(|bond| bond.direction() * weight(bond));
        let sum: DMat3 = terms.sum();
        Self(std::array::from_fn(|row| {
            std::array::from_fn(|column| sum.col(column.max(row))[column.min(row)])
        }))
    }

    /// The mean of the eigenvalues.
    pub fn isotropic(&self) -> f64 {
        (0..D).map(|axis| self.0[axis][axis]).sum::<f64>() / D as f64
    }

    /// The root of the deviator's second invariant. In two dimensions, half the difference of the eigenvalues.
    pub fn deviatoric(&self) -> f64 {
        let mut deviator = self.0;
        (0..D).for_each(|axis| deviator[axis][axis] -= self.isotropic());
        let squares = deviator.as_flattened().iter().map(|entry| entry * entry);
        (0.5 * squares.sum::<f64>()).sqrt()
    }
}

/// The number of contacts of each of so many `particles` once all rattlers have been removed. A rattler has fewer than
/// `least` contacts, and removing it can make rattlers of its neighbours. Its own count is zero.
///
/// # Panics
///
/// If a bond has an index that is not below `particles`.
pub fn backbone(bonds: &[Bond], particles: usize, least: u32) -> Vec<u32> {
    let mut partners = vec![Vec::new(); particles];
    let mut counts = vec![0; particles];
    for bond in bonds {
        bond.sides().for_each(|side| counts[side] += 1);
        if let Some(second) = bond.second {
            partners[bond.first].push(second);
            partners[second].push(bond.first);
        }
    }
    let mut rattlers = Vec::from_iter((0..particles).filter(|&particle| counts[particle] < least));
    while let Some(particle) = rattlers.pop() {
        for &partner in &partners[particle] {
            rattlers.extend((counts[partner] == least).then_some(partner));
            counts[partner] -= 1;
        }
    }
    let held = |count| if count < least { 0 } else { count };
    counts.into_iter().map(held).collect()
}
