//! What a solved step's loaded contacts say about its energy, and about how long a step they allow.

mod pinch;
mod work;

use granule_contact::Spring;
use granule_geom::StepTimes;
use granule_geom::quick::{larger, positive_part, smaller};
use granule_machine::{Machines, RigidBodies, Work};
use granule_mcp::{Pair, Solution};
use rayon::prelude::*;

use crate::Scheme;
use crate::contacts::Contacts;
use crate::control::Controller;
use crate::particles::{CLUMP_CHUNK, Particles};
use crate::physics::Step;
use crate::solve::ContactSolver;
pub use pinch::Pinch;
pub(crate) use work::ReboundEnergy;

/// Means over the contacts are taken from an even sample of at least this many.
const SAMPLE: usize = 128;

/// Contacts may sink this many times as deep as they should, and by this share of `r*` more. Later steps mend that.
const TOO_DEEP: f64 = 3.0;
const NEGLIGIBLE_DEPTH: f64 = 1e-4;

/// A step that has been solved, and in which nothing has moved yet.
pub(crate) struct Solved<'a> {
    particles: &'a Particles,
    bodies: &'a Machines,
    contacts: &'a Contacts,
    rigid: &'a RigidBodies,
    solver: &'a ContactSolver,
    solution: &'a Solution,
    step: &'a Step<'a>,
}

/// Sums over the loaded contacts. A contact's *load* is its normal impulse plus its attraction, in N s.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Survey {
    pub times: StepTimes,
    /// The residual that the solver ended with.
    pub residual: f64,
    pub work: Work,
    pub rebounds: ReboundEnergy,
    pub hardest_pinch: Option<Pinch>,
    /// The greatest deflection of any particle, in its radii.
    pub deflection: f64,
    /// The most that any particle was deflected beyond what contact detection allowed for, in its radii.
    pub unexpected_deflection: f64,
    /// The work that bonds took beyond what breaks them, because they pulled for a whole step, in J.
    pub bond_excess: f64,
    /// Whether a reduction holds further loaded contacts, which these sums leave out.
    pub is_load_held: bool,
    /// The number of loaded contacts, and the sum of their loads.
    pub count: f64,
    pub load: f64,
    /// The sum of each load times the sides' relative speed.
    pub activity: f64,
    /// The sum of each load times the square of that speed, over the sides' diameter. This sum and the next two leave out
    /// isolated impacts, which are exact at any step.
    pub shear: f64,
    /// The sum of each load times the relative speed that it would give the two sides.
    pub effort: f64,
    /// The same sum, with each term divided by the sides' diameter.
    pub stress: f64,
    /// The sum of the loads at walls and on rigid bodies.
    pub wall_load: f64,
    /// The sum of each such load times the rate at which its normal or its body turns.
    pub turning: f64,
    pub sinking: Sinking,
    /// The work that the loads between particles took along their normals, in J.
    pub closing_loss: f64,
    /// The work that those loads would give if their normals were turned a whole step ahead, in J.
    pub turning_gain: f64,
}

/// How deep the solve let the Hertz contacts sink, against how deep their forces should take them. The two differ where a
/// contact's stiffness was linearised at too low a force. Each sum is weighted by load.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sinking {
    weight: f64,
    /// The contacts' forces, in N.
    force: f64,
    /// Their solved and their right depths, as shares of `r*`.
    solved: f64,
    right: f64,
}

impl Sinking {
    /// The force on a typical contact, if it was so far beyond what was expected that the step must be solved again.
    pub fn surprising_force(&self) -> Option<f64> {
        let is_too_deep = self.solved > TOO_DEEP * self.right + NEGLIGIBLE_DEPTH * self.weight;
        is_too_deep.then(|| self.force / self.weight)
    }
}

impl<'a> Solved<'a> {
    pub fn new(
        particles: &'a Particles,
        bodies: &'a Machines,
        contacts: &'a Contacts,
        rigid: &'a RigidBodies,
        solver: &'a ContactSolver,
        step: &'a Step,
    ) -> Self {
        let solution = &solver.solution;
        Self {
            particles,
            bodies,
            contacts,
            rigid,
            solver,
            solution,
            step,
        }
    }

    pub fn survey(&self, control: &Controller) -> Survey {
        let (clock, outlier) = (&self.step.clock, control.outlier_force());
        let mut sums = Survey {
            times: clock.times(),
            residual: self.solution.report.residual,
            work: self.work(),
            rebounds: self.rebound_energy(),
            hardest_pinch: self.hardest_pinch(outlier),
            ..Survey::default()
        };
        for loaded in self.solver.loaded.by_kind() {
            // An odd stride does not fall in step with the contacts of a lattice.
            let stride = (loaded.len() / SAMPLE) | 1;
            let first = clock.steps as usize % stride;
            for &(index, pair) in loaded.iter().skip(first).step_by(stride) {
                self.add_contact(index as usize, pair, stride as f64, outlier, &mut sums);
            }
        }
        self.add_turning_bodies(&mut sums);
        (sums.deflection, sums.unexpected_deflection) =
            self.worst_deflections(control.search_reach());
        sums
    }

