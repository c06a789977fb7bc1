//! The thresholds that follow from a scene, and testing a contact against them.

use glam::DVec3;
use granule_mcp::Twist;
use granule_world::{SolvedContact, World};

use crate::{Bounds, Merge};

/// A calm contact moves slower than this share of the speed that gravity adds in a step. For the paper's pellets and
/// step that is its 2.5 mm/s.
const CALM: f64 = 0.05;

/// A contact that is this much calmer still is not about to slip, and counts for this many steps.
const STILL: (f64, u32) = (0.1, 2);

/// The share of that speed by which a motion that the contact does not resist may change in a step.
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

/// What a step says of one contact.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Calmness {
    /// The calm steps that it counts for. Zero if it is not calm.
    pub steps: u32,
    /// Whether the motion that it does not resist is steady too. A ball that rolls up a slope is calm, and for a
    /// moment at rest, but has no contact that holds it.
    pub holds: bool,
}

impl Bounds {
    /// The same speed in every direction, and at the rim of a radius.
    pub(crate) fn uniform(speed: f64, radius: f64) -> Self {
        Self {
            incident: speed,
            separating: speed,
            tangential: speed,
            rolling: speed / radius,
        }
    }

    /// Whether a relative motion is within `share` of the bounds.
    #[inline]
    pub(crate) fn allow(&self, motion: Twist, normal: DVec3, share: f64) -> bool {
        let separating = motion.linear.dot(normal);
        let within = |squared: f64, bound: f64| squared <= (share * bound) * (share * bound);
        within(
            separating * separating,
            if separating < 0.0 {
                self.incident
            } else {
                self.separating
            },
        ) && within(
            motion.linear.length_squared() - separating * separating,
            self.tangential,
        ) && within(motion.angular.length_squared(), self.rolling)
    }
}

impl Merge {
    /// How fast a particle may move against what it merges with.
    pub(crate) fn calm_speed(&self, world: &World, radius: f64) -> f64 {
        // A given bound is on one contact. A particle further out in a network may add several.
        self.velocity
            .map_or(CALM * falling_speed(world, radius), |bounds| {
                4.0 * bounds.tangential.max(bounds.incident)
            })
    }

    /// Judges a contact by Eq. 26 to 28.
    #[inline]
    pub(crate) fn calmness(&self, world: &World, contact: &SolvedContact) -> Calmness {
        let SolvedContact {
            law,
            normal,
            radius,
            before,
            after,
            ..
        } = *contact;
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
        let (derived, time_step) = (
            Bounds::uniform(CALM * falling_speed(world, radius), radius),
            world.settings().time_step,
        );
        let (motion, change) = (resisted(after), resisted(after - before));
        let is_steady = match self.acceleration {
            Some(bounds) => bounds.allow(change, normal, time_step),
            None => derived.allow(change, normal, 2.0),
        };
        let steps = match self.velocity {
            _ if !is_steady => 0,
            None if derived.allow(motion, normal, STILL.0) => STILL.1,
            bounds => u32::from(bounds.unwrap_or(derived).allow(motion, normal, 1.0)),
        };
        let holds =
            self.acceleration.is_some() || derived.allow(after - before - change, normal, COASTING);
        Calmness { steps, holds }
    }
}
