//! Filling a region at once.

use glam::DVec3;
use granule_geom::{Mesh, Region};
use granule_machine::Machines;

use super::template::{GrainTemplate, random_rotation};
use super::{Ingredient, Sizes, Sources, uniform};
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
    /// Other kinds of grain among them. Those above have the share of the mass that these leave.
    pub mix: Vec<Ingredient>,
    /// A closed mesh that they must also be wholly inside. It is no body.
    pub inside: Option<Mesh>,
    /// The numbers of the bodies whose closed meshes are solid, so that no grain is put inside them.
    pub solids: Vec<usize>,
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
            mix: Vec::new(),
            inside: None,
            solids: Vec::new(),
            velocity: DVec3::ZERO,
        }
    }

    /// All its kinds of grain, with their shares of the mass.
    pub fn ingredients(&self) -> Vec<Ingredient> {
        Ingredient::all(&self.sizes, self.material, &self.clump, &self.mix)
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
        let sides = (&fill.inside, &fill.solids[..]);
        let template = GrainTemplate::new(fill.region, sides, &fill.ingredients(), physics)?;
        let (mix, per_volume) = (&template.mix, count as f64 / template.region.volume());
        let fraction = per_volume * mix.mean(|grain| grain.volume());
        let too_full = SetupError::RegionTooFull { count, fraction };
        if count > 1 && fraction > FULLEST {
            return Err(too_full);
        }
        (step.settings).check_velocity(&fill.velocity.into(), "a fill's velocity")?;
        require(count < (1 << 29), "a fill's count", "below 536,870,912")?;
        // The largest grains go in first, while there is still room for them.
        let mut grains = Vec::from_iter(mix.grains(count));
        grains.sort_by(|a, b| b.radius().total_cmp(&a.radius()));
        let radii = grains.iter().map(|grain| grain.radius());
        let random = &mut self.next_stream(step.settings.seed);
        let room = || template.room(particles.store.iter(), bodies, step);
        // A clump gets the room of the ball that holds it if there is that much, which is quick to arrange.
        let has_room = count <= 1 || per_volume * mix.mean(|grain| grain.room()) <= FULLEST;
        let arrange = || room().arrange(radii, &mut || uniform(random));
        if let Some(centres) = has_room.then(arrange).flatten() {
            for (grain, centre) in grains.iter().zip(centres) {
                grain.insert(
                    [centre, fill.velocity],
                    particles,
                    || random_rotation(random),
                    step,
                );
            }
            return Ok(());
        }
        if mix.kinds.iter().all(|kind| kind.clump.is_none()) {
            return Err(too_full);
        }
        let balls = |clump: &Option<Clump>| {
            clump
                .as_ref()
                .map_or(vec![(DVec3::ZERO, 0.5)], Clump::balls)
        };
        let shapes = Vec::from_iter(grains.iter().map(|grain| balls(&grain.kind.clump)));
        let starts = (shapes.iter().zip(&grains))
            .map(|(shape, grain)| (&shape[..], grain.diameter, random_rotation(random)));
        let starts = Vec::from_iter(starts);
        let places = room().arrange_clumps(starts, &mut || uniform(random));
        for (grain, (centre, rotation)) in grains.iter().zip(places.ok_or(too_full)?) {
            grain.insert([centre, fill.velocity], particles, || rotation, step);
        }
        Ok(())
    }
}
