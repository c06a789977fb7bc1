//! The solid that a mesh encloses.
//!
//! The winding in a file cannot be trusted, and solids that touch share edges and faces. Each triangle is therefore
//! given two sides, and around every edge the sides that face the same wedge of space are joined. Each connected part
//! then has one outer surface, already oriented, and its internal walls drop out.

use std::collections::BTreeMap;
use std::f64::consts::PI;

use glam::DVec3;

use super::MassProperties;
use super::moments::Moments;
use crate::Aabb;
use crate::disjoint_sets::DisjointSets;
use crate::weld::{HalfEdge, Welded, by_edge};

/// The outer surface of one connected part, wound anticlockwise.
struct Hull {
    triangles: Vec<[DVec3; 3]>,
    bounds: Aabb,
    moments: Moments,
}

pub(super) fn solid(mesh: &Welded) -> Option<MassProperties> {
    let mut moments = Moments::ZERO;
    for (hull, is_cavity) in hulls(mesh)? {
        moments.add(hull.moments, if is_cavity { -1.0 } else { 1.0 });
    }
    (moments.mass > 0.0).then(|| moments.properties(mesh.origin))
}

/// The triangles of every hull, each wound anticlockwise as seen from outside the solid, unless the mesh is open.
pub(crate) fn boundary(mesh: &Welded) -> Option<Vec<[DVec3; 3]>> {
    let wound = hulls(mesh)?.into_iter().flat_map(|(hull, is_cavity)| {
        let turned = move |[a, b, c]: [DVec3; 3]| if is_cavity { [a, c, b] } else { [a, b, c] };
        (hull.triangles.into_iter())
            .map(move |corners| turned(corners).map(|corner| corner + mesh.origin))
    });
    Some(Vec::from_iter(wound)).filter(|triangles| !triangles.is_empty())
}

/// The hull of each connected part, and whether it is that of a cavity.
fn hulls(mesh: &Welded) -> Option<Vec<(Hull, bool)>> {
    let hulls: Vec<Hull> = surfaces(mesh)?
        .filter_map(|surface| Hull::new(surface, mesh.tolerance))
        .collect();
    let depth = |hull: &Hull| {
        (hulls
            .iter()
            .filter(|outer| outer.encloses(hull, mesh.tolerance)))
        .count()
    };
    let are_cavities = Vec::from_iter(hulls.iter().map(|hull| depth(hull) % 2 == 1));
    Some(hulls.into_iter().zip(are_cavities).collect())
}

/// The surfaces that bound each region of space, facing into it. Returns `None` if the mesh has an open edge.
fn surfaces(mesh: &Welded) -> Option<impl Iterator<Item = Vec<[DVec3; 3]>>> {
    // The front of triangle `t` is side `2t`, and its back is side `2t + 1`.
    let side = |half_edge: &HalfEdge, ahead: bool| {
        2 * half_edge.triangle + usize::from(half_edge.forward != ahead)
    };
    let mut sides = DisjointSets::new(2 * mesh.triangles.len());
    for edge in by_edge(&mesh.half_edges()) {
        if edge.len() == 1 {
            return None;
        }
        let [from, to] = edge[0].ends.map(|end| mesh.vertices[end]);
        let first = mesh.inward(&edge[0]);
        let second = (to - from).normalize().cross(first);
        let angle = |inward: DVec3| libm::atan2(inward.dot(second), inward.dot(first));
        let with_angle = |half_edge| (angle(mesh.inward(half_edge)), half_edge);
        let mut fan = Vec::from_iter(edge.iter().map(with_angle));
        fan.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (index, (_, half_edge)) in fan.iter().enumerate() {
            let next = fan[(index + 1) % fan.len()].1;
            sides.join(side(half_edge, true), side(next, false));
        }
    }
    let mut surfaces = BTreeMap::<usize, Vec<_>>::new();
    for triangle in 0..mesh.triangles.len() {
        let [a, b, c] = mesh.corners(triangle);
        for (side, corners) in [[a, b, c], [a, c, b]].into_iter().enumerate() {
            let surface = sides.find(2 * triangle + side);
            surfaces.entry(surface).or_default().push(corners);
        }
    }
    Some(surfaces.into_values())
}

impl Hull {
    /// Returns `None` unless the surface faces outward and encloses a solid thicker than the tolerance.
    fn new(triangles: Vec<[DVec3; 3]>, tolerance: f64) -> Option<Self> {
        let (mut moments, mut area) = (Moments::ZERO, 0.0);
        let apex = triangles[0][0];
        for &[a, b, c] in &triangles {
            let normal = (b - a).cross(c - a);
            let six_times = Moments::of_simplex([apex, a, b, c], normal.dot(a - apex));
            moments.add(six_times, 1.0 / 6.0);
            area += 0.5 * normal.length();
        }
        let bounds = Aabb::around(triangles.iter().flatten().copied());
        (moments.mass > 0.25 * area * tolerance).then_some(Self {
            triangles,
            bounds,
            moments,
        })
    }

    /// Whether another hull is inside this one, judged by its outermost triangles along each axis.
    fn encloses(&self, other: &Self, tolerance: f64) -> bool {
        let room = self.bounds.grown(tolerance);
        let is_inside = |direction: DVec3| {
            let height = |[a, b, c]: &[DVec3; 3]| direction.dot(a + b + c);
            let outermost = (other.triangles.iter()).max_by(|a, b| height(a).total_cmp(&height(b)));
            // The test point is just under the other's surface, because that surface may coincide with this one.
            outermost.is_some_and(|&[a, b, c]| {
                let outward = (b - a).cross(c - a).normalize_or_zero();
                self.contains((a + b + c) / 3.0 - outward * tolerance)
            })
        };
        other.moments.mass < self.moments.mass
            && room.contains(other.bounds.min)
            && room.contains(other.bounds.max)
            && (DVec3::AXES.into_iter()).all(|axis| is_inside(axis) && is_inside(-axis))
    }

    /// Whether a point is inside, by the solid angle that the surface subtends. Unlike a ray, that cannot graze an
    /// edge.
    fn contains(&self, point: DVec3) -> bool {
        let half_angle = |corners: &[DVec3; 3]| {
            let [a, b, c] = corners.map(|corner| (corner - point).normalize_or_zero());
            libm::atan2(a.dot(b.cross(c)), 1.0 + a.dot(b) + b.dot(c) + c.dot(a))
        };
        self.triangles.iter().map(half_angle).sum::<f64>() > PI
    }
}
