//! The facts about a scene that a learned model assumes. Models store these texts, so their wording must never change.

use std::collections::{BTreeMap, BTreeSet};

use granule_format::{self as format, AXES, Description, Source, figure};
use granule_geom::Shape;
use granule_world::World;
use serde::Serialize;

pub(crate) type Facts = BTreeMap<String, String>;

/// The name of the one fact that need not match exactly, and the greatest ratio between two values that match.
const SIZE: &str = "the mean particle diameter";
const SIZE_RATIO: f64 = 1.2;

/// The facts of a scene at time zero. If it has no particles yet, the middle of the range `diameters` is their mean
/// size.
pub(crate) fn of(scene: &Description, world: &World, diameters: Option<(f64, f64)>) -> Facts {
    let mut facts = Facts::from([
        ("gravity".into(), text(&scene.gravity)),
        ("the cell".into(), cell(scene)),
    ]);
    let names = Vec::from_iter(scene.materials.keys());
    let (mut used, mut summed_diameter) = (BTreeSet::new(), 0.0);
    for particle in world.particles() {
        used.insert(names[particle.material]);
        summed_diameter += particle.diameter;
    }
    used.extend(scene.particles.iter().filter_map(|source| match source {
        Source::Emit { material, .. } => Some(material),
        _ => None,
    }));
    for ((name, given), body) in scene.bodies.iter().zip(world.bodies()) {
        used.insert(&given.material);
        let hash = hash(&given.shape, &body.shape);
        let fact = format!("shape {hash:08x} of `{}`", given.material);
        facts.insert(format!("the body `{name}`"), fact);
    }
    for &name in &used {
        let fact = text(&scene.materials[name]);
        facts.insert(format!("the material `{name}`"), fact);
    }
    let pairs = (scene.pairs.iter())
        .filter(|pair| pair.between.iter().all(|name| used.contains(name)))
        .map(text);
    let pairs = Vec::from_iter(BTreeSet::from_iter(pairs)).join(",");
    facts.insert("`pairs`".into(), format!("[{pairs}]"));
    for (name, outlet) in &scene.outlets {
        facts.insert(format!("the outlet `{name}`"), text(&outlet.region));
    }
    let size = match world.particle_count() {
        0 => diameters.map(|(least, greatest)| least.midpoint(greatest)),
        count => Some(summed_diameter / count as f64),
    };
    facts.extend(size.map(|size| (SIZE.into(), format!("{} m", figure(size)))));
    facts
}

/// Whether `facts` has a fact of this `name` that matches `value`.
pub(crate) fn holds(facts: &Facts, name: &str, value: &str) -> bool {
    let metres = |text: &str| text.strip_suffix(" m")?.parse::<f64>().ok();
    let matches = |own: &String| match (name, metres(own), metres(value)) {
        (SIZE, Some(own), Some(other)) => own.max(other) <= SIZE_RATIO * own.min(other),
        _ => own == value,
    };
    facts.get(name).is_some_and(matches)
}

fn text(value: &impl Serialize) -> String {
    let options =
        ron::Options::default().with_default_extension(ron::extensions::Extensions::IMPLICIT_SOME);
    options.to_string(value).expect("a scene's values are RON")
}

fn cell(scene: &Description) -> String {
    let spans = (scene.spans().into_iter().zip(AXES))
        .filter_map(|(span, axis)| Some(format!("periodic in {axis} over {}", text(&span?))));
    let planar = (scene.planar).map(|planar| format!("planar and {} m thick", planar.thickness));
    (spans.chain(planar))
        .reduce(|first, second| format!("{first}, {second}"))
        .unwrap_or_else(|| "open".into())
}

/// A checksum of a shape. That of a mesh comes from its triangles, so it does not depend on the path of its file.
fn hash(given: &format::Shape, built: &Shape) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    match built {
        Shape::Mesh(mesh) => (mesh.triangles().flatten())
            .flat_map(|corner| corner.to_array())
            .for_each(|number| hasher.update(&number.to_le_bytes())),
        _ => hasher.update(text(given).as_bytes()),
    }
    hasher.finalize()
}
