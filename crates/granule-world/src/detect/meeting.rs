//! A contact's geometry at the start of the step.
//!
//! It is worked out whenever it is needed, which is cheaper than storing it for millions of contacts and reading it
//! back. [`Rules`] has the equations, without branches, so that they serve one contact or a vector of them.

use glam::DVec3;
use granule_contact::ContactLaw;
use granule_geom::{Cell, meeting_normal};
use granule_mcp::{Contact, Twist};

use super::Grain;
use crate::{Settings, World, positive_part};

/// What is the same for all of a step's contacts.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Rules {
    pub cell: Cell,
    gravity: DVec3,
    /// `v_imp`, as a speed and a speed for each unit of radius.
    impact_speed: [f64; 2],
    /// The resting margin, as a length and a share of the radius.
    margin: [f64; 2],
}

/// How two sides face each other.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Facing {
    /// From the second side to the first.
    pub normal: DVec3,
    /// `g`: negative in an overlap.
    pub gap: f64,
    /// `G v`: negative while the sides approach.
    pub separating: f64,
    /// `r*`.
    pub radius: f64,
    /// The sum of the two sides'.
    pub inverse_mass: f64,
}

impl Rules {
    pub fn new(settings: &Settings, has_cohesion: bool) -> Self {
        let time_step = settings.time_step;
        let falling = settings.gravity.length() * time_step;
        let share = match has_cohesion {
            true => ContactLaw::COHESION_RANGE,
            false => 0.005,
        };
        Self {
            cell: settings.cell,
            gravity: settings.gravity,
            // Without gravity it only has to stand above the solver's noise.
            impact_speed: match settings.impact_speed {
                Some(given) => [given, 0.0],
                None if falling > 0.0 => [2.0 * falling, 0.0],
                None => [0.0, 1e-6 / time_step],
            },
            margin: [0.25 * falling * time_step, share],
        }
    }

    /// `v_imp`.
    #[inline(always)]
    pub fn impact_threshold(&self, radius: f64) -> f64 {
        self.impact_speed[0] + self.impact_speed[1] * radius
    }

    /// How far apart the solve may find the sides of a contact at rest, and still need it. One side may start to
    /// fall while the other is held; the worst overlap that this misses is 2% of a diameter at the suggested step.
    #[inline(always)]
    pub fn resting_margin(&self, radius: f64) -> f64 {
        let [least, share] = [self.margin[0], self.margin[1] * radius];
        if share > least { share } else { least }
    }

    /// Two particles, along the line of their centres.
    #[inline(always)]
    pub fn between(&self, first: &Grain, second: &Grain) -> Facing {
        let offset = self.cell.shortest(first.position() - second.position());
        let (distance, reach) = (offset.length(), first.radius() + second.radius());
        let direction = offset * distance.recip();
        let normal = if distance > 0.0 { direction } else { DVec3::Z };
        Facing {
            normal,
            gap: distance - reach,
            separating: normal.dot(first.velocity() - second.velocity()),
            radius: first.radius() * second.radius() / reach,
            inverse_mass: first.inverse_mass() + second.inverse_mass(),
        }
    }

    /// A particle at a surface that has this velocity.
    #[inline(always)]
    pub fn at_wall(grain: &Grain, normal: DVec3, gap: f64, surface: DVec3) -> Facing {
        Facing {
            normal,
            gap,
            separating: normal.dot(grain.velocity() - surface),
            radius: grain.radius(),
            inverse_mass: grain.inverse_mass(),
        }
    }

    /// Whether two particles close so fast that their normal must be taken where their paths first touch.
    #[inline(always)]
    pub fn needs_aim(&self, facing: &Facing) -> bool {
        (-facing.separating > self.impact_threshold(facing.radius)) & (facing.gap > 0.0)
    }

    /// The square of the speed at which the sides touch, and whether that makes it an impact. `falling` is the first
    /// side's [`Grain::falls`] less the second's.
    #[inline(always)]
    pub fn impact(&self, facing: &Facing, falling: f64) -> (f64, bool) {
        // Gravity's work across the gap counts, so that the rebound does not depend on the phase of the step.
        let work = -falling * self.gravity.dot(facing.normal) * positive_part(facing.gap);
        let squared = -facing.separating * facing.separating.abs() + 2.0 * work;
        let threshold = self.impact_threshold(facing.radius);
        (squared, squared > threshold * threshold)
    }
}

/// A contact at the start of the step.
pub(crate) struct Meeting<'a> {
    pub law: &'a ContactLaw,
    pub facing: Facing,
    /// The speed at which the sides touch, if that makes it an impact.
    pub impact: Option<f64>,
    pub surface: Twist,
}

impl Meeting<'_> {
    /// The most that cohesion can pull in a step, in N s.
    #[inline(always)]
    pub fn attraction(&self, time_step: f64) -> f64 {
        if self.law.cohesion == 0.0 {
            return 0.0;
        }
        let Facing {
            gap,
            separating,
            radius,
            inverse_mass,
            ..
        } = self.facing;
        (self.law).attraction(gap, separating, radius, inverse_mass.recip(), time_step)
    }

    /// The rows of friction and rolling, around a rigid normal row.
    #[inline]
    pub fn rigid_contact(&self, target: f64) -> Contact {
        let mut contact = Contact::new(self.facing.normal);
        contact.target = target;
        contact.friction = self.law.friction;
        contact.rolling = self.law.rolling * self.facing.radius;
        contact.twisting = self.law.twisting;
        contact.surface = self.surface;
        contact
    }
}

impl World {
    /// The law of one of the step's contacts.
    #[inline(always)]
    pub(crate) fn law(&self, index: usize) -> &ContactLaw {
        let (pair, materials) = (self.contacts.pairs[index], &self.active.materials);
        let second = match pair.second() {
            Some(second) => materials[second] as usize,
            None => {
                let wall = &self.contacts.walls[index - self.contacts.first_wall()];
                self.bodies[wall.body as usize].material
            }
        };
        self.materials.law(materials[pair.first()] as usize, second)
    }

    #[inline(always)]
    pub(crate) fn meeting(&self, index: usize) -> Meeting<'_> {
        let (pair, rules) = (self.contacts.pairs[index], &self.contacts.rules);
        let first = &self.active.grains[pair.first()];
        let (facing, falling, surface) = match pair.second() {
            Some(second) => {
                let second = &self.active.grains[second];
                let mut facing = rules.between(first, second);
                if rules.needs_aim(&facing) {
                    let offset = rules.cell.shortest(first.position() - second.position());
                    let velocity = first.velocity() - second.velocity();
                    let reach = first.radius() + second.radius();
                    let normal = meeting_normal(offset, velocity * self.settings.time_step, reach);
                    (facing.normal, facing.gap) = (normal, normal.dot(offset) - reach);
                    facing.separating = normal.dot(velocity);
                }
                (facing, first.falls() - second.falls(), Twist::ZERO)
            }
            None => {
                let wall = &self.contacts.walls[index - self.contacts.first_wall()];
                let facing = Rules::at_wall(first, wall.normal, wall.gap, wall.surface.linear);
                (facing, first.falls(), wall.surface)
            }
        };
        let (squared, is_impact) = rules.impact(&facing, falling);
        Meeting {
            law: self.law(index),
            facing,
            impact: is_impact.then(|| squared.sqrt()),
            surface,
        }
    }
}
