//! Merging (section 3.1): particles joined by calm contacts merge with what supports them, or with each other.

use std::collections::{BTreeMap, VecDeque};

use glam::DVec3;
use granule_mcp::Twist;
use granule_world::{Other, Particle, Seam, stored};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Aggregates;
use crate::drive::{Drive, Mount};
use crate::grain::{GrainSize, first_sphere, spheres};
use crate::link::Link;
use crate::outlets;
use crate::thresholds::{Calmness, falling_speed};
use crate::watch::unmerged_regions;

/// A free aggregate of fewer particles than this saves no work.
const WORTHWHILE: usize = 16;

/// A particle merges only if the load on its contacts has changed by less than this share, plus its weight, since the search
/// before. A blow that passes through a stiff bed moves nothing, and its force must not be frozen.
const STEADY_LOAD: f32 = 0.25;

/// How long each grain's contacts have been calm, by the element of its first sphere.
#[derive(Debug, Default)]
pub(crate) struct CalmHistory {
    pub records: Vec<CalmRecord>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct CalmRecord {
    /// The number of the last search in which the particle had a contact.
    search: u64,
    /// The number of calm steps before that search, and the verdict of that search on all the particle's contacts.
    earlier: u32,
    latest: Calmness,
    /// The sum of the magnitudes of its contacts' impulses in the search before, if there was one, and in that search.
    earlier_load: Option<f32>,
    load: f32,
}

stored!(CalmRecord { "look" => search, "earlier" => earlier, "latest" => latest; "earlier_load" => earlier_load, "load" => load });

impl CalmRecord {
    fn length(self) -> u32 {
        if self.latest.steps == 0 || !self.latest.holds {
            0
        } else {
            self.earlier.saturating_add(self.latest.steps)
        }
    }
}

impl CalmHistory {
    fn note(&mut self, element: u32, search: u64, calmness: Calmness, load: f32) {
        if self.records.len() <= element as usize {
            self.records
                .resize(element as usize + 1, CalmRecord::default());
        }
        let record = &mut self.records[element as usize];
        if record.search == search {
            record.latest.steps = record.latest.steps.min(calmness.steps);
            record.latest.holds |= calmness.holds;
            record.load += load;
        } else {
            let follows = record.search + 1 == search;
            record.earlier = if follows { record.length() } else { 0 };
            record.earlier_load = follows.then_some(record.load);
            (record.search, record.latest, record.load) = (search, calmness, load);
        }
    }

    fn length(&self, element: u32, search: u64) -> u32 {
        self.records
            .get(element as usize)
            .filter(|record| record.search == search)
            .map_or(0, |record| record.length())
    }

    /// Whether a particle's load is as it was in the search before, given its weight as an impulse.
    fn has_steady_load(&self, element: u32, weight: f32) -> bool {
        let CalmRecord {
            earlier_load, load, ..
        } = self.records[element as usize];
        earlier_load.is_none_or(|earlier| {
            (load - earlier).abs() <= STEADY_LOAD * load.min(earlier) + weight
        })
    }

    /// Whether this search has found a contact of the particle that is not calm.
    #[inline]
    fn is_restless(&self, element: u32, search: u64) -> bool {
        (self.records.get(element as usize))
            .is_some_and(|record| record.search == search && record.latest.steps == 0)
    }

    pub fn is_no_later_than(&self, search: u64) -> bool {
        self.records.iter().all(|record| record.search <= search)
    }

    pub fn forget(&mut self, element: u32) {
        if let Some(record) = self.records.get_mut(element as usize) {
            *record = CalmRecord::default();
        }
    }
}

/// Something that can join a network as a whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Node {
    /// A grain, by its first sphere.
    Grain(u32),
    Aggregate(u32),
}

/// One side of a contact: calm for long enough to merge, a support to merge with, or neither.
enum Side {
    Ready(Node),
    Carrier(Mount),
    Restless,
}

/// The contacts of one step that involve particles or free aggregates which are ready to merge.
#[derive(Default)]
struct Graph {
    /// The contacts between two nodes, each listed in both directions, sorted.
    edges: Vec<(Node, Node)>,
    /// The contacts between a node and a support that it could merge with.
    anchors: Vec<(Node, Mount)>,
    /// Nodes that press on something outside their network, or are pressed by it.
    pressed: FxHashSet<Node>,
}

