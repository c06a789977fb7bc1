//! A body in motion.

use glam::DVec3;
use granule_mcp::{SimdLevel, Subspace};

use crate::equations::Equations;
use crate::error::{KltError, require};
use crate::fast::{Eight, flat};
use crate::integrator::{Derivatives, Integrator};
use crate::monitor::{Moment, Monitor, Trust};
use crate::pairs::Pairs;
use crate::projection::Projection;
use crate::survey::Survey;
use crate::unknowns::{Unknowns, add};
use crate::{Body, Model, relax, stability};

/// The longest suggested step, as a share of a drive's time scale or of a radian of the trained motion. Verlet's
/// frequencies are then right to 4e-5.
const RESOLUTION: f64 = 0.03;

/// The longest suggested step times the damping. Verlet then lets a body creep under 1% too fast.
const DAMPED: f64 = 0.3;

/// A few modes cannot turn with a body, so they stiffen as it bends. Their highest frequency is allowed to grow so much.
const STIFFENING: f64 = 2.0;

/// How to step.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// Velocity Verlet by default.
    pub integrator: Integrator,
    /// It changes only the speed.
    pub simd: SimdLevel,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            integrator: Integrator::default(),
            simd: SimdLevel::best(),
        }
    }
}

/// The full model of a body, or its hybrid. Steps run on the current rayon pool, and give the same bits on any.
#[derive(Debug)]
pub struct Dynamics {
    pub(crate) equations: Equations,
    pub(crate) integrator: Integrator,
    pub(crate) state: Derivatives,
    pub(crate) clock: Clock,
    pub(crate) monitor: Monitor,
    /// At rest, in rad/s.
    pub(crate) highest_frequency: f64,
    /// The highest that the modes may come to, and the one that the motion is expected to have.
    modal_frequency: f64,
    typical_frequency: f64,
    collision_step: f64,
    rest_energy: f64,
    is_relaxed: bool,
    found: Vec<Eight>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Clock {
    /// When the step was last set, and the steps since.
    pub start: f64,
    pub steps: u64,
    pub step: f64,
}

impl Clock {
    pub fn time(&self) -> f64 {
        self.start + self.steps as f64 * self.step
    }
}

impl Dynamics {
    /// Every particle on its own. It first finds the body's state of rest.
    pub fn full(body: Body, settings: &Settings) -> Result<Self, KltError> {
        body.validate()?;
        let pairs = Pairs::new(&body)?;
        let (rest, is_relaxed) = relax::rest(&body, &pairs, settings.simd.instructions());
        let subspace = Projection::new(&body, &[], false);
        Self {
            is_relaxed,
            ..Self::new(Unknowns::new(body, pairs, rest, subspace), settings)
        }
        .started()
    }

    /// With a model's pieces reduced to their modes. The first velocities are projected on those.
    pub fn hybrid(body: Body, model: &Model, settings: &Settings) -> Result<Self, KltError> {
        model.check(&body)?;
        let Model(model) = model;
        let (pairs, subspace) = (
            Pairs::new(&body)?,
            Projection::new(&body, &model.pieces, model.keeps_every_pair),
        );
        let mut hybrid = Self::new(
            Unknowns::new(body, pairs, model.rest.clone(), subspace),
            settings,
        );
        let free = hybrid.equations.unknowns.free_eights();
        let at_rest = stability::highest_frequency(&mut hybrid.equations, free);
        Self {
            modal_frequency: (STIFFENING * at_rest).min(model.highest_frequency),
            typical_frequency: model.typical_frequency,
            monitor: Monitor::new(
                model.gauge.clone(),
                &hybrid.equations.unknowns,
                &hybrid.velocities(),
            ),
            ..hybrid
        }
        .started()
    }

    fn new(unknowns: Unknowns, settings: &Settings) -> Self {
        let mut equations = Equations::new(unknowns, settings.simd.instructions());
        let highest_frequency = stability::highest_frequency(&mut equations, 0);
        let (unknowns, zeros) = (&equations.unknowns, equations.unknowns.zeros());
        Self {
            integrator: settings.integrator,
            state: vec![zeros.clone(), unknowns.project(&unknowns.body.velocities)],
            clock: Clock::default(),
            monitor: Monitor::default(),
            highest_frequency,
            modal_frequency: 0.0,
            typical_frequency: 0.0,
            collision_step: stability::collision_step(unknowns),
            rest_energy: Survey::new(unknowns, &zeros, &zeros, 0.0).potential_energy,
            is_relaxed: true,
            found: zeros,
            equations,
        }
    }

    fn started(mut self) -> Result<Self, KltError> {
        let step = self.suggested_step(0.0);
        require(
            step.is_normal() && self.rest_energy.is_finite(),
            "the forces are out of range; check the units of the positions and the potential",
        )?;
        self.set_time_step(step, 0.0)?;
        Ok(self)
    }

    /// The body as it was given.
    pub fn body(&self) -> &Body {
        &self.equations.unknowns.body
    }

