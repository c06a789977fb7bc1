//! The settings and materials of a world, and the rules that follow from them alone.

use fearless_simd::Level;
use glam::DVec3;
use granule_contact::{Material, MaterialTable};
use granule_machine::{HalfStep, Moment};
use granule_mcp::{Backend, Twist};

use crate::clock::Clock;
use crate::error::{require, require_positive};
use crate::particles::volume;
use crate::{Scheme, Settings, SetupError};

/// What holds for a whole run.
#[derive(Debug)]
pub(crate) struct Physics {
    pub settings: Settings,
    pub materials: MaterialTable,
    /// Whether any two materials attract each other.
    pub has_cohesion: bool,
}

/// What every phase of one attempt at a step may read.
#[derive(Clone, Copy)]
pub(crate) struct Step<'a> {
    pub settings: &'a Settings,
    pub materials: &'a MaterialTable,
    pub has_cohesion: bool,
    pub clock: Clock,
    /// The same step as the bodies see it.
    pub moment: Moment,
}

impl Physics {
    pub fn during(&self, clock: Clock) -> Step<'_> {
        let mut moment = Moment::new(clock.time(), clock.longest, self.settings.gravity);
        (moment.times, moment.warm_start) = (clock.times(), self.settings.warm_start);
        moment.is_leapfrog = self.settings.scheme == Scheme::Spook;
        // Bodies come and go only at multiples of the longest step, whichever is nearest to their own times.
        moment.presence_time = (clock.elapsed.floor() + 0.5) * clock.longest;
        Step {
            moment,
            settings: &self.settings,
            materials: &self.materials,
            has_cohesion: self.has_cohesion,
            clock,
        }
    }

    pub fn material(&self, number: usize) -> Result<&Material, SetupError> {
        (self.materials.materials().get(number)).ok_or(SetupError::UnknownMaterial(number))
    }

    pub fn density_of(&self, material: usize) -> Result<f64, SetupError> {
        (self.material(material)?.density).ok_or(SetupError::NoDensity(material))
    }

    /// The mass of a particle, in kg, if this world can hold such a particle.
    pub fn mass_of(&self, diameter: f64, material: usize) -> Result<f64, SetupError> {
        require_positive(diameter, "a particle's diameter")?;
        self.check_cell(diameter)?;
        let mass = self.density_of(material)? * volume(diameter, self.settings.disc_thickness);
        // Impulses are kept in `f32`, which limits the range of masses.
        let is_in_range = (1e-24..1e24).contains(&mass);
        require(
            is_in_range,
            "a particle's mass",
            "between 1e-24 and 1e24 kg",
        )
        .map(|()| mass)
    }

    /// Refuses a grain so wide that it could touch two periodic images of another.
    pub fn check_cell(&self, diameter: f64) -> Result<(), SetupError> {
        let mut periods = self
            .settings
            .cell
            .period()
            .to_array()
            .into_iter()
            .enumerate();
        let thin = periods.find(|&(_, period)| period > 0.0 && period <= 2.0 * diameter);
        thin.map_or(Ok(()), |(axis, period)| {
            Err(SetupError::CellTooThin {
                axis,
                period,
                diameter,
            })
        })
    }
}

impl Step<'_> {
    /// The SIMD instructions for the step's own vectorised loops, which are those of the solver.
    #[inline]
    pub fn instructions(&self) -> Level {
        match self.settings.solver.backend {
            Backend::Simd(level) => level.instructions(),
            _ => Level::baseline(),
        }
    }

    /// The second half of this step.
    pub fn half(&self) -> HalfStep {
        self.moment.half_of(self.clock.step)
    }

    /// Whether the particles are discs in the plane `y = 0`.
    #[inline]
    pub fn is_planar(&self) -> bool {
        self.settings.disc_thickness.is_some()
    }
}

/// The part of a motion that keeps to the plane of a planar world.
pub(crate) fn in_plane(twist: Twist) -> Twist {
    Twist {
        linear: twist.linear.with_y(0.0),
        angular: DVec3::Y * twist.angular.y,
    }
}
