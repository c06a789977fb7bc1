//! Small samples of particles and points that stand in for a whole source or region.

use std::f64::consts::PI;

use glam::DVec3;
use granule_format::Description;
use granule_geom::{Cell, Region};
use granule_world::{Emitter, Fill, Particle, Sizes, World};

use super::Inspection;

/// The most particles that are sampled from one source, which finds a hole under a hundredth of it, and from all
/// sources.
const OF_ONE_ORIGIN: usize = 512;
const OF_ALL_ORIGINS: usize = 4096;

/// The number of particles that give a mean volume. Few suffice, since a fill draws its sizes evenly.
const FOR_A_MEAN: usize = 256;

/// The multiples of this vector, modulo 1, cover the unit cube evenly. Its parts are 1/x, 1/x² and 1/x³ for x⁴ = x + 1.
const STRIDE: DVec3 = DVec3::new(0.819_172_513_396, 0.671_043_606_704, 0.549_700_477_902);

/// For each source, a sample of its particles as they start.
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
        // The ranks are quasi-random, since a regular stride could pick a single column of a lattice.
        let rank = |index: usize| ((index as f64 * STRIDE.x).fract() * own.len() as f64) as usize;
        (0..count).map(|index| *own[rank(index)]).collect()
    });
    samples.collect()
}

/// Particles of an emitter's least diameter, at positions that it might try. Some may be inside bodies.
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

/// An empty world with the same settings and materials, but another cell.
pub(super) fn scratch(world: &World, cell: Cell) -> Option<World> {
    let mut settings = *world.settings();
    settings.cell = cell;
    World::new(settings, world.materials().clone()).ok()
}

/// The mean volume of a grain in m³, unless the world refuses these sizes.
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
