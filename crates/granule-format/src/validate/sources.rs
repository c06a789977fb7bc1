//! Checks of the `particles` and `clumps` keys.

use super::Checked;
use super::materials::particle_material;
use super::space::{in_plane, turns_in_plane};
use super::values::{known, label, not_negative, period, positive, region, share, timed, within};
use crate::description::{Description, Item, Member, Selector, Sizes, Source};
use crate::limits::MOST_MEMBERS;
use crate::text::Place;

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
            region: space,
            sizes: diameters,
            material,
            clump,
            ..
        }
        | Source::Emit {
            region: space,
            sizes: diameters,
            material,
            clump,
            ..
        } => {
            if let Some(name) = clump {
                at.key("dense").require(
                    !matches!(source, Source::Fill { dense: true, .. }),
                    "a dense fill cannot place clumps",
                    "remove `dense`, and let the clumps settle from a taller region",
                )?;
                known(&scene.clumps, ["clump", "clumps"], name, at.key("clump"))?;
                at.key("clump").require(
                    scene.planar.is_none(),
                    "a planar scene cannot have clumps",
                    "remove `clump`, or remove `planar`",
                )?;
            }
            if let Source::Fill {
                velocity: Some(velocity),
                dense,
                ..
            } = source
            {
                let fix = "remove `dense` or `velocity`";
                at.key("velocity")
                    .require(!dense, "a dense fill starts at rest", fix)?;
                in_plane(scene, *velocity, at.key("velocity"))?;
            }
            region(space, at.key("region"))?;
            sizes(diameters, at.key("sizes"))?;
            particle_material(scene, material, at.key("material"))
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
