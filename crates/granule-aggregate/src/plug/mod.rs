//! Plugs: the upper part of a tall silo's fill, which sinks as one block while it slides down the walls.
//!
//! A plug's contacts are never calm, since the flow below shakes it. It is found by [following](tracking) the particles while
//! they sink by a diameter. All that lies above a level *cut* then merges, and each particle is freed as it sinks through the cut.
//!
//! The plug has one unknown, its speed, which the solver finds together with the contacts at its underside. By Janssen's
//! argument, every stress in a column with a free surface is in proportion to `g - a`, where `a` is its acceleration. So the
//! walls bear a fixed share `φ` of `M (g - a)`, and the material below meets a freely falling body of mass `(1 - φ) M`. That share
//! is the mean that was measured at the walls while the particles were followed. As it stays a share, the plug cannot hang.

mod obstacles;
pub(crate) mod tracking;

use std::collections::BTreeSet;

use glam::DVec3;
use granule_geom::Aabb;
use granule_mcp::Modes;
use granule_world::{Seam, World, stored};

use crate::Aggregates;
use crate::frame::{Carrier, Frame};
use crate::geometry::{part_behind, placed};
use crate::grain::whole_grains;

/// A plug is resolved again, and looked for afresh, after this many times as long as it was followed for. The flow's zone
/// changes quickly when a silo starts to drain, and slowly as it empties. So the first plug has the first lifetime, and each
/// that follows another has twice as long, up to the second.
const LIFETIMES: [f64; 2] = [4.0, 16.0];

/// It is also resolved if its mean speed over one such time differs by this factor from what it was then.
const OTHER_SPEED: f64 = 3.0;

/// A step is solved again without a plug if one more like it would brake the plug to this share of its mean speed. A column that
/// stops abruptly is compressed and keeps the stress, which a rigid one cannot.
const STOPPED: f64 = 0.1;

/// A particle is wedged against a plug if it pushes sideways this many times as hard as the mean contact there pushes up.
const WEDGED: f64 = 15.0;

/// At least this share of a plug's weight rests on the material below.
const LEAST_BORNE: f64 = 0.02;

/// The motion of a plug's frame. A *depth* is a position along `down`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Plug {
    /// The direction of gravity.
    pub down: DVec3,
    /// The depth at which particles are freed, in m.
    pub cut: f64,
    /// The speed along `down`, in m/s, and its rate of change in the last step.
    pub speed: f64,
    pub acceleration: f64,
    /// The time for which its particles were followed, in s, and how far they sank in it, in m.
    followed: (f64, f64),
    /// Its lifetime, as a multiple of that time.
    lifetime: f64,
    /// The time at which its mean speed was last judged, and how far it had sunk by then.
    judged: (f64, f64),
    /// Its one mode for the present attempt at a step: the shape, in 1/√kg, and the rate if nothing touched it.
    shape: [DVec3; 1],
    rate: [f64; 1],
}

stored!(Plug {
    "down" => down, "cut" => cut, "speed" => speed, "acceleration" => acceleration, "followed" => followed, "lifetime" => lifetime, "judged" => judged
} or Plug::default());

impl Plug {
    pub fn modes(&self) -> Modes<'_> {
        Modes::new(&self.shape, &self.rate)
    }

    /// The solved speed with which the plug moves through the step, and that with which it ends. `number` is that of its frame.
    fn solved_speeds(&self, world: &Seam, number: u32) -> [f64; 2] {
        let rates = world.solved_rates(number).unwrap_or([&self.rate; 2]);
        rates.map(|rate| rate[0] * self.shape[0].dot(self.down))
    }

    /// Takes up the solution of a step, and returns how far the plug has moved. It never rises, since the walls' friction would
    /// turn round and hold it.
    pub fn advance(&mut self, world: &Seam, number: u32) -> DVec3 {
        let [moving, last] = self
            .solved_speeds(world, number)
            .map(|speed| speed.max(0.0));
        (self.acceleration, self.speed) = ((last - self.speed) / world.force_time(), last);
        self.down * (moving * world.time_step())
    }
}

impl Frame {
    pub fn plug(&self) -> Option<&Plug> {
        match &self.carrier {
            Carrier::Sinking(plug) => Some(plug),
            _ => None,
        }
    }

    /// The mass that a plug shows to the material below it, `(1 - φ) M`, in kg.
    fn borne_mass(&self, world: &World) -> f64 {
        let fall = world.settings().gravity * world.settings().time_step;
        let on_walls: f64 = self.walls.iter().map(|wall| -wall.impulse.dot(fall)).sum();
        (self.mass - on_walls / fall.length_squared()).clamp(LEAST_BORNE * self.mass, self.mass)
    }

    /// Prepares a plug's mode for an attempt at a step.
    pub fn predict(&mut self, world: &World) {
        if self.plug().is_none() {
            return;
        }
        let root = self.borne_mass(world).sqrt();
        if let Carrier::Sinking(plug) = &mut self.carrier {
            let speed = plug.speed + world.settings().gravity.length() * world.force_time();
            (plug.shape, plug.rate) = ([plug.down / root], [speed * root]);
        }
    }

