//! Checks of the `air` key.

use super::Checked;
use super::values::{any, positive, timed, within};
use crate::description::{Air, Description};
use crate::text::Place;

/// A fluid may have up to this share of a grain's density. In a denser one, added mass and lubrication would count.
const DENSEST: f64 = 0.1;

pub(super) fn check(scene: &Description, air: &Air, at: Place<'_>) -> Checked {
    at.require(
        scene.planar.is_none(),
        "air drags on spheres and clumps, and a `planar` scene has discs",
        "use a `periodic` slice a few diameters thick",
    )?;
    at.require(
        scene.reduction.is_none() && scene.elastic.is_none(),
        "air does not act on the particles of a reduction or an elastic body",
        "set `reduction: None` and leave out `elastic`, or remove `air`",
    )?;
    positive(air.density, at.key("density"))?;
    let densities = scene
        .materials
        .values()
        .filter_map(|material| material.density);
    at.key("density").require(
        air.density <= DENSEST * densities.fold(f64::INFINITY, f64::min),
        "this fluid has over a tenth of a material's density, so drag and buoyancy are not all that it does",
        "`air` is for gases, at about 1.2 kg/m³; Granule has no model of a liquid around the grains",
    )?;
    positive(air.viscosity, at.key("viscosity"))?;
    let range = "up to 0.001 Pa s, which no gas exceeds; that of air is 1.8e-5";
    within(
        air.viscosity,
        air.viscosity <= 1e-3,
        range,
        at.key("viscosity"),
    )?;
    positive(air.drag_factor, at.key("drag_factor"))?;
    timed(&air.wind, at.key("wind"), any)
}
