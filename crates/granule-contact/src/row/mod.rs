//! A contact's normal row, from one model at any step: a spring and a dashpot that cannot pull.
//!
//! The row is `0 ≤ λ ⊥ u + Σλ - target ≥ 0`, for the impulse `λ` and the separating speed `u`. It has two targets. The
//! first gives the velocities that *move* the sides, so it closes gaps, pushes out stray overlap, and carries a rebound
//! as far as it gets within the step. The final one gives the velocities that they *keep*, so none of that adds energy.
//!
//! How the model is integrated follows from its period, `2π/ω` with `ω² = k/m*`:
//!
//! | The step | The contact | Its row |
//! |---|---|---|
//! | Resolves the period | Any | [Keeps the spring's energy](resolved) |
//! | Is longer | Bears a load, and barely moves | [Backward Euler](unresolved): the force is the spring's at the end of the step |
//! | Is longer | Is open, or is struck harder than it is loaded | [Newton's impact law](impact), which is what the dashpot gives |
//!
//! With cohesion, `λ` here is the impulse plus the attraction, and friction follows that sum as in Derjaguin's law.

mod adhesion;
mod cohesion;
mod impact;
mod resolved;
mod unresolved;

use glam::DVec3;
use granule_geom::quick::{larger, positive_part, smaller};
use granule_geom::{ContactGeometry, StepTimes};

use crate::{ContactLaw, Spring};

/// The greatest `ωΔt` that resolves a contact. A collision then takes a dozen steps.
const RESOLVED: f64 = 0.25;

/// By default, sides rebound if they meet at over this share of `√(g r*)`. A slower rebound lifts a particle by less
/// than a twenty-thousandth of `r*`.
const LEAST_REBOUND: f64 = 0.01;

/// A concave wall turns a particle by at most this many times what it did in the step before. A particle that has yet
/// to feel a bend, such as the next facet of a mesh, would otherwise be sped up by it.
const TURN_GROWTH: f64 = 1.25;

/// A target that no contact can miss, in m/s.
const NO_BOUND: f64 = -1e15;

/// What the rows of all of a step's contacts depend on.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct StepConditions {
    /// The lengths of the step and of the one before.
    pub times: StepTimes,
    /// The acceleration of gravity, in m/s².
    pub gravity: f64,
    /// Whether every contact is rigid, whatever its spring.
    pub is_rigid: bool,
    /// Whether contacts with an open gap are left without force, and not made to stop their sides from overlapping.
    pub ignores_gaps: bool,
    /// Sides that meet faster than this rebound, in m/s. When absent it is `0.01 √(g r*)`.
    pub impact_speed: Option<f64>,
    /// The radius of the smallest particle, in m.
    pub least_radius: f64,
    /// The fastest that any of this step's contacts closes, in m/s.
    pub fastest_approach: f64,
    /// The fastest that any contact has closed in the run so far, in m/s.
    pub fastest_approach_yet: f64,
    /// The force on a typical loaded contact, in N.
    pub typical_force: f64,
    /// The share of the step by which the normals in a network of contacts are turned ahead.
    pub lookahead: f64,
    /// The share of every restitution that is held back, to return energy that earlier rebounds gained.
    pub restitution_held_back: f64,
}

/// What a normal row needs of a [`ContactLaw`] and of the contact's neighbours.
#[derive(Clone, Copy, Debug)]
pub struct NormalLaw {
    spring: Spring,
    restitution: f64,
    damping: f64,
    /// The number of other particles that the two sides are pressed against.
    coordination: f64,
    /// Whether each side has over two such neighbours, so that friction may lock the contact.
    is_crowded: bool,
}

impl NormalLaw {
    /// The law between two particles that are together pressed against `coordination` others. The other values are those
    /// of a [`ContactLaw`].
    #[inline(always)]
    pub fn new(spring: Spring, restitution: f64, damping: f64, coordination: f64) -> Self {
        let is_crowded = coordination > 4.0;
        Self {
            spring,
            restitution,
            damping,
            coordination,
            is_crowded,
        }
    }
}

