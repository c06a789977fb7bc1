//! The stiffness of a piece's pairs against small motions in given shapes.

use glam::{DMat3, DVec3};

use super::dense::{Matrix, by_particle, from_columns, vector};
use super::history::Part;
use crate::pairs::offset;

impl Part<'_> {
    /// The Hessian of a pair's energy at rest, with respect to its offset.
    pub fn pair_stiffness(&self, pair: [u32; 2]) -> DMat3 {
        let offset = offset(&self.unknowns().rest, pair);
        let [slope, curvature] = self.unknowns().pairs.derivatives(pair, offset);
        DMat3::IDENTITY * (2.0 * slope)
            + DMat3::from_cols(offset * offset.x, offset * offset.y, offset * offset.z)
                * (4.0 * curvature)
    }

    /// How a pair's offset changes with each column of `shapes`, while every particle outside the piece stays at rest.
    pub fn pair_shapes(&self, pair: [u32; 2], shapes: &Matrix) -> Vec<DVec3> {
        let side = |side: u32, column: usize| {
            self.rows[side as usize].map_or(DVec3::ZERO, |row| vector(shapes, row, column))
        };
        (0..shapes.columns())
            .map(|column| side(pair[0], column) - side(pair[1], column))
            .collect()
    }

    /// `ΨᵀKΨ`, where `Ψ` is `shapes` and `K` is the stiffness of these pairs at rest.
    pub fn stiffness(&self, pairs: &[[u32; 2]], shapes: &Matrix) -> Matrix {
        let (count, modes) = (self.particles.len(), shapes.columns());
        // Each particle's modes lie side by side, and an extra last particle stands for all those outside the piece.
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
