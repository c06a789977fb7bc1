//! Checks of the `materials` and `pairs` keys, and the table of contact laws that they give.
//!
//! `granule-contact` decides which values are physical. Its errors are given their place in the scene here.

use std::collections::BTreeSet;

use granule_contact::{self as contact, MaterialError, MaterialTable, PairOverride};

use super::Checked;
use super::values::{known, label, optional, out_of_range, physical_size};
use crate::description::{Adhesion, Description, Material, Pair, Stiffness, number};
use crate::error::SceneError;
use crate::limits::MOST_MATERIALS;
use crate::text::Place;
use crate::wording::shorten;

/// Stands in for a stiffness that is left out, so that the other values can be checked.
const ANY_STIFFNESS: contact::Stiffness = contact::Stiffness::Linear(1.0);

pub(super) fn materials(scene: &Description, at: Place<'_>) -> Checked {
    at.require(
        (1..=MOST_MATERIALS).contains(&scene.materials.len()),
        &format!("a scene needs from 1 to {MOST_MATERIALS} materials, not {}", scene.materials.len()),
        "write each as `\"ore\": (density: 3700, stiffness: Linear(3000), restitution: 0.2, friction: 0.9)`",
    )?;
    for (name, material) in &scene.materials {
        let at = at.key(name);
        label(name, at)?;
        let given = [
            ("stiffness", material.stiffness.is_some()),
            ("restitution", material.restitution.is_some()),
            ("friction", material.friction.is_some()),
        ];
        if let Some((key, _)) = given
            .iter()
            .find(|key| !key.1 && !scene.is_lone_elastic_body())
        {
            let fix = format!("add `{key}: ...` here");
            return Err(at.error(format!("`{key}` is missing"), fix));
        }
        check_values(contact_material(material), &[], at)?;
        liquid(scene, material.adhesion, at)?;
    }
    Ok(())
}

pub(super) fn pairs(scene: &Description, at: Place<'_>) -> Checked {
    let mut seen = BTreeSet::new();
    for (index, pair) in scene.pairs.iter().enumerate() {
        let (at, [first, second]) = (at.item(index), &pair.between);
        let between = at.key("between");
        known_material(scene, first, between.item(0))?;
        known_material(scene, second, between.item(1))?;
        if !seen.insert((first.min(second), first.max(second))) {
            return Err(between.error("this pair already has an entry", "merge the two entries"));
        }
        let material = contact::Material::new(ANY_STIFFNESS);
        check_values(material, &[contact_pair(pair, [0, 0])], at)?;
        liquid(scene, pair.adhesion, at)?;
    }
    Ok(())
}

pub(super) fn known_material(scene: &Description, name: &str, at: Place<'_>) -> Checked {
    known(&scene.materials, ["material", "materials"], name, at)
}

/// Refuses a `name`, written at `at`, that is not that of one of the scene's materials with a density.
pub fn particle_material(scene: &Description, name: &str, at: Place<'_>) -> Checked {
    known_material(scene, name, at)?;
    let shown = shorten(name);
    at.require(
        scene.materials[name].density.is_some(),
        &format!("particles are made of `{shown}`, which has no density"),
        "give that material a `density` in kg/m³; only walls can do without",
    )
}

/// Checks the values of the material or pair at `at`, by making a table of that one material.
fn check_values(material: contact::Material, pairs: &[PairOverride], at: Place<'_>) -> Checked {
    let stiffness = at.key("stiffness");
    let table = MaterialTable::new(vec![material], pairs);
    if let Err(MaterialError::OutOfRange {
        name,
        value,
        expected,
        ..
    }) = table
    {
        let at = match name {
            "stiffness" => stiffness.item(0),
            "young" | "poisson" => stiffness.key(name),
            "work" | "tension" | "angle" | "share" => at.key("adhesion").key(name),
            "cohesion" if value > 0.0 && value.is_finite() => {
                let cause = "`cohesion` and `adhesion` are two models of the same pull";
                return Err(at.key(name).error(cause, "keep one of them"));
            }
            _ => at.key(name),
        };
        let range = expected.replace("zero or", "that is zero or");
        return Err(out_of_range(value, &range, at));
    }
    optional(material.density, at.key("density"), physical_size)?;
    match (pairs.iter().find_map(|pair| pair.stiffness)).unwrap_or(material.stiffness) {
        contact::Stiffness::Linear(spring) => physical_size(spring, stiffness.item(0)),
        contact::Stiffness::Hertz { young, .. } => physical_size(young, stiffness.key("young")),
        _ => Ok(()),
    }
}

