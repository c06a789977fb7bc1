//! Small samples of particles and points that stand in for a whole source or region.

use std::f64::consts::PI;

use glam::DVec3;
use granule_format::Description;
use granule_geom::{Cell, Region};
use granule_world::{Emitter, Fill, Particle, Sizes, World};

/// The number of particles that give a mean volume. Few suffice, since a fill draws its sizes evenly.
const SAMPLES_FOR_MEAN: usize = 256;

/// The multiples of this vector, modulo 1, cover the unit cube evenly. Its parts are 1/x, 1/x² and 1/x³ for x⁴ = x + 1.
const STRIDE: DVec3 = DVec3::new(0.819_172_513_396, 0.671_043_606_704, 0.549_700_477_902);

/// The ranks of at most `most` of `count` things. They are quasi-random, since a regular stride could pick a single
/// column of a lattice.
pub(crate) fn ranks(count: usize, most: usize) -> impl Iterator<Item = usize> {
    (0..count.min(most)).map(move |index| match count <= most {
        true => index,
        false => ((index as f64 * STRIDE.x).fract() * count as f64) as usize,
    })
}

/// Particles of an emitter's least diameter, at positions that it might try. Some may be inside bodies.
pub(crate) fn emitted(emitter: &Emitter, world: &World, count: usize) -> Vec<Particle> {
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
pub(crate) fn points(region: Region, world: &World, count: usize) -> impl Iterator<Item = DVec3> {
    let settings = world.settings();
    (0..count).map(move |index| {
        let point = region.point_at((0.5 + STRIDE * index as f64).fract());
        let point = settings.cell.wrap(point);
        settings.disc_thickness.map_or(point, |_| point.with_y(0.0))
    })
}

/// The volume of a region. In a planar world it is that of a slice as thick as a disc.
pub(crate) fn volume(region: Region, world: &World) -> f64 {
    let size = region.bounds().size();
    match (world.settings().disc_thickness, region) {
        (None, _) => region.volume(),
        (Some(thickness), Region::Box { .. }) => size.x * size.z * thickness,
        (Some(thickness), _) => PI / 4.0 * size.x * size.z * thickness,
    }
}

/// An empty world with the same settings and materials, but another cell.
pub(crate) fn scratch(world: &World, cell: Cell) -> Option<World> {
    let mut settings = *world.settings();
    settings.cell = cell;
    World::new(settings, world.materials().clone()).ok()
}

/// The mean volume of a grain in m³, unless the world refuses these sizes.
pub(crate) fn mean_volume(
    scene: &Description,
    world: &World,
    sizes: &Sizes,
    material: usize,
) -> Option<f64> {
    let volumes = diameters(world, sizes, material)?.into_iter();
    Some(volumes.map(|diameter| scene.volume(diameter)).sum::<f64>() / SAMPLES_FOR_MEAN as f64)
}

/// A sample of the diameters of grains, unless the world refuses these sizes.
pub(crate) fn diameters(world: &World, sizes: &Sizes, material: usize) -> Option<Vec<f64>> {
    let (_, greatest) = sizes.range().ok()?;
    let vast = Region::Sphere {
        centre: DVec3::ZERO,
        radius: 50.0 * greatest,
    };
    let mut scratch = scratch(world, Cell::OPEN)?;
    (scratch.fill(&Fill::new(vast, SAMPLES_FOR_MEAN, sizes.clone(), material))).ok()?;
    Some(scratch.particles().map(|it| it.diameter).collect())
}
