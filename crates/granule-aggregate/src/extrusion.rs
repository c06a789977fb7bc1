//! How far a ball can slide along a mesh before the mesh's cross-section changes.
//!
//! A troughed belt or a skirt is the same all along the direction of travel. A merged particle that is carried past it then needs
//! no test until it nears an end, or a triangle that lies across that direction.

use glam::{DQuat, DVec3};
use granule_geom::{Aabb, BoxTree, Mesh};
use rustc_hash::FxHashMap;

/// A triangle or an edge lies along the direction if it leans from it by less than this angle, in rad.
const PARALLEL: f64 = 1e-3;

#[derive(Debug)]
pub(crate) struct Extrusion {
    /// The direction of travel, as a unit vector in the mesh's coordinates.
    pub direction: DVec3,
    /// The rotation that takes the direction to the x axis.
    to_axes: DQuat,
    /// The boxes, in those axes, of the triangles and open edges that lie across the direction.
    changes: Vec<Aabb>,
    /// The same boxes, seen along the direction.
    outlines: BoxTree,
    /// The greatest angle by which any other triangle or open edge leans from the direction.
    lean: f64,
}

impl Extrusion {
    pub fn new(mesh: &Mesh, direction: DVec3) -> Self {
        let to_axes = DQuat::from_rotation_arc(direction, DVec3::X);
        let (mut changes, mut lean) = (Vec::new(), 0.0_f64);
        let mut note = |angle: f64, corners: &[DVec3]| match angle < PARALLEL {
            true => lean = lean.max(angle),
            false => changes.push(Aabb::around(corners.iter().map(|&corner| to_axes * corner))),
        };
        // For each edge, the sum of the unit vectors that lead from it into its triangles. It is zero where the surface goes on.
        let mut edges = FxHashMap::<[[u64; 3]; 2], ([DVec3; 2], DVec3)>::default();
        for corners @ [a, b, c] in mesh.triangles() {
            let normal = (b - a).cross(c - a).normalize();
            note(normal.dot(direction).abs(), &corners);
            for ends in [[a, b], [b, c], [c, a]] {
                // Adding zero turns -0 into 0.
                let mut key = ends.map(|end| (end + DVec3::ZERO).to_array().map(f64::to_bits));
                key.sort_unstable();
                let inward = normal.cross(ends[1] - ends[0]).normalize();
                edges.entry(key).or_insert((ends, DVec3::ZERO)).1 += inward;
            }
        }
        for (ends, inward) in edges.into_values() {
            if inward.length() > 10.0 * PARALLEL {
                note(
                    (ends[1] - ends[0]).normalize().cross(direction).length(),
                    &ends,
                );
            }
        }
        let outline = |change: &Aabb| {
            Some(Aabb::around(
                [change.min, change.max].map(|corner| corner.with_x(0.0)),
            ))
        };
        Self {
            direction,
            to_axes,
            outlines: BoxTree::new(changes.iter().map(outline)),
            changes,
            lean,
        }
    }

    /// The distance over which all of the mesh that is within `reach` of a travelling point stays the same, to within `drift`.
    pub fn unchanged_travel(&self, point: DVec3, reach: f64, drift: f64) -> f64 {
        let (point, mut found) = (self.to_axes * point, Vec::new());
        let in_line = self
            .outlines
            .near(point.with_x(0.0), reach, &mut found)
            .iter();
        let ahead = (in_line.map(|&index| self.changes[index]))
            .filter(|change| change.max.x > point.x - reach);
        ahead
            .fold(drift / self.lean, |least, change| {
                least.min(change.min.x - reach - point.x)
            })
            .max(0.0)
    }
}

#[cfg(test)]
mod tests {
    use glam::dvec3;
    use granule_geom::Shape;
    use proptest::prelude::*;

    use super::*;

    /// A trough along x from 0 to 10, in which the floor of one piece is missing and a plate stands across another.
    fn trough(turn: DQuat) -> Mesh {
        let section = [
            dvec3(0.0, -2.0, 1.0),
            dvec3(0.0, -1.0, 0.0),
            dvec3(0.0, 1.0, 0.0),
            dvec3(0.0, 2.0, 1.0),
        ];
        let mut triangles = vec![[
            dvec3(8.5, 0.5, 0.1),
            dvec3(8.5, 2.0, 0.1),
            dvec3(8.5, 2.0, 2.0),
        ]];
        for (piece, side) in (0..10).flat_map(|piece| (0..3).map(move |side| (piece, side))) {
            let at = |along: i32, across: usize| {
                section[side + across] + DVec3::X * f64::from(piece + along)
            };
            if (piece, side) != (5, 1) {
                triangles.extend([
                    [at(0, 0), at(1, 0), at(1, 1)],
                    [at(0, 0), at(0, 1), at(1, 1)],
                ]);
            }
        }
        Mesh::new(&Vec::from_iter(
            triangles
                .iter()
                .map(|corners| corners.map(|corner| turn * corner)),
        ))
        .unwrap()
    }

    #[test]
    fn a_ball_slides_past_joints_up_to_a_hole_or_an_end() {
        let extrusion = Extrusion::new(&trough(DQuat::IDENTITY), DVec3::X);
        let travel = |y: f64, z: f64| extrusion.unchanged_travel(dvec3(1.0, y, z), 0.1, 1e-4);
        assert!((travel(0.0, 0.09) - 3.9).abs() < 1e-9);
        assert!((travel(-1.5, 0.6) - 8.9).abs() < 1e-9);
        assert_eq!(travel(0.0, 5.0), f64::INFINITY);
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 200, rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn the_distance_to_the_mesh_stays_the_same_over_the_travel(
            start in (-1.0..11.0, -2.2..2.2, -0.3..1.2), turn in prop::array::uniform3(-2.0..2.0), share in 0.0..1.0_f64,
        ) {
            let turn = DQuat::from_scaled_axis(turn.into());
            let (mesh, start, direction) = (trough(turn), turn * DVec3::from(start), turn * DVec3::X);
            let travel = Extrusion::new(&mesh, direction).unchanged_travel(start, 0.4, 1e-6).min(20.0);
            let distance = |point| Shape::Mesh(mesh.clone()).touches(point, 0.4).first().map_or(0.4, |touch| touch.distance);
            prop_assert!((distance(start) - distance(start + direction * travel * share)).abs() < 2e-6);
        }
    }
}
