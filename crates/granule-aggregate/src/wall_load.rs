//! The running sums over the frozen contacts between an aggregate and a body.

use glam::{DMat3, DVec3};
use granule_world::{Other, stored};

use crate::geometry::outer;
use crate::link::Link;

/// The sums over one frame's frozen contacts with one body, in the frame's coordinates.
#[derive(Clone, Copy, Debug)]
pub(crate) struct WallLoad {
    contacts: f64,
    /// The total impulse on the merged particles in a step, and its moment about the frame's origin.
    pub impulse: DVec3,
    pub torque: DVec3,
    /// The sum of the impulses' magnitudes, and the sum of each magnitude times its contact point.
    pub load: f64,
    moment: DVec3,
    /// The sum of the contacts' relative stiffnesses, each in proportion to its load: along the normal, and with
    /// friction across it.
    pub stiffness: DMat3,
}

stored!(WallLoad {
    "contacts" => contacts, "impulse" => impulse, "torque" => torque, "load" => load, "moment" => moment,
    "stiffness" => stiffness
});

impl WallLoad {
    const NONE: Self = Self {
        contacts: 0.0,
        impulse: DVec3::ZERO,
        torque: DVec3::ZERO,
        load: 0.0,
        moment: DVec3::ZERO,
        stiffness: DMat3::ZERO,
    };

    pub fn is_touched(&self) -> bool {
        self.contacts > 0.0
    }

    /// The mean of the contact points, weighted by their loads.
    pub fn middle(&self) -> DVec3 {
        if self.load > 0.0 {
            self.moment / self.load
        } else {
            DVec3::ZERO
        }
    }
}

/// If a link is with a body, adds it to that body's sums, or with a `sign` of -1 subtracts it. `centre` and `radius`
/// are those of the link's particle.
pub(crate) fn count_wall_load(
    walls: &mut Vec<WallLoad>,
    link: &Link,
    (centre, radius): (DVec3, f64),
    sign: f64,
) {
    let Other::Body(body) = link.other else {
        return;
    };
    if !link.is_loaded() {
        return;
    }
    if walls.len() <= body as usize {
        walls.resize(body as usize + 1, WallLoad::NONE);
    }
    let wall = &mut walls[body as usize];
    let (impulse, normal) = (link.impulse.linear.as_dvec3(), link.normal.as_dvec3());
    let along = outer(normal, normal);
    let across = 0.3 * f64::from(link.friction).min(1.0);
    let (point, load) = (centre - normal * radius, sign * impulse.length());
    wall.contacts += sign;
    wall.impulse += sign * impulse;
    wall.torque += sign * (point.cross(impulse) + link.impulse.angular.as_dvec3());
    (wall.load, wall.moment) = (wall.load + load, wall.moment + load * point);
    wall.stiffness += (along + (DMat3::IDENTITY - along) * across) * load;
    if !wall.is_touched() {
        *wall = WallLoad::NONE;
    }
}
