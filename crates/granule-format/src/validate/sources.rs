//! Checks of the `particles`, `clumps` and `clump_meshes` keys.

use std::collections::BTreeMap;

use super::Checked;
use super::bodies::shape;
use super::materials::particle_material;
use super::space::{in_plane, turns_in_plane};
use super::values::{
    known, label, not_negative, optional, period, positive, region, share, timed, within,
};
use crate::description::{
    BUILT_IN_CLUMPS, ClumpMesh, Description, Item, Member, Region, Selector, Shape, Sizes, Source,
};
use crate::limits::MOST_MEMBERS;
use crate::text::Place;

/// The most spheres that are fitted to a mesh.
const MOST_FITTED: u32 = 50;

pub(super) fn clump(name: &str, members: &[Member], at: Place<'_>) -> Checked {
    label(name, at)?;
    let count = members.len();
    at.require(
        (1..=MOST_MEMBERS).contains(&count),
        &format!("a clump needs from 1 to {MOST_MEMBERS} spheres, not {count}"),
        "write each as `(position: (0, 0, 0), diameter: 1)`",
    )?;
    (members.iter().enumerate())
        .try_for_each(|(index, member)| positive(member.diameter, at.item(index).key("diameter")))
}

pub(super) fn clump_mesh(
    scene: &Description,
    name: &str,
    mesh: &ClumpMesh,
    at: Place<'_>,
) -> Checked {
    label(name, at)?;
    at.require(
        !scene.clumps.contains_key(name),
        "`clumps` has a template of this name too",
        "rename one of them",
    )?;
    let is_few = (1..=MOST_FITTED).contains(&mesh.spheres);
    within(
        mesh.spheres.into(),
        is_few,
        &format!("from 1 to {MOST_FITTED}"),
        at.key("spheres"),
    )
}

pub(super) fn source(scene: &Description, source: &Source, at: Place<'_>) -> Checked {
    if let Source::Emit {
        rate,
        velocity,
        from,
        until,
        ..
    } = source
    {
        timed(rate.amount(), at.key("rate").item(0), not_negative)?;
        timed(velocity, at.key("velocity"), |velocity, at| {
            in_plane(scene, velocity, at)
        })?;
        period(*from, *until, at)?;
    }

    match source {
        Source::File {
            material,
            scale,
            assign,
            ..
        } => {
            positive(*scale, at.key("scale"))?;
            for (index, (selector, name)) in assign.iter().enumerate() {
                let at = at.key("assign").item(index);
                if let Selector::Diameter(diameter) = *selector {
                    size(diameter, at.item(0).item(0))?;
                }
                particle_material(scene, name, at.item(1))?;
            }
            material.as_ref().map_or(Ok(()), |name| {
                particle_material(scene, name, at.key("material"))
            })
        }
        Source::Fill {
            region,
            inside,
            sizes,
            material,
            clump,
            mix,
            ..
        }
        | Source::Emit {
            region,
            inside,
            sizes,
            material,
            clump,
            mix,
            ..
        } => {
            let face = match source {
                Source::Emit { face, .. } => face.as_ref(),
                _ => None,
            };
            whereabouts(scene, region, [inside.as_ref(), face], at)?;
            grains(scene, Some(sizes), [Some(material), clump.as_ref()], at)?;
            for (index, other) in mix.iter().enumerate() {
                let (at, is_share) = (
                    at.key("mix").item(index),
                    other.share > 0.0 && other.share < 1.0,
                );
                within(
                    other.share,
                    is_share,
                    "between 0 and 1, as a share of the mass",
                    at.key("share"),
                )?;
                grains(
                    scene,
                    other.sizes.as_ref(),
                    [other.material.as_ref(), other.clump.as_ref()],
                    at,
                )?;
            }
            at.key("mix").require(
                mix.iter().map(|other| other.share).sum::<f64>() < 1.0 - 1e-9,
                "these shares leave nothing for the source's own grains",
                "list only the other ingredients; the source's `sizes`, `material` and `clump` make up the rest",
            )?;
            fill(scene, source, at)
        }
        Source::Lattice {
            origin,
            cell,
            basis,
            repeats,
            diameter,
            material,
        } => {
            positive(*diameter, at.key("diameter"))?;
            in_plane(scene, *origin, at.key("origin"))?;
            at.key("repeats").require(
                !repeats.contains(&0),
                "a lattice with no cell along an axis has no particles",
                "repeat it at least once along each",
            )?;
            let is_share = |part| (0.0..1.0).contains(part);
            at.key("basis").require(
                !basis.is_empty() && basis.as_flattened().iter().all(is_share),
                "the basis needs at least one point, with each part from 0 to below 1",
                "give the points as shares of the cell, such as `[(0, 0, 0), (0.5, 0.5, 0.5)]`",
            )?;
            for axis in (0..3)
                .filter(|&axis| repeats[axis] > 1 || basis.iter().any(|point| point[axis] > 0.0))
            {
                positive(cell[axis], at.key("cell").item(axis))?;
                at.key("repeats").require(
                    axis != 1 || scene.planar.is_none(),
                    "a planar scene lies in the plane y = 0, and this lattice reaches along y",
                    "repeat it once along y, and give its basis no y part",
                )?;
            }
            particle_material(scene, material, at.key("material"))
        }
        Source::List { material, items } => {
            for (index, each) in items.iter().enumerate() {
                item(scene, each, at.key("items").item(index))?;
            }
            particle_material(scene, material, at.key("material"))
        }
    }
}

