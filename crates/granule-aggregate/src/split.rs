//! Freeing riders, and regrouping what remains by connectivity (section 3.2).

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use granule_world::{Other, Seam};
use rustc_hash::FxHashSet;

use crate::Aggregates;

impl Aggregates {
    /// Frees whichever of these particles are merged. Nothing moves, and no velocity changes.
    pub(crate) fn split(&mut self, world: &mut Seam, elements: impl IntoIterator<Item = u32>) {
        let is_local = self.has_local_trial();
        for element in elements {
            if !self.riders.contains(element) {
                continue;
            }
            self.calm.forget(element);
            for link in self.riders.free(world, element) {
                if let Other::Particle(other) = link.other {
                    self.bereft.push(other);
                    self.trials.touched.extend(is_local.then_some(other));
                }
            }
        }
    }

    /// Frees all of a frame's riders.
    pub(crate) fn dissolve(&mut self, world: &mut Seam, frame: u32) {
        self.split(world, self.riders.frame(frame).grid.elements());
    }

    /// The riders within `depth - 1` links of `first`, or further until `is_enough` is content with their mass.
    pub(crate) fn around(
        &self,
        first: u32,
        depth: u32,
        is_enough: impl Fn(f64) -> bool,
    ) -> Vec<u32> {
        let (mut found, mut seen) = (vec![first], FxHashSet::from_iter([first]));
        let (mut mass, mut layer) = (self.riders[first].mass, 0..1);
        for reached in 1.. {
            if layer.is_empty() || (reached >= depth && is_enough(mass)) {
                break;
            }
            for index in layer.clone() {
                found.extend(
                    self.riders[found[index]]
                        .neighbours()
                        .filter(|&other| seen.insert(other)),
                );
            }
            layer = layer.end..found.len();
            mass += found[layer.clone()]
                .iter()
                .map(|&element| self.riders[element].mass)
                .sum::<f64>();
        }
        found
    }

    /// Gives each piece that splitting has cut off a frame of its own, or frees it. Returns the particles in those.
    pub(crate) fn regroup(&mut self, world: &mut Seam) -> Vec<u32> {
        let mut bereft = std::mem::take(&mut self.bereft);
        bereft.retain(|&element| self.riders.contains(element));
        let (in_free, in_driven): (Vec<u32>, Vec<u32>) = bereft
            .iter()
            .partition(|&&element| self.riders.frame(self.riders[element].frame).is_free());
        let broken: BTreeSet<u32> = in_free
            .into_iter()
            .map(|element| self.riders[element].frame)
            .collect();
        let mut pieces: Vec<_> = broken
            .into_iter()
            .flat_map(|frame| {
                self.riders
                    .networks(&self.riders.frame(frame).grid.elements())
            })
            .collect();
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
            let is_free = self.riders.frame(self.riders[piece[0]].frame).is_free();
            // A piece that has lost its carrier lies among moving particles, where an aggregate does not pay.
            if self.is_worth_uniting(piece.len()) && (is_free || !self.settings.economise) {
                let members = self.riders.particles(world, piece.iter().copied());
                self.riders.unite(world, &members);
                self.riders.cut_links_between_frames(&piece);
            } else {
                self.split(world, piece.iter().copied());
            }
            moved.extend(piece);
        }
        // No other rider was held by a piece that was cut off.
        self.bereft.clear();
        moved
    }

    /// Follows links from a rider, downhill first, to one that touches a body or is `anchored`. Returns the riders on
    /// the way, which are the whole piece if there is none.
    fn search_for_anchor(
        &self,
        world: &Seam,
        first: u32,
        anchored: &FxHashSet<u32>,
    ) -> (Vec<u32>, bool) {
        let frame = self.riders.frame(self.riders[first].frame);
        let up = frame.pose.rotation.conjugate() * -world.settings().gravity.normalize_or_zero();
        let height = |element: u32| {
            ((self.riders[element].local - self.riders[first].local).dot(up)
                / self.riders[first].radius
                * 16.0) as i64
        };
        let (mut found, mut seen) = (vec![first], FxHashSet::from_iter([first]));
        let mut open = BinaryHeap::from([Reverse((0, first))]);
        while let Some(Reverse((_, element))) = open.pop() {
            let rider = &self.riders[element];
            let on_body = rider
                .links
                .iter()
                .any(|link| matches!(link.other, Other::Body(_)) && link.connects());
            if on_body || rider.neighbours().any(|other| anchored.contains(&other)) {
                return (found, true);
            }
            for other in rider.neighbours().filter(|&other| seen.insert(other)) {
                found.push(other);
                open.push(Reverse((height(other), other)));
            }
        }
        (found, false)
    }
}
