//! Version 1 of the scene format, field for field. `docs/scenes.md` gives the meanings.
//!
//! These types are apart from the engine's, so that the engine can change without changing what files mean.

mod air;
mod bodies;
mod clumps;
mod elastic;
mod fields;
mod joints;
mod materials;
mod measures;
mod reduction;
mod sources;
mod values;
mod writing;

use std::collections::BTreeMap;
use std::f64::consts::PI;

use ron::extensions::Extensions;
use ron::ser::PrettyConfig;
use serde::{Deserialize, Serialize};

pub use air::*;
pub use bodies::*;
pub use clumps::*;
pub use elastic::*;
pub use fields::*;
pub use joints::*;
pub use materials::*;
pub use measures::*;
pub use reduction::*;
pub use sources::*;
pub use values::*;

pub(crate) const VERSION: u32 = 1;

/// A point or a vector, by its x, y and z.
pub type Vector = [f64; 3];

/// The names of the axes.
pub const AXES: [&str; 3] = ["x", "y", "z"];

/// All values of a scene, in SI units. Named things are numbered in the order of their names.
#[derive(Debug, PartialEq, Deserialize)]
#[serde(rename = "Scene")]
#[non_exhaustive]
pub struct Description {
    /// The version of the format.
    #[serde(default = "version")]
    pub version: u32,
    /// The simulated time, in s.
    pub duration: f64,
    /// A fixed time step, in s. Without it the step is chosen.
    pub time_step: Option<f64>,
    /// The acceleration of gravity, in m/s².
    #[serde(default = "gravity")]
    pub gravity: Vector,
    /// The seed that decides where fills and emitters put particles.
    #[serde(default)]
    pub seed: u64,
    /// Named numbers, constant or tabulated, that any timed value can follow.
    #[serde(default)]
    pub controls: BTreeMap<String, Timed<f64>>,
    /// The materials, by name.
    pub materials: BTreeMap<String, Material>,
    /// The overrides for pairs of materials.
    #[serde(default)]
    pub pairs: Vec<Pair>,
    /// The bodies, by name.
    #[serde(default)]
    pub bodies: BTreeMap<String, Body>,
    /// The joints, by name.
    #[serde(default)]
    pub joints: BTreeMap<String, Joint>,
    /// Templates of rigid grains that are made of several spheres, by name.
    #[serde(default)]
    pub clumps: BTreeMap<String, Vec<Member>>,
    /// Further templates, which are fitted to meshes.
    #[serde(default)]
    pub clump_meshes: BTreeMap<String, ClumpMesh>,
    /// The sources of particles, which are placed in this order.
    pub particles: Vec<Source>,
    /// Named regions, each of which removes every particle whose centre enters it.
    #[serde(default)]
    pub sinks: BTreeMap<String, Region>,
    /// The outlets, by name.
    #[serde(default)]
    pub outlets: BTreeMap<String, Outlet>,
    /// The air, if it drags on the grains.
    pub air: Option<Air>,
    /// The periodic axes, if there are any.
    pub periodic: Option<Periodic>,
    /// Makes the particles discs in the plane y = 0.
    pub planar: Option<Planar>,
    /// Makes the particles, or those of one material, an elastic body.
    pub elastic: Option<Elastic>,
    /// The settings of the contact solver and the time stepping.
    #[serde(default)]
    pub solver: Solver,
    /// The reduced model. Without one, every particle is resolved. If the key is a list, this is the loose grains'.
    pub reduction: Option<Reduction>,
    /// The elastic body's reduced model, if the key `reduction` lists it beside that of the loose grains.
    #[serde(skip)]
    pub second_reduction: Option<Reduction>,
    /// What a run writes, and how often.
    #[serde(default)]
    pub output: Output,
    /// The coarse-grained fields that a run records.
    pub fields: Option<Fields>,
    /// The measures that a run records, by name.
    #[serde(default)]
    pub measures: BTreeMap<String, Measure>,
}

/// A region in which particles move at a prescribed velocity, as on a feeder under a silo.
#[derive(Debug, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub struct Outlet {
    /// The outlet moves every particle whose centre is in this region.
    pub region: Region,
    /// The velocity of those particles, in m/s.
    pub velocity: Timed<Vector>,
}

/// A part of space. Lengths are in m.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub enum Region {
    /// A box with edges along the axes.
    Box {
        /// The corner with the least coordinates.
        min: Vector,
        /// The corner with the greatest coordinates.
        max: Vector,
    },
    /// The inside of a sphere.
    Sphere {
        /// The sphere's centre.
        centre: Vector,
        /// The sphere's radius.
        radius: f64,
    },
    /// The inside of a cylinder.
    Cylinder {
        /// The centre of one end.
        from: Vector,
        /// The centre of the other end.
        to: Vector,
        /// The cylinder's radius.
        radius: f64,
    },
}

