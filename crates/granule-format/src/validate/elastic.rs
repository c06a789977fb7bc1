//! Checks of the `elastic` key, and of what it rules out.

use granule_contact::PotentialError;

use super::Checked;
use super::materials::particle_material;
use super::space::in_plane;
use super::values::{continuous, label, not_negative, optional, positive, region};
use crate::description::{
    Description, Drive, Elastic, Integrator, Potential, Reduction, Scheme, Solver, Source, Timed,
};
use crate::text::Place;

pub(super) fn check(scene: &Description, at: Place<'_>) -> Checked {
    let is_hybrid = scene.hybrid_model().is_some();
    let Some(elastic) = &scene.elastic else {
        return at.key("reduction").require(
            !is_hybrid,
            "`KarhunenLoeve` reduces an elastic body, and this scene has loose grains",
            "use `Aggregates()` or `VelocityField`, or give the scene `elastic`",
        );
    };
    match &elastic.of {
        Some(material) => with_contacts(scene, elastic, material, at)?,
        None => without_contacts(scene, at)?,
    }

    let at = at.key("elastic");
    potential(elastic.potential, at.key("potential"))?;
    not_negative(elastic.damping, at.key("damping"))?;
    optional(elastic.snapshot_every, at.key("snapshot_every"), positive)?;
    for (name, support) in &elastic.supports {
        let at = at.key("supports").key(name);
        label(name, at)?;
        region(&support.region, at.key("region"))?;
        drive(scene, &support.drive, at.key("drive"))?;
    }
    Ok(())
}

/// Refuses what cannot share a scene with a body of one `material` that touches grains and walls.
fn with_contacts(scene: &Description, elastic: &Elastic, material: &str, at: Place<'_>) -> Checked {
    particle_material(scene, material, at.key("elastic").key("of"))?;
    for (index, source) in scene.particles.iter().enumerate() {
        if let Source::Fill {
            material: own, mix, ..
        }
        | Source::Emit {
            material: own, mix, ..
        } = source
        {
            at.key("particles").item(index).key("material").require(
                own != material && mix.iter().all(|other| other.material.as_deref() != Some(material)),
                "this is the elastic body's material, and a `Fill` or an `Emit` gives loose grains",
                "give the body as a `Lattice`, `File` or `List`, and the grains a material of their own",
            )?;
        }
    }
    for name in elastic.supports.keys() {
        at.key("elastic").key("supports").key(name).require(
            !scene.bodies.contains_key(name),
            "one of the `bodies` has the same name as this support, so their forces could not be told apart",
            "rename one of them",
        )?;
    }
    let is_carried = matches!(scene.reduction, Some(Reduction::VelocityField { .. }));
    let is_aggregated = matches!(scene.reduction, Some(Reduction::Aggregates { .. }));
    let unusable = [
        (
            scene.periodic.is_some(),
            at.key("periodic"),
            "a periodic cell",
            "use walls",
        ),
        (
            is_carried,
            at.key("reduction"),
            "a velocity field",
            "use `Aggregates()`, or no reduction of the grains",
        ),
        (
            is_aggregated && elastic.supports.is_empty(),
            at.key("reduction"),
            "rigid aggregates unless `supports` keep it in one place",
            "remove `Aggregates()`",
        ),
        (
            scene.solver.scheme != Scheme::Spook,
            at.key("solver").key("scheme"),
            "this scheme",
            "remove `scheme`",
        ),
        (
            elastic.integrator != Integrator::Verlet,
            at.key("elastic").key("integrator"),
            "this integrator",
            "remove `integrator`",
        ),
    ];
    unusable
        .into_iter()
        .try_for_each(|(is_given, at, what, fix)| {
            let cause = format!("an elastic body that touches grains cannot be used with {what}");
            at.require(!is_given, &cause, fix)
        })
}

/// Refuses the keys that would have no effect on a body which touches nothing.
fn without_contacts(scene: &Description, at: Place<'_>) -> Checked {
    at.key("reduction").require(
        matches!(
            scene.reduction,
            None | Some(Reduction::KarhunenLoeve { .. })
        ),
        "this reduction is for loose grains, and the scene is an elastic body",
        "use `KarhunenLoeve(model: ...)` with a model from `granule train`",
    )?;
    let emitter = (scene.particles.iter()).position(|source| matches!(source, Source::Emit { .. }));
    let at_emitter = at.key("particles").item(emitter.unwrap_or(0));
    let unusable = [
        (!scene.bodies.is_empty(), at.key("bodies")),
        (!scene.pairs.is_empty(), at.key("pairs")),
        (!scene.controls.is_empty(), at.key("controls")),
        (!scene.clumps.is_empty(), at.key("clumps")),
        (!scene.clump_meshes.is_empty(), at.key("clump_meshes")),
        (!scene.sinks.is_empty(), at.key("sinks")),
        (!scene.outlets.is_empty(), at.key("outlets")),
        (scene.periodic.is_some(), at.key("periodic")),
        (scene.fields.is_some(), at.key("fields")),
        (scene.solver != Solver::default(), at.key("solver")),
        (scene.output.contacts, at.key("output").key("contacts")),
        (emitter.is_some(), at_emitter.called("Emit")),
    ];
    let Some((_, at)) = unusable.into_iter().find(|&(is_given, _)| is_given) else {
        return Ok(());
    };
    Err(at.error(
        format!("an elastic body has no use for `{}`", at.name()),
        "remove it, or name the body's material in `elastic.of` to have it touch bodies and loose grains",
    ))
}

fn potential(potential: Potential, at: Place<'_>) -> Checked {
    if let Potential::LennardJones { sigma, cutoff, .. } = potential {
        at.key("cutoff").require(
            cutoff.is_none_or(|cutoff| cutoff > sigma),
            "the cutoff lies within the particles' cores",
            "give a distance in metres, or leave it out for 2.5 times the neutral one",
        )?;
    }
    match potential.law().validate() {
        Err(PotentialError::NotPositive(key)) => positive(at.key(key).decode()?, at.key(key)),
        other => other.map_err(|error| at.error(error.to_string(), "correct it")),
    }
}

fn drive(scene: &Description, drive: &Drive, at: Place<'_>) -> Checked {
    let (amplitude, timing, key) = match *drive {
        Drive::Clamped => return Ok(()),
        Drive::Sine {
            amplitude,
            frequency,
        }
        | Drive::Triangle {
            amplitude,
            frequency,
        } => (amplitude, frequency, "frequency"),
        Drive::Step { amplitude, rise } => (amplitude, rise, "rise"),
        Drive::Table(ref rows) => {
            continuous(&Timed::Table(rows.clone()), at)?;
            return (rows.iter().enumerate()).try_for_each(|(index, row)| {
                in_plane(scene, row.1, at.item(0).item(index).item(1))
            });
        }
    };
    in_plane(scene, amplitude, at.key("amplitude"))?;
    positive(timing, at.key(key))
}
