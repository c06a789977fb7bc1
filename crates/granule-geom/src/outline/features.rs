//! The corners and straight edges that represent a shape in tests against other shapes.

use glam::DVec3;

use crate::weld::{Welded, by_edge};
use crate::{Aabb, Mesh, Shape};

/// The most corners that are kept besides the extreme ones.
const CORNERS: usize = 768;

/// The most edges of a mesh that are kept. They are ranked by their length times their sharpness.
const EDGES: usize = 512;

/// Triangles that meet at less than this angle, in radians, are one face.
const FLAT: f64 = 1e-4;

#[derive(Clone, Debug, Default)]
pub(super) struct Features {
    pub(super) corners: Vec<DVec3>,
    pub(super) edges: Vec<[DVec3; 2]>,
}

impl Features {
    pub(super) fn new(shape: &Shape) -> Self {
        match *shape {
            Shape::Box { min, max } => Self::of_box(Aabb { min, max }.corners()),
            Shape::Mesh(ref mesh) => Self::of_mesh(mesh),
            _ => Self::default(),
        }
    }

    fn of_box(corners: [DVec3; 8]) -> Self {
        let pairs =
            (0..8).flat_map(|index| [1, 2, 4].map(|bit| [corners[index], corners[index | bit]]));
        Self {
            corners: corners.to_vec(),
            edges: pairs.filter(|[from, to]| from != to).collect(),
        }
    }

    fn of_mesh(mesh: &Mesh) -> Self {
        let mesh = Welded::new(mesh);
        let mut creases = Vec::new();
        for edge in by_edge(&mesh.half_edges()) {
            let bend = match edge {
                [first, second] => (mesh.inward(first) + mesh.inward(second)).length(),
                _ => 2.0,
            };
            let [from, to] = edge[0].ends.map(|end| mesh.vertices[end]);
            creases.extend((bend > FLAT).then(|| (bend * from.distance(to), edge[0].ends)));
        }
        let mut ends: Vec<usize> = creases.iter().flat_map(|crease| crease.1).collect();
        ends.sort_unstable();
        ends.dedup();
        creases.sort_by(|a, b| b.0.total_cmp(&a.0));
        creases.truncate(EDGES);
        let place = |vertex: usize| mesh.origin + mesh.vertices[vertex];
        Self {
            corners: sample(ends.into_iter().map(place).collect()),
            edges: creases.iter().map(|crease| crease.1.map(place)).collect(),
        }
    }
}

/// Thins the points of a large mesh. It keeps those that are extreme in a few hundred directions, and adds others by
/// farthest-point sampling.
fn sample(points: Vec<DVec3>) -> Vec<DVec3> {
    if points.len() <= CORNERS {
        return points;
    }
    let lattice = (0..9 * 9 * 9)
        .map(|code| DVec3::from_array([code / 81, code / 9 % 9, code % 9].map(f64::from)) - 4.0);
    let mut extremes: Vec<usize> = lattice
        .filter(|direction| direction.abs().max_element() == 4.0)
        .map(|direction| argmax(points.iter().map(|point| point.dot(direction))))
        .collect();
    extremes.sort_unstable();
    extremes.dedup();
    let (mut kept, mut clearances) = (Vec::new(), vec![f64::INFINITY; points.len()]);
    for rank in 0..(extremes.len() + CORNERS).min(points.len()) {
        let farthest = || argmax(clearances.iter().copied());
        let next = points[extremes.get(rank).copied().unwrap_or_else(farthest)];
        for (clearance, point) in clearances.iter_mut().zip(&points) {
            *clearance = clearance.min(point.distance_squared(next));
        }
        kept.push(next);
    }
    kept
}

/// The index of the first of the greatest values.
pub(super) fn argmax(values: impl Iterator<Item = f64>) -> usize {
    let better = |best: (usize, f64), next: (usize, f64)| if next.1 > best.1 { next } else { best };
    values.enumerate().fold((0, f64::NEG_INFINITY), better).0
}
