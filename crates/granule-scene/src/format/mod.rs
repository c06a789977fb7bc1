//! Version 1 of the scene format, field for field. `docs/scenes.md` gives the meanings.
//!
//! These types are apart from the engine's, so that the engine can change without changing what files mean.

mod reduction;

use std::collections::BTreeMap;

use granule_world::Settings;
use ron::extensions::Extensions;
use ron::ser::PrettyConfig;
use serde::{Deserialize, Serialize};

pub(crate) use reduction::{Bounds, Contacts, Reduction, Trial};

pub(crate) const VERSION: u32 = 1;

pub(crate) type Vector = [f64; 3];

#[derive(Debug, PartialEq, Deserialize, Serialize)]
#[serde(rename = "Scene")]
pub(crate) struct Description {
    #[serde(default = "version")]
    pub version: u32,
    pub duration: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time_step: Option<f64>,
    #[serde(default = "gravity")]
    pub gravity: Vector,
    #[serde(default)]
    pub seed: u64,
    pub materials: BTreeMap<String, Material>,
    #[serde(default)]
    pub pairs: Vec<Pair>,
    #[serde(default)]
    pub bodies: BTreeMap<String, Body>,
    pub particles: Vec<Source>,
    #[serde(default)]
    pub sinks: BTreeMap<String, Region>,
    #[serde(default, skip_serializing)]
    pub periodic: Option<NoDirections>,
    #[serde(default)]
    pub solver: Solver,
    pub reduction: Option<Reduction>,
    #[serde(default)]
    pub output: Output,
}

#[derive(Debug, PartialEq, Deserialize, Serialize)]
pub(crate) struct Material {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub density: Option<f64>,
    pub stiffness: Stiffness,
    pub restitution: f64,
    pub friction: f64,
    #[serde(default)]
    pub rolling: f64,
    #[serde(default = "yes")]
    pub twisting: bool,
    #[serde(default)]
    pub cohesion: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
pub(crate) enum Stiffness {
    Linear(f64),
    Hertz { young: f64, poisson: f64 },
}

#[derive(Debug, PartialEq, Deserialize, Serialize)]
pub(crate) struct Pair {
    pub between: [String; 2],
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stiffness: Option<Stiffness>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub restitution: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub friction: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rolling: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub twisting: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cohesion: Option<f64>,
}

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
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize)]
pub(crate) enum Motion {
    #[default]
    Fixed,
    Spin {
        centre: Vector,
        axis: Vector,
        speed: f64,
    },
    Slide {
        velocity: Vector,
    },
    Belt {
        velocity: Vector,
    },
}

#[derive(Debug, PartialEq, Deserialize, Serialize)]
pub(crate) enum Source {
    File {
        path: FilePath,
        #[serde(skip_serializing_if = "Option::is_none")]
        material: Option<String>,
        #[serde(default = "one")]
        scale: f64,
        #[serde(default)]
        assign: Vec<(Selector, String)>,
    },
    Fill {
        region: Region,
        count: u64,
        sizes: Sizes,
        material: String,
    },
    Emit {
        region: Region,
        rate: Rate,
        sizes: Sizes,
        material: String,
        #[serde(default)]
        velocity: Vector,
        #[serde(default)]
        from: f64,
        #[serde(skip_serializing_if = "Option::is_none")]
        until: Option<f64>,
    },
    List {
        material: String,
        items: Vec<Item>,
    },
}

