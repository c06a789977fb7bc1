//! A description of a scene that is independent of either program, in the scene's own [`Units`].

use std::f64::consts::PI;

use glam::DVec3;

use super::quantity::Quantity;
use super::units::Units;

/// Poisson's ratio of every material.
pub const POISSON: f64 = 0.3;

pub struct Scene {
    /// The parameters that were drawn, for a reader.
    pub description: String,
    pub units: Units,
    pub duration: f64,
    /// The corners of a box that holds everything. Along a periodic axis it is the cell.
    pub bounds: [DVec3; 2],
    pub periodic: [bool; 3],
    /// The coefficient of restitution of every contact.
    pub restitution: f64,
    /// The friction between two grains.
    pub surface: Surface,
    /// The cohesive force between two grains. If it is not zero, every grain must have a diameter of 1.
    pub cohesion: f64,
    pub grains: Vec<Grain>,
    pub bodies: Vec<Body>,
    pub quantity: Quantity,
    /// The exact value of the quantity, if one is known. Otherwise LAMMPS gives the reference.
    pub closed_form: Option<f64>,
    pub moduli: Moduli,
}

/// The two Young's moduli at which LAMMPS runs a scene.
#[derive(Clone, Copy)]
pub struct Moduli {
    /// LAMMPS is timed at this modulus. It is the softest, in steps of about three, at which `--softness` found
    /// LAMMPS's answer within 5% on average over several scenes.
    pub softest: f64,
    /// LAMMPS gives the reference at this modulus, which is also the least that Granule is given. Above it the answer
    /// changes by about 2% at most.
    pub stiff: f64,
}

impl Moduli {
    pub const fn new(softest: f64, stiff: f64) -> Self {
        Self { softest, stiff }
    }

    pub fn times(self, factor: f64) -> Self {
        Self::new(self.softest * factor, self.stiff * factor)
    }
}

#[derive(Clone, Copy)]
pub struct Surface {
    pub friction: f64,
    pub rolling: f64,
}

impl Surface {
    pub const SMOOTH: Self = Self::sliding(0.0);

    pub const fn new(friction: f64, rolling: f64) -> Self {
        Self { friction, rolling }
    }

    /// A surface with friction and no rolling resistance.
    pub const fn sliding(friction: f64) -> Self {
        Self::new(friction, 0.0)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Grain {
    pub diameter: f64,
    pub position: DVec3,
    pub velocity: DVec3,
    pub spin: DVec3,
}

impl Grain {
    /// The mass of a grain of the mean diameter.
    pub const MASS: f64 = PI / 6.0;

    pub fn at_rest(position: DVec3, diameter: f64) -> Self {
        Self {
            diameter,
            position,
            velocity: DVec3::ZERO,
            spin: DVec3::ZERO,
        }
    }
}

pub struct Body {
    pub name: &'static str,
    pub shape: Shape,
    pub motion: Motion,
    /// The friction between the body and a grain.
    pub surface: Surface,
}

impl Body {
    pub fn fixed(name: &'static str, shape: Shape, surface: Surface) -> Self {
        Self {
            name,
            shape,
            motion: Motion::Fixed,
            surface,
        }
    }

    /// The plane z = 0.
    pub fn floor(surface: Surface) -> Self {
        Self::fixed("floor", Shape::wall(Axis::Z, 0.0, 1.0), surface)
    }

    /// A plane that comes down from `height`.
    pub fn lid(height: f64, press: Press, surface: Surface) -> Self {
        Self::fixed("lid", Shape::wall(Axis::Z, height, -1.0), surface).moving(Motion::Press(press))
    }

    pub fn moving(self, motion: Motion) -> Self {
        Self { motion, ..self }
    }

    pub fn spinning(self, axis: Axis, speed: f64) -> Self {
        self.moving(Motion::Spin { axis, speed })
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Axis {
    X,
    Y,
    Z,
}

impl Axis {
    pub const ALL: [Self; 3] = [Self::X, Self::Y, Self::Z];

    pub fn direction(self) -> DVec3 {
        DVec3::AXES[self as usize]
    }

    pub fn name(self) -> &'static str {
        ["x", "y", "z"][self as usize]
    }
}

pub enum Shape {
    /// A plane across an axis, which faces along it if `facing` is 1 and against it if -1.
    Wall { axis: Axis, at: f64, facing: f64 },
    /// A solid box whose edges run along the axes.
    Block { min: DVec3, max: DVec3 },
    /// A hollow cylinder round an axis, which reaches past the scene's bounds.
    Tube { axis: Axis, radius: f64 },
    /// A solid cylinder round an axis, which reaches past the scene's bounds.
    Shaft { axis: Axis, radius: f64 },
    /// Flat plates along y between these corners, which run anticlockwise as seen with x to the
    /// right and z up, and bend only toward the grains.
    Plates { corners: Vec<DVec3> },
    /// The right-handed flight of a screw round x, as long as the scene's bounds.
    Flight { radii: [f64; 2], pitch: f64 },
    /// A free sphere.
    Ball { start: Grain, density: f64 },
}

impl Shape {
    pub fn wall(axis: Axis, at: f64, facing: f64) -> Self {
        Self::Wall { axis, at, facing }
    }

    pub fn tube(axis: Axis, radius: f64) -> Self {
        Self::Tube { axis, radius }
    }

    /// The point of a flight at a radius, some turns from its start at x = 0.
    pub fn on_flight(radius: f64, turns: f64, pitch: f64) -> DVec3 {
        let (sine, cosine) = (2.0 * PI * turns).sin_cos();
        DVec3::new(pitch * turns, radius * cosine, radius * sine)
    }
}

#[derive(Clone, Copy)]
pub enum Motion {
    /// The body stays where it is, unless it is a ball.
    Fixed,
    /// The surface moves along x.
    Belt { speed: f64 },
    /// The body turns about an axis through the origin.
    Spin { axis: Axis, speed: f64 },
    /// The body is shifted by `amplitude` × (1 − cos(2π t / `period`)).
    Shake { amplitude: DVec3, period: f64 },
    /// The body comes down as a lid.
    Press(Press),
}

/// A lid that comes down at up to `speed` until it holds its force.
#[derive(Clone, Copy)]
pub struct Press {
    pub force: f64,
    /// The force starts at a tenth, and rises evenly to the whole over this time.
    pub ramp: f64,
    pub speed: f64,
}

impl Press {
    pub const FIRST_SHARE: f64 = 0.1;

    pub fn new(force: f64, ramp: f64, speed: f64) -> Self {
        Self { force, ramp, speed }
    }
}

/// The factor k of Hertz's law F = k √r* δ^(3/2), for two sides of the same modulus.
pub fn hertz_factor(modulus: f64) -> f64 {
    2.0 / 3.0 * modulus / (1.0 - POISSON * POISSON)
}

/// The overlap at which a contact of the reduced radius r* carries a force.
pub fn hertz_overlap(force: f64, reduced_radius: f64, modulus: f64) -> f64 {
    (force / (hertz_factor(modulus) * reduced_radius.sqrt())).powf(2.0 / 3.0)
}
