//! Contacts between bodies.
//!
//! They are rigid. A material's stiffness is that of one grain, and under a machine it would give a depth that
//! depended on how many points the contact happened to have.

use std::sync::OnceLock;

use glam::DVec3;
use granule_contact::{ContactLaw, ContactRow, Integrator, MaterialTable};
use granule_geom::quick::positive_part;
use granule_geom::{
    Aabb, Abutment, BoxTree, ContactGeometry, MovingSphere, Outline, Shape, close_pairs,
};
use granule_mcp::{BodyContact, BodyPoint, Contact, Impulse, Solution};
use granule_state::stored;

use crate::{
    EngineTypes, Extrapolation, Machines, Moment, Motion, PlacedBody, RigidBodies, RigidState,
};

/// The share of an overlap that is pushed out in a step, and the most that is, as a share of the body's radius.
const RECOVERY: f64 = 0.1;
const GREATEST_RECOVERY: f64 = 1e-3;

/// A body has contacts with all that is within its travel plus this share of its radius.
const MARGIN: f64 = 2e-3;

/// Bodies that start deeper in each other than this share of a radius were not meant to touch.
const NOTABLE: f64 = 0.02;

/// A contact takes over the last step's impulse only if the cosine between their normals is above this.
const SAME_PLACE: f64 = 0.8;

#[derive(Debug, Default)]
pub(crate) struct BodyContacts {
    /// The outline of each body, which is made when it is first needed.
    pub outlines: Vec<OnceLock<Outline>>,
    /// The last step's loaded contacts, sorted by their bodies.
    pub history: Vec<LoadedContact>,
}

/// What the next step needs of a contact in order to start from its impulse.
#[derive(Debug)]
pub(crate) struct LoadedContact {
    bodies: [usize; 2],
    /// The offset from the first body's centre of mass to the contact.
    lever: DVec3,
    normal: DVec3,
    /// The impulse that its force would give in the longest step.
    impulse: Impulse,
}

stored!(via EngineTypes: LoadedContact { "bodies" => bodies, "lever" => lever, "normal" => normal, "impulse" => impulse });

impl BodyContacts {
    /// Remembers the loaded contacts of a solved step.
    pub fn record(&mut self, rigid: &RigidBodies, solution: &Solution, now: &Moment) {
        self.history.clear();
        for (index, &impulse) in solution.body_impulses.iter().enumerate() {
            if impulse != Impulse::ZERO && now.warm_start {
                self.history.push(LoadedContact {
                    bodies: rigid.contact_bodies[index],
                    lever: rigid.contacts[index].first.lever,
                    normal: rigid.contacts[index].contact.normal,
                    impulse: impulse.scaled(now.longest / now.times.impulse),
                });
            }
        }
        self.history.sort_by_key(|contact| contact.bodies);
    }

    /// Adds each remembered impulse between two bodies to the first guess of the nearest contact that faces the same way.
    fn warm_start(&self, bodies: [usize; 2], found: &mut [BodyContact], scale: f64) {
        let later = &self.history[self.history.partition_point(|last| last.bodies < bodies)..];
        for last in later.iter().take_while(|last| last.bodies == bodies) {
            let distance = |given: &BodyContact| given.first.lever.distance_squared(last.lever);
            let alike = (found.iter_mut())
                .filter(|given| given.contact.normal.dot(last.normal) > SAME_PLACE);
            if let Some(nearest) = alike.min_by(|a, b| distance(a).total_cmp(&distance(b))) {
                nearest.contact.guess = nearest.contact.guess + last.impulse.scaled(scale);
            }
        }
    }
}

/// The solver's contact with a normal row and a law's friction. It has no rolling resistance yet, as that needs a radius.
#[inline(always)]
pub fn contact_of(row: &ContactRow, law: &ContactLaw) -> Contact {
    let mut contact = Contact::new(row.normal);
    (contact.target, contact.final_target) = (row.target, row.final_target);
    (contact.compliance, contact.rigid_below) = (row.compliance, row.rigid_below);
    (contact.friction, contact.twisting) = (law.friction, law.twisting);
    (contact.attraction, contact.rebounds) = (row.attraction, row.rebounds);
    contact
}

/// Prescribed bodies are looked for within this many times the radius of a free body's ball, which includes its reach.
const SEARCHED_RADII: f64 = 3.0;

/// How far from its start a body within a ball may reach in a step, in m.
fn reach(body: &PlacedBody, centre: DVec3, radius: f64, now: &Moment) -> f64 {
    let fall = now.gravity.length() * now.times.step * now.times.step;
    body.path.greatest_travel(centre, radius) + MARGIN * radius + fall
}

/// A box around a body whose motion is prescribed, such that a free body cannot meet it in this step unless it is within
/// [`SEARCHED_RADII`] of the box. There is none for a plane, or for a body that turns far in a step.
///
/// The turn adds to the travel of a point in proportion to its distance from the box's centre. With a turn of at most
/// half a radian, the travel at the free body is at most twice that at the box, plus twice the free body's radius.
fn swept_bounds(body: &PlacedBody) -> Option<Aabb> {
    let path = Some(body.path).filter(|path| path.turn <= 0.5)?;
    let bounds = path.shape.bounds_in(path.start)?;
    Some(bounds.grown(2.0 * path.greatest_travel(bounds.centre(), 0.5 * bounds.size().length())))
}

