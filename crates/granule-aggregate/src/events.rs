//! What is about to touch a rider (section 3.2.1).
//!
//! Before the step, everything that moves looks along its path into each frame. A rider that it will strike is freed,
//! with its neighbours, so that the blow meets loose material. One that it may only lean on visits the step.

use glam::DVec3;
use granule_geom::{Aabb, Region, closest_approach};
use granule_mcp::Twist;
use granule_world::{Particle, Seam};
use rustc_hash::FxHashSet;

use crate::frame::Frame;
use crate::thresholds::falling_speed;
use crate::{Aggregates, Bounds};

/// With derived thresholds, a contact faster than this many times the speed that gravity adds in a step is a blow.
const BLOW: f64 = 3.0;

/// The share of its radius that a particle's contacts reach beyond its path.
pub(crate) const MARGIN: f64 = 0.15;

/// What the probes have found, before anything is changed.
#[derive(Default)]
struct Findings {
    visitors: Vec<u32>,
    /// A rider that is struck, and the momentum of the blow.
    struck: Vec<(u32, f64)>,
    /// Riders and whole frames that cannot stay as they are.
    loosened: Vec<u32>,
    dissolved: Vec<u32>,
}

impl Aggregates {
    /// Frees the riders that are about to be struck, and lets those visit that may be touched.
    pub(crate) fn surround(&mut self, world: &mut Seam) {
        if self.riders.len() == 0 {
            return;
        }
        self.regroup(world);
        let mut findings = Findings::default();
        for particle in world.free_particles() {
            self.probe(world, particle, &mut findings);
        }
        self.probe_aggregates(world, &mut findings);
        self.probe_between_carriers(world, &mut findings);
        self.probe_unforeseen(world, &mut findings.loosened);
        for bounds in world.emitter_reach() {
            for (_, frame) in self.riders.frames() {
                frame.near(&self.riders.cell, bounds, |entry, _| {
                    findings.visitors.push(entry.element)
                });
            }
        }

        // What is freed moves with its old frame, so it needs visitors but strikes nothing that the frame did not.
        let freed = self.free_struck(world, &mut findings);
        for particle in freed
            .into_iter()
            .filter_map(|element| self.riders.particle(world, element))
        {
            self.probe(world, &particle, &mut findings);
        }
        findings.visitors.sort_unstable();
        findings.visitors.dedup();
        for element in findings
            .visitors
            .into_iter()
            .filter(|&element| self.riders.contains(element))
        {
            let (position, twist) = self.riders.state(element);
            world.visit(element, position, twist);
            self.economy.visitors += 1;
        }
    }

    /// Acts on the findings, and returns the particles that are free or in new frames as a result.
    fn free_struck(&mut self, world: &mut Seam, findings: &mut Findings) -> Vec<u32> {
        let mut freed = std::mem::take(&mut findings.loosened);
        findings.dissolved.sort_unstable();
        findings.dissolved.dedup();
        freed.extend(
            findings
                .dissolved
                .iter()
                .flat_map(|&frame| self.riders.frame(frame).grid.elements()),
        );
        if let Some(rule) = self.settings.contacts {
            // The heaviest blows go first, and what they free also takes the lighter ones that fall on it.
            findings
                .struck
                .sort_unstable_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
            let mut is_freed: FxHashSet<u32> = freed.iter().copied().collect();
            for &(element, momentum) in &findings.struck {
                // Enough is freed to take the blow at a speed that is no blow, so a boulder loosens more than a grain.
                let speed = 2.0 * BLOW * falling_speed(world, self.riders[element].radius);
                let is_shallow = rule.velocity.is_some() || is_freed.contains(&element);
                let around = self.around(element, rule.depth, |mass| {
                    is_shallow || mass * speed >= momentum
                });
                freed.extend(around.into_iter().filter(|&other| is_freed.insert(other)));
            }
        }
        freed.sort_unstable();
        freed.dedup();
        self.split(world, freed.iter().copied());
        freed.extend(self.regroup(world));
        freed
    }

