//! The `particles` and `clumps` keys.

use serde::{Deserialize, Serialize};

use super::{FilePath, Region, Timed, Vector, one};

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
        #[serde(skip_serializing_if = "Option::is_none")]
        clump: Option<String>,
        #[serde(default)]
        dense: bool,
    },
    Emit {
        region: Region,
        rate: Rate,
        sizes: Sizes,
        material: String,
        #[serde(skip_serializing_if = "Option::is_none")]
        clump: Option<String>,
        #[serde(default)]
        velocity: Timed<Vector>,
        #[serde(default)]
        from: f64,
        #[serde(skip_serializing_if = "Option::is_none")]
        until: Option<f64>,
    },
    List {
        material: String,
        items: Vec<Item>,
    },
    Lattice {
        #[serde(default)]
        origin: Vector,
        cell: Vector,
        #[serde(default = "corner")]
        basis: Vec<Vector>,
        repeats: [u32; 3],
        diameter: f64,
        material: String,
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

#[derive(Debug, PartialEq, Deserialize, Serialize)]
pub(crate) enum Rate {
    PerSecond(Timed<f64>),
    KilogramsPerSecond(Timed<f64>),
}

/// A sphere of a clump.
#[derive(Debug, PartialEq, Deserialize, Serialize)]
pub(crate) struct Member {
    pub position: Vector,
    pub diameter: f64,
}

fn corner() -> Vec<Vector> {
    vec![[0.0; 3]]
}
