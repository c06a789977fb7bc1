//! Converting between the state that a world shows and the staggered state that a step works with.
//!
//! The default scheme is a leapfrog: its velocities belong to the middles of the steps, which makes it second order for
//! the price of first. Between steps they are extrapolated to the end of the step. That is exact in free flight. Anything
//! else goes on gaining or losing speed as it did, within what gravity can account for, so an impact is not extrapolated.
//!
//! Moreau and Jean's scheme (Profizi and Charles, Table 1) moves half a step, solves there, and moves the other half. From
//! one midpoint to the next that is one whole step with the solved velocity, as in the leapfrog. So for the length of a
//! step positions and time are those of the midpoint, and between steps they are shown halfway between two midpoints.

use glam::DVec3;
use granule_collide::SortedParticle;
use granule_geom::quick::{larger, positive_part, smaller};
use granule_mcp::Twist;

use super::{Particles, Presence};
use crate::physics::Step;
use crate::{Scheme, World, stored};

/// What was done to a mid-step velocity to show it at the end of the step.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Extrapolation {
    /// Half a step of free fall was added.
    Falling,
    /// The velocity and the spin were multiplied by this factor.
    Supported(f32),
}

impl Default for Extrapolation {
    /// The velocity was left as it is.
    fn default() -> Self {
        Self::Supported(1.0)
    }
}

stored!(Extrapolation as f32: |how| if let Extrapolation::Supported(factor) = *how { factor } else { 0.0 }, |factor| match factor {
    0.0 => Some(Extrapolation::Falling),
    0.25..=2.0 => Some(Extrapolation::Supported(factor)),
    _ => None,
});

impl Extrapolation {
    /// The twist at the end of the step. `fall` is the velocity that free flight adds in half of that step.
    #[inline(always)]
    pub fn shown(self, middle: Twist, fall: DVec3) -> Twist {
        match self {
            Self::Falling => Twist {
                linear: middle.linear + fall,
                ..middle
            },
            Self::Supported(factor) => middle * f64::from(factor),
        }
    }

    #[inline(always)]
    fn undone(self, shown: Twist, fall: DVec3) -> Twist {
        match self {
            Self::Falling => self.shown(shown, -fall),
            Self::Supported(factor) => shown * f64::from(factor).recip(),
        }
    }
}

/// What the extrapolations at the end of one step have in common.
#[derive(Clone, Copy)]
pub(crate) struct HalfStep {
    /// The velocity that gravity adds in half the step.
    pub fall: DVec3,
    /// Half the step, divided by the time between the last two mid-step velocities.
    reach: f64,
}

impl HalfStep {
    /// The midpoint schemes have their own velocities at the end of the step, and extrapolate nothing.
    pub fn of(step: &Step) -> Self {
        let half = match step.settings.scheme {
            Scheme::Spook => 0.5 * step.clock.step,
            _ => 0.0,
        };
        Self {
            fall: step.settings.gravity * half,
            reach: half / step.clock.impulse_time,
        }
    }

    /// How to extrapolate a velocity, given the kinetic energy for each unit of mass before and after the solve.
    #[inline(always)]
    pub fn extrapolation(
        self,
        is_supported: bool,
        velocity: DVec3,
        [before, after]: [f64; 2],
    ) -> Extrapolation {
        let work = self.fall.dot(velocity);
        if !is_supported {
            return Extrapolation::Falling;
        } else if work == 0.0 || after < f64::MIN_POSITIVE {
            return Extrapolation::default();
        }
        let most = work + positive_part(smaller(0.5 * self.fall.length_squared(), 0.5 * work));
        // The factor is held between 1 and what gravity's work would give. The two square roots can be taken in parallel.
        let per_after = after.recip();
        let factor = 1.0 + self.reach * (1.0 - (before * per_after).sqrt());
        let limit = positive_part(1.0 + most * per_after).sqrt();
        let factor = larger(smaller(factor, larger(limit, 1.0)), smaller(limit, 1.0));
        Extrapolation::Supported(smaller(larger(factor, 0.5), 2.0) as f32)
    }
}

/// The direction of a conversion of velocities.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Toward {
    MidStep,
    EndOfStep,
}

/// Converts velocities across the second half of the last step.
#[derive(Clone, Copy)]
pub(crate) struct Conversion {
    toward: Toward,
    /// The velocity that gravity adds in that half step, and its length in s.
    fall: DVec3,
    half: f64,
}

impl Conversion {
    /// It is absent under a midpoint scheme, whose velocities need none.
    pub fn new(toward: Toward, step: &Step) -> Option<Self> {
        let half = 0.5 * step.clock.previous;
        let fall = step.settings.gravity * half;
        (step.settings.scheme == Scheme::Spook).then_some(Self { toward, fall, half })
    }

