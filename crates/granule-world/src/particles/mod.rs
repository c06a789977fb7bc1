//! The world's particles: which exist, which of them a step works on, and how they are grouped into clumps.

mod clump;
mod clump_list;
mod half_step;
mod particle;

use glam::DVec3;
use granule_collide::SpatialOrder;
use granule_geom::Cell;

use crate::contacts::Contacts;
use crate::solve::ContactSolver;
use crate::survey::Survey;
use crate::{Settings, State, StateError};
pub use clump::Clump;
pub(crate) use clump::ClumpState;
use clump_list::Clumps;
pub use particle::Particle;
use particle::{NO_CLUMP, Store};
pub(crate) use particle::{Presence, volume};

/// The fewest clumps that are worth a task on another thread.
pub(crate) const CLUMP_CHUNK: usize = 256;

#[derive(Debug, Default)]
pub(crate) struct Particles {
    pub store: Store,
    /// The elements that a step works on, free or visiting, in spatial order. Contacts hold indices into this list.
    pub active: Vec<u32>,
    pub order: SpatialOrder,
    /// Whether any of the active particles may have been removed or parked since the list was last pruned.
    pub needs_pruning: bool,
    pub clumps: Clumps,
    /// The outside force on each element, in N. The list ends at the last element that was ever given one.
    pub forces: Vec<DVec3>,
    /// The acceleration that the air gave each element's grain in the last step, in m/s². It is empty without air.
    pub drags: Vec<DVec3>,
    /// Under a midpoint scheme and between steps, each free particle's element with its next midpoint.
    midpoints: Vec<(u32, DVec3)>,
}

impl Particles {
    /// Adds a particle that has been checked, as part of the clump with this id if any, and returns its element.
    pub fn insert(
        &mut self,
        mut particle: Particle,
        mass: f64,
        clump: Option<u64>,
        settings: &Settings,
    ) -> u32 {
        (particle.mass, particle.clump) = (mass, clump.unwrap_or(NO_CLUMP));
        particle.is_disc = settings.disc_thickness.is_some();
        particle.position = settings.cell.wrap(particle.position);
        let element = self.store.insert(particle);
        self.order.push(&mut self.active, element);
        for list in [&mut self.forces, &mut self.drags] {
            list.get_mut(element as usize)
                .into_iter()
                .for_each(|old| *old = DVec3::ZERO);
        }
        element
    }

    /// Removes free particles between steps. The list has all the spheres of any clump in it.
    pub fn remove(&mut self, elements: &[u32]) {
        elements
            .iter()
            .for_each(|&element| self.store.remove(element));
        let stays = |element: u32| self.store.get(element).is_some();
        self.midpoints.retain(|&(element, _)| stays(element));
        self.clumps
            .retain_free(|_, clump| stays(clump.members[0].0));
        self.needs_pruning = true;
        self.prune();
    }

    pub fn iter_active(&self) -> impl Iterator<Item = &Particle> {
        (self.active.iter()).filter_map(|&element| self.store.get(element))
    }

    /// The outside force on an element, in N, unless it is zero.
    #[inline(always)]
    pub fn force_on(&self, element: u32) -> Option<DVec3> {
        (self.forces.get(element as usize).copied()).filter(|force| *force != DVec3::ZERO)
    }

    /// The acceleration that the air and any outside force give an element of this inverse mass, in m/s².
    #[inline(always)]
    pub fn outside_acceleration(&self, element: u32, inverse_mass: f64) -> Option<DVec3> {
        let pushed = self.force_on(element).map(|force| force * inverse_mass);
        match self.drags.get(element as usize) {
            Some(drag) => Some(drag + pushed.unwrap_or_default()),
            None => pushed,
        }
    }

    /// Each particle that has an outside force, with that force.
    pub fn forced(&self) -> impl Iterator<Item = (&Particle, DVec3)> {
        let with_force = |element| Some((self.store.get(element)?, self.force_on(element)?));
        (0..self.forces.len() as u32).filter_map(with_force)
    }

