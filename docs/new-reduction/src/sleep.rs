//! A reduction that puts a bin's load to sleep once all of it is still, and wakes it when anything comes near.

use granule_run::glam::DVec3;
use granule_run::granule_geom::{Aabb, Region};
use granule_run::granule_world::granule_mcp::{Image, Subspace, Twist};
use granule_run::granule_world::{Motion, Particle, Reduction, Seam, State, StateError, World};

/// The load sleeps once no particle has passed this speed, in m/s, for this time, in s.
const STILL_SPEED: f64 = 1e-3;
const STILL_TIME: f64 = 0.1;

#[derive(Default)]
pub struct Sleep {
    /// The corners of a box that is at least two diameters wider than the load on every side.
    pub corners: [DVec3; 2],
    /// The elements of the parked particles, in ascending order.
    pub sleepers: Vec<u32>,
    /// Each of their contacts with a body: its number, and the force on it in N.
    pub loads: Vec<(usize, DVec3)>,
    /// When the load last moved, in s.
    pub moved_at: f64,
}

impl Sleep {
    fn region(&self) -> Region {
        let [min, max] = self.corners;
        Region::Box { min, max }
    }

    /// Whether a particle or a moving body may enter the box in this step, or any body has come or gone.
    fn is_disturbed(&self, world: &Seam) -> bool {
        let ([min, max], step) = (self.corners, world.settings().time_step);
        let ahead = |free: &Particle| free.position + free.velocity * step;
        let arrives = |free: &Particle| self.region().meets(free.position, ahead(free));
        let overlaps = |other: Aabb| other.min.cmplt(max).all() && min.cmplt(other.max).all();
        let is_recent = |time: f64| (self.moved_at..=world.time() + step).contains(&time);
        let a_body_acts = world.bodies().iter().enumerate().any(|(number, body)| {
            let middle = (world.body_path(number)).map(|[_, end]| end.undo(min.midpoint(max)));
            let is_near = middle.is_some_and(|at| body.shape.is_near(at, min.distance(max)));
            is_recent(body.from) || is_recent(body.until) || is_near && body.motion != Motion::Fixed
        });
        a_body_acts || world.free_particles().any(arrives) || world.emitter_reach().any(overlaps)
    }
}

/// A sleeper has no unknowns: its rows of `P` and `u` are zero.
impl Subspace for Sleep {
    fn image(&self, element: u32) -> Image {
        let sleeper = self.sleepers.binary_search(&element);
        sleeper.map_or(Image::Own, |_| Image::Prescribed(Twist::ZERO))
    }
}

impl Reduction for Sleep {
    fn subspace(&self) -> &impl Subspace {
        self
    }

    fn territory(&self) -> Option<Region> {
        Some(self.region())
    }

    fn refine(&mut self, world: &mut Seam) {
        let is_asleep = !self.sleepers.is_empty();
        if is_asleep && (self.is_disturbed(world) || !world.must_free().is_empty()) {
            for element in self.sleepers.drain(..) {
                let position = world.particle(element).expect("it is parked").position;
                world.free(element, position, Twist::ZERO);
            }
            self.moved_at = world.time();
        }
    }

    fn coarsen(&mut self, world: &mut Seam) {
        if !self.sleepers.is_empty() {
            return (self.loads.iter()).for_each(|load| world.add_body_force(load.0, load.1));
        }
        let mut inside = Vec::from_iter(world.free_particles().copied());
        inside.retain(|free| self.region().contains(free.position));
        let moves = |free: &Particle| free.velocity.length() > STILL_SPEED;
        if (inside.iter()).any(|free| moves(free) || !world.may_park(free.element())) {
            self.moved_at = world.time();
        } else if world.time() > self.moved_at + STILL_TIME {
            let own = (world.contact_forces()).filter(|at| self.region().contains(at.from));
            self.loads = own.filter_map(|at| Some((at.body?, -at.force))).collect();
            self.sleepers = inside.iter().map(Particle::element).collect();
            self.sleepers.sort_unstable();
            for free in inside {
                world.place(free.element(), free.position, Twist::ZERO);
                world.park(free.element());
            }
        }
    }

    fn level(&self, world: &World) -> f64 {
        self.sleepers.len() as f64 / world.particle_count().max(1) as f64
    }

    fn save(&self, state: &mut State) {
        state.put("sleep.sleepers", &self.sleepers);
        state.put("sleep.loads", &(self.loads.clone(), self.moved_at));
    }

    fn restore(&mut self, state: &State, _: &World) -> Result<(), StateError> {
        self.sleepers = state.get("sleep.sleepers")?;
        (self.loads, self.moved_at) = state.get("sleep.loads")?;
        Ok(())
    }
}
