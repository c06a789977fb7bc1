//! Covering the flat faces of a mesh with fewer triangles, so that a finely divided plate costs what a plain one does.
//!
//! A vertex is moved on to a neighbour wherever that leaves the surface as it was: within a face, and along a straight crease or rim.

use glam::DVec3;

use crate::Aabb;

/// A surface is as it was if it has moved by less than this share of the mesh's size. That is a few roundings of an `f32`.
const TOLERANCE: f64 = 3e-7;

/// No new triangle is thinner than this many tolerances, so that its plane is well known.
const THINNEST: f64 = 100.0;

struct Network {
    vertices: Vec<DVec3>,
    /// A triangle that has been removed is absent.
    triangles: Vec<Option<[u32; 3]>>,
    /// The triangles around each vertex.
    fans: Vec<Vec<u32>>,
    tolerance: f64,
}

/// The same surface in at most half as many triangles, if there is such a one.
pub(crate) fn merged(triangles: &[[DVec3; 3]]) -> Option<Vec<[DVec3; 3]>> {
    let mut network = Network::new(triangles);
    let mut waiting = Vec::from_iter(0..network.vertices.len() as u32);
    let mut is_changed = vec![false; waiting.len()];
    while !waiting.is_empty() {
        // A vertex whose neighbour has moved waits for the next round, so that triangles grow evenly.
        let mut changed = Vec::new();
        for vertex in waiting {
            if !is_changed[vertex as usize] {
                let neighbours = network.remove(vertex).into_iter();
                changed
                    .extend(neighbours.filter(|&other| {
                        !std::mem::replace(&mut is_changed[other as usize], true)
                    }));
            }
        }
        changed
            .iter()
            .for_each(|&vertex| is_changed[vertex as usize] = false);
        waiting = changed;
    }
    let left = network.triangles.iter().flatten();
    (2 * left.clone().count() <= triangles.len())
        .then(|| left.map(|&triangle| network.corners(triangle)).collect())
}

impl Network {
    fn new(given: &[[DVec3; 3]]) -> Self {
        let key = |point: &DVec3| (*point + 0.0).to_array().map(f64::to_bits);
        let mut vertices = given.as_flattened().to_vec();
        vertices.sort_unstable_by_key(key);
        vertices.dedup_by_key(|vertex| key(vertex));
        vertices.shrink_to_fit();
        let number =
            |corner: DVec3| vertices.partition_point(|vertex| key(vertex) < key(&corner)) as u32;
        let triangles = Vec::from_iter(given.iter().map(|corners| Some(corners.map(number))));
        let mut fans = vec![Vec::new(); vertices.len()];
        for (index, triangle) in (0..).zip(triangles.iter().flatten()) {
            triangle
                .iter()
                .for_each(|&vertex| fans[vertex as usize].push(index));
        }
        let tolerance = TOLERANCE * Aabb::around(vertices.iter().copied()).size().length();
        Self {
            vertices,
            triangles,
            fans,
            tolerance,
        }
    }

    fn corners(&self, triangle: [u32; 3]) -> [DVec3; 3] {
        triangle.map(|vertex| self.vertices[vertex as usize])
    }

    fn fan(&self, vertex: u32) -> impl Iterator<Item = [u32; 3]> {
        self.fans[vertex as usize]
            .iter()
            .filter_map(|&index| self.triangles[index as usize])
    }

    /// Moves a vertex on to the nearest neighbour that can take it. Returns its neighbours, or none if it had to stay.
    fn remove(&mut self, vertex: u32) -> Vec<u32> {
        let mut neighbours =
            Vec::from_iter(self.fan(vertex).flatten().filter(|&other| other != vertex));
        let distance = |other: u32| {
            self.vertices[other as usize].distance_squared(self.vertices[vertex as usize])
        };
        neighbours.sort_unstable_by(|&a, &b| distance(a).total_cmp(&distance(b)).then(a.cmp(&b)));
        // An edge that has only one triangle is on a rim.
        let rim = Vec::from_iter(
            neighbours
                .chunk_by(u32::eq)
                .filter(|edge| edge.len() == 1)
                .map(|edge| edge[0]),
        );
        neighbours.dedup();
        let Some(&target) = neighbours.iter().find(|&&target| {
            self.keeps_rim(vertex, target, &rim) && self.keeps_surface(vertex, target)
        }) else {
            return Vec::new();
        };
        for index in std::mem::take(&mut self.fans[vertex as usize]) {
            let triangle = &mut self.triangles[index as usize];
            *triangle = triangle
                .filter(|corners| !corners.contains(&target))
                .map(|corners| moved(corners, vertex, target));
            self.fans[target as usize].push(index);
        }
        for &other in &neighbours {
            self.fans[other as usize].retain(|&index| self.triangles[index as usize].is_some());
        }
        neighbours
    }

