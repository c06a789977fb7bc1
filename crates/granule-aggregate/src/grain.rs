//! Grains, each of which is one sphere or all the spheres of a clump.
//!
//! The spheres of a clump merge one by one, with a [bond](crate::link::Link::bond) to the first, and are freed together. What
//! is known of a whole grain, such as how long it has been calm, is kept under its first sphere.

use glam::{DMat3, DVec3};
use granule_mcp::{RigidBody, Twist};
use granule_world::{Particle, World};

use crate::geometry::point_inertia;
use crate::members::Members;

/// The mass of a whole grain, in kg, and the radius of a sphere of its volume, in m.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct GrainSize {
    pub mass: f64,
    pub radius: f64,
}

impl GrainSize {
    /// That of the grain which a particle is part of.
    pub fn of(world: &World, particle: &Particle) -> Self {
        let (mass, radius) = (particle.mass(), particle.radius());
        let density = world.materials().materials()[particle.material].density;
        let Some(density) = density.filter(|_| particle.clump().is_some()) else {
            return Self { mass, radius };
        };
        let mass: f64 = spheres(world, particle.element()).map(Particle::mass).sum();
        let radius = libm::cbrt(0.75 / std::f64::consts::PI * mass / density);
        Self { mass, radius }
    }
}

#[inline]
pub(crate) fn first_sphere(world: &World, element: u32) -> u32 {
    world.grain(element).next().unwrap_or(element)
}

/// The spheres of a particle's grain, as the world last had them.
pub(crate) fn spheres(world: &World, element: u32) -> impl Iterator<Item = &Particle> {
    (world.grain(element)).filter_map(|sphere| world.particle(sphere))
}

pub(crate) fn is_in_clump(world: &World, element: u32) -> bool {
    (world.particle(element)).is_some_and(|particle| particle.clump().is_some())
}

/// The first sphere of each grain that any of these particles is part of, in ascending order.
pub(crate) fn first_spheres(world: &World, elements: impl IntoIterator<Item = u32>) -> Vec<u32> {
    let first = |element| first_sphere(world, element);
    let mut firsts = Vec::from_iter(elements.into_iter().map(first));
    firsts.sort_unstable();
    firsts.dedup();
    firsts
}

/// All the spheres of those grains, a grain at a time.
pub(crate) fn whole_grains(world: &World, elements: impl IntoIterator<Item = u32>) -> Vec<u32> {
    let firsts = first_spheres(world, elements).into_iter();
    firsts.flat_map(|first| world.grain(first)).collect()
}

impl Members {
    /// The sum of the magnitudes of the frozen impulses on a merged particle's grain, in N s.
    pub fn grain_load(&self, world: &World, element: u32) -> f64 {
        let loads = world.grain(element).map(|sphere| self[sphere].load());
        f64::from(loads.sum::<f32>())
    }

    /// The centre of mass of a merged particle's grain, in its frame's coordinates.
    pub fn grain_centre(&self, world: &World, element: u32) -> DVec3 {
        let (own, all) = (&self[element], world.grain(element));
        let moments = all.map(|sphere| (self[sphere].local - own.local) * self[sphere].mass);
        own.local + moments.sum::<DVec3>() / own.grain.mass
    }

    /// Adds up an [effect](crate::link::Link::effect) on each sphere of a merged particle's grain to one on the whole grain.
    pub fn effect_on_grain(
        &self,
        world: &World,
        element: u32,
        effect: impl Fn(u32) -> Twist,
    ) -> Twist {
        if world.grain(element).nth(1).is_none() {
            return effect(element);
        }
        let (centre, mut sum) = (self.grain_centre(world, element), Twist::ZERO);
        for sphere in world.grain(element) {
            let (Twist { linear, angular }, member) = (effect(sphere), &self[sphere]);
            let torque = (member.local - centre).cross(linear) + angular * member.radius;
            sum.linear += linear;
            sum.angular += torque / member.grain.radius;
        }
        sum
    }

    /// A merged clump as a rigid body in its frame's coordinates, which was at rest until it got this effect.
    pub fn clump_after(&self, world: &World, element: u32, effect: Twist) -> RigidBody {
        let (centre, size) = (self.grain_centre(world, element), self[element].grain);
        let inertias = world.grain(element).map(|sphere| {
            let member = &self[sphere];
            point_inertia(member.local - centre) * member.mass + DMat3::IDENTITY * member.inertia
        });
        let inertia: DMat3 = inertias.sum();
        let velocity = Twist {
            linear: effect.linear / size.mass,
            angular: inertia.inverse() * (effect.angular * size.radius),
        };
        RigidBody::new(size.mass, inertia, velocity)
    }
}