    pub fn set_presence(&mut self, element: u32, presence: Presence, cell: &Cell) {
        let particle = &mut self.store[element];
        (particle.deflection, particle.extrapolation) = Default::default();
        let before = std::mem::replace(&mut particle.presence, presence);
        if before == Presence::Parked {
            self.order.push(&mut self.active, element);
        }
        match (before == Presence::Free, presence == Presence::Free) {
            (true, false) => self.clumps.note_parked(element),
            (false, true) => self.clumps.note_freed(element, &self.store, cell),
            _ => {}
        }
        self.needs_pruning |= presence != Presence::Free;
    }

    /// Ends all visits, and drops from the active list the particles that are parked or have left the store.
    pub fn prune(&mut self) {
        if !std::mem::take(&mut self.needs_pruning) {
            return;
        }
        self.order.retain(&mut self.active, |element| {
            let presence = self.store.get(element).map(|particle| particle.presence);
            if presence == Some(Presence::Visiting) {
                self.store[element].presence = Presence::Parked;
            }
            presence == Some(Presence::Free)
        });
    }

    /// Has the next attempt's contact detection expect the deflections that a rejected attempt found.
    pub fn widen_search(&mut self, survey: &Survey, contacts: &Contacts, solver: &ContactSolver) {
        // A particle remembers a deflection as one of the previous step, and detection scales that to its own step.
        let (step, previous) = (survey.times.step, survey.times.previous);
        let scale = if previous > 0.0 { previous / step } else { 1.0 };
        for (index, &element) in self.active.iter().enumerate() {
            let deflection = (solver.deflection(contacts, index, step) * scale) as f32;
            self.store[element].deflection = self.store[element].deflection.max(deflection);
        }
    }

    /// The order of the active list is saved too, as it decides the order of the contacts and so the rounding.
    pub fn save(&self, state: &mut State) {
        state.put("world.particles", &self.store);
        self.clumps.save(state);
        state.put("world.midpoints", &self.midpoints);
        state.put("world.forces", &self.forces);
        if !self.drags.is_empty() {
            state.put("world.drags", &self.drags);
        }
        state.put("world.order.elements", &self.active);
        state.put("world.order.runs", &self.order.runs);
        state.put("world.order.moved", &self.order.moved);
        state.put("world.order.is_tail_sorted", &self.order.is_tail_sorted);
        state.put("world.order.fresh_effort", &self.order.fresh_effort);
    }

    /// The saved particles of a world with so many materials.
    pub fn restored(state: &State, materials: usize) -> Result<Self, StateError> {
        let store: Store = state.get("world.particles")?;
        StateError::unless(store.is_sound(materials), "world.particles")?;
        let mut order = SpatialOrder::default();
        order.runs = state.get("world.order.runs")?;
        order.moved = state.get("world.order.moved")?;
        order.is_tail_sorted = state.get("world.order.is_tail_sorted")?;
        order.fresh_effort = state.get("world.order.fresh_effort")?;
        let own = Self {
            clumps: Clumps::restored(state, &store)?,
            store,
            midpoints: state.get("world.midpoints")?,
            forces: state.get_if_saved("world.forces")?.unwrap_or_default(),
            drags: state.get_if_saved("world.drags")?.unwrap_or_default(),
            active: state.get("world.order.elements")?,
            order,
            needs_pruning: false,
        };
        let is_free = |particle: &&Particle| particle.presence == Presence::Free;
        let is_sound = |&(element, place): &(u32, DVec3)| {
            place.is_finite() && own.store.get(element).filter(is_free).is_some()
        };
        StateError::unless(own.midpoints.iter().all(is_sound), "world.midpoints")?;
        StateError::unless(
            own.forces
                .iter()
                .chain(&own.drags)
                .all(|force| force.is_finite()),
            "world.forces",
        )?;
        StateError::unless(own.order.fits(own.active.len()), "world.order")?;
        let mut listed = own.active.clone();
        listed.sort_unstable();
        let free = own.store.iter().filter(is_free).map(Particle::element);
        StateError::unless(free.eq(listed), "world.order.elements").map(|()| own)
    }
}
