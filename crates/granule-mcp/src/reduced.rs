//! A problem seen through a subspace. This is all that either solver knows of the two.

use glam::DVec3;

use crate::{Image, Pair, Problem, Subspace, Twist};

/// A sphere's share of `(PᵀMP)⁻¹`, and its velocity before any impulse.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Response {
    pub radius: f64,
    /// `1/m`, or zero if it has no unknowns of its own.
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
        let given = match self.subspace.image(sphere.element) {
            Image::Own => {
                let (inverse_mass, inverse_rim_mass) =
                    (1.0 / sphere.mass, radius * radius / sphere.inertia);
                return Response {
                    radius,
                    inverse_mass,
                    inverse_rim_mass,
                    velocity: sphere.velocity,
                };
            }
            Image::Prescribed(velocity) => velocity,
            Image::Rigid { body, offset } => self.subspace.body(body).velocity.at(offset),
            Image::Modal { basis, row } => self.subspace.modes(basis).velocity(row),
        };
        Response {
            radius,
            inverse_mass: 0.0,
            inverse_rim_mass: 0.0,
            velocity: given,
        }
    }

    /// Visits the contacts that `QᵀGP` has rows for: the index, the pair, and whether a side is part of a larger body.
    #[inline(always)]
    pub fn for_each_kept(&self, mut visit: impl FnMut(usize, Pair, bool)) {
        let spheres = self.problem.spheres();
        for (index, &pair) in self.problem.pairs().iter().enumerate() {
            let (first, second) = (
                spheres[pair.first()].element,
                pair.second().map(|index| spheres[index].element),
            );
            let image = self.subspace.image(first);
            let other = match second {
                Some(second) => self.subspace.image(second),
                None => {
                    self.problem
                        .boundary(index)
                        .map_or(Image::Prescribed(Twist::ZERO), |point| Image::Rigid {
                            body: point.body,
                            offset: point.lever,
                        })
                }
            };
            if image.can_react(&other) && self.subspace.keeps(first, second) {
                let is_shared =
                    |image: Image| matches!(image, Image::Rigid { .. } | Image::Modal { .. });
                visit(index, pair, is_shared(image) || is_shared(other));
            }
        }
    }
}