impl Graph {
    fn neighbours(&self, node: Node) -> impl Iterator<Item = Node> {
        self.edges[self.edges.partition_point(|edge| edge.0 < node)..]
            .iter()
            .take_while(move |edge| edge.0 == node)
            .map(|edge| edge.1)
    }
}

impl Aggregates {
    /// Merges what has been calm for long enough, if a search is likely to find any.
    pub(crate) fn search(&mut self, world: &mut Seam) {
        // The pace is measured only if a search is worth while without it, as it can only make that less so.
        self.pace = None;
        if !self.is_worth_searching(world) {
            return;
        }
        if self.settings.merge.velocity.is_none() {
            self.survey_drives(world);
        }
        if self.pace.is_some() && !self.is_worth_searching(world) {
            return;
        }
        self.wake();
        if self.members.len() == 0 {
            self.checks.begin(world, &self.settings);
            self.auditor.restart();
        }
        self.merge(world);
    }

    fn merge(&mut self, world: &mut Seam) {
        let contacts = self.note_calm(world);
        let ready = || {
            let elements = world.free_particles().map(Particle::element);
            let firsts = elements.filter(|&element| first_sphere(world, element) == element);
            let ready = firsts.filter(|&first| self.is_ready(world, first));
            ready.map(|first| world.grain(first).count()).sum()
        };
        if !self.is_worth_merging(world, ready) || self.is_landing(world) {
            return;
        }
        let graph = self.graph(world, &contacts);
        let (mut placed, mut given_up) = (FxHashSet::default(), BTreeMap::new());
        let merged = [
            self.join_carriers(world, &graph, &mut placed, &mut given_up),
            self.join_each_other(world, &graph, &mut placed),
        ]
        .concat();
        if merged.is_empty() {
            return;
        }
        // Every contact within a frame is frozen, also one that is still open: a trial may need it.
        let is_new: FxHashSet<u32> = merged.iter().copied().collect();
        for &(first, link) in &contacts {
            let Some(frame) = self.members.frame_of(first) else {
                continue;
            };
            let is_frozen = match link.other {
                Other::Particle(second) => {
                    self.members.frame_of(second) == Some(frame)
                        && (is_new.contains(&first) || is_new.contains(&second))
                }
                Other::Body(body) => {
                    // Nothing watches an open contact, so it is kept only with a body that cannot move away.
                    is_new.contains(&first)
                        && match self.members.frame(frame).mount() {
                            Some(Mount::Steady(drive)) => {
                                link.connects()
                                    || Drive::of_shape(world, body as usize) == Some(drive)
                            }
                            mount => mount == Some(Mount::Host(body as usize)),
                        }
                }
            };
            if is_frozen {
                self.members.link(first, link);
                self.end_push(first, link, &is_new);
            }
        }
        self.bond_clumps(world, &merged);
        for (frame, momentum) in given_up {
            self.book_merged_momentum(world, frame, momentum);
        }
        for element in merged {
            self.checks.schedule(element, world.time_in_longest_steps());
        }
        self.auditor.request(world);
    }

    /// Links each sphere of a clump, among particles that have just merged, to that clump's first sphere.
    pub(crate) fn bond_clumps(&mut self, world: &Seam, merged: &[u32]) {
        for &element in merged {
            let first = first_sphere(world, element);
            if first != element {
                self.members.link(element, Link::bond(first));
            }
        }
    }

    /// Takes a contact that has just been frozen out of the pushes on those of its sides that were merged before.
    fn end_push(&mut self, first: u32, link: Link, is_new: &FxHashSet<u32>) {
        let second = (link.other.particle()).map(|second| (second, link.seen_from_other(first)));
        for (element, link) in [(first, link)].into_iter().chain(second) {
            if is_new.contains(&element) {
                self.pushes.forget(element);
            } else if link.is_loaded() {
                let effect = self.members.effect_in_frame(element, &link);
                self.pushes.shift(element, Twist::ZERO - effect);
            }
        }
    }