    /// Whether a contact with this relative motion frees a rider (Eq. 29 to 31).
    fn is_blow(&self, world: &Seam, motion: Twist, normal: DVec3, radius: f64) -> bool {
        let derived = || {
            let speed = BLOW * falling_speed(world, radius);
            Bounds {
                incident: speed,
                tangential: speed,
                ..Bounds::NONE
            }
        };
        self.settings.contacts.is_some_and(|rule| {
            !rule
                .velocity
                .unwrap_or_else(derived)
                .allow(motion, normal, 1.0)
        })
    }

    /// Looks along the path of a free particle, or one in a free aggregate, into the other frames.
    fn probe(&self, world: &Seam, particle: &Particle, findings: &mut Findings) {
        let (time_step, own) = (
            world.settings().time_step,
            self.riders.frame_of(particle.element()),
        );
        let (radius, fall) = (particle.radius(), world.settings().gravity * time_step);
        let around = Aabb::around([particle.position])
            .grown(3.0 * radius + (particle.velocity + fall).length() * time_step);
        let frames = self.riders.frames().filter(|entry| Some(entry.0) != own);
        let images = frames.flat_map(|(number, frame)| {
            frame
                .shifts(&self.riders.cell, around)
                .map(move |shift| (number, frame, particle.position + shift))
        });
        for (number, frame, position) in images {
            let motion = particle.twist() - frame.twist_at(position);
            let relative = if frame.is_free() {
                motion.linear
            } else {
                motion.linear + fall
            };
            let (centre, travel) = (
                frame.pose.undo(position),
                frame.pose.rotation.conjugate() * relative * time_step,
            );
            let reach = radius * (1.0 + MARGIN) + (0.5 * travel.length()).min(radius);
            let swept = Aabb::around([centre, centre + travel]).grown(reach);
            if swept.min.cmpgt(frame.bounds.max).any() || swept.max.cmplt(frame.bounds.min).any() {
                continue;
            }
            let (middle, farthest) = (centre + 0.5 * travel, reach + 0.5 * travel.length());
            frame.grid.near(swept, |entry| {
                let (offset, other_radius) = (centre - entry.centre, f64::from(entry.radius));
                if entry.centre.distance_squared(middle)
                    > (farthest + other_radius) * (farthest + other_radius)
                {
                    return;
                }
                let distance = closest_approach(offset, travel) - other_radius;
                if distance > reach {
                    return;
                }
                findings
                    .visitors
                    .extend([entry.element, particle.element()]);
                if self.settings.economise {
                    findings
                        .dissolved
                        .extend(own.into_iter().chain(frame.is_free().then_some(number)));
                }
                let normal = frame.pose.rotation * offset.normalize_or_zero();
                if distance <= radius && self.is_blow(world, motion, normal, radius) {
                    let mass = own.map_or(particle.mass(), |own| self.riders.frame(own).mass);
                    let momentum = mass * motion.linear.dot(normal).abs();
                    findings.struck.push((entry.element, momentum));
                    findings
                        .struck
                        .extend(own.map(|_| (particle.element(), momentum)));
                }
            });
        }
    }

    /// A free aggregate's particles are looked at only while something is near it.
    fn probe_aggregates(&self, world: &Seam, findings: &mut Findings) {
        let time_step = world.settings().time_step;
        let swept = |frame: &Frame| {
            let (centre, radius) = frame.ball();
            let twist = frame.twist_at(centre);
            let speed = twist.linear.length()
                + twist.angular.length() * radius
                + world.settings().gravity.length() * time_step;
            (centre, radius * (1.0 + MARGIN) + speed * time_step)
        };
        for (number, frame) in self.riders.frames().filter(|entry| entry.1.is_free()) {
            let (centre, radius) = swept(frame);
            let mut regions = self.loose_regions(world);
            let mut others = self
                .riders
                .frames()
                .filter(|entry| entry.0 != number)
                .map(|entry| swept(entry.1));
            let is_clear = !regions.any(|region| region.depth(centre) >= -radius)
                && !others
                    .any(|(other, other_radius)| other.distance(centre) <= radius + other_radius)
                && bodies_near(world, centre, DVec3::ZERO, radius)
                    .next()
                    .is_none();
            if is_clear {
                continue;
            }
            for member in frame
                .grid
                .elements()
                .into_iter()
                .filter_map(|element| self.riders.particle(world, element))
            {
                self.probe(world, &member, findings);
                self.probe_bodies(world, &member, number, findings);
            }
        }
    }

