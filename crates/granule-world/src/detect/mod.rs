//! Finding the step's contacts.
//!
//! A contact exists before its sides touch, as a bound on how fast they may close. That is what allows steps in
//! which a particle moves a diameter. Each contact costs every sweep, though, so only those that may matter are kept.

mod active;
mod pairs;
mod walls;

use glam::DVec3;
use granule_contact::ContactLaw;
use granule_geom::meeting_normal;
use granule_mcp::{BodyPoint, Image, Pair, Subspace, Twist};

use crate::rigid::Rigids;
use crate::{World, positive_part};
pub(crate) use active::Active;
pub(crate) use walls::{SAFE_TRAVEL, WallContact};

/// The contacts of this step, between indices into [`Active`].
#[derive(Debug, Default)]
pub(crate) struct Contacts {
    /// First those between particles, then one for each of `walls`. Both lists are in order of their first sides.
    pub pairs: Vec<Pair>,
    pub walls: Vec<WallContact>,
    /// Particles whose paths must be checked against the walls whatever the solve does.
    pub watched: Vec<u32>,
    pub overlaps: Overlaps,
    candidates: Vec<[u32; 2]>,
    passings: Vec<pairs::Passing>,
    /// The size of gravity times the step.
    falling_speed: f64,
}

impl Contacts {
    /// The wall's side of a contact, if it has one.
    #[inline]
    pub fn wall(&self, index: usize) -> Option<&WallContact> {
        index
            .checked_sub(self.pairs.len() - self.walls.len())
            .map(|index| &self.walls[index])
    }
}

/// Statistics of the contacts that touch.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Overlaps {
    count: usize,
    pub sum: f64,
    pub deepest: f64,
}

impl Overlaps {
    #[inline]
    fn add(&mut self, gap: f64) {
        let depth = if gap < 0.0 { -gap } else { 0.0 };
        *self = self.merged(Self {
            count: usize::from(gap < 0.0),
            sum: depth,
            deepest: depth,
        });
    }

    #[inline]
    fn merged(self, other: Self) -> Self {
        let deepest = if other.deepest > self.deepest {
            other.deepest
        } else {
            self.deepest
        };
        Self {
            count: self.count + other.count,
            sum: self.sum + other.sum,
            deepest,
        }
    }

    pub fn mean(&self) -> f64 {
        self.sum / self.count.max(1) as f64
    }
}

/// A contact at the start of the step.
pub(crate) struct Meeting<'a> {
    pub law: &'a ContactLaw,
    /// From the second side to the first.
    pub normal: DVec3,
    /// `g`: negative in an overlap.
    pub gap: f64,
    /// `G v`: negative while the sides approach.
    pub separating: f64,
    /// The speed at which the sides touch, if that makes it an impact.
    pub impact: Option<f64>,
    /// `r*`.
    pub radius: f64,
    /// The sum of the two sides'.
    pub inverse_mass: f64,
    pub surface: Twist,
}

impl Meeting<'_> {
    /// The most that cohesion can pull in a step, in N s.
    #[inline(always)]
    pub fn attraction(&self, time_step: f64) -> f64 {
        if self.law.cohesion == 0.0 {
            return 0.0;
        }
        self.law.attraction(
            self.gap,
            self.separating,
            self.radius,
            self.inverse_mass.recip(),
            time_step,
        )
    }
}

impl World {
    pub(crate) fn detect_contacts(&mut self, rigids: &mut Rigids, inner: &dyn Subspace) {
        self.contacts.falling_speed = self.settings.gravity.length() * self.settings.time_step;
        if self.parts.iter().any(Option::is_some) {
            self.find_body_contacts(rigids);
        }
        let subspace = &rigids.around(inner);
        self.gather_active(subspace);
        self.find_wall_contacts(|element, wall| matches!(subspace.image(element), Image::Rigid { body, .. } if body as usize == wall));
        self.find_pair_contacts(subspace);
        let Contacts {
            pairs,
            walls,
            overlaps,
            ..
        } = &mut self.contacts;
        pairs.extend(
            walls
                .iter()
                .map(|wall| Pair::new(wall.particle as usize, None)),
        );
        walls.iter().for_each(|wall| overlaps.add(wall.gap));
    }

