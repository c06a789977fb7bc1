//! The `particles` key.

use serde::{Deserialize, Serialize};

use super::{FilePath, Region, Shape, Timed, Vector, one};

/// A source of particles. Lengths are in m.
#[derive(Debug, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub enum Source {
    /// The rows of a particle file.
    #[non_exhaustive]
    File {
        /// The file.
        path: FilePath,
        /// The name of the material of rows that have none from `assign` or from the file.
        #[serde(skip_serializing_if = "Option::is_none")]
        material: Option<String>,
        /// The factor on the file's positions, diameters and velocities.
        #[serde(default = "one")]
        scale: f64,
        /// Rules that give rows a material by name. The first that matches a row applies.
        #[serde(default)]
        assign: Vec<(Selector, String)>,
    },
    /// Particles that are placed at random so that they touch nothing.
    #[non_exhaustive]
    Fill {
        /// The region that holds the whole particles.
        #[serde(default = "everywhere", skip_serializing_if = "is_everywhere")]
        region: Region,
        /// A closed mesh that the whole particles are also inside.
        #[serde(skip_serializing_if = "Option::is_none")]
        inside: Option<Shape>,
        /// The number of particles, or of clumps. It is 0 if `mass` or `fraction` is given.
        #[serde(default)]
        count: u64,
        /// Their mass, in kg.
        #[serde(skip_serializing_if = "Option::is_none")]
        mass: Option<f64>,
        /// Their volume over the room that the region has for them.
        #[serde(skip_serializing_if = "Option::is_none")]
        fraction: Option<f64>,
        /// The distribution of diameters.
        sizes: Sizes,
        /// The name of the particles' material.
        material: String,
        /// The name of a clump's template, if the grains are clumps.
        #[serde(skip_serializing_if = "Option::is_none")]
        clump: Option<String>,
        /// Other kinds of grain among them.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        mix: Vec<Ingredient>,
        /// Whether energy minimisation makes room for more particles.
        #[serde(default)]
        dense: bool,
        /// The particles' first velocity, in m/s. By default they are at rest.
        #[serde(skip_serializing_if = "Option::is_none")]
        velocity: Option<Vector>,
    },
    /// A steady feed of particles.
    #[non_exhaustive]
    Emit {
        /// The region in which particles appear.
        #[serde(default = "everywhere", skip_serializing_if = "is_everywhere")]
        region: Region,
        /// A closed mesh that the whole particles are also inside.
        #[serde(skip_serializing_if = "Option::is_none")]
        inside: Option<Shape>,
        /// A flat mesh through which the particles enter, in place of a region.
        #[serde(skip_serializing_if = "Option::is_none")]
        face: Option<Shape>,
        /// How fast particles are fed.
        rate: Rate,
        /// The distribution of diameters.
        sizes: Sizes,
        /// The name of the particles' material.
        material: String,
        /// The name of a clump's template, if the grains are clumps.
        #[serde(skip_serializing_if = "Option::is_none")]
        clump: Option<String>,
        /// Other kinds of grain among them.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        mix: Vec<Ingredient>,
        /// The velocity of new particles, in m/s.
        #[serde(default)]
        velocity: Timed<Vector>,
        /// The start of the feed, in s.
        #[serde(default)]
        from: f64,
        /// The end of the feed, in s, if it has one.
        #[serde(skip_serializing_if = "Option::is_none")]
        until: Option<f64>,
    },
    /// Particles that are written in the scene.
    #[non_exhaustive]
    List {
        /// The name of the particles' material.
        material: String,
        /// Each particle's position, size and motion.
        items: Vec<Item>,
    },
    /// Equal particles at rest on a lattice.
    #[non_exhaustive]
    Lattice {
        /// The first cell's corner with the least coordinates.
        #[serde(default)]
        origin: Vector,
        /// A cell's lengths along the axes.
        cell: Vector,
        /// The particles' centres in a cell, as shares of its lengths.
        #[serde(default = "corner")]
        basis: Vec<Vector>,
        /// The number of cells along each axis.
        repeats: [u32; 3],
        /// The particles' diameter.
        diameter: f64,
        /// The name of the particles' material.
        material: String,
    },
}

/// One particle of a list.
#[derive(Debug, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub struct Item {
    /// The particle's centre, in m.
    pub position: Vector,
    /// The particle's diameter, in m.
    pub diameter: f64,
    /// The initial velocity, in m/s.
    #[serde(default)]
    pub velocity: Vector,
    /// The initial angular velocity, in rad/s.
    #[serde(default)]
    pub spin: Vector,
}

/// Picks rows of a particle file.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub enum Selector {
    /// The rows whose scaled diameter is within 0.01% of this, in m.
    Diameter(f64),
    /// The rows of this LAMMPS atom type.
    Type(u32),
}

/// A distribution of diameters, in m.
#[derive(Debug, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub enum Sizes {
    /// One diameter.
    Single(f64),
    /// Diameters, each with its share of the particles.
    ByNumber(Vec<(f64, f64)>),
    /// Diameters, each with its share of the mass.
    ByMass(Vec<(f64, f64)>),
    /// Diameters that are spread evenly by number.
    Uniform {
        /// The least diameter.
        min: f64,
        /// The greatest diameter.
        max: f64,
    },
    /// A log-normal distribution by number, cut off at both ends.
    LogNormal {
        /// The median before the cut.
        median: f64,
        /// The standard deviation of the diameter's logarithm.
        spread: f64,
        /// The least diameter.
        min: f64,
        /// The greatest diameter.
        max: f64,
    },
    /// A sieve curve.
    Sieve {
        /// Ascending openings, each with the share of the mass that passes it.
        passing: Vec<(f64, f64)>,
    },
}

/// How fast an emitter feeds.
#[derive(Debug, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub enum Rate {
    /// Particles, or clumps, per second.
    PerSecond(Timed<f64>),
    /// Mass per second, in kg/s.
    KilogramsPerSecond(Timed<f64>),
    /// Metric tonnes per hour. It is converted to kg/s when the scene is checked.
    TonnesPerHour(Timed<f64>),
}

impl Rate {
    /// The amount per second, in particles or in kg.
    pub fn amount(&self) -> &Timed<f64> {
        let (Self::PerSecond(amount)
        | Self::KilogramsPerSecond(amount)
        | Self::TonnesPerHour(amount)) = self;
        amount
    }
}

/// Another kind of grain in a fill or an emitter.
#[derive(Debug, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub struct Ingredient {
    /// Its share of the source's mass.
    pub share: f64,
    /// The distribution of its diameters, if that is not the source's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sizes: Option<Sizes>,
    /// The name of its material, if that is not the source's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub material: Option<String>,
    /// The name of a clump's template. Without one its grains are spheres.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub clump: Option<String>,
}

impl Region {
    /// The region of a source that gives none, because a mesh says where its grains go.
    pub const EVERYWHERE: Self = Self::Box {
        min: [f64::MIN; 3],
        max: [f64::MAX; 3],
    };
}

fn everywhere() -> Region {
    Region::EVERYWHERE
}

fn is_everywhere(region: &Region) -> bool {
    *region == Region::EVERYWHERE
}

fn corner() -> Vec<Vector> {
    vec![[0.0; 3]]
}
