//! What is asked of a packing, and the settings that follow from it.

use std::path::PathBuf;

use granule_contact::Spring;
use granule_format::{AXES, SceneError};
use granule_quasistatic::{Method, Minimiser, Packing};
use granule_results::names::FINAL;
use serde::{Deserialize, Serialize};

use crate::path::Deformation;
use crate::refusal::require;

/// Where the particles come from.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum PackingStart {
    /// Particles are placed at random in a unit cell.
    #[non_exhaustive]
    Random {
        /// 2 for discs, or 3 for spheres.
        dimension: usize,
        /// The number of particles.
        count: usize,
        /// The packing fraction. By default it is a little under that of jamming.
        fraction: Option<f64>,
        /// The greatest radius over the least.
        ratio: f64,
        /// The seed that decides the particles' positions and sizes.
        seed: u64,
    },
    /// A particle file, or the folder of an earlier packing.
    #[non_exhaustive]
    Saved {
        /// The file or folder.
        path: PathBuf,
        /// The lengths of the cell of a particle file. It is empty for a folder, whose summary gives the cell.
        cell: Vec<f64>,
    },
}

impl PackingStart {
    /// Particles at [random](Self::Random) in a unit cell.
    pub fn random(
        dimension: usize,
        count: usize,
        fraction: Option<f64>,
        ratio: f64,
        seed: u64,
    ) -> Self {
        Self::Random {
            dimension,
            count,
            fraction,
            ratio,
            seed,
        }
    }

    /// The particles [saved](Self::Saved) in a file or a folder. `cell` is empty for a folder.
    pub fn saved(path: impl Into<PathBuf>, cell: Vec<f64>) -> Self {
        let path = path.into();
        Self::Saved { path, cell }
    }

    /// The file that the particles are read from, unless they are placed at random.
    pub(crate) fn file(&self) -> Option<PathBuf> {
        match self {
            Self::Random { .. } => None,
            Self::Saved { path, .. } if path.is_dir() => Some(path.join(FINAL)),
            Self::Saved { path, .. } => Some(path.clone()),
        }
    }
}

/// A way to minimise the energy.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum MinimiserKind {
    /// Limited-memory BFGS.
    Lbfgs,
    /// Krijgsman and Luding's trust region.
    TrustRegion,
}

/// A packing to make. A setting that is `None` is taken from the folder that it starts from, or else has its default.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PackingRequest {
    /// Where the particles come from.
    pub start: PackingStart,
    /// The spring constant of a linear contact, or the effective modulus E* of a Hertz contact.
    pub stiffness: Option<f64>,
    /// Whether the contacts are Hertz's.
    pub hertz: Option<bool>,
    /// The names of the axes that have walls in place of periodic faces.
    pub walls: Option<Vec<String>>,
    /// The body force along each axis, per volume of particle: density times gravity.
    pub weight: Option<Vec<f64>>,
    /// The method that minimises the energy.
    pub method: Option<MinimiserKind>,
    /// The rms net force at which to stop, over the mean contact force.
    pub tolerance: Option<f64>,
    /// The most iterations of one minimisation. With 0 the packing is only evaluated. It is never taken from a folder.
    pub max_iterations: Option<u64>,
    /// The pressure to reach first, by changing the cell's volume. It is never taken from a folder.
    pub pressure: Option<f64>,
    /// Whether to find the moduli of the final packing.
    pub moduli: bool,
    /// The deformation to apply once the packing is relaxed.
    pub deformation: Option<Deformation>,
}

impl PackingRequest {
    /// A request to relax these particles, with every default.
    pub fn new(start: PackingStart) -> Self {
        Self {
            start,
            stiffness: None,
            hertz: None,
            walls: None,
            weight: None,
            method: None,
            tolerance: None,
            max_iterations: None,
            pressure: None,
            moduli: false,
            deformation: None,
        }
    }

    pub(crate) fn minimiser(&self, settings: &Settings) -> Minimiser {
        let mut minimiser = Minimiser::default();
        minimiser.method = match settings.method {
            MinimiserKind::Lbfgs => Method::Lbfgs,
            MinimiserKind::TrustRegion => Method::TrustRegion,
        };
        minimiser.tolerance = settings.tolerance;
        minimiser.max_iterations = self.max_iterations.unwrap_or(minimiser.max_iterations);
        minimiser
    }

