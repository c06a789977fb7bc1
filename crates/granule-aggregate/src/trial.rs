//! The trial solve (section 3.2.2): can the riders still stand under the loads that they have now?
//!
//! Each rider was in balance when it merged. When the free particles on it change, it no longer is. If the imbalance
//! is notable, the riders around it are solved in the background, from their frozen impulses and with those further
//! off held. Those that move are freed. The rest keep the new impulses, which hands the imbalance to the riders that
//! were held, so a change of load sinks to the walls at a cost that follows its size and not the bed's.

use glam::{DVec3, Vec3};
use granule_contact::ContactLaw;
use granule_mcp::{Contact, ContactProblem, Identity, Solution, Solver, Sphere, Twist};
use granule_world::{Other, Scheme, Seam, State, StateError};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::link::Link;
use crate::loads::Borne;
use crate::thresholds::falling_speed;
use crate::{Aggregates, Bounds, Trial};

/// An imbalance is notable when it is over this share of the rider's weight, plus this share of its contacts' loads.
const OF_WEIGHT: f64 = 0.3;
const OF_LOAD: f64 = 0.1;

/// The share of the weight for a rider that free particles have left. However little they held, nothing else may.
const OF_WEIGHT_ALONE: f64 = 0.02;

/// A rider that a trial leaves with this share of the force that would free it is tried again, and is freed if that
/// happens so many times in a row. One short trial cannot tell a slow failure from its own error.
const DOUBTFUL: f64 = 0.3;
const MOST_DOUBTS: u32 = 4;

/// A frozen contact whose load would now change its overlap by this share of a radius is freed, so that it can.
const GIVE: f64 = 0.06;

/// An impulse of this many times a rider's weight, and well over its frozen load, cannot wait for the next trial.
const BLOW: f64 = 50.0;

/// The share of a trial's riders that fail when a failure is spreading.
const URGENT: f64 = 0.3;

#[derive(Debug, Default)]
pub(crate) struct Trials {
    solver: Solver,
    solution: Solution,
    /// Riders that may be out of balance.
    suspects: Vec<u32>,
    /// Those among them that a free particle was leaning on or holding up.
    pub touched: Vec<u32>,
    /// Whether a failure is spreading, so that the next trial cannot wait.
    is_urgent: bool,
    /// Riders that the last trials could neither hold nor set moving, and for how many in a row.
    doubts: FxHashMap<u32, u32>,
}

impl Trials {
    pub fn save(&self, state: &mut State) {
        let mut doubts = Vec::from_iter(
            self.doubts
                .iter()
                .map(|(&element, &count)| (element, count)),
        );
        doubts.sort_unstable();
        state.put("aggregates.trials.doubts", &doubts);
        state.put("aggregates.trials.suspects", &self.suspects);
        state.put("aggregates.trials.touched", &self.touched);
        state.put("aggregates.trials.is_urgent", &self.is_urgent);
    }

    pub fn restore(&mut self, state: &State) -> Result<(), StateError> {
        let doubts: Vec<(u32, u32)> = state.get("aggregates.trials.doubts")?;
        StateError::unless(
            doubts.iter().all(|doubt| doubt.1 < MOST_DOUBTS),
            "aggregates.trials.doubts",
        )?;
        self.doubts = doubts.into_iter().collect();
        self.suspects = state.get("aggregates.trials.suspects")?;
        self.touched = state.get("aggregates.trials.touched")?;
        self.is_urgent = state.get("aggregates.trials.is_urgent")?;
        Ok(())
    }
}

/// What free particles and other frames did to each rider in the last step, as a [`Link::effect`] in its frame.
type Pushes = FxHashMap<u32, Twist>;

impl Aggregates {
    pub(crate) fn has_local_trial(&self) -> bool {
        self.settings.trial.is_some_and(|trial| !trial.full)
    }

    pub(crate) fn try_riders(&mut self, world: &mut Seam, borne: &[Borne]) {
        let Some(rule) = self.settings.trial.filter(|_| self.riders.len() > 0) else {
            return;
        };
        if !(rule.full
            || self.is_time_to_look(world)
            || self.trials.is_urgent
            || self.has_blow(world, borne))
        {
            return;
        }
        self.trials.is_urgent = false;
        let pushes = self.pushes(world);
        let tried = if rule.full {
            self.riders.elements().collect()
        } else {
            self.around_imbalances(world, &pushes)
        };
        self.trials.touched = pushes.keys().copied().collect();
        if tried.is_empty() {
            return;
        }
        self.economy.tried += tried.len();
        let (problem, links) = self.problem(world, &tried, &pushes);
        let mut settings = world.settings().solver;
        (settings.max_sweeps, settings.tolerance) = (rule.sweeps, 0.0);
        let Trials {
            solver, solution, ..
        } = &mut self.trials;
        if solver
            .solve_into(&problem, &Identity, &settings, solution)
            .is_err()
        {
            // The step itself will meet whatever it is, and report it.
            return self.split(world, tried);
        }
        let failed = self.judge(world, rule, &tried, &links, &pushes);
        self.trials.is_urgent = failed.len() as f64 > URGENT * tried.len() as f64;
        self.split(world, failed);
    }

