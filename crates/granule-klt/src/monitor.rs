//! How much of the force the hybrid fails to follow, and what that does to the result.
//!
//! The residual `r` is the true force on the cluster particles less their mass times the hybrid's acceleration. Its
//! plain size says little, as most of it pulls against stiff neighbours and moves nothing. What counts is the
//! displacement `K⁻¹r` that it would cause, and the energy `rᵀK⁻¹r` that the body would shed by that, for lack of which
//! it is too stiff. A model holds a few responses to random loads, and the mean squares of their products with `r` are
//! unbiased estimates of both. How much error follows from each depends on the body, so training measures that on its
//! own runs.

use glam::DVec3;

use crate::unknowns::Unknowns;
use crate::{Body, Survey};

/// The number of responses to random loads that a model holds. The estimate is then within about a fifth.
pub(crate) const PROBES: usize = 16;

/// Each particle's displacement in each of those responses.
pub(crate) type Probes = Vec<[DVec3; PROBES]>;

/// The missing motions shift the body's frequencies, so after this many radians of vibration the error grows with time.
const SETTLING: f64 = 4.0;

/// The range of an estimator's factors. Outside it, the error of training has other causes than the basis.
const FACTORS: [f64; 2] = [0.02, 3.0];

/// The estimated error up to which a model is trusted. Estimates for unseen motions tend to be high.
const TRUSTED: f64 = 0.07;

/// A hybrid rings if its rms force on the supports is this many times the full model's. The checks of a run give each to a fifth.
const RINGING: f64 = 1.5;

/// The monitor's verdict on a run so far.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Trust {
    /// The rms displacement that the force outside the basis would cause, over the body's rms displacement.
    pub outside_basis: f64,
    /// The hybrid's estimated rms error over the rms displacement. It is rough, and at most 1.
    pub estimated_error: f64,
    /// If the estimated error is above 7% now, the time since which it has been, in s.
    pub lost_at: Option<f64>,
    /// If the hybrid of a lone body rang against its supports in training, how many times too great its rms force on them was.
    /// A drive that starts abruptly sends waves through the full body, and a few modes cannot carry those away.
    pub ringing: Option<f64>,
}

/// What a model holds for estimating its error in a run.
#[derive(Clone, Debug, Default, PartialEq, serde::Deserialize, serde::Serialize)]
pub(crate) struct Estimator {
    /// The responses that estimate the missing displacement, and those that estimate the energy that would be shed.
    #[serde(skip)]
    pub probes: [Probes; 2],
    /// The true error in training over each of the two [`Indicators::shares`], as a geometric mean of the runs.
    pub factors: [f64; 2],
    /// The greatest [`Indicators::amplitude`] in training.
    pub amplitude: f64,
    /// The greatest [`Indicators::support_ratio`] in training.
    #[serde(default)]
    pub support_ratio: f64,
}

/// What the monitor has measured of a run, before calibration.
pub(crate) struct Indicators {
    /// The missing displacement's share of the motion, and the locked energy's share of the energy. Both are scaled up
    /// with the radians of vibration so far.
    shares: [f64; 2],
    /// The mass-weighted rms displacement.
    amplitude: f64,
    /// The hybrid's rms force on the supports over the full model's. Only training knows it, and it is otherwise zero.
    pub support_ratio: f64,
}

impl Estimator {
    pub fn new(probes: [Probes; 2]) -> Self {
        Self {
            probes,
            factors: [1.0; 2],
            amplitude: 0.0,
            support_ratio: 0.0,
        }
    }

    /// Sets the factors from the true error and the indicators of each run of training.
    pub fn calibrate(&mut self, runs: &[(f64, Indicators)]) {
        self.factors = [0, 1].map(|share| {
            let logarithms = (runs.iter())
                .map(|(error, indicators)| libm::log(error / indicators.shares[share]));
            let logarithms = Vec::from_iter(logarithms.filter(|logarithm| logarithm.is_finite()));
            let mean = logarithms.iter().sum::<f64>() / logarithms.len().max(1) as f64;
            libm::exp(mean).clamp(FACTORS[0], FACTORS[1])
        });
        self.amplitude = runs.iter().map(|run| run.1.amplitude).fold(0.0, f64::max);
        self.support_ratio = (runs.iter().map(|run| run.1.support_ratio)).fold(0.0, f64::max);
    }

