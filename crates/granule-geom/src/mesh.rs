//! Triangle meshes. No connectivity is needed, so exports with gaps, flipped or repeated triangles all work.

use std::fmt;
use std::sync::{Arc, OnceLock};

use glam::{DVec3, Vec3Swizzles};
use parry3d_f64::bounding_volume::Aabb as ParryAabb;
use parry3d_f64::partitioning::{Bvh, BvhBuildStrategy, BvhNode};
use parry3d_f64::query::{PointQuery, Ray, RayCast};
use parry3d_f64::shape::Triangle;

use crate::error::check_points;
use crate::mass::enclosed;
use crate::nearest::direction_and_length;
use crate::quick::larger;
use crate::weld::{Welded, by_edge};
use crate::{Aabb, GeomError, coplanar};

/// An arbitrary oblique direction, so that a line along it is unlikely to run along an edge or a face of a CAD part.
const OBLIQUE: DVec3 = DVec3::new(0.137, 0.291, 0.947);

/// A set of triangles with a search tree. Clones share the data.
#[derive(Clone)]
pub struct Mesh(Arc<Data>);

struct Data {
    /// What is searched for contacts. Flat faces may have fewer triangles here than they were given with.
    facets: Vec<Facet>,
    /// The triangles as they were given, if they are not those of the facets.
    given: Vec<[DVec3; 3]>,
    tree: Bvh,
    bounds: Aabb,
    /// The outward surface of the solid that it encloses, if it is closed. Finding that is costly, so it waits until it is needed.
    boundary: OnceLock<Option<Mesh>>,
}

struct Facet {
    corners: [DVec3; 3],
    normal: DVec3,
    /// For the edge from each corner, the unit vector that leaves the triangle within its plane.
    outward: [DVec3; 3],
}

impl Facet {
    fn new(corners: [DVec3; 3]) -> Option<Self> {
        let edges = [0, 1, 2].map(|index| corners[(index + 1) % 3] - corners[index]);
        let area = edges[0].cross(edges[1]);
        let squares = edges.map(DVec3::length_squared);
        let longest_squared = squares.into_iter().fold(0.0, f64::max);
        // The normal of a triangle thinner than this would be rounding noise.
        let normal = area
            .try_normalize()
            .filter(|_| area.length() > 1e-10 * longest_squared)?;
        Some(Self {
            corners,
            normal,
            outward: edges.map(|edge| edge.cross(normal).normalize()),
        })
    }

    /// A point's signed height over the triangle's plane, and its greatest signed distance outside any of the edges.
    #[inline(always)]
    fn height_and_overhang(&self, point: DVec3) -> (f64, f64) {
        let past = |edge: usize| self.outward[edge].dot(point - self.corners[edge]);
        (
            self.normal.dot(point - self.corners[0]),
            larger(larger(past(0), past(1)), past(2)),
        )
    }
}

impl Mesh {
    /// Builds a mesh, leaving out triangles that have no area.
    pub fn new(triangles: &[[DVec3; 3]]) -> Result<Self, GeomError> {
        check_points(triangles.as_flattened())?;
        let mut given = triangles.to_vec();
        given.retain(|&corners| Facet::new(corners).is_some());
        let searched = coplanar::merged(&given).unwrap_or_else(|| std::mem::take(&mut given));
        Self::of_facets(searched, given)
    }

    fn of_facets(searched: Vec<[DVec3; 3]>, given: Vec<[DVec3; 3]>) -> Result<Self, GeomError> {
        let facets: Vec<Facet> = searched.into_iter().filter_map(Facet::new).collect();
        if facets.is_empty() {
            return Err(GeomError::EmptyMesh);
        }
        let boxes = (facets.iter()).map(|facet| ParryAabb::from_points(facet.corners));
        let boxes = Vec::from_iter(boxes);
        let tree = Bvh::from_leaves(BvhBuildStrategy::Binned, &boxes);
        let bounds = Aabb::around(facets.iter().flat_map(|facet| facet.corners));
        Ok(Self(Arc::new(Data {
            facets,
            given,
            tree,
            bounds,
            boundary: OnceLock::new(),
        })))
    }

    /// The triangles, without those that had no area.
    pub fn triangles(&self) -> impl ExactSizeIterator<Item = [DVec3; 3]> {
        let Data { facets, given, .. } = &*self.0;
        (0..facets.len().max(given.len())).map(|index| {
            given
                .get(index)
                .copied()
                .unwrap_or_else(|| facets[index].corners)
        })
    }

    /// The same surface, in which flat faces that were finely divided have fewer triangles.
    pub fn plain_triangles(&self) -> impl ExactSizeIterator<Item = [DVec3; 3]> {
        self.0.facets.iter().map(|facet| facet.corners)
    }

