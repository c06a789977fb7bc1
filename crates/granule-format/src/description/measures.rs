//! The `measures` key.

use serde::{Deserialize, Serialize};

use super::{Region, Vector};

/// A quantity that a run records in its series and its summary. `docs/measures.md` defines each.
#[derive(Debug, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub enum Measure {
    /// The angle of repose.
    #[non_exhaustive]
    Repose {
        /// If given, only the particles in this region count.
        region: Option<Region>,
        /// The direction in which a line is fitted to the surface. Without it the pile is taken to be a heap.
        along: Option<Vector>,
    },
    /// The mass in a region, and the flows into and out of it.
    #[non_exhaustive]
    Mass {
        /// A particle counts while its centre is in this region.
        region: Region,
    },
    /// The net mass flow through a plane.
    #[non_exhaustive]
    Flow {
        /// A point on the plane.
        point: Vector,
        /// The direction that counts as positive.
        normal: Vector,
        /// If given, only the part of the plane in this region counts.
        region: Option<Region>,
    },
    /// The force and torque of the particles on a body.
    #[non_exhaustive]
    Load {
        /// The body's name.
        body: String,
        /// The fixed point that the torque is about. By default it is the body's own centre.
        about: Option<Vector>,
    },
    /// Lacey's mixing index of two kinds of particle.
    #[non_exhaustive]
    Mixing {
        /// What tells the two kinds apart.
        by: Sorting,
        /// The side of the cubes that are compared, in m. By default it is three diameters.
        sample: Option<f64>,
        /// If given, only the particles in this region count.
        region: Option<Region>,
    },
    /// The distribution of residence times. It has either a `region` or a `sink`.
    #[non_exhaustive]
    Residence {
        /// Times each stay from entering this region until leaving it.
        region: Option<Region>,
        /// Times each particle from its emission until it reaches the sink of this name.
        sink: Option<String>,
        /// Stays that began before this time, in s, are left out.
        #[serde(default)]
        from: f64,
    },
    /// A map of the loads on a body's surface, and of its wear.
    #[non_exhaustive]
    Wear {
        /// The body's name.
        body: String,
        /// How volume is worn away. Without a law the map has only loads and energies.
        law: Option<WearLaw>,
        /// Nothing counts before this time, in s.
        #[serde(default)]
        from: f64,
        /// The distance over which the map is blurred, in m. By default it is two diameters.
        size: Option<f64>,
    },
    /// The mass of each size and material that leaves or passes. It has either a `sink` or a `flow`.
    #[non_exhaustive]
    Sizes {
        /// The name of a sink.
        sink: Option<String>,
        /// The name of a `Flow` among the measures.
        flow: Option<String>,
        /// Nothing counts before this time, in s.
        #[serde(default)]
        from: f64,
    },
    /// The bulk density and solid fraction in a region.
    #[non_exhaustive]
    Bulk {
        /// A particle counts while its centre is in this region.
        region: Region,
    },
    /// Whether material backs up or hangs, since when, and where.
    #[non_exhaustive]
    Blockage {
        /// The names of the sinks that take spillage.
        #[serde(default)]
        spillage: Vec<String>,
        /// If given, only material in this region can be what blocks.
        region: Option<Region>,
        /// The time over which flows are judged, in s. By default it follows from gravity and size.
        lasting: Option<f64>,
    },
}

/// A law for the volume that particles wear from a surface.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub enum WearLaw {
    /// Abrasion: `k` times the normal force times the distance slid.
    #[non_exhaustive]
    Archard {
        /// `k`, in 1/Pa.
        coefficient: f64,
    },
    /// The erosion of a ductile surface: `k m v² f(α)` for each strike.
    #[non_exhaustive]
    Finnie {
        /// `k`, in m³/J.
        coefficient: f64,
    },
}

/// Picks the particles of the first kind in a mixture. All others are of the second kind.
#[derive(Debug, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub enum Sorting {
    /// The particles of one material.
    Material {
        /// The material's name.
        name: String,
    },
    /// The small particles.
    Size {
        /// The diameter that they are below, in m.
        below: f64,
    },
    /// The particles that start on one side of a plane.
    Side {
        /// A point on the plane.
        point: Vector,
        /// The direction toward that side.
        normal: Vector,
    },
}
