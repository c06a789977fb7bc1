//! Finding a plug, by following the free particles while they sink by a diameter.
//!
//! Waves run up and down a draining column, so its velocities at one moment say little. Its displacements do: in a plug, all
//! particles of a level layer move alike.

use std::collections::BTreeMap;

use glam::DVec3;
use granule_geom::{Aabb, Pose};
use granule_world::{Other, Particle, Scheme, Seam, stored};
use rustc_hash::FxHashMap;

use super::{Plug, obstacles};
use crate::Aggregates;
use crate::drive::Drive;
use crate::frame::{Carrier, Frame};
use crate::grain::{GrainSize, spheres};
use crate::link::Link;
use crate::thresholds::falling_speed;

/// At one search in so many, this many contacts are tested for signs of a plug. With fewer contacts than the last number, the
/// tests would cost a notable share of the steps, and there is too little material for a plug to pay.
const SEARCHES: u64 = 4;
const SAMPLE: usize = 32;
const LEAST_CONTACTS: usize = 256;

/// A loaded contact is such a sign if it sinks faster than the first share of the speed that gravity adds in a step, while it
/// moves sideways, and its sides against each other, at under the second share of that speed.
const LEAST_SPEED: f64 = 0.005;
const ALIKE: f64 = 0.1;

/// Particles are followed if this share of the sample are signs, and a plug must have this share of the free particles.
const LEAST_SHARE: f64 = 0.25;

/// They are followed for at least this many longest steps, so that the forces on the walls are means over several waves.
const LEAST_STEPS: f64 = 25.0;

/// They are given up if they sink this many times slower than they began.
const SLOWER: f64 = 10.0;

/// The thickness of a layer, in diameters, and the least number of layers in a plug.
const LAYER: f64 = 2.0;
const LEAST_LAYERS: f64 = 3.0;

/// A layer is rigid if its particles' displacements differ from their mean by this share of it, on average.
const SCATTER: f64 = 0.03;

/// A wave stretches a column for a moment, so one layer's displacement may differ by this share from that of those above.
const STRETCH: f64 = 0.2;

/// A column whose mean acceleration is over this share of gravity is falling, and not draining.
const FALLING: f64 = 0.25;

/// A wall is upright if the sine of its slant is below this, which allows for the rounding in a mesh's file.
const UPRIGHT: f64 = 1e-4;

/// The particles that are being followed.
#[derive(Debug, Default)]
pub(crate) struct Tracking {
    /// The highest sign of a plug, by element, and its speed at the start in m/s. It says how far the column has sunk.
    leader: (u32, f64),
    /// The mean diameter of the grains, by mass, in m.
    diameter: f64,
    /// The time since the start, as the sum of the times that the steps' forces stand for, in s.
    duration: f64,
    /// Each particle as it was at the start, by element.
    starts: Vec<Option<Start>>,
    at_walls: WallLinks,
}

#[derive(Clone, Copy, Debug, Default)]
struct Start {
    id: u64,
    position: DVec3,
    velocity: DVec3,
    /// Whether it has since borne on anything but an upright wall that stands still.
    was_held_up: bool,
}

stored!(Start { "id" => id, "position" => position, "velocity" => velocity, "was_held_up" => was_held_up });

stored!(Tracking {
    "leader" => leader, "diameter" => diameter, "duration" => duration, "starts" => starts, "at_walls" => at_walls
});

/// By element and body, the first contact between the two, with the integral of their impulses over the time since.
#[derive(Debug, Default)]
struct WallLinks(BTreeMap<(u32, u32), Link>);

stored!(WallLinks as Vec<((u32, u32), Link)>: |links| links.0.clone().into_iter().collect(), |links| {
    Some(WallLinks(links.into_iter().collect()))
});

/// The sums over the particles of one layer.
#[derive(Clone, Copy, Default)]
struct Layer {
    mass: f64,
    /// The sum of mass times displacement, and that of mass times the departure from the layer's mean displacement.
    shift: DVec3,
    scatter: f64,
}

impl Tracking {
    /// Whether it fits a world with so many bodies, as one from a damaged file may not.
    pub fn is_sound(&self, bodies: usize) -> bool {
        let fits = |(&(_, body), link): (&(u32, u32), &Link)| {
            (body as usize) < bodies && link.other == Other::Body(body)
        };
        self.diameter > 0.0 && self.at_walls.0.iter().all(fits)
    }