/// One contact's normal row, `0 ≤ λ ⊥ u + Σλ - target ≥ 0`, for the impulse `λ` and the separating speed `u`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ContactRow {
    /// The unit direction along which the row acts.
    pub normal: DVec3,
    /// The target for the velocities that move the sides through the step, in m/s.
    pub target: f64,
    /// The target for the velocities that the sides keep after it, in m/s.
    pub final_target: f64,
    /// `Σ`, in 1/kg.
    pub compliance: f64,
    /// Zero unless it is an impact. An impact whose first impulse is below this, in N s, is rigid for its final target.
    pub rigid_below: f64,
    /// The greatest impulse with which cohesion can pull, in N s.
    pub attraction: f64,
    /// The share of the last step's impulse that the solver should start from.
    pub guess_share: f64,
    /// Whether it is an impact whose sides fly apart, should the solver load it.
    pub rebounds: bool,
}

/// The part of a [`ContactRow`] that differs between the ways to integrate a contact.
#[derive(Clone, Copy, Debug)]
struct NormalRow {
    target: f64,
    final_target: f64,
    compliance: f64,
    rigid_below: f64,
}

/// Turns contact laws into the rows of one time step. Its fields are those of [`StepConditions`] unless they say more.
#[derive(Clone, Copy, Debug, Default)]
pub struct Integrator {
    step: f64,
    previous: f64,
    impulse_time: f64,
    per_step: f64,
    is_rigid: bool,
    ignores_gaps: bool,
    /// [`TURN_GROWTH`] times the step over the previous one, or zero in the first.
    turn_limit: f64,
    /// The greatest `k/m*` that the step resolves, in 1/s².
    resolved_limit: f64,
    /// The square of the least speed that rebounds, as a constant and a multiple of `r*`.
    least_rebound: [f64; 2],
    fastest_approach: f64,
    fastest_approach_yet: f64,
    /// A lower bound for the acceleration that a contact is expected to give, in m/s².
    least_acceleration: f64,
    /// A lower bound for the force that a contact is expected to bear, in N.
    least_force: f64,
    /// Sides that part more slowly than this are back together within the step, in m/s.
    parting_speed: f64,
    lookahead: f64,
    /// What every restitution is multiplied by.
    restitution_scale: f64,
    /// The most that gravity adds to a path in this step, in m.
    fall: f64,
}

impl Integrator {
    /// The integrator for one step.
    pub fn new(given: &StepConditions) -> Self {
        let (times, gravity) = (given.times, given.gravity);
        let per_step = times.step.recip();
        Self {
            step: times.step,
            previous: times.previous,
            impulse_time: times.impulse,
            per_step,
            is_rigid: given.is_rigid,
            ignores_gaps: given.ignores_gaps,
            turn_limit: match times.previous > 0.0 {
                true => TURN_GROWTH * times.step / times.previous,
                false => 0.0,
            },
            resolved_limit: (RESOLVED / times.step.max(times.previous)).powi(2),
            least_rebound: match given.impact_speed {
                Some(speed) => [speed * speed, 0.0],
                None => [0.0, LEAST_REBOUND.powi(2) * gravity],
            },
            fastest_approach: given.fastest_approach,
            fastest_approach_yet: given.fastest_approach_yet,
            // Without gravity, any scale far below that of real loads keeps the compliance finite.
            least_acceleration: gravity.max(1e-9 * given.least_radius * per_step * per_step),
            least_force: given.typical_force,
            parting_speed: 0.25 * gravity * times.step + 1e-6 * given.fastest_approach_yet,
            lookahead: given.lookahead,
            restitution_scale: 1.0 - given.restitution_held_back,
            fall: gravity * times.impulse * times.step,
        }
    }

