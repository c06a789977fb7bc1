//! Matrices whose columns hold three rows for each particle, and arithmetic on their columns.

use glam::DVec3;
pub(super) use granule_dense::Matrix;

use crate::KltError;

/// The eigenvalues of a symmetric matrix, greatest first, and its eigenvectors as columns in the same order.
pub(super) fn eigen(matrix: &Matrix) -> Result<(Vec<f64>, Matrix), KltError> {
    let (mut values, vectors) = (matrix.symmetric_eigen())
        .ok_or_else(|| KltError::Invalid("the snapshots hold numbers too large to fit".into()))?;
    values.reverse();
    let descending = Vec::from_iter((0..values.len()).rev());
    Ok((values, chosen_columns(&vectors, &descending)))
}

/// A copy of the columns with these indices.
pub(super) fn chosen_columns(matrix: &Matrix, indices: &[usize]) -> Matrix {
    let mut chosen = Matrix::zeros(matrix.rows(), indices.len());
    for (place, &index) in indices.iter().enumerate() {
        (chosen.column_mut(place)).copy_from_slice(matrix.column(index));
    }
    chosen
}

/// `shapesᵀ vector`: the product of each column with a vector.
pub(super) fn column_products(shapes: &Matrix, vector: &[f64]) -> Vec<f64> {
    let column = granule_dense::View::from_rows(vector, 1, vector.len()).transposed();
    shapes.transposed().times(column).column(0).to_vec()
}

/// `Ψᵀf`: the generalised force on each column of `shapes`, from a force on each particle.
pub(super) fn restricted(shapes: &Matrix, forces: &[DVec3]) -> Vec<f64> {
    let components = Vec::from_iter(forces.iter().flat_map(DVec3::to_array));
    column_products(shapes, &components)
}

/// One particle's three entries of a column.
#[inline]
pub(super) fn vector(matrix: &Matrix, particle: usize, column: usize) -> DVec3 {
    DVec3::from_slice(&matrix.column(column)[3 * particle..])
}

/// Builds a matrix from the vector of each particle in each column.
pub(super) fn from_columns(
    particles: usize,
    columns: usize,
    mut vector: impl FnMut(usize, usize) -> DVec3,
) -> Matrix {
    let mut matrix = Matrix::zeros(3 * particles, columns);
    for column in 0..columns {
        let (entries, _) = matrix.column_mut(column).as_chunks_mut();
        for (particle, entry) in entries.iter_mut().enumerate() {
            *entry = vector(particle, column).to_array();
        }
    }
    matrix
}

/// Lists the first particle's vector in every column, then the second particle's, and so on.
pub(super) fn by_particle(matrix: &Matrix) -> Vec<DVec3> {
    let columns = matrix.columns();
    (0..matrix.rows() / 3 * columns)
        .map(|index| vector(matrix, index / columns, index % columns))
        .collect()
}

pub(super) fn by_rows(matrix: &Matrix) -> Vec<f64> {
    (0..matrix.rows())
        .flat_map(|row| (0..matrix.columns()).map(move |column| matrix[(row, column)]))
        .collect()
}

/// The dot product. It is formed in eight partial sums, so that it vectorises.
pub(super) fn dot(first: &[f64], second: &[f64]) -> f64 {
    let (first, first_rest) = first.as_chunks::<8>();
    let (second, second_rest) = second.as_chunks::<8>();
    let mut sums = [0.0; 8];
    for (first, second) in first.iter().zip(second) {
        (0..8).for_each(|lane| sums[lane] += first[lane] * second[lane]);
    }
    let rest = first_rest.iter().zip(second_rest).map(|(a, b)| a * b);
    sums.into_iter().chain(rest).sum()
}

pub(super) fn add(sum: &mut [f64], factor: f64, other: &[f64]) {
    (sum.iter_mut().zip(other)).for_each(|(sum, other)| *sum += factor * other);
}