    /// The estimated error. A factor below 1 says that an indicator was mostly harmless ringing in training. Larger
    /// motions lock instead, so such a factor fades to 1 at twice the amplitude of training. Beyond that the locked
    /// energy counts in proportion to the amplitude, up to the greatest factor.
    fn error(&self, indicators: &Indicators) -> f64 {
        let excess = indicators.amplitude / self.amplitude.max(f64::MIN_POSITIVE);
        let validity = (2.0 - excess).clamp(0.0, 1.0);
        let [missing, mut locked] =
            (self.factors).map(|factor| factor.max(libm::pow(factor, validity)));
        if excess > 2.0 {
            locked = locked.max((0.5 * excess).min(FACTORS[1]));
        }
        (missing * indicators.shares[0]).max(locked * indicators.shares[1])
    }

    /// The square of the displacement that a load on the cluster causes, and twice its energy.
    fn response(&self, unknowns: &Unknowns, load: impl Fn(usize) -> DVec3) -> [f64; 2] {
        self.probes.each_ref().map(|probes| {
            let mut products = [0.0; PROBES];
            for (particle, ..) in unknowns.modal_rows() {
                let load = load(particle);
                (products.iter_mut().zip(&probes[particle]))
                    .for_each(|(product, probe)| *product += probe.dot(load));
            }
            let squares: f64 = products.iter().map(|product| product * product).sum();
            // The bound keeps the sums finite for a body that has flown apart.
            (squares / PROBES as f64).min(1e100)
        })
    }
}

/// The rate at which contacts calm a body's ringing, in 1/s. It is their mean force over the body's momentum, as for dry
/// friction, and at most the `frequency` of its motion in rad/s.
///
/// The `impulses` are those on each particle in so many `seconds`, and `speeds` is the mean of `Σ m v²`.
pub(crate) fn contact_damping(
    body: &Body,
    impulses: &[DVec3],
    seconds: f64,
    speeds: f64,
    frequency: f64,
) -> f64 {
    let held = body.held();
    let on_body = (impulses.iter().zip(held)).filter(|(_, is_held)| !is_held);
    let impulse: f64 = on_body.map(|(impulse, _)| impulse.length()).sum();
    let momentum = (body.masses.iter().sum::<f64>() * speeds).sqrt();
    (impulse / (seconds * momentum).max(f64::MIN_POSITIVE)).min(frequency)
}

/// A hybrid at one moment, particle by particle.
pub(crate) struct Moment {
    pub time: f64,
    pub displacements: Vec<DVec3>,
    pub velocities: Vec<DVec3>,
    /// The accelerations without damping.
    pub accelerations: Vec<DVec3>,
    pub survey: Survey,
}

impl Moment {
    /// The true force on a particle, less its mass times the hybrid's acceleration, in N.
    pub fn residual(&self, body: &Body, particle: usize) -> DVec3 {
        self.survey.forces[particle]
            + (body.gravity - self.accelerations[particle]) * body.masses[particle]
    }
}

#[derive(Debug, Default)]
pub(crate) struct Monitor {
    estimator: Estimator,
    /// The mean square of the vibration that was lost when the initial velocities were projected on the modes.
    lost_vibration: f64,
    pub sums: Sums,
}

/// Mass-weighted sums of squares, over the checks so far.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sums {
    checks: f64,
    /// The sums for the missing displacement, and for the lost vibration.
    missing: f64,
    lost: f64,
    displacements: f64,
    velocities: f64,
    /// Twice the energy that the body would shed if it could follow the residual, and twice the energy that it has.
    locked: f64,
    energy: f64,
    /// The time over which errors have added up, in s. Damping limits it.
    memory: f64,
    lost_at: Option<f64>,
}

