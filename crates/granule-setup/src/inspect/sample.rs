//! A few particles that stand for all of a source's.

use std::f64::consts::PI;

use glam::DVec3;
use granule_format::Description;
use granule_geom::{Cell, Region};
use granule_world::{Emitter, Fill, Particle, Sizes, World};

use super::Inspection;

/// Enough to find a hole under a hundredth of a source.
const OF_ONE_ORIGIN: usize = 512;
const OF_ALL_ORIGINS: usize = 4096;

/// Sources spread their sizes evenly, so that few give the mean.
const FOR_A_MEAN: usize = 256;

/// Steps along three axes whose multiples cover the unit cube evenly: powers of the root of x⁴ = x + 1.
const STRIDE: DVec3 = DVec3::new(0.819_172_513_396, 0.671_043_606_704, 0.549_700_477_902);

/// For each origin, some particles as they start.
pub(super) fn of_origins(
    inspection: &Inspection<'_>,
    world: &World,
    particles: &[&Particle],
) -> Vec<Vec<Particle>> {
    let count = (OF_ALL_ORIGINS / inspection.origins.len().max(1)).clamp(1, OF_ONE_ORIGIN);
    let samples = inspection.origins.iter().map(|origin| {
        if let Some(emitter) = &origin.emitter {
            return emitted(emitter, world, count);
        }
        let own = &particles[origin.ids.clone()];
        if own.len() <= count {
            return own.iter().map(|&&particle| particle).collect();
        }
        // An even stride could pick one column of a lattice.
        let rank = |index: usize| ((index as f64 * STRIDE.x).fract() * own.len() as f64) as usize;
        (0..count).map(|index| *own[rank(index)]).collect()
    });
    samples.collect()
}

/// The least particles that an emitter might try to place. Some may be inside bodies.
pub(super) fn emitted(emitter: &Emitter, world: &World, count: usize) -> Vec<Particle> {
    let Ok((least, _)) = emitter.sizes.range() else {
        return Vec::new();
    };
    let mut region = emitter.region;
    if let (Region::Box { min, max }, Some(_)) = (&mut region, world.settings().disc_thickness) {
        (min.y, max.y) = (-least, least);
    }
    let region = region.shrunk(0.5 * least).unwrap_or(region);
    let particles = points(region, world, count).map(|point| {
        let mut particle = Particle::new(point, least, emitter.material);
        particle.velocity = emitter.velocity.at(emitter.from);
        particle
    });
    particles.collect()
}

/// Points that are spread evenly over a region, in the world's cell and plane.
pub(super) fn points(region: Region, world: &World, count: usize) -> impl Iterator<Item = DVec3> {
    let settings = world.settings();
    (0..count).map(move |index| {
        let point = region.point_at((0.5 + STRIDE * index as f64).fract());
        let point = settings.cell.wrap(point);
        settings.disc_thickness.map_or(point, |_| point.with_y(0.0))
    })
}

/// The volume of a region. In a planar world it is that of a slice as thick as a disc.
pub(super) fn volume(region: Region, world: &World) -> f64 {
    let size = region.bounds().size();
    match (world.settings().disc_thickness, region) {
        (None, _) => region.volume(),
        (Some(thickness), Region::Box { .. }) => size.x * size.z * thickness,
        (Some(thickness), _) => PI / 4.0 * size.x * size.z * thickness,
    }
}

/// A world like this one, but empty and with another cell.
pub(super) fn scratch(world: &World, cell: Cell) -> Option<World> {
    let mut settings = *world.settings();
    settings.cell = cell;
    World::new(settings, world.materials().clone()).ok()
}

/// The mean volume of a grain, unless the engine refuses these sizes.
pub(super) fn mean_volume(
    scene: &Description,
    world: &World,
    sizes: &Sizes,
    material: usize,
) -> Option<f64> {
    let (_, greatest) = sizes.range().ok()?;
    let vast = Region::Sphere {
        centre: DVec3::ZERO,
        radius: 50.0 * greatest,
    };
    let mut scratch = scratch(world, Cell::OPEN)?;
    (scratch.fill(&Fill::new(vast, FOR_A_MEAN, sizes.clone(), material))).ok()?;
    let volumes = (scratch.particles()).map(|particle| scene.volume(particle.diameter));
    Some(volumes.sum::<f64>() / FOR_A_MEAN as f64)
}
