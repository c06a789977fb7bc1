//! What a fill or an emitter makes its grains of, and where it may put them.

use std::f64::consts::TAU;

use glam::{DQuat, DVec3};
use granule_collide::{InsertionRegion, Room};
use granule_geom::{Aabb, Mesh, Region, Shape};
use granule_machine::Machines;
use rand_chacha::ChaCha8Rng;

use super::mix::{Grain, Mix};
use super::{Ingredient, uniform};
use crate::error::invalid;
use crate::particles::Particles;
use crate::physics::{Physics, Step};
use crate::{Particle, SetupError};

#[derive(Clone, Debug)]
pub(super) struct GrainTemplate {
    pub region: InsertionRegion,
    pub mix: Mix,
    /// The closed mesh that the grains must be inside, and the numbers of the bodies whose meshes they must be outside.
    holder: Option<Shape>,
    solids: Vec<usize>,
}

impl GrainTemplate {
    /// Checks that all these grains can be made in a region.
    pub fn new(
        region: Region,
        (inside, solids): (&Option<Mesh>, &[usize]),
        ingredients: &[Ingredient],
        physics: &Physics,
    ) -> Result<Self, SetupError> {
        region.validate()?;
        let (cell, disc_thickness) = (physics.settings.cell, physics.settings.disc_thickness);
        let region = InsertionRegion::new(region, cell, disc_thickness);
        let region = region.ok_or(invalid("a cylinder that holds discs", "along y"))?;
        let mix = Mix::new(ingredients, physics)?;
        if !region.holds(mix.greatest_radius()) {
            return Err(SetupError::RegionTooNarrow(2.0 * mix.greatest_radius()));
        }
        Ok(Self {
            region,
            mix,
            holder: inside.clone().map(Shape::Mesh),
            solids: solids.to_vec(),
        })
    }

    /// A box around all that one of its grains can cover when it is placed.
    pub fn bounds(&self) -> Aabb {
        self.region.bounds(self.mix.greatest_radius())
    }

    /// Its region, with the bodies and the particles that new grains must keep clear of.
    pub fn room<'a, 'b>(
        &'a self,
        present: impl Iterator<Item = &'b Particle>,
        bodies: &'a Machines,
        step: &Step,
    ) -> Room<'a> {
        let mut walls = bodies.all_images(&step.moment, &step.settings.cell);
        walls.retain(|wall| (self.mix.kinds.iter()).any(|kind| wall.body.stops(kind.material)));
        let radii = [
            self.mix.mean(|grain| grain.radius()),
            self.mix.greatest_radius(),
        ];
        let present = present.map(|particle| (particle.position, particle.radius()));
        let paths = walls.iter().map(|wall| wall.path).collect();
        Room::new(self.region, radii, present, paths).confined(self.holder.as_ref(), &self.solids)
    }
}

impl Grain<'_> {
    /// Adds the grain with a centre and a velocity. `rotation` is called if it is a clump.
    pub fn insert(
        self,
        [centre, velocity]: [DVec3; 2],
        particles: &mut Particles,
        rotation: impl FnOnce() -> DQuat,
        step: &Step,
    ) {
        let mut sphere = Particle::new(centre, self.diameter, self.kind.material);
        sphere.velocity = velocity;
        match &self.kind.clump {
            Some(clump) => particles.insert_clump(clump, sphere, self.mass(), rotation(), step),
            None => _ = particles.insert(sphere, self.mass(), None, step.settings),
        }
    }
}

/// A rotation that is uniform over all orientations (Shoemake, "Uniform random rotations").
pub(super) fn random_rotation(random: &mut ChaCha8Rng) -> DQuat {
    let share = uniform(random);
    let [(a, b), (c, d)] = [1.0 - share, share].map(|share| {
        let (sine, cosine) = libm::sincos(TAU * uniform(random));
        (share.sqrt() * sine, share.sqrt() * cosine)
    });
    DQuat::from_xyzw(a, b, c, d)
}
