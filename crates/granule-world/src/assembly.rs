//! The rigid bodies of one step, as the solver sees them.
//!
//! The solver knows bodies by number. The world's own come first, then the clumps, and then those of the reduction's
//! subspace. What the reduction attaches to a free body shares that body's unknowns.

use std::collections::BTreeMap;

use glam::DVec3;
use granule_mcp::{BodyContact, Image, JointRow, Modes, RigidBody, Solution, Subspace, Twist};

use crate::bodies::{Bodies, RowSpan};
use crate::particles::Particles;
use crate::physics::Step;
use crate::reduction::AnyReduction;
use crate::rigid::Wrench;
use crate::sources::Sources;
use crate::{Motion, RigidState};

#[derive(Debug, Default)]
pub(crate) struct SolverBodies {
    /// The state of each body, with its attachments, and of each clump. It is absent where the motion is prescribed.
    pub states: Vec<Option<RigidState>>,
    /// The same bodies, with the velocities that they would end with if no contact or joint held them.
    free: Vec<Option<RigidBody>>,
    /// By element, the image of each particle that is in a clump or an outlet. The list ends at the last such element.
    images: Vec<Option<Image>>,
    /// For each attached body of the reduction: its host's number, and its centre's offset from their common centre.
    hosts: BTreeMap<u32, (u32, DVec3)>,
    pub joint_rows: Vec<JointRow>,
    pub spans: Vec<RowSpan>,
    /// The contacts between bodies, and the numbers of each one's two bodies.
    pub contacts: Vec<BodyContact>,
    pub contact_bodies: Vec<[usize; 2]>,
    /// A reduction gives its bodies gravity's velocity for the longest step. This corrects that to the actual step.
    extra_fall: DVec3,
    /// The time that the step's impulses stand for, divided by the longest step.
    impulse_share: f64,
}

/// A reduction's subspace, with the world's own clumps, outlets and free bodies added.
///
/// The step is not generic over the subspace, as it would then be compiled again for each one in each program.
pub(crate) struct WorldSubspace<'a> {
    pub bodies: &'a SolverBodies,
    reduced: &'a dyn Subspace,
    is_identity: bool,
}

