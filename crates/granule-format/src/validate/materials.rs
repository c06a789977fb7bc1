//! Checks of the `materials` and `pairs` keys.

use std::collections::BTreeSet;

use super::Checked;
use super::values::{known, label, not_negative, optional, positive, share, within};
use crate::description::{Description, Stiffness};
use crate::limits::MOST_MATERIALS;
use crate::text::Place;
use crate::wording::shorten;

pub(super) fn materials(scene: &Description, at: Place<'_>) -> Checked {
    at.require(
        (1..=MOST_MATERIALS).contains(&scene.materials.len()),
        &format!("a scene needs from 1 to {MOST_MATERIALS} materials, not {}", scene.materials.len()),
        "write each as `\"ore\": (density: 3700, stiffness: Linear(3000), restitution: 0.2, friction: 0.9)`",
    )?;
    for (name, material) in &scene.materials {
        let at = at.key(name);
        label(name, at)?;
        optional(material.density, at.key("density"), positive)?;
        let given = [
            ("stiffness", material.stiffness.is_some()),
            ("restitution", material.restitution.is_some()),
            ("friction", material.friction.is_some()),
        ];
        if let Some((key, _)) = given.iter().find(|key| !key.1 && scene.elastic.is_none()) {
            return Err(at.error(
                format!("`{key}` is missing"),
                format!("add `{key}: ...` here"),
            ));
        }
        (material.stiffness).map_or(Ok(()), |given| stiffness(given, at.key("stiffness")))?;
        optional(material.restitution, at.key("restitution"), share)?;
        optional(material.friction, at.key("friction"), not_negative)?;
        not_negative(material.rolling, at.key("rolling"))?;
        not_negative(material.cohesion, at.key("cohesion"))?;
    }
    Ok(())
}

fn stiffness(stiffness: Stiffness, at: Place<'_>) -> Checked {
    match stiffness {
        Stiffness::Linear(spring) => positive(spring, at.item(0)),
        Stiffness::Hertz { young, poisson } => {
            positive(young, at.key("young"))?;
            within(
                poisson,
                poisson > -1.0 && poisson <= 0.5,
                "above -1 and at most 0.5",
                at.key("poisson"),
            )
        }
    }
}

pub(super) fn pairs(scene: &Description, at: Place<'_>) -> Checked {
    let mut seen = BTreeSet::new();
    for (index, pair) in scene.pairs.iter().enumerate() {
        let (at, [first, second]) = (at.item(index), &pair.between);
        let between = at.key("between");
        known_material(scene, first, between.item(0))?;
        known_material(scene, second, between.item(1))?;
        let is_new = seen.insert((first.min(second), first.max(second)));
        between.require(
            is_new,
            "this pair already has an entry",
            "merge the two entries",
        )?;
        pair.stiffness
            .map_or(Ok(()), |given| stiffness(given, at.key("stiffness")))?;
        optional(pair.restitution, at.key("restitution"), share)?;
        optional(pair.friction, at.key("friction"), not_negative)?;
        optional(pair.rolling, at.key("rolling"), not_negative)?;
        optional(pair.cohesion, at.key("cohesion"), not_negative)?;
    }
    Ok(())
}

pub(super) fn known_material(scene: &Description, name: &str, at: Place<'_>) -> Checked {
    known(&scene.materials, ["material", "materials"], name, at)
}

/// Refuses a `name`, written at `at`, that is not that of one of the scene's materials with a density.
pub fn particle_material(scene: &Description, name: &str, at: Place<'_>) -> Checked {
    known_material(scene, name, at)?;
    at.require(
        scene.materials[name].density.is_some(),
        &format!(
            "particles are made of `{}`, which has no density",
            shorten(name)
        ),
        "give that material a `density` in kg/m³; only walls can do without",
    )
}
