//! How much of the force the hybrid fails to follow, and what that does to the result.
//!
//! The residual `r` is the true force on the cluster particles less their mass times the hybrid's acceleration. Its
//! plain size says little, as most of it pulls against stiff neighbours and moves nothing. What counts is the
//! displacement `K⁻¹r` that it would cause. A model holds a few responses `K⁻¹g` to random loads, and the mean square of
//! their products with `r` is an unbiased estimate of that displacement's square. How much error follows from it
//! depends on the body, so training measures that on its own runs.

use glam::DVec3;

use crate::unknowns::Unknowns;

/// The number of those responses. The estimate is then within about a fifth.
pub(crate) const PROBES: usize = 16;

/// A missing displacement shifts the frequencies, so after this many radians of vibration the error grows with them.
const SETTLING: f64 = 4.0;

/// The estimated error up to which a model is trusted. Estimates for unseen motions tend to be high.
const TRUSTED: f64 = 0.07;

/// The monitor's verdict on a run so far.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Trust {
    /// The rms displacement that the force outside the basis would cause, over the body's own.
    pub outside_basis: f64,
    /// What that makes of the rms error over the rms displacement. It is rough, and at most 1.
    pub estimated_error: f64,
    /// The time from which that has been above 7%, in s, if it is now.
    pub lost_at: Option<f64>,
}

/// What a model knows for its monitor.
#[derive(Clone, Debug, Default, PartialEq, serde::Deserialize, serde::Serialize)]
pub(crate) struct Gauge {
    /// Each particle's responses.
    #[serde(skip)]
    pub probes: Vec<[DVec3; PROBES]>,
    /// The true error of the runs of training over what is estimated with a factor of 1.
    pub factor: f64,
}

impl Gauge {
    /// The square of `K⁻¹` times a load on the cluster.
    fn response(&self, unknowns: &Unknowns, load: impl Fn(usize) -> DVec3) -> f64 {
        let mut products = [0.0; PROBES];
        for (particle, ..) in unknowns.modal_rows() {
            let load = load(particle);
            (products.iter_mut().zip(&self.probes[particle]))
                .for_each(|(product, probe)| *product += probe.dot(load));
        }
        // The bound keeps the sums finite for a body that has flown apart.
        (products
            .iter()
            .map(|product| product * product)
            .sum::<f64>()
            / PROBES as f64)
            .min(1e100)
    }
}

/// A hybrid at one moment, particle by particle.
pub(crate) struct Moment {
    pub time: f64,
    /// The displacements, the velocities, and the accelerations without damping.
    pub motion: [Vec<DVec3>; 3],
    /// Of every pair.
    pub forces: Vec<DVec3>,
}

#[derive(Debug, Default)]
pub(crate) struct Monitor {
    gauge: Gauge,
    /// The mean square of the vibration that the first velocities lost in their projection.
    lost_vibration: f64,
    pub sums: Sums,
}

/// Sums of squares in the mass, over the checks so far.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sums {
    /// Of the missing displacement, and of the lost vibration.
    missing: f64,
    lost: f64,
    displacements: f64,
    velocities: f64,
    /// The time over which errors have added up.
    memory: f64,
    lost_at: Option<f64>,
}

impl Monitor {
    /// `kept` are the first velocities as the hybrid has them.
    pub fn new(gauge: Gauge, unknowns: &Unknowns, kept: &[DVec3]) -> Self {
        let body = &unknowns.body;
        let lost = |particle: usize| body.velocities[particle] - kept[particle];
        let size: f64 = (unknowns.modal_rows())
            .map(|(particle, ..)| body.masses[particle] * lost(particle).length_squared())
            .sum();
        // A vibration's amplitude is `K^-1/2` times its momentum, which lies halfway between the identity and `K⁻¹`.
        let response = gauge.response(unknowns, |particle| lost(particle) * body.masses[particle]);
        Self {
            gauge,
            lost_vibration: 0.5 * (size * response).sqrt(),
            sums: Sums::default(),
        }
    }

    pub fn add(&mut self, unknowns: &Unknowns, now: &Moment) {
        let (body, [displacements, velocities, accelerations]) = (&unknowns.body, &now.motion);
        let size = |vectors: &[DVec3]| {
            (vectors.iter().zip(&body.masses))
                .map(|(vector, mass)| mass * vector.length_squared())
                .sum::<f64>()
        };
        let residual = |particle: usize| {
            now.forces[particle] + (body.gravity - accelerations[particle]) * body.masses[particle]
        };
        let sums = &mut self.sums;
        sums.missing += self.gauge.response(unknowns, residual);
        sums.lost += self.lost_vibration * libm::exp(-body.damping * now.time);
        sums.displacements += size(displacements);
        sums.velocities += size(velocities);
        sums.memory = now.time.min(2.0 / body.damping);
        self.sums.lost_at =
            (self.trust().estimated_error > TRUSTED).then(|| self.sums.lost_at.unwrap_or(now.time));
    }

    pub fn trust(&self) -> Trust {
        let Sums {
            missing,
            lost,
            displacements,
            velocities,
            memory,
            lost_at,
        } = self.sums;
        let share =
            |sum: f64| (sum / (displacements + missing + lost).max(f64::MIN_POSITIVE)).sqrt();
        let drift = self.gauge.factor * (share(velocities) * memory / SETTLING).max(1.0);
        Trust {
            outside_basis: share(missing),
            estimated_error: (share(missing) * drift).hypot(share(lost)).min(1.0),
            lost_at,
        }
    }
}

impl Sums {
    pub const NUMBERS: usize = 6;

    pub fn to_numbers(self) -> [f64; Self::NUMBERS] {
        [
            self.missing,
            self.lost,
            self.displacements,
            self.velocities,
            self.memory,
            self.lost_at.unwrap_or(-1.0),
        ]
    }

    pub fn from_numbers(
        [missing, lost, displacements, velocities, memory, lost_at]: [f64; Self::NUMBERS],
    ) -> Self {
        Self {
            missing,
            lost,
            displacements,
            velocities,
            memory,
            lost_at: (lost_at >= 0.0).then_some(lost_at),
        }
    }
}
