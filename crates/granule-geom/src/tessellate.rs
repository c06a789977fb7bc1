//! Triangles for drawing.

use std::f64::consts::{PI, TAU};

use glam::DVec3;

use crate::{Aabb, Shape};

/// The number of straight sides with which a circle is drawn.
const SIDES: usize = 48;

impl Shape {
    /// Triangles for drawing the shape. A plane is cut to the rectangle around the projection of `view` onto it.
    pub fn triangles(&self, view: Aabb) -> Vec<[DVec3; 3]> {
        match *self {
            Self::Plane { point, normal } => {
                let normal = normal.normalize();
                let first = DVec3::AXES[normal.abs().min_position()]
                    .reject_from(normal)
                    .normalize();
                let second = normal.cross(first);
                let flat = |corner: DVec3| {
                    DVec3::new(first.dot(corner - point), second.dot(corner - point), 0.0)
                };
                let shadow = Aabb::around(view.corners().map(flat));
                grid(1, 1, |u, v| {
                    let place = shadow.min + shadow.size() * DVec3::new(u, v, 0.0);
                    point + first * place.x + second * place.y
                })
            }
            Self::Box { min, max } => {
                let corners = Aabb { min, max }.corners();
                let faces = [
                    [0, 2, 3, 1],
                    [4, 5, 7, 6],
                    [0, 1, 5, 4],
                    [2, 6, 7, 3],
                    [0, 4, 6, 2],
                    [1, 3, 7, 5],
                ];
                let triangles = faces.map(|face| halves(face.map(|index| corners[index])));
                triangles.concat()
            }
            Self::Sphere { centre, radius } => grid(SIDES, SIDES / 2, |u, v| {
                let ((sine, cosine), (ring, height)) =
                    (libm::sincos(TAU * u), libm::sincos(PI * v));
                centre + radius * DVec3::new(ring * cosine, ring * sine, -height)
            }),
            Self::Cylinder {
                from,
                to,
                radius,
                hollow,
            } => {
                let (first, second) = (to - from).normalize().any_orthonormal_pair();
                let spoke =
                    |u: f64| radius * (first * libm::cos(TAU * u) + second * libm::sin(TAU * u));
                let mut triangles = grid(SIDES, 1, |u, v| from.lerp(to, v) + spoke(u));
                if !hollow {
                    triangles.extend(grid(SIDES, 1, |u, v| from + spoke(u) * v));
                    triangles.extend(grid(SIDES, 1, |u, v| to + spoke(u) * (1.0 - v)));
                }
                triangles
            }
            Self::Mesh(ref mesh) => mesh.triangles().collect(),
        }
    }
}

fn halves([a, b, c, d]: [DVec3; 4]) -> [[DVec3; 3]; 2] {
    [[a, b, c], [a, c, d]]
}

/// Triangulates a parametric surface, whose two parameters run from 0 to 1.
fn grid(columns: usize, rows: usize, surface: impl Fn(f64, f64) -> DVec3) -> Vec<[DVec3; 3]> {
    let at = |(column, row): (usize, usize)| {
        surface(column as f64 / columns as f64, row as f64 / rows as f64)
    };
    let cells = (0..columns).flat_map(|column| (0..rows).map(move |row| (column, row)));
    cells
        .flat_map(|(u, v)| halves([(u, v), (u + 1, v), (u + 1, v + 1), (u, v + 1)].map(at)))
        .filter(|[a, b, c]| a != b && b != c && a != c)
        .collect()
}