#[derive(Debug, PartialEq, Deserialize, Serialize)]
pub(crate) struct Item {
    pub position: Vector,
    pub diameter: f64,
    #[serde(default)]
    pub velocity: Vector,
    #[serde(default)]
    pub spin: Vector,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
pub(crate) enum Selector {
    Diameter(f64),
    Type(u32),
}

#[derive(Debug, PartialEq, Deserialize, Serialize)]
pub(crate) enum Sizes {
    Single(f64),
    ByNumber(Vec<(f64, f64)>),
    ByMass(Vec<(f64, f64)>),
    Uniform {
        min: f64,
        max: f64,
    },
    LogNormal {
        median: f64,
        spread: f64,
        min: f64,
        max: f64,
    },
    Sieve {
        passing: Vec<(f64, f64)>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
pub(crate) enum Rate {
    PerSecond(f64),
    KilogramsPerSecond(f64),
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
pub(crate) enum Region {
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
    },
}

/// The reader knows this type by its name, and takes a backslash in it for a separator.
#[derive(Debug, PartialEq, Deserialize)]
pub(crate) struct FilePath(pub String);

impl Serialize for FilePath {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.0)
    }
}

/// `periodic: ()`, which asks for nothing.
#[derive(Debug, PartialEq, Deserialize)]
pub(crate) struct NoDirections {}

#[derive(Debug, PartialEq, Deserialize, Serialize)]
#[serde(default)]
pub(crate) struct Solver {
    pub tolerance: f64,
    pub max_iterations: u32,
    pub scheme: Scheme,
    pub warm_start: bool,
    pub accelerate: bool,
    pub reference: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub impact_speed: Option<f64>,
}

impl Default for Solver {
    fn default() -> Self {
        let engine = engine_defaults();
        Self {
            tolerance: engine.solver.tolerance,
            max_iterations: engine.solver.max_sweeps,
            scheme: Scheme::Spook,
            warm_start: engine.warm_start,
            accelerate: engine.solver.accelerate,
            reference: false,
            impact_speed: engine.impact_speed,
        }
    }
}

#[derive(Debug, PartialEq, Deserialize, Serialize)]
pub(crate) enum Scheme {
    Spook,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(default)]
pub(crate) struct Output {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub every: Option<f64>,
    pub frames: bool,
    pub contacts: bool,
}

impl Default for Output {
    fn default() -> Self {
        Self {
            every: None,
            frames: true,
            contacts: false,
        }
    }
}

/// No default depends on the step that is given here.
fn engine_defaults() -> Settings {
    Settings::new(1.0)
}

fn gravity() -> Vector {
    engine_defaults().gravity.to_array()
}

fn version() -> u32 {
    VERSION
}

fn one() -> f64 {
    1.0
}

fn yes() -> bool {
    true
}

impl Description {
    /// The path of every file that the scene reads.
    pub(crate) fn paths_mut(&mut self) -> impl Iterator<Item = &mut String> {
        let meshes = self
            .bodies
            .values_mut()
            .filter_map(|body| match &mut body.shape {
                Shape::Mesh { path, .. } => Some(&mut path.0),
                _ => None,
            });
        meshes.chain(self.particles.iter_mut().filter_map(|source| match source {
            Source::File { path, .. } => Some(&mut path.0),
            _ => None,
        }))
    }

    /// Text that reads back as the same scene, to the bit.
    pub(crate) fn to_text(&self) -> Result<String, ron::Error> {
        // Raw strings keep the backslashes of a Windows path as they are.
        let style = PrettyConfig::new()
            .new_line("\n")
            .depth_limit(4)
            .escape_strings(false);
        let options = ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME);
        Ok(format!("Scene{}\n", options.to_string_pretty(self, style)?))
    }
}

#[cfg(test)]
mod tests {
    use crate::{Example, Scene};

    use super::*;

    #[test]
    fn ron_itself_reads_the_same_scenes_and_saved_text_reads_back() {
        let options = ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME);
        let read = |text: &str| Scene::parse("scene", text, "", &[]).unwrap().description;
        for example in Example::ALL {
            let (ours, saved) = (read(example.text), read(example.text).to_text().unwrap());
            assert_eq!(ours, options.from_str(example.text).unwrap());
            assert_eq!(ours, options.from_str(&saved).unwrap());
            assert_eq!(ours, read(&saved));
        }
    }
}
