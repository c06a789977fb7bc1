//! A piece's characteristic functions, by the method of snapshots (Glösmann, section 3).
//!
//! They are taken about the state of rest and not the mean, so that no amplitude means no displacement, and they are
//! orthonormal in the mass, so that the reduced mass is the identity.

use glam::DVec3;

use super::dense::{Matrix, add, dot, eigen, from_columns};
use super::history::Part;
use crate::error::{KltError, require};

/// The most modes of a piece.
const MOST_MODES: usize = 2000;

/// Eigenvalues below this share of the sum are the rounding of snapshots in single precision.
const NOISE: f64 = 1e-14;

/// The decomposition of a piece's motion.
pub(super) struct Spectrum {
    /// The eigenvalues over their sum, greatest first.
    pub shares: Vec<f64>,
    /// The columns `√M u`, and the combination of them that makes each mode.
    snapshots: Matrix,
    combinations: Matrix,
}

impl Spectrum {
    /// Decomposes a piece's snapshots. Returns `None` if the piece never moves.
    pub fn new(part: &Part) -> Result<Option<Self>, KltError> {
        let snapshots = weighted_snapshots(part);
        if snapshots.columns() == 0 {
            return Ok(None);
        }
        let (values, combinations) = eigen(&snapshots.transposed().times(snapshots.view()))?;
        let total: f64 = values.iter().sum();
        let shares = values.iter().map(|value| value / total);
        Ok(Some(Self {
            shares: shares.take_while(|&share| share > NOISE).collect(),
            snapshots,
            combinations,
        }))
    }

    /// The fewest modes whose eigenvalues make up this share of the sum.
    pub fn holding(&self, share: f64) -> usize {
        let shares = self.shares.iter();
        let sums = shares.scan(0.0, |sum, value| Some(std::mem::replace(sum, *sum + value)));
        sums.take_while(|&before| before < share).count()
    }

    /// The first modes as columns, or all that the piece has.
    pub fn basis(&self, part: &Part, count: usize) -> Result<Matrix, KltError> {
        let axes = part.history.unknowns.body.axes();
        let count = count.min(axes.len() * part.particles.len());
        let limit = format!("a piece can have at most {MOST_MODES} modes");
        require(count <= MOST_MODES, &limit)?;
        let combinations = (self.combinations.view()).first_columns(count.min(self.shares.len()));
        let found = self.snapshots.view().times(combinations);
        let mut basis = orthonormal(&found, count, axes);
        for mode in 0..count {
            for (index, entry) in basis.column_mut(mode).iter_mut().enumerate() {
                *entry /= part.mass(index / 3).sqrt();
            }
        }
        Ok(basis)
    }
}

/// The columns `√M u` of the runs that move the piece, with each run scaled to a sum of squares of 1.
fn weighted_snapshots(part: &Part) -> Matrix {
    let roots = Vec::from_iter((0..part.particles.len()).map(|row| part.mass(row).sqrt()));
    let entry = |displacements: &[DVec3], row: usize| {
        displacements[part.particles[row] as usize] * roots[row]
    };
    let mut columns = Vec::new();
    for snapshots in &part.history.runs {
        let sizes = snapshots.iter().flat_map(|snapshot| {
            (0..roots.len()).map(|row| entry(&snapshot.displacements, row).length_squared())
        });
        let size: f64 = sizes.sum();
        if size.is_normal() {
            let scale = size.sqrt().recip();
            columns.extend(snapshots.iter().map(|now| (&now.displacements, scale)));
        }
    }
    from_columns(roots.len(), columns.len(), |row, column| {
        entry(columns[column].0, row) * columns[column].1
    })
}

/// `count` orthonormal columns from those of `found`, by Gram and Schmidt's procedure applied twice. If they span too
/// few directions, unit vectors along `axes` fill the rest.
fn orthonormal(found: &Matrix, count: usize, axes: &[usize]) -> Matrix {
    let (size, mut filled) = (found.rows(), 0);
    let mut basis = Matrix::zeros(size, count);
    let unit = |index: usize| Vec::from_iter((0..size).map(|other| f64::from(other == index)));
    let coordinates = (0..size).filter(|index| axes.contains(&(index % 3)));
    let modes = (0..found.columns()).map(|mode| found.column(mode).to_vec());
    for mut column in modes.chain(coordinates.map(unit)) {
        if filled == count {
            break;
        }
        let before = dot(&column, &column).sqrt();
        for mode in (0..filled).chain(0..filled) {
            let earlier = basis.column(mode);
            let overlap = dot(&column, earlier);
            add(&mut column, -overlap, earlier);
        }
        let length = dot(&column, &column).sqrt();
        if length > 1e-4 * before {
            add(basis.column_mut(filled), length.recip(), &column);
            filled += 1;
        }
    }
    basis
}
