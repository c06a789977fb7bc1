//! The choices that hold for a whole run.

use glam::DVec3;
use granule_geom::{Cell, Schedule};
use granule_mcp::SolverSettings;

use crate::SetupError;
use crate::error::{require, require_positive};

/// The choices that hold for a whole run.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// `Δt`, in s. If the step is adaptive, this is its greatest length.
    pub time_step: f64,
    /// Shorten the step as relative speeds, stress, cohesion, curvature and drives ask, and repeat one that was too
    /// long. The midpoint schemes ignore it.
    pub adaptive: bool,
    /// Divides every error that an adaptive step and the solver tolerate. It is 1 by default.
    pub accuracy: f64,
    /// The acceleration of gravity, in m/s².
    pub gravity: DVec3,
    /// Decides where fills and emitters put their particles.
    pub seed: u64,
    /// The contact solver's settings, which hold for both stages of the step.
    pub solver: SolverSettings,
    /// Start each solve from the last step's impulses. Without this, piles creep.
    pub warm_start: bool,
    /// `v_imp`, in m/s: sides that meet faster than this rebound. When absent it is `0.01 √(g r*)`.
    pub impact_speed: Option<f64>,
    /// How the step is taken.
    pub scheme: Scheme,
    /// Whether contacts exist before their sides touch. Only a midpoint scheme can work without such contacts.
    pub anticipate: bool,
    /// The directions in which particles repeat. A body does so only if it [says so](crate::Body::repeats).
    pub cell: Cell,
    /// Makes the particles discs of this thickness, in m, that stay in the plane `y = 0`.
    pub disc_thickness: Option<f64>,
}

/// A way to take the step.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scheme {
    /// Contacts are elastic, and are solved at the start of the step (after Servin and Wang, appendix A).
    #[default]
    Spook,
    /// Contacts are rigid, and are solved at the middle of the step. Overlap is never pushed out.
    MoreauJean,
    /// Like `MoreauJean`, but solved first without friction, and then with friction bounded by the loads of that first solve
    /// (after Profizi and Charles). This is not Coulomb's law where friction changes the loads.
    Staggered,
}

impl Settings {
    /// A fixed step, Earth's gravity along -z, and the default solver.
    pub fn new(time_step: f64) -> Self {
        let gravity = DVec3::new(0.0, 0.0, -9.81);
        Self {
            time_step,
            adaptive: false,
            accuracy: 1.0,
            gravity,
            seed: 0,
            solver: SolverSettings::default(),
            warm_start: true,
            impact_speed: None,
            scheme: Scheme::Spook,
            anticipate: true,
            cell: Cell::OPEN,
            disc_thickness: None,
        }
    }

    pub(crate) fn validate(&self) -> Result<(), SetupError> {
        require_positive(self.time_step, "the time step")?;
        require_positive(self.accuracy, "the accuracy")?;
        require(self.gravity.is_finite(), "gravity", "finite")?;
        let is_anticipated = self.anticipate || self.scheme != Scheme::Spook;
        require(
            is_anticipated,
            "`anticipate`",
            "true, unless the scheme is a midpoint one",
        )?;
        if let Some(thickness) = self.disc_thickness {
            require_positive(thickness, "the discs' thickness")?;
            let (is_level, is_open) = (self.gravity.y == 0.0, self.cell.span(1).is_none());
            require(is_level, "gravity in a planar world", "zero along y")?;
            require(is_open, "a planar world's cell", "open along y")?;
        }
        let (tolerance, sweeps) = (self.solver.tolerance, self.solver.max_sweeps);
        require(tolerance >= 0.0, "the solver's tolerance", "zero or more")?;
        require(sweeps > 0, "the solver's number of sweeps", "at least 1")?;
        let speed = self.impact_speed.unwrap_or(0.0);
        require(speed >= 0.0, "the impact speed", "zero or more")
    }

    /// Refuses a table of velocities that particles of this world cannot have.
    pub(crate) fn check_velocity(
        &self,
        velocity: &Schedule<DVec3>,
        name: &'static str,
    ) -> Result<(), SetupError> {
        let is_finite = velocity.rows().iter().all(|row| row.1.is_finite());
        require(is_finite, name, "finite")?;
        let is_in_plane = velocity.rows().iter().all(|row| row.1.y == 0.0);
        let is_possible = is_in_plane || self.disc_thickness.is_none();
        require(is_possible, "the velocity of discs", "zero along y")
    }
}

/// A step that keeps bulk results accurate, or `None` if neither gravity nor a speed sets a time scale.
///
/// It is `0.15 √(d/g)`, in which a particle starting from rest falls 2% of its diameter, shortened so that nothing
/// driven at `fastest_speed` moves more than 0.4 diameters.
pub fn suggested_time_step(
    smallest_diameter: f64,
    gravity: DVec3,
    fastest_speed: f64,
) -> Option<f64> {
    let falling = 0.15 * (smallest_diameter / gravity.length()).sqrt();
    let driven = 0.4 * smallest_diameter / fastest_speed;
    Some(falling.min(driven)).filter(|step| *step > 0.0 && step.is_finite())
}
