//! The connectivity of a mesh, recovered from its coordinates.

use glam::DVec3;

use crate::disjoint_sets::DisjointSets;
use crate::{Mesh, MovingSphere, close_pairs};

/// Vertices closer than this fraction of the mesh's size are merged. It is ten times the rounding of an `f32`.
const WELD_TOLERANCE: f64 = 1e-6;

/// The fractions to try in turn for a mesh whose detail is finer than that. Merging the two faces of a thin fin leaves
/// one sheet, with an open edge.
const FINER_TOLERANCES: [f64; 4] = [1e-7, 1e-8, 1e-10, 1e-12];

/// A mesh whose triangles share vertices, with none repeated.
pub(crate) struct Welded {
    /// The middle of the mesh. Vertices are relative to it, so that their products lose no precision far from the
    /// origin.
    pub(crate) origin: DVec3,
    pub(crate) vertices: Vec<DVec3>,
    /// Each triangle's vertex indices, in ascending order, so that nothing depends on the order or winding in the file.
    pub(crate) triangles: Vec<[usize; 3]>,
    pub(crate) tolerance: f64,
    /// Whether any vertices were merged that were not equal.
    has_merged: bool,
}

/// One edge of one triangle. Triangles that share an edge each have a half-edge with the same ends.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct HalfEdge {
    /// The vertices, in ascending order.
    pub(crate) ends: [usize; 2],
    pub(crate) triangle: usize,
    /// Whether the triangle's winding runs from the first end to the second.
    pub(crate) forward: bool,
}

impl HalfEdge {
    fn new(from: usize, to: usize, triangle: usize) -> Self {
        Self {
            ends: [from.min(to), from.max(to)],
            triangle,
            forward: from < to,
        }
    }
}

/// Groups sorted half-edges by the edge that they lie on.
pub(crate) fn by_edge(half_edges: &[HalfEdge]) -> impl Iterator<Item = &[HalfEdge]> {
    half_edges.chunk_by(|first, second| first.ends == second.ends)
}

impl Welded {
    pub(crate) fn new(mesh: &Mesh) -> Self {
        Self::within(mesh, WELD_TOLERANCE)
    }

    /// The mesh welded ever more finely, for as long as that can make a difference.
    pub(crate) fn ever_finer(mesh: &Mesh) -> impl Iterator<Item = Self> {
        let mut can_differ = true;
        let tolerances = [WELD_TOLERANCE].into_iter().chain(FINER_TOLERANCES);
        tolerances.map_while(move |fraction| {
            let welded = can_differ.then(|| Self::within(mesh, fraction))?;
            can_differ = welded.has_merged;
            Some(welded)
        })
    }

    fn within(mesh: &Mesh, fraction: f64) -> Self {
        let origin = mesh.bounds().centre();
        let rounding = 4.0 * f64::EPSILON * origin.abs().max_element();
        let tolerance = fraction * mesh.bounds().size().max_element() + rounding;
        let key = |point: &DVec3| point.to_array().map(f64::to_bits);
        let corners = mesh.triangles().flatten();
        let mut vertices = Vec::from_iter(corners.map(|corner| corner - origin));
        vertices.sort_unstable_by_key(key);
        vertices.dedup_by_key(|vertex| key(vertex));

        let sphere = |&vertex: &DVec3| MovingSphere::at_rest(vertex, 0.5 * tolerance);
        let spheres = Vec::from_iter(vertices.iter().map(sphere));
        let mut same = DisjointSets::new(vertices.len());
        let mut has_merged = false;
        for [first, second] in close_pairs(&spheres) {
            has_merged = true;
            same.join(first as usize, second as usize);
        }
        let mut index_of = |corner: DVec3| {
            let wanted = key(&(corner - origin));
            same.find(vertices.partition_point(|vertex| key(vertex) < wanted))
        };
        let mut triangles = Vec::from_iter(mesh.triangles().map(|corners| {
            let mut triangle = corners.map(&mut index_of);
            triangle.sort_unstable();
            triangle
        }));
        triangles.retain(|[a, b, c]| a != b && b != c);
        triangles.sort_unstable();
        triangles.dedup();
        Self {
            origin,
            vertices,
            triangles,
            tolerance,
            has_merged,
        }
    }

    pub(crate) fn corners(&self, triangle: usize) -> [DVec3; 3] {
        self.triangles[triangle].map(|index| self.vertices[index])
    }

    /// The unit direction from an edge into its triangle, perpendicular to the edge.
    pub(crate) fn inward(&self, half_edge: &HalfEdge) -> DVec3 {
        let [a, b, c] = self.corners(half_edge.triangle);
        let [from, to] = half_edge.ends.map(|end| self.vertices[end]);
        let inward = (b - a).cross(c - a).cross(to - from).normalize_or_zero();
        if half_edge.forward { inward } else { -inward }
    }

    /// All half-edges, sorted. An edge that only one triangle has is split at the ends of other such edges that lie on
    /// it. That closes a T-junction, where one long triangle meets two short ones.
    pub(crate) fn half_edges(&self) -> Vec<HalfEdge> {
        let mut whole = Vec::with_capacity(3 * self.triangles.len());
        for (triangle, &[a, b, c]) in self.triangles.iter().enumerate() {
            whole.extend(
                [(a, b), (b, c), (c, a)].map(|(from, to)| HalfEdge::new(from, to, triangle)),
            );
        }
        whole.sort_unstable();
        let (mut half_edges, mut unshared) = (Vec::new(), Vec::new());
        for edge in by_edge(&whole) {
            match edge {
                [half_edge] => unshared.push(*half_edge),
                _ => half_edges.extend(edge),
            }
        }
        for (half_edge, splits) in unshared.iter().zip(self.splits(&unshared)) {
            half_edges.extend(splits.windows(2).map(|pair| match half_edge.forward {
                true => HalfEdge::new(pair[0], pair[1], half_edge.triangle),
                false => HalfEdge::new(pair[1], pair[0], half_edge.triangle),
            }));
        }
        half_edges.sort_unstable();
        half_edges
    }

    /// For each unshared edge, its own ends and those of other unshared edges that lie on it, in order along it.
    fn splits(&self, unshared: &[HalfEdge]) -> Vec<Vec<usize>> {
        let ends = |half_edge: &HalfEdge| half_edge.ends.map(|end| self.vertices[end]);
        let around = |[from, to]: [DVec3; 2]| {
            MovingSphere::at_rest(from.midpoint(to), 0.5 * from.distance(to))
        };
        let spheres: Vec<_> = unshared.iter().map(ends).map(around).collect();
        let mut splits = Vec::from_iter(unshared.iter().map(|half_edge| half_edge.ends.to_vec()));
        for pair in close_pairs(&spheres) {
            let [first, second] = pair.map(|index| index as usize);
            for (edge, other) in [(first, second), (second, first)] {
                let [from, to] = ends(&unshared[edge]);
                let is_on = |&vertex: &usize| {
                    let offset = self.vertices[vertex] - from;
                    offset.dot(self.vertices[vertex] - to) < 0.0
                        && offset.reject_from(to - from).length() <= self.tolerance
                        && !self.triangles[unshared[edge].triangle].contains(&vertex)
                };
                splits[edge].extend(unshared[other].ends.into_iter().filter(is_on));
            }
        }
        for (half_edge, splits) in unshared.iter().zip(&mut splits) {
            let along = |vertex: usize| self.vertices[vertex].distance_squared(ends(half_edge)[0]);
            splits.sort_by(|&first, &second| along(first).total_cmp(&along(second)));
            splits.dedup();
        }
        splits
    }
}