    /// Updates each particle's calm record. Returns the first particle and the link of every contact that a merge may
    /// need.
    fn note_calm(&mut self, world: &Seam) -> Vec<(u32, Link)> {
        let (interval, search) = (self.search_interval(), self.economy.searches);
        let mut contacts = Vec::with_capacity(world.contact_count());
        for (index, (first, second, _)) in world.impulses().enumerate() {
            // In moving material, most contacts are between particles already found to be moving, and can be skipped.
            let is_decided = |element: u32| {
                let frame = self.members.frame_of(element);
                frame.map_or(
                    self.calm.is_restless(first_sphere(world, element), search),
                    |frame| !self.members.frame(frame).is_free(),
                )
            };
            if is_decided(first) && second.particle().is_none_or(is_decided) {
                continue;
            }
            let contact = world.contact(index);
            let link = Link::new(&contact);
            if link.connects() {
                let (mut calmness, load) =
                    (self.calmness(world, &contact), link.impulse.linear.length());
                calmness.steps *= interval;
                for element in [contact.first].into_iter().chain(contact.second.particle()) {
                    self.calm
                        .note(first_sphere(world, element), search, calmness, load);
                }
            }
            contacts.push((contact.first, link));
        }
        self.economy.work.contacts_read += world.contact_count();
        self.economy.work.contacts_judged += contacts.len();
        contacts
    }

    fn graph(&self, world: &Seam, contacts: &[(u32, Link)]) -> Graph {
        let side = |other: Other| match other {
            Other::Body(body) => {
                Mount::of(world, body as usize).map_or(Side::Restless, Side::Carrier)
            }
            Other::Particle(element) => {
                let (frame, element) =
                    (self.members.frame_of(element), first_sphere(world, element));
                match frame.and_then(|frame| self.members.frame(frame).mount()) {
                    Some(mount) => Side::Carrier(mount),
                    None if !self.members.is_in_plug(element) && self.is_ready(world, element) => {
                        Side::Ready(frame.map_or(Node::Grain(element), Node::Aggregate))
                    }
                    None => Side::Restless,
                }
            }
        };
        let mut graph = Graph::default();
        for (first, link) in contacts.iter().filter(|contact| contact.1.connects()) {
            match (side(Other::Particle(*first)), side(link.other)) {
                (Side::Ready(first), Side::Ready(second)) => {
                    graph.edges.extend([(first, second), (second, first)])
                }
                (Side::Ready(node), other) | (other, Side::Ready(node)) => {
                    graph.pressed.insert(node);
                    if let Side::Carrier(mount) = other {
                        graph.anchors.push((node, mount));
                    }
                }
                _ => {}
            }
        }
        graph.edges.sort_unstable();
        for (region, drive) in outlets::steady(world) {
            let is_inside = |node: &Node| {
                let is_held = |particle: &Particle| {
                    particle.clump().is_none() && region.contains(particle.position)
                };
                matches!(*node, Node::Grain(element) if world.particle(element).is_some_and(is_held))
            };
            let held = graph.edges.iter().map(|edge| edge.0).filter(is_inside);
            graph
                .anchors
                .extend(held.map(|node| (node, Mount::Steady(drive))));
        }
        graph
    }

    /// Whether the grain with this first sphere may merge now.
    fn is_ready(&self, world: &Seam, first: u32) -> bool {
        let calm = self.calm.length(first, self.economy.searches);
        let may_merge = |sphere: &Particle| {
            !self.auditor.is_watching(sphere.element())
                && !unmerged_regions(world, &self.settings)
                    .any(|region| region.contains(sphere.position))
        };
        calm >= self.settings.merge.steps
            && world.may_park_grain(first)
            && spheres(world, first).all(may_merge)
            && world.particle(first).is_some_and(|particle| {
                let GrainSize { mass, radius } = GrainSize::of(world, particle);
                let weight = mass * falling_speed(world, radius);
                let is_derived = self.settings.merge.acceleration.is_none();
                f64::from(calm) >= self.calm_steps_needed(world, radius)
                    && (!is_derived || self.calm.has_steady_load(first, weight as f32))
            })
    }

    pub(crate) fn moves_with(&self, world: &Seam, particle: &Particle, mount: Mount) -> bool {
        let carried = mount.twist_at(world, particle.position).linear;
        particle.velocity.distance(carried) <= self.calm_speed(world, particle.radius())
    }

    fn particles_of(&self, world: &Seam, node: Node) -> Vec<Particle> {
        let elements = match node {
            Node::Grain(first) => world.grain(first).collect(),
            Node::Aggregate(frame) => self.members.frame(frame).grid.elements(),
        };
        self.members.particles(world, elements)
    }

