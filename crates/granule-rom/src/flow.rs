//! Particles that a model carries (Eq. 8).

use glam::{DVec3, Vec3, Vec3A, Vec4};
use granule_geom::{Cell, Pose, Region, Shape};
use rayon::prelude::*;

use crate::advection::Advection;
use crate::columns::Columns;
use crate::error::require;
use crate::lattice::Lattice;
use crate::obstacles::Obstacle;
use crate::partitions::Partitions;
use crate::predictor::Predictor;
use crate::{Grain, Model, RomError};

/// The number of particles in one parallel task. It is fixed, so that sums have the same order at any thread count.
const CHUNK: usize = 16_384;

/// If a full voxel holds more particles than this, the density is estimated from an even sample of the particles.
const SAMPLED_PER_VOXEL: usize = 200;

/// A predicted speed under this share of the greatest in training is set to zero. Mirror images leave rounding errors so
/// small that their squares are subnormal numbers, on which processors are slow.
const NEGLIGIBLE: f64 = 1e-12;

/// A model with the particles that it moves, for use inside a simulator. It needs no world.
///
/// Particles outside the model's grid stand still. Steps run on the current rayon pool, and do not depend on its size.
#[derive(Clone, Debug)]
pub struct Flow {
    pub(crate) model: Model,
    pub(crate) predictor: Predictor,
    pub(crate) grains: Vec<Grain>,
    added: u32,
    /// The number of calls to [`step`](Self::step) so far.
    steps: u64,
    pub(crate) obstacles: Vec<Obstacle>,
    pub(crate) partitions: Partitions,
    pub(crate) outlets: Vec<(Region, DVec3)>,
    /// For each axis, 1 if the field may move particles along it. That of y is 0 for the discs of a planar world.
    pub(crate) free_axes: Vec3A,
    pub(crate) lattice: Lattice,
    pub(crate) columns: Option<Columns>,
    /// Each voxel's density, in kg/m³.
    pub(crate) density: Vec<f32>,
    /// Each voxel's density according to the latest height map, and whether the next step is to use these densities.
    measured: Vec<f32>,
    is_measured: bool,
    /// For each voxel, the velocity (`xyz`) and the root of the granular temperature that makes particles diffuse (`w`),
    /// in m/s.
    pub(crate) nodes: Vec<Vec4>,
    /// For each voxel, its density over the bulk density (`x`), and the root of its granular temperature in m/s (`y`).
    /// The density is no greater than it was in training, so that an adaptive run takes what lies beyond for surface, and
    /// resolves it.
    pub(crate) conditions: Vec<Vec4>,
    pub(crate) loads: Vec<[DVec3; 2]>,
}

impl Flow {
    /// Makes a flow with no particles and no walls.
    pub fn new(model: Model) -> Self {
        let voxels = model.grid.voxels();
        Self {
            predictor: Predictor::new(&model),
            grains: Vec::new(),
            added: 0,
            steps: 0,
            obstacles: Vec::new(),
            partitions: Partitions::new(&model.grid),
            outlets: Vec::new(),
            free_axes: Vec3A::ONE,
            lattice: Lattice::new(&model.grid, DVec3::ZERO, Cell::OPEN),
            columns: model.columns(),
            density: vec![0.0; voxels],
            measured: vec![0.0; voxels],
            is_measured: false,
            nodes: vec![Vec4::ZERO; voxels],
            conditions: vec![Vec4::ZERO; voxels],
            loads: vec![[DVec3::ZERO; 2]; model.header.bodies.len()],
            model,
        }
    }

    /// The model that moves the particles.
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

    /// The carried particles.
    pub fn grains(&self) -> &[Grain] {
        &self.grains
    }

    /// Removes the particles that `keep` refuses.
    pub fn retain(&mut self, keep: impl FnMut(&Grain) -> bool) {
        self.grains.retain(keep);
    }

    /// Adds a wall that particles are kept out of, and returns its number.
    pub fn add_wall(&mut self, shape: Shape) -> usize {
        self.obstacles.push(Obstacle::new(
            shape,
            Some([Pose::IDENTITY; 2]),
            &self.model.grid,
        ));
        self.forget_clearances();
        self.obstacles.len() - 1
    }

    /// Sets the pose that a wall will have at the end of the next step.
    ///
    /// # Panics
    /// If there is no such wall.
    pub fn move_wall(&mut self, wall: usize, pose: Pose) {
        self.obstacles[wall].path = self.obstacles[wall].path.map(|[start, _]| [start, pose]);
    }

    /// Sets the grid's displacement from its place in training, in m, and the periodic cell.
    pub fn place_grid(&mut self, shift: DVec3, cell: Cell) {
        self.lattice = Lattice::new(&self.model.grid, shift, cell);
    }

