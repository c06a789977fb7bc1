//! The trial solve (section 3.2.2), which tests whether merged particles can still stand under their present loads.
//!
//! Each particle was in balance when it merged, but loses that balance when the free particles on it change. If the
//! imbalance is notable, the merged particles around it are solved in the background, starting from their frozen
//! impulses and with the particles further off held still. Particles that move are freed.
//!
//! The rest keep the impulses that they had. A trial's contacts are rigid, so its impulses do not fit the frozen overlaps, and
//! a bed that was freed with them would lose some of its stress each time. Only the paper's full trial keeps what it finds.

use std::ops::Add;

use glam::DVec3;
use granule_mcp::{
    Contact, ContactProblem, Image, RigidBody, Solution, Solver, Sphere, Subspace, Twist,
};
use granule_world::{Scheme, Seam, State, StateError};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::drive::Drive;
use crate::geometry::without_spin;
use crate::grain::{first_sphere, first_spheres, is_in_clump, whole_grains};
use crate::state::by_element;
use crate::thresholds::falling_speed;
use crate::{Aggregates, Bounds, Trial};

/// A net force is notable if it is over `OF_WEIGHT` of the particle's weight plus `OF_LOAD` of its contacts' loads.
const OF_WEIGHT: f64 = 0.3;
const OF_LOAD: f64 = 0.1;

/// Replaces `OF_WEIGHT` for a particle that has just lost a neighbour, which may have been its only support.
const OF_WEIGHT_ALONE: f64 = 0.02;

/// A particle that a trial leaves with `DOUBTFUL` of the net force that would free it is tried again, and is freed
/// after `MOST_DOUBTS` such trials in a row. One short trial cannot tell a slow failure from a passing load.
const DOUBTFUL: f64 = 0.3;
const MOST_DOUBTS: u32 = 4;

/// A frozen contact is freed if its new load would change its elastic overlap by more than this share of the radius.
const OVERLAP_CHANGE: f64 = 0.06;

/// An impulse of this many times a merged particle's weight, and well over its frozen load, starts a trial at once.
const IMPACT: f64 = 50.0;

/// If more than this share of a trial's particles fail, the failure is spreading, and the next step has a trial too.
const URGENT: f64 = 0.3;

#[derive(Debug, Default)]
pub(crate) struct Trials {
    solver: Solver,
    solution: Solution,
    /// Merged particles that a free particle touched at the last trial, or whose neighbour has been freed since.
    pub touched: Vec<u32>,
    /// Whether a failure is spreading, so that the next trial cannot wait.
    is_urgent: bool,
    /// The first spheres of the grains that recent trials left in doubt, each with the number of such trials in a row.
    doubts: FxHashMap<u32, u32>,
}

impl Trials {
    /// Forgets what is left to try of the particles that fail a test.
    pub fn keep_only(&mut self, test: impl Fn(u32) -> bool) {
        self.touched.retain(|&element| test(element));
        self.doubts.retain(|&element, _| test(element));
    }

    pub fn save(&self, state: &mut State) {
        state.put("aggregates.trials.doubts", &by_element(&self.doubts));
        state.put("aggregates.trials.touched", &self.touched);
        state.put("aggregates.trials.is_urgent", &self.is_urgent);
    }

    pub fn restore(&mut self, state: &State) -> Result<(), StateError> {
        let doubts: Vec<(u32, u32)> = state.get("aggregates.trials.doubts")?;
        let is_sound = doubts.iter().all(|doubt| doubt.1 < MOST_DOUBTS);
        StateError::unless(is_sound, "aggregates.trials.doubts")?;
        self.doubts = doubts.into_iter().collect();
        self.touched = state.get("aggregates.trials.touched")?;
        self.is_urgent = state.get("aggregates.trials.is_urgent")?;
        Ok(())
    }
}

/// By element, the index of each particle of a trial.
type Places = FxHashMap<u32, usize>;

/// The clumps of a trial, as rigid bodies. Its particles are known by their indices.
#[derive(Default)]
struct TrialClumps {
    images: FxHashMap<u32, Image>,
    bodies: Vec<RigidBody>,
}

impl Subspace for TrialClumps {
    fn image(&self, index: u32) -> Image {
        self.images.get(&index).copied().unwrap_or(Image::Own)
    }