    /// The row of a particle's contact, which pushed with `last_force` newtons in the last step. Its sides are pressed
    /// against `coordination` other particles.
    ///
    /// `at_wall` is absent between two particles. At a wall it is the acceleration with which a particle in free flight
    /// moves away from the surface, in m/s², or zero for any other particle.
    #[inline]
    pub fn row(
        &self,
        geometry: &ContactGeometry,
        law: &ContactLaw,
        last_force: f64,
        coordination: f64,
        at_wall: Option<f64>,
    ) -> ContactRow {
        let (is_bonded, was_pulling) = (last_force != 0.0, last_force < 0.0);
        let mut attraction = self.attraction(geometry, law, is_bonded);
        let last_force = last_force + attraction / self.impulse_time;
        // A cohesive contact sticks, unless it is found below to escape.
        let restitution = match law.attracts() {
            true => 0.0,
            false => law.restitution * self.restitution_scale,
        };
        let mut normal_law = NormalLaw::new(law.spring, restitution, law.damping, coordination);
        normal_law.is_crowded |= at_wall.is_some() && coordination > 1.0;
        // A dashpot would also damp the speed that the pull adds, and so make sticking depend on the step.
        let is_resolved = law.adhesion.is_none() && self.resolves(geometry, law.spring);
        let is_unresolved = !self.is_rigid && !is_resolved;
        let mut row = match (self.is_rigid, is_unresolved) {
            (true, _) => self.impact(geometry, restitution, 0.0),
            (false, false) => self.resolved(geometry, normal_law),
            (false, true) => self.unresolved(geometry, normal_law, last_force),
        };
        if row.rigid_below > 0.0 {
            let escapes = match law.adhesion {
                Some(_) => self.break_free(&mut row, geometry, law, is_bonded),
                None => law.cohesion > 0.0 && self.escape(&mut row, geometry, law),
            };
            if escapes {
                attraction = 0.0;
            } else if let Some(acceleration) = at_wall.filter(|rate| *rate != 0.0) {
                self.accelerate(&mut row, geometry, restitution, acceleration);
            }
        }
        if attraction > 0.0 && row.rigid_below > 0.0 {
            // Sides that only their attraction brings together keep no more than the speed at which they land. With no bound,
            // the second stage would give them a whole step's pull.
            let closing = positive_part(geometry.gap) + positive_part(geometry.curvature_gap);
            row.final_target = larger(row.final_target, -closing * self.per_step);
        }
        let turned = is_unresolved.then_some(normal_law);
        let mut row = self.complete(row, geometry, last_force, turned);
        row.attraction = attraction;
        if was_pulling && attraction > 0.0 {
            // A pull goes on while the sides part. Starting it from zero would tap the bed in every step, and pack it tighter.
            row.guess_share = 1.0;
        }
        if self.ignores_gaps && geometry.gap > 0.0 {
            (row.target, row.guess_share) = (NO_BOUND, 0.0);
        }
        row
    }

    /// The greatest impulse with which the sides can pull each other in this step, in N s. `is_bonded` says whether they had an
    /// impulse in the last one.
    #[inline]
    pub fn attraction(&self, geometry: &ContactGeometry, law: &ContactLaw, is_bonded: bool) -> f64 {
        match law.adhesion {
            None if law.cohesion > 0.0 => self.cohesion(geometry, law),
            Some(_) if is_bonded || geometry.gap <= 0.0 => {
                self.adhesion(geometry, law.bond(geometry.radius, geometry.is_at_wall))
            }
            _ => 0.0,
        }
    }

    /// [`row`](Self::row) without branches, for a vectorised loop. It is right only between two particles that have no
    /// cohesion, and whose contact is neither rigid nor one that the step [`resolves`](Self::resolves).
    #[inline(always)]
    pub fn unresolved_row(
        &self,
        geometry: &ContactGeometry,
        mut law: NormalLaw,
        last_force: f64,
    ) -> ContactRow {
        law.restitution *= self.restitution_scale;
        let row = self.unresolved(geometry, law, last_force);
        self.complete(row, geometry, last_force, Some(law))
    }