impl Region {
    /// The same region as geometry, which can tell what it contains.
    pub fn geometry(self) -> granule_geom::Region {
        use granule_geom::Region::{Box, Cylinder, Sphere};
        match self {
            Self::Box { min, max } => Box {
                min: min.into(),
                max: max.into(),
            },
            Self::Sphere { centre, radius } => Sphere {
                centre: centre.into(),
                radius,
            },
            Self::Cylinder { from, to, radius } => Cylinder {
                from: from.into(),
                to: to.into(),
                radius,
            },
        }
    }
}

/// The periodic cell.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub struct Periodic {
    /// The least and greatest x, in m, if that axis is periodic.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub x: Option<(f64, f64)>,
    /// The least and greatest y, in m, if that axis is periodic.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub y: Option<(f64, f64)>,
    /// The least and greatest z, in m, if that axis is periodic.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub z: Option<(f64, f64)>,
}

/// A scene of discs that move along x and z, and spin about y.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub struct Planar {
    /// The discs' thickness, in m.
    pub thickness: f64,
}

/// The settings of the contact solver and the time stepping.
#[derive(Debug, PartialEq, Deserialize, Serialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Solver {
    /// Divides the longest step and every error that is tolerated.
    #[serde(skip_serializing_if = "is_one")]
    pub accuracy: f64,
    /// A solve stops when an iteration changes the impulses by less than this share of their size.
    pub tolerance: f64,
    /// A solve stops after this many iterations in any case.
    pub max_iterations: u32,
    /// The time-stepping scheme.
    pub scheme: Scheme,
    /// Whether contacts are made before the surfaces touch.
    pub anticipate: bool,
    /// Whether a solve starts from the last step's impulses.
    pub warm_start: bool,
    /// Whether the solver accelerates plain projected Gauss-Seidel.
    pub accelerate: bool,
    /// Whether to use the plain solver, in double precision on one thread.
    pub reference: bool,
    /// Surfaces that meet faster than this, in m/s, rebound. By default it follows from gravity and size.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub impact_speed: Option<f64>,
}

impl Default for Solver {
    fn default() -> Self {
        Self {
            accuracy: 1.0,
            tolerance: 2e-3,
            max_iterations: 400,
            scheme: Scheme::Spook,
            anticipate: true,
            warm_start: true,
            accelerate: true,
            reference: false,
            impact_speed: None,
        }
    }
}

/// A time-stepping scheme.
#[derive(Debug, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub enum Scheme {
    /// Finds contacts at the start of the step, and solves normal forces and friction together.
    Spook,
    /// Finds and solves the contacts at the middle of the step.
    MoreauJean,
    /// Like `MoreauJean`, but bounds friction by the normal impulses of a first, frictionless solve.
    Staggered,
}

/// What a run writes, and how often.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Output {
    /// The simulated time between rows and frames, in s. By default it is a fiftieth of the duration.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub every: Option<f64>,
    /// Whether frames are written for ParaView.
    pub frames: bool,
    /// Whether frames include the contact forces.
    pub contacts: bool,
    /// The wall-clock time between checkpoints, in s. By default it grows with the time spent.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub checkpoint_every: Option<f64>,
    /// If given, the measures' means begin at this time, in s, and have standard errors.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub steady_from: Option<f64>,
}

impl Default for Output {
    fn default() -> Self {
        Self {
            every: None,
            frames: true,
            contacts: false,
            checkpoint_every: None,
            steady_from: None,
        }
    }
}

fn gravity() -> Vector {
    [0.0, 0.0, -9.81]
}

fn version() -> u32 {
    VERSION
}

fn yes() -> bool {
    true
}

fn one() -> f64 {
    1.0
}

fn is_one(value: &f64) -> bool {
    *value == 1.0
}

/// The index of `name` in a map of materials, bodies or the like. The engine numbers them in the order of their names.
pub fn number<T>(things: &BTreeMap<String, T>, name: &str) -> usize {
    let before = things.keys().take_while(|other| other.as_str() < name);
    before.count()
}

impl Description {
    /// Whether the step adapts as the run goes. It is fixed under a velocity field, which predicts every so many steps.
    pub fn has_adaptive_step(&self) -> bool {
        self.time_step.is_none()
            && !self.is_lone_elastic_body()
            && self.solver.scheme == Scheme::Spook
            && !matches!(self.reduction, Some(Reduction::VelocityField { .. }))
    }