    /// Whether a vertex lies on the way from a `target` to each of its other neighbours along a rim.
    fn keeps_rim(&self, vertex: u32, target: u32, rim: &[u32]) -> bool {
        rim.iter().filter(|&&other| other != target).all(|&other| {
            let [own, from, to] = self.corners([vertex, target, other]);
            (own - from).reject_from(to - from).length() <= self.tolerance
        })
    }

    /// Whether the triangles around a vertex keep their planes and their total area when it moves to a `target`.
    fn keeps_surface(&self, vertex: u32, target: u32) -> bool {
        let doubled_area = |[a, b, c]: [DVec3; 3]| (b - a).cross(c - a);
        let (shift, mut gained) = (
            self.vertices[target as usize] - self.vertices[vertex as usize],
            0.0,
        );
        for triangle in self.fan(vertex) {
            let before = doubled_area(self.corners(triangle));
            gained -= before.length();
            if !triangle.contains(&target) {
                let corners = self.corners(moved(triangle, vertex, target));
                let (normal, area) = doubled_area(corners).normalize_and_length();
                let is_thin =
                    area < THINNEST * self.tolerance * Aabb::around(corners).size().length();
                if is_thin || normal.dot(shift).abs() > self.tolerance || normal.dot(before) <= 0.0
                {
                    return false;
                }
                gained += area;
            }
        }
        f64::abs(gained) <= 2.0 * self.tolerance * shift.length()
    }
}

fn moved(triangle: [u32; 3], vertex: u32, target: u32) -> [u32; 3] {
    triangle.map(|own| if own == vertex { target } else { own })
}

#[cfg(test)]
mod tests {
    use glam::DQuat;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::{Mesh, Shape};

    /// The squares of a grid that pass a test, each as two triangles on a surface.
    fn sheet(
        count: u32,
        is_there: impl Fn(u32, u32) -> bool,
        at: impl Fn(f64, f64) -> DVec3,
    ) -> Vec<[DVec3; 3]> {
        let squares = (0..count).flat_map(|x| (0..count).map(move |y| (x, y)));
        let halves = |(x, y): (u32, u32)| {
            let corner = |(x, y)| {
                at(
                    f64::from(x) / f64::from(count),
                    f64::from(y) / f64::from(count),
                )
            };
            let [a, b, c, d] = [(x, y), (x + 1, y), (x + 1, y + 1), (x, y + 1)].map(corner);
            [[a, b, c], [a, d, c]]
        };
        squares
            .filter(|&(x, y)| is_there(x, y))
            .flat_map(halves)
            .collect()
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 16, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn a_bent_plate_with_a_hole_keeps_its_distance_from_every_point(
            turn in [-3.0..3.0, -3.0..3.0, -3.0..3.0],
            bend in 0.0..2.0,
            points in proptest::collection::vec([-0.2..1.2, -0.2..1.2, -0.1..0.4], 40),
        ) {
            let turn = DQuat::from_scaled_axis(turn.into());
            let has_no_hole = |x, y| !((4..9).contains(&x) && (6..20).contains(&y));
            let at = |x: f64, y: f64| (turn * DVec3::new(x, y, bend * (x - 0.5).max(0.0))).as_vec3().as_dvec3();
            let given = sheet(24, has_no_hole, at);
            prop_assert!(merged(&given).unwrap().len() < given.len() / 20);
            let shape = Shape::Mesh(Mesh::new(&given).unwrap());
            let each = Vec::from_iter(given.iter().map(|triangle| Mesh::new(&[*triangle]).unwrap()));
            for point in points.into_iter().map(|point| turn * DVec3::from(point)) {
                let nearest = each.iter().map(|one| one.nearest(0, point).1).fold(f64::INFINITY, f64::min);
                prop_assert!((shape.touches(point, 9.0)[0].distance - nearest).abs() < 3e-6);
            }
        }
    }

    #[test]
    fn a_gentle_dome_is_left_alone() {
        let dome = |x: f64, y: f64| DVec3::new(x, y, 0.01 * (x * x + y * y));
        assert!(merged(&sheet(30, |_, _| true, dome)).is_none());
    }
}
