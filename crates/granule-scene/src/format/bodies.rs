//! The `bodies` key.

use serde::{Deserialize, Serialize};

use super::{FilePath, Matrix, Timed, Vector, one};

#[derive(Debug, PartialEq, Deserialize, Serialize)]
pub(crate) struct Body {
    pub shape: Shape,
    pub material: String,
    #[serde(default)]
    pub motion: Motion,
    #[serde(default)]
    pub from: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub until: Option<f64>,
    #[serde(default)]
    pub passes: Vec<String>,
}

#[derive(Debug, PartialEq, Deserialize, Serialize)]
pub(crate) enum Shape {
    Plane {
        point: Vector,
        normal: Vector,
    },
    Box {
        min: Vector,
        max: Vector,
    },
    Sphere {
        centre: Vector,
        radius: f64,
    },
    Cylinder {
        from: Vector,
        to: Vector,
        radius: f64,
        #[serde(default)]
        hollow: bool,
    },
    Mesh {
        path: FilePath,
        #[serde(default = "one")]
        scale: f64,
    },
    Triangles {
        points: Vec<Vector>,
        faces: Vec<[u32; 3]>,
    },
}

#[derive(Debug, Default, PartialEq, Deserialize, Serialize)]
pub(crate) enum Motion {
    #[default]
    Fixed,
    Spin {
        centre: Vector,
        axis: Vector,
        speed: Timed<f64>,
    },
    Slide {
        velocity: Timed<Vector>,
    },
    Belt {
        velocity: Timed<Vector>,
    },
    Path {
        #[serde(skip_serializing_if = "Option::is_none")]
        centre: Option<Vector>,
        #[serde(default)]
        shift: Timed<Vector>,
        #[serde(default)]
        turn: Timed<Vector>,
    },
    Free {
        #[serde(skip_serializing_if = "Option::is_none")]
        mass: Option<f64>,
        #[serde(skip_serializing_if = "Option::is_none")]
        centre: Option<Vector>,
        #[serde(skip_serializing_if = "Option::is_none")]
        inertia: Option<Matrix>,
        #[serde(default)]
        velocity: Vector,
        #[serde(default)]
        spin: Vector,
    },
    Press {
        direction: Vector,
        force: Timed<f64>,
        #[serde(skip_serializing_if = "Option::is_none")]
        speed: Option<f64>,
    },
}

impl Motion {
    pub fn is_free(&self) -> bool {
        matches!(self, Self::Free { .. })
    }

    /// Whether only the run can tell where the body goes.
    pub fn yields(&self) -> bool {
        matches!(self, Self::Free { .. } | Self::Press { .. })
    }
}
