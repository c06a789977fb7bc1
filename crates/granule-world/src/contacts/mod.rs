//! The step's contacts: the world's particles and bodies as `granule_collide` takes them, and what it finds.

mod preload;
mod sorted;
mod walls;

use glam::DVec3;
use granule_collide::{Overlaps, Rules, Search};
use granule_contact::{ContactLaw, MaterialTable};
use granule_geom::ContactGeometry;
use granule_machine::{Machines, RigidBodies};
use granule_mcp::{BodyPoint, Image, Impulse, Pair, Subspace};
use rayon::prelude::*;

use crate::assembly::WorldSubspace;
use crate::control::Controller;
use crate::history::History;
use crate::particles::Particles;
use crate::physics::Step;
use crate::{CHUNK, Scheme};
pub(crate) use preload::Preload;
use sorted::{SortedCopy, WorldPaths};
pub(crate) use walls::WallContact;

/// While everything creeps, the whole tree is searched only once in so many steps. The choice follows from the number of
/// the step alone, because a whole search may reorder the particles, and a resumed run must do so at the same steps.
const WHOLE_SEARCHES: u64 = 64;

/// The contacts of one step. Their sides are indices into the list of active particles.
#[derive(Debug, Default)]
pub(crate) struct Contacts {
    pub sorted: SortedCopy,
    /// First the contacts between particles, then one for each of `walls`. Both parts are in order of their first sides.
    pub pairs: Vec<Pair>,
    pub walls: Vec<WallContact>,
    /// By body number, the shift to each image of a body that repeats. The list ends at the last such body.
    image_shifts: Vec<Vec<DVec3>>,
    /// The particles whose moves must be checked against the walls, whatever the solve does.
    pub at_risk: Vec<u32>,
    pub overlaps: Overlaps,
    /// The greatest speed at which the free paths close any contact, in m/s.
    pub fastest_approach: f64,
    pub preload: Preload,
    pub search: Search,
}

impl Contacts {
    /// Finds the contacts that may close in a step. Of the particles it changes only the order of the active list.
    pub fn find(
        &mut self,
        particles: &mut Particles,
        bodies: &Machines,
        history: &History,
        subspace: &WorldSubspace,
        control: &Controller,
        step: &Step,
    ) {
        let position = |element| particles.store[element].position;
        particles.order.mend(&mut particles.active, position);
        (self.sorted).copy(particles, subspace, &mut self.search.deflections, step);
        history.look_up(&particles.active, &mut self.sorted.keys);

        let (settings, times) = (step.settings, step.clock.times());
        let range = (step.has_cohesion).then(|| step.materials.reach(self.sorted.least_radius));
        let (gravity, is_curved) = (settings.gravity.length(), settings.scheme == Scheme::Spook);
        let rules = Rules::new(settings.cell, times, gravity, range, is_curved);
        let paths = WorldPaths::new(&self.sorted, bodies, step);
        self.search.begin(rules, &paths, control.search_reach());

        self.find_walls(particles, bodies, history, subspace, step);
        self.find_pairs(particles, subspace, step);
        for wall in &self.walls {
            (self.pairs).push(Pair::new(wall.touch.particle as usize, None));
            self.overlaps.add(wall.touch.gap);
        }
        self.preload = self.judge_preload(bodies, step);
    }

    fn find_pairs(&mut self, particles: &mut Particles, subspace: &WorldSubspace, step: &Step) {
        let (search, sorted, copies) = (&mut self.search, &self.sorted, &self.sorted.particles);
        let may_reuse = !step.clock.steps.is_multiple_of(WHOLE_SEARCHES);
        search.find_candidates(copies, &mut particles.order, may_reuse);
        // Two particles need no contact if no impulse could change their relative motion.
        if sorted.has_rigid {
            // Particles with one number here are in one rigid body, or are both prescribed.
            let owner = |&element: &u32| match subspace.image(element) {
                Image::Prescribed(_) => u64::MAX,
                Image::Rigid { body, .. } => (1 << 32) + u64::from(body),
                _ => element.into(),
            };
            let active = particles.active.par_iter().with_min_len(CHUNK);
            let owners: Vec<u64> = active.map(owner).collect();
            search.retain_candidates(|first, second| owners[first] != owners[second]);
        } else if !subspace.is_identity() {
            search.retain_candidates(|first, second| {
                copies[first].is_dynamic() | copies[second].is_dynamic()
            });
        }
        // Neighbours in a body that moves in modes may overlap for good, which must not count as the overlap of a contact.
        if sorted.has_modal {
            let element = |side: usize| particles.active[side];
            search.retain_candidates(|first, second| {
                subspace.keeps(element(first), Some(element(second)))
            });
        }
        let (level, pair) = (step.instructions(), |first, second| {
            Pair::new(first, Some(second))
        });
        let found = search.pairs(level, copies, sorted.least_radius, &mut self.pairs, pair);
        self.overlaps = found.overlaps;
        self.fastest_approach = self.fastest_approach.max(found.fastest_approach);
    }

