//! The connectivity of a mesh, recovered from its coordinates.

use glam::DVec3;

use crate::groups::Groups;
use crate::{Mesh, MovingSphere, close_pairs};

/// The share of a mesh's size within which two vertices are one. Single precision rounds by a tenth of this.
const SAME: f64 = 1e-6;

/// A mesh whose triangles share vertices, with none repeated.
pub(crate) struct Welded {
    /// The middle of the mesh. Vertices are measured from here, so that products of them keep their digits.
    pub(crate) origin: DVec3,
    pub(crate) vertices: Vec<DVec3>,
    /// Each has ascending indices, so nothing depends on the order or winding in the file.
    pub(crate) triangles: Vec<[usize; 3]>,
    pub(crate) tolerance: f64,
}

/// One triangle's use of an edge.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Hinge {
    /// The vertices, in ascending order.
    pub(crate) ends: [usize; 2],
    pub(crate) triangle: usize,
    /// Whether the triangle's winding runs from the first end to the second.
    pub(crate) forward: bool,
}

impl Hinge {
    fn new(from: usize, to: usize, triangle: usize) -> Self {
        Self {
            ends: [from.min(to), from.max(to)],
            triangle,
            forward: from < to,
        }
    }
}

/// Sorted hinges, edge by edge.
pub(crate) fn by_edge(hinges: &[Hinge]) -> impl Iterator<Item = &[Hinge]> {
    hinges.chunk_by(|first, second| first.ends == second.ends)
}

fn still(centre: DVec3, radius: f64) -> MovingSphere {
    MovingSphere {
        centre,
        radius,
        travel: DVec3::ZERO,
    }
}

impl Welded {
    pub(crate) fn new(mesh: &Mesh) -> Self {
        let origin = mesh.bounds().centre();
        let rounding = 4.0 * f64::EPSILON * origin.abs().max_element();
        let tolerance = SAME * mesh.bounds().size().max_element() + rounding;
        let key = |point: &DVec3| point.to_array().map(f64::to_bits);
        let mut vertices: Vec<DVec3> = mesh
            .triangles()
            .flatten()
            .map(|corner| corner - origin)
            .collect();
        vertices.sort_unstable_by_key(key);
        vertices.dedup_by_key(|vertex| key(vertex));

        let spheres: Vec<_> = vertices
            .iter()
            .map(|&vertex| still(vertex, 0.5 * tolerance))
            .collect();
        let mut same = Groups::new(vertices.len());
        for [first, second] in close_pairs(&spheres) {
            same.join(first as usize, second as usize);
        }
        let mut index_of = |corner: DVec3| {
            let wanted = key(&(corner - origin));
            same.find(vertices.partition_point(|vertex| key(vertex) < wanted))
        };
        let mut triangles: Vec<[usize; 3]> = mesh
            .triangles()
            .map(|corners| corners.map(&mut index_of))
            .collect();
        triangles
            .iter_mut()
            .for_each(|triangle| triangle.sort_unstable());
        triangles.retain(|[a, b, c]| a != b && b != c);
        triangles.sort_unstable();
        triangles.dedup();
        Self {
            origin,
            vertices,
            triangles,
            tolerance,
        }
    }

    pub(crate) fn corners(&self, triangle: usize) -> [DVec3; 3] {
        self.triangles[triangle].map(|index| self.vertices[index])
    }

    /// The unit direction from an edge into a triangle, square to the edge.
    pub(crate) fn wing(&self, hinge: &Hinge) -> DVec3 {
        let ([a, b, c], [from, to]) = (
            self.corners(hinge.triangle),
            hinge.ends.map(|end| self.vertices[end]),
        );
        let wing = (b - a).cross(c - a).cross(to - from).normalize_or_zero();
        if hinge.forward { wing } else { -wing }
    }

    /// Every use of every edge, sorted. An edge that no second triangle shares is cut at the loose vertices on it,
    /// as where one long triangle meets two short ones.
    pub(crate) fn hinges(&self) -> Vec<Hinge> {
        let mut whole = Vec::with_capacity(3 * self.triangles.len());
        for (triangle, &[a, b, c]) in self.triangles.iter().enumerate() {
            whole.extend([(a, b), (b, c), (c, a)].map(|(from, to)| Hinge::new(from, to, triangle)));
        }
        whole.sort_unstable();
        let (mut hinges, mut loose) = (Vec::new(), Vec::new());
        for edge in by_edge(&whole) {
            match edge {
                [hinge] => loose.push(*hinge),
                _ => hinges.extend(edge),
            }
        }
        for (hinge, stops) in loose.iter().zip(self.stops(&loose)) {
            hinges.extend(stops.windows(2).map(|pair| {
                let (from, to) = if hinge.forward {
                    (pair[0], pair[1])
                } else {
                    (pair[1], pair[0])
                };
                Hinge::new(from, to, hinge.triangle)
            }));
        }
        hinges.sort_unstable();
        hinges
    }

    /// For each loose edge, the ends of loose edges that lie on it, in order and with its own.
    fn stops(&self, loose: &[Hinge]) -> Vec<Vec<usize>> {
        let ends = |hinge: &Hinge| hinge.ends.map(|end| self.vertices[end]);
        let around = |[from, to]: [DVec3; 2]| still(from.midpoint(to), 0.5 * from.distance(to));
        let spheres: Vec<_> = loose.iter().map(ends).map(around).collect();
        let mut stops: Vec<Vec<usize>> = loose.iter().map(|hinge| hinge.ends.to_vec()).collect();
        for [first, second] in close_pairs(&spheres) {
            for (edge, other) in [
                (first as usize, second as usize),
                (second as usize, first as usize),
            ] {
                let [from, to] = ends(&loose[edge]);
                let is_on = |&vertex: &usize| {
                    let offset = self.vertices[vertex] - from;
                    offset.dot(self.vertices[vertex] - to) < 0.0
                        && offset.reject_from(to - from).length() <= self.tolerance
                        && !self.triangles[loose[edge].triangle].contains(&vertex)
                };
                stops[edge].extend(loose[other].ends.into_iter().filter(is_on));
            }
        }
        for (hinge, stops) in loose.iter().zip(&mut stops) {
            let along = |vertex: usize| self.vertices[vertex].distance_squared(ends(hinge)[0]);
            stops.sort_by(|&first, &second| along(first).total_cmp(&along(second)));
            stops.dedup();
        }
        stops
    }
}
