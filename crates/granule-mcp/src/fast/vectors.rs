//! Three-dimensional arithmetic across lanes.

use std::ops::{Add, Sub};

use fearless_simd::prelude::*;

use super::lanes::Lanes;
use crate::rows::Row;

/// One three-dimensional vector in each lane.
#[derive(Clone, Copy)]
pub(super) struct Vectors<L: Lanes> {
    pub x: L::Vector,
    pub y: L::Vector,
    pub z: L::Vector,
}

impl<L: Lanes> Add for Vectors<L> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y, self.z + other.z)
    }
}

impl<L: Lanes> Sub for Vectors<L> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y, self.z - other.z)
    }
}

impl<L: Lanes> Vectors<L> {
    #[inline(always)]
    pub fn new(x: L::Vector, y: L::Vector, z: L::Vector) -> Self {
        Self { x, y, z }
    }
    #[inline(always)]
    pub fn scaled(self, factor: L::Vector) -> Self {
        Self::new(self.x * factor, self.y * factor, self.z * factor)
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> L::Vector {
        self.x * other.x + self.y * other.y + self.z * other.z
    }

    #[inline(always)]
    pub fn cross(self, other: Self) -> Self {
        Self::new(
            self.y * other.z - self.z * other.y,
            self.z * other.x - self.x * other.z,
            self.x * other.y - self.y * other.x,
        )
    }
}

/// The settings of one sweep. It extrapolates from stored impulse number `current`, and writes the result to the other.
#[derive(Clone, Copy)]
pub(super) struct Sweep {
    pub extrapolation: f32,
    pub has_fixed_bounds: bool,
    pub current: usize,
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
    pub fn load3(self, [x, y, z]: &[Row; 3]) -> Vectors<L> {
        Vectors::new(self.load(x), self.load(y), self.load(z))
    }

    #[inline(always)]
    pub fn store3(self, rows: &mut [Row; 3], vectors: Vectors<L>) {
        self.store(&mut rows[0], vectors.x);
        self.store(&mut rows[1], vectors.y);
        self.store(&mut rows[2], vectors.z);
    }

    #[inline(always)]
    pub fn add(self, row: &mut Row, vector: L::Vector) {
        self.store(row, self.load(row) + vector);
    }

    /// `y + β (y - y_previous)`, from the impulses of the last two sweeps.
    #[inline(always)]
    pub fn extrapolate(self, history: &[[Row; 3]; 2], sweep: Sweep) -> Vectors<L> {
        let latest = self.load3(&history[sweep.current & 1]);
        latest
            + (latest - self.load3(&history[!sweep.current & 1]))
                .scaled(self.splat(sweep.extrapolation))
    }
}
