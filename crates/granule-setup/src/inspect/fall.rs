//! Tracing the fall of a single particle among bodies that stand still, to see whether it leaves the scene.
//!
//! The particle flies until it meets a body. It then creeps down steep slopes and rides on belts, without inertia.

use glam::DVec3;
use granule_geom::{Aabb, Cell, Region};
use granule_world::{Motion, Particle};

use crate::wall::{Wall, Walls};

/// The length of one move along a surface, in particle radii.
const CREEP: f64 = 0.5;

/// A particle has stopped if a move descends less than this share of its length. That happens on slopes below 27°, on
/// which friction may hold a heap.
const STOPPED: f64 = 0.2;

/// The most rounds of pushing a particle out of the walls. One that still overlaps after them is wedged.
const PUSHES: usize = 6;

/// The surroundings of a falling particle.
pub(super) struct Surroundings<'a> {
    pub walls: Walls<'a>,
    /// The regions of the sinks and outlets. A particle that reaches one has not escaped.
    pub drains: &'a [Region],
    /// The box around the sources, the drains and all bodies but planes.
    pub bounds: Aabb,
    pub cell: Cell,
    /// 1 for each axis along which a particle can leave, and 0 for periodic axes and across a planar scene.
    pub open: DVec3,
    /// The part of gravity along the open axes, in m/s².
    pub gravity: DVec3,
    /// The time at which the particle is released, in s.
    pub time: f64,
}

/// The way by which a particle left the scene.
#[derive(Default)]
pub(super) struct Escape {
    /// The particle's position when it last touched a body, if it touched any.
    pub edge: Option<DVec3>,
    /// The numbers of the bodies that the particle touched.
    pub touched: Vec<usize>,
    /// The time that the particle rode on belts, in s.
    pub ride: f64,
}

impl Surroundings<'_> {
    /// A point's coordinate in the direction of gravity, in m.
    pub fn depth(&self, point: DVec3) -> f64 {
        point.dot(self.gravity.normalize())
    }

    /// The least and the greatest [`depth`](Self::depth) of any point in a box.
    pub fn depths(&self, bounds: Aabb) -> (f64, f64) {
        let half = 0.5 * bounds.size().dot(self.gravity.normalize().abs());
        let middle = self.depth(bounds.centre());
        (middle - half, middle + half)
    }

    /// Follows a particle until it is below everything, or returns `None` if it is held. Unless it `may_slide`, the
    /// first body that it meets holds it. `moves` is a budget, and a particle that exhausts it counts as held.
    pub fn escape(
        &self,
        particle: &Particle,
        may_slide: bool,
        moves: &mut usize,
    ) -> Option<Escape> {
        let (radius, bottom) = (particle.radius(), self.depths(self.bounds).1);
        let (mut centre, mut velocity) = (particle.position, particle.velocity * self.open);
        let (creep, longest) = (CREEP * radius, self.bounds.size().length() / 16.0);
        let (mut move_length, mut escape) = (creep, Escape::default());
        while self.depth(centre) < bottom + radius {
            *moves = moves.checked_sub(1)?;
            let start = self.cell.wrap(centre);
            let is_clear = |move_length: f64| {
                self.walls
                    .near(start, radius + move_length)
                    .next()
                    .is_none()
            };
            move_length = (2.0 * move_length).min(longest).max(creep);
            while move_length > creep && !is_clear(move_length) {
                move_length = (0.5 * move_length).max(creep);
            }
            // The time of flight in which the particle travels no farther than `move_length`.
            let (speed, pull) = (velocity.length(), self.gravity.length());
            let time =
                2.0 * move_length / (speed + (speed * speed + 2.0 * pull * move_length).sqrt());
            let aim = start + (velocity + 0.5 * time * self.gravity) * time;
            centre = self.pushed_out(aim, radius, &mut escape.touched)?;
            if centre == aim {
                velocity += time * self.gravity;
            } else if !may_slide {
                return None;
            } else {
                let was_falling = velocity != DVec3::ZERO;
                if !was_falling && self.depth(centre - start) < STOPPED * creep {
                    centre = self.carried(centre, radius, &mut escape)?;
                }
                (velocity, escape.edge) = (DVec3::ZERO, Some(centre));
            }
            if self.drains.iter().any(|drain| drain.meets(start, centre)) {
                return None;
            }
        }
        Some(escape)
    }

    /// The nearest centre at which the particle is clear of the walls, or `None` if it is wedged between them.
    fn pushed_out(
        &self,
        mut centre: DVec3,
        radius: f64,
        touched: &mut Vec<usize>,
    ) -> Option<DVec3> {
        for _ in 0..PUSHES {
            let (before, mut next) = (centre, 0);
            // Each wall has one turn in a round, and meets the particle where the earlier ones left it.
            while let Some((index, (normal, depth))) = self.first_overlap(next, centre, radius) {
                (centre, next) = (centre + normal * depth, index + 1);
                if !touched.contains(&index) {
                    touched.push(index);
                }
            }
            if centre == before {
                return Some(centre);
            }
        }
        None
    }

    /// The first body from the number `first` on that a particle overlaps notably, with the direction out and the depth.
    fn first_overlap(
        &self,
        first: usize,
        centre: DVec3,
        radius: f64,
    ) -> Option<(usize, (DVec3, f64))> {
        let overlap = |wall: &Wall<'_>| {
            let overlap = wall.overlap(centre, radius)?;
            (wall.index >= first && overlap.1 > 1e-3 * radius).then_some((wall.index, overlap))
        };
        self.walls.near(centre, radius).find_map(overlap)
    }

    /// The next centre of a particle that has come to rest, if it lies on a belt that moves it on.
    fn carried(&self, centre: DVec3, radius: f64, escape: &mut Escape) -> Option<DVec3> {
        let velocity = self.walls.near(centre, 1.01 * radius).find_map(|wall| {
            let ((normal, _), time) = (
                wall.overlap(centre, 1.01 * radius)?,
                self.time + escape.ride,
            );
            let velocity = match wall.body.motion.parts().first()? {
                Motion::Belt { velocity } => velocity.at(time),
                Motion::Conveyor { axis, speed } => {
                    axis.cross(normal).normalize_or_zero() * speed.at(time)
                }
                _ => return None,
            };
            let level = (velocity * self.open).reject_from(self.gravity);
            (level != DVec3::ZERO).then_some(level)
        })?;
        let time = CREEP * radius / velocity.length();
        let next = self.pushed_out(centre + velocity * time, radius, &mut escape.touched)?;
        escape.ride += time;
        (next.distance(centre) >= STOPPED * CREEP * radius).then_some(next)
    }
}
