//! Measuring the opening above an outlet, since material can arch over one that is only a few particles wide.

use glam::{DVec3, Vec3};
use granule_geom::{Patch, Region};
use granule_world::World;

use crate::VelocityField;
use crate::sight::distance_to;

/// The passage is measured at this many stations for each width that is asked about.
const STATIONS: f64 = 24.0;

/// A passage is an opening only if it is this many times wider upstream. Nothing can arch between parallel walls.
const WIDENING: f64 = 1.2;

impl VelocityField {
    /// The name and the width, in m, of each of the model's outlets whose opening is narrower than `limit`.
    ///
    /// The width is that of the largest ball that can reach the outlet along the flow, among the bodies as they are now.
    pub fn narrow_outlets(&self, world: &World, limit: f64) -> Vec<(String, f64)> {
        let header = &self.flow.model().header;
        let fullest = Vec::from_iter(header.density_ranges.iter().map(|range| range[1]));
        let fastest = Vec::from_iter(header.controls.iter().map(|control| {
            let [least, greatest] = control.range;
            if greatest > -least { greatest } else { least }
        }));
        let Ok(velocities) = self.flow.clone().predict_for(&fullest, &fastest) else {
            return Vec::new();
        };
        let regions = Vec::from_iter(world.outlets(world.time_step()).map(|outlet| outlet.0));
        let narrow = |(&outlet, name): (&usize, &String)| {
            let [start, upstream] = self.mouth(&regions[outlet], &fullest, &velocities, limit)?;
            let length = self.flow.lattice.bounds.size().length();
            Some((
                name.clone(),
                opening(world, start, upstream, length, limit)?,
            ))
        };
        let names = header.discharges.iter().map(|discharge| &discharge.name);
        (self.coupling.outlets.iter().zip(names))
            .filter_map(narrow)
            .collect()
    }

    /// The point at which the strongest flow enters an outlet, and the direction against that flow.
    fn mouth(
        &self,
        outlet: &Region,
        densities: &[f32],
        velocities: &[Vec3],
        limit: f64,
    ) -> Option<[DVec3; 2]> {
        let flux = |voxel: usize| densities[voxel] * velocities[voxel].length();
        let near = self.flow.voxels_near(outlet).into_iter().map(|near| near.0);
        let voxel = near.max_by(|&first, &second| flux(first).total_cmp(&flux(second)))?;
        let upstream = -velocities[voxel].as_dvec3().try_normalize()?;
        let mut point = outlet.clamp(self.flow.model().grid.centre(voxel));
        let stride = upstream * (limit / STATIONS);
        while outlet.contains(point + stride) && self.flow.lattice.bounds.contains(point) {
            point += stride;
        }
        Some([point, upstream])
    }
}

/// Goes `length` upstream from a point, and gives the least width on the way, if that is under `limit` and the passage
/// widens beyond it.
fn opening(
    world: &World,
    mut point: DVec3,
    upstream: DVec3,
    length: f64,
    limit: f64,
) -> Option<f64> {
    let mut patch = Patch::default();
    let mut width_at = |point: DVec3| {
        let distances = (world.bodies().iter().enumerate()).filter_map(|(number, body)| {
            let local = world.body_pose(number)?.undo(point);
            Some(distance_to(&body.shape, local, limit, &mut patch))
        });
        2.0 * distances.fold(limit, f64::min)
    };
    let (stride, mut narrowest) = (limit / STATIONS, f64::INFINITY);
    for _ in 0..(length / stride).min(1e4) as usize {
        let width = move_to_widest(&mut point, upstream, limit, &mut width_at);
        if width > WIDENING * narrowest.min(limit) {
            return (0.0 < narrowest && narrowest < limit).then_some(narrowest);
        }
        narrowest = narrowest.min(width);
        point += upstream * stride;
    }
    None
}

/// Moves a point across the flow to the middle of the passage, and returns the width there. It stops early once that is
/// well over `limit`.
fn move_to_widest(
    point: &mut DVec3,
    upstream: DVec3,
    limit: f64,
    width_at: &mut impl FnMut(DVec3) -> f64,
) -> f64 {
    let (first, second) = upstream.any_orthonormal_pair();
    let directions = [first, second, first + second, first - second].map(DVec3::normalize);
    let (mut width, mut stride) = (width_at(*point), limit / STATIONS);
    while stride > 1e-3 * limit && width <= WIDENING * limit {
        let moves = directions
            .iter()
            .flat_map(|&direction| [direction, -direction]);
        let trials = moves.map(|direction| *point + direction * stride);
        let widest =
            (trials.map(|trial| (trial, width_at(trial)))).max_by(|a, b| a.1.total_cmp(&b.1));
        // A gain that is small beside the stride would only let the point wander along a slot.
        match widest.filter(|trial| trial.1 > width + 0.2 * stride) {
            Some(trial) => (*point, width) = trial,
            None => stride *= 0.5,
        }
    }
    width
}