    /// The greatest deflection, and the greatest beyond what a search to `reach` radii allowed for, both in radii.
    fn worst_deflections(&self, reach: f64) -> (f64, f64) {
        let (contacts, (mut worst, mut beyond)) = (self.contacts, (0.0, 0.0));
        let expected = (contacts.sorted.particles.iter()).zip(&contacts.search.deflections);
        for (index, (particle, &expected)) in expected.enumerate() {
            let deflection = (self.solver).deflection(contacts, index, self.step.clock.step);
            let covered = f64::from(expected).min(reach * particle.radius());
            let per_radius = particle.radius().recip();
            worst = larger(deflection * per_radius, worst);
            beyond = larger((deflection - covered) * per_radius, beyond);
        }
        (worst, beyond)
    }

    /// Adds how fast the loaded free bodies and clumps turn, since their contacts keep the levers of the start of the
    /// step. Jointed bodies are left out, as a linkage keeps its energy best at a steady step.
    fn add_turning_bodies(&self, sums: &mut Survey) {
        let mut is_jointed = vec![false; self.rigid.states.len()];
        for side in self.bodies.joints().flat_map(|joint| joint.sides()) {
            is_jointed[side] = true;
        }
        let chunks = self.rigid.states.par_chunks(CLUMP_CHUNK).enumerate();
        let parts = chunks.map(|(chunk, states)| {
            let (mut loads, mut turning) = (0.0, 0.0);
            for (number, state) in (chunk * CLUMP_CHUNK..).zip(states) {
                if let Some(state) = state.as_ref().filter(|_| !is_jointed[number]) {
                    let [_, solved] = self.rigid.velocities(number, self.solution);
                    let load =
                        state.mass * solved.linear.distance(self.rigid.coasting(number).linear);
                    loads += load;
                    turning += load * solved.angular.length();
                }
            }
            (loads, turning)
        });
        for (loads, turning) in parts.collect::<Vec<_>>() {
            sums.wall_load += loads;
            sums.turning += turning;
        }
    }

    /// Adds a sampled contact that stands for `weight` of its kind. No force counts as more than `outlier`.
    fn add_contact(&self, index: usize, pair: Pair, weight: f64, outlier: f64, sums: &mut Survey) {
        let (contacts, laws, clock) = (self.contacts, &self.solver.laws, &self.step.clock);
        let (geometry, law) = (
            contacts.geometry(index),
            contacts.law(index, self.step.materials),
        );
        let (normal, radius, wall) = (geometry.normal, geometry.radius, contacts.wall(index));
        let before_and_after = |side: usize| {
            [
                contacts.sorted.particles[side].velocity(),
                self.solution.velocities[side].linear,
            ]
        };
        let own = before_and_after(pair.first());
        let other = match wall {
            Some(wall) => [wall.surface_before, self.solved_surface(index, wall).linear],
            None => before_and_after(pair.second().unwrap_or_default()),
        };
        let [before, after] = [own[0] - other[0], own[1] - other[1]];
        let push = self.solution.impulses[index].linear.as_dvec3().dot(normal);
        if push < 0.0 {
            let work = -push * normal.dot(before + after) * 0.5;
            let bond = law
                .bond(radius, wall.is_some())
                .energy(smaller(geometry.gap, 0.0));
            sums.bond_excess += weight * positive_part(work + bond);
        }

        let load = positive_part(push + laws.attraction(&geometry, law, true));
        let force = load / clock.impulse_time;
        // A few pinched particles must not set the step for a whole bed.
        let load = smaller(load, outlier * clock.impulse_time);
        let (mut speed, mut per_diameter) =
            (larger(before.length(), after.length()), 0.25 / radius);
        if let Some(wall) = wall {
            let (sliding, per_step) = (
                before.reject_from_normalized(normal).length(),
                clock.step.recip(),
            );
            let curving = 2.0 * geometry.curvature_gap.abs() * per_step * per_step;
            let bending = smaller(curving / (sliding + f64::MIN_POSITIVE), sliding / radius);
            sums.wall_load += weight * load;
            sums.turning += weight * load * larger(bending, wall.surface.angular.length());
            // Sliding along a wall is exact at any step, so only the motion along the normal counts there.
            let opening = normal.dot(after) + geometry.curvature_gap * per_step;
            speed = larger(geometry.separating_speed.abs(), opening.abs());
            per_diameter = 0.5 / radius;
        }
        sums.count += weight;
        sums.load += weight * load;
        sums.activity += weight * load * speed;
        let has_one = |side: usize| self.solver.loaded.has_one(side);
        let is_alone = has_one(pair.first()) && pair.second().is_none_or(has_one);
        if is_alone && (wall.is_some() || geometry.separating_speed < 0.0) {
            return;
        }
        let effort = weight * load * load * geometry.inverse_mass;
        sums.effort += effort;
        sums.stress += effort * per_diameter;
        sums.shear += weight * load * speed * speed * per_diameter;
        if wall.is_none() {
            let pushing = weight * positive_part(smaller(push, load));
            sums.closing_loss += pushing * -0.5 * normal.dot(before + after);
            sums.turning_gain += pushing * geometry.normal_turn.length() * geometry.passing_speed;
        }
        let is_elastic = self.step.settings.scheme == Scheme::Spook;
        if is_elastic && force > 0.0 && matches!(law.spring, Spring::Hertz(_)) {
            let taken = laws.expected_stiffness(&geometry, law.spring, 0.0);
            let right = law.spring.stiffness(-geometry.gap, radius, || force);
            let (share, sinking) = (weight * load, &mut sums.sinking);
            sinking.weight += share;
            sinking.force += share * force;
            sinking.solved += share * force / (taken * radius);
            sinking.right += share * force / (right * radius);
        }
    }
}
