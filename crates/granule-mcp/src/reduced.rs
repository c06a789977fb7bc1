//! A problem seen through a subspace. This is all that either solver knows of the two.

use glam::DVec3;
use rayon::prelude::*;

use crate::{Image, Pair, Problem, Subspace, Twist};

/// The fewest items that are worth a task on another thread.
pub(crate) const CHUNK: usize = 4096;

/// A sphere's share of `(PᵀMP)⁻¹`, and its velocity before any impulse.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Response {
    pub radius: f64,
    /// `1/m`, in 1/kg, or zero if the sphere has no unknowns of its own.
    pub inverse_mass: f64,
    /// `r²/I`: the inverse of the mass that the spin shows to a force at the surface.
    pub inverse_rim_mass: f64,
    pub velocity: Twist,
}

impl Response {
    /// The velocity after an impulse, and an angular impulse given as its size divided by the radius.
    #[inline(always)]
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
    /// Each sphere's image, kept because a subspace may be slow to work it out. Empty under the identity.
    pub images: &'a [Image],
}

impl<'a, P: Problem, S: Subspace> Reduced<'a, P, S> {
    pub fn new(problem: &'a P, subspace: &'a S, images: &'a mut Vec<Image>) -> Self {
        images.clear();
        if !subspace.is_identity() {
            let spheres = problem.spheres().par_iter().with_min_len(CHUNK);
            images.par_extend(spheres.map(|sphere| subspace.image(sphere.element)));
        }
        Self {
            problem,
            subspace,
            images,
        }
    }

    /// The image of the sphere with this index.
    #[inline(always)]
    pub fn image(&self, index: usize) -> &'a Image {
        self.images.get(index).unwrap_or(&Image::Own)
    }

    #[inline(always)]
    pub fn response(&self, index: usize) -> Response {
        let sphere = &self.problem.spheres()[index];
        let radius = sphere.radius;
        let (velocity, share) = match self.image(index) {
            Image::Own => (&sphere.velocity, 1.0),
            Image::Prescribed(velocity) => (velocity, 0.0),
            shared => (&self.shared_velocity(shared), 0.0),
        };
        Response {
            radius,
            inverse_mass: share / sphere.mass,
            inverse_rim_mass: share * radius * radius / sphere.inertia,
            velocity: *velocity,
        }
    }

    #[inline(never)]
    fn shared_velocity(&self, image: &Image) -> Twist {
        match *image {
            Image::Rigid { body, offset } => self.subspace.body(body).velocity.at(offset),
            Image::Modal { basis, row } => self.subspace.modes(basis).velocity(row),
            Image::Own | Image::Prescribed(_) => Twist::ZERO,
        }
    }

    /// Visits the contacts that `QᵀGP` has rows for, with the index, the pair, and whether a side moves with a rigid
    /// body or in modes.
    #[inline(always)]
    pub fn for_each_kept(&self, mut visit: impl FnMut(usize, Pair, bool)) {
        let spheres = self.problem.spheres();
        for (index, &pair) in self.problem.pairs().iter().enumerate() {
            let on_body = || self.problem.boundary(index);
            if self.images.is_empty() {
                visit(index, pair, pair.second().is_none() && on_body().is_some());
                continue;
            }
            let image = self.image(pair.first());
            let boundary;
            let other = match pair.second() {
                Some(second) => self.image(second),
                None => {
                    boundary = Image::of_boundary(on_body());
                    &boundary
                }
            };
            let element = |index: usize| spheres[index].element;
            if image.can_react(other)
                && (self.subspace).keeps(element(pair.first()), pair.second().map(element))
            {
                let is_shared =
                    |image: &Image| matches!(image, Image::Rigid { .. } | Image::Modal { .. });
                visit(index, pair, is_shared(image) || is_shared(other));
            }
        }
    }
}
