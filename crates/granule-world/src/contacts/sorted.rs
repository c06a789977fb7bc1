//! The step's own copy of the active particles, in an order that keeps neighbours close in memory.

use glam::DVec3;
use granule_collide::{Paths, SortedParticle};
use granule_machine::{Extrapolation, Machines};
use granule_mcp::{Image, Pair, Sphere, Subspace, Twist};
use rayon::prelude::*;

use crate::CHUNK;
use crate::particles::{Particles, Presence};
use crate::physics::Step;

/// What holds a particle as a step begins.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Support {
    /// Whether no contact held it at the end of the last step.
    pub in_flight: bool,
    /// The number of other particles that it was pressed against then.
    pub coordination: u8,
    /// Whether it has no unknowns of its own in this step, being prescribed or part of something larger.
    pub is_bound: bool,
    /// Whether it is a sphere of a clump that this step moves.
    pub is_in_clump: bool,
}

/// All lists are in the order of the active particles.
#[derive(Debug, Default)]
pub(crate) struct SortedCopy {
    pub particles: Vec<SortedParticle>,
    /// The particles as the solver takes them, with the velocities that they would end with if nothing touched them.
    pub spheres: Vec<Sphere>,
    pub supports: Vec<Support>,
    pub materials: Vec<u32>,
    /// The keys under which the [`History`](crate::history::History) knows the particles.
    pub keys: Vec<u32>,
    pub is_one_material: bool,
    /// Whether any particle is part of a rigid body.
    pub has_rigid: bool,
    /// Whether any particle moves in modes.
    pub has_modal: bool,
    /// The radius of the smallest particle, in m. It is infinite if there is none.
    pub least_radius: f64,
}

impl SortedCopy {
    /// Copies the active particles, and sets the deflection that is expected of each in this step.
    pub fn copy(
        &mut self,
        particles: &Particles,
        subspace: &impl Subspace,
        deflections: &mut Vec<f32>,
        step: &Step,
    ) {
        let (clock, count) = (&step.clock, particles.active.len());
        let stretch = if clock.previous > 0.0 {
            (clock.step / clock.previous) as f32
        } else {
            1.0
        };
        let fall = Twist {
            linear: step.settings.gravity * clock.impulse_time,
            angular: DVec3::ZERO,
        };
        self.particles.resize(count, SortedParticle::default());
        (self.spheres).resize(count, Sphere::solid(0.0, 0.0, Twist::ZERO));
        self.supports.resize(count, Support::default());
        self.materials.resize(count, 0);
        deflections.resize(count, 0.0);
        let lists = (
            0..count,
            &mut self.particles,
            &mut self.spheres,
            deflections,
            &mut self.supports,
            &mut self.materials,
        );
        let lists = lists.into_par_iter().with_min_len(CHUNK);
        let kinds = lists.map(|(index, copy, sphere, deflection, support, material)| {
            particles.store.look_ahead(&particles.active, index);
            let element = particles.active[index];
            let (particle, image) = (&particles.store[element], subspace.image(element));
            let (radius, mut start, mut free) = (
                particle.radius(),
                particle.velocity,
                particle.twist() + fall,
            );
            let mut inverse_mass = particle.mass.recip();
            match image {
                Image::Prescribed(given) => {
                    (start, free, inverse_mass) = (given.linear, given, 0.0)
                }
                Image::Rigid { body, offset } => {
                    let body = subspace.body(body);
                    (free, inverse_mass) = (body.velocity.at(offset), body.mass.recip());
                }
                Image::Modal { basis, row } => {
                    let modes = subspace.modes(basis);
                    let parts = modes.row(row).iter().zip(modes.rates);
                    free.linear = parts.map(|(shape, rate)| shape * rate).sum();
                    free.angular = DVec3::ZERO;
                    // A contact meets the inertia of the modes, which is here averaged over the directions.
                    let response: f64 = (modes.row(row).iter())
                        .map(|shape| shape.length_squared())
                        .sum();
                    if response > 0.0 {
                        inverse_mass = response / if particle.is_disc { 2.0 } else { 3.0 };
                    }
                }
                _ => {
                    if let Some(outside) = particles.outside_acceleration(element, inverse_mass) {
                        free.linear += outside * clock.impulse_time;
                    }
                }
            }
            *copy = SortedParticle::new(particle.position, start, radius, inverse_mass);
            *sphere = Sphere::solid(radius, particle.mass, free);
            sphere.element = element;
            if particle.is_disc {
                sphere.inertia = particle.inertia();
            }
            (*deflection, *material) = (particle.deflection * stretch, particle.material as u32);
            *support = Support {
                in_flight: particle.extrapolation == Extrapolation::Falling,
                coordination: particle.coordination,
                is_bound: image != Image::Own,
                is_in_clump: particle.clump().is_some() && particle.presence == Presence::Free,
            };
            let is_rigid = matches!(image, Image::Rigid { .. });
            (is_rigid, matches!(image, Image::Modal { .. }), radius)
        });
        let both = |first: (bool, bool, f64), second: (bool, bool, f64)| {
            (
                first.0 | second.0,
                first.1 | second.1,
                first.2.min(second.2),
            )
        };
        (self.has_rigid, self.has_modal, self.least_radius) =
            kinds.reduce(|| (false, false, f64::INFINITY), both);
        self.is_one_material = self.materials.iter().all(|own| *own == self.materials[0]);
    }

    /// The number of particles that the two sides of a contact were pressed against at the end of the last step.
    #[inline(always)]
    pub fn coordination(&self, pair: Pair) -> f64 {
        let of = |side: usize| u32::from(self.supports[side].coordination);
        f64::from(of(pair.first()) + pair.second().map_or(0, of))
    }

    /// A particle's velocity and spin before the step.
    #[inline(always)]
    pub fn twist_before(&self, index: usize) -> Twist {
        Twist {
            linear: self.particles[index].velocity(),
            angular: self.spheres[index].velocity.angular,
        }
    }
}

/// The copy as contact detection asks about it.
pub(super) struct WorldPaths<'a> {
    sorted: &'a SortedCopy,
    bodies: &'a Machines,
    step: &'a Step<'a>,
}

impl<'a> WorldPaths<'a> {
    pub fn new(sorted: &'a SortedCopy, bodies: &'a Machines, step: &'a Step) -> Self {
        Self {
            sorted,
            bodies,
            step,
        }
    }
}

impl Paths for WorldPaths<'_> {
    #[inline(always)]
    fn particles(&self) -> &[SortedParticle] {
        &self.sorted.particles
    }

    #[inline(always)]
    fn free_velocity(&self, index: usize) -> DVec3 {
        self.sorted.spheres[index].velocity.linear
    }

    fn is_in_flight(&self, index: usize) -> bool {
        self.sorted.supports[index].in_flight
    }

    fn is_stopped_by(&self, index: usize, body: usize) -> bool {
        self.bodies.bodies()[body].stops(self.sorted.materials[index] as usize)
    }

    fn has_friction(&self, index: usize, body: usize) -> bool {
        let (own, other) = (
            self.sorted.materials[index],
            self.bodies.bodies()[body].material,
        );
        self.step.materials.law(own as usize, other).friction > 0.0
    }
}
