//! Dense `f64` matrices for training reduced models: products, and the eigenvalues of a symmetric matrix.
//!
//! The arithmetic is faer's. Nothing here is generic, so faer's kernels are compiled once. Everything runs on the
//! calling thread, because the rounding of faer's threaded products depends on the number of threads.
//!
//! ```
//! use granule_dense::View;
//!
//! let samples = View::from_rows(&[1.0, 2.0, 2.0, 1.0], 2, 2);
//! let (values, vectors) = samples.transposed().times(samples).symmetric_eigen().unwrap();
//! assert!((values[0] - 1.0).abs() < 1e-12 && (values[1] - 9.0).abs() < 1e-12);
//! assert!((vectors[(0, 1)] - vectors[(1, 1)]).abs() < 1e-12);
//! ```

use std::ops::{Index, IndexMut};

use faer::diag::Diag;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{ComputeEigenvectors, self_adjoint_evd, self_adjoint_evd_scratch};
use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatRef, Par};

/// A matrix that is stored by columns and indexed by `(row, column)`. An index out of range panics.
#[derive(Clone, Debug)]
pub struct Matrix(Mat<f64>);

/// A borrowed matrix, as a factor of a product.
#[derive(Clone, Copy, Debug)]
pub struct View<'a>(MatRef<'a, f64>);

impl Matrix {
    /// A matrix of zeros.
    pub fn zeros(rows: usize, columns: usize) -> Self {
        Self(Mat::zeros(rows, columns))
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.0.nrows()
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.0.ncols()
    }

    /// The entries of one column.
    #[inline]
    pub fn column(&self, column: usize) -> &[f64] {
        self.0.col_as_slice(column)
    }

    /// The entries of one column, for writing.
    #[inline]
    pub fn column_mut(&mut self, column: usize) -> &mut [f64] {
        self.0.col_as_slice_mut(column)
    }

    /// Borrows the whole matrix.
    pub fn view(&self) -> View<'_> {
        View(self.0.as_ref())
    }

    /// Borrows the transpose.
    pub fn transposed(&self) -> View<'_> {
        self.view().transposed()
    }

    /// Adds `first × second` to this matrix. Panics if the three shapes do not fit.
    pub fn add_product(&mut self, first: View, second: View) {
        matmul(&mut self.0, Accum::Add, first.0, second.0, 1.0, Par::Seq);
    }

    /// The eigenvalues of a symmetric matrix in ascending order, and the matrix whose columns are their unit
    /// eigenvectors. Returns `None` if the iteration fails, as it does on overflow. Panics if the matrix is not square.
    pub fn symmetric_eigen(&self) -> Option<(Vec<f64>, Self)> {
        let (size, wanted, tuning) = (self.rows(), ComputeEigenvectors::Yes, Default::default());
        let (mut values, mut vectors) = (Diag::zeros(size), Mat::zeros(size, size));
        let needed = self_adjoint_evd_scratch::<f64>(size, wanted, Par::Seq, tuning);
        let mut scratch = MemBuffer::new(needed);
        let (stack, columns) = (MemStack::new(&mut scratch), Some(vectors.as_mut()));
        let matrix = self.0.as_ref();
        self_adjoint_evd(matrix, values.as_mut(), columns, Par::Seq, stack, tuning).ok()?;
        let values = (0..size).map(|index| values[index]).collect();
        Some((values, Self(vectors)))
    }
}

impl Index<(usize, usize)> for Matrix {
    type Output = f64;
    #[inline]
    fn index(&self, entry: (usize, usize)) -> &f64 {
        &self.0[entry]
    }
}

impl IndexMut<(usize, usize)> for Matrix {
    #[inline]
    fn index_mut(&mut self, entry: (usize, usize)) -> &mut f64 {
        &mut self.0[entry]
    }
}

impl<'a> View<'a> {
    /// Views a slice as a matrix that is stored by rows. Panics unless it has `rows × columns` entries.
    pub fn from_rows(entries: &'a [f64], rows: usize, columns: usize) -> Self {
        Self(MatRef::from_row_major_slice(entries, rows, columns))
    }

    /// The transpose.
    pub fn transposed(self) -> Self {
        Self(self.0.transpose())
    }

    /// The first `count` columns. Panics if there are fewer.
    pub fn first_columns(self, count: usize) -> Self {
        Self(self.0.subcols(0, count))
    }

    /// The product `self × other`. Panics if the shapes do not fit.
    pub fn times(self, other: View) -> Matrix {
        let mut product = Matrix::zeros(self.0.nrows(), other.0.ncols());
        product.add_product(self, other);
        product
    }
}
