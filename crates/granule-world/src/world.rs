//! The state of a simulation, and putting things into it.

use fearless_simd::Level;
use glam::DVec3;
use granule_contact::MaterialTable;
use granule_geom::{Pose, Region};
use granule_mcp::{Backend, Solution, Solver, Twist};

use crate::clock::Clock;
use crate::control::{Control, Reversals};
use crate::detect::{Active, Contacts};
use crate::error::{require, require_positive};
use crate::history::History;
use crate::ledger::Ledger;
use crate::midpoint::Midpoints;
use crate::outlet::Outlet;
use crate::particle::{SINGLE, Store, volume};
use crate::rigid::{Abutting, Cluster, Linkage, Part};
use crate::sources::{Feed, Sink};
use crate::survey::Loaded;
use crate::{Amount, Body, Particle, Passage, Settings, SetupError};

/// Particles, bodies, sources and sinks at one moment.
///
/// Bodies, joints, emitters and sinks are each numbered in the order added. Methods that take such a number panic if there
/// is no such thing.
#[derive(Debug)]
pub struct World {
    pub(crate) settings: Settings,
    pub(crate) materials: MaterialTable,
    pub(crate) has_cohesion: bool,
    pub(crate) clock: Clock,
    /// Where the run ends, in the clock's beats, if that is known.
    pub(crate) last_beat: f64,
    pub(crate) control: Control,
    /// Of every table that drives a body, a motor or an outlet.
    pub(crate) reversals: Vec<Reversals>,
    pub(crate) ledger: Ledger,
    pub(crate) midpoints: Midpoints,
    pub(crate) particles: Store,
    pub(crate) bodies: Vec<Body>,
    /// By body: the particles' force in the last step, and their torque about [`World::reference`].
    pub(crate) body_loads: Vec<Twist>,
    /// Likewise, what a reduction has put on it for the coming step.
    pub(crate) pushes: Vec<Twist>,
    pub(crate) outlets: Vec<Outlet>,
    /// By body: its state, unless its motion is prescribed.
    pub(crate) parts: Vec<Option<Part>>,
    pub(crate) linkages: Vec<Linkage>,
    /// The linkages that are the caller's joints.
    pub(crate) joints: Vec<usize>,
    pub(crate) abutting: Abutting,
    pub(crate) clusters: Vec<Cluster>,
    pub(crate) feeds: Vec<Feed>,
    pub(crate) sinks: Vec<Sink>,
    pub(crate) lost: Amount,
    /// Of the last step.
    pub(crate) passages: Vec<(Passage, Particle)>,
    /// Fills and emitters so far. Each has a random stream of its own.
    pub(crate) sources: u64,
    pub(crate) history: History,
    pub(crate) active: Active,
    pub(crate) contacts: Contacts,
    pub(crate) solver: Solver,
    pub(crate) solution: Solution,
    pub(crate) loaded: Loaded,
    /// The solver's number for the reduction's body 0 in the last step.
    pub(crate) first_reduced_body: usize,
}

impl World {
    /// An empty world at time zero.
    pub fn new(settings: Settings, materials: MaterialTable) -> Result<Self, SetupError> {
        settings.validate()?;
        Ok(Self {
            settings,
            has_cohesion: materials.laws().iter().any(|law| law.cohesion > 0.0),
            materials,
            midpoints: Midpoints::default(),
            clock: Clock::after(0, &settings),
            last_beat: f64::INFINITY,
            control: Control::default(),
            reversals: Vec::new(),
            ledger: Ledger::default(),
            particles: Store::default(),
            bodies: Vec::new(),
            body_loads: Vec::new(),
            pushes: Vec::new(),
            outlets: Vec::new(),
            parts: Vec::new(),
            linkages: Vec::new(),
            joints: Vec::new(),
            abutting: Abutting::default(),
            clusters: Vec::new(),
            feeds: Vec::new(),
            sinks: Vec::new(),
            lost: Amount::default(),
            passages: Vec::new(),
            sources: 0,
            history: History::default(),
            active: Active::default(),
            contacts: Contacts::default(),
            solver: Solver::default(),
            solution: Solution::default(),
            loaded: Loaded::default(),
            first_reduced_body: 0,
        })
    }

    /// Adds a body and returns its number.
    pub fn add_body(&mut self, body: Body) -> Result<usize, SetupError> {
        body.validate()?;
        let material = self
            .materials
            .materials()
            .get(body.material)
            .ok_or(SetupError::UnknownMaterial(body.material))?;
        self.parts
            .push(Part::new(&body, material.density, self.settings.time_step)?);
        self.abutting.outlines.push(Default::default());
        self.reversals.extend(body.motion.reversals());
        self.bodies.push(body);
        self.body_loads.push(Twist::ZERO);
        self.pushes.push(Twist::ZERO);
        self.linkages
            .extend(Linkage::implied(self, self.bodies.len() - 1));
        Ok(self.bodies.len() - 1)
    }

    /// Adds a particle, wherever it is, and returns its [`element`](Particle::element).
    pub fn add_particle(&mut self, mut particle: Particle) -> Result<u32, SetupError> {
        let mass = self.mass_of(particle.diameter, particle.material)?;
        let finite = particle.position.is_finite() && particle.twist().is_finite();
        require(finite, "a particle's position, velocity and spin", "finite")?;
        let out_of_plane = [
            particle.position.y,
            particle.velocity.y,
            particle.spin.x,
            particle.spin.z,
        ];
        require(
            self.settings.disc_thickness.is_none() || out_of_plane == [0.0; 4],
            "a disc",
            "at y = 0, moving along x and z and spinning about y",
        )?;
        particle.clump = SINGLE;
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
        (particle.mass, particle.is_disc) = (mass, self.settings.disc_thickness.is_some());
        particle.position = self.settings.cell.wrap(particle.position);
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
        self.check_cell(diameter)?;
        let mass = self.density_of(material)? * volume(diameter, self.settings.disc_thickness);
        // Impulses are kept in `f32`.
        require(
            (1e-24..1e24).contains(&mass),
            "a particle's mass",
            "between 1e-24 and 1e24 kg",
        )?;
        Ok(mass)
    }

    /// Refuses a grain so wide that it could touch two images of another.
    pub(crate) fn check_cell(&self, diameter: f64) -> Result<(), SetupError> {
        let periods = self.settings.cell.period().to_array();
        match periods
            .iter()
            .position(|&period| period > 0.0 && period <= 2.0 * diameter)
        {
            Some(axis) => Err(SetupError::CellTooThin {
                axis,
                period: periods[axis],
                diameter,
            }),
            None => Ok(()),
        }
    }

    /// The instructions for the step's own vectorised loops, which are those of the solver.
    #[inline]
    pub(crate) fn instructions(&self) -> Level {
        match self.settings.solver.backend {
            Backend::Simd(level) => level.instructions(),
            _ => Level::baseline(),
        }
    }

    /// A point of a body's shape as it was given: a free one's centre of mass, and otherwise the middle.
    pub(crate) fn reference(&self, body: usize) -> DVec3 {
        self.parts[body].map_or_else(|| self.bodies[body].middle(), |part| part.own.centre)
    }

    /// Where the step has a body, whether it exists or not.
    pub(crate) fn working_pose(&self, body: usize) -> Pose {
        self.parts[body].map_or_else(|| self.bodies[body].pose(self.time()), |part| part.pose)
    }
}