impl Monitor {
    /// Starts to monitor a run. `kept` are the initial velocities after their projection on the modes.
    pub fn new(estimator: Estimator, unknowns: &Unknowns, kept: &[DVec3]) -> Self {
        let body = &unknowns.body;
        let lost = |particle: usize| body.velocities[particle] - kept[particle];
        // An impulse starts a vibration with the amplitude `K^-1/2` times it.
        let [_, amplitude] =
            estimator.response(unknowns, |particle| lost(particle) * body.masses[particle]);
        Self {
            estimator,
            lost_vibration: 0.5 * amplitude,
            sums: Sums::default(),
        }
    }

    /// The mean of `Σ m v²` over the checks so far.
    pub fn mean_speeds(&self) -> f64 {
        self.sums.velocities / self.sums.checks.max(1.0)
    }

    /// Adds a check. `calming` is the [`contact_damping`], which shortens the time over which errors add up.
    pub fn add(&mut self, unknowns: &Unknowns, now: &Moment, calming: f64) {
        let body = &unknowns.body;
        let size = |vectors: &[DVec3]| {
            (vectors.iter().zip(&body.masses))
                .map(|(vector, mass)| mass * vector.length_squared())
                .sum::<f64>()
        };
        let residual = |particle: usize| now.residual(body, particle);
        let sums = &mut self.sums;
        let [missing, locked] = self.estimator.response(unknowns, residual);
        sums.checks += 1.0;
        sums.missing += missing;
        sums.locked += locked;
        sums.energy += 2.0 * (now.survey.kinetic_energy + now.survey.potential_energy.abs());
        sums.lost += self.lost_vibration * libm::exp(-body.damping * now.time);
        sums.displacements += size(&now.displacements);
        sums.velocities += size(&now.velocities);
        sums.memory = now.time.min(2.0 / (body.damping + calming));
        self.sums.lost_at =
            (self.trust().estimated_error > TRUSTED).then(|| self.sums.lost_at.unwrap_or(now.time));
    }

    pub fn indicators(&self) -> Indicators {
        let sums = &self.sums;
        let drift = (sums.share(sums.velocities) * sums.memory / SETTLING).max(1.0);
        let locked = sums.locked / (sums.energy + sums.locked).max(f64::MIN_POSITIVE);
        Indicators {
            shares: [sums.share(sums.missing) * drift, locked * drift],
            amplitude: (sums.displacements / sums.checks.max(1.0)).sqrt(),
            support_ratio: 0.0,
        }
    }

    pub fn trust(&self) -> Trust {
        let (sums, error) = (&self.sums, self.estimator.error(&self.indicators()));
        Trust {
            outside_basis: sums.share(sums.missing),
            estimated_error: error.hypot(sums.share(sums.lost)).min(1.0),
            lost_at: sums.lost_at,
            ringing: Some(self.estimator.support_ratio).filter(|ratio| *ratio > RINGING),
        }
    }
}

impl Sums {
    pub const NUMBERS: usize = 9;

    /// The root of `sum` over the sum for the whole motion, which includes what the hybrid lacks.
    fn share(&self, sum: f64) -> f64 {
        (sum / (self.displacements + self.missing + self.lost).max(f64::MIN_POSITIVE)).sqrt()
    }

    /// All fields but `lost_at`, in the order in which they are saved.
    fn saved(&mut self) -> [&mut f64; Self::NUMBERS - 1] {
        [
            &mut self.checks,
            &mut self.missing,
            &mut self.lost,
            &mut self.displacements,
            &mut self.velocities,
            &mut self.locked,
            &mut self.energy,
            &mut self.memory,
        ]
    }

    pub fn to_numbers(mut self) -> impl Iterator<Item = f64> {
        let saved = self.saved().map(|sum| *sum);
        saved.into_iter().chain([self.lost_at.unwrap_or(-1.0)])
    }

    pub fn from_numbers([saved @ .., lost_at]: [f64; Self::NUMBERS]) -> Self {
        let mut sums = Self {
            lost_at: (lost_at >= 0.0).then_some(lost_at),
            ..Self::default()
        };
        for (sum, number) in sums.saved().into_iter().zip(saved) {
            *sum = number;
        }
        sums
    }
}
