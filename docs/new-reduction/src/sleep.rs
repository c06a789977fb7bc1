//! A reduction that puts the load of a bin to sleep once all of it is still, and wakes it when anything comes near.

use granule_run::glam::DVec3;
use granule_run::granule_geom::{Aabb, Region};
use granule_run::granule_world::granule_mcp::{Image, Subspace, Twist};
use granule_run::granule_world::{Motion, Reduction, Seam, State, StateError, World, stored};

/// The load sleeps when no particle has been faster than this speed, in m/s, for this time, in s.
const STILL_SPEED: f64 = 1e-3;
const STILL_TIME: f64 = 0.1;

/// The space around the bin, and what happens in it.
pub struct Sleep(Aabb, Load);

#[derive(Default)]
struct Load {
    /// The elements of the parked particles, in ascending order.
    sleepers: Vec<u32>,
    /// The force of the sleepers on each body, in N. It is absent for a body that did not exist when they fell asleep.
    forces: Vec<Option<DVec3>>,
    /// When the load last moved, in s.
    moved_at: f64,
}
stored!(Load { "sleepers" => sleepers, "forces" => forces, "moved_at" => moved_at });

impl Sleep {
    /// The box must be two diameters wider than the load on every side.
    pub fn within(min: DVec3, max: DVec3) -> Self {
        Self(Aabb { min, max }, Load::default())
    }

    /// Whether a particle or a moving body may enter the box in this step, or a body has appeared or vanished.
    fn is_disturbed(&self, world: &Seam) -> bool {
        let (middle, reach) = (self.0.centre(), 0.5 * self.0.size().length());
        let (region, step) = (self.territory().unwrap(), world.settings().time_step);
        let mut bodies = world.bodies().iter().zip(&self.1.forces).enumerate();
        let overlaps =
            |other: Aabb| other.min.cmplt(self.0.max).all() && self.0.min.cmplt(other.max).all();
        (world.free_particles())
            .any(|free| region.meets(free.position, free.position + free.velocity * step))
            || world.emitter_reach().any(overlaps)
            || bodies.any(|(number, (body, force))| match world.body_path(number) {
                Some([_, end]) if body.motion != Motion::Fixed => {
                    body.shape.is_near(end.undo(middle), reach)
                }
                path => path.is_some() != force.is_some(),
            })
    }
}

/// A sleeper has no unknowns: its rows of `P` and `u` are zero.
impl Subspace for Sleep {
    fn image(&self, element: u32) -> Image {
        match self.1.sleepers.binary_search(&element) {
            Ok(_) => Image::Prescribed(Twist::ZERO),
            Err(_) => Image::Own,
        }
    }
}

impl Reduction for Sleep {
    fn subspace(&self) -> &impl Subspace {
        self
    }

    fn territory(&self) -> Option<Region> {
        Some(Region::Box {
            min: self.0.min,
            max: self.0.max,
        })
    }

    fn refine(&mut self, world: &mut Seam) {
        if !self.1.sleepers.is_empty()
            && (self.is_disturbed(world) || !world.must_free().is_empty())
        {
            for element in self.1.sleepers.drain(..) {
                world.free(
                    element,
                    world.particle(element).unwrap().position,
                    Twist::ZERO,
                );
            }
            self.1.moved_at = world.time();
        }
    }

    fn coarsen(&mut self, world: &mut Seam) {
        let (space, load) = (self.0, &mut self.1);
        if !load.sleepers.is_empty() {
            for (body, force) in load.forces.iter().enumerate() {
                world.add_body_force(body, force.unwrap_or_default());
            }
            return;
        }
        let inside = Vec::from_iter(
            world
                .free_particles()
                .filter(|free| space.contains(free.position))
                .copied(),
        );
        if !(inside.iter())
            .all(|free| free.velocity.length() < STILL_SPEED && world.may_park(free.element()))
        {
            load.moved_at = world.time();
        } else if world.time() > load.moved_at + STILL_TIME {
            load.sleepers = inside.iter().map(|free| free.element()).collect();
            load.sleepers.sort_unstable();
            load.forces = (0..world.bodies().len())
                .map(|body| world.body_pose(body).map(|_| DVec3::ZERO))
                .collect();
            for contact in world
                .contact_forces()
                .filter(|contact| space.contains(contact.from))
            {
                if let Some(force) = contact.body.and_then(|body| load.forces[body].as_mut()) {
                    *force -= contact.force;
                }
            }
            for free in inside {
                world.visit(free.element(), free.position, Twist::ZERO);
            }
        }
    }

    fn level(&self, world: &World) -> f64 {
        self.1.sleepers.len() as f64 / world.particle_count().max(1) as f64
    }

    fn save(&self, state: &mut State) {
        state.put("sleep", &self.1);
    }

    fn restore(&mut self, state: &State, _: &World) -> Result<(), StateError> {
        state.get("sleep").map(|load| self.1 = load)
    }
}
