//! The way down of one particle, alone among bodies that stand still.
//!
//! It flies until it meets something. From there it creeps down steep slopes and rides on belts, without inertia.

use glam::DVec3;
use granule_geom::{Aabb, Cell, Region};
use granule_world::{Motion, Particle};

use super::wall::Wall;

/// A move along a surface, in radii.
const CREEP: f64 = 0.5;

/// A move that gets less far than this share of its length has stopped. For a descent that is on a slope of 27°, on
/// which friction may hold a heap.
const STOPPED: f64 = 0.2;

/// Rounds of pushing a ball out of the walls. One that is still inside after them is wedged.
const PUSHES: usize = 6;

/// What a falling particle can meet.
pub(super) struct Course<'a> {
    pub walls: Vec<Wall<'a>>,
    /// The sinks and the outlets.
    pub drains: &'a [Region],
    /// Around all that has an end.
    pub bounds: Aabb,
    pub cell: Cell,
    /// The axes along which a particle can leave are 1, and the others 0.
    pub open: DVec3,
    /// Its part along those axes.
    pub gravity: DVec3,
    /// When the bodies are so, in s.
    pub time: f64,
}

/// How a particle got out.
pub(super) struct Escape {
    /// Where it last touched a body, if it touched any.
    pub edge: Option<DVec3>,
    /// The bodies that it touched.
    pub touched: Vec<usize>,
    /// How long it rode on belts, in s.
    pub ride: f64,
}

impl Course<'_> {
    /// How far along gravity a point is.
    pub fn depth(&self, point: DVec3) -> f64 {
        point.dot(self.gravity.normalize())
    }

    /// The least and the greatest depth of a box.
    pub fn depths(&self, bounds: Aabb) -> (f64, f64) {
        let half = 0.5 * bounds.size().dot(self.gravity.normalize().abs());
        let middle = self.depth(bounds.centre());
        (middle - half, middle + half)
    }

    /// Follows a particle until it is below everything. Unless it `may_slide`, the first body that it meets holds
    /// it. Each move is taken from `moves`, and when they run out it counts as held.
    pub fn escape(
        &self,
        particle: &Particle,
        may_slide: bool,
        moves: &mut usize,
    ) -> Option<Escape> {
        let (radius, bottom) = (particle.radius(), self.depths(self.bounds).1);
        let (mut centre, mut velocity) = (particle.position, particle.velocity * self.open);
        let (creep, longest) = (CREEP * radius, self.bounds.size().length() / 16.0);
        let mut stride = creep;
        let mut escape = Escape {
            edge: None,
            touched: Vec::new(),
            ride: 0.0,
        };
        while self.depth(centre) < bottom + radius {
            *moves = moves.checked_sub(1)?;
            let start = self.cell.wrap(centre);
            let is_clear =
                |stride: f64| !(self.walls.iter()).any(|wall| wall.is_near(start, radius + stride));
            stride = (2.0 * stride).min(longest).max(creep);
            while stride > creep && !is_clear(stride) {
                stride = (0.5 * stride).max(creep);
            }
            // The time in which the path is no longer than the stride.
            let (speed, pull) = (velocity.length(), self.gravity.length());
            let time = 2.0 * stride / (speed + (speed * speed + 2.0 * pull * stride).sqrt());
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

    /// The nearest place that is clear of the walls, unless the ball is wedged between them.
    fn pushed_out(
        &self,
        mut centre: DVec3,
        radius: f64,
        touched: &mut Vec<usize>,
    ) -> Option<DVec3> {
        for _ in 0..PUSHES {
            let before = centre;
            for wall in &self.walls {
                let overlap = wall.overlap(centre, radius);
                if let Some((normal, depth)) = overlap.filter(|found| found.1 > 1e-3 * radius) {
                    centre += normal * depth;
                    if !touched.contains(&wall.index) {
                        touched.push(wall.index);
                    }
                }
            }
            if centre == before {
                return Some(centre);
            }
        }
        None
    }

    /// One move of a ball that has come to rest, if that is on a belt which takes it anywhere.
    fn carried(&self, centre: DVec3, radius: f64, escape: &mut Escape) -> Option<DVec3> {
        let velocity = self.walls.iter().find_map(|wall| {
            let Motion::Belt { velocity } = &wall.body.motion else {
                return None;
            };
            wall.overlap(centre, 1.01 * radius)?;
            let level =
                (velocity.at(self.time + escape.ride) * self.open).reject_from(self.gravity);
            (level != DVec3::ZERO).then_some(level)
        })?;
        let time = CREEP * radius / velocity.length();
        let next = self.pushed_out(centre + velocity * time, radius, &mut escape.touched)?;
        escape.ride += time;
        (next.distance(centre) >= STOPPED * CREEP * radius).then_some(next)
    }
}
