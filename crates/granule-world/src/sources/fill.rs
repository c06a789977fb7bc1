//! Filling a region at once.

use glam::DVec3;
use granule_geom::Region;
use granule_machine::Machines;

use super::template::GrainTemplate;
use super::{Sizes, Sources, uniform};
use crate::clock::Clock;
use crate::error::require;
use crate::particles::Particles;
use crate::physics::Physics;
use crate::{Clump, SetupError};

/// No random arrangement takes more of a region than this, so a fuller fill is refused without trying.
const FULLEST: f64 = 0.8;

/// A number of particles at rest, wholly inside a region and touching nothing.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fill {
    /// Where they go.
    pub region: Region,
    /// How many there are.
    pub count: usize,
    /// Their diameters.
    pub sizes: Sizes,
    /// The index of their material in the material table.
    pub material: usize,
    /// Their shape, if they are not spheres. Each is turned at random, and gets the room of the ball that holds it.
    pub clump: Option<Clump>,
}

impl Fill {
    /// A fill with these values.
    pub fn new(region: Region, count: usize, sizes: Sizes, material: usize) -> Self {
        Self {
            region,
            count,
            sizes,
            material,
            clump: None,
        }
    }
}

impl Sources {
    pub fn fill(
        &mut self,
        fill: &Fill,
        particles: &mut Particles,
        bodies: &Machines,
        physics: &Physics,
        clock: Clock,
    ) -> Result<(), SetupError> {
        let (count, step) = (fill.count, &physics.during(clock));
        let grains = GrainTemplate::new(
            fill.region,
            &fill.sizes,
            fill.material,
            &fill.clump,
            physics,
        )?;
        let fraction = count as f64 * grains.typical_room() / grains.region.volume();
        let too_full = SetupError::RegionTooFull { count, fraction };
        if count > 1 && fraction > FULLEST {
            return Err(too_full);
        }
        require(count < (1 << 29), "a fill's count", "below 536,870,912")?;
        // The largest grains go in first, while there is still room for them.
        let shares = (0..count).map(|rank| (rank as f64 + 0.5) / count as f64);
        let diameters = shares.rev().map(|share| grains.quantiles.at(share));
        let radii = diameters.clone().map(|diameter| grains.radius(diameter));
        let random = &mut self.next_stream(step.settings.seed);
        let room = grains.room(particles.store.iter(), bodies, step);
        let centres = (room.arrange(radii, &mut || uniform(random))).ok_or(too_full)?;
        for grain in centres.into_iter().zip(diameters) {
            grains.insert(grain, DVec3::ZERO, particles, random, step);
        }
        Ok(())
    }
}
