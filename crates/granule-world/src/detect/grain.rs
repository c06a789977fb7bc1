//! What a contact needs to know of a particle, and turning eight of those into columns.

use fearless_simd::{Simd, f64x8, prelude::*};
use glam::DVec3;

/// One side of a contact, in one cache line and one vector.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(crate) struct Grain(pub [f64; 8]);

impl Grain {
    #[inline(always)]
    pub fn new(position: DVec3, velocity: DVec3, radius: f64, inverse_mass: f64) -> Self {
        let ([x, y, z], [u, v, w]) = (position.to_array(), velocity.to_array());
        Self([x, y, z, u, v, w, radius, inverse_mass])
    }

    #[inline(always)]
    pub fn position(&self) -> DVec3 {
        DVec3::new(self.0[0], self.0[1], self.0[2])
    }

    /// At the start of the step.
    #[inline(always)]
    pub fn velocity(&self) -> DVec3 {
        DVec3::new(self.0[3], self.0[4], self.0[5])
    }

    #[inline(always)]
    pub fn radius(&self) -> f64 {
        self.0[6]
    }

    /// Zero if its motion is prescribed.
    #[inline(always)]
    pub fn inverse_mass(&self) -> f64 {
        self.0[7]
    }

    /// 1 if gravity changes its velocity, else 0.
    #[inline(always)]
    pub fn falls(&self) -> f64 {
        if self.inverse_mass() > 0.0 { 1.0 } else { 0.0 }
    }

    #[inline(always)]
    pub fn vector<S: Simd>(&self, simd: S) -> f64x8<S> {
        f64x8::from_slice(simd, &self.0)
    }
}

/// Grains by component, so that the compiler can vectorise a plain loop over their lanes.
#[repr(align(64))]
pub(crate) struct Columns<const LANES: usize>([[f64; LANES]; 8]);

impl<const LANES: usize> Columns<LANES> {
    /// `vector` gives each lane's eight numbers. `LANES` is a multiple of eight.
    #[inline(always)]
    pub fn new<S: Simd>(simd: S, vector: impl Fn(usize) -> f64x8<S>) -> Self {
        let mut columns = [[0.0; LANES]; 8];
        for start in (0..LANES).step_by(8) {
            let mut rows = [f64x8::splat(simd, 0.0); 8];
            for (lane, row) in rows.iter_mut().enumerate() {
                *row = vector(start + lane);
            }
            // Three perfect shuffles of 64 numbers transpose them.
            for _ in 0..3 {
                let before = rows;
                for row in 0..4 {
                    (rows[2 * row], rows[2 * row + 1]) = before[row].interleave(before[row + 4]);
                }
            }
            for (column, row) in columns.iter_mut().zip(rows) {
                row.store_slice(&mut column[start..][..8]);
            }
        }
        Self(columns)
    }

    #[inline(always)]
    pub fn lane(&self, lane: usize) -> Grain {
        let [x, y, z, u, v, w, radius, inverse_mass] = &self.0;
        Grain([
            x[lane],
            y[lane],
            z[lane],
            u[lane],
            v[lane],
            w[lane],
            radius[lane],
            inverse_mass[lane],
        ])
    }
}
