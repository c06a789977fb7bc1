//! Checks of meaning that need no files. The engine has the last word, but cannot say which line is at fault.

mod reduction;

use std::collections::BTreeSet;

use glam::DVec3;

use crate::error::SceneError;
use crate::format::{
    Body, Description, Motion, Rate, Region, Selector, Shape, Sizes, Source, Stiffness, VERSION,
    Vector,
};
use crate::limits::MOST_MATERIALS;
use crate::text::Place;
use crate::wording::{shorten, suggest};

type Checked = Result<(), SceneError>;

/// Refuses what this version cannot do, before the reader complains about the keys inside it.
pub(crate) fn features(scene: Place<'_>) -> Checked {
    let version = scene.key("version");
    if let Some(number) = version
        .word()
        .and_then(|word| word.parse::<u32>().ok())
        .filter(|&number| number != VERSION)
    {
        let fix =
            format!("this Granule reads version {VERSION}; a later scene needs a later Granule");
        return Err(version.error(format!("the scene is of version {number}"), fix));
    }
    let periodic = scene.key("periodic");
    periodic.require(
        periodic.count() == 0,
        "this version of Granule has no periodic boundaries",
        "remove `periodic`, and bound the material with frictionless planes",
    )
}

pub(crate) fn values(scene: &Description, at: Place<'_>) -> Checked {
    not_negative(scene.duration, at.key("duration"))?;
    optional(scene.time_step, at.key("time_step"), positive)?;
    materials(scene, at.key("materials"))?;
    pairs(scene, at.key("pairs"))?;
    for (name, each) in &scene.bodies {
        body(scene, name, each, at.key("bodies").key(name))?;
    }
    for (index, each) in scene.particles.iter().enumerate() {
        source(scene, each, at.key("particles").item(index))?;
    }
    for (name, sink) in &scene.sinks {
        label(name, at.key("sinks").key(name))?;
        region(sink, at.key("sinks").key(name))?;
    }
    if let Some(given) = &scene.reduction {
        reduction::check(given, at.key("reduction"))?;
    }
    let (solver, output) = (at.key("solver"), at.key("output"));
    share(scene.solver.tolerance, solver.key("tolerance"))?;
    count(scene.solver.max_iterations, solver.key("max_iterations"))?;
    optional(
        scene.solver.impact_speed,
        solver.key("impact_speed"),
        not_negative,
    )?;
    optional(scene.output.every, output.key("every"), positive)?;
    output.key("contacts").require(
        scene.output.frames || !scene.output.contacts,
        "contact forces are part of the frames, which are turned off",
        "set `frames: true` or `contacts: false`",
    )
}

fn within(value: f64, holds: bool, range: &str, at: Place<'_>) -> Checked {
    if holds {
        return Ok(());
    }
    Err(at.error(
        format!("`{}` cannot be {value:?}", at.name()),
        format!("give a number {range}"),
    ))
}

fn positive(value: f64, at: Place<'_>) -> Checked {
    within(value, value > 0.0, "above zero", at)?;
    within(
        value,
        value >= 1.0 / crate::text::LARGEST_NUMBER,
        "of a physical size, in SI units",
        at,
    )
}

fn not_negative(value: f64, at: Place<'_>) -> Checked {
    within(value, value >= 0.0, "that is zero or more", at)
}

fn share(value: f64, at: Place<'_>) -> Checked {
    within(value, (0.0..=1.0).contains(&value), "from 0 to 1", at)
}

fn count(value: u32, at: Place<'_>) -> Checked {
    let holds = (1..=1_000_000).contains(&value);
    within(value.into(), holds, "from 1 to a million", at)
}

fn optional(value: Option<f64>, at: Place<'_>, check: fn(f64, Place<'_>) -> Checked) -> Checked {
    value.map_or(Ok(()), |value| check(value, at))
}

fn no_cohesion(value: f64, at: Place<'_>) -> Checked {
    at.require(
        value == 0.0,
        "this version of Granule has no cohesion",
        "remove `cohesion`, or set it to 0",
    )
}

/// Names become cells and column titles, which must read back unchanged.
fn label(name: &str, at: Place<'_>) -> Checked {
    at.require(
        !name.is_empty() && name.trim() == name && !name.contains(char::is_control),
        "this entry's name is empty, has a space at one end, or holds a control character",
        "rename it",
    )
}