    /// Whether a plug has lived its time, or no longer sinks as it did.
    fn is_outdated(&mut self, time: f64) -> bool {
        let Carrier::Sinking(plug) = &mut self.carrier else {
            return false;
        };
        let ((period, travel), sunk) = (plug.followed, self.pose.translation.dot(plug.down));
        if time < plug.judged.0 + period {
            return false;
        }
        let before = std::mem::replace(&mut plug.judged, (time, sunk));
        let ratio = (sunk - before.1) / (time - before.0) / (travel / period);
        time > self.since + plug.lifetime * period
            || !(OTHER_SPEED.recip()..OTHER_SPEED).contains(&ratio)
    }

    /// The members of a plug that have sunk through its cut. Its bounds are shrunk to the others.
    fn cut_off(&mut self) -> Vec<u32> {
        let Some(&Plug { down, cut, .. }) = self.plug() else {
            return Vec::new();
        };
        let (on_cut, mut below) = (down * cut - self.pose.translation, Vec::new());
        self.grid
            .near(part_behind(self.bounds, on_cut, -down, 0.0), |entry| {
                below.extend((down.dot(entry.centre - on_cut) > 0.0).then_some(entry.element));
            });
        self.bounds = part_behind(self.bounds, on_cut, down, self.grid.largest_radius());
        below.sort_unstable();
        below
    }

    /// A box around a plug's members, in world coordinates.
    fn column(&self) -> Aabb {
        placed(self.bounds, &self.pose)
    }
}

impl Aggregates {
    /// Frees what has sunk through the cut of each plug, and the whole of one that is outdated or is about to be disturbed.
    pub(crate) fn follow_plugs(&mut self, world: &mut Seam) {
        let (mut ended, mut below) = (Vec::new(), Vec::new());
        for frame in self
            .members
            .frames_mut()
            .filter(|frame| frame.plug().is_some())
        {
            below.extend(frame.cut_off());
            if frame.is_outdated(world.time())
                || obstacles::within(world, &self.settings, frame.column())
                    .next()
                    .is_some()
            {
                ended.extend(frame.grid.elements());
            }
        }
        let spheres = whole_grains(world, below);
        self.release(world, spheres.into_iter().chain(ended));
    }

    /// Frees what the solved attempt shows could not have stayed rigid: each plug that is stopped, and the members that a free
    /// particle is wedged against. Returns whether there were any.
    pub(crate) fn free_overloaded_plugs(&mut self, world: &mut Seam) -> bool {
        let mut freed = Vec::new();
        for (number, frame) in self.members.frames() {
            let Some(plug) = frame.plug() else { continue };
            let [_, speed] = plug.solved_speeds(world, number);
            let next = speed + (speed - plug.speed).min(0.0);
            if next < STOPPED * plug.followed.1 / plug.followed.0 {
                freed.extend(frame.grid.elements());
            } else {
                let wedged = self.wedged_members(world, number, plug.down);
                freed.extend(self.around_all(wedged, 2, |_| true));
            }
        }
        let freed = whole_grains(world, freed);
        self.release(world, freed.iter().copied());
        !freed.is_empty()
    }

    /// The members of a plug that the solved attempt pushes sideways far harder than its underside is pushed up. A particle
    /// that the wall drags into a rigid niche locks there, and could hold the whole plug.
    fn wedged_members(&self, world: &Seam, number: u32, down: DVec3) -> Vec<u32> {
        let is_member = |element: &u32| self.members.frame_of(*element) == Some(number);
        let pushes = Vec::from_iter(world.impulses().filter_map(|(first, second, impulse)| {
            let member = [first, second.particle()?].into_iter().find(is_member)?;
            Some((member, impulse.linear.as_dvec3()))
        }));
        let fall = world.settings().gravity.length() * world.settings().time_step;
        let upward: f64 = pushes.iter().map(|push| push.1.dot(down).abs()).sum();
        let usual =
            upward.max(self.members.frame(number).borne_mass(world) * fall) / pushes.len() as f64;
        let wedged = (pushes.iter())
            .filter(|push| push.1.reject_from_normalized(down).length() > WEDGED * usual);
        BTreeSet::from_iter(wedged.map(|push| push.0))
            .into_iter()
            .collect()
    }

    /// The lifetime of a plug that begins now, and whose particles were followed for this time.
    fn plug_lifetime(&mut self, world: &World, followed: f64) -> f64 {
        let (end, last) = self.last_plug;
        let is_next = world.time() < end + LIFETIMES[0] * followed;
        let lifetime = if is_next { 2.0 * last } else { 0.0 }.clamp(LIFETIMES[0], LIFETIMES[1]);
        self.last_plug = (world.time() + lifetime * followed, lifetime);
        lifetime
    }

    /// Whether a point is straight below or above a plug.
    fn is_under_plug(&self, point: DVec3) -> bool {
        self.members.frames().any(|(_, frame)| {
            frame.plug().is_some_and(|plug| {
                let column = frame.column();
                column.contains(point + plug.down * plug.down.dot(column.centre() - point))
            })
        })
    }

    /// Books the heat of the walls' friction on each plug in the step just taken.
    pub(crate) fn book_plug_friction(&self, world: &mut Seam) {
        for (_, frame) in self.members.frames() {
            if let Some(plug) = frame.plug() {
                let (gravity, time) = (world.settings().gravity.length(), world.force_time());
                let friction =
                    (frame.mass - frame.borne_mass(world)) * (gravity - plug.acceleration);
                world.add_loss(friction * (plug.speed - 0.5 * plug.acceleration * time) * time);
            }
        }
    }
}