    /// Whether a rider has had a blow that came through a free particle, and so was not foreseen.
    fn has_blow(&self, world: &Seam, borne: &[Borne]) -> bool {
        borne
            .iter()
            .filter(|borne| borne.is_from_particle)
            .any(|borne| {
                let (rider, size) = (&self.riders[borne.rider], borne.impulse.length());
                f64::from(size) > BLOW * rider.mass * falling_speed(world, rider.radius)
                    && size > 2.0 * rider.load()
            })
    }

    fn pushes(&self, world: &Seam) -> Pushes {
        let mut pushes = Pushes::default();
        for (index, (first, second, impulse)) in world.impulses().enumerate() {
            let frames = [
                self.riders.frame_of(first),
                self.riders.frame_of_other(second),
            ];
            let is_frozen = frames[0] == frames[1]
                || matches!((frames[0], second), (Some(frame), Other::Body(_)) if !self.riders.frame(frame).is_free());
            if is_frozen || impulse.linear == Vec3::ZERO {
                continue;
            }
            let link = Link::new(&world.contact(index));
            let other = second
                .particle()
                .map(|second| (second, link.seen_from_other(first)));
            for (element, link) in [(first, link)]
                .into_iter()
                .chain(other)
                .filter(|side| self.riders.contains(side.0))
            {
                let rider = &self.riders[element];
                let push = pushes.entry(element).or_default();
                *push = *push
                    + link
                        .turned(self.riders.frame(rider.frame).pose.rotation.conjugate())
                        .effect(rider.radius);
            }
        }
        pushes
    }

    /// The impulse that a rider gets in a step from all but its links, inertia included, in its frame.
    fn outside_impulse(&self, world: &Seam, element: u32, pushes: &Pushes) -> Twist {
        let rider = &self.riders[element];
        let frame = self.riders.frame(rider.frame);
        let acceleration =
            world.settings().gravity - frame.acceleration_at(frame.pose.apply(rider.local));
        let linear = frame.pose.rotation.conjugate()
            * acceleration
            * (rider.mass * world.settings().time_step);
        Twist {
            linear,
            angular: DVec3::ZERO,
        } + pushes.get(&element).copied().unwrap_or_default()
    }

    /// The riders that are notably out of balance, and those near them.
    fn around_imbalances(&mut self, world: &Seam, pushes: &Pushes) -> Vec<u32> {
        let mut suspects = std::mem::take(&mut self.trials.suspects);
        let abandoned: FxHashSet<u32> = self
            .trials
            .touched
            .drain(..)
            .filter(|element| !pushes.contains_key(element))
            .collect();
        suspects.extend(
            pushes
                .keys()
                .chain(self.trials.doubts.keys())
                .chain(&abandoned),
        );
        suspects.sort_unstable();
        suspects.dedup();
        let mut tried = Vec::new();
        for element in suspects
            .into_iter()
            .filter(|&element| self.riders.contains(element))
        {
            let rider = &self.riders[element];
            let net = rider
                .links
                .iter()
                .fold(self.outside_impulse(world, element, pushes), |net, link| {
                    net + link.effect(rider.radius)
                });
            let of_weight = if abandoned.contains(&element) {
                OF_WEIGHT_ALONE
            } else {
                OF_WEIGHT
            };
            let notable = of_weight * rider.mass * falling_speed(world, rider.radius)
                + OF_LOAD * f64::from(rider.load());
            let excess = net.linear.length().max(net.angular.length()) / notable;
            if excess > 1.0 || self.trials.doubts.contains_key(&element) {
                // A large imbalance needs many riders to bear it.
                tried.extend(self.around(element, 2, |mass| mass >= excess * rider.mass));
            }
        }
        tried.sort_unstable();
        tried.dedup();
        tried
    }

