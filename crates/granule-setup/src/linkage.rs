//! Which bodies hang on each joint.
//!
//! A joint moves the free bodies that are jointed to its own body, directly or through others, without passing through
//! its base. One depth-first search finds that for all joints at once: it ranks the bodies so that each branch is a run
//! of ranks, and Tarjan's low points tell which branches hold on to the rest by one body alone.

use std::ops::Range;

use granule_world::{Body, Joint, Motion};

const UNRANKED: usize = usize::MAX;

pub(crate) struct Linkage {
    /// The bodies' numbers, in the order of their ranks.
    pub bodies: Vec<usize>,
    /// For each body: its rank, whether it is free, and the ranks of all the bodies that it is jointed to.
    ranks: Vec<usize>,
    is_free: Vec<bool>,
    machines: Vec<Range<usize>>,
    /// For each body, the ranks of each branch that would come loose without it, in rising order.
    branches: Vec<Vec<Range<usize>>>,
}

impl Linkage {
    pub fn new(bodies: &[Body], joints: &[Joint]) -> Self {
        let count = bodies.len();
        let is_free = bodies.iter().map(|it| matches!(it.motion, Motion::Free(_)));
        let mut linkage = Self {
            bodies: Vec::new(),
            ranks: vec![UNRANKED; count],
            is_free: is_free.collect(),
            machines: vec![0..0; count],
            branches: vec![Vec::new(); count],
        };
        let mut neighbours = vec![Vec::new(); count];
        for joint in joints.iter().filter(|joint| linkage.is_free[joint.body]) {
            if let Some(base) = joint.base.filter(|&base| linkage.is_free[base]) {
                neighbours[base].push(joint.body);
                neighbours[joint.body].push(base);
            }
        }
        for root in 0..count {
            if linkage.ranks[root] == UNRANKED {
                linkage.rank_machine(root, &mut neighbours);
            }
        }
        linkage
    }

    /// Gives a body the next rank, and returns that.
    fn rank(&mut self, body: usize) -> usize {
        self.ranks[body] = self.bodies.len();
        self.bodies.push(body);
        self.ranks[body]
    }

    /// Ranks `root` and all that is jointed to it, using up their `neighbours`.
    fn rank_machine(&mut self, root: usize, neighbours: &mut [Vec<usize>]) {
        // Each body on the path has its low point: the least rank that its branch is jointed to.
        let first = self.rank(root);
        let mut path = vec![(root, first)];
        while let Some((body, low)) = path.pop() {
            match (neighbours[body].pop(), path.last_mut()) {
                (Some(next), _) if self.ranks[next] == UNRANKED => {
                    path.extend([(body, low), (next, self.rank(next))]);
                }
                (Some(next), _) => path.push((body, low.min(self.ranks[next]))),
                (None, Some((parent, parent_low))) => {
                    *parent_low = low.min(*parent_low);
                    if low >= self.ranks[*parent] {
                        self.branches[*parent].push(self.ranks[body]..self.bodies.len());
                    }
                }
                (None, None) => {}
            }
        }
        for &body in &self.bodies[first..] {
            self.machines[body] = first..self.bodies.len();
        }
    }

    /// The ranks of the bodies that hang on a joint, as runs.
    pub fn moved_by(&self, joint: &Joint) -> Vec<Range<usize>> {
        let (rank, machine) = (self.ranks[joint.body], self.machines[joint.body].clone());
        if !self.is_free[joint.body] {
            return Vec::new();
        }
        let Some(base) = joint.base.filter(|&base| self.is_free[base]) else {
            return vec![machine];
        };
        let branches = &self.branches[base];
        let next = branches.get(branches.partition_point(|branch| branch.end <= rank));
        if let Some(branch) = next.filter(|branch| branch.contains(&rank)) {
            return vec![branch.clone()];
        }
        // The joint's body is in none of the base's branches, so it takes all the rest of the machine with it.
        let mut runs = Vec::new();
        runs.push(machine.start..self.ranks[base]);
        let mut start = self.ranks[base] + 1;
        for branch in branches {
            runs.push(std::mem::replace(&mut start, branch.end)..branch.start);
        }
        runs.push(start..machine.end);
        runs.retain(|run| !run.is_empty());
        runs
    }
}