fn materials(scene: &Description, at: Place<'_>) -> Checked {
    at.require(
        (1..=MOST_MATERIALS).contains(&scene.materials.len()),
        &format!("a scene needs from 1 to {MOST_MATERIALS} materials, not {}", scene.materials.len()),
        "write each as `\"ore\": (density: 3700, stiffness: Linear(3000), restitution: 0.2, friction: 0.9)`",
    )?;
    for (name, material) in &scene.materials {
        let at = at.key(name);
        label(name, at)?;
        optional(material.density, at.key("density"), positive)?;
        stiffness(material.stiffness, at.key("stiffness"))?;
        share(material.restitution, at.key("restitution"))?;
        not_negative(material.friction, at.key("friction"))?;
        not_negative(material.rolling, at.key("rolling"))?;
        no_cohesion(material.cohesion, at.key("cohesion"))?;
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

fn pairs(scene: &Description, at: Place<'_>) -> Checked {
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
        optional(pair.cohesion, at.key("cohesion"), no_cohesion)?;
    }
    Ok(())
}

fn known_material(scene: &Description, name: &str, at: Place<'_>) -> Checked {
    if scene.materials.contains_key(name) {
        return Ok(());
    }
    let fix = suggest(name, scene.materials.keys().map(String::as_str));
    Err(at.error(format!("there is no material `{}`", shorten(name)), fix))
}

pub(crate) fn particle_material(scene: &Description, name: &str, at: Place<'_>) -> Checked {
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

fn body(scene: &Description, name: &str, body: &Body, at: Place<'_>) -> Checked {
    label(name, at)?;
    let shape = at.key("shape");
    match body.shape {
        Shape::Plane { normal, .. } => direction(normal, shape.key("normal"))?,
        // A box with no thickness is a plate.
        Shape::Box { min, max } => corners(min, max, shape)?,
        Shape::Sphere { centre, radius } => region(&Region::Sphere { centre, radius }, shape)?,
        Shape::Cylinder {
            from, to, radius, ..
        } => region(&Region::Cylinder { from, to, radius }, shape)?,
        Shape::Mesh { scale, .. } => positive(scale, shape.key("scale"))?,
    }
    known_material(scene, &body.material, at.key("material"))?;
    if let Motion::Spin { axis, .. } = body.motion {
        direction(axis, at.key("motion").key("axis"))?;
    }
    period(body.from, body.until, at)
}

fn direction(vector: Vector, at: Place<'_>) -> Checked {
    let cause = format!("`{}` has no direction", at.name());
    at.require(
        DVec3::from(vector).try_normalize().is_some(),
        &cause,
        "give a vector that is not zero, such as `(0, 0, 1)`",
    )
}

fn period(from: f64, until: Option<f64>, at: Place<'_>) -> Checked {
    not_negative(from, at.key("from"))?;
    at.key("until").require(
        until.is_none_or(|until| until >= from),
        &format!("`until` is earlier than `from`, which is {from} s"),
        "both are times since the start of the run; leave `until` out for no end",
    )
}

fn corners(min: Vector, max: Vector, at: Place<'_>) -> Checked {
    match (0..3).find(|&axis| min[axis] > max[axis]) {
        None => Ok(()),
        Some(axis) => Err(at.key("max").item(axis).error(
            format!(
                "the box is inside out: in {}, `min` is {} and `max` is {}",
                ["x", "y", "z"][axis],
                min[axis],
                max[axis]
            ),
            "swap the two",
        )),
    }
}

fn region(region: &Region, at: Place<'_>) -> Checked {
    match *region {
        Region::Box { min, max } => corners(min, max, at),
        Region::Sphere { radius, .. } => positive(radius, at.key("radius")),
        Region::Cylinder { from, to, radius } => {
            let has_length = (DVec3::from(to) - DVec3::from(from))
                .try_normalize()
                .is_some();
            at.key("to").require(
                has_length,
                "the cylinder has no length",
                "`from` and `to` are the centres of its two ends",
            )?;
            positive(radius, at.key("radius"))
        }
    }
}

fn source(scene: &Description, source: &Source, at: Place<'_>) -> Checked {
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
            ..
        }
        | Source::Emit {
            region: space,
            sizes: diameters,
            material,
            ..
        } => {
            if let Source::Emit {
                rate: Rate::PerSecond(rate) | Rate::KilogramsPerSecond(rate),
                from,
                until,
                ..
            } = *source
            {
                not_negative(rate, at.key("rate").item(0))?;
                period(from, until, at)?;
            }
            region(space, at.key("region"))?;
            sizes(diameters, at.key("sizes"))?;
            particle_material(scene, material, at.key("material"))
        }
        Source::List { material, items } => {
            for (index, item) in items.iter().enumerate() {
                positive(item.diameter, at.key("items").item(index).key("diameter"))?;
            }
            particle_material(scene, material, at.key("material"))
        }
    }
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
            within(
                median,
                (min..=max).contains(&median),
                "between `min` and `max`",
                at.key("median"),
            )?;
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
