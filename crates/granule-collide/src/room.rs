//! Finding free places for new particles.

use glam::DVec3;
use granule_geom::{Aabb, BoxTree, GridRange, HashGrid, Patch, Pose, Shape};

use crate::relax::push_apart;
use crate::{BodyPath, InsertionRegion};

/// A sphere that spans more cells than this along an axis is kept out of the grid.
const WIDEST: f64 = 8.0;

/// The numbers of random places that are tried for a sphere: where a free one is likely to be found at once, and where the
/// region is crowded enough to need a search.
const FEW_ATTEMPTS: usize = 4;
const MANY_ATTEMPTS: usize = 200;

/// The search for a place ends if this many random points of the region in a row are outside the shape that holds the spheres.
const MOST_MISSES: usize = 200_000;

/// A region with the spheres and bodies in and around it. Its methods take `random`, which gives numbers from 0 up to 1.
#[derive(Debug)]
pub struct Room<'a> {
    pub(crate) region: InsertionRegion,
    pub(crate) bodies: Vec<BodyPath<'a>>,
    pub(crate) body_tree: BoxTree,
    /// The indices in `bodies` of the images of a closed mesh that new spheres must be inside, and of those that they must be outside.
    holders: Vec<usize>,
    solids: Vec<usize>,
    /// The centres and radii of the spheres that were there, followed by those of the spheres that were added.
    pub(crate) spheres: Vec<(DVec3, f64)>,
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
    near_bodies: Vec<usize>,
}

impl<'a> Room<'a> {
    /// A room for new spheres of a typical and a largest radius, which must keep clear of the spheres that are `present`,
    /// each a centre and a radius, and of the bodies at the start of their paths.
    pub fn new(
        region: InsertionRegion,
        [typical, largest]: [f64; 2],
        present: impl Iterator<Item = (DVec3, f64)>,
        bodies: Vec<BodyPath<'a>>,
    ) -> Self {
        let bounds = region.bounds(largest);
        let mut room = Self {
            region,
            body_tree: BoxTree::new(bodies.iter().map(|body| body.shape.bounds_in(body.start))),
            bodies,
            holders: Vec::new(),
            solids: Vec::new(),
            bounds,
            images: Vec::new(),
            spheres: Vec::new(),
            origin: bounds.centre(),
            cell_size: 5.0 * typical,
            cells: HashGrid::default(),
            wide: Vec::new(),
            patch: Patch::default(),
            near_bodies: Vec::new(),
        };
        for (centre, radius) in present {
            let near = bounds.grown(radius);
            if near.contains(near.centre() + region.cell.shortest(centre - near.centre())) {
                room.add(centre, radius);
            }
        }
        room
    }

    /// Keeps new spheres wholly inside a closed mesh, if one is given, and out of the closed meshes of the bodies with these
    /// numbers. Any other mesh is only a surface.
    pub fn confined(mut self, holder: Option<&'a Shape>, solids: &[usize]) -> Self {
        let is_solid = |index: &usize| solids.contains(&self.bodies[*index].number);
        self.solids = (0..self.bodies.len()).filter(is_solid).collect();
        if let Some((shape, bounds)) = holder.and_then(|shape| Some((shape, shape.bounds()?))) {
            for translation in self.region.cell.images_of(bounds) {
                self.holders.push(self.bodies.len());
                let pose = Pose {
                    translation,
                    ..Pose::IDENTITY
                };
                (self.bodies).push(BodyPath::new(usize::MAX, shape, [pose; 2], 0.0));
            }
            let bounds = |body: &BodyPath| body.shape.bounds_in(body.start);
            self.body_tree = BoxTree::new(self.bodies.iter().map(bounds));
        }
        self
    }

    /// Whether a point is on the wrong side of a closed mesh.
    pub(crate) fn is_shut_out(&self, point: DVec3) -> bool {
        let wrapped = self.region.cell.wrap(point);
        let is_in_any = |list: &[usize]| {
            let mut bodies = list.iter().map(|&index| &self.bodies[index]);
            bodies.any(|body| body.shape.encloses(body.start.undo(wrapped)))
        };
        !(self.holders.is_empty() || is_in_any(&self.holders)) || is_in_any(&self.solids)
    }

    /// A random point of `inner` that is on the right side of every closed mesh.
    fn random_point(
        &self,
        inner: &InsertionRegion,
        random: &mut dyn FnMut() -> f64,
    ) -> Option<DVec3> {
        let mut points = (0..MOST_MISSES).map(|_| inner.random_point(random));
        points.find(|&point| !self.is_shut_out(point))
    }