/// The contact laws of all pairs of a scene's materials, which are numbered in the order of their names. `at` is the
/// scene's root. It is an error if a `Linear` and a `Hertz` material can touch, and no pair gives their stiffness.
pub fn material_table(scene: &Description, at: Place<'_>) -> Result<MaterialTable, SceneError> {
    let materials = scene.materials.values().map(contact_material).collect();
    let numbers =
        |pair: &Pair| (pair.between.each_ref()).map(|name| number(&scene.materials, name));
    let pairs = Vec::from_iter((scene.pairs.iter()).map(|pair| contact_pair(pair, numbers(pair))));
    let (at, names) = (at.key("materials"), Vec::from_iter(scene.materials.keys()));
    MaterialTable::new(materials, &pairs).map_err(|error| match error {
        MaterialError::Unmixable(first, second) => {
            let (first, second) = (names[first], names[second]);
            at.key(second).key("stiffness").error(
                format!("`{first}` and `{second}` can touch, but a `Linear` and a `Hertz` stiffness do not mix"),
                format!("use one kind for both, or add `pairs: [(between: ({first:?}, {second:?}), stiffness: ...)]`"),
            )
        }
        MaterialError::UnlikeAttractions(first, second) => {
            let (first, second) = (names[first], names[second]);
            at.key(second).error(
                format!("`{first}` and `{second}` attract in different ways, which do not mix"),
                format!("use one kind for both, or add `pairs: [(between: ({first:?}, {second:?}), adhesion: ...)]`"),
            )
        }
        other => at.error(other.to_string(), "correct that value"),
    })
}

fn contact_material(given: &Material) -> contact::Material {
    let mut material = contact::Material::new(given.stiffness.map_or(ANY_STIFFNESS, stiffness));
    material.density = given.density;
    material.restitution = given.restitution.unwrap_or_default();
    material.friction = given.friction.unwrap_or_default();
    material.rolling = given.rolling;
    material.twisting = given.twisting;
    material.cohesion = given.cohesion;
    material.adhesion = given.adhesion.map(adhesion);
    material
}

fn contact_pair(given: &Pair, [first, second]: [usize; 2]) -> PairOverride {
    let mut pair = PairOverride::new(first, second);
    pair.stiffness = given.stiffness.map(stiffness);
    pair.restitution = given.restitution;
    pair.friction = given.friction;
    pair.rolling = given.rolling;
    pair.twisting = given.twisting;
    pair.cohesion = given.cohesion;
    pair.adhesion = given.adhesion.map(adhesion);
    pair
}

fn stiffness(given: Stiffness) -> contact::Stiffness {
    match given {
        Stiffness::Linear(spring) => contact::Stiffness::Linear(spring),
        Stiffness::Hertz { young, poisson } => contact::Stiffness::Hertz { young, poisson },
    }
}

fn adhesion(given: Adhesion) -> contact::Adhesion {
    match given {
        Adhesion::Jkr { work } => contact::Adhesion::Jkr { work },
        Adhesion::Liquid {
            tension,
            angle,
            share,
        } => contact::Adhesion::Liquid {
            tension,
            angle,
            share,
        },
    }
}

/// Refuses a liquid where particles are set aside until they nearly touch, since its bridges reach further than that.
fn liquid(scene: &Description, adhesion: Option<Adhesion>, at: Place<'_>) -> Checked {
    at.key("adhesion").require(
        !matches!(adhesion, Some(Adhesion::Liquid { .. }))
            || (scene.reduction.is_none() && scene.elastic.is_none()),
        "a liquid bridge reaches further than a reduction or an elastic body looks for contacts",
        "set `reduction: None` and leave out `elastic`, or use `Jkr` with the same pull-off force",
    )
}
