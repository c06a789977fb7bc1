//! What a fill or an emitter makes its grains of, and where it may put them.

use std::f64::consts::TAU;

use glam::{DQuat, DVec3};
use granule_collide::{InsertionRegion, Room};
use granule_geom::{Aabb, Region};
use granule_machine::Machines;
use rand_chacha::ChaCha8Rng;

use super::sizes::Quantiles;
use super::{Sizes, uniform};
use crate::error::invalid;
use crate::particles::{Particles, volume};
use crate::physics::{Physics, Step};
use crate::{Clump, Particle, SetupError};

#[derive(Clone, Debug)]
pub(super) struct GrainTemplate {
    pub region: InsertionRegion,
    pub quantiles: Quantiles,
    pub typical_diameter: f64,
    material: usize,
    density: f64,
    disc_thickness: Option<f64>,
    clump: Option<Clump>,
    /// The radius of the ball that holds a grain, divided by the grain's diameter.
    reach: f64,
}

impl GrainTemplate {
    /// Checks that grains of all these sizes can be made in a region.
    pub fn new(
        region: Region,
        sizes: &Sizes,
        material: usize,
        clump: &Option<Clump>,
        physics: &Physics,
    ) -> Result<Self, SetupError> {
        region.validate()?;
        let (cell, disc_thickness) = (physics.settings.cell, physics.settings.disc_thickness);
        let region = InsertionRegion::new(region, cell, disc_thickness);
        let region = region.ok_or(invalid("a cylinder that holds discs", "along y"))?;
        let quantiles = Quantiles::new(sizes)?;
        let (smallest, largest) = quantiles.range;
        physics.mass_of(smallest, material)?;
        physics.mass_of(largest, material)?;
        (clump.iter()).try_for_each(|clump| clump.check(largest, physics))?;
        let reach = 0.5 * clump.as_ref().map_or(1.0, Clump::widest_share);
        if !region.holds(reach * largest) {
            return Err(SetupError::RegionTooNarrow(2.0 * reach * largest));
        }
        Ok(Self {
            region,
            typical_diameter: quantiles.typical(),
            quantiles,
            material,
            density: physics.density_of(material)?,
            disc_thickness,
            clump: clump.clone(),
            reach,
        })
    }

    /// A box around all that one of its grains can cover when it is placed.
    pub fn bounds(&self) -> Aabb {
        self.region.bounds(self.radius(self.quantiles.range.1))
    }

    /// Its region, with the bodies and the particles that new grains must keep clear of.
    pub fn room<'a, 'b>(
        &self,
        present: impl Iterator<Item = &'b Particle>,
        bodies: &'a Machines,
        step: &Step,
    ) -> Room<'a> {
        let walls = bodies.all_placed(&step.moment).into_iter();
        let walls = walls.filter(|wall| wall.body.stops(self.material));
        let radii = [self.typical_diameter, self.quantiles.range.1].map(|size| self.radius(size));
        let present = present.map(|particle| (particle.position, particle.radius()));
        Room::new(
            self.region,
            radii,
            present,
            walls.map(|wall| wall.path).collect(),
        )
    }

    pub fn mass(&self, diameter: f64) -> f64 {
        self.density * volume(diameter, self.disc_thickness)
    }

    /// The radius of the ball that a grain needs for itself.
    pub fn radius(&self, diameter: f64) -> f64 {
        self.reach * diameter
    }

    /// The volume of a typical grain, and that of its ball or disc.
    pub fn typical_volumes(&self) -> [f64; 2] {
        [1.0, 2.0 * self.reach]
            .map(|share| volume(share * self.typical_diameter, self.disc_thickness))
    }

    /// Adds a grain with a centre, a diameter and a velocity. `rotation` is called if it is a clump.
    pub fn insert(
        &self,
        (centre, diameter): (DVec3, f64),
        velocity: DVec3,
        particles: &mut Particles,
        rotation: impl FnOnce() -> DQuat,
        step: &Step,
    ) {
        let (mut sphere, mass) = (
            Particle::new(centre, diameter, self.material),
            self.mass(diameter),
        );
        sphere.velocity = velocity;
        match &self.clump {
            Some(clump) => particles.insert_clump(clump, sphere, mass, rotation(), step),
            None => _ = particles.insert(sphere, mass, None, step.settings),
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