    /// Adds a sphere at a random place where it touches nothing, and returns its centre, if such a place is found.
    pub fn place(&mut self, radius: f64, random: &mut dyn FnMut() -> f64) -> Option<DVec3> {
        let loose = self.free_place(radius, FEW_ATTEMPTS, random);
        let centre = loose.or_else(|| self.tight_place(radius, MANY_ATTEMPTS, random))?;
        self.add(centre, radius);
        Some(centre)
    }

    /// The centres of a random arrangement of spheres that touch nothing, if one is found.
    ///
    /// Spheres that are dropped in at random jam at about a third of the volume. Any that find no free place are put in
    /// anyway, and all are then pushed apart. That keeps the arrangement random, where a lattice would crystallise a bed.
    pub fn arrange(
        mut self,
        radii: impl Iterator<Item = f64>,
        random: &mut dyn FnMut() -> f64,
    ) -> Option<Vec<DVec3>> {
        let (fixed, mut is_crowded) = (self.spheres.len(), false);
        for radius in radii {
            let attempts = if is_crowded {
                FEW_ATTEMPTS
            } else {
                MANY_ATTEMPTS
            };
            let mut free = self.free_place(radius, attempts, random);
            // A sphere that is put in anyway may be trapped among earlier ones, which do not give way.
            if free.is_none() && fixed > 0 && !is_crowded {
                free = self.tight_place(radius, 10 * MANY_ATTEMPTS, random);
            }
            is_crowded |= free.is_none();
            let centre = free.or_else(|| self.open_place(radius, 100_000, random))?;
            self.add(centre, radius);
        }
        let is_apart = !is_crowded || (push_apart(&mut self, fixed) && self.keeps_sides(fixed));
        is_apart.then(|| Vec::from_iter(self.spheres[fixed..].iter().map(|sphere| sphere.0)))
    }

    /// Whether pushing has left each sphere after the first `fixed` on the right side of every closed mesh.
    pub(crate) fn keeps_sides(&self, fixed: usize) -> bool {
        !(self.spheres[fixed..].iter()).any(|sphere| self.is_shut_out(sphere.0))
    }

    fn add(&mut self, centre: DVec3, radius: f64) {
        self.spheres.push((centre, radius));
        for shift in self
            .region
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
    fn free_place(
        &mut self,
        radius: f64,
        attempts: usize,
        random: &mut dyn FnMut() -> f64,
    ) -> Option<DVec3> {
        let inner = self.region.inner(radius)?;
        for _ in 0..attempts {
            let centre = self.random_point(&inner, random)?;
            if self.sphere_met(centre, radius).is_none() && !self.meets_body(centre, radius) {
                return Some(centre);
            }
        }
        None
    }

    /// Like [`free_place`](Self::free_place), but each attempt slides off the spheres that it meets. That finds holes
    /// too small to hit by chance, and wastes less of them.
    fn tight_place(
        &mut self,
        radius: f64,
        attempts: usize,
        random: &mut dyn FnMut() -> f64,
    ) -> Option<DVec3> {
        const SLIDES: usize = 12;
        let inner = self.region.inner(radius)?;
        for _ in 0..attempts {
            let mut centre = self.random_point(&inner, random)?;
            for _ in 0..SLIDES {
                let Some((other, other_radius)) = self.sphere_met(centre, radius) else {
                    if self.meets_body(centre, radius) || self.is_shut_out(centre) {
                        break;
                    }
                    return Some(centre);
                };
                let away = (centre - other).normalize_or(DVec3::Z);
                centre = inner.clamp(other + away * (other_radius + 1.02 * radius));
            }
        }
        None
    }

    /// A random place in the region where a sphere touches no body.
    pub(crate) fn open_place(
        &mut self,
        radius: f64,
        attempts: usize,
        random: &mut dyn FnMut() -> f64,
    ) -> Option<DVec3> {
        let inner = self.region.inner(radius)?;
        for _ in 0..attempts {
            let centre = self.random_point(&inner, random)?;
            if !self.meets_body(centre, radius) {
                return Some(centre);
            }
        }
        None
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
        let centre = self.region.cell.wrap(centre);
        let near = self.body_tree.near(centre, reach, &mut self.near_bodies);
        near.iter().map(|&index| &self.bodies[index]).any(|body| {
            let (shape, local) = (body.shape, body.start.undo(centre));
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
