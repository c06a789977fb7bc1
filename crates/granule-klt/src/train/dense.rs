//! Dense matrices. Everything runs on one thread, as faer's products would otherwise depend on their number.

use faer::diag::Diag;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{ComputeEigenvectors, self_adjoint_evd, self_adjoint_evd_scratch};
use faer::linalg::matmul::matmul;
use faer::{Accum, MatRef, Par};
use glam::DVec3;

use crate::KltError;

pub(super) type Matrix = faer::Mat<f64>;

pub(super) fn product(first: MatRef<f64>, second: MatRef<f64>) -> Matrix {
    let mut product = Matrix::zeros(first.nrows(), second.ncols());
    add_product(&mut product, first, second);
    product
}

pub(super) fn add_product(sum: &mut Matrix, first: MatRef<f64>, second: MatRef<f64>) {
    matmul(sum, Accum::Add, first, second, 1.0, Par::Seq);
}

/// A symmetric matrix's eigenvalues and eigenvectors, greatest first.
pub(super) fn eigen(matrix: &Matrix) -> Result<(Vec<f64>, Matrix), KltError> {
    let size = matrix.nrows();
    let (mut values, mut vectors) = (Diag::zeros(size), Matrix::zeros(size, size));
    let needed = self_adjoint_evd_scratch::<f64>(
        size,
        ComputeEigenvectors::Yes,
        Par::Seq,
        Default::default(),
    );
    let mut scratch = MemBuffer::new(needed);
    let stack = MemStack::new(&mut scratch);
    self_adjoint_evd(
        matrix.as_ref(),
        values.as_mut(),
        Some(vectors.as_mut()),
        Par::Seq,
        stack,
        Default::default(),
    )
    .map_err(|_| KltError::Invalid("the snapshots hold numbers too large to fit".into()))?;
    Ok((
        (0..size).rev().map(|index| values[index]).collect(),
        vectors.reverse_cols().to_owned(),
    ))
}

/// A particle's part of a column that has three rows for each.
#[inline]
pub(super) fn vector(matrix: &Matrix, particle: usize, column: usize) -> DVec3 {
    DVec3::from_slice(&matrix.col_as_slice(column)[3 * particle..])
}

/// The columns that some lists of vectors make.
pub(super) fn from_columns(
    rows: usize,
    columns: usize,
    mut vector: impl FnMut(usize, usize) -> DVec3,
) -> Matrix {
    let mut matrix = Matrix::zeros(3 * rows, columns);
    for column in 0..columns {
        for (row, place) in matrix
            .col_as_slice_mut(column)
            .as_chunks_mut()
            .0
            .iter_mut()
            .enumerate()
        {
            *place = vector(row, column).to_array();
        }
    }
    matrix
}

/// Each particle's part of every column, side by side.
pub(super) fn by_particle(matrix: &Matrix) -> Vec<DVec3> {
    let columns = matrix.ncols();
    (0..matrix.nrows() / 3 * columns)
        .map(|index| vector(matrix, index / columns, index % columns))
        .collect()
}

pub(super) fn by_rows(matrix: &Matrix) -> Vec<f64> {
    (0..matrix.nrows())
        .flat_map(|row| (0..matrix.ncols()).map(move |column| matrix[(row, column)]))
        .collect()
}

/// In eight sums, so that it vectorises.
pub(super) fn dot(first: &[f64], second: &[f64]) -> f64 {
    let ((first, first_rest), (second, second_rest)) =
        (first.as_chunks::<8>(), second.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (first, second) in first.iter().zip(second) {
        (0..8).for_each(|lane| sums[lane] += first[lane] * second[lane]);
    }
    sums.into_iter()
        .chain(
            first_rest
                .iter()
                .zip(second_rest)
                .map(|(first, second)| first * second),
        )
        .sum()
}

pub(super) fn add(sum: &mut [f64], factor: f64, other: &[f64]) {
    (sum.iter_mut().zip(other)).for_each(|(sum, other)| *sum += factor * other);
}