    /// The row of a rigid contact, which does nothing about overlap. `acceleration` is that with which a side in free
    /// flight moves away from the other, in m/s².
    pub fn rigid_row(
        &self,
        geometry: &ContactGeometry,
        restitution: f64,
        acceleration: Option<f64>,
    ) -> ContactRow {
        let mut row = self.impact(geometry, restitution, 0.0);
        if let Some(acceleration) = acceleration {
            self.accelerate(&mut row, geometry, restitution, acceleration);
        }
        self.complete(row, geometry, 0.0, None)
    }

    /// Adds what all rows have. If a law is given, the normal is turned ahead as that law asks.
    #[inline(always)]
    fn complete(
        &self,
        mut row: NormalRow,
        geometry: &ContactGeometry,
        last_force: f64,
        turned: Option<NormalLaw>,
    ) -> ContactRow {
        let rebounds = self.flies_apart(geometry, &row);
        let normal = match turned {
            Some(law) => self.turn_ahead(&mut row, geometry, law),
            None => geometry.normal,
        };
        ContactRow {
            normal,
            target: row.target,
            final_target: row.final_target,
            compliance: row.compliance,
            rigid_below: row.rigid_below,
            attraction: 0.0,
            guess_share: self.guess_share(geometry, &row, last_force),
            rebounds,
        }
    }

    /// The energy in a contact's spring and bond after a step in which it pushed with `force` newtons, in J.
    pub fn stored_energy(&self, geometry: &ContactGeometry, law: &ContactLaw, force: f64) -> f64 {
        let (spring, radius) = (law.spring, geometry.radius);
        // Bonds and resolved springs trade their energy with the velocities in the middle of the last step.
        let middle_gap = geometry.gap - 0.5 * geometry.separating_speed * self.previous;
        let held = law.bond(radius, geometry.is_at_wall);
        let (bond, force) = (held.energy(middle_gap), force + held.pull);
        if self.is_rigid {
            return bond;
        } else if self.resolves(geometry, spring) {
            return bond + spring.energy(-middle_gap, radius);
        }
        bond + law.loaded_energy(geometry.gap, radius, force)
    }

    /// Whether the step is short enough to resolve the contact's period, even at the fastest approach of the run so far.
    /// The answer must not change in the middle of a collision, as its halves would count their energy differently.
    #[inline(always)]
    pub fn resolves(&self, geometry: &ContactGeometry, spring: Spring) -> bool {
        let deepest =
            positive_part(-geometry.gap) + self.fastest_approach_yet * self.step / RESOLVED;
        let rate = spring.exponent() * geometry.inverse_mass;
        let struck = spring.stiffness_squared(deepest, geometry.radius) * rate * rate;
        // A Hertz contact without overlap has no stiffness, so it is also judged at the depth of its own weight.
        let sunk = self.least_acceleration / self.resolved_limit;
        let resting = spring.stiffness_squared(sunk, geometry.radius) * rate * rate;
        larger(struck, resting) < self.resolved_limit * self.resolved_limit
    }

    /// Whether sides that meet at this speed rebound.
    #[inline(always)]
    fn rebounds(&self, speed: f64, radius: f64) -> bool {
        speed * speed > self.least_rebound[0] + self.least_rebound[1] * radius
    }

    /// The part of the separating speed before the step that only followed the surface's curve, in m/s.
    #[inline(always)]
    fn curve_speed(&self, geometry: &ContactGeometry) -> f64 {
        geometry.curvature_gap * self.previous * self.per_step * self.per_step
    }

    /// The separating speed that keeps the sides on a curved surface, limited by [`TURN_GROWTH`], in m/s.
    #[inline(always)]
    fn following_speed(&self, geometry: &ContactGeometry) -> f64 {
        let greatest = positive_part(-geometry.separating_speed) * self.turn_limit;
        smaller(-geometry.curvature_gap * self.per_step, greatest)
    }
}
