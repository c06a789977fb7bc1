//! The `bodies` key.

use serde::{Deserialize, Serialize};

use super::{FilePath, Matrix, Timed, Vector, one};

/// A wall, a machine part or a free rigid body.
#[derive(Debug, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub struct Body {
    /// The body's shape, where it is at the time `from`.
    pub shape: Shape,
    /// The name of the body's material.
    pub material: String,
    /// How the body moves.
    #[serde(default)]
    pub motion: Motion,
    /// The time at which the body appears, in s.
    #[serde(default)]
    pub from: f64,
    /// The time at which the body is removed, in s, if it ever is.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub until: Option<f64>,
    /// The names of the bodies that this one does not touch.
    #[serde(default)]
    pub passes: Vec<String>,
    /// The names of the materials whose particles pass through it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub lets_through: Vec<String>,
    /// Whether the body repeats with the periodic cell.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub repeats: bool,
    /// Whether a closed mesh is solid, so that sources keep out of it. By default that is judged for each source.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub solid: Option<bool>,
}

/// The shape of a body. Lengths are in m.
#[derive(Debug, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub enum Shape {
    /// A half-space.
    Plane {
        /// A point on the surface.
        point: Vector,
        /// The direction out of the solid, of any length.
        normal: Vector,
    },
    /// A solid box with edges along the axes.
    Box {
        /// The corner with the least coordinates.
        min: Vector,
        /// The corner with the greatest coordinates.
        max: Vector,
    },
    /// A solid ball.
    Sphere {
        /// The ball's centre.
        centre: Vector,
        /// The ball's radius.
        radius: f64,
    },
    /// A solid cylinder, or a tube.
    Cylinder {
        /// The centre of one end.
        from: Vector,
        /// The centre of the other end.
        to: Vector,
        /// The cylinder's radius.
        radius: f64,
        /// Whether it is a thin tube with open ends.
        #[serde(default)]
        hollow: bool,
    },
    /// A triangle mesh from a file, which is touched from both sides.
    #[non_exhaustive]
    Mesh {
        /// The STL or OBJ file.
        path: FilePath,
        /// The factor that turns the file's coordinates into metres.
        #[serde(default = "one")]
        scale: f64,
        /// The rotation vector by which the scaled mesh is turned about the origin, in rad.
        #[serde(default, skip_serializing_if = "is_zero")]
        turn: Vector,
        /// How far it is moved after that.
        #[serde(default, skip_serializing_if = "is_zero")]
        shift: Vector,
    },
    /// A triangle mesh that is written in the scene.
    Triangles {
        /// The vertices.
        points: Vec<Vector>,
        /// The indices in `points` of each triangle's corners.
        faces: Vec<[u32; 3]>,
    },
}

/// How a body moves.
#[derive(Debug, Default, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub enum Motion {
    /// The body stays where it is.
    #[default]
    Fixed,
    /// A prescribed right-handed rotation.
    #[non_exhaustive]
    Spin {
        /// A point on the axis.
        centre: Vector,
        /// The direction of the axis.
        axis: Vector,
        /// The angular speed, in rad/s.
        speed: Timed<f64>,
    },
    /// A prescribed translation.
    #[non_exhaustive]
    Slide {
        /// The body's velocity, in m/s.
        velocity: Timed<Vector>,
    },
    /// The surface moves while the shape stays in place, as on a conveyor.
    #[non_exhaustive]
    Belt {
        /// The velocity of the surface, in m/s.
        velocity: Timed<Vector>,
    },
    /// The surface runs round the shape at one speed, as a belt does round its pulleys.
    #[non_exhaustive]
    Conveyor {
        /// The speed, in m/s.
        speed: Timed<f64>,
        /// The direction of the pulleys' axes. A face moves along this times its outward normal.
        axis: Vector,
    },
    /// A displacement of `amplitude` × sin(2π `frequency` t + `phase`) along each axis.
    #[non_exhaustive]
    Vibrate {
        /// Half the stroke along each axis, in m.
        amplitude: Vector,
        /// The frequency, in Hz.
        frequency: f64,
        /// The phase along each axis, in rad.
        #[serde(default)]
        phase: Vector,
    },
    /// Several prescribed motions, each of which is carried by those after it.
    Both(Vec<Motion>),
    /// A prescribed pose over time: the shape is turned, and then shifted.
    #[non_exhaustive]
    Path {
        /// The point that the shape turns about. Only a path that turns needs it.
        #[serde(skip_serializing_if = "Option::is_none")]
        centre: Option<Vector>,
        /// The displacement, in m.
        #[serde(default)]
        shift: Timed<Vector>,
        /// The rotation vector, in rad.
        #[serde(default)]
        turn: Timed<Vector>,
    },
    /// A rigid body that is moved by gravity, contacts and joints.
    #[non_exhaustive]
    Free {
        /// The mass, in kg. By default it is the material's density times the volume.
        #[serde(skip_serializing_if = "Option::is_none")]
        mass: Option<f64>,
        /// The centre of mass. By default it follows from the shape.
        #[serde(skip_serializing_if = "Option::is_none")]
        centre: Option<Vector>,
        /// The inertia tensor about the centre of mass, in kg m². By default it follows from the shape and the mass.
        #[serde(skip_serializing_if = "Option::is_none")]
        inertia: Option<Matrix>,
        /// The initial velocity, in m/s.
        #[serde(default)]
        velocity: Vector,
        /// The initial angular velocity, in rad/s.
        #[serde(default)]
        spin: Vector,
    },
    /// A weightless wall that advances until it holds a force, and gives way when it is pushed harder.
    #[non_exhaustive]
    Press {
        /// The direction in which the wall advances.
        direction: Vector,
        /// The force that the wall holds, in N.
        force: Timed<f64>,
        /// The wall's greatest speed, in m/s. By default it follows from the particles' size and the step.
        #[serde(skip_serializing_if = "Option::is_none")]
        speed: Option<f64>,
    },
}

impl Motion {
    pub(crate) fn is_free(&self) -> bool {
        matches!(self, Self::Free { .. })
    }

    /// Whether forces decide where the body goes, so that its path is not known before the run.
    pub(crate) fn yields(&self) -> bool {
        matches!(self, Self::Free { .. } | Self::Press { .. })
    }
}

fn is_zero(vector: &Vector) -> bool {
    *vector == [0.0; 3]
}
