//! Freeing merged particles, and regrouping the rest by connectivity (section 3.2).

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use granule_world::{Other, Seam};
use rustc_hash::FxHashSet;

use crate::Aggregates;
use crate::frame::Frame;
use crate::link::Link;

impl Aggregates {
    /// Frees whichever of these particles are merged, each with the rest of its grain. Nothing moves, and no velocity changes.
    ///
    /// A plug has no trials that could tell how far a disturbance reaches, so one that has any of the particles is freed whole.
    pub(crate) fn split(&mut self, world: &mut Seam, elements: impl IntoIterator<Item = u32>) {
        let mut spheres = Vec::from_iter(
            elements
                .into_iter()
                .flat_map(|element| world.grain(element)),
        );
        let in_plugs = spheres
            .iter()
            .filter(|&&sphere| self.members.is_in_plug(sphere));
        let plugs = BTreeSet::from_iter(in_plugs.map(|&sphere| self.members[sphere].frame));
        spheres.extend(
            plugs
                .into_iter()
                .flat_map(|plug| self.members.frame(plug).grid.elements()),
        );
        self.release(world, spheres);
    }

    /// Frees whichever of these particles are merged, and no others.
    pub(crate) fn release(&mut self, world: &mut Seam, elements: impl IntoIterator<Item = u32>) {
        let is_local = self.has_local_trial();
        for element in elements {
            if !self.members.contains(element) {
                continue;
            }
            self.calm.forget(element);
            self.pushes.forget(element);
            self.load_changes.forget(element);
            for link in self.members.free(world, element) {
                if let Other::Particle(other) = link.other
                    && !self.members.is_in_plug(other)
                {
                    if link.is_loaded() {
                        let effect = self
                            .members
                            .effect_in_frame(other, &link.seen_from_other(element));
                        self.pushes.shift(other, effect);
                    }
                    self.lost_neighbour.push(other);
                    self.trials.touched.extend(is_local.then_some(other));
                }
            }
        }
    }

    /// Frees all members of the frames that pass a test.
    pub(crate) fn dissolve(
        &mut self,
        world: &mut Seam,
        test: impl Fn(&Self, &Seam, &Frame) -> bool,
    ) {
        let frames = self.members.frames().map(|entry| entry.1);
        let frames = frames.filter(|frame| test(self, world, frame));
        let elements = Vec::from_iter(frames.flat_map(|frame| frame.grid.elements()));
        self.split(world, elements);
    }

    /// The merged particles within `depth - 1` links of `first`, and further layers until `is_enough` accepts their
    /// mass.
    pub(crate) fn around(
        &self,
        first: u32,
        depth: u32,
        is_enough: impl Fn(f64) -> bool,
    ) -> Vec<u32> {
        self.around_all(vec![first], depth, is_enough)
    }

    /// The same around several merged particles at once.
    pub(crate) fn around_all(
        &self,
        mut found: Vec<u32>,
        depth: u32,
        is_enough: impl Fn(f64) -> bool,
    ) -> Vec<u32> {
        let mut seen = FxHashSet::from_iter(found.iter().copied());
        let mut mass: f64 = found
            .iter()
            .map(|&element| self.members[element].mass)
            .sum();
        let mut layer = 0..found.len();
        for reached in 1.. {
            if layer.is_empty() || (reached >= depth && is_enough(mass)) {
                break;
            }
            for index in layer.clone() {
                let neighbours = self.members[found[index]].neighbours();
                found.extend(neighbours.filter(|&other| seen.insert(other)));
            }
            layer = layer.end..found.len();
            let mass_of = |index: usize| self.members[found[index]].mass;
            mass += layer.clone().map(mass_of).sum::<f64>();
        }
        found
    }

    /// Gives each piece that splitting has cut off a frame of its own, or frees it. Returns the particles of those
    /// pieces.
    pub(crate) fn regroup(&mut self, world: &mut Seam) -> Vec<u32> {
        let lost_neighbour = std::mem::take(&mut self.lost_neighbour);
        let (mut broken, mut in_driven) = (BTreeSet::new(), Vec::new());
        for element in lost_neighbour {
            match self.members.frame_of(element) {
                Some(frame) if self.members.frame(frame).is_free() => {
                    broken.insert(frame);
                }
                Some(_) => in_driven.push(element),
                None => {}
            }
        }
        let networks = |frame| {
            self.members
                .networks(&self.members.frame(frame).grid.elements())
        };
        let mut pieces = Vec::from_iter(broken.into_iter().flat_map(networks));
        let mut settled: FxHashSet<u32> = FxHashSet::default();
        let mut anchored = FxHashSet::default();
        for element in in_driven {
            if !settled.contains(&element) {
                let (searched, is_anchored) = self.search_for_anchor(world, element, &anchored);
                settled.extend(&searched);
                if is_anchored {
                    anchored.extend(searched)
                } else {
                    pieces.push(searched)
                }
            }
        }

        let mut moved = Vec::new();
        for piece in pieces {
            let is_free = self.members.frame(self.members[piece[0]].frame).is_free();
            // A piece that has lost its support lies among moving particles, where a free aggregate saves no work.
            let members = self.members.particles(world, piece.iter().copied());
            if self.can_unite(&members) && (is_free || !self.settings.economise) {
                self.members.unite(world, &members);
                self.members.cut_links_between_frames(&piece);
            } else {
                self.split(world, piece.iter().copied());
            }
            moved.extend(piece);
        }
        // Freeing a piece that was already cut off cannot have cut off another.
        self.lost_neighbour.clear();
        moved
    }

    /// Follows links from a merged particle, downhill first, until one touches a body, an outlet or an `anchored` particle.
    /// Returns the particles reached, and whether such support was found. If not, they are the whole piece.
    fn search_for_anchor(
        &self,
        world: &Seam,
        first: u32,
        anchored: &FxHashSet<u32>,
    ) -> (Vec<u32>, bool) {
        let frame = self.members.frame(self.members[first].frame);
        let up = frame.pose.rotation.conjugate() * -world.settings().gravity.normalize_or_zero();
        let height = |element: u32| {
            ((self.members[element].local - self.members[first].local).dot(up)
                / self.members[first].radius
                * 16.0) as i64
        };
        let (mut found, mut seen) = (vec![first], FxHashSet::from_iter([first]));
        let mut open = BinaryHeap::from([Reverse((0, first))]);
        while let Some(Reverse((_, element))) = open.pop() {
            let member = &self.members[element];
            let is_on_body = |link: &Link| link.other.particle().is_none() && link.connects();
            let on_body = member.links.iter().any(is_on_body) || self.is_held(world, element);
            if on_body || member.neighbours().any(|other| anchored.contains(&other)) {
                return (found, true);
            }
            for other in member.neighbours().filter(|&other| seen.insert(other)) {
                found.push(other);
                open.push(Reverse((height(other), other)));
            }
        }
        (found, false)
    }
}