    /// Merges nodes with their supports, spreading from the anchors through all nodes that move at the support's
    /// velocity. Returns the particles merged, and adds the momentum that they lost to their frame's entry in
    /// `given_up`.
    fn join_carriers(
        &mut self,
        world: &mut Seam,
        graph: &Graph,
        placed: &mut FxHashSet<Node>,
        given_up: &mut BTreeMap<u32, DVec3>,
    ) -> Vec<u32> {
        let mut queue = VecDeque::from(graph.anchors.clone());
        queue.retain(|anchor| self.can_merge_with(world, anchor.1));
        // A node between a free body's aggregate and another aggregate stays free, as the two would have to split
        // again.
        let is_host = |mount: Mount| matches!(mount, Mount::Host(_));
        let has_hosts = graph.anchors.iter().any(|anchor| is_host(anchor.1));
        let (mut claims, mut contested) = (FxHashMap::default(), FxHashSet::default());
        let mut claim = |node: Node, mount: Mount, contested: &mut FxHashSet<Node>| {
            let first = *claims.entry(node).or_insert(mount);
            if first != mount && (is_host(first) || is_host(mount)) {
                contested.insert(node);
            }
        };
        for &(node, mount) in graph.anchors.iter().filter(|_| has_hosts) {
            claim(node, mount, &mut contested);
        }
        let mut merged = Vec::new();
        while let Some((node, mount)) = queue.pop_front() {
            if placed.contains(&node) || contested.contains(&node) {
                continue;
            }
            let members = self.particles_of(world, node);
            if members.iter().all(|member| {
                self.moves_with(world, member, mount) && self.is_clear(world, member, mount)
            }) {
                placed.insert(node);
                let momentum = self
                    .members
                    .carry(world, &members, mount, &self.free_bodies);
                let frame = self.members[members[0].element()].frame;
                *given_up.entry(frame).or_default() += momentum;
                merged.extend(members.iter().map(Particle::element));
                queue.extend(graph.neighbours(node).map(|next| (next, mount)));
                for next in graph.neighbours(node).filter(|_| has_hosts) {
                    claim(next, mount, &mut contested);
                }
            }
        }
        merged
    }

    /// Makes a free aggregate of each network that is left. Returns the particles merged.
    fn join_each_other(
        &mut self,
        world: &mut Seam,
        graph: &Graph,
        placed: &mut FxHashSet<Node>,
    ) -> Vec<u32> {
        let carried = placed.clone();
        let mut aggregates = Vec::new();
        for &(first, _) in &graph.edges {
            if !placed.insert(first) {
                continue;
            }
            let (mut network, mut next) = (vec![first], 0);
            while let Some(&node) = network.get(next) {
                network.extend(graph.neighbours(node).filter(|&other| placed.insert(other)));
                next += 1;
            }
            // An aggregate that leans on anything needs a trial of all its particles at every step.
            let is_carried = |node: Node| carried.contains(&node);
            let is_pressed = |node: &Node| {
                graph.pressed.contains(node) || graph.neighbours(*node).any(is_carried)
            };
            if network.len() > 1 && !(self.settings.economise && network.iter().any(is_pressed)) {
                let particles = |node: Node| self.particles_of(world, node);
                aggregates.push(Vec::from_iter(network.into_iter().flat_map(particles)));
            }
        }
        let is_clear =
            |member: &Particle| outlets::is_clear(world, member.position, member.radius(), None);
        aggregates.retain(|members| self.can_unite(members) && members.iter().all(is_clear));
        for members in &aggregates {
            self.members.unite(world, members);
        }
        aggregates.iter().flatten().map(Particle::element).collect()
    }

    /// Whether these particles may become a free aggregate.
    pub(crate) fn can_unite(&self, members: &[Particle]) -> bool {
        let least = if self.settings.economise {
            WORTHWHILE
        } else {
            2
        };
        // A network may close on itself through a periodic cell, and then cannot turn as a rigid body. The
        // spheres of a clump do not add up to its exact inertia, which free rotation needs.
        !self.members.cell.repeats()
            && members.len() >= least
            && members.iter().all(|member| member.clump().is_none())
    }
}
