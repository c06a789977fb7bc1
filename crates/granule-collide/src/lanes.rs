//! Particles and contacts laid out by component, for loops that the compiler vectorises.

use fearless_simd::{Simd, f64x8, prelude::*};
use glam::DVec3;
use granule_geom::ContactGeometry;

use crate::{Rules, SortedParticle};

/// Particles by component, so that the compiler can vectorise a plain loop over their lanes.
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
    pub fn lane(&self, lane: usize) -> SortedParticle {
        let [x, y, z, u, v, w, radius, inverse_mass] = &self.0;
        SortedParticle([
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

/// The geometries of `LANES` contacts between particles, by component. `LANES` is a multiple of eight.
#[derive(Debug)]
pub struct GeometryLanes<const LANES: usize> {
    normal: [[f64; LANES]; 3],
    normal_turn: [[f64; LANES]; 3],
    /// The geometry's other fields, in the order of their declaration.
    scalars: [[f64; LANES]; 7],
    /// The radii of each contact's first and second particle, in m.
    pub radii: [[f64; LANES]; 2],
}

impl<const LANES: usize> GeometryLanes<LANES> {
    /// Works out [`Rules::between`] for the pair of particles that `sides` gives for each lane.
    #[inline(always)]
    pub fn new<S: Simd>(
        simd: S,
        rules: Rules,
        particles: &[SortedParticle],
        sides: impl Fn(usize) -> [usize; 2],
    ) -> Self {
        let firsts = Columns::<LANES>::new(
            simd,
            #[inline(always)]
            |lane| particles[sides(lane)[0]].vector(simd),
        );
        let seconds = Columns::<LANES>::new(
            simd,
            #[inline(always)]
            |lane| particles[sides(lane)[1]].vector(simd),
        );
        let zero = [0.0; LANES];
        let mut own = Self {
            normal: [zero; 3],
            normal_turn: [zero; 3],
            scalars: [zero; 7],
            radii: [zero; 2],
        };
        let [gap, separating, curvature, passing, left, radius, inverse] = &mut own.scalars;
        for lane in 0..LANES {
            let (first, second) = (firsts.lane(lane), seconds.lane(lane));
            let (geometry, [x, y, z]) = (rules.between(&first, &second), &mut own.normal);
            (x[lane], y[lane], z[lane]) = geometry.normal.into();
            let [x, y, z] = &mut own.normal_turn;
            (x[lane], y[lane], z[lane]) = geometry.normal_turn.into();
            (gap[lane], separating[lane]) = (geometry.gap, geometry.separating_speed);
            (curvature[lane], passing[lane]) = (geometry.curvature_gap, geometry.passing_speed);
            left[lane] = geometry.time_left;
            (radius[lane], inverse[lane]) = (geometry.radius, geometry.inverse_mass);
            (own.radii[0][lane], own.radii[1][lane]) = (first.radius(), second.radius());
        }
        own
    }

    /// The geometry in one lane.
    #[inline(always)]
    pub fn lane(&self, lane: usize) -> ContactGeometry {
        let vector = |[x, y, z]: &[[f64; LANES]; 3]| DVec3::new(x[lane], y[lane], z[lane]);
        let [gap, separating, curvature, passing, left, radius, inverse] = &self.scalars;
        let mut geometry = ContactGeometry::default();
        (geometry.normal, geometry.normal_turn) = (vector(&self.normal), vector(&self.normal_turn));
        (geometry.gap, geometry.separating_speed) = (gap[lane], separating[lane]);
        (geometry.curvature_gap, geometry.passing_speed) = (curvature[lane], passing[lane]);
        geometry.time_left = left[lane];
        (geometry.radius, geometry.inverse_mass) = (radius[lane], inverse[lane]);
        geometry
    }
}
