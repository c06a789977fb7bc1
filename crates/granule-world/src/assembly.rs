//! The unknowns of one step, as the solver sees them.
//!
//! The solver knows rigid bodies by number. The world's own come first, then the clumps, and then those of the reduction's
//! subspace. What the reduction attaches to a free body shares that body's unknowns.

use glam::DVec3;
use granule_machine::{Machines, RigidBodies};
use granule_mcp::{Image, Modes, RigidBody, Subspace, Twist};

use crate::particles::Particles;
use crate::physics::Step;
use crate::reduction::AnyReduction;
use crate::sources::Sources;

#[derive(Debug)]
pub(crate) struct Unknowns {
    pub rigid: RigidBodies,
    /// By element, the image of each particle that is in a clump or an outlet. The list is empty if there is none.
    images: Vec<Option<Image>>,
    /// A reduction gives its bodies gravity's velocity for the longest step. This corrects that to the actual step.
    extra_fall: DVec3,
    /// The time that the step's impulses stand for, divided by the longest step.
    impulse_share: f64,
}

/// A reduction's subspace, with the world's own clumps, outlets and free bodies added.
///
/// The step is not generic over the subspace, as it would then be compiled again for each one in each program.
pub(crate) struct WorldSubspace<'a> {
    pub own: &'a Unknowns,
    reduced: &'a dyn Subspace,
    is_identity: bool,
}

// A method that is left to its default here would silently hide the reduction's own.
#[warn(clippy::missing_trait_methods)]
impl Subspace for WorldSubspace<'_> {
    #[inline(always)]
    fn image(&self, element: u32) -> Image {
        if let Some(&Some(image)) = self.own.images.get(element as usize) {
            return image;
        }
        if self.is_identity {
            return Image::Own;
        }
        let mut image = self.reduced.image(element);
        if let Image::Rigid { body, offset } = &mut image {
            match self.own.rigid.hosts.get(body) {
                Some(&(host, centre)) => (*body, *offset) = (host, centre + *offset),
                None => *body += self.own.rigid.states.len() as u32,
            }
        }
        image
    }

    fn body(&self, body: u32) -> RigidBody {
        let known = self.own.rigid.free.get(body as usize).copied().flatten();
        known.unwrap_or_else(|| {
            let mut body = self.reduced.body(body - self.own.rigid.states.len() as u32);
            body.velocity.linear += self.own.extra_fall;
            body
        })
    }

    fn modes(&self, basis: u32) -> Modes<'_> {
        self.reduced.modes(basis)
    }

    #[inline(always)]
    fn keeps(&self, first: u32, second: Option<u32>) -> bool {
        self.is_identity || self.reduced.keeps(first, second)
    }

    fn weight(&self, first: u32, second: Option<u32>) -> f64 {
        self.reduced.weight(first, second)
    }

    fn held_load(&self) -> f64 {
        self.reduced.held_load() * self.own.impulse_share * self.own.impulse_share
    }

    fn is_identity(&self) -> bool {
        self.is_identity && self.own.images.is_empty()
    }
}

impl Unknowns {
    /// Numbers the free bodies and clumps, makes the joints' rows, and prescribes the particles in outlets.
    pub fn gather(
        particles: &Particles,
        bodies: &Machines,
        sources: &Sources,
        reduction: &dyn AnyReduction,
        step: &Step,
    ) -> Self {
        let (gravity, clock) = (step.settings.gravity, &step.clock);
        let mut rigid = bodies.assemble(&reduction.attachments(), &step.moment);
        let mut images = Vec::new();
        let mut set_image = |element: u32, image: Image| {
            if images.len() <= element as usize {
                images.resize(particles.store.places(), None);
            }
            images[element as usize] = Some(image);
        };
        for (region, linear) in sources.outlets_during(clock.time(), clock.step) {
            let (bounds, angular) = (region.bounds(), DVec3::ZERO);
            for particle in particles.iter_active() {
                if bounds.contains(particle.position) && region.contains(particle.position) {
                    let twist = Twist { linear, angular };
                    set_image(particle.element(), Image::Prescribed(twist));
                }
            }
        }
        let clumps = particles.clumps.free();
        let first = rigid.states.len() as u32;
        let list_images = || {
            for (clump, body) in clumps.iter().zip(first..) {
                for &(element, place) in &clump.members {
                    let offset = clump.state.rotation * place;
                    set_image(element, Image::Rigid { body, offset });
                }
            }
        };
        let list_bodies = || {
            (rigid.states).extend(clumps.iter().map(|clump| Some(clump.state)));
            rigid.free.extend(clumps.iter().map(|clump| {
                let load = particles.load_on(clump).unwrap_or_default();
                Some(clump.state.loaded(load, &step.moment))
            }));
        };
        if !clumps.is_empty() {
            rayon::join(list_bodies, list_images);
        }
        Self {
            rigid,
            images,
            extra_fall: gravity * clock.impulse_time - gravity * clock.longest,
            impulse_share: clock.impulse_time / clock.longest,
        }
    }

    /// The subspace of the whole world, given that of its reduction.
    pub fn with_subspace<'a>(&'a self, reduced: &'a dyn Subspace) -> WorldSubspace<'a> {
        WorldSubspace {
            own: self,
            reduced,
            is_identity: reduced.is_identity(),
        }
    }
}
