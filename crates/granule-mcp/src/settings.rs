//! How to solve.

use fearless_simd::Level;

/// When to stop, and which solver to use.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SolverSettings {
    /// Stop when a sweep changes the impulses by less than this share of their size. Both are measured by the kinetic
    /// energy that they would give the two sides of each contact, so the figure does not depend on units or scale.
    pub tolerance: f64,
    /// Stop after this many sweeps in any case.
    pub max_sweeps: u32,
    /// Extrapolate between sweeps, rescale the load as a whole now and then, and sweep at least as often as that load
    /// has layers to cross. Without this the solver is plain projected Gauss-Seidel.
    pub accelerate: bool,
    /// The tolerance of a [second stage](crate::Problem::has_second_stage), as a multiple of the first's. 1 by default.
    pub second_looseness: f64,
    /// Which of the solvers to use.
    pub backend: Backend,
}

impl Default for SolverSettings {
    fn default() -> Self {
        Self {
            tolerance: 2e-3,
            max_sweeps: 400,
            accelerate: true,
            second_looseness: 1.0,
            backend: Backend::Simd(SimdLevel::best()),
        }
    }
}

/// An implementation of projected Gauss-Seidel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// Vectorised and threaded, in `f32`. The result has the same bits at every level and thread count.
    Simd(SimdLevel),
    /// One contact at a time in the order given, in `f64`, on one thread.
    Reference,
}

/// An instruction set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SimdLevel {
    /// Four lanes, with whatever every processor of the build's target has.
    Portable,
    /// Four lanes on 64-bit Arm.
    Neon,
    /// Eight lanes on x86-64.
    Avx2,
    /// Sixteen lanes on x86-64 (Ice Lake, Zen 4 and later).
    Avx512,
}

impl SimdLevel {
    /// The levels that this processor has, slowest first.
    pub fn available() -> Vec<Self> {
        [Self::Portable, Self::Neon, Self::Avx2, Self::Avx512]
            .into_iter()
            .filter(|level| level.is_available())
            .collect()
    }

    /// The fastest level that this processor has.
    pub fn best() -> Self {
        Self::available().pop().unwrap_or(Self::Portable)
    }

    /// The level's name in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Portable => "portable",
            Self::Neon => "neon",
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
        }
    }

    /// The token with which `fearless_simd` runs code at this level, or at the portable one if the processor lacks it.
    // Hidden because its type is `fearless_simd`'s, whose version may rise in any release.
    #[doc(hidden)]
    pub fn instructions(self) -> Level {
        #[cfg(target_arch = "x86_64")]
        match (self, Level::new().as_avx512(), Level::new().as_avx2()) {
            (Self::Avx512, Some(simd), _) => return Level::Avx512(simd),
            (Self::Avx2, _, Some(simd)) => return Level::Avx2(simd),
            _ => {}
        }
        Level::baseline()
    }

    pub(crate) fn is_available(self) -> bool {
        match (self, Level::new()) {
            (Self::Portable, _) => true,
            #[cfg(target_arch = "aarch64")]
            (Self::Neon, level) => level.as_neon().is_some(),
            #[cfg(target_arch = "x86_64")]
            (Self::Avx2, level) => level.as_avx2().is_some(),
            #[cfg(target_arch = "x86_64")]
            (Self::Avx512, level) => level.as_avx512().is_some(),
            _ => false,
        }
    }
}
