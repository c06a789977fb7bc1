//! Particles that a model carries (Eq. 8).

use glam::{DVec3, Vec3, Vec3A, Vec4};
use granule_geom::{Aabb, Cell, Patch, Pose, Region, Shape};
use granule_world::stored;
use rayon::prelude::*;

use crate::error::require;
use crate::lattice::Lattice;
use crate::obstacles::{Obstacle, deflect};
use crate::predictor::Predictor;
use crate::{Model, RomError};

/// Particles in one task. It is fixed, so that sums are formed in the same order at any thread count.
const CHUNK: usize = 16_384;

/// Particles that go through each part of a step together.
const RUN: usize = 32;

/// With more particles than this in a voxel, the density is taken from an even sample of them.
const ENOUGH: usize = 200;

/// A predicted field does not conserve volume. Where the material has become denser than this share of its bulk
/// density, it spreads at `SPREADING` times its own speed for each such share of difference between two voxels.
const CROWDED: f32 = 1.05;
const SPREADING: f32 = 6.0;

/// A particle that a [`Flow`] carries.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grain {
    /// The centre, in m.
    pub position: DVec3,
    /// In the last step, in m/s.
    pub velocity: Vec3,
    /// In m.
    pub radius: f32,
    /// In kg.
    pub mass: f32,
    /// The caller's own. At first it counts the grains in the order added.
    pub tag: u32,
    /// How far it is sure to be from every wall.
    clearance: f32,
    /// How far it has been carried.
    pub(crate) carried: f32,
}

stored!(Grain {
    position,
    velocity,
    radius,
    mass,
    tag,
    clearance,
    carried
});

/// A model with the particles that it moves, for use inside a simulator. It needs no world.
///
/// Particles outside the model's grid stand still. Steps run on the current rayon pool, and do not depend on its size.
#[derive(Clone, Debug)]
pub struct Flow {
    model: Model,
    pub(crate) predictor: Predictor,
    pub(crate) grains: Vec<Grain>,
    added: u32,
    pub(crate) obstacles: Vec<Obstacle>,
    pub(crate) outlets: Vec<(Region, DVec3)>,
    pub(crate) cell: Cell,
    pub(crate) shift: DVec3,
    pub(crate) lattice: Lattice,
    /// For each voxel, in kg/m³.
    density: Vec<f32>,
    /// Likewise what height maps have last said of it, and whether the next step is to take that.
    measured: Vec<f32>,
    is_measured: bool,
    /// For each voxel, its velocity and how crowded it is.
    nodes: Vec<Vec4>,
    /// For each voxel, its density over the bulk's, and the root of its temperature.
    conditions: Vec<Vec4>,
    pub(crate) loads: Vec<[DVec3; 2]>,
}

impl Flow {
    /// With no particles and no walls.
    pub fn new(model: Model) -> Self {
        let voxels = model.grid.voxels();
        Self {
            predictor: Predictor::new(&model),
            grains: Vec::new(),
            added: 0,
            obstacles: Vec::new(),
            outlets: Vec::new(),
            cell: Cell::OPEN,
            shift: DVec3::ZERO,
            lattice: Lattice::new(&model.grid, DVec3::ZERO, Cell::OPEN),
            density: vec![0.0; voxels],
            measured: vec![0.0; voxels],
            is_measured: false,
            nodes: vec![Vec4::ZERO; voxels],
            conditions: vec![Vec4::ZERO; voxels],
            loads: vec![[DVec3::ZERO; 2]; model.header.bodies.len()],
            model,
        }
    }

    /// The model that it was made with.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Adds a particle at rest.
    pub fn add(&mut self, position: DVec3, diameter: f64, mass: f64) -> &mut Grain {
        let (radius, mass, tag) = (0.5 * diameter as f32, mass as f32, self.added);
        self.added = self.added.wrapping_add(1);
        self.grains.push_mut(Grain {
            position,
            velocity: Vec3::ZERO,
            radius,
            mass,
            tag,
            clearance: 0.0,
            carried: 0.0,
        })
    }

    /// The particles.
    pub fn grains(&self) -> &[Grain] {
        &self.grains
    }

    /// Removes the particles that `keep` refuses.
    pub fn retain(&mut self, keep: impl FnMut(&Grain) -> bool) {
        self.grains.retain(keep);
    }

    /// Adds a wall that particles are kept out of, and returns its number.
    pub fn add_wall(&mut self, shape: Shape) -> usize {
        self.obstacles.push(Obstacle {
            shape,
            path: Some([Pose::IDENTITY; 2]),
        });
        self.forget_clearances();
        self.obstacles.len() - 1
    }

    /// Says where a wall is at the end of the next step.
    ///
    /// # Panics
    /// If there is no such wall.
    pub fn move_wall(&mut self, wall: usize, pose: Pose) {
        self.obstacles[wall].path = self.obstacles[wall].path.map(|[start, _]| [start, pose]);
    }