    fn begin(world: &Seam, leader: &Particle) -> Self {
        let (mut starts, mut mass, mut radii) = (Vec::new(), 0.0, 0.0);
        for particle in world.free_particles() {
            let element = particle.element() as usize;
            starts.resize(starts.len().max(element + 1), None);
            starts[element] = Some(Start {
                id: particle.id(),
                position: particle.position,
                velocity: particle.velocity,
                was_held_up: false,
            });
            mass += particle.mass();
            radii += particle.mass() * GrainSize::of(world, particle).radius;
        }
        Self {
            leader: (leader.element(), leader.velocity.length()),
            diameter: 2.0 * radii / mass,
            starts,
            ..Self::default()
        }
    }

    fn start(&self, particle: &Particle) -> Option<&Start> {
        let start = self.starts.get(particle.element() as usize)?.as_ref();
        start.filter(|start| start.id == particle.id())
    }

    /// A particle's displacement since the start. One that did not exist then has none.
    fn shift(&self, world: &Seam, particle: &Particle) -> DVec3 {
        let since =
            |start: &Start| (world.settings().cell).shortest(particle.position - start.position);
        self.start(particle).map(since).unwrap_or_default()
    }

    /// Adds the step just taken to the impulses at the walls. Returns the number of contacts that it read.
    fn add_step(&mut self, world: &Seam) -> usize {
        let (time, down) = (world.force_time(), world.settings().gravity.normalize());
        let at_walls =
            (world.impulses().enumerate().rev()).take_while(|entry| entry.1.1.particle().is_none());
        let mut read = 0;
        for (index, (element, other, impulse)) in at_walls {
            let (Other::Body(body), true) = (other, impulse.linear != glam::Vec3::ZERO) else {
                continue;
            };
            let contact = world.contact(index);
            if contact.normal.dot(down).abs() < UPRIGHT
                && Drive::of_surface(world, body as usize) == Some(Drive::STILL)
            {
                let unloaded = || Link {
                    impulse: Default::default(),
                    ..Link::new(&contact)
                };
                let sum = self
                    .at_walls
                    .0
                    .entry((element, body))
                    .or_insert_with(unloaded);
                sum.impulse = sum.impulse + impulse.scaled(time);
            } else if let Some(Some(start)) = self.starts.get_mut(element as usize) {
                start.was_held_up = true;
            }
            read += 1;
        }
        self.duration += time;
        read
    }

    /// The depth down to which every layer of a column has moved as a rigid plug's would.
    fn rigid_depth(&self, world: &Seam, column: &[&Particle], down: DVec3) -> f64 {
        let thickness = LAYER * self.diameter;
        let top = (column.iter()).fold(f64::INFINITY, |top, particle| {
            top.min(particle.position.dot(down))
        });
        let index =
            |particle: &Particle| ((particle.position.dot(down) - top) / thickness) as usize;
        let mut layers = BTreeMap::<usize, Layer>::new();
        for particle in column {
            let layer = layers.entry(index(particle)).or_default();
            layer.mass += particle.mass();
            layer.shift += particle.mass() * self.shift(world, particle);
        }
        for particle in column {
            let layer = layers.entry(index(particle)).or_default();
            let mean = layer.shift / layer.mass;
            layer.scatter += particle.mass() * self.shift(world, particle).distance(mean);
        }
        // The peak of a heap has few particles, so each layer's departures are weighed against a full one.
        let full = (layers.values()).fold(0.0, |most, layer| layer.mass.max(most));
        let mut above = Layer::default();
        let rigid = layers.iter().take_while(|(_, layer)| {
            (above.mass, above.shift) = (above.mass + layer.mass, above.shift + layer.shift);
            let travel = above.shift.dot(down) / above.mass;
            layer.scatter < SCATTER * full * travel
                && layer.shift.distance(down * (layer.mass * travel)) < STRETCH * full * travel
        });
        top + rigid
            .last()
            .map_or(0.0, |(index, _)| (index + 1) as f64 * thickness)
    }

