//! Keeping the surface of carried material from standing steeper than its angle of repose, or in mid-air.
//!
//! Both corrections go at the pace of the flow nearby, so that with no control nothing moves.

use glam::{Vec3, Vec4};

use crate::columns::{Columns, FILLED, Top};
use crate::packing::Packing;
use crate::partitions::Partitions;

/// The surface slides at this multiple of the flow's speed for each unit by which the tangent of its slope is too great.
const SLIDING: f32 = 8.0;

/// Material over an empty voxel falls at this multiple of the flow's speed.
const FALLING: f32 = 4.0;

/// Adds the sliding and the falling to the velocities in the first three parts of `nodes`. Neither goes faster than
/// `limit`, in m/s.
pub(crate) fn correct(
    columns: &Columns,
    partitions: &Partitions,
    packing: &Packing,
    tops: &[Option<Top>],
    density: &[f32],
    nodes: &mut [Vec4],
    limit: f32,
) {
    let fastest = |column: usize| {
        let voxels = (0..columns.layers).map(|layer| columns.voxel(column, layer));
        let filled = voxels.filter(|&voxel| density[voxel] >= FILLED * columns.full[column]);
        let squares = filled.map(|voxel| nodes[voxel].truncate().length_squared());
        squares.fold(0.0, f32::max).sqrt()
    };
    let speeds = Vec::from_iter((0..tops.len()).map(fastest));
    let down = Vec3::AXES[columns.axis] * if columns.rises { -1.0 } else { 1.0 };
    let [first, second] = columns.level_axes.map(|axis| Vec3::AXES[axis]);
    for (column, top) in tops.iter().enumerate() {
        let neighbours = [0, 1]
            .into_iter()
            .flat_map(|side| columns.neighbours(column, side));
        let pace =
            (neighbours.flatten()).fold(speeds[column], |pace, other| pace.max(speeds[other]));
        if let (Some(top), Some(descent)) = (top, columns.descent(tops, column, partitions))
            && descent.length() > packing.repose
        {
            // A faster slide would take the slope below the angle of repose within one step.
            let rate = (SLIDING * pace).min(0.5 * limit);
            let speed = (rate * (descent.length() - packing.repose)).min(limit);
            let level = descent.normalize();
            let direction =
                (first * level.x + second * level.y + down * packing.repose).normalize();
            for layer in (top.layer..columns.layers).take(3) {
                nodes[columns.voxel(column, layer)] += (direction * speed).extend(0.0);
            }
        }
        for layer in top.map_or(1, |top| top.layer + 1)..columns.layers {
            let [below, own] = [layer - 1, layer].map(|layer| columns.voxel(column, layer));
            let fill = |voxel: usize| density[voxel] / columns.full[column];
            // A voxel that training never saw packed may be mostly wall, which supports what lies on it.
            let room = packing.densities[below][0] / columns.full[column] - fill(below);
            if room > 0.0 && fill(own) > supported(fill(below)) {
                let loose = 1.0 - supported(fill(below)) / fill(own);
                let speed = (FALLING * pace * room * loose).min(limit);
                nodes[own] += (down * speed).extend(0.0);
            }
        }
    }
}

/// The share of a voxel that is filled if a sharp surface fills this share of the voxel below. With trilinear weights, a
/// surface that lies t voxels above the lower centre fills the two by 1 - (1 - t)²/2 and t²/2.
fn supported(below: f32) -> f32 {
    let height = (1.0 - (2.0 * (1.0 - below).max(0.0)).sqrt()).max(0.0);
    0.5 * height * height
}
