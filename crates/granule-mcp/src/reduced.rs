//! A problem seen through a subspace. This is all that either solver knows of the two.

use glam::DVec3;

use crate::{Image, Pair, Problem, Subspace, Twist};

/// A sphere's share of `(PᵀMP)⁻¹`, and its velocity before any impulse.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Response {
    pub radius: f64,
    /// `1/m`, or zero if the motion is prescribed.
    pub inverse_mass: f64,
    /// `r²/I`: the inverse of the mass that the spin shows to a force at the surface.
    pub inverse_rim_mass: f64,
    pub velocity: Twist,
}

impl Response {
    /// The velocity after an impulse, and an angular impulse given as its size divided by the radius.
    #[inline]
    pub fn after(&self, linear: DVec3, at_rim: DVec3) -> Twist {
        let angular = at_rim * (self.inverse_rim_mass / self.radius);
        self.velocity
            + Twist {
                linear: linear * self.inverse_mass,
                angular,
            }
    }
}

pub(crate) struct Reduced<'a, P, S> {
    pub problem: &'a P,
    pub subspace: &'a S,
}

impl<P: Problem, S: Subspace> Reduced<'_, P, S> {
    #[inline]
    pub fn response(&self, index: usize) -> Response {
        let sphere = &self.problem.spheres()[index];
        let radius = sphere.radius;
        match self.subspace.image(sphere.element) {
            Image::Own => Response {
                radius,
                inverse_mass: 1.0 / sphere.mass,
                inverse_rim_mass: radius * radius / sphere.inertia,
                velocity: sphere.velocity,
            },
            Image::Prescribed(velocity) => Response {
                radius,
                inverse_mass: 0.0,
                inverse_rim_mass: 0.0,
                velocity,
            },
        }
    }

    /// Visits the contacts that `QᵀGP` has rows for, with their indices.
    #[inline(always)]
    pub fn for_each_kept(&self, mut visit: impl FnMut(usize, Pair)) {
        let spheres = self.problem.spheres();
        let moves = |element| self.subspace.image(element) == Image::Own;
        for (index, &pair) in self.problem.pairs().iter().enumerate() {
            let (first, second) = (
                spheres[pair.first()].element,
                pair.second().map(|index| spheres[index].element),
            );
            if (moves(first) || second.is_some_and(moves)) && self.subspace.keeps(first, second) {
                visit(index, pair);
            }
        }
    }
}