impl Machines {
    /// Adds the step's contacts between bodies to the solver's list.
    pub fn find_contacts(
        &self,
        rigid: &mut RigidBodies,
        laws: &Integrator,
        materials: &MaterialTable,
        now: &Moment,
    ) {
        if self.states.iter().all(Option::is_none) {
            return;
        }
        let scale = now.times.impulse / now.longest;
        for pair in self.near_pairs(now) {
            let (start, numbers) = (rigid.contacts.len(), pair.map(|side| side.path.number));
            self.add_contacts(&pair, rigid, laws, materials, now);
            rigid.contact_bodies.resize(rigid.contacts.len(), numbers);
            (self.contacts).warm_start(numbers, &mut rigid.contacts[start..], scale);
        }
    }

    /// The pairs of bodies that would touch and are notably inside each other now, with the depth in m.
    pub fn overlapping(&self, now: &Moment) -> Vec<(usize, usize, f64)> {
        let overlap = |pair: [PlacedBody; 2]| {
            let [first, second] = pair.map(|side| side.path.number);
            let depths = self
                .abutments(&pair, 0.0)
                .into_iter()
                .map(|place| -place.gap);
            let depth = depths.fold(0.0, f64::max);
            (depth > NOTABLE * self.states[first]?.radius).then_some((first, second, depth))
        };
        Vec::from_iter(self.near_pairs(now).into_iter().filter_map(overlap))
    }

    /// The places where two bodies are within `reach` of each other at the start of the step.
    fn abutments(&self, pair: &[PlacedBody; 2], reach: f64) -> Vec<Abutment> {
        let [own, other] = pair.each_ref().map(|PlacedBody { path, .. }| {
            self.contacts.outlines[path.number].get_or_init(|| Outline::new(path.shape))
        });
        own.abutments(pair[0].path.start, other, pair[1].path.start, reach)
    }

    /// The pairs of bodies that may touch in this step. The first of each is free.
    fn near_pairs(&self, now: &Moment) -> Vec<[PlacedBody<'_>; 2]> {
        let (free, prescribed): (Vec<_>, Vec<_>) = (self.all_placed(now).into_iter())
            .filter(|placed| !matches!(placed.body.motion, Motion::Press { .. }))
            .partition(|placed| self.is_free(placed.path.number));
        let ball = |body: &PlacedBody| {
            let state = self.states[body.path.number]?;
            Some(MovingSphere {
                centre: state.centre(),
                radius: state.radius + reach(body, state.centre(), state.radius, now),
                travel: DVec3::ZERO,
            })
        };
        let balls = Vec::from_iter(free.iter().filter_map(ball));
        let among = close_pairs(&balls).into_iter();
        let mut pairs = Vec::from_iter(among.map(|pair| pair.map(|side| free[side as usize])));
        let (tree, mut near) = (
            BoxTree::new(prescribed.iter().map(swept_bounds)),
            Vec::new(),
        );
        for (&first, ball) in free.iter().zip(&balls) {
            let seconds = tree.near(ball.centre, SEARCHED_RADII * ball.radius, &mut near);
            pairs.extend(seconds.iter().map(|&second| [first, prescribed[second]]));
        }
        let passes = |first: &PlacedBody, second: &PlacedBody| {
            let (own, other) = (first.path.number, second.path.number);
            first.body.passes.contains(&other) || self.carried[other].contains(&own)
        };
        pairs.retain(|[first, second]| !passes(first, second) && !passes(second, first));
        pairs
    }

    fn add_contacts(
        &self,
        pair: &[PlacedBody; 2],
        rigid: &mut RigidBodies,
        laws: &Integrator,
        materials: &MaterialTable,
        now: &Moment,
    ) {
        let ([own, other], [first, second]) = (pair, pair.map(|side| side.path.number));
        let (Some(body), Some(whole)) = (&self.states[first], rigid.states[first]) else {
            return;
        };
        let (centre, radius, time_step) = (body.centre(), body.radius, now.times.step);
        let reach = reach(own, centre, radius, now) + other.path.greatest_travel(centre, radius);
        let law = materials.law(own.body.material, other.body.material);
        let curvature = |shape: &Shape| match *shape {
            Shape::Sphere { radius, .. } | Shape::Cylinder { radius, .. } => radius.recip(),
            _ => 0.0,
        };
        let curvature = curvature(&own.body.shape) + curvature(&other.body.shape);
        let is_falling =
            rigid.states[second].is_none() && body.extrapolation == Extrapolation::Falling;
        for Abutment {
            point, normal, gap, ..
        } in self.abutments(pair, reach)
        {
            let (surface, surface_before) = other.surfaces(point, normal, 0.0);
            let speed = normal.dot(own.surface(point, normal).linear - surface_before);
            let geometry =
                ContactGeometry::flat(normal, gap, speed, radius, whole.mass.recip(), time_step);
            let acceleration = is_falling.then(|| normal.dot(now.gravity));
            let mut contact = contact_of(
                &laws.rigid_row(&geometry, law.restitution, acceleration),
                law,
            );
            contact.surface = surface;
            if curvature > 0.0 {
                contact.rolling = law.rolling / curvature;
            }
            contact.target +=
                (RECOVERY * positive_part(-gap)).min(GREATEST_RECOVERY * radius) / time_step;
            let at = |body: usize, state: RigidState| BodyPoint {
                body: body as u32,
                lever: point - state.centre,
            };
            rigid.contacts.push(BodyContact {
                first: at(first, whole),
                second: rigid.states[second].map(|state| at(second, state)),
                contact,
            });
        }
    }
}