    /// The positions from which it started, and from which displacements count, in m.
    pub fn rest(&self) -> &[DVec3] {
        &self.equations.unknowns.rest
    }

    /// Whether the equilibrium that the body asks for was found. If not, it starts from the nearest miss.
    pub fn is_relaxed(&self) -> bool {
        self.is_relaxed
    }

    /// The longest step that is stable at rest, in s, for a run of some seconds.
    pub fn largest_stable_step(&self, duration: f64) -> f64 {
        self.stable_step(self.highest_frequency, duration)
    }

    fn stable_step(&self, frequency: f64, duration: f64) -> f64 {
        // Gear's scheme treats damping explicitly.
        let damping = if self.integrator == Integrator::Gear {
            self.body().damping
        } else {
            0.0
        };
        self.integrator.limit(frequency * duration) / frequency.max(damping)
    }

    /// A step, in s, that is stable with a margin, and that follows the drives, the damping, the trained motion and
    /// any collisions closely.
    pub fn suggested_step(&self, duration: f64) -> f64 {
        let (body, frequency) = (
            self.body(),
            self.highest_frequency.max(self.modal_frequency),
        );
        let times = body
            .supports
            .iter()
            .map(|support| support.drive.time_scale());
        let step = (self.integrator.margin() * self.stable_step(frequency, duration))
            .min(RESOLUTION * times.fold(self.typical_frequency.recip(), f64::min))
            .min(DAMPED / body.damping)
            .min(self.collision_step);
        // Nothing limits the step of a body that is held all over and still.
        if step == f64::INFINITY {
            duration.max(1.0)
        } else {
            step
        }
    }

    /// Replaces the suggested step, for a run of some seconds. An unstable one is refused.
    pub fn set_time_step(&mut self, step: f64, duration: f64) -> Result<(), KltError> {
        require(
            step.is_normal() && step > 0.0,
            "the time step must be positive and finite",
        )?;
        let largest = self.largest_stable_step(duration);
        if step > largest {
            return Err(KltError::Unstable { step, largest });
        }
        self.clock = Clock {
            start: self.time(),
            steps: 0,
            step,
        };
        self.integrator
            .start(&mut self.equations, &mut self.state, self.clock.start, step);
        Ok(())
    }

    /// In s.
    pub fn time(&self) -> f64 {
        self.clock.time()
    }

    /// Takes some steps.
    pub fn advance(&mut self, steps: u64) -> Result<(), KltError> {
        for _ in 0..steps {
            let next = Clock {
                steps: self.clock.steps + 1,
                ..self.clock
            };
            self.integrator.step(
                &mut self.equations,
                &mut self.state,
                &mut self.found,
                next.time(),
                next.step,
            )?;
            self.clock = next;
        }
        Ok(())
    }

    /// Each particle's displacement from [`rest`](Self::rest), in m.
    pub fn displacements(&self) -> Vec<DVec3> {
        self.equations
            .unknowns
            .prolong(&self.state[0], self.time(), 0)
    }

    /// Each particle's velocity, in m/s.
    pub fn velocities(&self) -> Vec<DVec3> {
        self.equations
            .unknowns
            .prolong(&self.state[1], self.time(), 1)
    }

    /// Energies and forces from every pair. It costs as much as some tens of the full model's steps.
    pub fn survey(&self) -> Survey {
        let mut survey = Survey::new(
            &self.equations.unknowns,
            &self.state[0],
            &self.state[1],
            self.time(),
        );
        survey.potential_energy -= self.rest_energy;
        survey
    }

    /// Checks a hybrid against every pair, for [`trust`](Self::trust). Call it some tens of times in a run, at even
    /// intervals. It does not change the motion. Nearly all of its cost is the [`survey`](Self::survey) that it returns.
    pub fn monitor(&mut self) -> Survey {
        let (unknowns, time) = (&self.equations.unknowns, self.time());
        let mut accelerations = self.state[2].clone();
        if self.integrator == Integrator::Gear {
            add(&mut accelerations, unknowns.body.damping, &self.state[1]);
        }
        let motion = [
            self.displacements(),
            self.velocities(),
            unknowns.prolong(&accelerations, time, 0),
        ];
        let now = Moment {
            time,
            motion,
            survey: self.survey(),
        };
        self.monitor.add(unknowns, &now);
        now.survey
    }

    /// What the [`monitor`](Self::monitor) has found so far. The full model is always trusted.
    pub fn trust(&self) -> Trust {
        self.monitor.trust()
    }

    /// `P`, `u` and `Q` as they are now. Elements are the indices of particles.
    pub fn subspace(&self) -> impl Subspace + use<> {
        let unknowns = &self.equations.unknowns;
        let rates =
            (unknowns.pieces.iter()).map(|range| flat(&self.state[1])[range.clone()].to_vec());
        unknowns
            .subspace
            .moving(&self.velocities(), rates.collect())
    }
}
