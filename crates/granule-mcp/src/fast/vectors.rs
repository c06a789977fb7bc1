//! Three-dimensional arithmetic across lanes.

use std::ops::{Add, Sub};

use fearless_simd::prelude::*;

use super::lanes::Lanes;
use super::passes::Sweep;
use crate::rows::Row;

/// One three-dimensional vector in each lane.
#[derive(Clone, Copy)]
pub(super) struct Vectors<L: Lanes>(pub L::Vector, pub L::Vector, pub L::Vector);

impl<L: Lanes> Add for Vectors<L> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1, self.2 + other.2)
    }
}

impl<L: Lanes> Sub for Vectors<L> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0, self.1 - other.1, self.2 - other.2)
    }
}

impl<L: Lanes> Vectors<L> {
    #[inline(always)]
    pub fn scaled(self, factor: L::Vector) -> Self {
        Self(self.0 * factor, self.1 * factor, self.2 * factor)
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> L::Vector {
        self.0 * other.0 + self.1 * other.1 + self.2 * other.2
    }

    #[inline(always)]
    pub fn cross(self, other: Self) -> Self {
        Self(
            self.1 * other.2 - self.2 * other.1,
            self.2 * other.0 - self.0 * other.2,
            self.0 * other.1 - self.1 * other.0,
        )
    }
}

/// The lanes of a batch that one vector covers.
#[derive(Clone, Copy)]
pub(super) struct Window<L> {
    pub lanes: L,
    pub start: usize,
}

impl<L: Lanes> Window<L> {
    #[inline(always)]
    pub fn splat(self, value: f32) -> L::Vector {
        L::Vector::splat(self.lanes.simd(), value)
    }

    #[inline(always)]
    pub fn load(self, row: &Row) -> L::Vector {
        L::Vector::from_slice(self.lanes.simd(), &row[self.start..][..L::COUNT])
    }

    #[inline(always)]
    pub fn store(self, row: &mut Row, vector: L::Vector) {
        vector.store_slice(&mut row[self.start..][..L::COUNT]);
    }

    #[inline(always)]
    pub fn load3(self, rows: &[Row; 3]) -> Vectors<L> {
        Vectors(
            self.load(&rows[0]),
            self.load(&rows[1]),
            self.load(&rows[2]),
        )
    }

    #[inline(always)]
    pub fn store3(self, rows: &mut [Row; 3], vectors: Vectors<L>) {
        self.store(&mut rows[0], vectors.0);
        self.store(&mut rows[1], vectors.1);
        self.store(&mut rows[2], vectors.2);
    }

    #[inline(always)]
    pub fn add(self, row: &mut Row, vector: L::Vector) {
        self.store(row, self.load(row) + vector);
    }

    /// The current entry of a history, moved on in the direction from the other entry.
    #[inline(always)]
    pub fn extrapolate(self, history: &[[Row; 3]; 2], sweep: Sweep) -> Vectors<L> {
        let latest = self.load3(&history[sweep.current & 1]);
        latest
            + (latest - self.load3(&history[!sweep.current & 1]))
                .scaled(self.splat(sweep.extrapolation))
    }
}
