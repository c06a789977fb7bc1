//! Aggregates on different carriers, which must not meet, as neither could give way to the other.

use glam::DVec3;
use granule_geom::{Aabb, Cell};
use granule_world::Seam;

use crate::Aggregates;
use crate::economy::Work;
use crate::frame::Frame;
use crate::geometry::{greatest_at_corners, placed};
use crate::watch::step_times;

/// Two aggregates are compared each time that they have moved this share of a radius against each other.
const TRAVEL: f64 = 0.25;

/// Those with steady carriers are compared at least once in so many longest steps, and others in every step.
const LONGEST_INTERVAL: f64 = 1024.0;

impl Aggregates {
    /// Lists the particles of differently carried aggregates that may meet before they are next compared.
    pub(crate) fn probe_between_carriers(
        &self,
        world: &Seam,
        to_free: &mut Vec<u32>,
        work: &mut Work,
    ) {
        let frames = self.members.frames().map(|entry| entry.1);
        let carried = Vec::from_iter(frames.filter(|frame| !frame.is_free()));
        for (index, &first) in carried.iter().enumerate() {
            for &second in &carried[..index] {
                let (few, many) = match first.grid.len() < second.grid.len() {
                    true => (first, second),
                    false => (second, first),
                };
                if let Some(margin) = margin_if_due(world, few, many) {
                    compare([few, many], margin, &self.members.cell, to_free, work);
                }
            }
        }
    }
}

/// If two frames are to be compared in this step, twice the distance that they move against each other until the next time.
fn margin_if_due(world: &Seam, few: &Frame, many: &Frame) -> Option<f64> {
    let speed = |corner: DVec3| {
        let point = few.pose.apply(corner);
        (few.twist_at(point) - many.twist_at(point)).linear.length()
    };
    let travel = greatest_at_corners(few.bounds, speed) * world.settings().time_step;
    if few.drive().and(many.drive()).is_none() {
        return Some(2.0 * travel);
    }
    let interval = (TRAVEL * few.grid.smallest_radius() / travel)
        .clamp(1.0, LONGEST_INTERVAL)
        .floor();
    let [start, end] = step_times(world).map(|time| (time / interval - 1e-9).ceil());
    (start != end).then_some(2.0 * travel * interval)
}

/// Lists the members of two frames that are within `margin` of one of the other's. Whole blocks of particles are ruled out
/// first, so a belt that passes over a stockpile costs little.
fn compare(
    [few, many]: [&Frame; 2],
    margin: f64,
    cell: &Cell,
    to_free: &mut Vec<u32>,
    work: &mut Work,
) {
    let around_many = placed(many.bounds.grown(margin), &many.pose);
    if few.images_of(cell, around_many).next().is_none() {
        return;
    }
    for block in few.grid.blocks() {
        work.mesh_tests += 1;
        let around = placed(block.bounds().grown(margin), &few.pose);
        if !(many.images_of(cell, around)).any(|(bounds, _)| many.grid.may_reach(bounds)) {
            continue;
        }
        for entry in block.entries() {
            let (position, reach) = (
                few.pose.apply(entry.centre),
                f64::from(entry.radius) + margin,
            );
            work.mesh_tests += 1;
            many.near(
                cell,
                Aabb::around([position]).grown(reach),
                |other, there| {
                    if there.distance(position) <= reach + f64::from(other.radius) {
                        to_free.extend([entry.element, other.element]);
                    }
                },
            );
        }
    }
}