    /// Takes the occupancy of the next step from a measured surface, in place of the particles: all below the height
    /// at each x and y is full. A height that is not a number keeps the last one measured there, and a
    /// column that has never had one is empty.
    ///
    /// The particles are then mere tracers, so that step does not correct the field for their packing or their slope.
    pub fn observe_heights(&mut self, height: impl Fn(f64, f64) -> f64) {
        let (grid, bulk) = (&self.model.grid, self.model.header.bulk_density);
        for (column, densities) in self.measured.chunks_mut(grid.counts()[2]).enumerate() {
            let lowest = grid.centre(column * densities.len()) + self.lattice.shift;
            let voxels = (height(lowest.x, lowest.y) - lowest.z) / grid.spacing().z + 0.5;
            if voxels.is_nan() {
                continue;
            }
            for (layer, density) in densities.iter_mut().enumerate() {
                *density = (bulk * (voxels - layer as f64).clamp(0.0, 1.0)) as f32;
            }
        }
        self.is_measured = true;
    }

    /// Predicts the field, and moves the particles by it for `seconds`. Returns whether every control is within the
    /// range that training saw.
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
        self.trace_walls();
        if std::mem::take(&mut self.is_measured) {
            self.density.copy_from_slice(&self.measured);
            self.predict(controls);
        } else {
            self.measure_density(std::iter::empty());
            self.predict(controls);
            self.correct(&[], true, seconds);
        }
        self.advance(seconds, self.steps);
        self.steps += 1;
        // A control of zero gives no motion, which is right even if training never saw it.
        let is_within = |(value, control): (&f64, &crate::Control)| {
            *value == 0.0 || (control.range[0]..=control.range[1]).contains(value)
        };
        Ok(controls.iter().zip(self.model.controls()).all(is_within))
    }

    /// The velocity of the field at a point in the last step, or `None` outside the grid.
    pub fn velocity_at(&self, point: DVec3) -> Option<DVec3> {
        let site = self.lattice.site(point)?;
        let visible = self.partitions.visible_from(site);
        let (node, _) = self.lattice.interpolate_among(site, visible, &self.nodes);
        Some(node.truncate().as_dvec3())
    }

    /// Predicts each voxel's velocity, in m/s, from given densities (one a voxel, in kg/m³) and controls, as when a
    /// model is compared with a [`Sample`](crate::Sample). No particle moves. Fails if either list has the wrong
    /// length.
    ///
    /// Until the next step, [`velocity_at`](Self::velocity_at) and [`loads`](Self::loads) give this prediction.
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

    /// The density over the bulk density and the root of the granular temperature at a point, or `None` outside the
    /// grid.
    #[inline]
    pub(crate) fn conditions_at(&self, point: DVec3) -> Option<[f32; 2]> {
        let site = self.lattice.site(point)?;
        let (found, _) = self.lattice.interpolate(site, &self.conditions);
        Some([found.x, found.y])
    }

    /// Finds the voxels that the walls part from each other at the start of the step.
    pub(crate) fn trace_walls(&mut self) {
        (self.partitions).update(&self.model.grid, self.lattice.shift, &self.obstacles);
    }

    pub(crate) fn forget_clearances(&mut self) {
        self.grains
            .iter_mut()
            .for_each(|grain| grain.clearance = 0.0);
    }

    /// Finds each voxel's density from the carried particles and from `others`, which are given by position and mass.
    pub(crate) fn measure_density(&mut self, others: impl Iterator<Item = (DVec3, f64)>) {
        let (lattice, voxels) = (&self.lattice, self.density.len());
        let volume = self.model.grid.spacing().element_product();
        let per_volume = volume.recip() as f32;
        let in_a_voxel = self.grains.first().map_or(0.0, |grain| {
            self.model.header.bulk_density * volume / f64::from(grain.mass)
        });
        let stride = (in_a_voxel as usize / SAMPLED_PER_VOXEL)
            .min(self.grains.len() / (SAMPLED_PER_VOXEL * voxels))
            | 1;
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
            for (sum, part) in self.density.iter_mut().zip(part) {
                *sum += part;
            }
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
        for (voxel, density) in self.density.iter().enumerate() {
            let most = self.model.header.density_ranges.get(voxel);
            self.conditions[voxel].x =
                most.map_or(*density, |range| density.min(range[1])) * per_bulk;
        }
        self.nodes.fill(Vec4::ZERO);
        let negligible = Vec4::splat((NEGLIGIBLE * self.model.header.greatest_speed) as f32);
        for (voxel, motion) in self.predictor.motions(&self.model, controls) {
            let motion = Vec4::select(motion.abs().cmplt(negligible), Vec4::ZERO, motion);
            (self.nodes[voxel], self.conditions[voxel].y) = (motion.with_w(0.0), motion.w.abs());
        }
        self.loads = self.predictor.loads(&self.model, controls);
    }

    /// Gives each particle its velocity, and moves it by that. `step` is a number that no other move has had, from which
    /// the random walk is drawn.
    pub(crate) fn advance(&mut self, seconds: f64, step: u64) {
        let advection = Advection::new(
            &self.lattice,
            &self.nodes,
            &self.obstacles,
            &self.partitions,
            &self.outlets,
            self.free_axes,
            seconds,
        );
        (self.grains.par_chunks_mut(CHUNK).enumerate()).for_each(|(chunk, grains)| {
            advection.carry(grains, step << 32 | (chunk * CHUNK) as u64)
        });
        for obstacle in &mut self.obstacles {
            obstacle.path = obstacle.path.map(|[_, end]| [end; 2]);
        }
    }
}
