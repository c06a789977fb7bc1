//! An elastic body among the grains and walls of a world, as a [`Reduction`].
//!
//! All of the body's particles are parked, and those that something may touch visit a step. The body's own forces go
//! into the rates that the solver starts from, and its contacts are solved with all others, as modal rows.

mod carried;
mod inertia;
mod leapfrog;
mod nearby;
mod readings;
mod subspace;

use glam::DVec3;
use granule_geom::{Aabb, Region};
use granule_mcp::{Subspace, Twist};
use granule_world::{Reduction, Scheme, Seam, State, StateError, World};

use crate::Dynamics;
use crate::error::{KltError, require};
use crate::support_shares::SupportShares;
pub(crate) use leapfrog::{Leapfrog, RESOLUTION};
use nearby::Nearby;
use subspace::{Role, SolverView};

/// Other reductions keep away from the body by this share of its length, beyond the stroke of its drives.
const ROOM_TO_BEND: f64 = 0.25;

/// The contact loads are averaged over about this many longest steps, since those of one step are mostly impacts.
const LOAD_MEMORY: f64 = 4.0;

/// A body, in full or as a hybrid, that touches the grains and walls of one [`World`]. It does not touch itself.
///
/// Its velocities are those in the middle of the last step. Call [`check`](Self::check) after each step.
#[derive(Debug)]
pub struct CoupledBody {
    leapfrog: Leapfrog,
    view: SolverView,
    nearby: Nearby,
    /// Each particle's element in the world, and its radius in m.
    elements: Vec<u32>,
    radii: Vec<f64>,
    /// The particles that take part in the present step.
    visitors: Vec<u32>,
    /// The box that the body is expected to stay in, and the diameter of the largest grain that may lie around it.
    room: Aabb,
    largest_grain: f64,
    /// The sum of the contacts' impulses on each particle so far, in N s, and their recent mean force, in N.
    impulses: Vec<DVec3>,
    loads: Vec<DVec3>,
    shares: SupportShares,
    /// The body's energy at the start, in J.
    first_energy: f64,
    /// When the body first left its room, and when it first passed into itself, in s.
    left_room_at: Option<f64>,
    crossed_at: Option<f64>,
    has_diverged: bool,
}

impl CoupledBody {
    /// Takes over the world's particles with these `elements`, one for each of the body's, before the first step. The
    /// world's longest step should be at most [the suggested one](Dynamics::suggested_coupled_step). `largest_grain` is
    /// the diameter of the largest loose grain, in m.
    pub fn new(
        dynamics: Dynamics,
        world: &mut World,
        elements: Vec<u32>,
        largest_grain: f64,
    ) -> Result<Self, KltError> {
        let (body, settings) = (dynamics.body(), world.settings());
        require(
            world.steps() == 0 && settings.scheme == Scheme::Spook && !settings.cell.repeats(),
            "a body needs a world that has taken no step, with the default scheme and no periodic cell",
        )?;
        require(
            settings.gravity == body.gravity && settings.disc_thickness.is_some() == body.planar,
            "a body must have the gravity and the number of dimensions of its world",
        )?;
        let radius = |(&element, mass): (&u32, &f64)| {
            let particle = world
                .particle(element)
                .filter(|particle| particle.clump().is_none())?;
            ((particle.mass() - mass).abs() <= 1e-9 * mass).then(|| particle.radius())
        };
        let radii = Vec::from_iter(elements.iter().zip(&body.masses).filter_map(radius));
        let view = (radii.len() == elements.len() && radii.len() == body.masses.len())
            .then(|| SolverView::new(dynamics.unknowns(), &elements))
            .filter(|view| {
                (elements.iter().enumerate())
                    .all(|(index, &element)| view.particle(element) == Some(index))
            });
        let Some(view) = view else {
            let cause =
                "each of a body's particles needs a single particle of the same mass in the world";
            return Err(KltError::Invalid(cause.into()));
        };
        let nearby = Nearby::new(&dynamics, &radii);
        let stroke =
            (body.supports.iter()).fold(0.0, |most, support| support.drive.stroke().max(most));
        let mut coupled = Self {
            room: (nearby.bounds).grown(stroke + ROOM_TO_BEND * nearby.bounds.size().max_element()),
            shares: SupportShares::new(dynamics.unknowns()),
            leapfrog: Leapfrog::new(dynamics, settings.time_step)?,
            view,
            nearby,
            visitors: Vec::new(),
            largest_grain,
            impulses: vec![DVec3::ZERO; radii.len()],
            loads: vec![DVec3::ZERO; radii.len()],
            first_energy: 0.0,
            left_room_at: None,
            crossed_at: None,
            has_diverged: false,
            elements,
            radii,
        };
        coupled.first_energy = coupled.own_energy(&coupled.dynamics().survey());
        coupled.publish(world);
        Ok(coupled)
    }

    /// The body's motion, and its monitor's verdict.
    pub fn dynamics(&self) -> &Dynamics {
        &self.leapfrog.dynamics
    }

    /// Fails if the motion has diverged. The body then no longer moves, and the steps since are void.
    pub fn check(&self) -> Result<(), KltError> {
        (!self.has_diverged).then_some(()).ok_or(KltError::Diverged)
    }

    /// When the body first left its [territory](Reduction::territory), in s, if it has. It cannot touch what other
    /// reductions have parked.
    pub fn left_territory_at(&self) -> Option<f64> {
        self.left_room_at
    }

