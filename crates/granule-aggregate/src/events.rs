//! Finding what is about to touch a merged particle (section 3.2.1).
//!
//! Before the step, the path of everything that moves is traced through each aggregate. A merged particle that will be
//! struck is freed with its neighbours, so that the impact meets loose material. A merged particle that may only be
//! leaned on stays merged, and visits the step.

use glam::DVec3;
use granule_geom::{Aabb, Region, closest_approach};
use granule_mcp::Twist;
use granule_world::{Particle, Seam};
use rustc_hash::FxHashSet;

use crate::bundle::Bundle;
use crate::drive::Drive;
use crate::economy::Work;
use crate::frame::Frame;
use crate::grain::{GrainSize, whole_grains};
use crate::grid::Entry;
use crate::nearby::{NearbyFrames, reach_in_step};
use crate::plug::Plug;
use crate::thresholds::falling_speed;
use crate::watch::unmerged_regions_and_outlets;
use crate::{Aggregates, Bounds};

/// By default, a contact is an impact if it is faster than this many times the speed that gravity adds in a step.
const IMPACT: f64 = 3.0;

/// A particle can make contacts this share of its radius beyond its path.
pub(crate) const MARGIN: f64 = 0.15;

/// What the probes have found, before anything is changed.
#[derive(Default)]
struct Findings {
    visitors: Vec<u32>,
    /// Each merged particle that is about to be struck, with the momentum of the impact, in kg m/s.
    struck: Vec<(u32, f64)>,
    /// The merged particles, and the numbers of the whole frames, that must be freed.
    to_free: Vec<u32>,
    to_dissolve: Vec<u32>,
    work: Work,
}

/// A particle's path through a frame in the coming step, along the frame's axes.
struct Path<'a> {
    particle: &'a Particle,
    centre: DVec3,
    travel: DVec3,
    /// The distance from the path, in m, within which a merged particle's surface may make a contact.
    reach: f64,
    /// The particle's velocity relative to the frame, along the world's axes.
    motion: Twist,
}