    fn body(&self, body: u32) -> RigidBody {
        self.bodies[body as usize]
    }

    fn is_identity(&self) -> bool {
        self.bodies.is_empty()
    }
}

impl Aggregates {
    pub(crate) fn has_local_trial(&self) -> bool {
        self.settings.trial.is_some_and(|trial| !trial.full)
    }

    pub(crate) fn run_trial(&mut self, world: &mut Seam, is_search: bool) {
        let Some(rule) = self.settings.trial.filter(|_| self.members.len() > 0) else {
            return;
        };
        if !(rule.full || is_search || self.trials.is_urgent || self.has_impact(world)) {
            return;
        }
        self.trials.is_urgent = false;
        let mut tried = if rule.full {
            self.members.elements().collect()
        } else {
            self.around_imbalances(world)
        };
        tried.retain(|&element| !self.is_held(world, element));
        self.trials.touched = self
            .pushes
            .elements()
            .filter(|&element| self.pushes.is_touched(element))
            .collect();
        self.trials.touched.sort_unstable();
        if tried.is_empty() {
            return;
        }
        let places: Places = tried.iter().copied().zip(0..).collect();
        let (problem, links) = self.problem(world, &tried, &places);
        let clumps = self.clumps(world, &tried, &places);
        self.economy.work.trial_contacts += links.len();
        self.economy.work.trial_sweeps += links.len() * rule.sweeps as usize;
        self.auditor.request(world);
        let mut settings = world.settings().solver;
        (settings.max_sweeps, settings.tolerance) = (rule.sweeps, 0.0);
        let (solver, solution) = (&mut self.trials.solver, &mut self.trials.solution);
        let solved = solver.solve_into(&problem, &clumps, &settings, solution);
        if solved.is_err() {
            // Once the particles are free, the step's own solve meets the same fault and reports it.
            return self.split(world, tried);
        }
        let failed = self.judge(world, rule, &tried, &places, &links);
        self.trials.is_urgent = failed.len() as f64 > URGENT * tried.len() as f64;
        self.split(world, failed);
    }

    /// Whether a merged particle has had an impact that was passed on through a free particle, and so was not foreseen.
    fn has_impact(&self, world: &Seam) -> bool {
        let mut pushed = self
            .pushes
            .elements()
            .filter(|&element| self.members.contains(element));
        pushed.any(|element| {
            let weight = self.grain_weight(world, element);
            let is_impact = |impulse: Twist| {
                let size = impulse.linear.length();
                size > IMPACT * weight && size > 2.0 * self.members.grain_load(world, element)
            };
            is_impact(self.pushes.on(element)) && is_impact(self.untried_imbalance(world, element))
        })
    }

    /// The weight of a merged particle's grain, as an impulse in the longest step.
    fn grain_weight(&self, world: &Seam, element: u32) -> f64 {
        let size = self.members[element].grain;
        size.mass * falling_speed(world, size.radius)
    }

    /// The impulse on a merged particle in the longest step from gravity and inertia, along its frame's axes.
    fn weight(&self, world: &Seam, element: u32) -> Twist {
        let member = &self.members[element];
        let frame = self.members.frame(member.frame);
        let (gravity, scale) = (
            world.settings().gravity,
            member.mass * world.settings().time_step,
        );
        if let Some(Drive::Translate(_)) = frame.drive() {
            return without_spin(gravity * scale);
        }
        let acceleration = gravity - frame.acceleration_at(frame.pose.apply(member.local));
        without_spin(frame.pose.rotation.conjugate() * acceleration * scale)
    }

    /// The sum of that and the pushes.
    pub(crate) fn outside_impulse(&self, world: &Seam, element: u32) -> Twist {
        self.weight(world, element) + self.pushes.on(element)
    }

    /// The sum of that and the frozen impulses over the particle's grain, as a [`Link::effect`]. It is zero for a grain in
    /// balance.
    fn imbalance(&self, world: &Seam, element: u32) -> Twist {
        if self.is_held(world, element) {
            return Twist::ZERO;
        }
        self.members.effect_on_grain(world, element, |sphere| {
            let member = &self.members[sphere];
            let effects = member.loaded_links().map(|link| link.effect(member.radius));
            effects.fold(self.outside_impulse(world, sphere), Twist::add)
        })
    }

