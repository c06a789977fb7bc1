//! The `clumps` and `clump_meshes` keys, and the clumps that are built in.

use serde::{Deserialize, Serialize};

use super::{FilePath, Vector};

/// One sphere of a clump's template, in any unit of length.
#[derive(Debug, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub struct Member {
    /// The sphere's centre.
    pub position: Vector,
    /// The sphere's diameter.
    pub diameter: f64,
}

/// A clump's template that is fitted to the closed mesh of a stone.
#[derive(Debug, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub struct ClumpMesh {
    /// The STL or OBJ file, in any unit of length.
    pub path: FilePath,
    /// The greatest number of spheres.
    #[serde(default = "eight")]
    pub spheres: u32,
}

fn eight() -> u32 {
    8
}

/// The templates that a source may name without defining them. Each has the centres of its spheres, whose diameter is 1.
pub const BUILT_IN_CLUMPS: &[(&str, &[Vector])] = &[
    ("peanut", &[[0.0; 3], [0.6, 0.0, 0.0]]),
    (
        "rod",
        &[
            [0.0; 3],
            [0.67, 0.0, 0.0],
            [1.34, 0.0, 0.0],
            [2.01, 0.0, 0.0],
        ],
    ),
    ("triangle", &[[0.0; 3], [0.6, 0.0, 0.0], [0.3, 0.52, 0.0]]),
    (
        "tetrahedron",
        &[
            [0.0; 3],
            [0.45, 0.45, 0.0],
            [0.45, 0.0, 0.45],
            [0.0, 0.45, 0.45],
        ],
    ),
    (
        "slab",
        &[
            [0.0; 3],
            [0.7, 0.0, 0.0],
            [1.4, 0.0, 0.0],
            [0.0, 0.7, 0.0],
            [0.7, 0.7, 0.0],
            [1.4, 0.7, 0.0],
        ],
    ),
];
