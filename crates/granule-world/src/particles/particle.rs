//! Particles, and the store that gives each a fixed place.

use std::f64::consts::PI;
use std::ops::{Index, IndexMut};

use glam::DVec3;
use granule_machine::Extrapolation;
use granule_mcp::{Twist, prefetch};

use crate::stored;

/// A solid sphere, or in a planar world a disc.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Particle {
    /// The centre, in m.
    pub position: DVec3,
    /// The velocity of the centre, in m/s.
    pub velocity: DVec3,
    /// The angular velocity, in rad/s.
    pub spin: DVec3,
    /// The diameter, in m.
    pub diameter: f64,
    /// The index of its material in the material table.
    pub material: usize,
    pub(crate) mass: f64,
    id: u64,
    element: u32,
    /// The id of its clump's first sphere, or [`NO_CLUMP`].
    pub(super) clump: u64,
    pub(crate) is_disc: bool,
    /// How far forces bent its path in the last step, in m. Contact detection expects as much of the next step.
    pub(crate) deflection: f32,
    pub(crate) extrapolation: Extrapolation,
    /// The number of particles that it was pressed against at the end of the last step.
    pub(crate) coordination: u8,
    pub(crate) presence: Presence,
    /// Unless it is free, the index of the reduction that parked it, among those that share the run.
    pub(crate) owner: u8,
}

/// Whether the step works on a particle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Presence {
    /// It is moved by every step.
    Free,
    /// A reduction keeps track of it, and the step knows nothing of it.
    Parked,
    /// It is parked, but others can touch it in this step.
    Visiting,
}

impl Particle {
    /// A particle at rest. It gets its mass, id and element when it is added to a world.
    pub fn new(position: DVec3, diameter: f64, material: usize) -> Self {
        let (velocity, spin) = (DVec3::ZERO, DVec3::ZERO);
        Self {
            position,
            velocity,
            spin,
            diameter,
            material,
            mass: 0.0,
            id: 0,
            element: VACANT,
            clump: NO_CLUMP,
            is_disc: false,
            deflection: 0.0,
            owner: 0,
            coordination: 0,
            extrapolation: Extrapolation::Falling,
            presence: Presence::Free,
        }
    }

    /// Its number in order of creation, from 0. No other particle ever has it.
    pub fn id(&self) -> u64 {
        self.id
    }

    /// The number by which a [`Subspace`](granule_mcp::Subspace) knows it. It is fixed while the particle exists, and
    /// may be given to a new one afterwards.
    pub fn element(&self) -> u32 {
        self.element
    }

    /// If it is part of a clump, the id of that clump's first sphere.
    pub fn clump(&self) -> Option<u64> {
        (self.clump != NO_CLUMP).then_some(self.clump)
    }

    /// Its mass, in kg. The spheres of a clump share its mass.
    pub fn mass(&self) -> f64 {
        self.mass
    }

    /// Its radius, in m.
    pub fn radius(&self) -> f64 {
        0.5 * self.diameter
    }

    /// Its moment of inertia, in kg m².
    pub fn inertia(&self) -> f64 {
        (if self.is_disc { 0.125 } else { 0.1 }) * self.mass * self.diameter * self.diameter
    }

    /// Velocity and spin together.
    pub fn twist(&self) -> Twist {
        Twist {
            linear: self.velocity,
            angular: self.spin,
        }
    }

    #[inline(always)]
    pub(crate) fn set_twist(&mut self, twist: Twist) {
        (self.velocity, self.spin) = (twist.linear, twist.angular);
    }

    /// Its kinetic energy, spin included, in J.
    pub(crate) fn kinetic_energy(&self) -> f64 {
        let (speed, spin) = (self.velocity.length_squared(), self.spin.length_squared());
        0.5 * (self.mass * speed + self.inertia() * spin)
    }

    /// Its kinetic energy plus its potential energy in gravity, in J.
    pub(crate) fn energy(&self, gravity: DVec3) -> f64 {
        self.kinetic_energy() - self.mass * gravity.dot(self.position)
    }
}

