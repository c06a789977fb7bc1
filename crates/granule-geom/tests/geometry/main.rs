//! Geometry against brute force and closed forms.

mod abutments;
mod cells;
mod grids;
mod insides;
mod masses;
mod neighbours;
mod regions;
mod schedules;
mod shapes;
mod slivers;

use glam::DVec3;
use granule_geom::{Aabb, Mesh, Shape};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn config() -> ProptestConfig {
    ProptestConfig {
        cases: 64,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

fn vector(size: f64) -> impl Strategy<Value = DVec3> + Clone {
    [-size..size, -size..size, -size..size].prop_map(DVec3::from_array)
}

fn block(min: [f64; 3], max: [f64; 3]) -> Shape {
    Shape::Box {
        min: min.into(),
        max: max.into(),
    }
}

fn triangles(shape: &Shape) -> Vec<[DVec3; 3]> {
    shape.triangles(Aabb::EMPTY)
}

fn mesh(triangles: &[[DVec3; 3]]) -> Shape {
    Shape::Mesh(Mesh::new(triangles).unwrap())
}

/// Cuts each triangle into four, some number of times.
fn refined(mut triangles: Vec<[DVec3; 3]>, times: u32) -> Vec<[DVec3; 3]> {
    let quarters = |[a, b, c]: [DVec3; 3]| {
        let (ab, bc, ca) = (a.midpoint(b), b.midpoint(c), c.midpoint(a));
        [[a, ab, ca], [ab, b, bc], [ca, bc, c], [ab, bc, ca]]
    };
    for _ in 0..times {
        triangles = triangles.into_iter().flat_map(quarters).collect();
    }
    triangles
}