    /// Says how far the grid is from where it was in training, and how space repeats.
    pub fn place_grid(&mut self, shift: DVec3, cell: Cell) {
        (self.shift, self.cell, self.lattice) =
            (shift, cell, Lattice::new(&self.model.grid, shift, cell));
    }

    /// Takes the occupancy of the next step from a measured surface, in place of the particles: all below the height
    /// at each x and y is full. A height that is not a number keeps the last one measured there, and a
    /// column that has never had one is empty.
    pub fn observe_heights(&mut self, height: impl Fn(f64, f64) -> f64) {
        let (grid, bulk) = (&self.model.grid, self.model.header.bulk_density);
        for (column, densities) in self.measured.chunks_mut(grid.counts()[2]).enumerate() {
            let lowest = grid.centre(column * densities.len()) + self.shift;
            let voxels = (height(lowest.x, lowest.y) - lowest.z) / grid.spacing().z + 0.5;
            for (layer, density) in densities
                .iter_mut()
                .enumerate()
                .filter(|_| !voxels.is_nan())
            {
                *density = (bulk * (voxels - layer as f64).clamp(0.0, 1.0)) as f32;
            }
        }
        self.is_measured = true;
    }

    /// Predicts, and moves the particles for so many seconds. Returns whether every control is within the range of
    /// training.
    pub fn step(&mut self, controls: &[f64], seconds: f64) -> Result<bool, RomError> {
        require(
            controls.len() == self.model.controls().len(),
            "there must be one value for each of the model's controls",
        )?;
        require(
            controls.iter().all(|value| value.is_finite()),
            "a control is not a finite number",
        )?;
        require(
            seconds > 0.0 && seconds.is_finite(),
            "a step must be longer than zero",
        )?;
        if std::mem::take(&mut self.is_measured) {
            self.density.copy_from_slice(&self.measured);
        } else {
            self.weigh(std::iter::empty());
        }
        self.predict(controls);
        self.advance(seconds);
        // A shut control gives no motion, which needs no training.
        let is_within = |(value, control): (&f64, &crate::Control)| {
            *value == 0.0 || (control.range[0]..=control.range[1]).contains(value)
        };
        Ok(controls.iter().zip(self.model.controls()).all(is_within))
    }

    /// The velocity that the last step predicted at a point, or `None` outside the grid.
    pub fn velocity_at(&self, point: DVec3) -> Option<DVec3> {
        Some(
            self.lattice
                .interpolate(self.lattice.site(point)?, &self.nodes)
                .0
                .truncate()
                .as_dvec3(),
        )
    }

    /// The velocity of each voxel, for the densities and controls of a sample. It is what the next step would predict
    /// if it found them.
    pub fn predict_for(
        &mut self,
        density: &[f32],
        controls: &[f64],
    ) -> Result<Vec<Vec3>, RomError> {
        require(
            density.len() == self.density.len() && controls.len() == self.model.controls().len(),
            "the sample does not fit the model",
        )?;
        self.density.copy_from_slice(density);
        self.predict(controls);
        Ok(self.nodes.iter().map(|node| node.truncate()).collect())
    }

    /// For each of the model's bodies, the last predicted force on it, and the torque about the grid's least corner.
    pub fn loads(&self) -> &[[DVec3; 2]] {
        &self.loads
    }

    /// Where that corner is now.
    pub(crate) fn corner(&self) -> DVec3 {
        self.model.grid.min() + self.shift
    }

    /// The density over the bulk's, and the root of the temperature, or `None` outside the grid.
    #[inline]
    pub(crate) fn conditions_at(&self, point: DVec3) -> Option<[f32; 2]> {
        let found = self
            .lattice
            .interpolate(self.lattice.site(point)?, &self.conditions)
            .0;
        Some([found.x, found.y])
    }

    pub(crate) fn forget_clearances(&mut self) {
        self.grains
            .iter_mut()
            .for_each(|grain| grain.clearance = 0.0);
    }

    /// Finds the density of the carried particles and of others, given by position and mass.
    pub(crate) fn weigh(&mut self, others: impl Iterator<Item = (DVec3, f64)>) {
        let (lattice, voxels) = (&self.lattice, self.density.len());
        let (per_volume, spacing) = (
            self.model.grid.spacing().element_product().recip() as f32,
            self.model.grid.spacing(),
        );
        let in_a_voxel = self.grains.first().map_or(0.0, |grain| {
            self.model.header.bulk_density * spacing.element_product() / f64::from(grain.mass)
        });
        let stride = (in_a_voxel as usize / ENOUGH).min(self.grains.len() / (ENOUGH * voxels)) | 1;
        let parts: Vec<Vec<f32>> = (self.grains.par_chunks(stride * CHUNK.max(4 * voxels)))
            .map(|grains| {
                let mut sums = vec![0.0; voxels];
                for grain in grains.iter().step_by(stride) {
                    if let Some(site) = lattice.site(grain.position) {
                        lattice.deposit(site, grain.mass * per_volume * stride as f32, &mut sums);
                    }
                }
                sums
            })
            .collect();
        self.density.fill(0.0);
        for part in parts {
            self.density
                .iter_mut()
                .zip(part)
                .for_each(|(sum, part)| *sum += part);
        }
        for (site, mass) in
            others.filter_map(|(position, mass)| Some((lattice.site(position)?, mass)))
        {
            lattice.deposit(site, mass as f32 * per_volume, &mut self.density);
        }
    }

