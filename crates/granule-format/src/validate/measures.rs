//! Checks of the `measures` key.

use super::bodies::known_body;
use super::values::{direction, known, label, not_negative, optional, positive, region};
use super::{Checked, particle_material};
use crate::description::{Description, Measure, Region, Sorting, Vector};
use crate::text::Place;

/// A direction counts as vertical if the sine of its angle to gravity is below this.
const VERTICAL: f64 = 1e-9;

pub(super) fn check(scene: &Description, name: &str, measure: &Measure, at: Place<'_>) -> Checked {
    label(name, at)?;
    let within = |given: Option<&Region>| optional(given, at.key("region"), solid_region);
    match measure {
        Measure::Repose { region, along } => within(region.as_ref()).and(repose(scene, *along, at)),
        Measure::Mass { region } => within(Some(region)),
        Measure::Flow { normal, region, .. } => {
            direction(*normal, at.key("normal")).and(within(region.as_ref()))
        }
        Measure::Load { body, .. } => known_body(scene, body, at.key("body")),
        Measure::Mixing { by, sample, region } => {
            let at_by = at.key("by");
            match by {
                Sorting::Material { name } => particle_material(scene, name, at_by.key("name")),
                Sorting::Size { below } => positive(*below, at_by.key("below")),
                Sorting::Side { normal, .. } => direction(*normal, at_by.key("normal")),
            }?;
            optional(*sample, at.key("sample"), positive).and(within(region.as_ref()))
        }
        Measure::Residence { region, sink, from } => {
            at.require(
                region.is_some() != sink.is_some(),
                "a residence time needs either a `region` or a `sink`",
                "give a `region` for the time spent in it, or a `sink` for the time from emission until it",
            )?;
            if let Some(sink) = sink {
                known(&scene.sinks, ["sink", "sinks"], sink, at.key("sink"))?;
            }
            not_negative(*from, at.key("from")).and(within(region.as_ref()))
        }
    }
}

/// Checks a region that must also have a volume, so that a particle's centre can be inside it.
fn solid_region(given: &Region, at: Place<'_>) -> Checked {
    region(given, at)?;
    at.require(
        given.geometry().volume() > 0.0,
        "this region is flat, so no centre is ever inside it",
        "give it a thickness; that of a gate should reach to both sides of its plane",
    )
}

fn repose(scene: &Description, along: Option<Vector>, at: Place<'_>) -> Checked {
    let unit = |vector: Vector| glam::DVec3::from(vector).normalize_or_zero();
    let down = unit(scene.gravity);
    at.require(
        down != glam::DVec3::ZERO,
        "an angle of repose is measured against gravity, and the scene has none",
        "give the scene `gravity`, or remove this measure",
    )?;
    at.key("along").require(
        along.is_none_or(|along| unit(along).cross(down).length() > VERTICAL),
        "`along` has no horizontal part",
        "give the direction in which the slope rises, such as `(1, 0, 0)`, or leave it out for a heap",
    )
}