impl<'a> Path<'a> {
    /// `position` is that of the particle, or of one of its periodic images.
    #[inline(always)]
    fn new(world: &Seam, particle: &'a Particle, position: DVec3, frame: &Frame) -> Self {
        let (time_step, radius) = (world.time_step(), particle.radius());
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
    /// Frees the merged particles that are about to be struck, and lets those that may be touched visit the step.
    pub(crate) fn anticipate_contacts(&mut self, world: &mut Seam) {
        if self.members.len() == 0 {
            return;
        }
        self.regroup(world);
        let mut findings = Findings {
            work: std::mem::take(&mut self.economy.work),
            ..Findings::default()
        };
        let nearby = NearbyFrames::new(world, &self.members);
        let free = Vec::from_iter(world.free_particles());
        self.probe(world, &free, &nearby, &mut findings);
        self.probe_aggregates(world, &nearby, &mut findings);
        self.probe_between_carriers(world, &mut findings.to_free, &mut findings.work);
        self.probe_unforeseen(world, &mut findings.to_free, &mut findings.work);
        for bounds in world.emitter_reach() {
            for (_, frame) in self.members.frames() {
                frame.near(&self.members.cell, bounds, |entry, _| {
                    findings.visitors.push(entry.element)
                });
            }
        }

        // A freed particle still moves with its old frame, so it makes no new impacts, but its neighbours must visit.
        let freed = self.free_struck(world, &mut findings);
        let freed = self.members.particles(world, freed);
        if !freed.is_empty() {
            let nearby = NearbyFrames::new(world, &self.members);
            self.probe(world, &Vec::from_iter(&freed), &nearby, &mut findings);
        }
        self.economy.work = findings.work;
        let mut visitors = findings.visitors;
        visitors.sort_unstable();
        visitors.dedup();
        visitors.retain(|&element| self.members.contains(element));
        for element in visitors {
            let (position, twist) = self.members.state(element);
            world.visit(element, position, twist);
            self.economy.work.visitors += 1;
        }
    }

    /// Acts on the findings, and returns the particles that are free or in new frames as a result.
    fn free_struck(&mut self, world: &mut Seam, findings: &mut Findings) -> Vec<u32> {
        let mut freed = std::mem::take(&mut findings.to_free);
        findings.to_dissolve.sort_unstable();
        findings.to_dissolve.dedup();
        for &frame in &findings.to_dissolve {
            freed.extend(self.members.frame(frame).grid.elements());
        }
        if let Some(rule) = self.settings.contacts {
            // The heaviest impacts go first, since the particles that they free also absorb lighter impacts nearby.
            let struck = &mut findings.struck;
            struck.sort_unstable_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
            let mut is_freed: FxHashSet<u32> = freed.iter().copied().collect();
            for &(element, momentum) in &findings.struck {
                // Enough mass is freed to absorb the momentum at a gentle speed, so a boulder frees more than a pebble.
                let speed = 2.0 * IMPACT * falling_speed(world, self.members[element].radius);
                let is_shallow = rule.velocity.is_some() || is_freed.contains(&element);
                let around = self.around(element, rule.depth, |mass| {
                    is_shallow || mass * speed >= momentum
                });
                freed.extend(around.into_iter().filter(|&other| is_freed.insert(other)));
            }
        }
        let mut freed = whole_grains(world, freed);
        self.split(world, freed.iter().copied());
        freed.extend(self.regroup(world));
        freed
    }

    /// Whether a contact with this relative velocity is an impact, which frees a merged particle (Eq. 29 to 31).
    fn is_impact(&self, world: &Seam, motion: Twist, normal: DVec3, radius: f64) -> bool {
        let derived = || {
            // A rigid boundary makes a layer that a drive shears along it too strong, however slowly it is sheared.
            let speed = self
                .driven_speed()
                .min(IMPACT * falling_speed(world, radius));
            Bounds {
                incident: speed,
                tangential: speed,
                ..Bounds::NONE
            }
        };
        let bounds = self
            .settings
            .contacts
            .map(|rule| rule.velocity.unwrap_or_else(derived));
        bounds.is_some_and(|bounds| !bounds.allow(motion, normal, 1.0))
    }

    /// Traces the paths of particles through every frame but their own. It is fastest if consecutive particles are
    /// close.
    fn probe(
        &self,
        world: &Seam,
        particles: &[&Particle],
        nearby: &NearbyFrames,
        findings: &mut Findings,
    ) {
        let (cell, mut bundle) = (&self.members.cell, Bundle::new());
        for (number, particles) in nearby.met_by(world, particles) {
            let frame = self.members.frame(number);
            let drifts = matches!(frame.drive(), Some(Drive::Translate(_)));
            let (largest_radius, mut traced) = (frame.grid.largest_radius(), 0);
            let mut meet =
                |path: &Path, entry: &Entry| self.meet(world, path, number, entry, findings);
            for &particle in particles.iter() {
                if self.members.frame_of(particle.element()) == Some(number) {
                    continue;
                }
                let mut follow = |position: DVec3| {
                    let path = Path::new(world, particle, position, frame);
                    let middle = path.centre + 0.5 * path.travel;
                    let farthest = path.reach + 0.5 * path.travel.length();
                    if frame.bounds.grown(farthest).contains(middle) {
                        traced += 1;
                        bundle.add((middle, farthest, path), &frame.grid, &mut meet);
                    }
                };
                if !cell.repeats() {
                    follow(particle.position);
                    continue;
                }
                let reach = reach_in_step(world, particle);
                // Most particles are too far from the cell's faces to meet anything across them.
                let local = cell.wrap(particle.position - frame.pose.translation);
                if drifts && cell.bounds().grown(-reach - largest_radius).contains(local) {
                    follow(local + frame.pose.translation);
                    continue;
                }
                for shift in frame.shifts(cell, Aabb::around([particle.position]).grown(reach)) {
                    follow(particle.position + shift);
                }
            }
            bundle.search(&frame.grid, meet);
            findings.work.paths += particles.len();
            findings.work.paths_traced += traced;
        }
    }

    /// Records whether a path touches or strikes the merged particle `entry`, of the frame with this number.
    #[inline]
    fn meet(&self, world: &Seam, path: &Path, number: u32, entry: &Entry, findings: &mut Findings) {
        let (particle, offset) = (path.particle, path.centre - entry.centre);
        let distance = closest_approach(offset, path.travel) - f64::from(entry.radius);
        if distance > path.reach {
            return;
        }
        let own = self.members.frame_of(particle.element());
        let frame = self.members.frame(number);
        findings.visitors.push(entry.element);
        findings.visitors.extend(own.map(|_| particle.element()));
        if self.settings.economise {
            findings.to_dissolve.extend(own);
            findings
                .to_dissolve
                .extend(frame.is_free().then_some(number));
        }
        // The flow always jostles a plug's underside.
        let is_below =
            |plug: &Plug| (particle.position.dot(plug.down)) > plug.cut - 2.0 * particle.diameter;
        if distance > particle.radius() || frame.plug().is_some_and(is_below) {
            return;
        }
        let normal = frame.pose.rotation * offset.normalize_or_zero();
        if self.is_impact(world, path.motion, normal, particle.radius()) {
            let mass = own.map_or_else(
                || GrainSize::of(world, particle).mass,
                |own| self.members.frame(own).mass,
            );
            let momentum = mass * path.motion.linear.dot(normal).abs();
            findings.struck.push((entry.element, momentum));
            (findings.struck).extend(own.map(|_| (particle.element(), momentum)));
        }
    }

    /// Traces the particles of each free aggregate that comes near another aggregate, a body, a sensor or a sink.
    fn probe_aggregates(&self, world: &Seam, nearby: &NearbyFrames, findings: &mut Findings) {
        for (number, frame) in self.members.frames().filter(|entry| entry.1.is_free()) {
            let (centre, radius) = frame.swept_ball(world);
            let is_clear = !unmerged_regions_and_outlets(world, &self.settings)
                .any(|region| region.depth(centre) >= -radius)
                && !nearby.has_neighbour(number, centre, radius)
                && bodies_near(world, centre, DVec3::ZERO, radius)
                    .next()
                    .is_none();
            findings.work.shape_tests += 1 + world.bodies().len();
            if is_clear {
                continue;
            }
            let members = self.members.particles(world, frame.grid.elements());
            self.probe(world, &Vec::from_iter(&members), nearby, findings);
            findings.work.shape_tests += members.len() * world.bodies().len();
            for member in &members {
                self.probe_bodies(world, member, number, findings);
            }
        }
    }

    /// Tests the path of one particle of a free aggregate against the bodies, sensors and sinks.
    fn probe_bodies(&self, world: &Seam, member: &Particle, frame: u32, findings: &mut Findings) {
        let (time_step, radius) = (world.settings().time_step, member.radius());
        let travel = (member.velocity + world.settings().gravity * time_step) * time_step;
        let is_entered = |region: Region| region.meets(member.position, member.position + travel);
        if unmerged_regions_and_outlets(world, &self.settings).any(is_entered) {
            findings.to_free.push(member.element());
        }
        for (normal, distance, relative) in
            bodies_near(world, member.position, travel, radius * (1.0 + MARGIN))
        {
            findings.visitors.push(member.element());
            findings
                .to_dissolve
                .extend(self.settings.economise.then_some(frame));
            let motion = Twist {
                linear: relative / time_step - world.settings().gravity * time_step,
                angular: member.spin,
            };
            if distance + normal.dot(relative) <= radius
                && self.is_impact(world, motion, normal, radius)
            {
                let momentum = self.members.frame(frame).mass * motion.linear.dot(normal).abs();
                findings.struck.push((member.element(), momentum));
            }
        }
    }
}

/// For each point where a moving ball may touch a body: the normal, the distance, and the ball's relative displacement.
fn bodies_near<'a>(
    world: &'a Seam,
    centre: DVec3,
    travel: DVec3,
    radius: f64,
) -> impl Iterator<Item = (DVec3, f64, DVec3)> + 'a {
    (0..)
        .zip(world.bodies())
        .filter_map(|(number, body)| Some((body, world.body_path(number)?)))
        .flat_map(move |(body, [pose, end])| {
            let start = pose.undo(centre);
            let relative = end.undo(centre + travel) - start;
            let touches = body.shape.touches(start, radius + relative.length());
            let relative = pose.rotation * relative;
            touches
                .into_iter()
                .map(move |touch| (pose.rotation * touch.normal, touch.distance, relative))
        })
}