    /// Refuses combinations of settings that would otherwise fail only after the work has begun.
    pub(crate) fn check(&self, settings: &Settings) -> Result<(), SceneError> {
        if let Some(pressure) = self.pressure {
            let (cause, fix) = ("the pressure must be above zero", "correct `--pressure`");
            require(pressure > 0.0 && pressure.is_finite(), cause, fix)?;
            let cause = "a pressure cannot be reached with no iterations";
            let fix = "remove `--pressure` or `--max-iterations 0`";
            require(self.max_iterations != Some(0), cause, fix)?;
        }
        let cause = "moduli need a cell that is periodic along every axis";
        let fix = "remove `--moduli`, or use a packing with no walls";
        require(!self.moduli || settings.walls.is_empty(), cause, fix)?;
        let cause = "soft particles need linear contacts";
        let fix = "remove `--soft`, or use a packing made without `--hertz`";
        require(!(self.is_soft() && settings.hertz), cause, fix)?;
        let cause = "moduli need a packing at rest, and soft particles end in motion";
        let fix =
            "remove `--moduli`, and then use `granule pack --from DIR --moduli` on the result";
        require(!(self.is_soft() && self.moduli), cause, fix)
    }

    pub(crate) fn has_frames(&self) -> bool {
        (self.deformation.as_ref()).is_none_or(|deformation| deformation.frames > 0)
    }

    pub(crate) fn is_soft(&self) -> bool {
        (self.deformation.as_ref()).is_some_and(|deformation| deformation.soft_steps.is_some())
    }
}

/// The settings that a folder's summary saves, and that a packing which starts from the folder inherits.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub(crate) struct Settings {
    stiffness: f64,
    hertz: bool,
    walls: Vec<String>,
    weight: Vec<f64>,
    method: MinimiserKind,
    tolerance: f64,
}

impl Settings {
    pub fn new(dimension: usize) -> Self {
        Self {
            stiffness: 1.0,
            hertz: false,
            walls: Vec::new(),
            weight: vec![0.0; dimension],
            method: MinimiserKind::Lbfgs,
            tolerance: Minimiser::default().tolerance,
        }
    }

    pub fn overridden(self, request: &PackingRequest) -> Self {
        Self {
            stiffness: request.stiffness.unwrap_or(self.stiffness),
            hertz: request.hertz.unwrap_or(self.hertz),
            walls: request.walls.clone().unwrap_or(self.walls),
            weight: request.weight.clone().unwrap_or(self.weight),
            method: request.method.unwrap_or(self.method),
            tolerance: request.tolerance.unwrap_or(self.tolerance),
        }
    }

    pub fn apply<const D: usize>(&self, packing: &mut Packing<D>) -> Result<(), SceneError> {
        let (is_share, fix) = (
            (0.0..1.0).contains(&self.tolerance),
            "correct `--tolerance`",
        );
        require(is_share, "the tolerance must be from 0 to below 1", fix)?;
        let (cause, fix) = ("the stiffness must be above zero", "correct `--stiffness`");
        let is_positive = self.stiffness > 0.0 && self.stiffness.is_finite();
        require(is_positive, cause, fix)?;
        packing.spring = if self.hertz {
            Spring::Hertz(self.stiffness)
        } else {
            Spring::Linear(self.stiffness)
        };
        for wall in &self.walls {
            let Some(axis) = AXES[..D].iter().position(|axis| axis == wall) else {
                let cause = format!("a packing in {D} dimensions has no axis {wall}");
                let fix = format!("give `--walls` any of {}", AXES[..D].join(","));
                return Err(SceneError::new(cause, fix));
            };
            packing.periodic[axis] = false;
        }
        let cause = format!("the weight needs {D} numbers, not {}", self.weight.len());
        let fix = "give `--weight` one for each axis, with commas between them";
        packing.weight = (self.weight[..].try_into()).map_err(|_| SceneError::new(cause, fix))?;
        AXES[..D].iter().enumerate().try_for_each(|(axis, name)| {
            let is_supported = packing.weight[axis] == 0.0 || !packing.periodic[axis];
            let cause = format!("nothing bears the weight along {name}, which is periodic");
            require(is_supported, cause, &format!("add {name} to `--walls`"))
        })
    }
}