    /// The least depth at which a column meets anything that a plug cannot slide past.
    fn free_depth(&self, all: &Aggregates, world: &Seam, column: &[&Particle], down: DVec3) -> f64 {
        let depths = |bounds: Aabb| bounds.corners().map(|corner| corner.dot(down)).into_iter();
        let holds_up = |particle: &&&Particle| {
            all.members.contains(particle.element())
                || !world.may_park_grain(particle.element())
                || self.start(particle).is_some_and(|start| start.was_held_up)
        };
        let held = (column.iter().filter(holds_up))
            .map(|particle| particle.position.dot(down) - self.diameter);
        let bounds =
            Aabb::around(column.iter().map(|particle| particle.position)).grown(self.diameter);
        let obstacles = obstacles::within(world, &all.settings, bounds).flat_map(depths);
        // A particle keeps its frozen force on a wall, so it must not sink from one body's wall to another's.
        let walls = column
            .iter()
            .flat_map(|particle| self.links(particle.element()));
        let wall_ends = walls.filter_map(|link| {
            let Other::Body(body) = link.other else {
                return None;
            };
            let bounds =
                (world.bodies()[body as usize].shape).bounds_in(world.body_pose(body as usize)?)?;
            depths(bounds).reduce(f64::max)
        });
        held.chain(obstacles)
            .chain(wall_ends)
            .fold(f64::INFINITY, f64::min)
    }

    fn links(&self, element: u32) -> impl Iterator<Item = &Link> {
        (self.at_walls.0.range((element, 0)..=(element, u32::MAX))).map(|entry| entry.1)
    }
}

/// The particles that the step's contacts, open or closed, join to one of them, in order of element.
fn network<'a>(world: &'a Seam, first: u32) -> Vec<&'a Particle> {
    let mut neighbours = FxHashMap::<u32, Vec<u32>>::default();
    for (first, second, _) in world.impulses() {
        if let Other::Particle(second) = second {
            neighbours.entry(first).or_default().push(second);
            neighbours.entry(second).or_default().push(first);
        }
    }
    let (mut found, mut open) = (Vec::new(), vec![first]);
    while let Some(element) = open.pop() {
        if let Some(others) = neighbours.remove(&element) {
            open.extend(others.into_iter().chain(world.grain(element)));
            found.push(element);
        }
    }
    let spheres = crate::grain::whole_grains(world, found).into_iter();
    spheres
        .filter_map(|element| world.particle(element))
        .collect()
}

impl Aggregates {
    /// Begins to follow the particles if they show signs of a plug, goes on with that, or ends it by merging the plug.
    pub(crate) fn look_for_plug(&mut self, world: &mut Seam, is_search: bool) {
        let Some(mut tracking) = self.tracking.take() else {
            if is_search
                && self.economy.searches.is_multiple_of(SEARCHES)
                && self.may_have_plugs(world)
            {
                self.tracking = self
                    .highest_sign(world)
                    .map(|leader| Tracking::begin(world, leader));
            }
            return;
        };
        self.economy.work.contacts_judged += tracking.add_step(world);
        let (leader, speed) = tracking.leader;
        let Some(particle) = world
            .particle(leader)
            .filter(|particle| tracking.start(particle).is_some())
        else {
            return;
        };
        let sunk = tracking
            .shift(world, particle)
            .dot(world.settings().gravity.normalize());
        if tracking.duration < LEAST_STEPS * world.settings().time_step {
            self.tracking = Some(tracking);
        } else if sunk >= tracking.diameter {
            self.economy.work.contacts_judged += world.contact_count();
            self.merge_plug(world, &tracking);
        } else if SLOWER * sunk > speed * tracking.duration && !self.members.contains(leader) {
            self.tracking = Some(tracking);
        }
    }

    fn may_have_plugs(&self, world: &Seam) -> bool {
        let settings = world.settings();
        self.has_local_trial()
            && self.settings.merge.velocity.is_none()
            && !self.economy.is_paused
            && world.contact_count() >= LEAST_CONTACTS
            && settings.scheme == Scheme::Spook
            && settings.gravity != DVec3::ZERO
            && settings.gravity * settings.cell.period() == DVec3::ZERO
    }