    /// When two parts of the body first passed into each other, in s, if any have.
    pub fn crossed_itself_at(&self) -> Option<f64> {
        self.crossed_at
    }

    fn position(&self, particle: usize) -> DVec3 {
        self.dynamics().rest()[particle] + self.view.motion(&self.leapfrog, particle, 0)
    }

    fn twist(&self, particle: usize) -> Twist {
        Twist {
            linear: self.view.motion(&self.leapfrog, particle, 1),
            angular: DVec3::ZERO,
        }
    }

    /// Makes the search tree again if the body has moved far, and returns how far it has moved since.
    fn follow_motion(&mut self) -> f64 {
        let dynamics = &self.leapfrog.dynamics;
        if let Some(drift) = self.nearby.drift(dynamics) {
            return drift;
        }
        self.nearby = Nearby::new(dynamics, &self.radii);
        let Aabb { min, max } = self.nearby.bounds;
        if !(self.room.contains(min) && self.room.contains(max)) {
            self.left_room_at.get_or_insert(dynamics.time());
        }
        if self.crossed_at.is_none() && self.nearby.has_crossed(dynamics, &self.radii) {
            self.crossed_at = Some(dynamics.time());
        }
        0.0
    }

    /// Adds the solved step's impulses to each particle's sum and to its mean load.
    fn book_contacts(&mut self, world: &Seam) {
        let share = world.force_time() / self.leapfrog.longest;
        let kept = LOAD_MEMORY / (LOAD_MEMORY + share);
        for load in &mut self.loads {
            // A load that has faded is dropped before it becomes a subnormal number, which is slow.
            *load *= if load.length_squared() > 1e-200 {
                kept
            } else {
                0.0
            };
        }
        for (first, second, impulse) in world.impulses() {
            for (side, sign) in [(Some(first), 1.0), (second.particle(), -1.0)] {
                if let Some(particle) = side.and_then(|element| self.view.particle(element)) {
                    let force = impulse.linear.as_dvec3() * (sign / self.leapfrog.longest);
                    self.impulses[particle] += force * world.force_time();
                    self.loads[particle] += force * (1.0 - kept);
                }
            }
        }
    }
}

impl Reduction for CoupledBody {
    fn subspace(&self) -> &impl Subspace {
        &self.view
    }

    fn refine(&mut self, world: &mut Seam) {
        if self.leapfrog.follow_stiffness() {
            self.view.forget_shapes();
        }
        let bounds = [self.follow_motion(), self.dynamics().speed_bound()];
        // A particle is parked by visiting a step, so in the first step all do.
        self.visitors = match world.steps() {
            0 => (0..self.elements.len() as u32).collect(),
            _ => (self.nearby).visitors(world, &self.radii, bounds, |particle| {
                self.position(particle)
            }),
        };
        for particle in self.visitors.iter().map(|&particle| particle as usize) {
            world.visit(
                self.elements[particle],
                self.position(particle),
                self.twist(particle),
            );
        }
    }

    fn predict(&mut self, world: &World) {
        self.leapfrog.predict(world.time_step(), world.force_time());
        self.view.prepare(&self.leapfrog, &self.visitors);
    }

    fn coarsen(&mut self, world: &mut Seam) {
        self.book_contacts(world);
        let [travel, kept] = (self.view).solution(&self.leapfrog, &self.visitors, |basis| {
            world.solved_rates(basis)
        });
        self.has_diverged = self.has_diverged
            || self
                .leapfrog
                .advance([&travel, &kept], world.time())
                .is_err();
    }

    fn territory(&self) -> Option<Region> {
        let Aabb { min, max } = self.room.grown(self.largest_grain);
        Some(Region::Box { min, max })
    }

    fn publish(&self, world: &mut World) {
        let mut world = Seam::new(world);
        for (particle, &element) in self.elements.iter().enumerate() {
            world.place(element, self.position(particle), self.twist(particle));
        }
    }

    fn level(&self, world: &World) -> f64 {
        let [full, stepped] = self.dynamics().degrees_of_freedom();
        (1.0 - stepped as f64 / full as f64) * self.elements.len() as f64
            / world.particle_count() as f64
    }

    fn group_of(&self, element: u32) -> Option<u32> {
        match self.view.roles[self.view.particle(element)?] {
            Role::Modal { piece, .. } => Some(piece as u32),
            _ => None,
        }
    }

    fn save(&self, state: &mut State) {
        self.leapfrog.save(state);
        state.put("elastic.impulses", &self.impulses);
        state.put("elastic.loads", &self.loads);
        state.put("elastic.left_territory_at", &self.left_room_at);
        state.put("elastic.crossed_itself_at", &self.crossed_at);
    }

    fn restore(&mut self, state: &State, _: &World) -> Result<(), StateError> {
        self.leapfrog.restore(state)?;
        self.view.forget_shapes();
        self.nearby = Nearby::new(&self.leapfrog.dynamics, &self.radii);
        self.impulses = state.get_list("elastic.impulses", self.radii.len())?;
        self.loads = state.get_list("elastic.loads", self.radii.len())?;
        self.left_room_at = state.get("elastic.left_territory_at")?;
        self.crossed_at = state.get("elastic.crossed_itself_at")?;
        self.has_diverged = false;
        Ok(())
    }
}
