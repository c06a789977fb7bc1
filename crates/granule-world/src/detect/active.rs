//! The step's own copy of the particles, in an order that keeps neighbours close in memory.

use glam::DVec3;
use granule_geom::{MovingSphere, SphereTree, sort_spatially};
use granule_mcp::{Image, Sphere, Subspace, Twist};
use rayon::prelude::*;

use crate::particle::{Presence, Store};
use crate::{CHUNK, State, StateError, World};

/// The particles are sorted again when the search has become this much slower than it was after the last sort.
const STALE: f64 = 1.2;

/// What a contact needs to know of one side, in one cache line.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(crate) struct Grain {
    pub position: DVec3,
    /// At the start of the step.
    pub velocity: DVec3,
    pub radius: f64,
    /// Zero if its motion is prescribed.
    pub inverse_mass: f32,
    pub material: u32,
}

impl Grain {
    /// 1 if gravity changes its velocity, else 0.
    #[inline]
    pub fn falls(&self) -> f64 {
        f64::from(u8::from(self.inverse_mass > 0.0))
    }
}

/// The particles that the step visits. All lists are in the same order.
#[derive(Debug, Default)]
pub(crate) struct Active {
    pub elements: Vec<u32>,
    pub grains: Vec<Grain>,
    /// With the velocities that they would end with if nothing touched them.
    pub spheres: Vec<Sphere>,
    /// How far the solve may move each off its free path, in m.
    pub swerves: Vec<f32>,
    pub tree: SphereTree,
    /// Whether any of them may have been removed or parked.
    pub has_others: bool,
    is_sorted: bool,
    /// The search's effort just after the last sort.
    fresh_effort: Option<usize>,
}

impl Active {
    pub fn add(&mut self, element: u32) {
        self.elements.push(element);
        self.is_sorted = false;
    }

    /// Drops the particles that have left the store or are parked.
    pub fn keep_free(&mut self, store: &mut Store) {
        if !std::mem::take(&mut self.has_others) {
            return;
        }
        self.elements.retain(|&element| {
            let presence = store.get(element).map(|particle| particle.presence);
            if presence == Some(Presence::Visiting) {
                store[element].presence = Presence::Parked;
            }
            presence == Some(Presence::Free)
        });
        self.is_sorted = false;
    }

    /// The order decides that of the contacts, and the effort when it will next change.
    pub fn save(&self, state: &mut State) {
        state.put("world.order.elements", &self.elements);
        state.put("world.order.is_sorted", &self.is_sorted);
        state.put("world.order.fresh_effort", &self.fresh_effort);
    }

    pub fn restore(&mut self, state: &State, store: &Store) -> Result<(), StateError> {
        *self = Self {
            elements: state.get("world.order.elements")?,
            is_sorted: state.get("world.order.is_sorted")?,
            fresh_effort: state.get("world.order.fresh_effort")?,
            ..Self::default()
        };
        let mut listed = self.elements.clone();
        listed.sort_unstable();
        let free = (store.iter()).filter(|particle| particle.presence == Presence::Free);
        StateError::unless(
            free.map(|particle| particle.element()).eq(listed),
            "world.order.elements",
        )
    }

    pub(super) fn note_effort(&mut self, effort: usize) {
        self.is_sorted = effort as f64 <= STALE * *self.fresh_effort.get_or_insert(effort) as f64;
    }
}

impl World {
    /// Copies the particles, and fits the search tree to their free paths.
    pub(super) fn gather_active(&mut self, subspace: &impl Subspace) {
        let (store, time_step) = (&self.particles, self.settings.time_step);
        let fall = Twist {
            linear: self.settings.gravity * time_step,
            angular: DVec3::ZERO,
        };
        let active = &mut self.active;
        if !active.is_sorted {
            sort_spatially(&mut active.elements, |element| store[element].position);
            (active.is_sorted, active.fresh_effort) = (true, None);
            self.history.is_in_order = false;
        }
        let copies = active
            .elements
            .par_iter()
            .with_min_len(CHUNK)
            .map(|&element| {
                let particle = &store[element];
                let (start, free, inverse_mass) = match subspace.image(element) {
                    Image::Prescribed(given) => (given, given, 0.0),
                    Image::Rigid { body, offset } => (
                        particle.twist(),
                        subspace.body(body).velocity.at(offset),
                        particle.mass.recip() as f32,
                    ),
                    _ => (
                        particle.twist(),
                        particle.twist() + fall,
                        particle.mass.recip() as f32,
                    ),
                };
                let (position, radius, material) = (
                    particle.position,
                    particle.radius(),
                    particle.material as u32,
                );
                let mut sphere = Sphere::solid(radius, particle.mass, free);
                sphere.element = element;
                if particle.is_disc {
                    sphere.inertia = particle.inertia();
                }
                (
                    Grain {
                        position,
                        velocity: start.linear,
                        radius,
                        inverse_mass,
                        material,
                    },
                    sphere,
                )
            });
        copies.unzip_into_vecs(&mut active.grains, &mut active.spheres);
        let swerves = active
            .elements
            .par_iter()
            .with_min_len(CHUNK)
            .map(|&element| store[element].swerve);
        swerves.collect_into_vec(&mut active.swerves);

        let mut tree = std::mem::take(&mut active.tree);
        tree.fit(self.active.grains.len(), |index| self.swept(index));
        self.active.tree = tree;
    }

    /// All that a particle may touch on its way.
    #[inline(always)]
    pub(super) fn swept(&self, index: usize) -> MovingSphere {
        let Active {
            grains,
            spheres,
            swerves,
            ..
        } = &self.active;
        let (grain, travel) = (
            &grains[index],
            spheres[index].velocity.linear * self.settings.time_step,
        );
        // Anything that moves may be stopped in this step, in the way of what follows it.
        let stopping = (0.5 * travel.length() + f64::from(swerves[index])).min(grain.radius);
        let radius = grain.radius + 0.5 * self.resting_margin(grain.radius) + stopping;
        MovingSphere {
            centre: grain.position,
            radius,
            travel,
        }
    }
}
