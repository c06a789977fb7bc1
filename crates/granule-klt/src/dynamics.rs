//! A body in motion: setting it up, choosing its time step, and advancing it.

use glam::DVec3;
use granule_mcp::{SimdLevel, Subspace};

use crate::equations::Equations;
use crate::error::{KltError, require};
use crate::fast::{Lanes, flat};
use crate::integrator::{Derivatives, Integrator};
use crate::model::degrees_of_freedom;
use crate::monitor::{Moment, Monitor, Trust, contact_damping};
use crate::pairs::Pairs;
use crate::projection::Projection;
use crate::survey::Survey;
use crate::unknowns::{Unknowns, add};
use crate::{Body, Model, relax, stability};

/// The longest suggested step, as a share of a drive's time scale or of a radian of the trained motion. Verlet's
/// frequencies are then right to 4e-5.
const RESOLUTION: f64 = 0.03;

/// The most that the suggested step times the damping rate may be. Verlet's creep speed is then under 1% too high.
const DAMPED: f64 = 0.3;

/// A few modes cannot turn with a body, so they stiffen as it bends. The suggested step allows for their highest
/// frequency to grow by this factor.
const STIFFENING: f64 = 2.0;

/// How to step.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The rule for a time step, by default velocity Verlet.
    pub integrator: Integrator,
    /// The instruction set. It changes the speed, and never the result.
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
    /// The highest natural frequency at rest, in rad/s.
    pub(crate) highest_frequency: f64,
    /// The highest frequency that the modes may reach as they stiffen, and the frequency of the trained motion, in
    /// rad/s. Both are zero in the full model.
    modal_frequency: f64,
    pub(crate) typical_frequency: f64,
    /// The longest step that resolves collisions, in s.
    collision_step: f64,
    rest_energy: f64,
    is_relaxed: bool,
    /// Working memory for the accelerations.
    scratch: Vec<Lanes>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Clock {
    /// The time at which the step was last set, in s, and the number of steps since then.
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
    /// The full model, in which every particle moves on its own. This first finds the body's state of rest.
    pub fn full(body: Body, settings: &Settings) -> Result<Self, KltError> {
        body.validate()?;
        let pairs = Pairs::new(&body)?;
        let (rest, is_relaxed) = relax::rest(&body, &pairs, settings.simd.instructions());
        let subspace = Projection::new(&body, &[], false);
        let mut full = Self::new(Unknowns::new(body, pairs, rest, subspace), settings);
        full.is_relaxed = is_relaxed;
        full.started()
    }

    /// The hybrid, in which the model's pieces move in their modes. The initial velocities are projected on the modes.
    pub fn hybrid(body: Body, model: &Model, settings: &Settings) -> Result<Self, KltError> {
        let Model(model) = model;
        model.body.check(&body)?;
        let pairs = Pairs::new(&body)?;
        let subspace = Projection::new(&body, &model.pieces, model.keeps_every_pair);
        let unknowns = Unknowns::new(body, pairs, model.rest.clone(), subspace);
        let free = unknowns.free_length();
        let mut hybrid = Self::new(unknowns, settings);
        let at_rest = stability::highest_frequency(&mut hybrid.equations, free);
        hybrid.modal_frequency = (STIFFENING * at_rest).min(model.highest_frequency);
        hybrid.typical_frequency = model.typical_frequency;
        hybrid.monitor = Monitor::new(model.gauge.clone(), hybrid.unknowns(), &hybrid.velocities());
        hybrid.started()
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
            scratch: zeros,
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

    pub(crate) fn unknowns(&self) -> &Unknowns {
        &self.equations.unknowns
    }

    /// The body as it was given.
    pub fn body(&self) -> &Body {
        &self.equations.unknowns.body
    }

    /// The positions at which the motion started, and from which displacements count, in m.
    pub fn rest(&self) -> &[DVec3] {
        &self.equations.unknowns.rest
    }

    /// The number of coordinates in full and as it is stepped, as in [`Model::degrees_of_freedom`].
    pub fn degrees_of_freedom(&self) -> [usize; 2] {
        degrees_of_freedom(
            &self.unknowns().subspace.pieces,
            self.rest().len(),
            self.body().planar,
        )
    }

    /// Whether the equilibrium that the body asks for was found. If not, it starts from the best state that was
    /// reached.
    pub fn is_relaxed(&self) -> bool {
        self.is_relaxed
    }

    /// The longest step that is stable at rest, in s, for a run of `duration` seconds.
    pub fn largest_stable_step(&self, duration: f64) -> f64 {
        self.stable_step(self.highest_frequency, duration)
    }

    fn stable_step(&self, frequency: f64, duration: f64) -> f64 {
        // Gear's scheme treats damping explicitly.
        let damping = self.body().damping * f64::from(self.integrator == Integrator::Gear);
        self.integrator.limit(frequency * duration) / frequency.max(damping)
    }

    /// A step, in s, that is stable with a margin, and that follows the drives, the damping, the trained motion and
    /// any collisions closely.
    pub fn suggested_step(&self, duration: f64) -> f64 {
        let body = self.body();
        let frequency = self.highest_frequency.max(self.modal_frequency);
        let step = (self.integrator.margin() * self.stable_step(frequency, duration))
            .min(RESOLUTION * self.drives_time_scale().min(self.typical_frequency.recip()))
            .min(DAMPED / body.damping)
            .min(self.collision_step);
        // Nothing limits the step of a body that is held all over and still.
        if step == f64::INFINITY {
            duration.max(1.0)
        } else {
            step
        }
    }

    /// The shortest time in which a drive changes course, in s.
    pub(crate) fn drives_time_scale(&self) -> f64 {
        let times = (self.body().supports.iter()).map(|support| support.drive.time_scale());
        times.fold(f64::INFINITY, f64::min)
    }

    /// A bound on how far any particle is from where it was in an earlier state and time, in m.
    pub(crate) fn moved_since(&self, state: &[Lanes], time: f64) -> f64 {
        let (now, then) = (flat(&self.state[0]), flat(state));
        let driven = (self.body().supports.iter())
            .map(|support| support.drive.at(self.time())[0].distance(support.drive.at(time)[0]));
        driven.fold(
            self.unknowns()
                .longest_vector(|index| now[index] - then[index]),
            f64::max,
        )
    }

    /// A bound on the speed of any particle, in m/s.
    pub(crate) fn speed_bound(&self) -> f64 {
        let rates = flat(&self.state[1]);
        let driven =
            (self.body().supports.iter()).map(|support| support.drive.at(self.time())[1].length());
        driven.fold(
            self.unknowns().longest_vector(|index| rates[index]),
            f64::max,
        )
    }

    /// Replaces the suggested step, for a run of `duration` seconds. An unstable one is refused.
    pub fn set_time_step(&mut self, step: f64, duration: f64) -> Result<(), KltError> {
        let is_positive = step.is_normal() && step > 0.0;
        require(is_positive, "the time step must be positive and finite")?;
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

    /// The time since the start, in s.
    pub fn time(&self) -> f64 {
        self.clock.time()
    }

    /// Takes this many time steps.
    pub fn advance(&mut self, steps: u64) -> Result<(), KltError> {
        for _ in 0..steps {
            let mut next = self.clock;
            next.steps += 1;
            let (equations, state) = (&mut self.equations, &mut self.state);
            (self.integrator).step(equations, state, &mut self.scratch, next.time(), next.step)?;
            self.clock = next;
        }
        Ok(())
    }

    /// Each particle's displacement from [`rest`](Self::rest), in m.
    pub fn displacements(&self) -> Vec<DVec3> {
        self.unknowns().prolong(&self.state[0], self.time(), 0)
    }

    /// Each particle's velocity, in m/s.
    pub fn velocities(&self) -> Vec<DVec3> {
        self.unknowns().prolong(&self.state[1], self.time(), 1)
    }

    /// Energies and forces from every pair. It costs as much as some tens of the full model's steps.
    pub fn survey(&self) -> Survey {
        let mut survey = Survey::new(self.unknowns(), &self.state[0], &self.state[1], self.time());
        survey.potential_energy -= self.rest_energy;
        survey
    }

    /// Checks a hybrid against every pair, for [`trust`](Self::trust). Call it some tens of times in a run, at even
    /// intervals. It does not change the motion. Nearly all of its cost is the [`survey`](Self::survey) that it
    /// returns.
    pub fn monitor(&mut self) -> Survey {
        let now = self.untouched_moment();
        self.monitor.add(&self.equations.unknowns, &now, 0.0);
        now.survey
    }

    /// The present moment of a body that nothing touches.
    pub(crate) fn untouched_moment(&self) -> Moment {
        let mut accelerations = self.state[2].clone();
        if self.integrator == Integrator::Gear {
            add(&mut accelerations, self.body().damping, &self.state[1]);
        }
        self.moment(&accelerations)
    }

    /// Checks a hybrid whose particles bear these `loads` from outside, in N, and have had these `impulses`, in N s.
    pub(crate) fn monitor_under(&mut self, loads: &[DVec3], impulses: &[DVec3]) {
        let (now, speeds) = (self.moment_under(loads), self.monitor.mean_speeds());
        let calming = contact_damping(
            self.body(),
            impulses,
            now.time,
            speeds,
            self.typical_frequency,
        );
        self.monitor.add(&self.equations.unknowns, &now, calming);
    }

    fn moment(&self, accelerations: &[Lanes]) -> Moment {
        Moment {
            time: self.time(),
            displacements: self.displacements(),
            velocities: self.velocities(),
            accelerations: self.unknowns().prolong(accelerations, self.time(), 0),
            survey: self.survey(),
        }
    }

    /// The present moment with `loads` from outside, in N, among its forces. Its motion leaves out what only
    /// [carries](Body::carried) the body along. Its potential energy is that of the strain alone, since gravity's may
    /// cancel it in a body that bears a load.
    pub(crate) fn moment_under(&self, loads: &[DVec3]) -> Moment {
        let mut accelerations = self.unknowns().restrict(loads);
        add(&mut accelerations, 1.0, &self.state[2]);
        let mut now = self.moment(&accelerations);
        (now.survey.forces.iter_mut().zip(loads)).for_each(|(force, load)| *force += load);
        now.survey.potential_energy = self.strain_energy(&now.survey);
        for vectors in [&mut now.displacements, &mut now.velocities] {
            let carried = self.body().carried(vectors);
            vectors.iter_mut().for_each(|vector| *vector -= carried);
        }
        let speeds = now.velocities.iter().zip(&self.body().masses);
        now.survey.kinetic_energy = speeds
            .map(|(velocity, mass)| 0.5 * mass * velocity.length_squared())
            .sum();
        now
    }

    /// The pairs' part of the present survey's potential energy, in J.
    pub(crate) fn strain_energy(&self, survey: &Survey) -> f64 {
        let moves = self.displacements().into_iter().zip(&self.body().masses);
        survey.potential_energy
            + moves
                .map(|(shift, mass)| shift * mass)
                .sum::<DVec3>()
                .dot(self.body().gravity)
    }

    /// What the [`monitor`](Self::monitor) has found so far. The full model is always trusted.
    pub fn trust(&self) -> Trust {
        self.monitor.trust()
    }

    /// `P`, `u` and `Q` as they are now. Elements are the indices of particles.
    pub fn subspace(&self) -> impl Subspace + use<> {
        let unknowns = &self.equations.unknowns;
        let rates = |range: &std::ops::Range<usize>| flat(&self.state[1])[range.clone()].to_vec();
        let rates = unknowns.pieces.iter().map(rates).collect();
        unknowns.subspace.moving(&self.velocities(), rates)
    }
}