/// The volume of a sphere, or of a disc if it has a thickness.
pub(crate) fn volume(diameter: f64, thickness: Option<f64>) -> f64 {
    match thickness {
        Some(thickness) => PI / 4.0 * diameter * diameter * thickness,
        None => PI / 6.0 * diameter * diameter * diameter,
    }
}

const VACANT: u32 = u32::MAX;
pub(super) const NO_CLUMP: u64 = u64::MAX;

/// Particles never move within the store, so contact history and reductions can refer to them by place.
#[derive(Debug, Default)]
pub(crate) struct Store {
    places: Vec<Particle>,
    vacant: Vec<u32>,
    created: u64,
}

stored!(Store { "places" => places, "vacant" => vacant, "created" => created });
stored!(Particle {
    "position" => position, "velocity" => velocity, "spin" => spin, "diameter" => diameter, "material" => material,
    "mass" => mass, "id" => id, "element" => element, "clump" => clump, "is_disc" => is_disc, "swerve" => deflection,
    "presence" => presence; "lead" => extrapolation, "coordination" => coordination, "owner" => owner
});
// No particle visits between two steps, so a flag is enough.
stored!(Presence as bool: |&presence| presence != Presence::Free, |is_parked| {
    Some(if is_parked { Presence::Parked } else { Presence::Free })
});

impl Store {
    /// The number of elements that have ever been given out.
    pub fn places(&self) -> usize {
        self.places.len()
    }

    /// Whether a restored store is consistent, in a world with so many materials.
    pub fn is_sound(&self, materials: usize) -> bool {
        let mut vacant = self.vacant.clone();
        vacant.sort_unstable();
        let gaps = (0..self.places() as u32).filter(|&element| self.get(element).is_none());
        let fits = |(element, particle): (u32, &Particle)| {
            let sizes = [particle.diameter, particle.mass];
            particle.element == VACANT
                || particle.element == element
                    && particle.id < self.created
                    && particle.material < materials
                    && particle.position.is_finite()
                    && particle.twist().is_finite()
                    && sizes.iter().all(|size| size.is_normal() && *size > 0.0)
        };
        gaps.eq(vacant) && (0..).zip(&self.places).all(fits)
    }

    pub fn insert(&mut self, particle: Particle) -> u32 {
        let element = self.vacant.pop().unwrap_or_else(|| {
            self.places.push(particle);
            self.places.len() as u32 - 1
        });
        self[element] = Particle {
            id: self.created,
            element,
            extrapolation: Extrapolation::Falling,
            presence: Presence::Free,
            ..particle
        };
        self.created += 1;
        element
    }

    pub fn next_id(&self) -> u64 {
        self.created
    }

    pub fn remove(&mut self, element: u32) {
        self[element].element = VACANT;
        self.vacant.push(element);
    }

    #[inline]
    pub fn get(&self, element: u32) -> Option<&Particle> {
        self.places
            .get(element as usize)
            .filter(|particle| particle.element != VACANT)
    }

    /// Whether each of these elements is a particle's. For a long list it reads the vacancies and not the particles, which are
    /// many times larger.
    pub fn has_all(&self, elements: &[u32]) -> bool {
        if elements.len() < self.vacant.len() {
            return elements.iter().all(|&element| self.get(element).is_some());
        }
        let mut vacant = self.vacant.clone();
        vacant.sort_unstable();
        let is_taken = |element: &u32| {
            (*element as usize) < self.places() && vacant.binary_search(element).is_err()
        };
        elements.iter().all(is_taken)
    }

    /// Prefetches the particle that a walk through `elements` will soon reach, since they are scattered in memory.
    #[inline(always)]
    pub fn look_ahead(&self, elements: &[u32], index: usize) {
        if let Some(&element) = elements.get(index + 24) {
            prefetch(&self[element]);
        }
    }

    pub fn len(&self) -> usize {
        self.places.len() - self.vacant.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &Particle> {
        self.places
            .iter()
            .filter(|particle| particle.element != VACANT)
    }
}

impl Index<u32> for Store {
    type Output = Particle;
    #[inline]
    fn index(&self, element: u32) -> &Particle {
        &self.places[element as usize]
    }
}

impl IndexMut<u32> for Store {
    #[inline]
    fn index_mut(&mut self, element: u32) -> &mut Particle {
        &mut self.places[element as usize]
    }
}