    /// The highest particle of a sample that sinks together with its neighbour, if enough of the sample do.
    fn highest_sign<'a>(&mut self, world: &'a Seam) -> Option<&'a Particle> {
        let (down, count) = (world.settings().gravity.normalize(), world.contact_count());
        let sample = (0..count).step_by(count.div_ceil(SAMPLE).max(1));
        let loaded = sample
            .map(|index| world.contact(index))
            .filter(|contact| Link::new(contact).is_loaded());
        let signs = Vec::from_iter(loaded.map(|contact| {
            let particle = world.particle(contact.first)?;
            let speed = particle.velocity.dot(down);
            let departure = (particle.velocity - down * speed)
                .length()
                .max(contact.after.linear.length());
            let is_sign = speed > LEAST_SPEED * falling_speed(world, particle.radius())
                && departure < ALIKE * speed;
            (is_sign
                && !self.members.contains(contact.first)
                && !self.is_under_plug(particle.position))
            .then_some(particle)
        }));
        self.economy.work.contacts_judged += count.min(SAMPLE);
        let is_enough = signs.iter().flatten().count() as f64 >= LEAST_SHARE * signs.len() as f64;
        let depth = |particle: &Particle| particle.position.dot(down);
        (signs.into_iter().flatten().filter(|_| is_enough))
            .min_by(|a, b| depth(a).total_cmp(&depth(b)))
    }

    /// Merges the upper part of the leader's column, if enough of it has moved as a plug.
    fn merge_plug(&mut self, world: &mut Seam, tracking: &Tracking) {
        let (down, gravity) = world.settings().gravity.normalize_and_length();
        let (column, thickness) = (network(world, tracking.leader.0), LAYER * tracking.diameter);
        // The lowest rigid layer stays free, and shields the plug from the flow.
        let cut = (tracking.rigid_depth(world, &column, down))
            .min(tracking.free_depth(self, world, &column, down))
            - thickness;
        let is_above =
            |sphere: &Particle| sphere.position.dot(down) < cut && tracking.start(sphere).is_some();
        let above = column
            .into_iter()
            .filter(|particle| spheres(world, particle.element()).all(is_above));
        let members = Vec::from_iter(above.copied());
        let height = (members.iter()).fold(0.0, |most, member| {
            (cut - member.position.dot(down)).max(most)
        });
        if height < LEAST_LAYERS * thickness
            || (members.len() as f64) < LEAST_SHARE * world.free_particles().count() as f64
        {
            return;
        }
        let mass: f64 = members.iter().map(Particle::mass).sum();
        let mean = |value: &dyn Fn(&Particle) -> DVec3| {
            members
                .iter()
                .map(|member| value(member).dot(down) * member.mass())
                .sum::<f64>()
                / mass
        };
        let (speed, travel) = (
            mean(&|member| member.velocity),
            mean(&|member| tracking.shift(world, member)),
        );
        let first_speed = mean(&|member| {
            tracking
                .start(member)
                .map_or(DVec3::ZERO, |start| start.velocity)
        });
        let acceleration = (speed - first_speed) / tracking.duration;
        if acceleration.abs() > FALLING * gravity {
            return;
        }

        if self.members.len() == 0 {
            self.checks.begin(world, &self.settings);
        }
        // What was left to try of aggregates that are gone must not be taken for the plug's.
        let elements = Vec::from_iter(members.iter().map(Particle::element));
        self.trials
            .keep_only(|element| self.members.contains(element));
        let plug = Plug {
            down,
            cut,
            speed,
            followed: (tracking.duration, travel),
            judged: (world.time(), 0.0),
            lifetime: self.plug_lifetime(world, tracking.duration),
            ..Plug::default()
        };
        let frame = Frame::new(Carrier::Sinking(plug), Pose::IDENTITY, world.time());
        let number = self.members.add_with_frame(world, &members, frame);
        let is_inside = |other: Other| self.members.frame_of_other(other) == Some(number);
        let inside = (world.impulses().enumerate())
            .filter(|(_, (first, second, _))| {
                is_inside(Other::Particle(*first)) && is_inside(*second)
            })
            .map(|(index, (first, ..))| (first, Link::new(&world.contact(index))));
        for (first, link) in Vec::from_iter(inside) {
            self.members.link(first, link);
        }
        // The walls' mean forces are scaled to those on a plug that does not accelerate.
        let scale = gravity / (gravity - acceleration) / tracking.duration;
        for &element in &elements {
            for &link in tracking.links(element) {
                let impulse = link.impulse.scaled(scale);
                self.members.link(element, Link { impulse, ..link });
            }
        }
        self.bond_clumps(world, &elements);
    }
}
