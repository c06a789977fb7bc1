//! When to merge and when to split (Servin and Wang, Table 2).

use granule_geom::{GeomError, Region};

/// The rules of an [`Aggregates`](crate::Aggregates). The default needs no tuning.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// When particles join.
    pub merge: Merge,
    /// Split where something is about to strike (section 3.2.1).
    pub contacts: Option<ContactSplit>,
    /// Split what a solve in the background sets moving (section 3.2.2).
    pub trial: Option<Trial>,
    /// Regions in which no particle's centre stays merged (section 3.2.3).
    pub sensors: Vec<Region>,
    /// Merge only what saves work, and pause while merging costs more than it saves.
    pub economise: bool,
}

impl Default for Settings {
    fn default() -> Self {
        let (contacts, trial) = (Some(ContactSplit::default()), Some(Trial::default()));
        Self {
            merge: Merge::default(),
            contacts,
            trial,
            sensors: Vec::new(),
            economise: true,
        }
    }
}

/// Bounds on the relative motion at a contact: speeds, or their rates of change.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bounds {
    /// The bound on approach along the normal, in m/s or m/s².
    pub incident: f64,
    /// The bound on separation along the normal, in m/s or m/s².
    pub separating: f64,
    /// The bound on tangential slip, in m/s or m/s².
    pub tangential: f64,
    /// The bound on relative rotation, in rad/s or rad/s².
    pub rolling: f64,
}

impl Bounds {
    /// Bounds that nothing exceeds.
    pub const NONE: Self = Self::new(f64::INFINITY, f64::INFINITY, f64::INFINITY, f64::INFINITY);

    /// Bounds on closing, opening, slip and relative spin. Nothing exceeds one that is infinite.
    pub const fn new(incident: f64, separating: f64, tangential: f64, rolling: f64) -> Self {
        Self {
            incident,
            separating,
            tangential,
            rolling,
        }
    }
}

/// The conditions for joining (Eq. 26 to 28).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Merge {
    /// The bounds on a contact's relative velocity. When absent they follow from gravity, the step and the particles'
    /// size.
    pub velocity: Option<Bounds>,
    /// The bounds on that velocity's change in a step, divided by the step. When absent they are derived in the same
    /// way.
    pub acceleration: Option<Bounds>,
    /// The time, in longest steps, for which all of a particle's contacts must keep within both sets of bounds.
    pub steps: u32,
}

impl Default for Merge {
    fn default() -> Self {
        Self {
            velocity: None,
            acceleration: None,
            steps: 10,
        }
    }
}

/// Splitting by contact events (Eq. 29 to 31).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ContactSplit {
    /// A contact whose relative velocity is beyond these bounds frees its merged particle. When absent they follow from
    /// gravity and the step.
    pub velocity: Option<Bounds>,
    /// The layers that are freed, `N_c-spl`: 1 frees the struck particle alone, 2 its neighbours too, and so on.
    pub depth: u32,
}

impl Default for ContactSplit {
    fn default() -> Self {
        Self {
            velocity: None,
            depth: 2,
        }
    }
}

/// Splitting by a trial solve, which starts from the impulses that were frozen (Eq. 32 to 36).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trial {
    /// Try every merged particle at every step, as the paper does. Otherwise only those around a change are tried.
    pub full: bool,
    /// The number of solver sweeps in a trial, `N_it^tr`.
    pub sweeps: u32,
    /// A contact whose relative velocity after the trial is beyond these bounds frees its particles.
    pub velocity: Bounds,
    /// `ξ_f`: a particle is freed if its net force is over this share of its weight plus its contacts' net force.
    pub force: f64,
    /// `ξ_τ`: a particle is freed if its net torque is over this share of the sum of its contacts' torques.
    pub torque: f64,
}

impl Default for Trial {
    fn default() -> Self {
        Self {
            full: false,
            sweeps: 16,
            velocity: Bounds::NONE,
            force: 0.15,
            torque: f64::INFINITY,
        }
    }
}

/// Settings that cannot be used.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SettingsError {
    /// A threshold is negative or NaN.
    #[error("a threshold must be zero or more, not {0}")]
    Threshold(f64),
    /// A count is zero.
    #[error("{0} must be at least 1")]
    Zero(&'static str),
    /// A sensor is malformed.
    #[error("a sensor cannot be used: {0}")]
    Sensor(#[from] GeomError),
}

impl Settings {
    pub(crate) fn validate(&self) -> Result<(), SettingsError> {
        self.sensors.iter().try_for_each(Region::validate)?;
        let at_least_one = |name, count| match count {
            0 => Err(SettingsError::Zero(name)),
            _ => Ok(()),
        };
        at_least_one("the number of calm steps", self.merge.steps)?;
        let (split, trial) = (
            self.contacts.unwrap_or_default(),
            self.trial.unwrap_or_default(),
        );
        at_least_one("the depth of a split", split.depth)?;
        at_least_one("the trial's number of sweeps", trial.sweeps)?;
        let bounds = [self.merge.velocity, self.merge.acceleration, split.velocity];
        let bounds = bounds.into_iter().flatten().chain([trial.velocity]);
        bounds
            .flat_map(|all| [all.incident, all.separating, all.tangential, all.rolling])
            .chain([trial.force, trial.torque])
            .find(|value| *value < 0.0 || value.is_nan())
            .map_or(Ok(()), |value| Err(SettingsError::Threshold(value)))
    }
}