    /// The part of that imbalance which the last trial of the particle did not have.
    fn untried_imbalance(&self, world: &Seam, element: u32) -> Twist {
        self.imbalance(world, element) - self.pushes.tried_imbalance(world.grain(element))
    }

    /// The merged particles that are notably out of balance, and those near them.
    fn around_imbalances(&mut self, world: &Seam) -> Vec<u32> {
        let mut abandoned = FxHashSet::from_iter(self.trials.touched.drain(..));
        // After a short step, the mean push on a particle that has been left has not faded yet.
        abandoned.extend(self.pushes.elements());
        abandoned.retain(|&element| !self.pushes.is_touched(element));
        let mut suspects = Vec::from_iter(
            self.pushes
                .elements()
                .chain(self.trials.doubts.keys().copied()),
        );
        suspects.extend(&abandoned);
        let mut suspects = first_spheres(world, suspects);
        suspects.retain(|&element| self.members.contains(element));
        self.economy.work.balances += suspects.len();
        let mut tried = Vec::new();
        for element in suspects {
            let (grain, net) = (world.grain(element), self.untried_imbalance(world, element));
            let of_weight = if grain.clone().any(|sphere| abandoned.contains(&sphere)) {
                OF_WEIGHT_ALONE
            } else {
                OF_WEIGHT
            };
            let notable = of_weight * self.grain_weight(world, element)
                + OF_LOAD * self.members.grain_load(world, element);
            let excess = net.linear.length().max(net.angular.length()) / notable;
            if excess > 1.0 || self.trials.doubts.contains_key(&element) {
                // A large imbalance needs many particles to bear it.
                let neighbours = || {
                    grain
                        .clone()
                        .flat_map(|sphere| self.members[sphere].neighbours())
                };
                let needed = excess * self.members[element].grain.mass;
                match excess <= neighbours().count() as f64 {
                    true => tried.extend(neighbours().chain([element])),
                    false => {
                        tried.extend(self.around_all(grain.collect(), 2, |mass| mass >= needed))
                    }
                }
            }
        }
        whole_grains(world, tried)
    }

    /// The clumps among the particles of a trial, with the velocities that they would get if no frozen contact held them.
    fn clumps(&self, world: &Seam, tried: &[u32], places: &Places) -> TrialClumps {
        let mut clumps = TrialClumps::default();
        let is_first =
            |&element: &u32| is_in_clump(world, element) && first_sphere(world, element) == element;
        for first in tried.iter().copied().filter(is_first) {
            let (body, centre) = (
                clumps.bodies.len() as u32,
                self.members.grain_centre(world, first),
            );
            for sphere in world.grain(first) {
                let offset = self.members[sphere].local - centre;
                (clumps.images).insert(places[&sphere] as u32, Image::Rigid { body, offset });
            }
            let outside = |sphere| self.outside_impulse(world, sphere);
            let effect = self.members.effect_on_grain(world, first, outside);
            (clumps.bodies).push(self.members.clump_after(world, first, effect));
        }
        clumps
    }

    /// Builds the trial's contact problem, in the frames' coordinates. Also returns, for each contact, the index of its
    /// particle in `tried` and the index among that particle's links.
    fn problem(
        &self,
        world: &Seam,
        tried: &[u32],
        places: &Places,
    ) -> (ContactProblem, Vec<(usize, usize)>) {
        let (mut problem, mut links) = (ContactProblem::default(), Vec::new());
        for (place, &element) in tried.iter().enumerate() {
            let member = &self.members[element];
            let impulse = self.outside_impulse(world, element);
            let velocity = Twist {
                linear: impulse.linear / member.mass,
                angular: impulse.angular * (member.radius / member.inertia),
            };
            let mut sphere = Sphere::solid(member.radius, member.mass, velocity);
            sphere.inertia = member.inertia;
            problem.add_sphere(sphere);
            for (index, link) in member.links.iter().enumerate() {
                let other = link.other.particle();
                let second = other.and_then(|other| places.get(&other).copied());
                if second.is_some_and(|second| second < place) {
                    continue;
                }
                let (law, radius) = self.members.law(world, element, link);
                let mut contact = Contact::new(link.normal.as_dvec3());
                contact.target = if link.connects() {
                    0.0
                } else {
                    -f64::from(link.gap) / world.settings().time_step
                };
                (contact.friction, contact.rolling, contact.twisting) =
                    (law.friction, law.rolling * radius, law.twisting);
                (contact.guess, contact.attraction) = (link.impulse, f64::from(link.attraction));
                problem.add_contact(place, second, contact);
                links.push((place, index));
            }
        }
        (problem, links)
    }

