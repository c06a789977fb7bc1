//! How pairs answer a small motion in some shapes.

use glam::{DMat3, DVec3};

use super::dense::{Matrix, by_particle, from_columns, vector};
use super::history::Part;
use crate::pairs::offset;

impl Part<'_> {
    /// The Hessian of a pair's energy at rest, with respect to its offset.
    pub fn pair_stiffness(&self, pair: [u32; 2]) -> DMat3 {
        let (potential, offset) = (
            &self.history.unknowns.pairs,
            offset(&self.history.unknowns.rest, pair),
        );
        let [slope, curvature] = potential
            .potential
            .derivatives(offset.length_squared(), potential.neutral(pair));
        DMat3::IDENTITY * (2.0 * slope)
            + DMat3::from_cols(offset * offset.x, offset * offset.y, offset * offset.z)
                * (4.0 * curvature)
    }

    /// How a pair's offset changes with each column of `shapes`, while all outside the piece stays.
    pub fn pair_shapes(&self, pair: [u32; 2], shapes: &Matrix) -> Vec<DVec3> {
        let side = |side: u32, column: usize| {
            self.rows[side as usize].map_or(DVec3::ZERO, |row| vector(shapes, row, column))
        };
        (0..shapes.columns())
            .map(|column| side(pair[0], column) - side(pair[1], column))
            .collect()
    }

    /// `ΨᵀKΨ` of some pairs.
    pub fn stiffness(&self, pairs: &[[u32; 2]], shapes: &Matrix) -> Matrix {
        let (count, modes) = (self.particles.len(), shapes.columns());
        // With a particle's modes side by side, and a last particle that stands for all outside.
        let mut rows = by_particle(shapes);
        rows.resize((count + 1) * modes, DVec3::ZERO);
        let mut forces = vec![DVec3::ZERO; rows.len()];
        for &pair in pairs {
            let stiffness = self.pair_stiffness(pair);
            let [first, second] =
                pair.map(|side| self.rows[side as usize].unwrap_or(count) * modes);
            for mode in 0..modes {
                let force = stiffness * (rows[first + mode] - rows[second + mode]);
                forces[first + mode] += force;
                forces[second + mode] -= force;
            }
        }
        let forces = from_columns(count, modes, |row, mode| forces[row * modes + mode]);
        shapes.transposed().times(forces.view())
    }
}
