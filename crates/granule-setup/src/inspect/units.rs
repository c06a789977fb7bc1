//! Lengths that are probably not in metres.

use glam::DVec3;
use granule_format::{self as format, Source, figure};
use granule_geom::{Aabb, Shape};
use granule_world::World;

use super::{InspectedSource, Inspection};

const MILLIMETRE: f64 = 0.001;
const INCH: f64 = 0.0254;

/// A mesh is suspect only if it is this long, in m, and this many particle diameters long. Few real scenes are both.
const LONG_MESH: f64 = 2.0;
const MANY_DIAMETERS: f64 = 1000.0;

/// A mesh is out of proportion at this many times the size of the sources, and of the whole scene without its meshes.
const OVER_SOURCES: f64 = 20.0;
const OVER_THE_REST: f64 = 5.0;

/// A unit is suggested only if it leaves the mesh at least this many particle diameters long.
const FEW_DIAMETERS: f64 = 5.0;

/// Under Earth's gravity, the smallest particle of a source is hardly ever this large, in m.
const BOULDER_DIAMETER: f64 = 0.5;

pub(super) fn warnings(inspection: &Inspection<'_>, world: &World) -> Vec<String> {
    let sources =
        (inspection.sources.iter()).filter_map(|source| source_warning(inspection, source, world));
    let warnings = Vec::from_iter(sources);
    // Meshes are judged against the particles, which must be right first.
    match warnings.is_empty() {
        true => meshes(inspection, world),
        false => warnings,
    }
}

fn length(bounds: Aabb) -> f64 {
    bounds.size().max_element()
}

fn source_warning(
    inspection: &Inspection<'_>,
    source: &InspectedSource<'_>,
    world: &World,
) -> Option<String> {
    let (least, _) = source.diameters?;
    // Other gravity is a sign of other units, chosen on purpose.
    let is_on_earth = (9.7..9.9).contains(&DVec3::from(inspection.scene.gravity).length());
    let cause = format!("the least of these particles is {} m across", figure(least));
    match source.given {
        Source::File { .. } if !source.at.key("scale").is_given() => {
            let bodies = (world.bodies().iter()).filter_map(|body| body.shape.bounds());
            let machine = bodies.reduce(Aabb::union).map(length);
            let is_dwarfed =
                |size: f64| size < least && OVER_SOURCES * size < length(source.bounds);
            let dwarfs = least >= 0.1 * BOULDER_DIAMETER && machine.is_some_and(is_dwarfed);
            (is_on_earth && (least >= BOULDER_DIAMETER || dwarfs)).then(|| {
                source.at.key("path").warning(
                    format!("{cause}, so the file is probably in millimetres"),
                    "add `scale: 0.001` (0.01 for centimetres), or `scale: 1` if they really are that large",
                )
            })
        }
        Source::Fill { .. } | Source::Emit { .. } => (least >= 2.0 * BOULDER_DIAMETER
            && !inspection.at.key("gravity").is_given())
        .then(|| {
            source.at.key("sizes").warning(
                format!("{cause}, so the scene is probably in millimetres"),
                "give every length in metres, or write `gravity` out if they really are that large",
            )
        }),
        _ => None,
    }
}

fn meshes(inspection: &Inspection<'_>, world: &World) -> Vec<String> {
    let (scene, Some((least, greatest))) = (inspection.scene, inspection.diameters()) else {
        return Vec::new();
    };
    let sources =
        (inspection.sources.iter().map(|source| source.bounds)).fold(Aabb::EMPTY, Aabb::union);
    let rest = (world.bodies().iter())
        .filter(|body| !matches!(body.shape, Shape::Mesh(_)))
        .filter_map(|body| body.shape.bounds())
        .chain(scene.sinks.values().map(|&sink| sink.geometry().bounds()))
        .fold(sources, Aabb::union);
    let warnings = (scene.bodies.iter().zip(world.bodies())).filter_map(|((name, given), body)| {
        let format::Shape::Mesh { scale, .. } = given.shape else {
            return None;
        };
        let at = inspection.at.key("bodies").key(name).key("shape");
        let size = length(body.shape.bounds()?);
        if size < least && scale < 1.0 {
            return Some(at.key("scale").warning(
                format!("`{name}` is {} m long, which is less than a particle", figure(size)),
                format!("remove `scale` if its file is in metres, which makes it {} m", figure(size / scale)),
            ));
        }
        let is_meant = at.key("scale").is_given() && scale <= 1.0;
        // Sinks are often made far larger than they need be, so they excuse only so much.
        let is_huge = size >= LONG_MESH.max(MANY_DIAMETERS * greatest)
            && size > OVER_SOURCES * length(sources)
            && size > (OVER_THE_REST * length(rest)).min(10.0 * MANY_DIAMETERS * greatest);
        (is_huge && !is_meant).then(|| {
            let written = size / scale;
            let needed = (FEW_DIAMETERS * greatest).max(0.5 * length(sources));
            let (unit, factor, other) = match written * MILLIMETRE >= needed {
                true => ("millimetres", MILLIMETRE, "0.0254 for inches"),
                false => ("inches", INCH, "0.01 for centimetres"),
            };
            at.key("scale").warning(
                format!(
                    "`{name}` is {} m long, or {} particles, so its file is probably in {unit}",
                    figure(size),
                    figure((size / greatest).round())
                ),
                format!(
                    "write `scale: {factor}` to make it {} m ({other}, or 1 if it really is that large)",
                    figure(written * factor)
                ),
            )
        })
    });
    warnings.collect()
}