// A method that is left to its default here would silently hide the reduction's own.
#[warn(clippy::missing_trait_methods)]
impl Subspace for WorldSubspace<'_> {
    #[inline(always)]
    fn image(&self, element: u32) -> Image {
        if let Some(&Some(image)) = self.bodies.images.get(element as usize) {
            return image;
        }
        if self.is_identity {
            return Image::Own;
        }
        let mut image = self.reduced.image(element);
        if let Image::Rigid { body, offset } = &mut image {
            match self.bodies.hosts.get(body) {
                Some(&(host, centre)) => (*body, *offset) = (host, centre + *offset),
                None => *body += self.bodies.states.len() as u32,
            }
        }
        image
    }

    fn body(&self, body: u32) -> RigidBody {
        let known = self.bodies.free.get(body as usize).copied().flatten();
        known.unwrap_or_else(|| {
            let mut body = self.reduced.body(body - self.bodies.states.len() as u32);
            body.velocity.linear += self.bodies.extra_fall;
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
        self.reduced.held_load() * self.bodies.impulse_share * self.bodies.impulse_share
    }

    fn is_identity(&self) -> bool {
        self.is_identity && self.bodies.images.is_empty()
    }
}

impl SolverBodies {
    /// Numbers the free bodies and clumps, and makes the joints' rows.
    pub fn gather(
        particles: &Particles,
        bodies: &Bodies,
        sources: &Sources,
        reduction: &dyn AnyReduction,
        step: &Step,
    ) -> Self {
        let (gravity, clock) = (step.settings.gravity, &step.clock);
        let fall = gravity * clock.impulse_time;
        let state = |number: usize| bodies.states[number].filter(|_| bodies.exists(number, clock));
        let mut own = Self {
            states: Vec::from_iter(
                (0..bodies.list.len()).map(|number| Some(state(number)?.rigid())),
            ),
            extra_fall: fall - gravity * clock.longest,
            impulse_share: clock.impulse_time / clock.longest,
            ..Self::default()
        };
        let attachments = reduction.attachments();
        for attached in &attachments {
            own.states[attached.host] =
                own.states[attached.host].map(|host| host.joined(&attached.state));
        }
        for attached in &attachments {
            if let Some(host) = own.states[attached.host] {
                let offset = attached.state.centre - host.centre;
                own.hosts
                    .insert(attached.body, (attached.host as u32, offset));
            }
        }
        (own.joint_rows, own.spans) = bodies.joint_rows(&own.states, clock);
        own.prescribe_outlets(particles, sources, step);
        for clump in &particles.clumps {
            for &(element, place) in &clump.members {
                let (body, offset) = (own.states.len() as u32, clump.state.rotation * place);
                own.set_image(element, Image::Rigid { body, offset });
            }
            own.states.push(Some(clump.state));
        }

        let falling = |(number, state): (usize, &Option<RigidState>)| {
            let motion = bodies.list.get(number).map(|body| &body.motion);
            let is_weightless = matches!(motion, Some(Motion::Press { .. }));
            state.map(|state| state.falling(if is_weightless { DVec3::ZERO } else { fall }))
        };
        own.free = own.states.iter().enumerate().map(falling).collect();
        for number in 0..bodies.list.len() {
            let mut outside = bodies.outside_loads[number];
            if let Some((alone, whole)) = bodies.states[number].zip(own.states[number]) {
                outside.torque += (alone.centre() - whole.centre).cross(outside.force);
            }
            own.accelerate(number, bodies.reduction_loads[number], clock.impulse_time);
            own.accelerate(number, outside, clock.impulse_time);
        }
        for (number, clump) in (bodies.list.len()..).zip(&particles.clumps) {
            own.accelerate(
                number,
                particles.load_on(clump).unwrap_or_default(),
                clock.impulse_time,
            );
        }
        own
    }

    /// Gives every active particle in an outlet that outlet's velocity.
    fn prescribe_outlets(&mut self, particles: &Particles, sources: &Sources, step: &Step) {
        for (region, linear) in sources.outlets_during(step.clock.time(), step.clock.step) {
            let (bounds, angular) = (region.bounds(), DVec3::ZERO);
            for particle in particles.iter_active() {
                if bounds.contains(particle.position) && region.contains(particle.position) {
                    let twist = Twist { linear, angular };
                    self.set_image(particle.element(), Image::Prescribed(twist));
                }
            }
        }
    }

    fn set_image(&mut self, element: u32, image: Image) {
        let length = self.images.len().max(element as usize + 1);
        self.images.resize(length, None);
        self.images[element as usize] = Some(image);
    }

    /// Lets a load about its centre of mass act on a body for so many seconds, if the body can move.
    fn accelerate(&mut self, number: usize, load: Wrench, seconds: f64) {
        if let Some(body) = self.free[number]
            .as_mut()
            .filter(|_| load != Wrench::default())
        {
            let (linear, angular) = (load.force / body.mass, body.inertia.inverse() * load.torque);
            body.velocity = body.velocity + Twist { linear, angular } * seconds;
        }
    }

    /// The subspace of the whole world, given that of its reduction.
    pub fn around<'a>(&'a self, reduced: &'a dyn Subspace) -> WorldSubspace<'a> {
        WorldSubspace {
            bodies: self,
            reduced,
            is_identity: reduced.is_identity(),
        }
    }

    /// The velocity that a body or a clump would get if no contact or joint held it.
    pub fn coasting(&self, number: usize) -> Twist {
        self.free[number].map_or(Twist::ZERO, |body| body.velocity)
    }

    /// The velocity with which a solution moves a body or a clump through the step, and the one that it ends with.
    pub fn velocities(&self, number: usize, solution: &Solution) -> [Twist; 2] {
        (solution.body_stages(number as u32)).unwrap_or_else(|| [self.coasting(number); 2])
    }
}
