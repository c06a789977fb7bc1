//! Finding free places for new particles, one at a time.

use std::collections::HashMap;

use glam::{DVec3, I64Vec3};
use granule_geom::{Aabb, Patch, Region};

use super::Random;
use crate::body::Placed;
use crate::{Particle, World};

/// A sphere that spans more cells than this along an axis is kept out of the grid.
const WIDEST: f64 = 8.0;

/// A region with the spheres in and around it, on a hashed grid.
pub(super) struct Room<'a> {
    pub region: Region,
    pub bodies: Vec<Placed<'a>>,
    /// Centres and radii: first those that were there, then those that were added.
    pub spheres: Vec<(DVec3, f64)>,
    origin: DVec3,
    cell_size: f64,
    cells: HashMap<I64Vec3, Vec<u32>>,
    wide: Vec<u32>,
    patch: Patch,
}

impl<'a> Room<'a> {
    pub fn new(
        world: &'a World,
        present: impl Iterator<Item = &'a Particle>,
        region: Region,
        typical_diameter: f64,
    ) -> Self {
        let bounds: Aabb = region.bounds();
        let mut room = Self {
            region,
            bodies: world
                .placed_bodies()
                .into_iter()
                .map(|entry| entry.1)
                .collect(),
            spheres: Vec::new(),
            origin: bounds.centre(),
            cell_size: 2.5 * typical_diameter,
            cells: HashMap::new(),
            wide: Vec::new(),
            patch: Patch::default(),
        };
        for particle in
            present.filter(|particle| bounds.grown(particle.radius()).contains(particle.position))
        {
            room.add(particle.position, particle.radius());
        }
        room
    }

    pub fn add(&mut self, centre: DVec3, radius: f64) {
        let index = self.spheres.len() as u32;
        self.spheres.push((centre, radius));
        match self.cells_of(centre, radius) {
            Some(cells) => cells.for_each(|cell| self.cells.entry(cell).or_default().push(index)),
            None => self.wide.push(index),
        }
    }

    /// A random place in the region where a sphere touches nothing.
    pub fn free_place(
        &mut self,
        radius: f64,
        attempts: usize,
        random: &mut Random,
    ) -> Option<DVec3> {
        let inner = self.region.shrunk(radius)?;
        let mut places = (0..attempts).map(|_| random.point_in(&inner));
        places.find(|&centre| {
            self.sphere_met(centre, radius).is_none() && !self.meets_body(centre, radius)
        })
    }

    /// Like [`free_place`](Self::free_place), but each attempt slides off the spheres that it meets. That finds holes
    /// too small to hit by chance, and wastes less of them.
    pub fn tight_place(
        &mut self,
        radius: f64,
        attempts: usize,
        random: &mut Random,
    ) -> Option<DVec3> {
        const SLIDES: usize = 12;
        let inner = self.region.shrunk(radius)?;
        (0..attempts).find_map(|_| {
            let mut centre = random.point_in(&inner);
            for _ in 0..SLIDES {
                let Some(met) = self.sphere_met(centre, radius) else {
                    return (!self.meets_body(centre, radius)).then_some(centre);
                };
                let (other, other_radius) = self.spheres[met as usize];
                centre = inner.clamp(
                    other
                        + (centre - other).normalize_or(DVec3::Z) * (other_radius + 1.02 * radius),
                );
            }
            None
        })
    }

    /// A random place in the region where a sphere touches no body.
    pub fn open_place(
        &mut self,
        radius: f64,
        attempts: usize,
        random: &mut Random,
    ) -> Option<DVec3> {
        let inner = self.region.shrunk(radius)?;
        (0..attempts)
            .map(|_| random.point_in(&inner))
            .find(|&centre| !self.meets_body(centre, radius))
    }

    /// The index of some sphere that this one overlaps.
    fn sphere_met(&self, centre: DVec3, radius: f64) -> Option<u32> {
        let meets = |index: &u32| {
            let (other, other_radius) = self.spheres[*index as usize];
            other.distance_squared(centre) < (radius + other_radius) * (radius + other_radius)
        };
        match self.cells_of(centre, radius) {
            Some(cells) => cells
                .filter_map(|cell| self.cells.get(&cell))
                .flatten()
                .chain(&self.wide)
                .copied()
                .find(meets),
            None => (0..self.spheres.len() as u32).find(meets),
        }
    }

    fn meets_body(&mut self, centre: DVec3, radius: f64) -> bool {
        // A region may end on a wall, and be just one particle wide.
        let reach = radius * (1.0 - 1e-9);
        self.bodies.iter().any(|placed| {
            let (shape, local) = (&placed.body.shape, placed.start.undo(centre));
            self.patch.select(shape, local, reach)
                && !self.patch.touches(shape, local, reach).is_empty()
        })
    }

    /// The cells that a sphere's box covers, unless it is too wide for the grid.
    fn cells_of(
        &self,
        centre: DVec3,
        radius: f64,
    ) -> Option<impl Iterator<Item = I64Vec3> + use<>> {
        let [low, high] = [-radius, radius].map(|side| {
            ((centre - self.origin + side) / self.cell_size)
                .floor()
                .as_i64vec3()
        });
        let row = move |(x, y)| (low.z..=high.z).map(move |z| I64Vec3::new(x, y, z));
        let cells = (low.x..=high.x)
            .flat_map(move |x| (low.y..=high.y).map(move |y| (x, y)))
            .flat_map(row);
        (2.0 * radius <= WIDEST * self.cell_size).then_some(cells)
    }
}