    pub(crate) fn predict(&mut self, controls: &[f64]) {
        self.predictor.observe(&self.model, &self.density);
        let per_bulk = self.model.header.bulk_density.recip() as f32;
        for ((node, conditions), density) in self
            .nodes
            .iter_mut()
            .zip(&mut self.conditions)
            .zip(&self.density)
        {
            (node.w, conditions.x) = ((density * per_bulk - CROWDED).max(0.0), density * per_bulk);
        }
        for (voxel, motion) in self.predictor.motions(&self.model, controls) {
            (self.nodes[voxel], self.conditions[voxel].y) =
                (motion.with_w(self.nodes[voxel].w), motion.w.abs());
        }
        self.loads = self.predictor.loads(&self.model, controls);
    }

    /// Gives each particle its velocity, and moves it by that.
    pub(crate) fn advance(&mut self, seconds: f64) {
        let mut grains = std::mem::take(&mut self.grains);
        let Self {
            lattice,
            nodes,
            obstacles,
            outlets,
            cell,
            ..
        } = &*self;
        let corners = Aabb {
            min: self.corner(),
            max: self.model.grid.max() + self.shift,
        }
        .corners();
        let travels = obstacles
            .iter()
            .flat_map(|obstacle| corners.map(|corner| obstacle.travel(corner).length()));
        let walls_travel = travels.fold(0.0, f64::max) as f32;
        let outlets: Vec<_> = outlets
            .iter()
            .map(|&(region, velocity)| (region.bounds(), region, velocity))
            .collect();
        // Spreading must not overshoot within a step, nor be faster along short sides than along long ones.
        let (sideways, longest) = (
            lattice.per_spacing / lattice.per_spacing.max_element(),
            0.25 / lattice.per_spacing.max_element() / seconds as f32,
        );
        let inside = cell.bounds();
        grains.par_chunks_mut(CHUNK).for_each(|grains| {
            let mut patch = Patch::default();
            // One particle is a single long chain of dependent operations, so several go through each part together.
            for grains in grains.chunks_mut(RUN) {
                let (mut sites, mut velocities) = ([None; RUN], [Vec3A::ZERO; RUN]);
                for (site, grain) in sites.iter_mut().zip(&*grains) {
                    *site = lattice.site(grain.position);
                }
                for (velocity, site) in velocities.iter_mut().zip(&sites) {
                    let Some(site) = site else { continue };
                    let (motion, rise) = lattice.interpolate(*site, nodes);
                    let predicted = Vec3A::from_vec4(motion);
                    *velocity =
                        predicted - rise * sideways * (SPREADING * predicted.length()).min(longest);
                }
                for ((grain, site), velocity) in grains.iter_mut().zip(&sites).zip(&velocities) {
                    let is_inside = |outlet: &&(Aabb, Region, DVec3)| {
                        outlet.0.contains(grain.position) && outlet.1.contains(grain.position)
                    };
                    let mut travel = if let Some(outlet) = outlets.iter().find(is_inside) {
                        outlet.2 * seconds
                    } else if site.is_some() {
                        velocity.as_dvec3() * seconds
                    } else {
                        (grain.velocity, grain.clearance) = (Vec3::ZERO, 0.0);
                        continue;
                    };
                    let mut distance = travel.as_vec3a().length();
                    if grain.clearance < distance + walls_travel && distance + walls_travel > 0.0 {
                        let clearance;
                        (travel, clearance) = deflect(
                            obstacles,
                            grain.position,
                            grain.radius.into(),
                            travel,
                            &mut patch,
                        );
                        (grain.clearance, distance) = (clearance as f32, travel.length() as f32);
                    }
                    grain.clearance -= distance + walls_travel;
                    grain.carried += distance;
                    (grain.position, grain.velocity) = (
                        grain.position + travel,
                        (travel * seconds.recip()).as_vec3(),
                    );
                    if !inside.contains(grain.position) {
                        // Walls do not repeat, so it is among others now.
                        (grain.position, grain.clearance) = (cell.wrap(grain.position), 0.0);
                    }
                }
            }
        });
        self.grains = grains;
        for path in self
            .obstacles
            .iter_mut()
            .filter_map(|obstacle| obstacle.path.as_mut())
        {
            path[0] = path[1];
        }
    }
}
