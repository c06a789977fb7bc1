//! Filling a region at once.

use glam::DVec3;
use granule_geom::Region;
use granule_machine::Machines;

use super::template::{GrainTemplate, random_rotation};
use super::{Sizes, Sources, uniform};
use crate::clock::Clock;
use crate::error::require;
use crate::particles::Particles;
use crate::physics::Physics;
use crate::{Clump, SetupError};

/// No random arrangement takes more of a region than this, so a fuller fill is refused without trying.
const FULLEST: f64 = 0.8;

/// A number of particles, wholly inside a region and touching nothing.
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
    /// Their shape, if they are not spheres. Each is turned at random.
    pub clump: Option<Clump>,
    /// Their first velocity, in m/s.
    pub velocity: DVec3,
}

impl Fill {
    /// A fill of spheres at rest.
    pub fn new(region: Region, count: usize, sizes: Sizes, material: usize) -> Self {
        Self {
            region,
            count,
            sizes,
            material,
            clump: None,
            velocity: DVec3::ZERO,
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
        let [fraction, of_balls] =
            (grains.typical_volumes()).map(|volume| count as f64 * volume / grains.region.volume());
        let too_full = SetupError::RegionTooFull { count, fraction };
        if count > 1 && fraction > FULLEST {
            return Err(too_full);
        }
        (step.settings).check_velocity(&fill.velocity.into(), "a fill's velocity")?;
        require(count < (1 << 29), "a fill's count", "below 536,870,912")?;
        // The largest grains go in first, while there is still room for them.
        let shares = (0..count).map(|rank| (rank as f64 + 0.5) / count as f64);
        let diameters = shares.rev().map(|share| grains.quantiles.at(share));
        let radii = diameters.clone().map(|diameter| grains.radius(diameter));
        let random = &mut self.next_stream(step.settings.seed);
        let room = || grains.room(particles.store.iter(), bodies, step);
        // A clump gets the room of the ball that holds it if there is that much, which is quick to arrange.
        let has_room = count <= 1 || of_balls <= FULLEST;
        if let Some(centres) = has_room
            .then(|| room().arrange(radii, &mut || uniform(random)))
            .flatten()
        {
            for grain in centres.into_iter().zip(diameters) {
                grains.insert(
                    grain,
                    fill.velocity,
                    particles,
                    || random_rotation(random),
                    step,
                );
            }
            return Ok(());
        }
        let places = fill.clump.as_ref().and_then(|clump| {
            let starts = diameters
                .clone()
                .map(|size| (size, random_rotation(random)))
                .collect();
            room().arrange_clumps(&clump.balls(), starts, &mut || uniform(random))
        });
        for ((centre, rotation), size) in places.ok_or(too_full)?.into_iter().zip(diameters) {
            grains.insert((centre, size), fill.velocity, particles, || rotation, step);
        }
        Ok(())
    }
}