    /// Forgets the contacts, whose indices mean nothing once the active list has changed.
    pub fn forget_pairs(&mut self) {
        self.pairs.clear();
        self.walls.clear();
    }

    /// The index of the first contact with a wall.
    #[inline(always)]
    pub fn first_wall(&self) -> usize {
        self.pairs.len() - self.walls.len()
    }

    /// The wall's side of a contact, if it has one.
    #[inline(always)]
    pub fn wall(&self, index: usize) -> Option<&WallContact> {
        (index.checked_sub(self.first_wall())).map(|index| &self.walls[index])
    }

    /// The point on its particle's surface at which a wall contact acts. From an image of a body it is taken back to the body.
    #[inline(always)]
    pub fn point(&self, wall: &WallContact) -> DVec3 {
        let particle = &self.sorted.particles[wall.touch.particle as usize];
        let point = particle.position() - wall.touch.normal * particle.radius();
        let shifts = self.image_shifts.get(wall.touch.body as usize);
        (shifts.and_then(|shifts| shifts.get(wall.touch.image as usize)))
            .map_or(point, |shift| point - shift)
    }

    /// The mass of the particles that have a contact with a body, counted once for each contact.
    pub fn mass_touching(&self, body: usize) -> f64 {
        let own = (self.walls.iter()).filter(|wall| wall.touch.body as usize == body);
        (own.map(|wall| self.sorted.spheres[wall.touch.particle as usize].mass)).sum()
    }

    /// Where a contact is on its body, if that is one that it can move.
    #[inline(always)]
    pub fn body_point(&self, index: usize, rigid: &RigidBodies) -> Option<BodyPoint> {
        let wall = self.wall(index)?;
        let centre = rigid.states[wall.touch.body as usize].as_ref()?.centre;
        Some(BodyPoint {
            body: wall.touch.body,
            lever: self.point(wall) - centre,
        })
    }

    #[inline(always)]
    pub fn law<'a>(&self, index: usize, materials: &'a MaterialTable) -> &'a ContactLaw {
        let (pair, own) = (self.pairs[index], &self.sorted.materials);
        let second = match pair.second() {
            Some(second) => own[second],
            None => self.walls[index - self.first_wall()].material,
        };
        materials.law(own[pair.first()] as usize, second as usize)
    }

    #[inline(always)]
    pub fn geometry(&self, index: usize) -> ContactGeometry {
        let (pair, particles) = (self.pairs[index], &self.sorted.particles);
        let (first, rules) = (&particles[pair.first()], self.search.rules());
        match pair.second() {
            Some(second) => rules.between(first, &particles[second]),
            None => {
                let wall = &self.walls[index - self.first_wall()];
                let mut geometry = rules.at_wall(first, &wall.touch, wall.surface_before);
                if !first.is_dynamic() {
                    // A prescribed particle meets only free bodies. Its rows take their scale from its real mass.
                    geometry.inverse_mass = self.sorted.spheres[pair.first()].mass.recip();
                }
                geometry
            }
        }
    }

    /// The impulse that a contact's force in the last step would give in the longest step.
    #[inline(always)]
    pub fn last_impulse(&self, index: usize, history: &History, step: &Step) -> Impulse {
        if self.preload == Preload::Elastic {
            return self.preloaded_impulse(index, step);
        }
        let (keys, pair) = (&self.sorted.keys, self.pairs[index]);
        match pair.second() {
            Some(second) => history.between(keys[pair.first()], keys[second]),
            None => self.walls[index - self.first_wall()].last_impulse,
        }
    }
}
