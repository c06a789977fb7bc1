//! Moving carried particles through one step: by the field or an outlet, and clear of the walls.

use glam::{DVec3, Vec3, Vec3A, Vec4};
use granule_geom::{Aabb, Patch, Region};

use crate::Grain;
use crate::lattice::{Lattice, Site};
use crate::obstacles::{Obstacle, deflect};

/// Particles that go through each part of a step together.
const RUN: usize = 32;

/// A predicted field does not conserve volume. Where the material has become denser than this share of its bulk
/// density, it spreads at `SPREADING` times its own speed for each such share of difference between two voxels.
pub(crate) const CROWDED: f32 = 1.05;
const SPREADING: f32 = 6.0;

/// What is the same for all particles in a step.
pub(crate) struct Carrier<'a> {
    lattice: &'a Lattice,
    /// For each voxel, its velocity and how crowded it is.
    nodes: &'a [Vec4],
    obstacles: &'a [Obstacle],
    /// Each with the box around it, and its velocity.
    outlets: Vec<(Aabb, Region, DVec3)>,
    seconds: f64,
    /// The farthest that any wall moves within the grid.
    walls_travel: f32,
    /// Spreading must not be faster along short sides than along long ones, nor overshoot within the step.
    sideways: Vec3A,
    fastest_spreading: f32,
    cell_bounds: Aabb,
}

impl<'a> Carrier<'a> {
    pub fn new(
        lattice: &'a Lattice,
        nodes: &'a [Vec4],
        obstacles: &'a [Obstacle],
        outlets: &[(Region, DVec3)],
        seconds: f64,
    ) -> Self {
        let (corners, finest) = (lattice.bounds.corners(), lattice.per_spacing.max_element());
        let travels = (obstacles.iter())
            .flat_map(|obstacle| corners.map(|corner| obstacle.travel(corner).length()));
        let bounded = |&(region, velocity): &(Region, DVec3)| (region.bounds(), region, velocity);
        Self {
            lattice,
            nodes,
            obstacles,
            outlets: outlets.iter().map(bounded).collect(),
            seconds,
            walls_travel: travels.fold(0.0, f64::max) as f32,
            sideways: lattice.per_spacing / finest,
            fastest_spreading: 0.25 / finest / seconds as f32,
            cell_bounds: lattice.cell.bounds(),
        }
    }

    pub fn carry(&self, grains: &mut [Grain]) {
        let mut patch = Patch::default();
        // One particle is a single long chain of dependent operations, so several go through each part together.
        for grains in grains.chunks_mut(RUN) {
            let (mut sites, mut velocities) = ([None; RUN], [Vec3A::ZERO; RUN]);
            for (site, grain) in sites.iter_mut().zip(&*grains) {
                *site = self.lattice.site(grain.position);
            }
            for (velocity, site) in velocities.iter_mut().zip(&sites) {
                let Some(site) = site else { continue };
                *velocity = self.field_velocity(*site);
            }
            for ((grain, site), velocity) in grains.iter_mut().zip(&sites).zip(&velocities) {
                match self.outlet_velocity(grain.position) {
                    None if site.is_none() => (grain.velocity, grain.clearance) = (Vec3::ZERO, 0.0),
                    given => {
                        self.move_with(grain, given.unwrap_or(velocity.as_dvec3()), &mut patch)
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn field_velocity(&self, site: Site) -> Vec3A {
        let (motion, rise) = self.lattice.interpolate(site, self.nodes);
        let predicted = Vec3A::from_vec4(motion);
        let spreading = (SPREADING * predicted.length()).min(self.fastest_spreading);
        predicted - rise * self.sideways * spreading
    }

    #[inline(always)]
    fn outlet_velocity(&self, point: DVec3) -> Option<DVec3> {
        (self.outlets.iter())
            .find(|(bounds, region, _)| bounds.contains(point) && region.contains(point))
            .map(|outlet| outlet.2)
    }

    /// Moves a particle with a velocity, as far as the walls let it.
    #[inline(always)]
    fn move_with(&self, grain: &mut Grain, velocity: DVec3, patch: &mut Patch) {
        let mut travel = velocity * self.seconds;
        let mut distance = travel.as_vec3a().length();
        let closing = distance + self.walls_travel;
        if grain.clearance < closing && closing > 0.0 {
            let radius = grain.radius.into();
            let clearance;
            (travel, clearance) = deflect(self.obstacles, grain.position, radius, travel, patch);
            (grain.clearance, distance) = (clearance as f32, travel.length() as f32);
        }
        grain.clearance -= distance + self.walls_travel;
        grain.carried += distance;
        grain.position += travel;
        grain.velocity = (travel * self.seconds.recip()).as_vec3();
        if !self.cell_bounds.contains(grain.position) {
            // Walls do not repeat, so it is among others now.
            (grain.position, grain.clearance) = (self.lattice.cell.wrap(grain.position), 0.0);
        }
    }
}
