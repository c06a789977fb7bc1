//! Edge-to-edge contacts, which carry a plank across a beam where neither has a corner over the other.

use glam::DVec3;

use super::Abutment;
use super::pair::{FACE_COSINE, Pair};

/// The sine of the least angle at which edges cross. The common normal of more parallel edges is ill-conditioned.
const PARALLEL: f64 = 0.02;

impl Pair<'_> {
    pub(super) fn add_crossings(&self, found: &mut Vec<Abutment>) {
        let is_near = |edge: &&[DVec3; 2]| {
            self.first
                .may_meet(edge.map(|end| self.pose.undo(end)), self.range)
        };
        let others: Vec<_> = self.second.features.edges.iter().filter(is_near).collect();
        if others.is_empty() {
            return;
        }
        for edge in self.near_edges() {
            let crossing = |&&other: &&[DVec3; 2]| self.crossing(edge, other);
            found.extend(others.iter().filter_map(crossing));
        }
    }

    fn crossing(&self, edge: [DVec3; 2], other: [DVec3; 2]) -> Option<Abutment> {
        let (span, other_span, offset) =
            (edge[1] - edge[0], other[1] - other[0], other[0] - edge[0]);
        let common = span.cross(other_span);
        let square = common.length_squared();
        if square <= PARALLEL * PARALLEL * span.length_squared() * other_span.length_squared() {
            return None;
        }
        let within = |across: DVec3| {
            Some(offset.cross(across).dot(common) / square)
                .filter(|share| (0.0..=1.0).contains(share))
        };
        let point = edge[0] + span * within(other_span)?;
        let foot = other[0] + other_span * within(span)?;
        let normal = self.oriented(point, common / square.sqrt());
        [normal, -normal].into_iter().find_map(|normal| {
            let distance = normal.dot(point - foot);
            let counts = (-self.depth..=self.range).contains(&distance)
                && self.enters_first(point, normal, FACE_COSINE)
                && self.leaves_second(foot, normal, FACE_COSINE);
            let gap = distance - self.skin;
            counts.then_some(Abutment { point, normal, gap })
        })
    }
}
