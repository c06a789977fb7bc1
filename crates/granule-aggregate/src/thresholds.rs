//! The thresholds that follow from a scene, and testing a contact against them.

use glam::DVec3;
use granule_mcp::Twist;
use granule_world::{SolvedContact, World};

use crate::{Aggregates, Bounds};

/// A calm contact moves slower than this share of the speed that gravity adds in a step. For the paper's pellets and
/// step that is its 2.5 mm/s.
const CALM: f64 = 0.05;

/// A contact within this share of the calm speed is not about to slip, and counts as this many calm steps.
const STILL: (f64, u32) = (0.1, 2);

/// A motion that the contact does not resist, such as free rolling, may change by this share of the calm speed in a
/// step.
const COASTING: f64 = 0.15;

/// The speed that gravity adds in a step, which is the unit of every derived threshold. Without gravity, it is a
/// speed far too low to matter within a step.
pub(crate) fn falling_speed(world: &World, radius: f64) -> f64 {
    let settings = world.settings();
    let falling = settings.gravity.length() * settings.time_step;
    if falling > 0.0 {
        falling
    } else {
        1e-5 * radius / settings.time_step
    }
}

/// The verdict of one step on whether a contact is calm.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Calmness {
    /// The number of calm steps that the contact counts for, or zero if it is not calm.
    pub steps: u32,
    /// Whether the motion that the contact does not resist is steady too. A ball that rolls up a slope is calm, and for
    /// a moment at rest, but no contact holds it there.
    pub holds: bool,
}

impl Bounds {
    /// Bounds of one speed in every direction, with the rotation that gives that speed at the rim of a sphere.
    pub(crate) fn uniform(speed: f64, radius: f64) -> Self {
        Self::new(speed, speed, speed, speed / radius)
    }

    /// Whether a relative motion is within `share` of the bounds.
    #[inline]
    pub(crate) fn allow(&self, motion: Twist, normal: DVec3, share: f64) -> bool {
        let separating = motion.linear.dot(normal);
        let within = |squared: f64, bound: f64| squared <= (share * bound) * (share * bound);
        let along = if separating < 0.0 {
            self.incident
        } else {
            self.separating
        };
        let slip_squared = motion.linear.length_squared() - separating * separating;
        within(separating * separating, along)
            && within(slip_squared, self.tangential)
            && within(motion.angular.length_squared(), self.rolling)
    }
}

impl Aggregates {
    /// The derived bound on the speed of a calm contact, in m/s.
    fn derived_speed(&self, world: &World, radius: f64) -> f64 {
        self.driven_speed().min(CALM * falling_speed(world, radius))
    }

    /// The greatest speed, in m/s, that a particle may have relative to the frame that it merges with.
    pub(crate) fn calm_speed(&self, world: &World, radius: f64) -> f64 {
        match self.settings.merge.velocity {
            // The user's bound is on one contact, and relative speeds add up along a chain of contacts.
            Some(bounds) => 4.0 * bounds.tangential.max(bounds.incident),
            None => self.derived_speed(world, radius),
        }
    }

    /// Judges a contact by Eq. 26 to 28.
    #[inline]
    pub(crate) fn calmness(&self, world: &World, contact: &SolvedContact) -> Calmness {
        let (law, normal, radius) = (contact.law, contact.normal, contact.radius);
        let (before, after) = (contact.before, contact.after);
        // Motion that a contact does not resist says nothing of whether its sides hold together.
        let resisted = |mut motion: Twist| {
            if law.friction == 0.0 {
                motion.linear = motion.linear.project_onto_normalized(normal);
            }
            if law.rolling == 0.0 {
                motion.angular = DVec3::ZERO;
            } else if !law.twisting {
                motion.angular = motion.angular.reject_from_normalized(normal);
            }
            motion
        };
        let rule = &self.settings.merge;
        let slow = Bounds::uniform(self.derived_speed(world, radius), radius);
        let steady = Bounds::uniform(CALM * falling_speed(world, radius), radius);
        // This is the change that the same acceleration would make in the longest step.
        let change = (after - before) * (world.settings().time_step / world.force_time());
        let (motion, resisted_change) = (resisted(after), resisted(change));
        let is_steady = match rule.acceleration {
            Some(bounds) => bounds.allow(resisted_change, normal, world.settings().time_step),
            None => steady.allow(resisted_change, normal, 2.0),
        };
        let steps = match rule.velocity {
            _ if !is_steady => 0,
            None if slow.allow(motion, normal, STILL.0) => STILL.1,
            bounds => u32::from(bounds.unwrap_or(slow).allow(motion, normal, 1.0)),
        };
        let holds =
            rule.acceleration.is_some() || steady.allow(change - resisted_change, normal, COASTING);
        Calmness { steps, holds }
    }
}
