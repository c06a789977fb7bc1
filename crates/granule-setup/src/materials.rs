//! The engine's table of materials, which numbers them in the order of their names.

use granule_contact::{Material, MaterialError, MaterialTable, PairOverride, Stiffness};
use granule_format::{self as format, Description, Place, SceneError, unknown_variant};

/// The engine's number for a material, which the scene must have.
pub(super) fn index(scene: &Description, name: &str) -> usize {
    format::number(&scene.materials, name)
}

pub(super) fn table(scene: &Description, at: Place<'_>) -> Result<MaterialTable, SceneError> {
    let materials = scene.materials.values().map(|given| {
        let spring = given
            .stiffness
            .expect("only an elastic scene may give no stiffness");
        let mut material = Material::new(stiffness(spring));
        material.density = given.density;
        material.restitution = given.restitution.unwrap_or_default();
        material.friction = given.friction.unwrap_or_default();
        material.rolling = given.rolling;
        material.twisting = given.twisting;
        material.cohesion = given.cohesion;
        material
    });
    let overrides = scene.pairs.iter().map(|given| {
        let mut pair = PairOverride::new(
            index(scene, &given.between[0]),
            index(scene, &given.between[1]),
        );
        pair.stiffness = given.stiffness.map(stiffness);
        pair.restitution = given.restitution;
        pair.friction = given.friction;
        pair.rolling = given.rolling;
        pair.twisting = given.twisting;
        pair.cohesion = given.cohesion;
        pair
    });
    let (at, names) = (
        at.key("materials"),
        scene.materials.keys().collect::<Vec<_>>(),
    );
    MaterialTable::new(materials.collect(), &overrides.collect::<Vec<_>>()).map_err(|error| match error {
        MaterialError::Unmixable(first, second) => {
            let (first, second) = (names[first], names[second]);
            at.key(second).key("stiffness").error(
                format!("`{first}` and `{second}` can touch, but a `Linear` and a `Hertz` stiffness do not mix"),
                format!("use one kind for both, or add `pairs: [(between: ({first:?}, {second:?}), stiffness: ...)]`"),
            )
        }
        other => at.error(other.to_string(), "correct that value"),
    })
}

fn stiffness(given: format::Stiffness) -> Stiffness {
    match given {
        format::Stiffness::Linear(spring) => Stiffness::Linear(spring),
        format::Stiffness::Hertz { young, poisson } => Stiffness::Hertz { young, poisson },
        _ => unknown_variant(),
    }
}
