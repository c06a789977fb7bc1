//! What is about to touch a rider (section 3.2.1).
//!
//! Before the step, everything that moves looks along its path into each frame. A rider that it will strike is freed,
//! with its neighbours, so that the blow meets loose material. One that it may only lean on visits the step.

use glam::DVec3;
use granule_geom::{Aabb, Region, closest_approach};
use granule_mcp::Twist;
use granule_world::{Particle, Seam};
use rustc_hash::FxHashSet;

use crate::bundle::Bundle;
use crate::frame::Frame;
use crate::grid::Entry;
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

/// A particle's path through a frame in the coming step, along the frame's axes.
struct Path<'a> {
    particle: &'a Particle,
    centre: DVec3,
    travel: DVec3,
    /// How near it may come to a rider's surface without a contact.
    reach: f64,
    /// Against the frame, along the world's axes.
    motion: Twist,
}

impl<'a> Path<'a> {
    /// `position` is the particle's, or that of an image.
    #[inline(always)]
    fn new(world: &Seam, particle: &'a Particle, position: DVec3, frame: &Frame) -> Self {
        let (time_step, radius) = (world.settings().time_step, particle.radius());
        let motion = particle.twist() - frame.twist_at(position);
        let relative = match frame.is_free() {
            true => motion.linear,
            false => motion.linear + world.settings().gravity * time_step,
        };
        let travel = frame.pose.rotation.conjugate() * relative * time_step;
        Self {
            particle,
            centre: frame.pose.undo(position),
            travel,
            reach: radius * (1.0 + MARGIN) + (0.5 * travel.length()).min(radius),
            motion,
        }
    }
}

impl Aggregates {
    /// Frees the riders that are about to be struck, and lets those visit that may be touched.
    pub(crate) fn surround(&mut self, world: &mut Seam) {
        if self.riders.len() == 0 {
            return;
        }
        self.regroup(world);
        let mut findings = Findings::default();
        self.probe(
            world,
            &Vec::from_iter(world.free_particles()),
            &mut findings,
        );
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
        let freed = self.riders.particles(world, freed);
        self.probe(world, &Vec::from_iter(&freed), &mut findings);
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

    /// Looks along the paths of free particles, or those of a free aggregate, into the other frames. It is fastest if
    /// each is close to the last.
    fn probe(&self, world: &Seam, particles: &[&Particle], findings: &mut Findings) {
        let (time_step, cell) = (world.settings().time_step, &self.riders.cell);
        let (fall, mut bundle) = (world.settings().gravity * time_step, Bundle::new());
        for (number, frame) in self.riders.frames() {
            let mut meet =
                |path: &Path, entry: &Entry| self.meet(world, path, number, entry, findings);
            for &particle in particles {
                if self.riders.frame_of(particle.element()) == Some(number) {
                    continue;
                }
                let mut follow = |position: DVec3| {
                    let path = Path::new(world, particle, position, frame);
                    let middle = path.centre + 0.5 * path.travel;
                    let farthest = path.reach + 0.5 * path.travel.length();
                    if frame.bounds.grown(farthest).contains(middle) {
                        bundle.add((middle, farthest, path), &frame.grid, &mut meet);
                    }
                };
                if !cell.repeats() {
                    follow(particle.position);
                    continue;
                }
                let reach =
                    3.0 * particle.radius() + (particle.velocity + fall).length() * time_step;
                for shift in frame.shifts(cell, Aabb::around([particle.position]).grown(reach)) {
                    follow(particle.position + shift);
                }
            }
            bundle.search(&frame.grid, meet);
        }
    }

    /// Notes what a path does to a rider near it, in the frame with this number.
    #[inline]
    fn meet(&self, world: &Seam, path: &Path, number: u32, entry: &Entry, findings: &mut Findings) {
        let (particle, offset) = (path.particle, path.centre - entry.centre);
        let distance = closest_approach(offset, path.travel) - f64::from(entry.radius);
        if distance > path.reach {
            return;
        }
        let (own, frame) = (
            self.riders.frame_of(particle.element()),
            self.riders.frame(number),
        );
        findings.visitors.push(entry.element);
        findings.visitors.extend(own.map(|_| particle.element()));
        if self.settings.economise {
            findings.dissolved.extend(own);
            findings.dissolved.extend(frame.is_free().then_some(number));
        }
        if distance > particle.radius() {
            return;
        }
        let normal = frame.pose.rotation * offset.normalize_or_zero();
        if self.is_blow(world, path.motion, normal, particle.radius()) {
            let mass = own.map_or(particle.mass(), |own| self.riders.frame(own).mass);
            let momentum = mass * path.motion.linear.dot(normal).abs();
            findings.struck.push((entry.element, momentum));
            (findings.struck).extend(own.map(|_| (particle.element(), momentum)));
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
            let members = self.riders.particles(world, frame.grid.elements());
            self.probe(world, &Vec::from_iter(&members), findings);
            for member in &members {
                self.probe_bodies(world, member, number, findings);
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
