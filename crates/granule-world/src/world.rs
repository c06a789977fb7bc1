//! The state of a simulation, and putting things into it.

use granule_contact::MaterialTable;
use granule_geom::Region;
use granule_mcp::{Solution, Solver, Twist};

use crate::body::Placed;
use crate::detect::{Active, Contacts};
use crate::error::{require, require_positive};
use crate::history::History;
use crate::particle::{Store, sphere_volume};
use crate::sources::{Feed, Sink};
use crate::{Amount, Body, Particle, Settings, SetupError};

/// Particles, bodies, sources and sinks at one moment.
///
/// Bodies, emitters and sinks are each numbered in the order added. Methods that take such a number panic if there
/// is no such thing.
#[derive(Debug)]
pub struct World {
    pub(crate) settings: Settings,
    pub(crate) materials: MaterialTable,
    pub(crate) steps: u64,
    pub(crate) particles: Store,
    pub(crate) bodies: Vec<Body>,
    pub(crate) body_forces: Vec<glam::DVec3>,
    pub(crate) feeds: Vec<Feed>,
    pub(crate) sinks: Vec<Sink>,
    pub(crate) lost: Amount,
    /// Fills and emitters so far. Each has a random stream of its own.
    pub(crate) sources: u64,
    pub(crate) history: History,
    pub(crate) active: Active,
    pub(crate) contacts: Contacts,
    pub(crate) solver: Solver,
    pub(crate) solution: Solution,
    /// The impact stage's problem is of another size, so it keeps its own memory.
    pub(crate) impact_solver: Solver,
    /// The velocities that the impact stage gave the subspace's bodies.
    pub(crate) rebounded_bodies: Vec<(u32, Twist)>,
}

impl World {
    /// An empty world at time zero.
    pub fn new(settings: Settings, materials: MaterialTable) -> Result<Self, SetupError> {
        settings.validate()?;
        Ok(Self {
            settings,
            materials,
            steps: 0,
            particles: Store::default(),
            bodies: Vec::new(),
            body_forces: Vec::new(),
            feeds: Vec::new(),
            sinks: Vec::new(),
            lost: Amount::default(),
            sources: 0,
            history: History::default(),
            active: Active::default(),
            contacts: Contacts::default(),
            solver: Solver::default(),
            solution: Solution::default(),
            impact_solver: Solver::default(),
            rebounded_bodies: Vec::new(),
        })
    }

    /// Adds a body and returns its number.
    pub fn add_body(&mut self, body: Body) -> Result<usize, SetupError> {
        body.validate()?;
        self.materials
            .materials()
            .get(body.material)
            .ok_or(SetupError::UnknownMaterial(body.material))?;
        self.bodies.push(body);
        self.body_forces.push(glam::DVec3::ZERO);
        Ok(self.bodies.len() - 1)
    }

    /// Adds a particle, wherever it is, and returns its [`element`](Particle::element).
    pub fn add_particle(&mut self, particle: Particle) -> Result<u32, SetupError> {
        let mass = self.mass_of(particle.diameter, particle.material)?;
        let finite = particle.position.is_finite() && particle.twist().is_finite();
        require(finite, "a particle's position, velocity and spin", "finite")?;
        Ok(self.insert(particle, mass))
    }

    /// Adds a region that removes every particle whose centre enters it, and returns its number.
    pub fn add_sink(&mut self, region: Region) -> Result<usize, SetupError> {
        region.validate()?;
        require(
            self.sinks.len() < usize::from(u16::MAX),
            "the number of sinks",
            "below 65,536",
        )?;
        self.sinks.push(Sink::new(region));
        Ok(self.sinks.len() - 1)
    }

    pub(crate) fn insert(&mut self, mut particle: Particle, mass: f64) -> u32 {
        particle.mass = mass;
        let element = self.particles.insert(particle);
        self.active.add(element);
        element
    }

    pub(crate) fn density_of(&self, material: usize) -> Result<f64, SetupError> {
        let found = self
            .materials
            .materials()
            .get(material)
            .ok_or(SetupError::UnknownMaterial(material))?;
        found.density.ok_or(SetupError::NoDensity(material))
    }

    pub(crate) fn mass_of(&self, diameter: f64, material: usize) -> Result<f64, SetupError> {
        require_positive(diameter, "a particle's diameter")?;
        let mass = self.density_of(material)? * sphere_volume(diameter);
        // Impulses are kept in `f32`.
        require(
            (1e-24..1e24).contains(&mass),
            "a particle's mass",
            "between 1e-24 and 1e24 kg",
        )?;
        Ok(mass)
    }

    /// The bodies that exist during the coming step, with their numbers.
    pub(crate) fn placed_bodies(&self) -> Vec<(usize, Placed<'_>)> {
        let placed = self
            .bodies
            .iter()
            .map(|body| body.during(self.time(), self.settings.time_step));
        placed
            .enumerate()
            .filter_map(|(index, placed)| Some((index, placed?)))
            .collect()
    }
}