    /// The converted twist of something to which an outside force may give an acceleration.
    #[inline(always)]
    pub fn apply(&self, how: Extrapolation, twist: Twist, outside: Option<DVec3>) -> Twist {
        let fall = outside.map_or(self.fall, |acceleration| {
            self.fall + acceleration * self.half
        });
        match self.toward {
            _ if how == Extrapolation::Falling && fall == DVec3::ZERO => twist,
            Toward::MidStep => how.undone(twist, fall),
            Toward::EndOfStep => how.shown(twist, fall),
        }
    }
}

impl Particles {
    /// Converts the velocities of the active particles and of the clumps, each from an index on.
    pub fn convert_velocities(
        &mut self,
        toward: Toward,
        [first, first_clump]: [usize; 2],
        step: &Step,
    ) {
        let is_needed =
            |conversion: &Conversion| conversion.fall != DVec3::ZERO || !self.forces.is_empty();
        let Some(conversion) = Conversion::new(toward, step).filter(is_needed) else {
            return;
        };
        for index in first..self.active.len() {
            self.store.look_ahead(&self.active, index);
            let (element, force) = (self.active[index], self.force_on(self.active[index]));
            let particle = &mut self.store[element];
            let outside = force.map(|force| force / particle.mass);
            particle.set_twist(conversion.apply(particle.extrapolation, particle.twist(), outside));
        }
        for index in first_clump..self.clumps.len() {
            let (clump, state) = (&self.clumps[index], self.clumps[index].state);
            let outside = self.load_on(clump).map(|load| load.force / state.mass);
            let how = self.store[clump.members[0].0].extrapolation;
            let clump = &mut self.clumps[index];
            clump.state.twist = conversion.apply(how, state.twist, outside);
            // A force on one sphere accelerates the whole clump, so its spheres cannot be converted one by one.
            for &(element, place) in clump.members.iter().filter(|_| outside.is_some()) {
                self.store[element].set_twist(clump.sphere(place).1);
            }
        }
    }

    fn move_to_midpoints(&mut self, step: &Step) {
        let (half, cell) = (0.5 * step.clock.longest, step.settings.cell);
        // A particle that has just been added has no midpoint yet. The others' are put in place below.
        for &element in &self.active {
            let particle = &mut self.store[element];
            particle.position = cell.wrap(particle.position + particle.velocity * half);
        }
        for (element, position) in self.midpoints.drain(..) {
            self.store[element].position = position;
        }
        for clump in self.clumps.iter_mut().filter(|clump| !clump.is_at_midpoint) {
            clump.state = clump.state.advanced([clump.state.twist; 2], half);
            clump.is_at_midpoint = true;
        }
    }

    /// `starts` holds the active particles as they began the step, unless the step was not taken.
    fn move_off_midpoints(&mut self, starts: &[SortedParticle], step: &Step) {
        let cell = step.settings.cell;
        for (index, &element) in self.active.iter().enumerate() {
            if self.store.get(element).map(|particle| particle.presence) != Some(Presence::Free) {
                continue;
            }
            let particle = &mut self.store[element];
            let travel = match starts.get(index) {
                Some(start) => cell.shortest(particle.position - start.position()),
                None => particle.velocity * step.clock.longest,
            };
            self.midpoints.push((element, particle.position));
            particle.position = cell.wrap(particle.position - 0.5 * travel);
        }
    }
}

impl World {
    /// Turns the shown state into the staggered one that a step works with.
    pub(crate) fn stagger(&mut self) {
        let step = &self.physics.during(self.clock);
        (self.particles).convert_velocities(Toward::MidStep, [0, 0], step);
        self.bodies.convert_velocities(Toward::MidStep, step);
        if step.settings.scheme != Scheme::Spook {
            self.particles.move_to_midpoints(step);
            self.bodies.move_to_midpoints(0.5 * step.clock.longest);
            self.clock.is_at_midpoint = true;
        }
    }

    /// Turns the staggered state back into the shown one, and ends the visits of parked particles.
    pub(crate) fn synchronise(&mut self, has_moved: bool) {
        let step = &self.physics.during(self.clock);
        if std::mem::take(&mut self.clock.is_at_midpoint) {
            let starts = has_moved.then_some(&self.contacts.sorted.particles[..]);
            (self.particles).move_off_midpoints(starts.unwrap_or_default(), step);
        }
        self.particles.prune();
        (self.particles).convert_velocities(Toward::EndOfStep, [0, 0], step);
        self.bodies.convert_velocities(Toward::EndOfStep, step);
    }
}