    /// The smallest box around the mesh.
    pub fn bounds(&self) -> Aabb {
        self.0.bounds
    }

    /// Whether a point is inside any of the solids that the mesh encloses. A cavity is outside, and an open mesh has no inside.
    pub fn encloses(&self, point: DVec3) -> bool {
        let is_hemmed_in = |axis: DVec3| {
            [axis, -axis]
                .iter()
                .all(|&way| self.crossings(point, way).next().is_some())
        };
        if !(self.bounds().contains(point)
            && [OBLIQUE, OBLIQUE.zxy(), OBLIQUE.yzx()]
                .into_iter()
                .all(is_hemmed_in))
        {
            return false;
        }
        let boundary = self.0.boundary.get_or_init(|| {
            let triangles =
                Welded::ever_finer(self).find_map(|welded| enclosed::boundary(&welded))?;
            Self::of_facets(triangles, Vec::new()).ok()
        });
        // A ray from inside leaves a solid once more than it enters one.
        let leaves = |facet: &Facet| facet.normal.dot(OBLIQUE).signum();
        (boundary.as_ref())
            .is_some_and(|mesh| mesh.crossings(point, OBLIQUE).map(leaves).sum::<f64>() > 0.5)
    }

    /// The facets that a ray passes through.
    fn crossings(&self, from: DVec3, along: DVec3) -> impl Iterator<Item = &Facet> {
        let ray = Ray::new(from, along);
        let leaves =
            (self.0.tree).leaves(move |node| node.aabb().intersects_local_ray(&ray, f64::MAX));
        leaves
            .map(|index| &self.0.facets[index as usize])
            .filter(move |facet| {
                let distance = facet.normal.dot(facet.corners[0] - from) / facet.normal.dot(along);
                distance > 0.0
                    && distance.is_finite()
                    && facet.height_and_overhang(from + along * distance).1 <= 0.0
            })
    }

    /// The closed prism that this mesh sweeps out as it moves by `shift`. The mesh should be flat.
    pub fn extruded(&self, shift: DVec3) -> Result<Self, GeomError> {
        let (welded, mut triangles) = (Welded::new(self), Vec::new());
        let place = |vertex: usize| welded.origin + welded.vertices[vertex];
        for corners in welded.triangles.iter().map(|corners| corners.map(place)) {
            triangles.extend([corners, corners.map(|corner| corner + shift)]);
        }
        for rim in by_edge(&welded.half_edges()).filter(|edge| edge.len() == 1) {
            let [from, to] = rim[0].ends.map(place);
            triangles.extend([[from, to, to + shift], [from, to + shift, from + shift]]);
        }
        Self::new(&triangles)
    }

    pub(crate) fn triangles_near(&self, point: DVec3, reach: f64) -> impl Iterator<Item = u32> {
        let is_near = move |node: &BvhNode| {
            let nearest = point.clamp(node.mins(), node.maxs());
            nearest.distance_squared(point) <= reach * reach
        };
        let leaves = self.0.tree.leaves(is_near);
        leaves.filter(move |&index| !self.is_beyond(index, point, reach))
    }

    /// A quick test that is true only of triangles farther than `reach`.
    #[inline(always)]
    pub(crate) fn is_beyond(&self, index: u32, point: DVec3, reach: f64) -> bool {
        let facet = &self.0.facets[index as usize];
        if facet.normal.dot(point - facet.corners[0]).abs() > reach {
            return true;
        }
        let (height, past_edge) = facet.height_and_overhang(point);
        let aside = larger(past_edge, 0.0);
        height * height + aside * aside > reach * reach
    }

    pub(crate) fn normal(&self, index: u32) -> DVec3 {
        self.0.facets[index as usize].normal
    }

    /// Whether a point is straight above or below a triangle.
    pub(crate) fn is_under(&self, index: u32, point: DVec3) -> bool {
        self.0.facets[index as usize].height_and_overhang(point).1 <= 0.0
    }

    /// The direction and distance from a triangle's nearest point to `point`.
    pub(crate) fn nearest(&self, index: u32, point: DVec3) -> (DVec3, f64) {
        let facet = &self.0.facets[index as usize];
        let (height, past_edge) = facet.height_and_overhang(point);
        if past_edge <= 0.0 {
            return (facet.normal * height.signum(), height.abs());
        }
        let [a, b, c] = facet.corners;
        let projection = Triangle::new(a, b, c).project_local_point(point, true);
        direction_and_length(point - projection.point, facet.normal)
    }
}

impl fmt::Debug for Mesh {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Mesh({} triangles)", self.triangles().len())
    }
}
