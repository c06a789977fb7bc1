//! Moving carried particles through one step, with the velocity of the field or of an outlet, and keeping them out of
//! walls.

use glam::{DVec3, Vec3, Vec3A, Vec4};
use granule_geom::{Aabb, Patch, Region};

use crate::Grain;
use crate::lattice::{Lattice, Site};
use crate::obstacles::{Obstacle, Walls};
use crate::partitions::Partitions;

/// The number of particles that pass through each stage of a step together.
const BATCH: usize = 32;

/// The diffusion coefficient of a particle, over its diameter times the root of the granular temperature. With this
/// value, neighbours drift apart as fast as in resolved runs of a silo, a flat bin and a stockpile.
const DIFFUSION: f32 = 0.015;

/// The data that all carried particles share during one step.
pub(crate) struct Advection<'a> {
    lattice: &'a Lattice,
    /// For each voxel, the velocity (`xyz`) and the root of the granular temperature (`w`), in m/s.
    nodes: &'a [Vec4],
    walls: Walls<'a>,
    partitions: &'a Partitions,
    /// Each outlet's bounding box, its region, and the velocity that it imposes, in m/s.
    outlets: Vec<(Aabb, Region, DVec3)>,
    seconds: f64,
    /// The greatest distance, in m, that any wall moves within the grid during the step.
    walls_travel: f32,
    /// For each axis, 1 if the field may move particles along it, and otherwise 0.
    free_axes: Vec3A,
    cell_bounds: Aabb,
}

impl<'a> Advection<'a> {
    pub fn new(
        lattice: &'a Lattice,
        nodes: &'a [Vec4],
        obstacles: &'a [Obstacle],
        partitions: &'a Partitions,
        outlets: &[(Region, DVec3)],
        free_axes: Vec3A,
        seconds: f64,
    ) -> Self {
        let corners = lattice.bounds.corners();
        let travels = (obstacles.iter())
            .flat_map(|obstacle| corners.map(|corner| obstacle.travel(corner).length()));
        let bounded = |&(region, velocity): &(Region, DVec3)| (region.bounds(), region, velocity);
        Self {
            lattice,
            nodes,
            walls: Walls::new(obstacles),
            partitions,
            outlets: outlets.iter().map(bounded).collect(),
            seconds,
            walls_travel: travels.fold(0.0, f64::max) as f32,
            free_axes,
            cell_bounds: lattice.cell.bounds(),
        }
    }

    /// Moves some particles. The random step of the first is drawn with the number `draw`, and each next one with the next.
    pub fn carry(&self, grains: &mut [Grain], mut draw: u64) {
        let mut patch = Patch::default();
        // Each particle's arithmetic is one chain of dependent operations, so batches keep the CPU's pipeline full.
        for grains in grains.chunks_mut(BATCH) {
            let (mut sites, mut velocities) = ([None; BATCH], [Vec3A::ZERO; BATCH]);
            for (site, grain) in sites.iter_mut().zip(&*grains) {
                *site = self.lattice.site(grain.position);
            }
            for ((velocity, site), grain) in velocities.iter_mut().zip(&sites).zip(&*grains) {
                if let Some(site) = site {
                    *velocity = self.field_velocity(*site, grain, draw);
                }
                draw = draw.wrapping_add(1);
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

    /// The field's velocity plus a random walk with the variance 2 D Δt along each axis. The drift ∇D keeps the walk from
    /// gathering particles where it is slow.
    #[inline(always)]
    fn field_velocity(&self, site: Site, grain: &Grain, draw: u64) -> Vec3A {
        let visible = self.partitions.visible_from(site);
        let (motion, rise) = self.lattice.interpolate_among(site, visible, self.nodes);
        if motion.w == 0.0 && rise == Vec3A::ZERO {
            return Vec3A::from_vec4(motion) * self.free_axes;
        }
        let length = 2.0 * DIFFUSION * grain.radius;
        let scatter = (2.0 * length * motion.w.max(0.0) / self.seconds as f32).sqrt();
        let drift = length * rise * self.lattice.per_spacing;
        (Vec3A::from_vec4(motion) + drift + scatter * random_step(draw)) * self.free_axes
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
            (travel, clearance) = self.walls.deflect(grain.position, radius, travel, patch);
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

/// Three uniform random numbers with a mean of 0 and a variance of 1. They are a hash of the draw's number, so they depend
/// on no thread and need no saved state.
#[inline(always)]
fn random_step(draw: u64) -> Vec3A {
    // These are the multipliers of the SplitMix64 generator.
    let mut bits = draw.wrapping_mul(0x9e37_79b9_7f4a_7c15);
    for multiplier in [0xbf58_476d_1ce4_e5b9, 0x94d0_49bb_1331_11eb] {
        bits = (bits ^ bits >> 31).wrapping_mul(multiplier);
    }
    let parts = [48, 32, 16].map(|shift| f32::from((bits >> shift) as u16));
    (Vec3A::from_array(parts) - 32_767.5) * (12f32.sqrt() / 65_536.0)
}
