//! Moving carried particles through one step, with the velocity of the field or of an outlet, and keeping them out of
//! walls.

use glam::{DVec3, Vec3, Vec3A, Vec4};
use granule_geom::{Aabb, Patch, Region};

use crate::Grain;
use crate::lattice::{Lattice, Site};
use crate::obstacles::{Obstacle, deflect};

/// The number of particles that pass through each stage of a step together.
const BATCH: usize = 32;

/// A predicted field does not conserve volume. A voxel's crowding is its density over the bulk density, less `CROWDED`.
/// Material drifts down the gradient of crowding, at its own speed times `SPREADING` times the difference between
/// voxels.
pub(crate) const CROWDED: f32 = 1.05;
const SPREADING: f32 = 6.0;

/// The data that all carried particles share during one step.
pub(crate) struct Advection<'a> {
    lattice: &'a Lattice,
    /// For each voxel, the predicted velocity in m/s (`xyz`) and the crowding (`w`).
    nodes: &'a [Vec4],
    obstacles: &'a [Obstacle],
    /// Each outlet's bounding box, its region, and the velocity that it imposes, in m/s.
    outlets: Vec<(Aabb, Region, DVec3)>,
    seconds: f64,
    /// The greatest distance, in m, that any wall moves within the grid during the step.
    walls_travel: f32,
    /// Turns differences between neighbouring voxels into a gradient, per length of the voxel's shortest side.
    to_gradient: Vec3A,
    /// The limit on the speed of spreading per unit of crowding, in m/s, which keeps it from overshooting in one step.
    fastest_spreading: f32,
    cell_bounds: Aabb,
}

impl<'a> Advection<'a> {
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
            to_gradient: lattice.per_spacing / finest,
            fastest_spreading: 0.25 / finest / seconds as f32,
            cell_bounds: lattice.cell.bounds(),
        }
    }

    pub fn carry(&self, grains: &mut [Grain]) {
        let mut patch = Patch::default();
        // Each particle's arithmetic is one chain of dependent operations, so batches keep the CPU's pipeline full.
        for grains in grains.chunks_mut(BATCH) {
            let (mut sites, mut velocities) = ([None; BATCH], [Vec3A::ZERO; BATCH]);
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
        predicted - rise * self.to_gradient * spreading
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
            // Walls are not periodic, so a particle that wraps around must measure its clearance again.
            (grain.position, grain.clearance) = (self.lattice.cell.wrap(grain.position), 0.0);
        }
    }
}
