//! What a source makes its grains of.

use std::f64::consts::TAU;

use glam::{DQuat, DVec3};

use super::place::Place;
use super::sizes::Quantiles;
use super::{Random, Sizes};
use crate::particle::volume;
use crate::{Clump, Particle, SetupError, World};

#[derive(Clone, Debug)]
pub(super) struct Stock {
    pub quantiles: Quantiles,
    pub typical_diameter: f64,
    material: usize,
    density: f64,
    disc_thickness: Option<f64>,
    clump: Option<Clump>,
    /// The radius of the ball that holds a grain, over the grain's diameter.
    reach: f64,
}

impl Stock {
    /// Checks that grains of all these sizes can be made in a place.
    pub fn new(
        world: &World,
        place: &Place,
        sizes: &Sizes,
        material: usize,
        clump: &Option<Clump>,
    ) -> Result<Self, SetupError> {
        let quantiles = Quantiles::new(sizes)?;
        let (smallest, largest) = quantiles.range;
        world.mass_of(smallest, material)?;
        world.mass_of(largest, material)?;
        clump
            .iter()
            .try_for_each(|clump| world.check_clump(clump, largest))?;
        let reach = 0.5 * clump.as_ref().map_or(1.0, Clump::widest_share);
        place
            .inner(reach * largest)
            .ok_or(SetupError::RegionTooNarrow(2.0 * reach * largest))?;
        Ok(Self {
            typical_diameter: quantiles.typical(),
            quantiles,
            material,
            density: world.density_of(material)?,
            disc_thickness: world.settings.disc_thickness,
            clump: clump.clone(),
            reach,
        })
    }

    pub fn mass(&self, diameter: f64) -> f64 {
        self.density * volume(diameter, self.disc_thickness)
    }

    /// The radius of the ball that a grain needs for itself.
    pub fn radius(&self, diameter: f64) -> f64 {
        self.reach * diameter
    }

    /// The volume of that ball, or disc, for a typical grain.
    pub fn typical_room(&self) -> f64 {
        volume(
            2.0 * self.radius(self.typical_diameter),
            self.disc_thickness,
        )
    }

    pub fn insert(
        &self,
        world: &mut World,
        centre: DVec3,
        diameter: f64,
        velocity: DVec3,
        random: &mut Random,
    ) {
        let mut sphere = Particle::new(centre, diameter, self.material);
        sphere.velocity = velocity;
        match &self.clump {
            Some(clump) => {
                world.insert_clump(clump, sphere, self.mass(diameter), random_rotation(random))
            }
            None => _ = world.insert(sphere, self.mass(diameter)),
        }
    }
}

/// Uniform over all orientations (Shoemake, "Uniform random rotations").
fn random_rotation(random: &mut Random) -> DQuat {
    let share = random.unit();
    let [(a, b), (c, d)] = [1.0 - share, share].map(|share| {
        let (sine, cosine) = libm::sincos(TAU * random.unit());
        (share.sqrt() * sine, share.sqrt() * cosine)
    });
    DQuat::from_xyzw(a, b, c, d)
}
