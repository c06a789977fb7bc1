//! The `measures` key.

use serde::{Deserialize, Serialize};

use super::{Region, Vector};

#[derive(Debug, PartialEq, Deserialize, Serialize)]
pub(crate) enum Measure {
    Repose {
        region: Option<Region>,
        along: Option<Vector>,
    },
    Mass {
        region: Region,
    },
    Flow {
        point: Vector,
        normal: Vector,
        region: Option<Region>,
    },
    Load {
        body: String,
        about: Option<Vector>,
    },
    Mixing {
        by: Sorting,
        sample: Option<f64>,
        region: Option<Region>,
    },
    Residence {
        region: Option<Region>,
        sink: Option<String>,
        #[serde(default)]
        from: f64,
    },
}

/// What tells the two kinds of a mixture apart.
#[derive(Debug, PartialEq, Deserialize, Serialize)]
pub(crate) enum Sorting {
    Material { name: String },
    Size { below: f64 },
    Side { point: Vector, normal: Vector },
}
