//! Correcting the predicted velocities so that they conserve mass.
//!
//! A regression knows nothing of continuity, so its flow would crowd some voxels and open voids in others. The correction
//! is a flux down the gradient of a potential φ, which makes it the least one that restores the packing. With densities
//! ρ over the bulk density, each voxel i and its neighbours j satisfy
//!
//! ```text
//! ρ'ᵢ = ρᵢ - Σⱼ aᵢⱼ (φᵢ - φⱼ),    φᵢ = ρ'ᵢ - clamp(ρ'ᵢ, leastᵢ, greatestᵢ).
//! ```
//!
//! The conductance aᵢⱼ is proportional to the lesser of the two densities, so no flux enters a wall, and to the predicted
//! speed, so stagnant material stays where it is. It is zero across a thin wall with material on both sides. Where material flows it is large, and ρ' then all but keeps its bounds.

use glam::{Vec3, Vec4};
use granule_measure::Grid;

use crate::partitions::Partitions;

/// The conductance between full voxels whose material crosses a whole voxel in a step.
const CONDUCTANCE: f32 = 100.0;

/// Sweeps of projected over-relaxation go on until they change the potential by less than this share, or up to the
/// greatest number. What they leave is found again in the next step.
const TOLERANCE: f32 = 0.03;
const MOST_SWEEPS: usize = 30;
const OVER_RELAXATION: f32 = 1.6;

/// The correction moves material by at most this share of a voxel in a step.
const LONGEST_MOVE: f32 = 0.25;

/// What the correction needs to know of one voxel. Densities are over the bulk density.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Voxel {
    pub density: f32,
    pub least: f32,
    pub greatest: f32,
    /// Whether the voxel was ever well over half full in training. If not, it may hold only the fringe of the material on
    /// the other side of a wall that passes through it, and its flux must be able to reach that side.
    pub fills: bool,
    /// Whether an outlet moves the material here, so that no correction can.
    pub is_driven: bool,
}

/// The equation of one voxel that has a conducting face.
#[derive(Clone)]
struct Row {
    voxel: u32,
    /// The neighbours before and after it along each axis, and the conductances of the faces between.
    neighbours: [u32; 6],
    conductances: [f32; 6],
    /// One over the diagonal entry.
    inverse: f32,
}

/// The velocity to add in each voxel over a step of `seconds`. `nodes` has the predicted velocities in its first three
/// parts.
pub(crate) fn corrections(
    grid: &Grid,
    partitions: &Partitions,
    voxels: &[Voxel],
    nodes: &[Vec4],
    seconds: f32,
) -> Vec<Vec3> {
    let rows = assemble(grid, partitions, voxels, nodes, seconds);
    let mut potential = vec![0.0; voxels.len()];
    for _ in 0..MOST_SWEEPS {
        let (mut changes, mut sizes) = (0.0, 0.0);
        for row in &rows {
            let new = relaxed(row, voxels, &potential);
            let old = std::mem::replace(&mut potential[row.voxel as usize], new);
            (changes, sizes) = (changes + (new - old).abs(), sizes + new.abs());
        }
        if changes <= TOLERANCE * sizes {
            break;
        }
    }
    let to_velocity = grid.spacing().as_vec3() / seconds;
    let mut corrections = vec![Vec3::ZERO; voxels.len()];
    for row in &rows {
        let voxel = row.voxel as usize;
        let outflow = |face: usize| {
            row.conductances[face] * (potential[voxel] - potential[row.neighbours[face] as usize])
        };
        let flux =
            Vec3::from_array([0, 2, 4].map(|face| 0.5 * (outflow(face + 1) - outflow(face))));
        let travel = (flux / voxels[voxel].density).clamp_length_max(LONGEST_MOVE);
        corrections[voxel] = travel * to_velocity;
    }
    corrections
}

/// The rows come in two groups, like the colours of a chessboard. No two in a group are neighbours, so a sweep leans to no
/// side, and the processor need not finish one row before it starts the next.
fn assemble(
    grid: &Grid,
    partitions: &Partitions,
    voxels: &[Voxel],
    nodes: &[Vec4],
    seconds: f32,
) -> Vec<Row> {
    let (counts, strides, spacing) = (grid.counts(), grid.strides(), grid.spacing().as_vec3());
    let scale = CONDUCTANCE * seconds * spacing.min_element() / (spacing * spacing);
    let speeds = Vec::from_iter(nodes.iter().map(|node| node.truncate().length()));
    let conducts = |voxel: usize| voxels[voxel].density > 1e-3 && !voxels[voxel].is_driven;
    let mut rows = [Vec::new(), Vec::new()];
    for voxel in (0..voxels.len()).filter(|&voxel| conducts(voxel)) {
        let (mut neighbours, mut conductances) = ([voxel as u32; 6], [0.0; 6]);
        let places = grid.place(voxel);
        for (axis, place) in places.into_iter().enumerate() {
            let before = (place > 0).then(|| voxel - strides[axis]);
            let after = (place + 1 < counts[axis]).then(|| voxel + strides[axis]);
            for (face, other) in [(2 * axis, before), (2 * axis + 1, after)] {
                let is_open = |other: usize| {
                    !(partitions.obstructs(voxel, other, axis)
                        && voxels[voxel].fills
                        && voxels[other].fills)
                };
                if let Some(other) = other.filter(|&other| conducts(other) && is_open(other)) {
                    let density = voxels[voxel].density.min(voxels[other].density);
                    neighbours[face] = other as u32;
                    conductances[face] =
                        scale[axis] * density * 0.5 * (speeds[voxel] + speeds[other]);
                }
            }
        }
        let sum: f32 = conductances.iter().sum();
        if sum > 0.0 {
            rows[places.iter().sum::<usize>() % 2].push(Row {
                voxel: voxel as u32,
                neighbours,
                conductances,
                inverse: (1.0 + sum).recip(),
            });
        }
    }
    rows.concat()
}

/// A voxel's next potential, from those of its neighbours.
#[inline(always)]
fn relaxed(row: &Row, voxels: &[Voxel], potential: &[f32]) -> f32 {
    let (voxel, own) = (&voxels[row.voxel as usize], potential[row.voxel as usize]);
    let term = |face: usize| row.conductances[face] * potential[row.neighbours[face] as usize];
    let inflow = (term(0) + term(1)) + (term(2) + term(3)) + (term(4) + term(5));
    let scale = OVER_RELAXATION * row.inverse;
    let trial = scale * (voxel.density + inflow) + (1.0 - OVER_RELAXATION) * own;
    trial - trial.max(scale * voxel.least).min(scale * voxel.greatest)
}