/// Checks the keys that say where a fill or an emitter puts its grains.
fn whereabouts(
    scene: &Description,
    space: &Region,
    [inside, face]: [Option<&Shape>; 2],
    at: Place<'_>,
) -> Checked {
    let has_region = *space != Region::EVERYWHERE;
    at.require(
        has_region || inside.is_some() || face.is_some(),
        "`region` is missing",
        "add it here, or give a closed mesh as `inside`",
    )?;
    at.key("face").require(
        face.is_none() || (inside.is_none() && !has_region),
        "a `face` takes the place of `region` and `inside`",
        "remove them, or remove `face`",
    )?;
    for (key, given) in [("inside", inside), ("face", face)] {
        let (Some(given), at) = (given, at.key(key)) else {
            continue;
        };
        at.require(
            matches!(given, Shape::Mesh { .. } | Shape::Triangles { .. }),
            &format!("`{key}` takes a `Mesh` or `Triangles`"),
            "give a box, a sphere or a cylinder as the `region`",
        )?;
        at.require(
            scene.planar.is_none(),
            &format!("a planar scene cannot have `{key}`"),
            "give a `region`",
        )?;
        shape(given, at)?;
    }
    optional(has_region.then_some(space), at.key("region"), region)
}

/// Checks the sizes, the material and the clump of one kind of grain, as far as they are given.
fn grains(
    scene: &Description,
    given: Option<&Sizes>,
    [material, clump]: [Option<&String>; 2],
    at: Place<'_>,
) -> Checked {
    if let Some(name) = clump {
        let own = scene
            .clumps
            .keys()
            .chain(scene.clump_meshes.keys())
            .map(String::as_str);
        let names = own.chain(BUILT_IN_CLUMPS.iter().map(|clump| clump.0));
        let names = BTreeMap::from_iter(names.map(|name| (name.to_owned(), ())));
        known(&names, ["clump", "clumps"], name, at.key("clump"))?;
        at.key("clump").require(
            scene.planar.is_none(),
            "a planar scene cannot have clumps",
            "remove `clump`, or remove `planar`",
        )?;
    }
    optional(given, at.key("sizes"), sizes)?;
    optional(material, at.key("material"), |name, at| {
        particle_material(scene, name, at)
    })
}

/// Checks the keys that only a fill has.
fn fill(scene: &Description, source: &Source, at: Place<'_>) -> Checked {
    let Source::Fill {
        count,
        mass,
        fraction,
        dense,
        velocity,
        clump,
        mix,
        inside,
        ..
    } = source
    else {
        return Ok(());
    };
    // A saved scene has a count of 0 beside either of the others.
    let amounts = [*count > 0, mass.is_some(), fraction.is_some()];
    match amounts.into_iter().filter(|&is_given| is_given).count() {
        0 => at.require(
            at.key("count").is_given(),
            "`count` is missing",
            "add it here, or give a `mass` or a `fraction`",
        ),
        given => at.require(
            given == 1,
            "a fill takes only one of `count`, `mass` and `fraction`",
            "remove the others",
        ),
    }?;
    optional(*mass, at.key("mass"), positive)?;
    optional(*fraction, at.key("fraction"), |fraction, at| {
        within(
            fraction,
            fraction > 0.0 && fraction < 1.0,
            "between 0 and 1; spheres reach about 0.55",
            at,
        )
    })?;
    at.key("dense").require(
        !dense || clump.is_none(),
        "a dense fill cannot place clumps",
        "remove `dense`, and let the clumps settle from a taller region",
    )?;
    at.key("dense").require(
        !dense || (mix.is_empty() && inside.is_none()),
        "a dense fill cannot have `mix` or `inside`",
        "remove `dense`, and let the grains settle",
    )?;
    optional(*velocity, at.key("velocity"), |velocity, at| {
        at.require(
            !dense,
            "a dense fill starts at rest",
            "remove `dense` or `velocity`",
        )?;
        in_plane(scene, velocity, at)
    })
}

fn item(scene: &Description, item: &Item, at: Place<'_>) -> Checked {
    positive(item.diameter, at.key("diameter"))?;
    in_plane(scene, item.position, at.key("position"))?;
    in_plane(scene, item.velocity, at.key("velocity"))?;
    turns_in_plane(scene, item.spin, at.key("spin"))
}

fn size(diameter: f64, at: Place<'_>) -> Checked {
    positive(diameter, at.called("diameter"))
}

fn sizes(sizes: &Sizes, at: Place<'_>) -> Checked {
    match *sizes {
        Sizes::Single(diameter) => size(diameter, at.item(0)),
        Sizes::ByNumber(ref classes) | Sizes::ByMass(ref classes) => {
            classes_of(classes, at.item(0), not_negative)
        }
        Sizes::Uniform { min, max } => size_range(min, max, at),
        Sizes::LogNormal {
            median,
            spread,
            min,
            max,
        } => {
            size_range(min, max, at)?;
            let holds = (min..=max).contains(&median);
            within(median, holds, "between `min` and `max`", at.key("median"))?;
            positive(spread, at.key("spread"))
        }
        Sizes::Sieve { ref passing } => classes_of(passing, at.key("passing"), share),
    }
}

fn size_range(min: f64, max: f64, at: Place<'_>) -> Checked {
    positive(min, at.key("min"))?;
    within(max, max >= min, "that is no less than `min`", at.key("max"))
}

fn classes_of(
    classes: &[(f64, f64)],
    at: Place<'_>,
    check_share: fn(f64, Place<'_>) -> Checked,
) -> Checked {
    for (index, &(diameter, share)) in classes.iter().enumerate() {
        size(diameter, at.item(index).item(0))?;
        check_share(share, at.item(index).item(1).called("share"))?;
    }
    at.require(
        classes.iter().any(|&(_, share)| share > 0.0),
        "no size has a share above zero",
        "list pairs of a diameter and its share, such as `[(0.01, 0.3), (0.013, 1)]`",
    )
}
