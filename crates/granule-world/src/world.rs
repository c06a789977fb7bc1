//! The parts of a simulation, and putting things into them.

use glam::DVec3;
use granule_contact::MaterialTable;
use granule_geom::{Region, Schedule};
use granule_machine::{Machines, Wrench};

use crate::clock::Clock;
use crate::contacts::Contacts;
use crate::control::{Controller, Drive};
use crate::error::require;
use crate::history::History;
use crate::ledger::Ledger;
use crate::particles::{Particles, Presence};
use crate::physics::{Physics, Step};
use crate::solve::ContactSolver;
use crate::sources::Sources;
use crate::surfaces::Watched;
use crate::{Air, Body, Emitter, Fill, Joint, Particle, Settings, SetupError};

/// Particles, bodies, sources and sinks at one moment.
///
/// Machines, joints, emitters, sinks and outlets are each numbered in the order added. Methods that read one by its number
/// panic if there is no such thing.
#[derive(Debug)]
pub struct World {
    pub(crate) physics: Physics,
    pub(crate) clock: Clock,
    pub(crate) particles: Particles,
    pub(crate) bodies: Machines,
    /// The load that particles put on each body in the last step, about its centre.
    pub(crate) body_loads: Vec<Wrench>,
    /// The power that each body gave to particles in the last step, in W. It is not saved.
    pub(crate) body_powers: Vec<f64>,
    pub(crate) sources: Sources,
    pub(crate) air: Option<Air>,
    pub(crate) history: History,
    pub(crate) controller: Controller,
    pub(crate) ledger: Ledger,
    pub(crate) most_contacts: usize,
    // Each step fills these two afresh. They are kept for their memory, and for a reduction to read.
    pub(crate) contacts: Contacts,
    pub(crate) solver: ContactSolver,
    pub(crate) watched: Watched,
}

impl World {
    /// An empty world at time zero.
    pub fn new(settings: Settings, materials: MaterialTable) -> Result<Self, SetupError> {
        settings.validate()?;
        let has_cohesion = materials.laws().iter().any(|law| law.attracts());
        Ok(Self {
            physics: Physics {
                settings,
                materials,
                has_cohesion,
            },
            clock: Clock::after(0, &settings),
            particles: Particles::default(),
            bodies: Machines::default(),
            body_loads: Vec::new(),
            body_powers: Vec::new(),
            sources: Sources::default(),
            air: None,
            history: History::default(),
            controller: Controller::default(),
            ledger: Ledger::default(),
            most_contacts: usize::MAX,
            contacts: Contacts::default(),
            solver: ContactSolver::default(),
            watched: Watched::default(),
        })
    }

    /// Adds a body and returns its number.
    pub fn add_body(&mut self, body: Body) -> Result<usize, SetupError> {
        let step = self.physics.during(self.clock);
        let density = self.physics.material(body.material)?.density;
        let number = (self.bodies).add_body(body, density, step.is_planar(), &step.moment)?;
        self.body_loads.push(Wrench::default());
        self.body_powers.push(0.0);
        (self.controller).follow_body(number, &self.bodies.bodies()[number].motion, None);
        Ok(number)
    }

    /// Adds a joint between bodies as they are now, and returns its number.
    pub fn add_joint(&mut self, joint: Joint) -> Result<usize, SetupError> {
        let tables = Vec::from_iter(joint.motor.iter().map(|motor| motor.goal.table()));
        let number = self.bodies.add_joint(joint, &self.now().moment)?;
        self.controller.follow(Drive::Motor(number), &tables, None);
        Ok(number)
    }

    /// Adds a particle, wherever it is, and returns its [`element`](Particle::element).
    pub fn add_particle(&mut self, particle: Particle) -> Result<u32, SetupError> {
        let mass = self.checked_mass(&particle)?;
        Ok((self.particles).insert(particle, mass, None, &self.physics.settings))
    }

    /// The mass of a particle, in kg, if it can be added.
    pub(crate) fn checked_mass(&self, particle: &Particle) -> Result<f64, SetupError> {
        let mass = self.physics.mass_of(particle.diameter, particle.material)?;
        let &Particle {
            position,
            velocity,
            spin,
            ..
        } = particle;
        let is_finite = position.is_finite() && particle.twist().is_finite();
        require(
            is_finite,
            "a particle's position, velocity and spin",
            "finite",
        )?;
        let is_in_plane = [position.y, velocity.y, spin.x, spin.z] == [0.0; 4];
        let rule = "at y = 0, moving along x and z and spinning about y";
        require(is_in_plane || !self.now().is_planar(), "a disc", rule).map(|()| mass)
    }

    /// Adds particles, each with its mass in kg, that the run's first reduction keeps parked for good.
    ///
    /// They must never visit a step. So they are not checked, and may be too light or too heavy for the solver.
    pub fn add_parked(&mut self, particles: impl IntoIterator<Item = (Particle, f64)>) {
        for (particle, mass) in particles {
            let element = (self.particles).insert(particle, mass, None, &self.physics.settings);
            (self.particles).set_presence(element, Presence::Visiting, &self.physics.settings.cell);
        }
        self.particles.prune();
    }

    /// Adds spheres of one material as a single grain, wherever they are. It moves as the first of them does.
    pub fn add_clump(&mut self, spheres: &[Particle]) -> Result<(), SetupError> {
        (self.particles).add_clump(spheres, &self.physics, self.clock)
    }

    /// Adds all of a fill's particles, clear of the bodies and particles that are there now, or else none.
    pub fn fill(&mut self, fill: &Fill) -> Result<(), SetupError> {
        let (particles, bodies) = (&mut self.particles, &self.bodies);
        (self.sources).fill(fill, particles, bodies, &self.physics, self.clock)
    }

    /// Adds an emitter and returns its number.
    pub fn add_emitter(&mut self, emitter: Emitter) -> Result<usize, SetupError> {
        self.sources.add_emitter(emitter, &self.physics)
    }

    /// Adds a region that removes every particle whose centre enters it, and returns its number.
    pub fn add_sink(&mut self, region: Region) -> Result<usize, SetupError> {
        self.sources.add_sink(region)
    }

    /// Adds a region in which every particle's centre moves at a velocity, whatever pushes on it, as on a feeder under
    /// a silo (Wallin and Servin, section 5.1). It does not act on clumps.
    pub fn add_outlet(
        &mut self,
        region: Region,
        velocity: Schedule<DVec3>,
    ) -> Result<(), SetupError> {
        region.validate()?;
        (self.physics.settings).check_velocity(&velocity, "an outlet's velocity")?;
        let drive = Drive::Outlet(self.sources.outlets.len());
        (self.controller).follow(drive, &[velocity.rows().to_vec()], None);
        self.sources.outlets.push((region, velocity));
        Ok(())
    }

    /// Makes sure that a step ends exactly at the time of this many [longest steps](Settings::time_step), as at the end
    /// of a run.
    pub fn land_on(&mut self, longest_steps: u64) {
        self.clock.landing = longest_steps as f64;
    }

    /// Makes any step that finds more than `most` contacts fail, before the solver takes memory for them.
    pub fn limit_contacts(&mut self, most: usize) {
        self.most_contacts = most;
    }

    /// The step that is being taken, or between steps the last one.
    pub(crate) fn now(&self) -> Step<'_> {
        self.physics.during(self.clock)
    }
}