    /// Returns the particles that the trial set moving (Eq. 32 to 36).
    fn judge(
        &mut self,
        world: &Seam,
        rule: Trial,
        tried: &[u32],
        places: &Places,
        links: &[(usize, usize)],
    ) -> Vec<u32> {
        let solution = std::mem::take(&mut self.trials.solution);
        let time_step = world.settings().time_step;
        let surface = |element: u32, outward: DVec3| {
            places.get(&element).map_or(Twist::ZERO, |&place| {
                solution.velocities[place].at(outward * self.members[element].radius)
            })
        };
        let mut failed = Vec::new();
        for (&(place, index), impulse) in links.iter().zip(&solution.impulses) {
            let (element, link) = (tried[place], &self.members[tried[place]].links[index]);
            if link.impulse == *impulse && rule.velocity == Bounds::NONE {
                continue;
            }
            let (normal, other) = (link.normal.as_dvec3(), link.other.particle());
            let (law, radius) = self.members.law(world, element, link);
            let force =
                (impulse.linear.as_dvec3().dot(normal) + f64::from(link.attraction)) / time_step;
            let give = OVERLAP_CHANGE * self.members[element].radius;
            let [least, most] =
                [-give, give].map(|change| law.spring.force(change - f64::from(link.gap), radius));
            let theirs = || other.map_or(Twist::ZERO, |other| surface(other, normal));
            let motion = || surface(element, -normal) - theirs();
            let is_fast =
                rule.velocity != Bounds::NONE && !rule.velocity.allow(motion(), normal, 1.0);
            // Overlap follows the load only where contacts are elastic.
            let is_elastic = world.settings().scheme == Scheme::Spook && link.connects();
            if is_fast || (is_elastic && !rule.full && !(least..=most).contains(&force.max(0.0))) {
                failed.extend([element].into_iter().chain(other));
            }
        }
        if rule.full {
            for (&(place, index), &impulse) in links.iter().zip(&solution.impulses) {
                self.members.reload(tried[place], index, impulse);
            }
        }

        let earlier = std::mem::take(&mut self.trials.doubts);
        for (&element, velocity) in tried.iter().zip(&solution.velocities) {
            if first_sphere(world, element) != element {
                continue;
            }
            // Eq. 35, with the sign of Eq. 1: the net impulse over the magnitudes of the weight and of the contacts'
            // sum. The error of a short trial grows with the load, so a share of the load counts as weight.
            let (member, weight) = (&self.members[element], self.grain_weight(world, element));
            let (mut net, mut outside) = (DVec3::ZERO, DVec3::ZERO);
            for sphere in world.grain(element) {
                net += solution.velocities[places[&sphere]].linear * self.members[sphere].mass;
                outside += self.weight(world, sphere).linear;
            }
            let load = self.members.grain_load(world, element);
            let force = net.length() / (weight + OF_LOAD * load + (net - outside).length());
            // As printed, Eq. 36 is always about 1, since no torque acts from outside. The contacts' torques set the
            // scale.
            let torques = || {
                let effects = member.links.iter().map(|link| link.effect(member.radius));
                let effects = effects.chain([self.pushes.on(element)]);
                effects.map(|effect| effect.angular.length()).sum::<f64>()
            };
            let turning = member.inertia / member.radius * velocity.angular.length();
            let is_turning =
                rule.torque.is_finite() && turning > rule.torque * (weight + torques());
            let doubts = if rule.full || force <= DOUBTFUL * rule.force {
                0
            } else {
                earlier.get(&element).map_or(1, |doubts| doubts + 1)
            };
            if force > rule.force || is_turning || doubts >= MOST_DOUBTS {
                failed.push(element);
            } else if doubts > 0 {
                self.trials.doubts.insert(element, doubts);
            } else if !rule.full {
                let imbalance = self.imbalance(world, element);
                (world.grain(element)).for_each(|sphere| self.pushes.note_trial(sphere, imbalance));
            }
        }
        self.trials.solution = solution;
        failed
    }
}
