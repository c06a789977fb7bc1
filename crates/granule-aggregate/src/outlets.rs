//! Outlets, in which every particle moves at a given velocity. While that is steady, an outlet carries an aggregate as a belt does.
//!
//! The solver drops the contact between a merged particle and a free one in an outlet, as neither can give way. So the
//! particles in the outlet merge too, and an aggregate that moves otherwise keeps its distance.

use glam::DVec3;
use granule_geom::Region;
use granule_world::World;

use crate::Aggregates;
use crate::drive::Drive;
use crate::frame::Frame;
use crate::geometry::{overlap, placed};

/// A merged particle stays this many of its radii clear of an outlet that does not carry it.
pub(crate) const CLEARANCE: f64 = 4.0;

/// Each outlet's region, with its motion if that is steady during the coming step.
pub(crate) fn all(world: &World) -> impl Iterator<Item = (Region, Option<Drive>)> {
    let outlets = world
        .outlets(0.0)
        .zip(world.outlets(world.settings().time_step));
    outlets
        .map(|((region, now), (_, mean))| (region, (now == mean).then_some(Drive::Translate(now))))
}

pub(crate) fn steady(world: &World) -> impl Iterator<Item = (Region, Drive)> {
    all(world).filter_map(|(region, drive)| Some((region, drive?)))
}

/// Whether a particle is clear of all outlets but those that move as `drive` does.
pub(crate) fn is_clear(world: &World, position: DVec3, radius: f64, drive: Option<Drive>) -> bool {
    all(world).all(|(region, own)| {
        (own.is_some() && own == drive) || region.depth(position) < -CLEARANCE * radius
    })
}

/// Whether an outlet may bear part of a frame's load.
pub(crate) fn may_bear(world: &World, frame: &Frame) -> bool {
    steady(world).any(|(region, drive)| {
        let overlaps = overlap(region.bounds(), placed(frame.bounds, &frame.pose)).is_some();
        frame.drive() == Some(drive) && (overlaps || world.settings().cell.repeats())
    })
}

impl Aggregates {
    /// Whether a merged particle is in an outlet, which holds it whatever pushes on it.
    pub(crate) fn is_held(&self, world: &World, element: u32) -> bool {
        let mut outlets = world.outlets(0.0);
        outlets.any(|outlet| outlet.0.contains(self.members.state(element).0))
    }
}
