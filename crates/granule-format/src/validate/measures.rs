//! Checks of the `measures` key.

use super::bodies::known_body;
use super::values::{direction, known, label, not_negative, optional, positive, region};
use super::{Checked, particle_material};
use crate::description::{Description, Measure, Reduction, Region, Sorting, Vector, WearLaw};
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
        Measure::Wear {
            body,
            law,
            from,
            size,
        } => {
            known_body(scene, body, at.key("body"))?;
            if let Some(WearLaw::Archard { coefficient } | WearLaw::Finnie { coefficient }) = *law {
                positive(coefficient, at.key("law").key("coefficient"))?;
            }
            optional(*size, at.key("size"), positive)?;
            not_negative(*from, at.key("from"))?;
            file_name(scene, name, at).and(surface_map(scene, at))
        }
        Measure::Sizes { sink, flow, from } => {
            at.require(
                sink.is_some() != flow.is_some(),
                "a split by size needs either a `sink` or a `flow`",
                "give the name of a sink, or that of a `Flow` among the measures",
            )?;
            if let Some(sink) = sink {
                known(&scene.sinks, ["sink", "sinks"], sink, at.key("sink"))?;
            }
            if let Some(flow) = flow {
                known(
                    &scene.measures,
                    ["measure", "measures"],
                    flow,
                    at.key("flow"),
                )?;
                let is_flow = matches!(scene.measures[flow], Measure::Flow { .. });
                at.key("flow").require(
                    is_flow,
                    "this measure is not a `Flow`",
                    "name one that is",
                )?;
            }
            not_negative(*from, at.key("from")).and(file_name(scene, name, at))
        }
        Measure::Blockage {
            spillage,
            region,
            lasting,
        } => {
            at.require(
                scene.gravity != [0.0; 3],
                "a blockage is material that does not fall, and the scene has no gravity",
                "give the scene `gravity`, or remove this measure",
            )?;
            for (index, sink) in spillage.iter().enumerate() {
                known(
                    &scene.sinks,
                    ["sink", "sinks"],
                    sink,
                    at.key("spillage").item(index),
                )?;
            }
            optional(*lasting, at.key("lasting"), positive).and(within(region.as_ref()))
        }
        Measure::Bulk { region } => within(Some(region)).and(bulk(scene, region, at)),
    }
}

/// Checks the name of a measure that has files of its own.
fn file_name(scene: &Description, name: &str, at: Place<'_>) -> Checked {
    let is_plain = |letter: char| letter.is_alphanumeric() || "-_ ".contains(letter);
    at.require(
        name.chars().all(is_plain) && name.len() <= 100,
        "this measure's name becomes that of a file, and does not suit one",
        "use up to 100 letters, digits, spaces, `-` and `_`",
    )?;
    let is_twin = |other: &String| other != name && other.to_lowercase() == name.to_lowercase();
    at.require(
        !scene.measures.keys().any(is_twin),
        "this measure's name becomes that of a file, and another differs from it only in capitals",
        "rename one of them",
    )
}

fn bulk(scene: &Description, given: &Region, at: Place<'_>) -> Checked {
    at.require(
        scene.planar.is_none(),
        "a bulk density needs a volume, and the scene is `planar`",
        "use `Mass`, and divide by the area",
    )?;
    let size = given.geometry().bounds().size().to_array();
    let fits = |(span, size): (Option<(f64, f64)>, f64)| {
        span.is_none_or(|(low, high)| size <= (high - low) * (1.0 + 1e-9))
    };
    at.key("region").require(
        scene.spans().into_iter().zip(size).all(fits),
        "this region is wider than the periodic cell, so part of its volume is always empty",
        "make it at most as wide as the cell",
    )
}

fn surface_map(scene: &Description, at: Place<'_>) -> Checked {
    at.require(
        scene.planar.is_none(),
        "a map needs a surface, and in a `planar` scene the discs touch only a line of it",
        "use a `periodic` slice a few diameters thick",
    )?;
    let mut reductions = scene.reduction.iter().chain(&scene.second_reduction);
    at.require(
        !reductions.any(|reduction| matches!(reduction, Reduction::VelocityField { .. })),
        "a map needs contacts, and the particles that a velocity field carries have none",
        "use `Aggregates()` or `reduction: None`, or remove this measure",
    )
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
