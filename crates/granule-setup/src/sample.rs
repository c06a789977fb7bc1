//! Small samples of particles and points that stand in for a whole source or region.

use std::f64::consts::PI;

use glam::DVec3;
use granule_geom::{Cell, Region, Shape};
use granule_world::{Emitter, Fill, Ingredient, Particle, Sizes, Tally, World};

use crate::confines::Confines;
use crate::wall::Wall;

/// The numbers of grains that give a mean, and a sample of sizes. Few suffice, since a fill draws its sizes evenly.
const GRAINS_FOR_MEAN: usize = 4096;
const SAMPLED_SIZES: usize = 256;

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

/// At most `count` particles of an emitter's least diameter, at positions that it might try. Some may be inside bodies.
pub(crate) fn emitted(emitter: &Emitter, world: &World, count: usize) -> Vec<Particle> {
    let Ok((least, _)) = emitter.sizes.range() else {
        return Vec::new();
    };
    let mut region = emitter.region;
    if let (Region::Box { min, max }, Some(_)) = (&mut region, world.settings().disc_thickness) {
        (min.y, max.y) = (-least, least);
    }
    let confines = Confines {
        region: region.shrunk(0.5 * least).unwrap_or(region),
        inside: emitter.inside.as_ref(),
        solids: &emitter.solids,
    };
    let walls = Vec::from_iter(Wall::all_at(world, emitter.from));
    let holder = emitter.inside.clone().map(Shape::Mesh);
    let mut points = confines.points(world, &walls, count);
    points.retain(|&point| {
        holder
            .as_ref()
            .is_none_or(|shape| shape.touches(point, 0.5 * least).is_empty())
    });
    let particles = points.into_iter().map(|point| {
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

/// The mass in kg, the volume in m³ and the number of spheres of a mean grain, unless the world refuses these ingredients.
pub(crate) fn mean_grain(world: &World, ingredients: &[Ingredient]) -> Option<[f64; 3]> {
    let Tally {
        mass,
        volume,
        spheres,
        ..
    } = world.tally(ingredients, GRAINS_FOR_MEAN).ok()?;
    Some([mass, volume, spheres as f64].map(|sum| sum / GRAINS_FOR_MEAN as f64))
}

/// A sample of the diameters of grains, unless the world refuses these sizes.
pub(crate) fn diameters(world: &World, sizes: &Sizes, material: usize) -> Option<Vec<f64>> {
    let (_, greatest) = sizes.range().ok()?;
    let vast = Region::Sphere {
        centre: DVec3::ZERO,
        radius: 50.0 * greatest,
    };
    let mut scratch = scratch(world, Cell::OPEN)?;
    (scratch.fill(&Fill::new(vast, SAMPLED_SIZES, sizes.clone(), material))).ok()?;
    Some(scratch.particles().map(|it| it.diameter).collect())
}