    /// The problem in the riders' own frames, and for each of its contacts the index among `tried` and the link's.
    fn problem(
        &self,
        world: &Seam,
        tried: &[u32],
        pushes: &Pushes,
    ) -> (ContactProblem, Vec<(usize, usize)>) {
        let (mut problem, mut links) = (ContactProblem::default(), Vec::new());
        let places: FxHashMap<u32, usize> = tried.iter().copied().zip(0..).collect();
        for (place, &element) in tried.iter().enumerate() {
            let (rider, impulse) = (
                &self.riders[element],
                self.outside_impulse(world, element, pushes),
            );
            let velocity = Twist {
                linear: impulse.linear / rider.mass,
                angular: impulse.angular * (rider.radius / rider.inertia),
            };
            let mut sphere = Sphere::solid(rider.radius, rider.mass, velocity);
            sphere.inertia = rider.inertia;
            problem.add_sphere(sphere);
            for (index, link) in rider.links.iter().enumerate() {
                let second = link
                    .other
                    .particle()
                    .and_then(|other| places.get(&other).copied());
                if second.is_some_and(|second| second < place) {
                    continue;
                }
                let (law, radius) = self.law(world, element, link);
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

    /// A link's law and `r*`.
    fn law<'a>(&self, world: &'a Seam, element: u32, link: &Link) -> (&'a ContactLaw, f64) {
        let rider = &self.riders[element];
        let (material, radius) = match link.other {
            Other::Particle(other) => (
                self.riders[other].material,
                1.0 / (rider.radius.recip() + self.riders[other].radius.recip()),
            ),
            Other::Body(body) => (world.bodies()[body as usize].material, rider.radius),
        };
        (world.materials().law(rider.material, material), radius)
    }

    /// Keeps the trial's impulses, and returns the riders that it set moving (Eq. 32 to 36).
    fn judge(
        &mut self,
        world: &Seam,
        rule: Trial,
        tried: &[u32],
        links: &[(usize, usize)],
        pushes: &Pushes,
    ) -> Vec<u32> {
        let (solution, time_step) = (
            std::mem::take(&mut self.trials.solution),
            world.settings().time_step,
        );
        let surface = |element: u32, outward: DVec3| {
            tried.binary_search(&element).map_or(Twist::ZERO, |place| {
                solution.velocities[place].at(outward * self.riders[element].radius)
            })
        };
        let mut failed = Vec::new();
        for (&(place, index), impulse) in links.iter().zip(&solution.impulses) {
            let (element, link) = (tried[place], &self.riders[tried[place]].links[index]);
            let (normal, other) = (link.normal.as_dvec3(), link.other.particle());
            let (law, radius) = self.law(world, element, link);
            let (force, give) = (
                (impulse.linear.as_dvec3().dot(normal) + f64::from(link.attraction)) / time_step,
                GIVE * self.riders[element].radius,
            );
            let [least, most] =
                [-give, give].map(|change| law.spring.force(change - f64::from(link.gap), radius));
            let is_fast = rule.velocity != Bounds::NONE
                && !rule.velocity.allow(
                    surface(element, -normal)
                        - other.map_or(Twist::ZERO, |other| surface(other, normal)),
                    normal,
                    1.0,
                );
            // Overlap follows the load only where contacts are elastic.
            let is_elastic = world.settings().scheme == Scheme::Spook;
            if is_fast
                || (is_elastic
                    && link.connects()
                    && !rule.full
                    && !(least..=most).contains(&force.max(0.0)))
            {
                failed.extend([element].into_iter().chain(other));
            }
            self.trials.suspects.extend(other);
        }
        for (&(place, index), &impulse) in links.iter().zip(&solution.impulses) {
            self.riders.reload(tried[place], index, impulse);
        }

        let earlier = std::mem::take(&mut self.trials.doubts);
        for (&element, velocity) in tried.iter().zip(&solution.velocities) {
            // Eq. 35 with the sign of Eq. 1: the net impulse, over the sizes of the weight and of the rest. What a
            // short trial leaves undone grows with the load, so a share of that counts as weight.
            let rider = &self.riders[element];
            let weight = rider.mass * falling_speed(world, rider.radius);
            let (net, outside) = (
                velocity.linear * rider.mass,
                self.outside_impulse(world, element, &Pushes::default()),
            );
            let force = net.length()
                / (weight + OF_LOAD * f64::from(rider.load()) + (net - outside.linear).length());
            // Eq. 36 is about 1 as printed, as no torque acts from outside. The contacts' own sizes set the scale.
            let torques = || {
                rider
                    .links
                    .iter()
                    .map(|link| link.effect(rider.radius))
                    .chain(pushes.get(&element).copied())
            };
            let turning = rider.inertia / rider.radius * velocity.angular.length();
            let is_turning = rule.torque.is_finite()
                && turning
                    > rule.torque
                        * (weight + torques().map(|effect| effect.angular.length()).sum::<f64>());
            let doubts = if rule.full || force <= DOUBTFUL * rule.force {
                0
            } else {
                earlier.get(&element).map_or(1, |doubts| doubts + 1)
            };
            if force > rule.force || is_turning || doubts >= MOST_DOUBTS {
                failed.push(element);
            } else if doubts > 0 {
                self.trials.doubts.insert(element, doubts);
            }
        }
        self.trials.solution = solution;
        failed
    }
}
