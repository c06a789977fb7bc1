//! What detection needs to know of a particle.

use fearless_simd::{Simd, f64x8, prelude::*};
use glam::DVec3;

/// A particle at the start of a step, packed into one cache line and one SIMD vector. A list of them is searched fastest
/// when it is in [spatial order](crate::SpatialOrder).
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub struct SortedParticle(pub(crate) [f64; 8]);

impl SortedParticle {
    /// A particle with these values.
    #[inline(always)]
    pub fn new(position: DVec3, velocity: DVec3, radius: f64, inverse_mass: f64) -> Self {
        let ([x, y, z], [u, v, w]) = (position.to_array(), velocity.to_array());
        Self([x, y, z, u, v, w, radius, inverse_mass])
    }

    /// Its centre, in m.
    #[inline(always)]
    pub fn position(&self) -> DVec3 {
        DVec3::new(self.0[0], self.0[1], self.0[2])
    }

    /// Its velocity before the step, in m/s.
    #[inline(always)]
    pub fn velocity(&self) -> DVec3 {
        DVec3::new(self.0[3], self.0[4], self.0[5])
    }

    /// Its radius, in m.
    #[inline(always)]
    pub fn radius(&self) -> f64 {
        self.0[6]
    }

    /// The inverse of its mass, in 1/kg. It is zero if the particle's motion is prescribed.
    #[inline(always)]
    pub fn inverse_mass(&self) -> f64 {
        self.0[7]
    }

    /// Whether forces can change its velocity.
    #[inline(always)]
    pub fn is_dynamic(&self) -> bool {
        self.inverse_mass() > 0.0
    }

    #[inline(always)]
    pub(crate) fn vector<S: Simd>(&self, simd: S) -> f64x8<S> {
        f64x8::from_slice(simd, &self.0)
    }
}

/// Particles, with what is expected of their paths through a step. A bare list of them flies freely in straight lines.
pub trait Paths: Sync {
    /// The particles, to which the other methods give indices.
    fn particles(&self) -> &[SortedParticle];

    /// The velocity that would move a particle through the step if nothing touched it, in m/s.
    fn free_velocity(&self, index: usize) -> DVec3 {
        self.particles()[index].velocity()
    }

    /// Whether no contact supported a particle at the end of the last step.
    fn is_in_flight(&self, _index: usize) -> bool {
        true
    }

    /// Whether there is friction between a particle and the body with this number.
    fn has_friction(&self, _index: usize, _body: usize) -> bool {
        true
    }

    /// Whether a particle touches the body with this number at all.
    fn is_stopped_by(&self, _index: usize, _body: usize) -> bool {
        true
    }
}

impl Paths for [SortedParticle] {
    fn particles(&self) -> &[SortedParticle] {
        self
    }
}