    /// Looks from a particle of a free aggregate at the bodies, sensors and sinks.
    fn probe_bodies(&self, world: &Seam, member: &Particle, frame: u32, findings: &mut Findings) {
        let (time_step, radius) = (world.settings().time_step, member.radius());
        let travel = (member.velocity + world.settings().gravity * time_step) * time_step;
        let is_entered = |region: Region| region.meets(member.position, member.position + travel);
        if self.loose_regions(world).any(is_entered) {
            findings.loosened.push(member.element());
        }
        for (normal, distance, relative) in
            bodies_near(world, member.position, travel, radius * (1.0 + MARGIN))
        {
            findings.visitors.push(member.element());
            findings
                .dissolved
                .extend(self.settings.economise.then_some(frame));
            let motion = Twist {
                linear: relative / time_step - world.settings().gravity * time_step,
                angular: member.spin,
            };
            if distance + normal.dot(relative) <= radius
                && self.is_blow(world, motion, normal, radius)
            {
                findings.struck.push((
                    member.element(),
                    self.riders.frame(frame).mass * motion.linear.dot(normal).abs(),
                ));
            }
        }
    }

    /// Riders on different carriers cannot give way to each other, so they are freed before they meet.
    fn probe_between_carriers(&self, world: &Seam, findings: &mut Findings) {
        let driven: Vec<_> = self
            .riders
            .frames()
            .filter(|entry| !entry.1.is_free())
            .collect();
        for (index, &(_, first)) in driven.iter().enumerate() {
            for &(_, second) in &driven[..index] {
                let (few, many) = if first.grid.len() < second.grid.len() {
                    (first, second)
                } else {
                    (second, first)
                };
                let corners = few.bounds.corners().map(|corner| few.pose.apply(corner));
                let speeds = corners.map(|corner| {
                    few.twist_at(corner)
                        .linear
                        .distance(many.twist_at(corner).linear)
                });
                let travel = speeds.into_iter().fold(0.0, f64::max) * world.settings().time_step;
                // They are compared as often as they move a quarter of a radius.
                let longest = if few.drive().and(many.drive()).is_some() {
                    1024.0
                } else {
                    1.0
                };
                let interval =
                    (0.25 * few.grid.smallest_radius() / travel).clamp(1.0, longest) as u64;
                let margin = 2.0 * travel * interval as f64;
                if !world.steps().is_multiple_of(interval) {
                    continue;
                }
                let (cell, shared) = (&self.riders.cell, many.bounds.grown(margin).corners());
                few.near(
                    cell,
                    Aabb::around(shared.map(|corner| many.pose.apply(corner))),
                    |entry, position| {
                        let reach = f64::from(entry.radius) + margin;
                        many.near(
                            cell,
                            Aabb::around([position]).grown(reach),
                            |other, there| {
                                if there.distance(position) <= reach + f64::from(other.radius) {
                                    findings.loosened.extend([entry.element, other.element]);
                                }
                            },
                        );
                    },
                );
            }
        }
    }
}

/// For each place where a ball may meet a body on its way: the normal, the distance, and its travel against the body.
fn bodies_near<'a>(
    world: &'a Seam,
    centre: DVec3,
    travel: DVec3,
    radius: f64,
) -> impl Iterator<Item = (DVec3, f64, DVec3)> + 'a {
    world
        .bodies()
        .iter()
        .enumerate()
        .filter_map(|(number, body)| Some((body, world.body_path(number)?)))
        .flat_map(move |(body, [pose, end])| {
            let start = pose.undo(centre);
            let relative = end.undo(centre + travel) - start;
            let touches = body.shape.touches(start, radius + relative.length());
            touches.into_iter().map(move |touch| {
                (
                    pose.rotation * touch.normal,
                    touch.distance,
                    pose.rotation * relative,
                )
            })
        })
}