    /// Where a contact is on a body that it can move.
    #[inline(always)]
    pub(crate) fn boundary(&self, index: usize, rigids: &Rigids) -> Option<BodyPoint> {
        let wall = self.contacts.wall(index)?;
        let (state, grain) = (
            rigids.states[wall.body as usize].as_ref()?,
            &self.active.grains[wall.particle as usize],
        );
        Some(BodyPoint {
            body: wall.body,
            lever: grain.position - wall.normal * grain.radius - state.centre,
        })
    }

    /// `v_imp`. Without gravity it only has to stand above the solver's noise.
    #[inline]
    pub(crate) fn impact_threshold(&self, radius: f64) -> f64 {
        let Some(given) = self.settings.impact_speed else {
            let falling = 2.0 * self.contacts.falling_speed;
            return if falling > 0.0 {
                falling
            } else {
                1e-6 * radius / self.settings.time_step
            };
        };
        given
    }

    /// How far apart the solve may find the sides of a contact at rest, and still need it. One side may start to
    /// fall while the other is held; the worst overlap that this misses is 2% of a diameter at the suggested step.
    #[inline]
    fn resting_margin(&self, radius: f64) -> f64 {
        let share = if self.has_cohesion {
            ContactLaw::COHESION_RANGE
        } else {
            0.005
        };
        (0.25 * self.contacts.falling_speed * self.settings.time_step).max(share * radius)
    }

    /// Works out a contact's geometry. That is cheaper than storing it for millions of contacts and reading it back.
    #[inline(always)]
    pub(crate) fn meeting(&self, index: usize) -> Meeting<'_> {
        let pair = self.contacts.pairs[index];
        let first = &self.active.grains[pair.first()];
        let (mut meeting, falling) = match pair.second() {
            Some(second) => {
                let second = &self.active.grains[second];
                let (offset, reach) = (
                    self.settings
                        .cell
                        .shortest(first.position - second.position),
                    first.radius + second.radius,
                );
                let (velocity, distance) = (first.velocity - second.velocity, offset.length());
                let mut normal = if distance > 0.0 {
                    offset * distance.recip()
                } else {
                    DVec3::Z
                };
                let mut gap = distance - reach;
                let radius = first.radius * second.radius / reach;
                let closing = -normal.dot(velocity);
                if closing > self.impact_threshold(radius) && gap > 0.0 {
                    normal = meeting_normal(offset, velocity * self.settings.time_step, reach);
                    gap = normal.dot(offset) - reach;
                }
                let meeting = Meeting {
                    law: self
                        .materials
                        .law(first.material as usize, second.material as usize),
                    normal,
                    gap,
                    separating: normal.dot(velocity),
                    impact: None,
                    radius,
                    inverse_mass: f64::from(first.inverse_mass + second.inverse_mass),
                    surface: Twist::ZERO,
                };
                (meeting, first.falls() - second.falls())
            }
            None => {
                let wall = &self.contacts.walls
                    [index + self.contacts.walls.len() - self.contacts.pairs.len()];
                let meeting = Meeting {
                    law: self.materials.law(
                        first.material as usize,
                        self.bodies[wall.body as usize].material,
                    ),
                    normal: wall.normal,
                    gap: wall.gap,
                    separating: wall.normal.dot(first.velocity - wall.surface.linear),
                    impact: None,
                    radius: first.radius,
                    inverse_mass: f64::from(first.inverse_mass),
                    surface: wall.surface,
                };
                (meeting, first.falls())
            }
        };
        // Gravity's work across the gap counts, so that the rebound does not depend on the phase of the step.
        let work =
            -falling * self.settings.gravity.dot(meeting.normal) * positive_part(meeting.gap);
        let (squared, threshold) = (
            -meeting.separating * meeting.separating.abs() + 2.0 * work,
            self.impact_threshold(meeting.radius),
        );
        if squared > threshold * threshold {
            meeting.impact = Some(squared.sqrt());
        }
        meeting
    }
}