    /// Whether all particles are one elastic body, which touches nothing and so needs no contact solver.
    pub fn is_lone_elastic_body(&self) -> bool {
        (self.elastic.as_ref()).is_some_and(|elastic| elastic.of.is_none())
    }

    /// The number of the material that `elastic.of` names, if there is one.
    pub fn elastic_material(&self) -> Option<usize> {
        Some(number(&self.materials, self.elastic.as_ref()?.of.as_ref()?))
    }

    /// The path of the elastic body's Karhunen-Loève model, if it is a hybrid.
    pub fn hybrid_model(&self) -> Option<&str> {
        let mut reductions = self.reduction.iter().chain(&self.second_reduction);
        reductions.find_map(|reduction| match reduction {
            Reduction::KarhunenLoeve { model } => Some(model.0.as_str()),
            _ => None,
        })
    }

    /// The least and greatest coordinate along each periodic axis, in m.
    pub fn spans(&self) -> [Option<(f64, f64)>; 3] {
        self.periodic
            .map_or([None; 3], |Periodic { x, y, z }| [x, y, z])
    }

    /// The number and name of each free or pressing body.
    pub fn yielding_bodies(&self) -> impl Iterator<Item = (usize, &String)> {
        (self.bodies.iter().enumerate())
            .filter_map(|(index, (name, body))| body.motion.yields().then_some((index, name)))
    }

    /// The volume of a particle with this diameter, in m³. In a planar scene the particle is a disc.
    pub fn volume(&self, diameter: f64) -> f64 {
        match self.planar {
            Some(Planar { thickness }) => PI / 4.0 * diameter * diameter * thickness,
            None => PI / 6.0 * diameter * diameter * diameter,
        }
    }

    /// The path of every file that the scene reads.
    pub fn paths_mut(&mut self) -> impl Iterator<Item = &mut String> {
        let meshes = (self.bodies.values_mut()).filter_map(|body| mesh_path(&mut body.shape));
        let reductions = self.reduction.iter_mut().chain(&mut self.second_reduction);
        let model = reductions.filter_map(|reduction| match reduction {
            Reduction::VelocityField { model, .. } | Reduction::KarhunenLoeve { model } => {
                Some(&mut model.0)
            }
            _ => None,
        });
        let files = self.particles.iter_mut().flat_map(|source| match source {
            Source::File { path, .. } => vec![&mut path.0],
            Source::Fill { inside, .. } => inside.iter_mut().filter_map(mesh_path).collect(),
            Source::Emit { inside, face, .. } => inside
                .iter_mut()
                .chain(face)
                .filter_map(mesh_path)
                .collect(),
            _ => Vec::new(),
        });
        let stones = self.clump_meshes.values_mut().map(|mesh| &mut mesh.path.0);
        let wind = (self.air.iter_mut()).filter_map(|air| Some(&mut air.grid.as_mut()?.0));
        meshes.chain(model).chain(files).chain(stones).chain(wind)
    }

    /// The scene as RON text, which parses back to the same values, bit for bit.
    pub fn to_text(&self) -> String {
        format!("Scene{}\n", text_of(self))
    }
}

impl Body {
    /// The body as RON text, which parses back to the same values, bit for bit.
    pub fn to_text(&self) -> String {
        text_of(self)
    }
}

fn text_of(value: &impl Serialize) -> String {
    // Raw strings keep the backslashes of a Windows path as they are.
    let style = PrettyConfig::new()
        .new_line("\n")
        .depth_limit(4)
        .escape_strings(false);
    let options = ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME);
    let text = options.to_string_pretty(value, style);
    text.expect("every value of a scene can be written as RON")
}

fn mesh_path(shape: &mut Shape) -> Option<&mut String> {
    match shape {
        Shape::Mesh { path, .. } => Some(&mut path.0),
        _ => None,
    }
}

/// The wildcard arm of a match that handles every variant of one of these enums. It panics.
///
/// Granule's crates are released together, so in them it is reached only if a new variant was left unhandled.
#[track_caller]
pub fn unknown_variant() -> ! {
    unreachable!("a variant of the scene format is not handled")
}

#[cfg(test)]
mod tests {
    use crate::{Example, Scene};

    #[test]
    fn examples_and_saved_text_are_plain_ron_and_read_back() {
        let read = |text: &str| {
            ron::from_str::<ron::Value>(text).unwrap();
            Scene::parse("scene", text, "", &[]).unwrap().description
        };
        for example in Example::ALL {
            let scene = read(example.text);
            assert_eq!(scene, read(&scene.to_text()));
        }
    }
}
