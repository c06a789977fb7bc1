//! Finding free places for new particles, one at a time.

use glam::DVec3;
use granule_geom::{Aabb, GridRange, HashGrid, Patch};

use super::Random;
use super::place::Place;
use super::stock::Stock;
use crate::body::Placed;
use crate::{Particle, World};

/// A sphere that spans more cells than this along an axis is kept out of the grid.
const WIDEST: f64 = 8.0;

/// A region with the spheres in and around it, on a hashed grid.
pub(super) struct Room<'a> {
    pub place: Place,
    pub bodies: Vec<Placed<'a>>,
    /// Centres and radii: first those that were there, then those that were added.
    pub spheres: Vec<(DVec3, f64)>,
    /// The box around all that a new sphere can cover.
    bounds: Aabb,
    /// The centres and radii on the grid: the spheres, or in a periodic cell their images near the region.
    images: Vec<(DVec3, f64)>,
    origin: DVec3,
    cell_size: f64,
    /// For each cell, the indices of the images whose boxes reach into it.
    cells: HashGrid<Vec<u32>>,
    /// The indices of the images that are too wide for the grid.
    wide: Vec<u32>,
    patch: Patch,
}

impl<'a> Room<'a> {
    pub fn new(
        world: &'a World,
        present: impl Iterator<Item = &'a Particle>,
        place: Place,
        stock: &Stock,
    ) -> Self {
        let bounds = place.bounds(stock);
        let mut room = Self {
            place,
            bounds,
            images: Vec::new(),
            bodies: world
                .placed_bodies()
                .into_iter()
                .map(|entry| entry.1)
                .collect(),
            spheres: Vec::new(),
            origin: bounds.centre(),
            cell_size: 5.0 * stock.radius(stock.typical_diameter),
            cells: HashGrid::default(),
            wide: Vec::new(),
            patch: Patch::default(),
        };
        for particle in present {
            let near = bounds.grown(particle.radius());
            if near.contains(near.centre() + place.cell.shortest(particle.position - near.centre()))
            {
                room.add(particle.position, particle.radius());
            }
        }
        room
    }

    pub fn add(&mut self, centre: DVec3, radius: f64) {
        self.spheres.push((centre, radius));
        for shift in self
            .place
            .cell
            .shifts(Aabb::around([centre]).grown(radius), self.bounds)
        {
            let index = self.images.len() as u32;
            self.images.push((centre + shift, radius));
            match self.cells_of(centre + shift, radius) {
                Some(range) => {
                    (range.cells()).for_each(|cell| self.cells.get_or_default(cell).push(index))
                }
                None => self.wide.push(index),
            }
        }
    }

    /// A random place in the region where a sphere touches nothing.
    pub fn free_place(
        &mut self,
        radius: f64,
        attempts: usize,
        random: &mut Random,
    ) -> Option<DVec3> {
        let inner = self.place.inner(radius)?;
        let mut places = (0..attempts).map(|_| inner.random_point(random));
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
        let inner = self.place.inner(radius)?;
        (0..attempts).find_map(|_| {
            let mut centre = inner.random_point(random);
            for _ in 0..SLIDES {
                let Some((other, other_radius)) = self.sphere_met(centre, radius) else {
                    return (!self.meets_body(centre, radius)).then_some(centre);
                };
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
        let inner = self.place.inner(radius)?;
        (0..attempts)
            .map(|_| inner.random_point(random))
            .find(|&centre| !self.meets_body(centre, radius))
    }

    /// The first sphere found that overlaps this one. Which it is decides where `tight_place` slides to.
    fn sphere_met(&self, centre: DVec3, radius: f64) -> Option<(DVec3, f64)> {
        let meets = |index: &u32| {
            let (other, other_radius) = self.images[*index as usize];
            other.distance_squared(centre) < (radius + other_radius) * (radius + other_radius)
        };
        let met = match self.cells_of(centre, radius) {
            Some(range) => (range.cells())
                .filter_map(|cell| self.cells.get(cell))
                .flatten()
                .chain(&self.wide)
                .copied()
                .find(meets),
            None => (0..self.images.len() as u32).find(meets),
        };
        met.map(|index| self.images[index as usize])
    }

    fn meets_body(&mut self, centre: DVec3, radius: f64) -> bool {
        // A region may end on a wall, and be just one particle wide.
        let reach = radius * (1.0 - 1e-9);
        self.bodies.iter().any(|placed| {
            let (shape, local) = (
                &placed.body.shape,
                placed.start.undo(self.place.cell.wrap(centre)),
            );
            self.patch.select(shape, local, reach)
                && !self.patch.touches(shape, local, reach).is_empty()
        })
    }

    /// The cells that a sphere's box covers, unless it is too wide for the grid.
    fn cells_of(&self, centre: DVec3, radius: f64) -> Option<GridRange> {
        let [min, max] = [-radius, radius].map(|side| {
            ((centre - self.origin + side) / self.cell_size)
                .floor()
                .as_ivec3()
        });
        (2.0 * radius <= WIDEST * self.cell_size).then_some(GridRange { min, max })
    }
}
